//! The places where an equation falls into several.

use std::collections::BTreeSet;

use parikh_core::{Int, Vector};
use parikh_covering::Rule;
use rustc_hash::FxHashMap;

use super::Rewriter;
use crate::system::domain::Domain;
use crate::system::end::End;
use crate::system::state::Branch;
use crate::{Equation, Symbol};

/// The length of a symbol.
enum Length {
    Fixed(usize),
    Of(u16),
}

impl Rewriter<'_> {
    /// Shorter equations that say the same, if any are found.
    pub(super) fn split(&self, equation: &Equation, branch: &Branch) -> Option<Vec<Equation>> {
        self.split_by_length(equation, End::Left, branch)
            .or_else(|| self.split_by_length(equation, End::Right, branch))
            .or_else(|| self.split_at_marker(equation, branch))
    }

    /// Cuts where the two sides, from one end, are sure to be equally long. Hashes of the lengths
    /// find the candidates, and counting confirms them.
    fn split_by_length(
        &self,
        equation: &Equation,
        end: End,
        branch: &Branch,
    ) -> Option<Vec<Equation>> {
        let [left, right] = &equation.0;
        let depths: FxHashMap<u64, usize> = self.hashes(left, end, branch).zip(1..).collect();
        for (hash, right_depth) in self.hashes(right, end, branch).zip(1..) {
            let Some(&left_depth) = depths.get(&hash) else { continue };
            if (left_depth, right_depth) == (left.len(), right.len()) {
                continue;
            }
            let [left_outer, left_inner] = cut(left, end, left_depth);
            let [right_outer, right_inner] = cut(right, end, right_depth);
            if self.length(left_outer, branch) == self.length(right_outer, branch) {
                let heads = if end == End::Left {
                    [left_outer, right_outer]
                } else {
                    [left_inner, right_inner]
                };
                self.note(|| Rule::Cut {
                    equation: equation.clone(),
                    places: heads.map(<[_]>::len),
                });
                return Some(vec![
                    Equation([left_inner.into(), right_inner.into()]),
                    Equation([left_outer.into(), right_outer.into()]),
                ]);
            }
        }
        None
    }

    fn length_of(&self, symbol: Symbol, branch: &Branch) -> Length {
        let Symbol::Variable(variable) = symbol else { return Length::Fixed(1) };
        let domain = branch.domain(variable);
        match self.domains.longest(domain) {
            Some(longest) if longest == self.domains.shortest(domain) => Length::Fixed(longest),
            _ => Length::Of(variable),
        }
    }

    /// The length as a constant in coordinate 0, and then a factor for each variable.
    fn length(&self, symbols: &[Symbol], branch: &Branch) -> Vector {
        let entry = |&symbol: &Symbol| match self.length_of(symbol, branch) {
            Length::Fixed(length) => (0, length.into()),
            Length::Of(variable) => (usize::from(variable) + 1, Int::ONE),
        };
        symbols.iter().map(entry).collect()
    }

    /// A hash of the length of the first symbol from `end`, of the first two, and so on.
    fn hashes(&self, side: &[Symbol], end: End, branch: &Branch) -> impl Iterator<Item = u64> {
        let mut sum = 0u64;
        (0..side.len()).filter_map(move |depth| end.nth(side, depth)).map(move |&symbol| {
            sum = sum.wrapping_add(match self.length_of(symbol, branch) {
                Length::Fixed(length) => length as u64,
                Length::Of(variable) => scatter(variable),
            });
            sum
        })
    }

    /// Cuts at each occurrence of a letter that no variable of the equation may hold. Both sides
    /// have equally many.
    fn split_at_marker(&self, equation: &Equation, branch: &Branch) -> Option<Vec<Equation>> {
        if !equation.variables().all(|x| matches!(branch.domain(x), Domain::Regular(_))) {
            return None;
        }
        let variables: BTreeSet<u16> = equation.variables().collect();
        let is_marker = |&letter: &u16| {
            variables.iter().all(|&x| !self.domains.allows(branch.domain(x), letter, None))
        };
        let letters: BTreeSet<u16> = equation.symbols().filter_map(Symbol::letter).collect();
        let letter = letters.into_iter().find(is_marker)?;
        self.note(|| Rule::Marker { equation: equation.clone(), letter });
        let marker = Symbol::Letter(letter);
        let [left, right] =
            equation.0.each_ref().map(|side| side.split(move |&symbol| symbol == marker));
        Some(left.zip(right).map(|(left, right)| Equation([left.into(), right.into()])).collect())
    }
}

/// The `depth` symbols at `end`, and the others.
fn cut(side: &[Symbol], end: End, depth: usize) -> [&[Symbol]; 2] {
    match end {
        End::Left => [&side[..depth], &side[depth..]],
        End::Right => [&side[side.len() - depth..], &side[..side.len() - depth]],
    }
}

/// A hash of a variable.
pub(crate) fn scatter(variable: u16) -> u64 {
    let mixed = (u64::from(variable) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}
