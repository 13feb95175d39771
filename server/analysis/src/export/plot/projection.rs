//! What is known of each point of the picture.

use parikh_core::{Budget, Int, Vector};
use parikh_prover::{Closure, Instant, Occupancy, Points, Summary};
use parikh_sets::{Hull, LinearSet};

use super::{Axis, Layer, ticks};
use crate::{Snapshot, Status};

/// What one membership test, and projecting a hull, may cost. More leaves fewer points out, and
/// delays the picture.
const POINT_STEPS: u64 = 20_000;
const HULL_STEPS: u64 = 100 * POINT_STEPS;

/// A crossing of two ticks.
pub(super) struct Point {
    pub(super) column: usize,
    pub(super) row: usize,
    value: Vector,
    in_hull: bool,
    in_closure: bool,
    occupancy: Occupancy,
}

impl Point {
    /// From the back.
    pub(super) fn layers(&self) -> Vec<Layer> {
        let is_word = self.occupancy == Occupancy::Taken;
        let layers = [
            (Layer::Hull, is_word || self.in_hull),
            (Layer::Closure, is_word || self.in_closure),
            (Layer::Words, is_word),
            (Layer::Undecided, self.occupancy == Occupancy::Undecided),
        ];
        layers.into_iter().filter(|(_, is_in)| *is_in).map(|(layer, _)| layer).collect()
    }
}

/// The sets, on the two coordinates that are plotted.
pub(super) struct Projection {
    axes: [usize; 2],
    words: Vec<Vector>,
    /// The hull of the words that have been found.
    lower: Hull,
    /// One that holds every word.
    upper: Option<Hull>,
    closure: Vec<LinearSet>,
    closure_status: Status,
}

impl Projection {
    pub(super) fn new(
        summary: &Summary,
        closure: &Closure,
        closure_status: Status,
        axes: [usize; 2],
    ) -> Self {
        let project = |vector: &Vector| Vector::dense(axes.map(|axis| vector.get(axis)));
        let counts = summary.examples.iter().map(|example| &example.counts);
        let words = counts.chain(&closure.samples).map(project).collect();
        let image =
            |hull: &Hull| hull.image(project, &Budget::unlimited().with_steps(HULL_STEPS)).ok();
        let mut sets = Vec::new();
        for set in &closure.sets {
            let periods =
                set.periods.iter().map(project).filter(|period| !period.is_zero()).collect();
            sets.push(LinearSet { base: project(&set.base), periods });
        }
        Self {
            axes,
            words,
            lower: image(&summary.lower).unwrap_or_default(),
            upper: summary.upper.as_ref().and_then(image),
            closure: sets,
            closure_status,
        }
    }

    pub(super) fn axis(&self, coordinate: usize) -> Axis {
        let step =
            self.lower.coset().map_or(Int::ONE, |coset| coset.values(&Vector::unit(coordinate)).1);
        Axis { ticks: ticks(self.words.iter().map(|word| word.get(coordinate)).collect(), step) }
    }

    /// As far as the sets tell. A point is vacant only outside a set that holds every word.
    fn point(&self, column: usize, row: usize, value: Vector) -> Point {
        let budget = Budget::unlimited().with_steps(POINT_STEPS);
        let in_hull =
            |hull: &Hull| hull.coset().map_or(Ok(false), |coset| coset.contains(&value, &budget));
        let outside_upper = self.upper.as_ref().is_some_and(|upper| in_hull(upper) == Ok(false));
        let in_lower = in_hull(&self.lower) == Ok(true);
        let mut in_closure = Ok(false);
        for set in &self.closure {
            if !outside_upper && in_closure == Ok(false) {
                in_closure = set.contains(&value, &budget);
            }
        }
        let occupancy = if self.words.contains(&value) {
            Occupancy::Taken
        } else if outside_upper || (self.closure_status == Status::Exact && in_closure == Ok(false))
        {
            Occupancy::Vacant
        } else {
            Occupancy::Undecided
        };
        let in_closure = in_closure == Ok(true);
        Point { column, row, value, in_hull: in_lower, in_closure, occupancy }
    }
}

impl Snapshot {
    /// Every point of the grid. The prover is asked about those that the sets leave open, and is
    /// waited for until `deadline`.
    pub(super) fn grid(
        &self,
        projection: &Projection,
        [horizontal, vertical]: [&Axis; 2],
        deadline: Option<Instant>,
    ) -> Vec<Point> {
        let mut points = Vec::new();
        for (column, x) in horizontal.ticks.iter().enumerate() {
            for (row, y) in vertical.ticks.iter().enumerate() {
                points.push(projection.point(column, row, Vector::dense([x.clone(), y.clone()])));
            }
        }
        let open: Vec<&mut Point> =
            points.iter_mut().filter(|point| point.occupancy == Occupancy::Undecided).collect();
        // The closure brings words, which move the ticks.
        if !open.is_empty() && projection.closure_status != Status::Working {
            let values = open.iter().map(|point| point.value.clone()).collect();
            let task = self.saturation.occupancy(Points { axes: projection.axes, values });
            let found = task.finish(deadline).value().unwrap_or_default();
            for (point, &occupancy) in open.into_iter().zip(found.iter()) {
                point.occupancy = occupancy;
            }
        }
        points
    }

    /// For how many plots the work on the points has ended. A plot is worth asking for again when
    /// this has grown.
    pub fn finished_plots(&self) -> usize {
        self.saturation.finished_occupancies()
    }
}
