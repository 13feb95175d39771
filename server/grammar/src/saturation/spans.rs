//! The saturation that finds every polynomial equation up to a degree.

use parikh_core::{Budget, Exhausted, Vector};
use parikh_sets::Span;

use super::extremes::point;
use super::{AllCombinations, Closure, Store};
use crate::{System, Witness};

/// Real words, whose monomials are independent.
pub struct Spanning {
    /// The words, in the order in which they were found.
    pub witnesses: Vec<Witness>,
    /// If the saturation has finished: the points that each live node kept. Then the monomials of
    /// the words span those of all words.
    pub points: Option<Vec<Vec<Vector>>>,
    /// Why it stopped, unless it finished or was told to.
    pub unfinished: Option<Exhausted>,
}

/// The rank of a span is bounded, so chains of them are finite.
struct Spans<'a> {
    forms: &'a [Vector],
    dimension: usize,
    degree: usize,
}

impl Spans<'_> {
    fn point(&self, counts: &Vector) -> Vector {
        point(self.forms.iter(), self.dimension, counts)
    }
}

impl Closure for Spans<'_> {
    type Set = Span;

    const CAN_LOSE_WAYS_OUT: bool = true;

    fn insert(&self, span: &mut Span, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        budget.spend(self.forms.len() * vector.cost())?;
        span.insert(&self.point(vector), self.degree, budget)
    }

    fn covers(&self, span: &Span, vector: &Vector, budget: &Budget) -> Result<bool, Exhausted> {
        budget.spend(self.forms.len() * vector.cost())?;
        span.contains(&self.point(vector), self.degree, budget)
    }

    fn needs_sum(&self, [(left, first), (right, second)]: [(&Span, usize); 2]) -> bool {
        left.levels()[first] + right.levels()[second] <= self.degree
    }
}

impl System {
    /// Words whose monomials in the values of `forms`, up to `degree`, span those of all words. It
    /// stops early at a word that is `enough`. A degree of 0 counts as 1.
    pub fn span(
        &self,
        forms: &[Vector],
        degree: usize,
        budget: &Budget,
        mut enough: impl FnMut(&Witness) -> bool,
    ) -> Spanning {
        let spans = Spans { forms, dimension: self.dimension, degree: degree.max(1) };
        let mut store = Store::new(self, &spans, budget);
        let (mut witnesses, mut has_enough) = (Vec::new(), false);
        let outcome = store.run::<AllCombinations>(|derivation| {
            let witness = Witness::new(derivation, self);
            has_enough = enough(&witness);
            witnesses.push(witness);
            Ok(has_enough)
        });
        let unfinished = outcome.err().or(self.unfinished()).filter(|_| !has_enough);
        let mut points = None;
        if unfinished.is_none() && !has_enough {
            let live = store.kept.iter().take(self.live_nodes().len());
            points = Some(
                live.map(|kept| kept.iter().map(|own| spans.point(&own.counts)).collect())
                    .collect(),
            );
        }
        Spanning { witnesses, points, unfinished }
    }
}
