//! All that can happen at one end of an equation.

use parikh_core::efforts::strides::LOOKAHEAD;
use parikh_core::{Budget, Exhausted};

use super::system::{Letters, Piece, Run, System};
use crate::system::end::End;

/// A substitution for a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stride {
    pub(super) variable: u16,
    /// It starts or ends with this, which is not empty.
    pub(super) outer: Option<Piece>,
    pub(super) is_at_left: bool,
    /// Whether it may have more.
    pub(super) goes_on: bool,
    /// A variable that this move takes to be not empty, since another move has that case.
    pub(super) filled: Option<u16>,
}

impl Stride {
    fn exactly(variable: u16, outer: Option<Piece>) -> Self {
        Self { variable, outer, is_at_left: true, goes_on: false, filled: None }
    }

    fn past(variable: u16, end: End, outer: Piece) -> Self {
        Self { is_at_left: end == End::Left, goes_on: true, ..Self::exactly(variable, Some(outer)) }
    }

    pub(super) fn image(self) -> Vec<Piece> {
        let rest = self.goes_on.then_some(Piece::Variable(self.variable));
        let both = if self.is_at_left { [self.outer, rest] } else { [rest, self.outer] };
        both.into_iter().flatten().collect()
    }
}

impl System {
    /// The moves at the end that has the fewest. The system must be simplified.
    pub(super) fn strides(
        &self,
        letters: &Letters,
        budget: &Budget,
    ) -> Result<Vec<Stride>, Exhausted> {
        let mut best: Option<Vec<Stride>> = None;
        for equation in &self.equations {
            for end in equation.ends() {
                let [left, right] = &equation.sides;
                let strides = match end.pairs(&equation.sides).next() {
                    Some([Piece::Variable(x), Piece::Variable(y)]) if x != y => {
                        self.between(x, y, end)
                    }
                    Some([Piece::Variable(x), Piece::Run(run)]) => {
                        self.along(x, run, end, [left, right], letters, budget)?
                    }
                    Some([Piece::Run(run), Piece::Variable(x)]) => {
                        self.along(x, run, end, [right, left], letters, budget)?
                    }
                    _ => unreachable!("simplifying leaves a variable that faces something else"),
                };
                budget.spend(20)?;
                if best.as_ref().is_none_or(|best| strides.len() < best.len()) {
                    best = Some(strides);
                }
            }
        }
        Ok(best.unwrap_or_default())
    }

    /// One is empty, or one starts with the other.
    fn between(&self, x: u16, y: u16, end: End) -> Vec<Stride> {
        let mut strides = Vec::new();
        for (own, filled) in [(x, None), (y, Some(x))] {
            if !self.facts(own).is_filled {
                strides.push(Stride { filled, ..Stride::exactly(own, None) });
            }
        }
        if self.facts(x).letter.zip(self.facts(y).letter).is_none_or(|(a, b)| a == b) {
            strides.push(Stride { filled: Some(y), ..Stride::past(x, end, Piece::Variable(y)) });
            strides.push(Stride { filled: Some(x), ..Stride::past(y, end, Piece::Variable(x)) });
        }
        strides
    }

    /// The variable, at the end of the first side, stops within the run or has all of it.
    fn along(
        &self,
        variable: u16,
        run: Run,
        end: End,
        sides: [&[Piece]; 2],
        letters: &Letters,
        budget: &Budget,
    ) -> Result<Vec<Stride>, Exhausted> {
        let facts = self.facts(variable);
        let most = facts.letter.map_or(run.len(), |letter| letters.repeats(end, run, letter));
        budget.spend(20 * most)?;
        let mut strides = Vec::new();
        for length in usize::from(facts.is_filled)..=most.min(run.len() - 1) {
            let [value, rest] = run.split(end, length);
            let known = |side| known_letters(side, end, variable, value, letters);
            let theirs =
                rest.into_iter().flat_map(|rest| letters.from(end, rest)).chain(known(sides[1]));
            if known(sides[0]).zip(theirs).take(LOOKAHEAD).all(|(a, b)| a == b) {
                strides.push(Stride::exactly(variable, value.map(Piece::Run)));
            }
        }
        if most == run.len() {
            strides.push(Stride::past(variable, end, Piece::Run(run)));
        }
        Ok(strides)
    }
}

/// The letters after the first piece, up to a variable other than the one that has this value.
fn known_letters(
    side: &[Piece],
    end: End,
    variable: u16,
    value: Option<Run>,
    letters: &Letters,
) -> impl Iterator<Item = u16> {
    let runs = (1..).map_while(move |depth| match *end.nth(side, depth)? {
        Piece::Run(run) => Some(Some(run)),
        Piece::Variable(own) => (own == variable).then_some(value),
    });
    runs.flatten().flat_map(move |run| letters.from(end, run))
}
