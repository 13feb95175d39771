//! The simplex method with bounds that come and go, after Dutertre and de Moura.
//!
//! All bounds are integers, and an unknown that is not basic only ever moves to an integer within
//! its bounds. A basic one has a fraction over the denominator of its row.

use std::collections::BTreeSet;

use batsat::Lit;
use parikh_core::efforts::smt_logic::{FREE_PIVOTS, PIVOTS_BEFORE_DIFFERENCES};
use parikh_core::{Budget, Exhausted, Int, Vector};

use super::differences::{Edge, Outcome, raise};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    fn other(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// Whether `value` is outside a `limit` on this side.
    fn passes(self, value: &Int, limit: &Int) -> bool {
        if self == Self::Lower { value < limit } else { value > limit }
    }
}

#[derive(Clone)]
pub(super) struct Bound {
    pub(super) value: Int,
    pub(super) reason: Lit,
}

#[derive(Default)]
struct Unknown {
    bounds: [Option<Bound>; 2],
    /// Times the denominator of its row, if it is basic.
    value: Int,
    row: Option<usize>,
    /// The rows that it may be in.
    column: Vec<usize>,
    /// Whether it only names a sum of others.
    is_sum: bool,
    /// If that sum is `x - y`, those two.
    difference: Option<[usize; 2]>,
}

/// `denominator · basic = form · unknowns that are not basic`.
struct Row {
    basic: usize,
    form: Vector,
    denominator: Int,
}

/// Literals that cannot all hold.
pub(super) type Conflict = Vec<Lit>;

#[derive(Default)]
pub(super) struct Simplex {
    unknowns: Vec<Unknown>,
    rows: Vec<Row>,
    /// The basic unknowns that may be out of bounds.
    suspects: BTreeSet<usize>,
    /// The bounds that have been replaced, in order.
    trail: Vec<(usize, Side, Option<Bound>)>,
    /// The work that no budget has been charged with yet.
    debt: usize,
}

impl Simplex {
    pub(super) fn unknown(&mut self) -> usize {
        self.unknowns.push(Unknown::default());
        self.unknowns.len() - 1
    }

    /// A new unknown that equals `sum`.
    pub(super) fn sum(&mut self, sum: &Vector) -> usize {
        let (basic, at) = (self.unknown(), self.rows.len());
        let mut row = Row { basic, form: sum.clone(), denominator: Int::ONE };
        for (unknown, _) in sum.iter() {
            if let Some(own) = self.unknowns[unknown].row {
                row.eliminate(&self.rows[own]);
            }
        }
        for (unknown, _) in row.form.iter() {
            self.unknowns[unknown].column.push(at);
        }
        self.rows.push(row);
        self.unknowns[basic].row = Some(at);
        self.unknowns[basic].is_sum = true;
        if let [(x, first), (y, second)] = sum.iter().take(3).collect::<Vec<_>>()[..]
            && first.is_one()
            && (-second).is_one()
        {
            self.unknowns[basic].difference = Some([x, y]);
        }
        self.evaluate(at);
        basic
    }

    fn denominator(&self, unknown: usize) -> Int {
        self.unknowns[unknown].row.map_or(Int::ONE, |row| self.rows[row].denominator.clone())
    }

    fn passes(&self, unknown: usize, side: Side, limit: &Int) -> bool {
        side.passes(&self.unknowns[unknown].value, &(limit * &self.denominator(unknown)))
    }

    pub(super) fn is_at_most(&self, unknown: usize, most: &Int) -> bool {
        !self.passes(unknown, Side::Upper, most)
    }

    pub(super) fn floor(&self, unknown: usize) -> Int {
        self.unknowns[unknown].value.div_floor(&self.denominator(unknown))
    }

    /// The value of each unknown, rounded down.
    pub(super) fn values(&self) -> Vec<Int> {
        (0..self.unknowns.len()).map(|unknown| self.floor(unknown)).collect()
    }

    /// The literals of the bounds that are in force.
    pub(super) fn reasons(&self) -> Vec<Lit> {
        let bounds = self.unknowns.iter().flat_map(|unknown| unknown.bounds.iter().flatten());
        bounds.map(|bound| bound.reason).collect()
    }

    fn bound(&self, unknown: usize, side: Side) -> Option<&Bound> {
        self.unknowns[unknown].bounds[side as usize].as_ref()
    }

    /// What [`Simplex::retract`] can go back to.
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn retract(&mut self, mark: usize) {
        for (unknown, side, old) in self.trail.drain(mark..).rev() {
            self.unknowns[unknown].bounds[side as usize] = old;
        }
    }

    pub(super) fn impose(&mut self, unknown: usize, side: Side, new: Bound) -> Option<Conflict> {
        if self.bound(unknown, side).is_some_and(|old| !side.passes(&old.value, &new.value)) {
            return None;
        }
        if let Some(facing) = self.bound(unknown, side.other())
            && side.passes(&facing.value, &new.value)
        {
            return Some(vec![facing.reason, new.reason]);
        }
        if self.unknowns[unknown].row.is_some() {
            self.suspects.insert(unknown);
        } else if self.passes(unknown, side, &new.value) {
            self.shift(unknown, new.value.clone());
        }
        let old = self.unknowns[unknown].bounds[side as usize].replace(new);
        self.trail.push((unknown, side, old));
        None
    }

    /// Takes out the rows that an unknown is in.
    fn column(&mut self, unknown: usize) -> Vec<usize> {
        let mut column = std::mem::take(&mut self.unknowns[unknown].column);
        self.debt += 8 * column.len();
        column.retain(|&row| !self.rows[row].form.get(unknown).is_zero());
        column.sort_unstable();
        column.dedup();
        column
    }

    /// Gives an unknown that is not basic another value.
    fn shift(&mut self, unknown: usize, value: Int) {
        let change = &value - &self.unknowns[unknown].value;
        let column = self.column(unknown);
        for &at in &column {
            let row = &self.rows[at];
            self.unknowns[row.basic].value += &(&row.form.get(unknown) * &change);
            self.suspects.insert(row.basic);
        }
        self.unknowns[unknown].value = value;
        self.unknowns[unknown].column = column;
    }

    fn evaluate(&mut self, at: usize) {
        let Row { basic, form, .. } = &self.rows[at];
        self.debt += 20 + 6 * form.cost();
        let products = form.iter().map(|(unknown, factor)| factor * &self.unknowns[unknown].value);
        self.unknowns[*basic].value = products.sum();
        self.suspects.insert(*basic);
    }

    /// Moves all unknowns within their bounds, unless those have no rational solution.
    pub(super) fn check(&mut self, budget: &Budget) -> Result<Option<Conflict>, Exhausted> {
        let mut pivots = 0;
        while let Some(&basic) = self.suspects.first() {
            budget.spend(10 + std::mem::take(&mut self.debt))?;
            let broken = self.broken(basic).map(|(side, bound)| (side, bound.clone()));
            let (Some(at), Some((side, bound))) = (self.unknowns[basic].row, broken) else {
                self.suspects.remove(&basic);
                continue;
            };
            // Each unknown of the row can help, or is stopped by a bound.
            let (mut helpers, mut conflict) = (Vec::new(), vec![bound.reason]);
            for (unknown, factor) in self.rows[at].form.iter() {
                let towards = if factor.is_positive() { side.other() } else { side };
                match self.bound(unknown, towards) {
                    Some(own) if own.value == self.unknowns[unknown].value => {
                        conflict.push(own.reason)
                    }
                    _ => helpers.push(unknown),
                }
            }
            pivots += 1;
            let cost = |&unknown: &usize| match pivots < FREE_PIVOTS {
                true => self.unknowns[unknown].column.len(),
                false => unknown,
            };
            let Some(entering) = helpers.into_iter().min_by_key(cost) else {
                return Ok(Some(conflict));
            };
            self.pivot(at, entering, bound.value);
            if pivots == PIVOTS_BEFORE_DIFFERENCES
                && let Some(conflict) = self.follow_differences(budget)?
            {
                return Ok(Some(conflict));
            }
        }
        Ok(None)
    }

    /// The bound that an unknown is outside of.
    fn broken(&self, unknown: usize) -> Option<(Side, &Bound)> {
        [Side::Lower, Side::Upper].into_iter().find_map(|side| {
            let bound = self.bound(unknown, side)?;
            self.passes(unknown, side, &bound.value).then_some((side, bound))
        })
    }

    /// Looks only at the bounds on single unknowns and on differences. Finds some that clash, or
    /// else jumps to integers that meet them, if fewer rows are broken there.
    fn follow_differences(&mut self, budget: &Budget) -> Result<Option<Conflict>, Exhausted> {
        budget.spend(10 * self.unknowns.len())?;
        // A single unknown is its difference from one more, which stands for 0.
        let zero = self.unknowns.len();
        let ends = |at: usize| match &self.unknowns[at] {
            Unknown { is_sum: false, .. } => Some([at, zero]),
            sum => sum.difference,
        };
        let (mut edges, mut reasons) = (Vec::new(), Vec::new());
        for (at, unknown) in self.unknowns.iter().enumerate() {
            let (Some([x, y]), [lower, upper]) = (ends(at), &unknown.bounds) else { continue };
            edges.extend(lower.iter().map(|own| Edge { from: y, to: x, gap: own.value.clone() }));
            edges.extend(upper.iter().map(|own| Edge { from: x, to: y, gap: -&own.value }));
            reasons.extend(lower.iter().chain(upper).map(|own| own.reason));
        }
        let mut values = self.values();
        values.push(Int::ZERO);
        match raise(&mut values, &edges, budget)? {
            Outcome::Cycle(cycle) => {
                return Ok(Some(cycle.iter().map(|&at| reasons[at]).collect()));
            }
            Outcome::Undecided => return Ok(None),
            Outcome::Met => {}
        }
        let movable = (0..zero).filter(|&at| self.unknowns[at].row.is_none());
        let target = |at| ends(at).map(|[x, y]| (at, &values[x] - &values[y]));
        let mut moves: Vec<(usize, Int)> = movable.filter_map(target).collect();
        let before = self.broken_rows();
        self.exchange(&mut moves);
        if self.broken_rows() >= before {
            self.exchange(&mut moves);
        }
        Ok(None)
    }

    fn broken_rows(&self) -> usize {
        self.rows.iter().filter(|row| self.broken(row.basic).is_some()).count()
    }

    /// Gives unknowns that are not basic these values, and leaves their old ones instead.
    fn exchange(&mut self, moves: &mut [(usize, Int)]) {
        for (unknown, value) in moves {
            std::mem::swap(&mut self.unknowns[*unknown].value, value);
        }
        for at in 0..self.rows.len() {
            self.evaluate(at);
        }
    }

    /// Makes `entering` the basic unknown of a row, and gives the old one a value.
    fn pivot(&mut self, at: usize, entering: usize, value: Int) {
        let Row { basic: leaving, form, denominator } = &self.rows[at];
        let (leaving, factor) = (*leaving, form.get(entering));
        let sign = Int::from(if factor.is_positive() { -1 } else { 1 });
        let mut others = form.filter(|unknown| unknown != entering);
        others.add_at(leaving, -denominator);
        let solved = Row { basic: entering, form: others.times(&sign), denominator: factor.abs() };

        self.unknowns[leaving].row = None;
        self.unknowns[leaving].value = value;
        self.unknowns[leaving].column = vec![at];
        self.unknowns[entering].row = Some(at);
        for other in self.column(entering).into_iter().filter(|&other| other != at) {
            for (unknown, _) in solved.form.iter() {
                if self.rows[other].form.get(unknown).is_zero() {
                    self.unknowns[unknown].column.push(other);
                }
            }
            self.rows[other].eliminate(&solved);
            self.evaluate(other);
        }
        self.rows[at] = solved;
        self.evaluate(at);
    }

    /// The unknowns whose values are no integers. Sums are left out, since they follow the others.
    pub(super) fn fractions(&self) -> impl Iterator<Item = usize> {
        let is_fraction = |row: &&Row| {
            let own = &self.unknowns[row.basic];
            !own.is_sum && !own.value.modulo(&row.denominator).is_zero()
        };
        self.rows.iter().filter(is_fraction).map(|row| row.basic)
    }

    /// Whether the row of `basic` has no integer solution, since the unknowns that are fixed add up
    /// to no multiple of what divides the factors of all others.
    pub(super) fn indivisible(&self, basic: usize) -> Option<Conflict> {
        let row = &self.rows[self.unknowns[basic].row?];
        let (mut divisor, mut fixed) = (row.denominator.clone(), Int::ZERO);
        let mut conflict = Vec::new();
        for (unknown, factor) in row.form.iter() {
            match &self.unknowns[unknown].bounds {
                [Some(lower), Some(upper)] if lower.value == upper.value => {
                    fixed += &(factor * &lower.value);
                    conflict.extend([lower.reason, upper.reason]);
                }
                _ => divisor = divisor.gcd(factor),
            }
        }
        (!fixed.modulo(&divisor).is_zero()).then_some(conflict)
    }
}

impl Row {
    /// Replaces the basic unknown of `solved` by what it equals.
    fn eliminate(&mut self, solved: &Row) {
        let factor = self.form.get(solved.basic);
        let mut rest = self.form.filter(|unknown| unknown != solved.basic);
        if !solved.denominator.is_one() {
            rest = rest.times(&solved.denominator);
            self.denominator = &self.denominator * &solved.denominator;
        }
        self.form = rest.plus_times(&factor, &solved.form);
        if !self.denominator.is_one() {
            let common = self.form.content().gcd(&self.denominator);
            self.form = self.form.div_floor(&common);
            self.denominator = self.denominator.div_floor(&common);
        }
    }
}
