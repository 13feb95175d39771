//! Single inequalities that follow from the linear atoms of a case.

use parikh_checker::{Atom, Test};
use parikh_core::efforts::methods::PAIRED;
use parikh_core::{Int, Vector};

/// Multipliers for [`Atom::sum`]: each inequality, both halves of each equation, and then pairs.
pub(super) fn multipliers(atoms: &[Atom]) -> Vec<Vector> {
    let mut singles = Vec::new();
    for (number, atom) in atoms.iter().enumerate() {
        if matches!(atom.test, Test::NotNegative | Test::Zero(None)) {
            singles.push(Vector::unit(number));
        }
        if atom.test == Test::Zero(None) {
            singles.push(Vector::unit(number).times(&Int::from(-1)));
        }
    }
    let mut all = singles.clone();
    for (at, first) in singles.iter().enumerate().take(PAIRED) {
        let pairs = singles[..at].iter().map(|second| first + second);
        all.extend(pairs.filter(|sum| !sum.is_zero()));
    }
    all
}
