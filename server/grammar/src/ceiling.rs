//! Confirms a slice closure by hulls alone, which avoids the many sums of its saturation.
//!
//! Split the language into *zones*, in which each letter occurs exactly or at least so many times. The natural part of
//! a zone's hull holds all its words. If the closure of the words seen so far holds all these parts, it is the closure
//! of the language. Where it does not, the zone is split further. That need not end, so the budget must.

use std::collections::VecDeque;

use parikh_automata::{Dfa, Weighted};
use parikh_sets::{Budget, Coset, Exhausted, Slice, Vector};

use crate::Language;

/// For each letter: how often it occurs at least, and whether exactly so often.
type Zone = Vec<(usize, bool)>;

impl Language {
    /// Adds real words to `slice` until it is proved to be the closure of the counts of the first `letters` terminals.
    pub fn confirm_slice(
        &self,
        slice: &mut Slice,
        letters: usize,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let mut pending: VecDeque<Zone> = VecDeque::from([vec![(0, false); letters]]);
        while let Some(zone) = pending.pop_front() {
            let found = self.within(&zone, budget)?.system(budget)?.hull(budget);
            found.unfinished.map_or(Ok(()), Err)?;
            let counts = |vector: &Vector| vector.filter(|i| i < letters);
            for witness in &found.witnesses {
                slice.insert(&counts(witness.counts()), budget)?;
            }
            let floor = Vector::dense(zone.iter().map(|bound| bound.0));
            let hull = found.closure.image(|point| &counts(point) - &floor, budget)?;
            let Some(coset) = hull.coset() else { continue };
            let mut gap = first_gap(slice, coset, &floor, letters, budget)?;
            if gap.is_some() {
                slice.learn_small_rules(budget)?;
                gap = first_gap(slice, coset, &floor, letters, budget)?;
            }
            let Some(gap) = gap else { continue };
            // The letter that shuts the gap out soonest. One that the hull has fixed would not help.
            let varies = |&letter: &usize| {
                !zone[letter].1 && !coset.values(&Vector::unit(letter)).1.is_zero()
            };
            let letter =
                (0..letters).filter(varies).min_by_key(|&letter| (gap.get(letter), zone[letter].0));
            let letter = letter.ok_or(Exhausted::Steps)?;
            let least = zone[letter].0;
            pending.extend([(least, true), (least + 1, false)].map(|bound| {
                let mut part = zone.clone();
                part[letter] = bound;
                part
            }));
        }
        Ok(())
    }

    fn within(&self, zone: &Zone, budget: &Budget) -> Result<Language, Exhausted> {
        let step = |counts: &Option<Vec<usize>>, letter: usize| {
            let mut counts = counts.clone()?;
            match zone.get(letter) {
                Some(&(least, _)) if counts[letter] < least => counts[letter] += 1,
                Some((_, true)) => return None,
                _ => {}
            }
            Some(counts)
        };
        let accepts = |counts: &Option<Vec<usize>>| {
            counts
                .as_ref()
                .is_some_and(|counts| counts.iter().eq(zone.iter().map(|bound| &bound.0)))
        };
        let dfa = Dfa::explore(self.terminals, Some(vec![0; zone.len()]), step, accepts, budget)?;
        self.product(&Weighted::accepting(&dfa), 0, budget)
    }
}

/// A generator of the natural part of `coset` that, raised by `floor`, the slice is not seen to hold.
fn first_gap(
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
