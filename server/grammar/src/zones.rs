//! Confirms a slice closure by hulls alone, which avoids the many sums of its saturation.
//!
//! Split the language into *zones*, in which each letter occurs exactly or at least so many times.
//! The natural part of a zone's hull holds all its words. If the closure of the words seen so far
//! holds all these parts, it is the closure of the language. Where it does not, the zone is split
//! further. That need not end, so the budget must.

mod peeling;

use std::collections::VecDeque;

use parikh_automata::{Dfa, Weighted};
use parikh_core::efforts::grammar::{AFTER_PEELING, PEELING};
use parikh_core::{Budget, Exhausted, Vector};
use parikh_sets::{Coset, Slice};
use peeling::peel;

use crate::Language;

/// How often a letter occurs in the words of a zone.
#[derive(Clone, Copy, Default)]
struct Bound {
    least: usize,
    is_exact: bool,
}

/// A bound for each letter.
type Zone = Vec<Bound>;

impl Language {
    /// Adds real words to `slice` until it is proved to be the closure of the counts of the first
    /// `letters` terminals.
    pub fn confirm_slice(
        &self,
        slice: &mut Slice,
        letters: usize,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let (mut rest, allowance) = (self.grammar(), budget.share(PEELING));
        while peel(&mut rest, slice, letters, &allowance) == Ok(true) {
            let zones = budget.share(AFTER_PEELING);
            if Language::of(&rest).confirm_by_zones(slice, letters, &zones).is_ok() {
                return Ok(());
            }
        }
        self.confirm_by_zones(slice, letters, budget)
    }

    fn confirm_by_zones(
        &self,
        slice: &mut Slice,
        letters: usize,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let mut pending: VecDeque<Zone> = VecDeque::from([vec![Bound::default(); letters]]);
        while let Some(zone) = pending.pop_front() {
            let found = self.within(&zone, budget)?.system(budget)?.hull(budget);
            if let Some(reason) = found.unfinished {
                return Err(reason);
            }
            let counts = |vector: &Vector| vector.filter(|i| i < letters);
            for witness in &found.witnesses {
                slice.insert(&counts(witness.counts()), budget)?;
            }
            let floor = Vector::dense(zone.iter().map(|bound| bound.least));
            let hull = found.closure.image(|point| &counts(point) - &floor, budget)?;
            let Some(coset) = hull.coset() else { continue };
            let mut gap = first_gap(slice, coset, &floor, letters, budget)?;
            if gap.is_some() {
                slice.learn_small_rules(budget)?;
                gap = first_gap(slice, coset, &floor, letters, budget)?;
            }
            if let Some(gap) = gap {
                pending.extend(split(&zone, coset, &gap)?);
            }
        }
        Ok(())
    }

    fn within(&self, zone: &Zone, budget: &Budget) -> Result<Language, Exhausted> {
        let step = |counts: &Option<Vec<usize>>, letter: usize| {
            let mut counts = counts.clone()?;
            match zone.get(letter) {
                Some(bound) if counts[letter] < bound.least => counts[letter] += 1,
                Some(bound) if bound.is_exact => return None,
                _ => {}
            }
            Some(counts)
        };
        let accepts = |counts: &Option<Vec<usize>>| {
            counts
                .as_ref()
                .is_some_and(|counts| counts.iter().eq(zone.iter().map(|bound| &bound.least)))
        };
        let dfa = Dfa::explore(self.terminals, Some(vec![0; zone.len()]), step, accepts, budget)?;
        self.product(&Weighted::accepting(&dfa), 0, budget)
    }
}

/// Splits at the letter that shuts the gap out soonest. One that the hull has fixed would not help.
fn split(zone: &Zone, coset: &Coset, gap: &Vector) -> Result<[Zone; 2], Exhausted> {
    let varies = |&letter: &usize| {
        let (_, step) = coset.values(&Vector::unit(letter));
        !zone[letter].is_exact && !step.is_zero()
    };
    let soonest = |&letter: &usize| (gap.get(letter), zone[letter].least);
    let letter = (0..zone.len()).filter(varies).min_by_key(soonest).ok_or(Exhausted::Steps)?;
    let (mut exactly, mut more) = (zone.clone(), zone.clone());
    exactly[letter].is_exact = true;
    more[letter].least += 1;
    Ok([exactly, more])
}

/// A generator of the natural part of `coset` that, raised by `floor`, the slice is not seen to
/// hold.
pub(crate) fn first_gap(
    slice: &Slice,
    coset: &Coset,
    floor: &Vector,
    letters: usize,
    budget: &Budget,
) -> Result<Option<Vector>, Exhausted> {
    if !coset.points().all(|point| point.is_small()) {
        return Err(Exhausted::Steps);
    }
    let mut corners: Vec<Vector> =
        coset.natural_part(letters, budget)?.iter().flat_map(|set| set.corners()).collect();
    corners.sort_by_cached_key(Vector::total);
    for corner in corners {
        if !slice.reaches(&(&corner + floor), budget)? {
            return Ok(Some(corner));
        }
    }
    Ok(None)
}
