//! Systems whose runs of letters are places in the problem, so that copying one costs nothing.

use crate::system::end::End;
use crate::{Problem, Symbol};

/// Letters that stand in a row in the problem. There is at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Run {
    start: u32,
    end: u32,
}

impl Run {
    pub(super) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    /// So many letters at one end, and the others.
    pub(super) fn split(self, end: End, length: usize) -> [Option<Self>; 2] {
        let middle =
            if end == End::Left { self.start + length as u32 } else { self.end - length as u32 };
        let halves = [Self { end: middle, ..self }, Self { start: middle, ..self }];
        let [left, right] = halves.map(|half| (half.len() > 0).then_some(half));
        if end == End::Left { [left, right] } else { [right, left] }
    }
}

/// All letters of the problem, in order.
pub(super) struct Letters {
    written: Vec<u16>,
    pub(super) alphabet: usize,
}

impl Letters {
    pub(super) fn of(&self, run: Run) -> &[u16] {
        &self.written[run.start as usize..run.end as usize]
    }

    /// The letters from one end inwards.
    pub(super) fn from(&self, end: End, run: Run) -> impl Iterator<Item = u16> {
        let letters = self.of(run);
        (0..).map_while(move |depth| end.nth(letters, depth).copied())
    }

    /// How many times `letter` stands at one end.
    pub(super) fn repeats(&self, end: End, run: Run, letter: u16) -> usize {
        self.from(end, run).take_while(|&own| own == letter).count()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Piece {
    Variable(u16),
    Run(Run),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Equation {
    pub(super) sides: [Vec<Piece>; 2],
    /// With an end, the sides need only agree from there until one is over.
    pub(super) only: Option<End>,
}

impl Equation {
    pub(super) fn size(&self) -> usize {
        self.sides.iter().map(Vec::len).sum()
    }

    /// The ends at which the sides must agree.
    pub(super) fn ends(&self) -> impl Iterator<Item = End> + use<> {
        let only = self.only;
        End::BOTH.into_iter().filter(move |&end| only.is_none_or(|own| own == end))
    }
}

/// What is known of a variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Facts {
    /// It only rules out moves. A solution need not respect it.
    pub(super) is_filled: bool,
    /// It is a power of this letter.
    pub(super) letter: Option<u16>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct System {
    pub(super) equations: Vec<Equation>,
    pub(super) facts: Vec<Facts>,
}

impl System {
    pub(super) fn of(problem: &Problem) -> (Self, Letters) {
        let mut written = Vec::new();
        let mut pieces = |side: &Vec<Symbol>| {
            let mut pieces = Vec::new();
            for row in side.chunk_by(|a, b| a.letter().is_some() && b.letter().is_some()) {
                let start = written.len() as u32;
                written.extend(row.iter().filter_map(|symbol| symbol.letter()));
                let run = Piece::Run(Run { start, end: written.len() as u32 });
                pieces.push(row[0].variable().map_or(run, Piece::Variable));
            }
            pieces
        };
        let equation = |own: &crate::Equation| Equation {
            sides: own.0.each_ref().map(&mut pieces),
            only: None,
        };
        let equations = problem.equations.iter().map(equation).collect();
        let facts = vec![Facts::default(); problem.variables()];
        (Self { equations, facts }, Letters { written, alphabet: problem.letters })
    }

    pub(super) fn size(&self) -> usize {
        self.equations.iter().map(Equation::size).sum()
    }

    pub(super) fn facts(&self, variable: u16) -> Facts {
        self.facts[usize::from(variable)]
    }

    /// How often each variable occurs.
    pub(super) fn occurrences(&self) -> Vec<usize> {
        let mut counts = vec![0; self.facts.len()];
        for side in self.equations.iter().flat_map(|equation| &equation.sides) {
            for &piece in side {
                if let Piece::Variable(variable) = piece {
                    counts[usize::from(variable)] += 1;
                }
            }
        }
        counts
    }
}
