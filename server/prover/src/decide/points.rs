//! Which pairs of values two letter counts take.

use parikh_core::efforts::points::{PATIENT_STEPS, QUICK_STEPS, STEPS};
use parikh_core::{Budget, Exhausted, Vector};
use rustc_hash::FxHashMap;

use crate::{Atom, Claim, Fact, Formula, Outcome, Scope, Term, Test, Verdict};

/// Some pairs of values for two letter counts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Points {
    /// The two letter counts.
    pub axes: [usize; 2],
    /// Each has two entries.
    pub values: Vec<Vector>,
}

/// What is known of a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occupancy {
    /// A word or a solution has these counts.
    Taken,
    /// It is proved that none has.
    Vacant,
    /// Neither is known.
    Undecided,
}

impl Points {
    /// Each point is the claim that no word has it, which `verdict` decides like any other.
    pub(crate) fn decide(
        &self,
        letters: usize,
        verdict: impl Fn(&Claim, &Budget) -> Option<Verdict>,
        budget: &Budget,
    ) -> Option<Vec<Occupancy>> {
        let _phase = tracing::info_span!("points", count = self.values.len()).entered();
        let budget = budget.with_steps(STEPS);
        let mut found = vec![Occupancy::Undecided; self.values.len()];
        let ask = |point: &Vector, axes: &[usize], steps: u64| {
            budget.check().ok()?;
            let claim = self.vacancy(point, axes, letters);
            match verdict(&claim, &budget.with_steps(steps))?.outcome {
                Outcome::Violated(_) => Some(Occupancy::Taken),
                Outcome::Holds(_) => Some(Occupancy::Vacant),
                _ => None,
            }
        };
        for (point, known) in self.values.iter().zip(&mut found) {
            *known = ask(point, &[0, 1], QUICK_STEPS).unwrap_or(Occupancy::Undecided);
        }
        // One proof often clears a whole row or column.
        let mut is_vacant_line = FxHashMap::default();
        for (point, known) in self.values.iter().zip(&mut found) {
            for axis in [0, 1] {
                let is_vacant = || ask(point, &[axis], PATIENT_STEPS) == Some(Occupancy::Vacant);
                if *known == Occupancy::Undecided
                    && *is_vacant_line.entry((axis, point.get(axis))).or_insert_with(is_vacant)
                {
                    *known = Occupancy::Vacant;
                }
            }
        }
        for (point, known) in self.values.iter().zip(&mut found) {
            if *known == Occupancy::Undecided {
                *known = ask(point, &[0, 1], PATIENT_STEPS).unwrap_or(Occupancy::Undecided);
            }
        }
        (budget.check() != Err(Exhausted::Cancelled)).then_some(found)
    }

    /// The claim that every word differs from `point` on one of these axes.
    fn vacancy(&self, point: &Vector, axes: &[usize], letters: usize) -> Claim {
        let (mut terms, mut facts) = (Vec::new(), Vec::new());
        for &axis in axes {
            let (form, constant) = (Vector::unit(terms.len()), -point.get(axis));
            terms.push(Term::Count(self.axes[axis] / letters, self.axes[axis] % letters));
            facts.push(Fact::Linear(Atom { form, constant, test: Test::NotZero(None) }));
        }
        let formula = Formula::Or((0..facts.len()).map(Formula::Fact).collect());
        Claim::new(terms, facts, formula, Scope::Whole)
    }
}
