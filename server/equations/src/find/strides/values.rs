//! The solution that a path stands for.

use parikh_automata::Letter;
use parikh_core::{Budget, Exhausted, Word};

use super::moves::Stride;
use super::simplify::{Simplifier, Step};
use super::system::{Equation, Letters, Piece, System};
use crate::system::end::End;

struct Values<'a> {
    letters: &'a Letters,
    budget: &'a Budget,
    /// At the end of the path, all are empty.
    words: Vec<Vec<Letter>>,
}

/// The value of each variable, or `None` if one is too long.
pub(super) fn along(
    root: &System,
    path: &[Stride],
    letters: &Letters,
    budget: &Budget,
) -> Result<Option<Vec<Vec<Letter>>>, Exhausted> {
    let log = Some(Vec::new());
    let mut simplifier = Simplifier { letters, budget, window: None, largest: usize::MAX, log };
    let mut system = simplifier.simplify(root.clone())?;
    for &stride in path {
        system = simplifier.child(&system.expect("the search has come this way"), stride)?;
    }
    let mut values = Values { letters, budget, words: vec![Vec::new(); root.facts.len()] };
    match simplifier.log.iter().flatten().rev().try_for_each(|step| values.undo(step)) {
        Ok(()) => Ok(Some(values.words)),
        Err(Exhausted::Size) => Ok(None),
        Err(reason) => Err(reason),
    }
}

impl Values<'_> {
    fn spell(&self, pieces: &[Piece]) -> Result<Vec<Letter>, Exhausted> {
        let mut word = Vec::new();
        for &piece in pieces {
            match piece {
                Piece::Variable(variable) => word.extend(&self.words[usize::from(variable)]),
                Piece::Run(run) => {
                    word.extend(self.letters.of(run).iter().map(|&own| Letter::from(own)))
                }
            }
            if word.len() > Word::LONGEST {
                return Err(Exhausted::Size);
            }
        }
        self.budget.spend(word.len()).map(|()| word)
    }

    /// Adds to the value of a variable that occurs nowhere later, and so is still empty at first.
    fn give(&mut self, piece: Piece, word: &[Letter]) {
        if let Piece::Variable(variable) = piece {
            self.words[usize::from(variable)].extend(word);
        }
    }

    fn undo(&mut self, step: &Step) -> Result<(), Exhausted> {
        match *step {
            Step::Substitute(variable, ref image) => {
                self.words[usize::from(variable)] = self.spell(image)?
            }
            Step::Absorb(ref equation, places) => self.absorb(equation, places)?,
            Step::Cover(ref equation, end, side, at) => {
                let (own, other) = (&equation.sides[side], self.spell(&equation.sides[1 - side])?);
                let outer =
                    self.spell(if end == End::Left { &own[..at] } else { &own[at + 1..] })?;
                let lacking = other.len().saturating_sub(outer.len());
                let start = if end == End::Left { other.len() - lacking } else { 0 };
                self.give(own[at], &other[start..start + lacking]);
            }
        }
        Ok(())
    }

    /// Both sides spell the longer head, the two middles, and the longer tail.
    fn absorb(&mut self, equation: &Equation, places: [[usize; 2]; 2]) -> Result<(), Exhausted> {
        let mut parts = Vec::new();
        for (side, [first, last]) in equation.sides.iter().zip(places) {
            let middle = side.get(first + 1..last).unwrap_or_default();
            parts.push([
                self.spell(&side[..first])?,
                self.spell(middle)?,
                self.spell(&side[last + 1..])?,
            ]);
        }
        let longer =
            |at: usize| &std::cmp::max_by_key(&parts[0][at], &parts[1][at], |own| own.len())[..];
        let whole = [longer(0), &parts[0][1], &parts[1][1], longer(2)].concat();
        let mut start = longer(0).len();
        for ((side, [first, last]), [head, middle, tail]) in
            equation.sides.iter().zip(places).zip(&parts)
        {
            self.give(side[first], &whole[head.len()..start]);
            start += middle.len();
            self.give(side[last], &whole[start..whole.len() - tail.len()]);
        }
        Ok(())
    }
}
