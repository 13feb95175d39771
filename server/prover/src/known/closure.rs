//! The slice closure of a language or of a set of solutions.
//!
//! The natural points of the hull are a slice that holds everything. Often a few short words
//! generate all of it, and then the saturation, whose sums can be very many, is not needed.

use parikh_core::efforts::closure::{
    FEW_LETTERS, FIRST_TURN, NATURAL_POINTS_STEPS, SAMPLE_STEPS, SAMPLES,
};
use parikh_core::{Budget, Exhausted, Rounds, Vector};
use parikh_grammar::Language;
use parikh_sets::{LinearSet, Slice};

use crate::space::Space;
use crate::{Example, Reason, Summary};

/// The least slice around the letter counts.
#[derive(Default)]
pub struct Closure {
    /// The closure, or a part of it if it is unfinished.
    pub sets: Vec<LinearSet>,
    /// Why it is unfinished, if it is.
    pub unfinished: Option<Reason>,
    /// The vectors of some real words or solutions.
    pub samples: Vec<Vector>,
}

impl Closure {
    /// `space` gives the language of a summary that has none of its own. It is only called if the
    /// short words do not settle the closure.
    pub(crate) fn of(
        summary: &Summary,
        space: impl FnOnce() -> Result<Space, Reason>,
        budget: &Budget,
    ) -> Self {
        Self::of_union(summary, Vec::new(), || Ok(vec![space()?]), budget)
    }

    /// Likewise for several languages, whose vectors may go on beyond those of the summary. The
    /// `samples` are real.
    pub(crate) fn of_union(
        summary: &Summary,
        mut samples: Vec<Vector>,
        spaces: impl FnOnce() -> Result<Vec<Space>, Reason>,
        budget: &Budget,
    ) -> Self {
        let _phase = tracing::info_span!("slice closure").entered();
        if summary.is_empty() {
            return Self::default();
        }
        let dimension = summary.dimension;
        let own = |example: &Example| example.vector.filter(|coordinate| coordinate < dimension);
        samples.extend(summary.examples.iter().map(own));
        let so_far = summary.graph.as_ref().map(|found| &found.1.language);
        if let Some(language) = summary.language().ok().or(so_far) {
            Self::add_short_words(language, dimension, &mut samples, budget);
        }
        let slice = Slice::of(samples.clone(), &budget.overtime()).unwrap_or_default();
        let mut work =
            Work { dimension, enclosure: natural_points(summary, budget), slice, budget };
        let saturated = match &summary.space {
            _ if work.fills_enclosure() => Ok(()),
            Some(space) => work.saturate(space),
            None => spaces().and_then(|all| all.iter().try_for_each(|space| work.saturate(space))),
        };
        match work.linear_sets(saturated) {
            Ok(sets) => Self { sets, unfinished: None, samples },
            Err(reason) => {
                let sets =
                    work.slice.known_part(&budget.overtime().with_steps(NATURAL_POINTS_STEPS));
                Self { sets, unfinished: Some(reason), samples }
            }
        }
    }
}

fn natural_points(summary: &Summary, budget: &Budget) -> Option<Vec<LinearSet>> {
    let coset = summary.upper.as_ref()?.coset()?;
    if !coset.points().all(|point| point.is_small()) {
        return None;
    }
    coset.natural_part(summary.dimension, &budget.with_steps(NATURAL_POINTS_STEPS)).ok()
}

impl Closure {
    /// Adds the vectors of some.
    pub(crate) fn add_short_words(
        language: &Language,
        dimension: usize,
        samples: &mut Vec<Vector>,
        budget: &Budget,
    ) {
        let units: Vec<Vector> = (0..dimension).map(Vector::unit).collect();
        // However far the search gets, what it shows is real.
        let _ = language.search(&units, None, &budget.with_steps(SAMPLE_STEPS), |witness| {
            samples.push(witness.counts().filter(|coordinate| coordinate < dimension));
            samples.len() >= SAMPLES
        });
    }
}

struct Work<'a> {
    dimension: usize,
    /// A slice that is known to hold the closure.
    enclosure: Option<Vec<LinearSet>>,
    /// The closure of what has been found.
    slice: Slice,
    budget: &'a Budget,
}

impl Work<'_> {
    fn fills_enclosure(&self) -> bool {
        let Some(enclosure) = &self.enclosure else { return false };
        self.slice.is_seen_to_hold(enclosure, self.budget) == Ok(true)
    }

    /// Adds generators of the closure. The saturation always gets there, and hulls of parts of the
    /// language often do much sooner, so the two take turns.
    fn saturate(&mut self, space: &Space) -> Result<(), Reason> {
        let mut rounds = Rounds::new(FIRST_TURN, 4);
        let turns_of_zones = if self.dimension <= FEW_LETTERS { 4 } else { 1 };
        loop {
            let allowance = rounds.begin();
            let found = tracing::info_span!("slice saturation", allowance)
                .in_scope(|| space.system.slice(&self.budget.with_steps(allowance)));
            for witness in &found.witnesses {
                let counts = witness.counts().filter(|coordinate| coordinate < self.dimension);
                self.slice.insert(&counts, &self.budget.overtime())?;
            }
            match found.unfinished {
                None => break,
                Some(Exhausted::Steps) if !self.fills_enclosure() => {}
                Some(reason) => return Err(reason.into()),
            }
            // Zones are cut by counting letters, so they say nothing of counters.
            let _phase = tracing::info_span!("zones").entered();
            let zones = self.budget.with_steps(allowance.saturating_mul(turns_of_zones));
            if self.dimension <= space.counters_from
                && space.language.confirm_slice(&mut self.slice, self.dimension, &zones).is_ok()
            {
                break;
            }
            self.budget.check()?;
        }
        match space.incomplete {
            Some(reason) => Err(reason.into()),
            None => Ok(()),
        }
    }

    fn linear_sets(&mut self, saturated: Result<(), Reason>) -> Result<Vec<LinearSet>, Reason> {
        if let Some(enclosure) = &self.enclosure
            && self.fills_enclosure()
        {
            return Ok(LinearSet::tidy(enclosure.clone(), self.budget)?);
        }
        saturated?;
        let _phase = tracing::info_span!("linear sets").entered();
        Ok(self.slice.linear_sets(self.dimension, self.budget)?)
    }
}
