//! The exact Parikh image.

use parikh_core::{Budget, Vector};
use parikh_sets::LinearSet;

use crate::known::setting::{Explored, Shared};
use crate::space::Space;
use crate::{Closure, Prover, Reason, Summary, Task};

impl Prover {
    /// The letter counts that the words or the solutions have, with 0 for all but the `counted`.
    /// If it is unfinished, it has just some real vectors.
    pub fn image(&self, counted: Vec<usize>) -> Task<Closure> {
        let (shared, indirect) = (self.shared.clone(), self.indirect.clone());
        Task::of(&self.runner, move |budget| {
            let summary = shared.summary.needed(budget, |_| false)?;
            let exact = match &indirect {
                None => exact(&summary, &shared, &counted, budget),
                Some(indirect) => indirect.image(budget),
            };
            let reason = match exact {
                Ok(sets) => return Some(Closure { sets, ..Closure::default() }),
                Err(_) if summary.is_empty() => return Some(Closure::default()),
                Err(reason) => reason,
            };
            let mut samples = Vec::from_iter(summary.examples.iter().map(|it| it.counts.clone()));
            if let Ok(language) = summary.language() {
                Closure::add_short_words(
                    language,
                    summary.dimension,
                    &mut samples,
                    &budget.overtime(),
                );
            }
            let point = |sample: &Vector| LinearSet {
                base: sample.filter(|at| counted.contains(&at)),
                periods: Vec::new(),
            };
            let sets = LinearSet::tidy(samples.iter().map(point).collect(), &budget.overtime());
            Some(Closure { sets: sets.unwrap_or_default(), unfinished: Some(reason), samples })
        })
    }
}

fn exact(
    summary: &Summary,
    shared: &Shared,
    counted: &[usize],
    budget: &Budget,
) -> Result<Vec<LinearSet>, Reason> {
    let form = |at: usize| if counted.contains(&at) { Vector::unit(at) } else { Vector::ZERO };
    let forms = Vec::from_iter((0..summary.dimension).map(form));
    let of = |space: &Space| match space.incomplete {
        Some(reason) => Err(reason.into()),
        None => space.system.linear_sets(&forms, budget)?.ok_or(Reason::NoImage),
    };
    match &summary.space {
        Some(space) => of(space),
        None => of(&Explored::space(&shared.graph, &[], budget)?),
    }
}
