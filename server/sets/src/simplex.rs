//! Linear inequalities over natural numbers: an exact dual simplex, and branch and cut on top of it.
//!
//! The dictionary writes each unknown and each slack as a fraction over the non-basic variables, with the sum of the
//! unknowns as the objective, so the points found are small. Bland's rule keeps the simplex from cycling. Branching
//! need not stop on an unbounded polyhedron, so it has a limit and may answer "undecided".

use parikh_core::{Budget, Exhausted, Int, Vector};
use rustc_hash::FxHashSet;

use crate::{Coset, Hull};

/// `(constant + form · non-basic variables) / denominator`, which must not be negative.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) variable: usize,
    pub(crate) constant: Int,
    pub(crate) form: Vector,
    pub(crate) denominator: Int,
}

impl Row {
    pub(crate) fn floor(&self) -> Int {
        self.constant.div_floor(&self.denominator)
    }

    /// Replaces the non-basic variable that `solved` has just been solved for.
    fn eliminate(&mut self, solved: &Row) {
        let factor = self.form.get(solved.variable);
        if factor.is_zero() {
            return;
        }
        let rest = self.form.filter(|variable| variable != solved.variable);
        self.form = rest.times(&solved.denominator).plus_times(&factor, &solved.form);
        self.constant = &self.constant * &solved.denominator + &factor * &solved.constant;
        self.denominator = &self.denominator * &solved.denominator;
        if !self.denominator.is_one() {
            let common = self.form.content().gcd(&self.constant).gcd(&self.denominator);
            self.form = self.form.div_floor(&common);
            self.constant = self.constant.div_floor(&common);
            self.denominator = self.denominator.div_floor(&common);
        }
    }
}

/// Whether there is an integer point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Feasibility {
    /// Here is one.
    Point(Vector),
    /// It is proved that there is none.
    Empty,
    /// The limit on branching came first.
    Undecided,
}

/// The vectors of natural numbers that satisfy some linear constraints.
///
/// ```
/// use parikh_core::{Budget, Int, Vector};
/// use parikh_sets::{Feasibility, Polyhedron};
///
/// let mut coins = Polyhedron::new(2);
/// coins.equal(&Vector::dense([3, 5]), &Int::from(7));
/// assert_eq!(coins.integer_point(100, &Budget::unlimited())?, Feasibility::Empty);
/// # Ok::<(), parikh_core::Exhausted>(())
/// ```
#[derive(Clone, Debug)]
pub struct Polyhedron {
    unknowns: usize,
    rows: Vec<Row>,
    objective: Row,
    /// Until then no unknown is basic, and a new row need not look at the others.
    has_pivoted: bool,
    /// The constraints `form · x ≥ bound` as they were given, in lowest terms.
    bounds: Vec<(Vector, Int)>,
}

impl Polyhedron {
    /// All vectors of `unknowns` natural numbers.
    pub fn new(unknowns: usize) -> Self {
        let form = Vector::dense((0..unknowns).map(|_| 1));
        let objective =
            Row { variable: usize::MAX, constant: Int::ZERO, form, denominator: Int::ONE };
        Self { unknowns, rows: Vec::new(), objective, has_pivoted: false, bounds: Vec::new() }
    }

    /// The members of `coset` without negative entries. Further unknowns may follow the first `dimension`.
    pub fn within(coset: &Coset, dimension: usize, budget: &Budget) -> Result<Self, Exhausted> {
        let (equations, unknowns) =
            crate::Relation::equations(&coset.relations(dimension, budget)?, dimension);
        let mut polyhedron = Self::new(unknowns);
        equations.iter().for_each(|(form, value)| polyhedron.equal(form, value));
        Ok(polyhedron)
    }

    /// Demands `form · x ≥ bound`.
    pub fn at_least(&mut self, form: &Vector, bound: &Int) {
        let common = form.content().max(Int::ONE);
        let variable = self.unknowns + self.rows.len();
        let mut row = Row {
            variable,
            constant: -bound.div_ceil(&common),
            form: form.div_floor(&common),
            denominator: Int::ONE,
        };
        self.bounds.push((row.form.clone(), -&row.constant));
        if self.has_pivoted {
            self.basic_unknowns().for_each(|basic| row.eliminate(basic));
        }
        self.rows.push(row);
    }

    /// Demands `form · x ≤ bound`.
    pub fn at_most(&mut self, form: &Vector, bound: &Int) {
        self.at_least(&(&Vector::ZERO - form), &-bound);
    }

    /// Demands `form · x = value`.
    pub fn equal(&mut self, form: &Vector, value: &Int) {
        self.at_least(form, value);
        self.at_most(form, value);
    }

    /// Whether there is a rational point.
    pub fn has_rational_point(&mut self, budget: &Budget) -> Result<bool, Exhausted> {
        Ok(self.absurd_row(budget)?.is_none())
    }

    /// A rational point, as a vector and its denominator.
    pub fn rational_point(&mut self, budget: &Budget) -> Result<Option<(Vector, Int)>, Exhausted> {
        if !self.has_rational_point(budget)? {
            return Ok(None);
        }
        let mut common = Int::ONE;
        for row in self.basic_unknowns() {
            common = (&common * &row.denominator).div_floor(&common.gcd(&row.denominator));
        }
        let entry = |row: &Row| (row.variable, &row.constant * &common.div_floor(&row.denominator));
        Ok(Some((self.basic_unknowns().map(entry).collect(), common)))
    }

    /// All its constraints `form · x ≥ bound`, with those that keep the unknowns natural.
    pub(crate) fn inequalities(&self) -> Vec<(Vector, Int)> {
        let natural = (0..self.unknowns).map(|unknown| (Vector::unit(unknown), Int::ZERO));
        natural.chain(self.bounds.iter().cloned()).collect()
    }

    pub(crate) fn unknowns(&self) -> usize {
        self.unknowns
    }

    /// Pivots until no row is negative, or until one is that no variable can raise.
    pub(crate) fn absurd_row(&mut self, budget: &Budget) -> Result<Option<Row>, Exhausted> {
        loop {
            let broken = (0..self.rows.len()).filter(|&at| self.rows[at].constant.is_negative());
            let Some(at) = broken.min_by_key(|&at| self.rows[at].variable) else { return Ok(None) };
            let (row, costs) = (&self.rows[at], &self.objective.form);
            let raising = row.form.iter().filter(|(_, rate)| rate.is_positive());
            let cheapest =
                raising.min_by(|a, b| (&costs.get(a.0) * b.1).cmp(&(&costs.get(b.0) * a.1)));
            let Some((entering, rate)) = cheapest else { return Ok(Some(row.clone())) };
            let others =
                row.form.iter().filter(|entry| entry.0 != entering).map(|(i, value)| (i, -value));
            let form = others.chain([(row.variable, row.denominator.clone())]).collect();
            let solved = Row {
                variable: entering,
                constant: -&row.constant,
                form,
                denominator: rate.clone(),
            };
            budget.spend(solved.form.cost() * (self.rows.len() + 1))?;
            self.rows
                .iter_mut()
                .chain([&mut self.objective])
                .for_each(|row| row.eliminate(&solved));
            self.rows[at] = solved;
            self.has_pivoted = true;
        }
    }

    /// Rounds each bound to a value that the integer solutions of the equations take, if they have any.
    fn round_to_lattice(&mut self, budget: &Budget) -> Result<bool, Exhausted> {
        let given: FxHashSet<&(Vector, Int)> = self.bounds.iter().collect();
        let is_tight =
            |(form, bound): &(Vector, Int)| given.contains(&(&Vector::ZERO - form, -bound));
        let (equations, others): (Vec<_>, Vec<_>) = self.bounds.iter().cloned().partition(is_tight);
        let solutions = Hull::solving(&equations, self.unknowns, budget)?;
        let Some(coset) = solutions.coset() else { return Ok(false) };
        for (form, bound) in others {
            let (value, step) = coset.values(&form);
            if step > Int::ONE {
                self.at_least(&form, &(&bound + &(&value - &bound).modulo(&step)));
            }
        }
        Ok(true)
    }

    /// Gomory's cut: the numerator of `row` must be a multiple of its denominator.
    pub(crate) fn cut(&mut self, row: &Row) {
        let denominator = row.denominator.clone();
        let form =
            row.form.iter().map(|(variable, rate)| (variable, rate.modulo(&denominator))).collect();
        let constant = -(-&row.constant).modulo(&denominator);
        self.rows.push(Row {
            variable: self.unknowns + self.rows.len(),
            constant,
            form,
            denominator,
        });
    }

    fn basic_unknowns(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.variable < self.unknowns)
    }

    /// An unknown that is no integer at the current corner.
    pub(crate) fn fractional_row(&self) -> Option<Row> {
        self.basic_unknowns().find(|row| !row.constant.modulo(&row.denominator).is_zero()).cloned()
    }

    /// The current corner, rounded down.
    pub(crate) fn corner(&self) -> Vector {
        self.basic_unknowns().map(|row| (row.variable, row.floor())).collect()
    }

    /// Looks for an integer point, splitting the polyhedron at most `branches` times.
    pub fn integer_point(
        &self,
        mut branches: usize,
        budget: &Budget,
    ) -> Result<Feasibility, Exhausted> {
        let mut pending = std::collections::VecDeque::from([self.clone()]);
        let mut rounded = false;
        while let Some(mut part) = pending.pop_front() {
            budget.spend(part.rows.iter().map(|row| row.form.cost()).sum())?;
            if !part.has_rational_point(budget)? {
                continue;
            }
            let Some(row) = part.fractional_row() else {
                return Ok(Feasibility::Point(part.corner()));
            };
            if !std::mem::replace(&mut rounded, true) {
                pending.extend(part.round_to_lattice(budget)?.then_some(part));
                continue;
            }
            let Some(left) = branches.checked_sub(1) else { return Ok(Feasibility::Undecided) };
            branches = left;
            part.cut(&row);
            let (variable, below) = (row.variable, row.floor());
            let mut upper = part.clone();
            upper.at_least(&Vector::unit(variable), &(&below + &Int::ONE));
            part.at_most(&Vector::unit(variable), &below);
            pending.extend([upper, part]);
        }
        Ok(Feasibility::Empty)
    }
}
