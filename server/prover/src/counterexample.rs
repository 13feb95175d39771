//! Makes a counterexample fit to show: as short as is quick to find, and replayed.

use parikh_automata::Letter;
use parikh_checker::Literal;
use parikh_grammar::Word;
use parikh_sets::{Budget, Int, Vector};

use crate::setting::Setting;
use crate::{Claim, Example, Fact, Reason, Subject, Term, Violation};

/// For finding a shorter one. Every violation waits for this.
const SHORTENING_STEPS: u64 = 1_000_000;
/// Shorter ones are looked for below this length. Beyond it, one reads like another.
const SHORT: usize = 64;
/// The most steps of a derivation that are kept for showing.
const DERIVATION_STEPS: usize = 400;
/// Up to this many letters, the terms are also read off the word as it is shown.
const LONGEST_REREAD: usize = 10_000;

pub(crate) fn violation(
    found: Example,
    claim: &Claim,
    subject: &Subject,
    setting: &Setting,
    budget: &Budget,
) -> Result<Violation, Reason> {
    let forms = setting.layout.forms(claim);
    let example = shorter(&found, claim, setting, budget).unwrap_or(found);
    let values: Vec<Int> = forms.iter().map(|form| form.dot(&example.vector)).collect();
    let mut violation = Violation {
        values,
        example,
        rules: Vec::new(),
        derivation: Vec::new(),
        replayed: false,
        part: None,
    };
    let _phase = tracing::info_span!("replay").entered();
    if !fails_at(claim, &violation.values) || !is_read_alike(&violation, claim, subject.letters()) {
        return Err(Reason::Rejected("a counterexample does not break the claim"));
    }
    match (subject, violation.example.witness.clone(), setting.audit()) {
        (Subject::Grammar(grammar, _), Some(witness), Some(audit)) => {
            violation.rules = witness.rules();
            violation.derivation = witness.leftmost(DERIVATION_STEPS);
            let shown = &violation.example.words()[0].letters;
            let agrees = |word: Vec<Letter>| shown.as_ref().is_none_or(|shown| *shown == word);
            if !grammar
                .replay(&violation.derivation)
                .is_some_and(|replay| replay.word.is_none_or(agrees))
            {
                return Err(Reason::Rejected("a derivation does not give its word"));
            }
            violation.replayed = match audit.replay(&[witness], &budget.overtime()) {
                Ok(()) => true,
                Err(Reason::Exhausted(_)) => false,
                Err(rejected) => return Err(rejected),
            };
        }
        (Subject::Equations(problem), ..) => {
            violation.replayed = problem.can_substitute(violation.example.words())
        }
        _ => return Err(Reason::Rejected("a counterexample has no derivation")),
    }
    Ok(violation)
}

fn fails_at(claim: &Claim, values: &[Int]) -> bool {
    let point = Vector::dense(values.iter().cloned());
    let literal = |(fact, own): (usize, &Fact)| Literal {
        fact,
        holds: matches!(own, Fact::Linear(atom) if atom.holds_at(&point)),
    };
    let literals: Vec<Literal> = claim.facts.iter().enumerate().map(literal).collect();
    claim.formula.value(&literals) == Ok(false)
}

/// A shortest counterexample, if there is one that is short and shorter than `found`.
fn shorter(found: &Example, claim: &Claim, setting: &Setting, budget: &Budget) -> Option<Example> {
    let budget = budget.with_steps(SHORTENING_STEPS);
    let space = setting.space_so_far(&budget)?;
    let length = found.vector.filter(|coordinate| coordinate < space.counters_from).total();
    let bound = Some(length.min(SHORT.into())).filter(Int::is_positive)?;
    let every_fact: Vec<Literal> =
        (0..claim.facts.len()).map(|fact| Literal { fact, holds: true }).collect();
    let told_apart: Vec<Vector> =
        setting.layout.atoms(claim, &every_fact).into_iter().map(|atom| atom.form).collect();
    let terms = setting.layout.forms(claim);
    let witness = space.language.search(&told_apart, Some(bound), &budget, |word| {
        fails_at(claim, &terms.iter().map(|term| term.dot(word.counts())).collect::<Vec<_>>())
    });
    Some(space.example(&witness.ok()??))
}

/// Whether the terms have their values on the letters that are shown, as far as those are few.
fn is_read_alike(violation: &Violation, claim: &Claim, separator: Letter) -> bool {
    let short =
        |word: &Word| word.letters.clone().filter(|letters| letters.len() <= LONGEST_REREAD);
    let Some(words) = violation.example.words().iter().map(short).collect::<Option<Vec<_>>>()
    else {
        return true;
    };
    let value = |term: &Term| match term {
        Term::Count(variable, letter) => {
            Some(words[*variable].iter().filter(|own| *own == letter).count().into())
        }
        Term::Length(variable) => Some(words[*variable].len().into()),
        Term::Read(function, variables) => {
            let arguments: Vec<&[Letter]> =
                variables.iter().map(|&variable| &words[variable][..]).collect();
            Some(function.value(&arguments.join(&separator))?.get(0))
        }
    };
    claim
        .terms
        .iter()
        .zip(&violation.values)
        .all(|(term, claimed)| value(term).as_ref() == Some(claimed))
}
