//! Whether one union of linear sets lies in another, by automata that read binary digits.
//!
//! An automaton reads the lowest digit of each coordinate, then the next ones, and so on. For a linear
//! set it guesses the same digit of how often each period is used, and remembers the carry. No period
//! is used more often than the largest coordinate, so the vector is a member just if the carry can be 0
//! at the end. The search runs one automaton of the small side against all of the large side.

use std::collections::BTreeSet;

use parikh_core::{Budget, Exhausted, Vector};
use parikh_sets::LinearSet;
use rustc_hash::{FxHashMap, FxHashSet};

/// The number of a linear set, and the carry of each coordinate.
type Carry = (usize, Vec<u64>);

/// A carry of the small side, and all that the large side can have.
type State = (Carry, BTreeSet<Carry>);

/// For each linear set and each coordinate, the periods that begin there.
struct Periods(Vec<Vec<Vec<Vec<u64>>>>);

fn dense(vector: &Vector, dimension: usize) -> Result<Vec<u64>, Exhausted> {
    let small = |at| u64::try_from(vector.get(at).to_i64()?).ok().filter(|&it| it < 1 << 40);
    (0..dimension).map(small).collect::<Option<_>>().ok_or(Exhausted::Size)
}

impl Periods {
    /// With the first carry of each set.
    fn of(sets: &[LinearSet], dimension: usize) -> Result<(Self, Vec<Carry>), Exhausted> {
        let (mut all, mut carries) = (Vec::new(), Vec::new());
        for (number, set) in sets.iter().enumerate() {
            let mut own = vec![Vec::new(); dimension];
            for period in &set.periods {
                own[period.leading().map_or(0, |it| it.0)].push(dense(period, dimension)?);
            }
            all.push(own);
            carries.push((number, dense(&set.base, dimension)?));
        }
        Ok((Self(all), carries))
    }

    /// For each of the two digits of a coordinate, the carries after it.
    fn read(
        &self,
        carry: &Carry,
        at: usize,
        into: &mut [BTreeSet<Carry>; 2],
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let mut sums = BTreeSet::from([carry.1.clone()]);
        for period in &self.0[carry.0][at] {
            budget.spend((24 + period.len()) * sums.len())?;
            let plus = |sum: &Vec<u64>| Vec::from_iter(sum.iter().zip(period).map(|(a, b)| a + b));
            sums.extend(Vec::from_iter(sums.iter().map(plus)));
        }
        for mut sum in sums {
            budget.spend(24 + sum.len())?;
            let digit = sum[at] % 2;
            sum[at] /= 2;
            into[digit as usize].insert((carry.0, sum));
        }
        Ok(())
    }
}

/// A member of `small` that is none of `large`, if there is one. It has about the least total, where
/// each coordinate has its weight. Its entries stop at `usize::MAX`.
pub fn least_outside(
    small: &[LinearSet],
    large: &[LinearSet],
    weights: &[usize],
    budget: &Budget,
) -> Result<Option<Vec<usize>>, Exhausted> {
    let ((own, starts), (others, rivals)) =
        (Periods::of(small, weights.len())?, Periods::of(large, weights.len())?);
    let total = |vector: &[usize]| {
        vector
            .iter()
            .zip(weights)
            .fold(0, |sum: usize, (a, b)| sum.saturating_add(a.saturating_mul(*b)))
    };
    let start = |carry| ((carry, BTreeSet::from_iter(rivals.clone())), vec![0; weights.len()]);
    let mut layer: FxHashMap<State, Vec<usize>> = starts.into_iter().map(start).collect();
    let (mut seen, mut best, mut value) = (FxHashSet::default(), None::<Vec<usize>>, 1_usize);
    let is_zero = |carry: &Carry| carry.1.iter().all(|&entry| entry == 0);
    loop {
        for ((carry, rivals), vector) in &layer {
            let is_better =
                best.as_ref().is_none_or(|best| (total(vector), vector) < (total(best), best));
            if is_zero(carry) && !rivals.iter().any(is_zero) && is_better {
                best = Some(vector.clone());
            }
        }
        layer.retain(|state, _| seen.insert(state.clone()));
        if layer.is_empty() || best.as_ref().is_some_and(|best| total(best) <= value) {
            return Ok(best);
        }
        for at in 0..weights.len() {
            for ((carry, rivals), vector) in std::mem::take(&mut layer) {
                let [mut mine, mut theirs]: [[BTreeSet<Carry>; 2]; 2] = Default::default();
                own.read(&carry, at, &mut mine, budget)?;
                for rival in &rivals {
                    others.read(rival, at, &mut theirs, budget)?;
                }
                for (digit, (mine, theirs)) in mine.into_iter().zip(theirs).enumerate() {
                    let mut vector = vector.clone();
                    vector[at] = vector[at].saturating_add(digit * value);
                    for carry in mine {
                        budget.spend((16 + weights.len()) * (1 + theirs.len()))?;
                        let known = layer.entry((carry, theirs.clone())).or_insert(vector.clone());
                        if total(&vector) < total(known) {
                            known.clone_from(&vector);
                        }
                    }
                }
            }
        }
        value = value.saturating_mul(2);
    }
}
