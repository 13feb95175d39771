//! A system in which each maximal run of one letter is one item, of a length that is linear in
//! what the variables pop.

use parikh_core::{Int, Vector, id};

use crate::Symbol;
use crate::system::end::End;
use crate::system::state::{Bar, State};

id! {
    /// A length of runs. Runs whose lengths are written alike share it.
    RunId
}

/// `form · parameters = value`.
pub(super) type Equality = (Vector, Int);

/// The parameter that is one less than the run which a variable pops at one end.
pub(super) fn parameter(variable: u16, end: End) -> usize {
    2 * usize::from(variable) + end as usize
}

/// What a variable does: at which ends it pops a run, and whether that run is all of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Pops {
    pub(super) ends: [bool; 2],
    pub(super) whole: bool,
}

/// The length `constant + form · parameters`.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Run {
    pub(super) form: Vector,
    pub(super) constant: Int,
}

impl Run {
    /// Adds one letter, and as many more as a parameter says.
    fn lengthen(&mut self, parameter: Option<usize>) {
        self.constant += &Int::ONE;
        if let Some(parameter) = parameter {
            self.form.add_at(parameter, Int::ONE);
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Item {
    Symbol(Symbol),
    Run(RunId),
}

/// The system once every variable has popped.
pub(super) struct Layout<'a> {
    pub(super) state: &'a State,
    pub(super) letter: u16,
    pub(super) pops: &'a [Pops],
    pub(super) bars: &'a [Bar],
    pub(super) runs: Vec<Run>,
    pub(super) sides: Vec<[Vec<Item>; 2]>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(state: &'a State, letter: u16, pops: &'a [Pops], bars: &'a [Bar]) -> Self {
        let mut layout = Self { state, letter, pops, bars, runs: Vec::new(), sides: Vec::new() };
        for equation in &state.equations {
            let sides = equation.0.each_ref().map(|side| layout.items(side));
            layout.sides.push(sides);
        }
        layout
    }

    fn items(&mut self, side: &[Symbol]) -> Vec<Item> {
        let (mut items, mut open) = (Vec::new(), Run::default());
        for &symbol in side {
            let Symbol::Variable(variable) = symbol else {
                if symbol == Symbol::Letter(self.letter) {
                    open.lengthen(None);
                } else {
                    self.close(&mut open, &mut items);
                    items.push(Item::Symbol(symbol));
                }
                continue;
            };
            let Pops { ends: [left, right], whole } = self.pops[usize::from(variable)];
            if left {
                open.lengthen(Some(parameter(variable, End::Left)));
            }
            if !whole {
                self.close(&mut open, &mut items);
                items.push(Item::Symbol(symbol));
            }
            if right {
                open.lengthen(Some(parameter(variable, End::Right)));
            }
        }
        self.close(&mut open, &mut items);
        items
    }

    /// Makes an item of the open run, unless that is empty.
    fn close(&mut self, open: &mut Run, items: &mut Vec<Item>) {
        let run = std::mem::take(open);
        if run.constant.is_zero() {
            return;
        }
        let known = self.runs.iter().position(|known| *known == run);
        items.push(Item::Run(RunId::new(known.unwrap_or(self.runs.len()))));
        if known.is_none() {
            self.runs.push(run);
        }
    }

    /// Whether a run is popped where this [`parameter`] belongs.
    pub(super) fn uses(&self, parameter: usize) -> bool {
        self.pops[parameter / 2].ends[parameter % 2]
    }

    /// The variables that are just a run.
    pub(super) fn whole_variables(&self) -> impl Iterator<Item = u16> {
        self.state.live_variables().filter(|&variable| self.pops[usize::from(variable)].whole)
    }

    pub(super) fn equality(&self, a: RunId, b: RunId) -> Equality {
        let (a, b) = (&self.runs[a], &self.runs[b]);
        (&a.form - &b.form, &b.constant - &a.constant)
    }

    /// The equalities of runs that face each other at the ends, or `None` at a clash. Until the
    /// runs are `maximal`, the walk stops at the first two.
    pub(super) fn facing_runs(&self, maximal: bool) -> Option<Vec<Equality>> {
        let mut equalities = Vec::new();
        for sides in &self.sides {
            for end in End::BOTH {
                for pair in end.pairs(sides) {
                    match pair {
                        [Item::Run(a), Item::Run(b)] if maximal && a == b => {}
                        [Item::Run(a), Item::Run(b)] if maximal => {
                            equalities.push(self.equality(a, b))
                        }
                        [Item::Symbol(a), Item::Symbol(b)] if a == b => {}
                        [a, b] if self.clashes(a, b, end) || self.clashes(b, a, end) => {
                            return None;
                        }
                        _ => break,
                    }
                }
            }
        }
        Some(equalities)
    }

    /// Whether two different items cannot have the same letter at `end`.
    fn clashes(&self, one: Item, other: Item, end: End) -> bool {
        match (one, other) {
            (Item::Run(_), Item::Symbol(Symbol::Variable(variable))) => {
                self.bars.contains(&Bar { variable, end, letter: self.letter })
            }
            (Item::Run(_) | Item::Symbol(Symbol::Letter(_)), Item::Symbol(Symbol::Letter(_))) => {
                true
            }
            _ => false,
        }
    }
}
