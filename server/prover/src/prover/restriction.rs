//! The solutions of equations that also meet a claim, the *restriction*.
//!
//! A claim holds of them if the restriction implies it of all solutions. A hull is guessed from some
//! of them, and claimed of all. Each counterexample makes it larger, which cannot go on for ever.

use std::sync::Arc;

use parikh_checker::Literal;
use parikh_core::efforts::indirect::{GUESSING_PERCENT, LISTED, LISTING_STEPS};
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_equations::{Exploration, Problem};
use parikh_kernel::Layout;
use parikh_sets::{Hull, Relation, vanishing_polynomials};

use crate::decide::systems::Systems;
use crate::known::projection::Projection;
use crate::prover::indirect::Indirect;
use crate::schedule::Context;
use crate::space::Space;
use crate::{
    Atom, Claim, Closure, Example, Fact, Formula, Invariants, Outcome, PolynomialAtom, Prover,
    Reason, Scope, Summary, Term, Test, Verdict,
};

pub(crate) struct Restricted {
    /// For all solutions of the problem.
    pub(crate) whole: Prover,
    pub(crate) problem: Problem,
    pub(crate) restriction: Claim,
    /// The letter counts that are asked for, if not all.
    pub(crate) projection: Option<Projection>,
}

/// What has become of a guess.
enum Guess {
    Proved { is_checked: bool },
    Refuted(Example),
    Open(Reason),
}

impl Indirect for Restricted {
    fn upper(&self) -> &Prover {
        &self.whole
    }

    fn counting(&self, coordinates: &[usize]) -> Arc<dyn Indirect> {
        Arc::new(Self {
            whole: self.whole.counting(coordinates),
            problem: self.problem.clone(),
            restriction: self.restriction.clone(),
            projection: Some(Projection::onto(coordinates)),
        })
    }

    fn summary(&self, context: &Context<Summary>) -> Option<Arc<Summary>> {
        let _phase = tracing::info_span!("restricted hull").entered();
        let (budget, dimension) = (&context.budget, self.problem.dimension());
        let mut summary = Summary { dimension, ..Summary::default() };
        // A verdict waits for one example, to know that it is not vacuous.
        let publish = |so_far: &Summary| {
            let (lower, examples) = (so_far.lower.clone(), so_far.examples.clone());
            let interim = Summary { dimension, lower, examples, ..Summary::default() };
            context.publish(self.shown(interim, budget));
        };
        match self.guess_hull(&mut summary, publish, &budget.share(GUESSING_PERCENT)) {
            Ok(()) => summary.upper = Some(summary.lower.clone()),
            Err(reason) => {
                summary.upper = self.hull_from_above(&summary.lower, budget).ok();
                let is_exact = summary.upper.as_ref() == Some(&summary.lower);
                summary.unfinished = (!is_exact).then_some(reason);
            }
        }
        (budget.check() != Err(Exhausted::Cancelled)).then(|| self.shown(summary, budget).into())
    }

    fn closure(&self, own: &Summary, budget: &Budget) -> Option<Arc<Closure>> {
        let samples = self.short_solutions(budget).into_iter().map(|example| example.counts);
        let (samples, spaces) = (samples.collect(), || self.spaces(budget));
        Some(Arc::new(match &self.projection {
            Some(projection) => projection.closure_of_union(own, samples, spaces, budget),
            None => Closure::of_union(own, samples, spaces, budget),
        }))
    }

    fn invariants(&self, own: &Summary, degree: usize, budget: &Budget) -> Option<Arc<Invariants>> {
        let mut invariants = Invariants { examples: own.examples.clone(), ..Invariants::default() };
        let guess = || self.guess_polynomials(&mut invariants, &own.lower, degree, budget).err();
        invariants.unfinished = own.unfinished.or_else(guess);
        (budget.check() != Err(Exhausted::Cancelled)).then(|| invariants.into())
    }

    fn verdict(&self, claim: &Claim, budget: &Budget) -> Option<Verdict> {
        let mut verdict = self.whole.decide(&claim.given(&self.restriction), budget)?;
        let terms = claim.terms.len();
        if let Outcome::Violated(violation) = &mut verdict.outcome {
            violation.values.truncate(terms);
        }
        verdict.relations.retain(|relation| relation.form.iter().all(|(term, _)| term < terms));
        verdict.open_case.retain(|literal| literal.fact < claim.facts.len());
        Some(verdict)
    }

    fn cancel(&self) {
        self.whole.cancel();
    }
}

impl Restricted {
    fn shown(&self, summary: Summary, budget: &Budget) -> Summary {
        match &self.projection {
            Some(projection) => projection.summary(&summary, budget),
            None => summary.described(budget),
        }
    }

    fn short_solutions(&self, budget: &Budget) -> Vec<Example> {
        let letters = self.problem.letters;
        let listed = parikh_equations::shortest_solutions_where(
            &self.problem,
            LISTED,
            usize::MAX,
            |values| self.restriction.holds_of(values, letters),
            &budget.with_steps(LISTING_STEPS),
        );
        let mut examples = Vec::new();
        for word in &listed.words {
            let values: Vec<&[usize]> = word.split(|&letter| letter == letters).collect();
            if let Some(solution) = self.problem.solution(&values[..self.problem.variables()]) {
                let counts = solution.counts.clone();
                examples.push(Example::solution(solution, counts));
            }
        }
        examples
    }

    /// Claims a formula over facts whose terms are the letter counts.
    fn try_guess(&self, facts: Vec<Fact>, formula: Formula, budget: &Budget) -> Guess {
        let letters = self.problem.letters;
        let count = |at: usize| Term::Count(at / letters, at % letters);
        let terms = (0..self.problem.dimension()).map(count).collect();
        let verdict = self.verdict(&Claim::new(terms, facts, formula, Scope::Whole), budget);
        let is_checked = verdict.as_ref().is_some_and(|verdict| verdict.checked().is_some());
        match verdict.map(|verdict| verdict.outcome) {
            Some(Outcome::Holds(_)) => Guess::Proved { is_checked },
            Some(Outcome::Violated(violation)) => Guess::Refuted(violation.example),
            Some(Outcome::Unknown(reason)) => Guess::Open(reason),
            _ => Guess::Open(Exhausted::Cancelled.into()),
        }
    }

    fn try_all(&self, facts: Vec<Fact>, budget: &Budget) -> Guess {
        let formula = Formula::And((0..facts.len()).map(Formula::Fact).collect());
        self.try_guess(facts, formula, budget)
    }

    /// Adds examples until their hull is proved to hold all solutions.
    fn guess_hull(
        &self,
        summary: &mut Summary,
        publish: impl Fn(&Summary),
        budget: &Budget,
    ) -> Result<(), Reason> {
        let mut found = self.short_solutions(budget);
        loop {
            for example in found {
                if summary.lower.insert(&example.counts, &budget.overtime())? {
                    summary.examples.push(example);
                }
            }
            publish(summary);
            let guess = match summary.lower.coset() {
                Some(coset) => {
                    let relations = coset.relations(summary.dimension, budget)?;
                    self.try_all(relations.iter().map(fact).collect(), budget)
                }
                None => self.try_guess(Vec::new(), Formula::Or(Vec::new()), budget),
            };
            match guess {
                Guess::Proved { is_checked } => {
                    summary.is_checked = is_checked;
                    return Ok(());
                }
                Guess::Refuted(example) => found = vec![example],
                Guess::Open(reason) => return Err(reason),
            }
        }
    }

    /// What all solutions obey, what the restriction says itself, and each relation of `lower` that
    /// can be proved alone.
    fn hull_from_above(&self, lower: &Hull, budget: &Budget) -> Result<Hull, Exhausted> {
        let dimension = self.problem.dimension();
        let mut proved = relations_between_counts(&self.restriction, self.problem.letters);
        if let Some(whole) = self.whole.summary().peek().value() {
            proved.extend(whole.relations.iter().cloned());
        }
        let guesses = match lower.coset() {
            Some(coset) => coset.relations(dimension, &budget.overtime())?,
            None => Vec::new(),
        };
        for (done, relation) in guesses.iter().enumerate() {
            let percent = (100 / (guesses.len() - done)).max(1) as u32;
            if budget.check().is_ok()
                && let Guess::Proved { .. } =
                    self.try_all(vec![fact(relation)], &budget.share(percent))
            {
                proved.push(relation.clone());
            }
        }
        solutions_of(&proved, dimension, &budget.overtime())
    }

    /// Adds examples until the polynomials that vanish on them are proved to vanish on all.
    fn guess_polynomials(
        &self,
        invariants: &mut Invariants,
        hull: &Hull,
        degree: usize,
        budget: &Budget,
    ) -> Result<(), Reason> {
        let variables = Invariants::free_counts(hull);
        invariants.examples.extend(self.short_solutions(budget));
        loop {
            let points: Vec<Vector> =
                invariants.examples.iter().map(|example| example.counts.clone()).collect();
            if points.is_empty() {
                return Ok(());
            }
            let relations = vanishing_polynomials(&points, &variables, degree, budget)?;
            let vanishes = |polynomial| PolynomialAtom { polynomial, test: Test::Zero(None) };
            let facts = relations.iter().cloned().map(vanishes).map(Fact::Polynomial);
            match self.try_all(facts.collect(), budget) {
                Guess::Proved { .. } => {
                    invariants.relations = relations;
                    return Ok(());
                }
                Guess::Refuted(example) => invariants.examples.push(example),
                Guess::Open(reason) => return Err(reason),
            }
        }
    }

    /// Languages that together have just the solutions, unless the restriction compares numbers.
    fn spaces(&self, budget: &Budget) -> Result<Vec<Space>, Reason> {
        let claim = &self.restriction;
        if claim.facts.iter().any(Fact::is_arithmetic) {
            return Err(Reason::OnlyBounds);
        }
        let (mut spaces, mut pending) = (Vec::new(), vec![Vec::new()]);
        while let Some(known) = pending.pop() {
            budget.spend(8 * (1 + known.len()))?;
            match claim.formula.value(&known) {
                Ok(false) => {}
                Ok(true) => {
                    for problem in Systems::of(&self.problem, claim, &known, budget)?.problems {
                        let (graph, open) = Exploration::new(&problem).graph(false, budget)?;
                        spaces.push(Space::of_graph(&graph, open, &[], budget)?);
                    }
                }
                Err(fact) => {
                    for holds in [true, false] {
                        pending.push([&known[..], &[Literal { fact, holds }]].concat());
                    }
                }
            }
        }
        Ok(spaces)
    }
}

fn fact(relation: &Relation) -> Fact {
    let test = Test::Zero(relation.modulus.clone());
    Fact::Linear(Atom { form: relation.form.clone(), constant: -&relation.value, test })
}

/// The integer vectors that obey all relations. A congruence gets an unknown for its quotient.
fn solutions_of(
    relations: &[Relation],
    dimension: usize,
    budget: &Budget,
) -> Result<Hull, Exhausted> {
    let mut equations: Vec<(Vector, Int)> = Vec::new();
    let mut unknowns = dimension;
    for Relation { form, value, modulus } in relations {
        let mut form = form.clone();
        if let Some(modulus) = modulus {
            form.add_at(unknowns, modulus.clone());
            unknowns += 1;
        }
        equations.push((form, value.clone()));
    }
    let counts = |point: &Vector| point.filter(|coordinate| coordinate < dimension);
    Hull::solving(&equations, unknowns, budget)?.image(counts, budget)
}

/// The equations and congruences between letter counts that a claim states outright.
pub fn relations_between_counts(claim: &Claim, letters: usize) -> Vec<Relation> {
    let forms = Layout { letters, counters_from: 0 }.forms(claim);
    let is_count = |(term, _): (usize, &Int)| !matches!(claim.terms[term], Term::Read(..));
    let mut relations = Vec::new();
    for (fact, own) in claim.facts.iter().enumerate() {
        if let Fact::Linear(Atom { form, constant, test: Test::Zero(modulus) }) = own
            && !matches!(claim.scope, crate::Scope::Yields(_))
            && form.iter().all(is_count)
            && claim.formula.value(&[Literal { fact, holds: false }]) == Ok(false)
        {
            let mut counts = Vector::ZERO;
            for (term, factor) in form.iter() {
                counts = counts.plus_times(factor, &forms[term]);
            }
            let modulus = modulus.clone();
            relations.push(Relation { form: counts, value: -constant, modulus });
        }
    }
    relations
}
