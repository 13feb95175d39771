//! Convex polyhedra, described twice: by generators and by constraints.
//!
//! Coordinate 0 of a generator is its denominator: positive for a point, and 0 for a ray. A
//! constraint `c` says `c · g ≥ 0` of every generator. The two lists are dual cones, so one routine,
//! the double description method, finds each from the other. A coordinate that no generator has is
//! always 0.

use std::collections::BTreeSet;

use parikh_core::{Budget, Exhausted, Int, Vector};

use crate::Polyhedron;

/// A closed convex polyhedron, perhaps empty. Neither list holds anything that the rest implies.
///
/// ```
/// use parikh_core::{Budget, Int, Vector};
/// use parikh_sets::Convex;
///
/// // From 1/2 to 7/2.
/// let ends = [Vector::dense([2, 1]), Vector::dense([2, 7]), Vector::dense([1, 2])];
/// let segment = Convex::of(&ends, &Budget::unlimited())?;
/// assert_eq!(segment.generators().len(), 2);
/// assert_eq!(segment.most(&Vector::unit(1)), Some(Int::from(3)));
/// # Ok::<(), parikh_core::Exhausted>(())
/// ```
#[derive(Clone, Default)]
pub struct Convex {
    coordinates: Vec<usize>,
    generators: Vec<Vector>,
    constraints: Vec<Vector>,
    /// How many of the constraints come with their opposite.
    equations: usize,
}

impl Convex {
    /// The least one with these generators, none of which may have a negative denominator.
    pub fn of(generators: &[Vector], budget: &Budget) -> Result<Self, Exhausted> {
        if !generators.iter().any(is_point) {
            return Ok(Self::default());
        }
        let entries = generators.iter().flat_map(Vector::iter);
        let coordinates = Vec::from_iter(entries.map(|entry| entry.0).collect::<BTreeSet<_>>());
        let constraints = Cone::dual_of(generators, &coordinates, budget)?;
        let equations = constraints.lines.len();
        let constraints = constraints.into_rays();
        let generators = Cone::dual_of(&constraints, &coordinates, budget)?.into_rays();
        Ok(Self { coordinates, generators, constraints, equations })
    }

    /// Its points and rays.
    pub fn generators(&self) -> &[Vector] {
        &self.generators
    }

    /// Its constraints.
    pub fn constraints(&self) -> &[Vector] {
        &self.constraints
    }

    /// The coordinates that are not always 0, in rising order.
    pub fn coordinates(&self) -> &[usize] {
        &self.coordinates
    }

    /// Whether adding this generator would change nothing.
    pub fn contains(&self, generator: &Vector) -> bool {
        generator.iter().all(|(at, _)| self.coordinates.binary_search(&at).is_ok())
            && self.constraints.iter().all(|constraint| !constraint.dot(generator).is_negative())
    }

    /// The greatest value of a form, rounded down. `None` if it has none.
    pub fn most(&self, form: &Vector) -> Option<Int> {
        let mut most = None;
        for generator in &self.generators {
            let value = form.dot(generator);
            if is_point(generator) {
                most = most.max(Some(value.div_floor(&generator.get(0))));
            } else if value.is_positive() {
                return None;
            }
        }
        most
    }

    /// A polyhedron around `larger`, which holds this one, such that repeating this ends. It keeps
    /// the faces that have not moved, and those of `limits` that hold.
    pub fn widened(
        &self,
        larger: Self,
        limits: &[Vector],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        // Growing in dimension happens only so often.
        if larger.coordinates != self.coordinates || larger.equations < self.equations {
            return Ok(larger);
        }
        budget.spend((self.constraints.len() + larger.constraints.len()) * larger.size())?;
        let touched = |constraint: &Vector| -> Vec<bool> {
            self.generators.iter().map(|generator| constraint.dot(generator).is_zero()).collect()
        };
        let faces: Vec<Vec<bool>> = self.constraints.iter().map(touched).collect();
        let mut kept = vec![Vector::unit(0)];
        kept.extend(larger.constraints.iter().filter(|own| faces.contains(&touched(own))).cloned());
        let holds =
            |limit: &&Vector| larger.generators.iter().all(|own| !limit.dot(own).is_negative());
        kept.extend(limits.iter().filter(holds).cloned());
        Self::of(&Cone::dual_of(&kept, &self.coordinates, budget)?.into_rays(), budget)
    }

    /// Multipliers of the constraints, and a divisor, that show `form ≤ most` at its integer points,
    /// where no coordinate from `natural_from` on is negative.
    pub fn explain(
        &self,
        form: &Vector,
        most: &Int,
        natural_from: usize,
        budget: &Budget,
    ) -> Result<Option<(Vector, Int)>, Exhausted> {
        let divisor = self.constraints.len();
        let column = |at: usize, own: Int| {
            Vector::dense(self.constraints.iter().map(|constraint| constraint.get(at)).chain([own]))
        };
        let mut multipliers = Polyhedron::new(divisor + 1);
        multipliers.at_least(&Vector::unit(divisor), &Int::ONE);
        multipliers.at_most(&column(0, -most - Int::ONE), &Int::from(-1));
        for &at in &self.coordinates[1..] {
            multipliers.at_most(&column(at, form.get(at)), &Int::ZERO);
            if at < natural_from {
                multipliers.at_least(&column(at, form.get(at)), &Int::ZERO);
            }
        }
        let Some((point, _)) = multipliers.rational_point(budget)? else { return Ok(None) };
        Ok(Some((point.filter(|at| at < divisor), point.get(divisor))))
    }

    fn size(&self) -> usize {
        self.generators.len() * self.coordinates.len()
    }
}

fn is_point(generator: &Vector) -> bool {
    generator.get(0).is_positive()
}

/// An extreme ray, with a bit for each row so far that it is orthogonal to.
struct Ray {
    direction: Vector,
    touches: Vec<u64>,
}

impl Ray {
    fn touch(&mut self, row: usize) {
        self.touches[row / 64] |= 1 << (row % 64);
    }
}

struct Cone {
    lines: Vec<Vector>,
    rays: Vec<Ray>,
}

impl Cone {
    /// The vectors over `coordinates` whose product with no row is negative.
    fn dual_of(rows: &[Vector], coordinates: &[usize], budget: &Budget) -> Result<Self, Exhausted> {
        budget.spend(coordinates.len() * (coordinates.len() + rows.len()))?;
        let lines = coordinates.iter().map(|&at| Vector::unit(at)).collect();
        let mut cone = Self { lines, rays: Vec::new() };
        for (number, row) in rows.iter().enumerate() {
            budget.spend(2 * row.cost() * (cone.lines.len() + cone.rays.len()))?;
            match cone.lines.iter().position(|line| !row.dot(line).is_zero()) {
                Some(line) => cone.halve_line(line, row, number, rows.len()),
                None => cone.cut(row, number, coordinates.len(), budget)?,
            }
        }
        Ok(cone)
    }

    /// The row crosses a line. All else slides along that onto the row's plane, and half of it stays.
    fn halve_line(&mut self, line: usize, row: &Vector, number: usize, rows: usize) {
        let mut direction = self.lines.swap_remove(line);
        if row.dot(&direction).is_negative() {
            direction = &Vector::ZERO - &direction;
        }
        for line in &mut self.lines {
            *line = onto_plane(row, &direction, line);
        }
        for ray in &mut self.rays {
            ray.direction = onto_plane(row, &direction, &ray.direction);
            ray.touch(number);
        }
        let mut half = Ray { direction, touches: vec![0; rows.div_ceil(64)] };
        for earlier in 0..number {
            half.touch(earlier);
        }
        self.rays.push(half);
    }

    /// Drops the rays on the wrong side, and adds one wherever an edge of the cone crosses the plane.
    fn cut(
        &mut self,
        row: &Vector,
        number: usize,
        dimension: usize,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let sides: Vec<Int> = self.rays.iter().map(|ray| row.dot(&ray.direction)).collect();
        let mut crossings = Vec::new();
        for outside in (0..sides.len()).filter(|&ray| sides[ray].is_negative()) {
            for inside in (0..sides.len()).filter(|&ray| sides[ray].is_positive()) {
                budget.spend(8)?;
                let [first, second] = [&self.rays[inside], &self.rays[outside]];
                let touches: Vec<u64> =
                    first.touches.iter().zip(&second.touches).map(|(a, b)| a & b).collect();
                let shared: u32 = touches.iter().map(|bits| bits.count_ones()).sum();
                if shared as usize + self.lines.len() + 2 < dimension {
                    continue;
                }
                // Two rays span an edge if no third touches all that both do.
                budget.spend(self.rays.len() + 4 * dimension)?;
                let on_face =
                    |ray: &&Ray| touches.iter().zip(&ray.touches).all(|(a, b)| a & b == *a);
                if self.rays.iter().filter(on_face).nth(2).is_none() {
                    let mut crossing = Ray {
                        direction: onto_plane(row, &first.direction, &second.direction),
                        touches,
                    };
                    crossing.touch(number);
                    crossings.push(crossing);
                }
            }
        }
        for (mut ray, side) in std::mem::take(&mut self.rays).into_iter().zip(sides) {
            if side.is_zero() {
                ray.touch(number);
            }
            if !side.is_negative() {
                self.rays.push(ray);
            }
        }
        self.rays.extend(crossings);
        Ok(())
    }

    /// Its rays, and each line in both directions.
    fn into_rays(self) -> Vec<Vector> {
        let lines = self.lines.into_iter().flat_map(|line| [&Vector::ZERO - &line, line]);
        lines.chain(self.rays.into_iter().map(|ray| ray.direction)).collect()
    }
}

/// `vector`, moved along `direction` until it is orthogonal to `row`, in lowest terms. The product
/// of `row` and `direction` is positive.
fn onto_plane(row: &Vector, direction: &Vector, vector: &Vector) -> Vector {
    let moved = vector.times(&row.dot(direction)).plus_times(&-row.dot(vector), direction);
    moved.div_floor(&moved.content().max(Int::ONE))
}
