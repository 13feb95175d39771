//! Makes a counterexample fit to show: as short as is quick to find, and replayed by the kernel.

use std::sync::Arc;

use parikh_checker::{Literal, Rejection};
use parikh_core::efforts::cases::{SHORT, SHORTENING_STEPS};
use parikh_core::{Budget, Int, Letter, Word};
use parikh_grammar::Witness;
use parikh_kernel::{Conditions, Evidence, Kernel, Part, Refutation};

use crate::known::setting::Setting;
use crate::space::backing::Backing;
use crate::{Claim, Example, Reason, Subject, Violation};

/// The most steps of a derivation that are kept for showing.
pub(crate) const DERIVATION_STEPS: usize = 400;

/// `found` meets the `literals` of a case, of which the setting sees to all but the arithmetic.
pub(crate) fn violation(
    found: Example,
    claim: &Claim,
    literals: &[Literal],
    setting: &Setting,
    budget: &Budget,
) -> Result<Violation, Reason> {
    let subject = &*setting.shared.subject;
    let example =
        shorter(&found, claim, literals, setting, budget).unwrap_or(found).within(subject);
    let _phase = tracing::info_span!("replay").entered();
    let refutation = match &example.derivation {
        Some((witness, language)) => {
            let evidence = Evidence::Derivation(Arc::new(Witness::derivations([witness])));
            Refutation::Word(Backing { language: language.clone(), evidence }.case(literals))
        }
        None => Refutation::Solution(example.words()),
    };
    let replay = setting.shared.kernel.replay(claim, refutation, &budget.overtime());
    let values: Vec<Int> =
        setting.layout.forms(claim).iter().map(|form| form.dot(&example.vector)).collect();
    let mut violation = match replay {
        Ok((checked, found)) if found.values == values => {
            let example = match found.word {
                Some(word) => example.spelled(word),
                None => example,
            };
            Violation {
                replayed: Some(checked),
                part: found.part,
                ..Violation::new(example, values)
            }
        }
        Err(Rejection::Exhausted(_)) if claim.fails_at(literals, &values) => {
            let word = example.words().first();
            let part = word.and_then(|word| Part::of(claim, word, &example.vector, setting.layout));
            Violation { part, ..Violation::new(example, values) }
        }
        Err(refused @ Rejection::Invalid(_)) => return Err(refused.into()),
        _ => return Err(Reason::mismatch("a counterexample has other values")),
    };
    if let (Subject::Grammar(grammar, _), Some((witness, _))) =
        (subject, &violation.example.derivation)
    {
        violation.rules = witness.rules();
        violation.derivation = witness.leftmost(DERIVATION_STEPS);
        violation.is_whole = violation.derivation.len() < DERIVATION_STEPS;
        let shown = &violation.example.words()[0].letters;
        let agrees = |word: Vec<Letter>| shown.as_ref().is_none_or(|shown| *shown == word);
        if !grammar
            .replay(&violation.derivation)
            .is_some_and(|replay| replay.word.is_none_or(agrees))
        {
            return Err(Reason::mismatch("a derivation does not give its word"));
        }
    }
    Ok(violation)
}

/// The violation that the first of these values are, if they solve the equations and break the claim.
pub(crate) fn by_definition(
    values: &[Word],
    claim: &Claim,
    kernel: &Kernel,
    budget: &Budget,
) -> Option<Violation> {
    let Subject::Equations(problem) = &**kernel.subject() else { return None };
    let values = &values[..problem.variables()];
    let (checked, found) =
        kernel.replay(claim, Refutation::Solution(values), &budget.overtime()).ok()?;
    let solution = problem.solution(&problem.spelled(values)?)?;
    let counts = solution.counts.clone();
    let example = Example::solution(solution, counts);
    Some(Violation { replayed: Some(checked), ..Violation::new(example, found.values) })
}

/// A shortest counterexample of the setting, if there is one that is short and shorter than `found`.
fn shorter(
    found: &Example,
    claim: &Claim,
    literals: &[Literal],
    setting: &Setting,
    budget: &Budget,
) -> Option<Example> {
    let length =
        found.vector.filter(|coordinate| coordinate < setting.layout.counters_from).total();
    let bound = Some(length.min(SHORT.into())).filter(Int::is_positive)?;
    let every_fact: Vec<Literal> =
        (0..claim.facts.len()).map(|fact| Literal { fact, holds: true }).collect();
    let conditions = Conditions::of(claim, &every_fact, setting.layout);
    let budget = budget.with_steps(SHORTENING_STEPS);
    let witness =
        setting.language_so_far()?.search(&conditions.told_apart(), Some(bound), &budget, |word| {
            let values: Vec<Int> =
                conditions.terms.iter().map(|term| term.dot(word.counts())).collect();
            claim.fails_at(literals, &values)
        });
    setting.example_so_far(&witness.ok()??)
}
