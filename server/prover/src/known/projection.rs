//! The hull and the slice closure of just some of the letter counts.
//!
//! Vectors keep their numbering, and have 0 in the other coordinates. Examples stay whole.

use parikh_core::{Budget, Exhausted, Item, Vector};
use parikh_sets::{Hull, LinearSet};

use crate::known::setting::{Setting, Shared};
use crate::space::Space;
use crate::{Closure, Reason, Summary};

pub(crate) struct Projection {
    /// In rising order.
    coordinates: Vec<usize>,
}

impl Projection {
    pub(crate) fn onto(coordinates: &[usize]) -> Self {
        let mut coordinates = coordinates.to_vec();
        coordinates.sort_unstable();
        coordinates.dedup();
        Self { coordinates }
    }

    fn position(&self, coordinate: usize) -> Option<usize> {
        self.coordinates.binary_search(&coordinate).ok()
    }

    fn apply(&self, vector: &Vector) -> Vector {
        vector.filter(|coordinate| self.position(coordinate).is_some())
    }

    /// The chosen entries, numbered from 0.
    fn packed(&self, vector: &Vector) -> Vector {
        vector.iter().filter_map(|(at, entry)| Some((self.position(at)?, entry.clone()))).collect()
    }

    fn unpacked(&self, vector: &Vector) -> Vector {
        vector.iter().map(|(at, entry)| (self.coordinates[at], entry.clone())).collect()
    }

    /// The hull of the image is the image of the hull.
    pub(crate) fn summary(&self, whole: &Summary, budget: &Budget) -> Summary {
        let mut summary = Summary {
            dimension: whole.dimension,
            unfinished: whole.unfinished,
            is_checked: whole.is_checked,
            space: whole.space.clone(),
            graph: whole.graph.clone(),
            ..Summary::default()
        };
        if let Err(reason) = self.fill(&mut summary, whole, &budget.overtime()) {
            return Summary::failed(whole.dimension, reason.into());
        }
        summary
    }

    fn fill(&self, part: &mut Summary, whole: &Summary, budget: &Budget) -> Result<(), Exhausted> {
        for example in &whole.examples {
            if part.lower.insert(&self.apply(&example.counts), budget)? {
                part.examples.push(example.clone());
            }
        }
        let Some(upper) = &whole.upper else { return Ok(()) };
        let packed = upper.image(|point| self.packed(point), budget)?;
        if let Some(coset) = packed.coset() {
            part.relations = coset.relations(self.coordinates.len(), budget)?;
        }
        for relation in &mut part.relations {
            relation.form = self.unpacked(&relation.form);
        }
        let upper: Hull = packed.image(|point| self.unpacked(point), budget)?;
        // The bounds on the solutions of equations may meet here and differ elsewhere.
        if upper.same_as(&part.lower, budget)? {
            part.unfinished = None;
        }
        part.upper = Some(upper);
        Ok(())
    }

    /// The closure of the language in which the other letters are erased. It can be larger than
    /// the image of the whole closure, since more words are comparable. `None` if it is cancelled.
    pub(crate) fn closure(&self, whole: &Shared, budget: &Budget) -> Option<Closure> {
        let summary = whole.summary.needed(budget, |_| false)?;
        if summary.is_empty() {
            return Some(Closure::default());
        }
        let setting = Setting::plain(summary, whole, budget);
        let erased = match setting.space().and_then(|space| self.erased(space, budget)) {
            Ok(space) => Summary::of_space(space, None, budget),
            Err(reason) => return Some(Closure { unfinished: Some(reason), ..Closure::default() }),
        };
        let no_space = || Err(erased.unfinished.unwrap_or(Reason::NoMethod));
        Some(self.unpacked_closure(&Closure::of(&erased, no_space, budget)))
    }

    /// The same for [`Closure::of_union`]. `own` is projected already.
    pub(crate) fn closure_of_union(
        &self,
        own: &Summary,
        mut samples: Vec<Vector>,
        spaces: impl FnOnce() -> Result<Vec<Space>, Reason>,
        budget: &Budget,
    ) -> Closure {
        samples.extend(own.examples.iter().map(|example| example.counts.clone()));
        let samples = samples.iter().map(|sample| self.packed(sample)).collect();
        let pack = |hull: &Hull| hull.image(|point| self.packed(point), &budget.overtime()).ok();
        let packed = Summary {
            dimension: self.coordinates.len(),
            upper: own.upper.as_ref().and_then(pack),
            ..Summary::default()
        };
        let erased = || spaces()?.iter().map(|space| self.erased(space, budget)).collect();
        self.unpacked_closure(&Closure::of_union(&packed, samples, erased, budget))
    }

    fn unpacked_closure(&self, found: &Closure) -> Closure {
        let all = |vectors: &[Vector]| vectors.iter().map(|own| self.unpacked(own)).collect();
        let set = |set: &LinearSet| LinearSet {
            base: self.unpacked(&set.base),
            periods: all(&set.periods),
        };
        Closure {
            sets: found.sets.iter().map(set).collect(),
            unfinished: found.unfinished,
            samples: all(&found.samples),
        }
    }

    fn erased(&self, space: &Space, budget: &Budget) -> Result<Space, Reason> {
        let mut grammar = space.language.grammar();
        grammar.terminals = self.coordinates.len();
        for rule in &mut grammar.rules {
            rule.body.retain_mut(|item| match item {
                Item::Terminal(letter) => self.position(*letter).map(|at| *letter = at).is_some(),
                Item::Call { .. } => true,
            });
        }
        let erased = Space::of_grammar(&grammar, None, 0, budget)?;
        Ok(Space { incomplete: space.incomplete.or(erased.incomplete), ..erased })
    }
}
