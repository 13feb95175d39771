//! The curve that two letter counts lie on, traced through a grid by the signs of its polynomial.

use parikh_core::{Budget, Exhausted, Int, Polynomial, Vector};
use parikh_prover::Invariants;
use parikh_sets::vanishing_polynomials;

use super::{Axis, BOTTOM, LEFT, SIDE};

/// The side of a cell of the grid, in pixels. Less gives a smoother curve, in a larger picture.
const CELL: usize = 4;
/// What finding the curve, and tracing it, may each cost. More draws curves of a higher degree, and
/// delays the picture.
const STEPS: u64 = 20_000_000;

/// The polynomial in two coordinates from which all others that vanish on the words follow, unless
/// it is linear. A finite set mostly has several, and then no one curve is its own.
pub(super) fn find(invariants: &Invariants, degree: usize, axes: [usize; 2]) -> Option<Polynomial> {
    // The monomials of the examples span those of all words, and so they do in two coordinates.
    let mut points = Vec::new();
    for example in &invariants.examples {
        points.push(Vector::dense(axes.map(|axis| example.counts.get(axis))));
    }
    let budget = Budget::unlimited().with_steps(STEPS);
    match &vanishing_polynomials(&points, &[0, 1], degree, &budget).ok()?[..] {
        [only] if only.degree() > 1 => Some(only.clone()),
        _ => None,
    }
}

/// A corner of a cell: its place in tenths of a pixel, and a positive multiple of the polynomial's
/// value there.
struct Corner {
    x: usize,
    y: usize,
    value: Int,
}

/// The value at so many pixels from the origin of the plot area, times `2 * SIDE`.
fn scaled_value(axis: &Axis, offset: usize) -> Int {
    let (first, step) = (&axis.ticks[0], &axis.ticks[1] - &axis.ticks[0]);
    let steps = Int::from(2 * offset * axis.ticks.len()) - SIDE.into();
    first * &Int::from(2 * SIDE) + step * steps
}

fn corners(
    curve: &Polynomial,
    horizontal: &Axis,
    vertical: &Axis,
) -> Result<Vec<Vec<Corner>>, Exhausted> {
    // A third variable stands for the common denominator, so that all values are integers.
    let degree = curve.degree();
    let mut terms = Vec::new();
    for (monomial, factor) in curve.terms() {
        terms.push(([monomial.clone(), vec![2; degree - monomial.len()]].concat(), factor.clone()));
    }
    let homogeneous: Polynomial = terms.into_iter().collect();
    let budget = Budget::unlimited().with_steps(STEPS);
    let mut columns = Vec::new();
    for right in (0..=SIDE).step_by(CELL) {
        let mut column = Vec::new();
        for up in (0..=SIDE).step_by(CELL) {
            let (x, y) = (scaled_value(horizontal, right), scaled_value(vertical, up));
            let point = Vector::dense([x, y, Int::from(2 * SIDE)]);
            budget.spend(curve.terms().len() * degree * point.cost())?;
            let value = homogeneous.value(&point);
            column.push(Corner { x: 10 * (LEFT + right), y: 10 * (BOTTOM - up), value });
        }
        columns.push(column);
    }
    Ok(columns)
}

/// Where the curve crosses the edge between two corners, if the sign changes along it.
fn crossing(from: &Corner, to: &Corner) -> Option<String> {
    if from.value.is_negative() == to.value.is_negative() {
        return None;
    }
    let (before, after) = (from.value.abs(), to.value.abs());
    let mean = |start: usize, end: usize| {
        let weighted = &after * &Int::from(start) + &before * &Int::from(end);
        let tenths = weighted.div_floor(&(&before + &after)).to_usize()?;
        Some(format!("{}.{}", tenths / 10, tenths % 10))
    };
    Some(format!("{} {}", mean(from.x, to.x)?, mean(from.y, to.y)?))
}

/// The data of an SVG path, with a segment for each passage through a cell. `None` if the curve
/// misses the plot area, or is too costly.
pub(super) fn trace(curve: &Polynomial, horizontal: &Axis, vertical: &Axis) -> Option<String> {
    let mut path = String::new();
    for columns in corners(curve, horizontal, vertical).ok()?.windows(2) {
        for (left, right) in columns[0].windows(2).zip(columns[1].windows(2)) {
            let around = [&left[0], &left[1], &right[1], &right[0], &left[0]];
            let crossings: Vec<String> =
                around.windows(2).filter_map(|edge| crossing(edge[0], edge[1])).collect();
            for ends in crossings.chunks_exact(2) {
                path += &format!("M{}L{}", ends[0], ends[1]);
            }
        }
    }
    (!path.is_empty()).then_some(path)
}
