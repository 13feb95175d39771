//! The ways to prove that the small set lies in the large one. Some decide it either way.

use std::sync::Arc;

use parikh_compare::{
    Blocks, Nesting, Stage, guesses, learned, least_outside, lemmas, nesting, simulation,
};
use parikh_core::efforts::comparison::{EARLY_STAGES, LONGEST_WITNESS};
use parikh_core::{Budget, Exhausted, Vector};
use parikh_inclusion::{Pair, Table};
use parikh_kernel::{Argument, Comparison, Direction, Inclusion, Reasoning, Set, Side};

use super::contestant::language;
use super::refuting::broken;
use super::{Attempt, Turn};
use crate::space::backing::even_late;
use crate::verdict::Half;
use crate::{Certificate, Claim, Outcome, Proof, Reason, Violation};

/// What has become of the premises of an argument.
enum Premises {
    /// With their proofs, if all are checked.
    Hold(Option<Vec<Certificate>>),
    Fail(Box<Violation>),
}

impl Attempt<'_> {
    fn premises(&self, argument: &Argument, budget: &Budget) -> Result<Premises, Reason> {
        let claims = argument.premises(&self.small.side, &self.large.side, budget)?;
        let examination = self.small.examination(self.steps).ok_or(Reason::NoMethod)?;
        let (mut proofs, mut open) = (Vec::new(), None);
        for claim in claims {
            let (verdict, mut certificate) =
                (examination.verdict(claim, budget)?, Certificate::default());
            verdict.certify("", &mut certificate);
            match &verdict.outcome {
                Outcome::Holds(_) => proofs.push(verdict.checked().map(|_| certificate)),
                Outcome::Violated(found) => return Ok(Premises::Fail(found.clone())),
                Outcome::Unknown(reason @ Reason::Rejected(_)) => return Err(*reason),
                Outcome::Unknown(reason) => open = Some(*reason),
                _ => return Err(Reason::NoMethod),
            }
        }
        open.map_or(Ok(Premises::Hold(proofs.into_iter().collect())), Err)
    }

    /// Proves the premises of an argument, and has the kernel check it all.
    fn conclude(&self, proof: Proof, argument: Argument, budget: &Budget) -> Result<Turn, Reason> {
        let premises = match self.premises(&argument, budget)? {
            Premises::Hold(Some(premises)) => premises,
            Premises::Hold(None) if matches!(argument, Argument::Claims) => {
                return Ok(Turn::Decided(Half::Proved(proof, None)));
            }
            // The search for the other arguments is no proof by itself.
            Premises::Hold(None) => return Ok(Turn::Done),
            Premises::Fail(_) if matches!(argument, Argument::Guesses { .. }) => {
                return Ok(Turn::Later);
            }
            Premises::Fail(found) => return Ok(broken(&found, self)),
        };
        let (inclusion, sets) = (
            Inclusion { argument, premises },
            [&self.small, &self.large].map(|own| own.side.set.clone()),
        );
        let claim = Claim::compared(Comparison { sets, directions: vec![Direction::NoExtra] });
        even_late(budget, |budget| {
            self.kernel.follow(&claim, Reasoning::Inclusions(vec![inclusion.clone()]), budget)
        })?;
        Ok(Turn::Decided(Half::Proved(proof, Some(Arc::new(inclusion)))))
    }
}

pub(super) fn by_remainders(attempt: &mut Attempt, budget: &Budget) -> Result<Turn, Reason> {
    let (Some(skeleton), Set::Nested(brackets)) =
        (&attempt.small.skeleton, &attempt.large.side.set)
    else {
        return Ok(Turn::Done);
    };
    match nesting(skeleton, brackets, budget)? {
        Nesting::Kept(remainders) => {
            attempt.conclude(Proof::Remainders, Argument::Remainders(remainders), budget)
        }
        Nesting::Broken(word) => Ok(Turn::Candidate(word)),
    }
}

pub(super) fn by_claims(attempt: &mut Attempt, budget: &Budget) -> Result<Turn, Reason> {
    if attempt.large.side.set.claims(budget)?.is_none() {
        return Ok(Turn::Done);
    }
    attempt.conclude(Proof::Claims, Argument::Claims, budget)
}

pub(super) fn by_lemmas(attempt: &mut Attempt, budget: &Budget) -> Result<Turn, Reason> {
    let Some((left, right)) = attempt.small.side.grammar().zip(attempt.large.side.grammar()) else {
        return Ok(Turn::Done);
    };
    let pair = Pair::of(left, right);
    while let Some(&stage) = Stage::ALL.get(attempt.question.stages) {
        if attempt.question.stages >= EARLY_STAGES && attempt.round < 2 {
            return Ok(Turn::Later);
        }
        if let Some(found) = lemmas(&pair, stage, budget)? {
            return attempt.conclude(Proof::Lemmas, Argument::Lemmas(found), budget);
        }
        attempt.question.stages += 1;
    }
    Ok(Turn::Done)
}

pub(super) fn by_simulation(attempt: &mut Attempt, budget: &Budget) -> Result<Turn, Reason> {
    let both = [&attempt.small, &attempt.large];
    if both.iter().any(|own| own.parser.is_some() || own.skeleton.is_none()) {
        return Ok(Turn::Done);
    }
    let has_two = both.iter().any(|own| matches!(own.side.set, Set::Described(_)));
    for is_mirrored in [false, true].into_iter().take(1 + usize::from(has_two)) {
        let [small, large] =
            both.map(|own| Side::of(&own.side.set, attempt.kernel.subject(), is_mirrored, budget));
        if let Some((left, right)) = small?.grammar().zip(large?.grammar())
            && let Some(simulation) = simulation(left, right, budget)?
        {
            return attempt.conclude(
                Proof::Simulation,
                Argument::Simulation { is_mirrored, simulation },
                budget,
            );
        }
    }
    Ok(Turn::Done)
}

/// Looks for a regular language between the two.
pub(super) fn by_guesses(attempt: &mut Attempt, budget: &Budget) -> Result<Turn, Reason> {
    let Attempt { small, large, words, .. } = &*attempt;
    let (Some(table), Some(skeleton), Some(_)) = (large.table(), &large.skeleton, &small.skeleton)
    else {
        return Ok(Turn::Done);
    };
    for sets in [&small.sets, &large.sets] {
        let between = match &small.side.set {
            Set::Regular(own) => Some((**own).clone()),
            _ => learned(words, sets, skeleton.terminals, budget)?,
        };
        let Some(between) = between else { continue };
        if let Some(only) = large.side.restriction()
            && between.intersection(only, budget)? != between
        {
            continue;
        }
        if let Some(found) = guesses(skeleton, table, words, &between, budget)? {
            let guesses = found.iter().map(|guess| guess.as_ref().map(Table::of)).collect();
            let argument = Argument::Guesses { between: Table::of(&between), guesses };
            if let turn @ Turn::Decided(_) = attempt.conclude(Proof::Guesses, argument, budget)? {
                return Ok(turn);
            }
        }
    }
    Ok(Turn::Later)
}

/// A bounded language lies in another just if its counts of blocks are among the other's.
pub(super) fn by_blocks(attempt: &mut Attempt, budget: &Budget) -> Result<Turn, Reason> {
    let Attempt { small, large, .. } = &*attempt;
    let (Some(skeleton), Some(_)) = (&small.skeleton, &large.skeleton) else {
        return Ok(Turn::Done);
    };
    let Some(blocks) = Blocks::around(skeleton, budget)? else { return Ok(Turn::Done) };
    let counts = |side: &Side| {
        let grammar = side.grammar().ok_or(Reason::NoMethod)?;
        blocks.counts(grammar, side.restriction(), budget)?.ok_or(Reason::NoMethod)
    };
    let lengths = Vec::from_iter(blocks.0.iter().map(Vec::len));
    Ok(match least_outside(&counts(&small.side)?, &counts(&large.side)?, &lengths, budget)? {
        Some(counts) => Turn::Candidate(blocks.word(&counts)?),
        None => Turn::Decided(Half::Proved(Proof::Blocks, None)),
    })
}

/// If some counts tell the words of a description apart, a language within it is all of it once it
/// reaches the same values of those.
pub(super) fn by_counts(attempt: &mut Attempt, budget: &Budget) -> Result<Turn, Reason> {
    let Set::Described(description) = attempt.small.side.set.clone() else { return Ok(Turn::Done) };
    let Some(keys) = description.keys() else { return Ok(Turn::Done) };
    let Some(wanted) = description.counts(&keys, budget)? else { return Ok(Turn::Done) };
    let forms = Vec::from_iter(keys.0.iter().map(|key| Vector::unit(key.0)));
    let system = language(&attempt.large.side, budget)?.system(budget)?;
    let reached = system.linear_sets(&forms, budget)?.ok_or(Reason::NoMethod)?;
    if let Some(counts) = least_outside(&wanted, &reached, &vec![1; forms.len()], budget)? {
        let number = |(&count, key): (&usize, &(_, parikh_core::Int))| {
            (&parikh_core::Int::from(count) - &key.1).to_usize()
        };
        let numbers = counts.iter().zip(&keys.0).map(number).collect::<Option<Vec<usize>>>();
        let word = numbers.and_then(|numbers| description.value(&numbers, LONGEST_WITNESS));
        return Ok(Turn::Candidate(word.ok_or(Exhausted::Size)?));
    }
    if !attempt.has_converse {
        std::mem::swap(&mut attempt.small, &mut attempt.large);
        if !matches!(by_claims(attempt, budget)?, Turn::Decided(Half::Proved(..))) {
            return Ok(Turn::Done);
        }
    }
    Ok(Turn::Decided(Half::Proved(Proof::Counts, None)))
}
