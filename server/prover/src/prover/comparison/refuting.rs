//! The ways to find a word that only the small set has.

use parikh_compare::{Samples, Words, least_alike};
use parikh_core::efforts::comparison::{CONFIRMING_STEPS, LONGEST_LISTED, MOST_RELATIONS};
use parikh_core::{Budget, Exhausted, Letter};
use parikh_kernel::Checked;

use super::contestant::Contestant;
use super::{Attempt, Turn};
use crate::verdict::{Difference, Half};
use crate::{Atom, Claim, Example, Outcome, Reason, Term, Test, Violation};

pub(super) fn of_length(
    length: usize,
    small: &mut Contestant,
    large: &mut Contestant,
    words: &mut Words,
    budget: &Budget,
) -> Result<Option<Vec<Letter>>, Exhausted> {
    let (own, others) = (small.set(length, words, budget)?, large.set(length, words, budget)?);
    if large.lists_all { words.outside(own, others, budget) } else { Ok(None) }
}

/// Parses words that go through each rule.
pub(super) fn by_samples(attempt: &mut Attempt, budget: &Budget) -> Result<Turn, Reason> {
    let Attempt { small, large, question, .. } = attempt;
    let (Some(own), Some(other)) = (&small.skeleton, &large.skeleton) else {
        return Ok(Turn::Done);
    };
    if small.parser.is_none() || large.parser.is_none() || own.rules_of[own.start].is_empty() {
        return Ok(Turn::Done);
    }
    if question.samples.is_none() {
        question.samples = Some(Samples::new(own, other, budget)?);
    }
    while let Some(word) = question
        .samples
        .as_mut()
        .filter(|it| !it.is_spent())
        .map(|it| it.draw(budget))
        .transpose()?
    {
        let Some(word) =
            word.filter(|word| small.side.restriction().is_none_or(|it| it.accepts(word)))
        else {
            continue;
        };
        if large.is_seen_to_lack(&word, budget)? {
            return Ok(Turn::Candidate(word));
        }
    }
    Ok(Turn::Done)
}

/// Each relation between the letter counts of the large set is a claim about the small one.
pub(super) fn by_hull(attempt: &mut Attempt, budget: &Budget) -> Result<Turn, Reason> {
    let [small, large] = [&attempt.small, &attempt.large].map(|own| own.examination(attempt.steps));
    let Some((small, large)) = small.zip(large) else { return Ok(Turn::Done) };
    let summary = large.summary(budget)?;
    if let Some(reason) = summary.unfinished {
        return Err(reason);
    }
    let counts = Vec::from_iter((0..summary.dimension).map(|letter| Term::Count(0, letter)));
    let atom = |relation: &parikh_sets::Relation| Atom {
        form: relation.form.clone(),
        constant: -&relation.value,
        test: Test::Zero(relation.modulus.clone()),
    };
    let claim =
        Claim::all_of(counts, summary.relations.iter().take(MOST_RELATIONS).map(atom).collect());
    match &small.verdict(claim, budget)?.outcome {
        Outcome::Violated(found) => Ok(broken(found, attempt)),
        Outcome::Unknown(reason) => Err(*reason),
        _ => Ok(Turn::Done),
    }
}

/// What a word of the small set comes to that breaks a claim which the large set obeys.
pub(super) fn broken(found: &Violation, attempt: &Attempt) -> Turn {
    match &found.example.words()[0].letters {
        Some(word) if attempt.large.parser.is_some() && word.len() <= LONGEST_LISTED => {
            Turn::Candidate(word.clone())
        }
        _ => {
            let found = Violation { values: Vec::new(), part: None, ..found.clone() };
            Turn::Decided(Half::Refuted(Box::new(Difference {
                found,
                prefix: None,
                unlike: Vec::new(),
            })))
        }
    }
}

/// Whether a set has a word, and whether the kernel has seen that.
enum Membership {
    /// By its definition, which the kernel has.
    Defined(bool),
    Derived(Box<Violation>),
    /// With the longest prefix that one of its words has, and the proof if that is checked.
    Underivable(Option<usize>, Option<Checked>),
}

fn membership(word: &[Letter], set: &Contestant, budget: &Budget) -> Result<Membership, Reason> {
    let by_definition =
        budget.attempt(CONFIRMING_STEPS / 8, |turn| set.side.set.contains(word, turn))?;
    if let Some(Some(has)) = by_definition {
        return Ok(Membership::Defined(has));
    }
    let examination = set.examination(CONFIRMING_STEPS).ok_or(Reason::NoMethod)?;
    let verdict = examination.verdict(Claim::derivable(word.to_vec()), budget)?;
    match &verdict.outcome {
        Outcome::Derived(found) => Ok(Membership::Derived(Box::new(Violation {
            replayed: verdict.checked.clone(),
            ..(**found).clone()
        }))),
        Outcome::Underivable(prefix) => {
            Ok(Membership::Underivable(*prefix, verdict.checked.clone()))
        }
        Outcome::Unknown(reason) => Err(*reason),
        _ => Err(Reason::NoMethod),
    }
}

/// What there is to say of a word, if only the small set has it.
pub(super) fn difference(
    word: &[Letter],
    small: &Contestant,
    large: &Contestant,
    budget: &Budget,
) -> Result<Option<Difference>, Reason> {
    let (mut found, is_defined) = match membership(word, small, budget)? {
        Membership::Derived(found) => (*found, false),
        Membership::Defined(true) => (Violation::new(Example::of_letters(word), Vec::new()), true),
        _ => return Ok(None),
    };
    let prefix = match membership(word, large, budget)? {
        Membership::Defined(false) => None,
        Membership::Underivable(prefix, checked) => {
            found.replayed = checked.filter(|_| is_defined || found.replayed.is_some());
            prefix
        }
        _ => return Ok(None),
    };
    let unlike = match (&small.skeleton, &large.skeleton) {
        (Some(own), Some(other)) => least_alike(own, other, &found.rules),
        _ => Vec::new(),
    };
    Ok(Some(Difference { found, prefix, unlike }))
}
