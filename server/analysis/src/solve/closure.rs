//! The slice closure of a language or of a solution set.
//!
//! The natural part of the hull is a slice that holds everything. Often a few short words generate all of it, and then
//! the saturation, whose sums can be very many, is not needed.

use parikh_grammar::{Language, System};
use parikh_sets::{Budget, Exhausted, LinearSet, Slice, Vector};

use super::summary::grace;
use super::{Explored, Source, Summary};
use crate::model::Subject;
use crate::task::{Context, Task};

/// The allowances for the ceiling, and for the short words.
const CEILING_STEPS: u64 = 3_000_000;
const SAMPLE_STEPS: u64 = 250_000;
/// The allowance for the saturation's first turn.
const FIRST_TURN: u64 = 500_000;
/// The most short words that are collected.
const SAMPLES: usize = 300;

#[derive(Default)]
pub(crate) struct Closure {
    /// The closure, or a part of it if it is unfinished.
    pub(crate) sets: Vec<LinearSet>,
    pub(crate) unfinished: Option<Exhausted>,
    /// The counts of some real words or solutions.
    pub(crate) samples: Vec<Vector>,
}

impl Closure {
    pub(crate) fn of(
        subject: &Subject,
        summary: &Task<Summary>,
        graph: &Task<Explored>,
        context: &Context<Self>,
    ) -> Option<Self> {
        let summary = context.need(summary, |_| false)?;
        let (dimension, budget) = (subject.dimension(), &context.budget);
        let mut samples: Vec<Vector> = summary.examples.iter().map(|example| example.counts.clone()).collect();
        match &summary.source {
            Source::Grammar(language, _) => sample(language, dimension, &mut samples, budget),
            Source::Graph(found) => sample(&found.1.language, dimension, &mut samples, budget),
            Source::None => {}
        }
        let ceiling = match summary.upper.as_ref().map(|upper| upper.coset()) {
            Some(None) => return Some(Self::default()),
            Some(Some(coset)) if coset.points().all(|point| point.is_small()) => {
                coset.natural_part(dimension, &budget.with_steps(CEILING_STEPS)).ok()
            }
            _ => None,
        };
        let mut work =
            Work { dimension, ceiling, slice: Slice::of(samples.clone(), &grace()).unwrap_or_default(), budget };
        let outcome = match &summary.source {
            _ if work.has_reached_ceiling() => Ok(()),
            Source::Grammar(language, system) => work.saturate(language, system),
            _ if matches!(subject, Subject::Grammar(..)) => Err(summary.unfinished.unwrap_or(Exhausted::Time)),
            _ => context.need(graph, |_| false)?.as_ref().clone().and_then(|(graph, unfinished)| {
                let language = graph.encoding(&[], budget)?.language;
                work.saturate(&language, &language.system(budget)?).and(unfinished.map_or(Ok(()), Err))
            }),
        };
        Some(match work.linear_sets(outcome) {
            Ok(sets) => Self { sets, unfinished: None, samples },
            Err(Exhausted::Cancelled) => return None,
            Err(reason) => Self {
                sets: work.slice.known_part(&Budget::unlimited().with_steps(CEILING_STEPS)),
                unfinished: Some(reason),
                samples,
            },
        })
    }
}

fn sample(language: &Language, dimension: usize, samples: &mut Vec<Vector>, budget: &Budget) {
    let units: Vec<Vector> = (0..dimension).map(Vector::unit).collect();
    // However far the search gets, what it shows is real.
    let _ = language.search(&units, None, &budget.with_steps(SAMPLE_STEPS), |witness| {
        samples.push(witness.counts().filter(|i| i < dimension));
        samples.len() >= SAMPLES
    });
}

struct Work<'a> {
    dimension: usize,
    /// A slice that is known to hold the closure.
    ceiling: Option<Vec<LinearSet>>,
    /// The closure of what has been found.
    slice: Slice,
    budget: &'a Budget,
}

impl Work<'_> {
    fn has_reached_ceiling(&self) -> bool {
        self.ceiling.as_ref().is_some_and(|ceiling| self.slice.is_seen_to_hold(ceiling, self.budget) == Ok(true))
    }

    /// Adds generators of the closure of a language. The saturation always gets there, and hulls of parts of the language
    /// often do much sooner, so the two take turns.
    fn saturate(&mut self, language: &Language, system: &System) -> Result<(), Exhausted> {
        let mut allowance = FIRST_TURN;
        loop {
            let found = system.slice(&self.budget.with_steps(allowance));
            for witness in &found.witnesses {
                self.slice.insert(&witness.counts().filter(|i| i < self.dimension), &grace())?;
            }
            if found.unfinished != Some(Exhausted::Steps) || self.has_reached_ceiling() {
                return found.unfinished.map_or(Ok(()), Err);
            }
            match language.confirm_slice(&mut self.slice, self.dimension, &self.budget.with_steps(4 * allowance)) {
                Ok(()) => return Ok(()),
                Err(_) => self.budget.check()?,
            }
            allowance = allowance.saturating_mul(4);
        }
    }

    fn linear_sets(&mut self, saturated: Result<(), Exhausted>) -> Result<Vec<LinearSet>, Exhausted> {
        match &self.ceiling {
            Some(ceiling) if self.has_reached_ceiling() => LinearSet::tidy(ceiling.clone(), self.budget),
            _ => saturated.and_then(|()| self.slice.linear_sets(self.dimension, self.budget)),
        }
    }
}
