//! Cases that count letters or patterns. The prover is asked whether every solution of their
//! equations breaks one of their inequalities.

use std::sync::Arc;

use parikh_automata::Regex;
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_equations::Problem;
use parikh_prover::{
    Atom, Claim, Fact, Formula, Outcome, Progress, Prover, Reason, Runner, Scope, Term, Test,
    Verdict,
};

use super::atoms::Measure;
use super::case::{Case, Quantity, Solution};
use super::replacer::{Replacement, Replacer};

impl Case<'_> {
    /// A solution of the problem and the inequalities, or `None` if there is none.
    pub(super) fn count(
        &self,
        problem: &Problem,
        steps: u64,
        budget: &Budget,
    ) -> Result<Option<Solution>, Exhausted> {
        // Each integer is the difference of the lengths of two more variables.
        let (mut problem, strings) = (problem.clone(), problem.variables());
        let unary = Regex::word(&[0]).star().compile(problem.letters, budget)?;
        problem.constraints.resize(strings + 2 * self.integers.len(), Some(unary));
        if !problem.is_well_formed() {
            return Err(Exhausted::Size);
        }
        let claim = self.claim(strings, problem.letters, budget)?;
        let verdict = verdict(problem, claim, steps, budget)?;
        let violation = match &verdict.outcome {
            Outcome::Holds(_) => return Ok(None),
            Outcome::Violated(violation) => violation,
            // Its own limits may be larger next time.
            Outcome::Unknown(Reason::Exhausted(Exhausted::Steps) | Reason::OnlyBounds) => {
                budget.spend(usize::try_from(steps).unwrap_or(usize::MAX))?;
                return Err(Exhausted::Steps);
            }
            _ => return Err(Exhausted::Size),
        };
        let words = violation.example.words().iter().map(|word| word.letters.clone());
        let mut words: Vec<_> = words.collect::<Option<_>>().ok_or(Exhausted::Size)?;
        let difference = |pair: &[Vec<_>]| Int::from(pair[0].len()) - Int::from(pair[1].len());
        let integers = words.split_off(strings).chunks(2).map(difference).collect();
        Ok(Some(Solution { words, integers }))
    }

    /// That the inequalities do not all hold.
    fn claim(&self, strings: usize, letters: usize, budget: &Budget) -> Result<Claim, Exhausted> {
        let (mut terms, mut places) = (Vec::new(), Vec::new());
        for quantity in &self.quantities {
            let first = terms.len();
            match quantity {
                Quantity::Of(variable, measure) => {
                    terms.push(self.term(*variable, measure, letters, budget)?);
                    places.push(Vector::unit(first));
                }
                Quantity::Integer(own) => {
                    terms.extend([0, 1].map(|half| Term::Length(strings + 2 * own + half)));
                    places.push(Vector::dense([1, -1]).shifted(first));
                }
            }
        }
        let bounds = self.bounds(|quantity| places[quantity].clone());
        let mut facts = Vec::new();
        for (at, (form, bound)) in bounds.iter().enumerate() {
            // Two opposite inequalities are one equation.
            let opposite = (&Vector::ZERO - form, -bound);
            let test = match bounds.iter().position(|other| *other == opposite) {
                Some(other) if other < at => continue,
                Some(_) => Test::Zero(None),
                None => Test::NotNegative,
            };
            facts.push(Fact::Linear(Atom { form: form.clone(), constant: -bound, test }));
        }
        let all = Formula::And((0..facts.len()).map(Formula::Fact).collect());
        Ok(Claim::new(terms, facts, Formula::Not(all.into()), Scope::Whole))
    }

    fn term(
        &self,
        variable: usize,
        measure: &Measure,
        letters: usize,
        budget: &Budget,
    ) -> Result<Term, Exhausted> {
        Ok(match measure {
            Measure::Length => Term::Length(variable),
            Measure::Letter(point) => Term::Count(variable, self.alphabet.class(*point)),
            Measure::Pattern(earlier, pattern) => {
                let last = Replacement { old: pattern.clone(), new: Arc::default() };
                let replacer = Replacer::new(&[&earlier[..], &[last]].concat(), self.alphabet);
                Term::Read(replacer.counter(letters, budget)?.into(), vec![variable])
            }
        })
    }
}

/// Gives each task of the prover so many steps, and stops them all when the budget ends.
fn verdict(
    problem: Problem,
    claim: Claim,
    steps: u64,
    budget: &Budget,
) -> Result<Arc<Verdict>, Exhausted> {
    let prover = Prover::unchecked(problem, &Runner::alone(steps));
    let task = prover.verdict(claim);
    let ended = task.finish_here(&budget.apart());
    task.cancel();
    prover.cancel();
    task.wind_up();
    // Its tasks keep accounts of their own. This much stands for setting them up.
    budget.spend(100_000.min(steps as usize / 4))?;
    match ended? {
        Progress::Failed(message) => std::panic::resume_unwind(Box::new(message)),
        progress => progress.value().ok_or(Exhausted::Cancelled),
    }
}
