//! A search for one solution of equations without constraints, which passes a whole run of letters
//! in one move. It suits long equations in which many variables occur a few times each.
//!
//! Its moves cover all solutions, and each lowers the number of variables or their total length.
//! So if it runs out of systems, there is no solution. With a *window*, it keeps only the pieces
//! near the ends of each equation. That can only add solutions, and leaves finitely many systems.

mod moves;
#[cfg(test)]
mod properties;
mod simplify;
mod system;
mod values;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use parikh_automata::Letter;
use parikh_core::efforts::strides::{FIRST_WINDOW, GROWTH, PIECE_WEIGHT, WINDOW_SHARE};
use parikh_core::{Budget, Exhausted};
use rustc_hash::FxBuildHasher;

use self::moves::Stride;
use self::simplify::{Simplifier, Window};
use self::system::{Letters, System};
use crate::Problem;
use crate::system::end::End;

pub(crate) enum Outcome {
    /// The value of each variable. They solve the equations, and may break constraints.
    Solved(Vec<Vec<Letter>>),
    Refuted,
    /// It has nothing more to try.
    Spent,
}

/// A move from a system that has been expanded.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    parent: usize,
    stride: Stride,
}

/// One best-first search. Only the systems that it expands are kept.
struct Search {
    root: System,
    window: Option<Window>,
    /// Each with how it was reached, and its depth.
    expanded: IndexMap<System, (Option<Arrival>, usize), FxBuildHasher>,
    pending: BinaryHeap<(Reverse<usize>, Option<Arrival>)>,
    has_gaps: bool,
}

/// How a search ends.
enum Ending {
    /// These moves lead to the empty system.
    Path(Vec<Stride>),
    RanOut,
}

impl Search {
    fn new(root: System, window: Option<Window>) -> Self {
        let pending = [(Reverse(0), None)].into();
        Self { root, window, expanded: IndexMap::default(), pending, has_gaps: false }
    }

    fn system(
        &self,
        arrival: Option<Arrival>,
        simplifier: &mut Simplifier,
    ) -> Result<Option<System>, Exhausted> {
        match arrival {
            None => simplifier.simplify(self.root.clone()),
            Some(Arrival { parent, stride }) => {
                simplifier.child(self.expanded.get_index(parent).expect("it is expanded").0, stride)
            }
        }
    }

    fn path(&self, last: Option<Arrival>) -> Vec<Stride> {
        let arrivals = std::iter::successors(last, |arrival| self.expanded[arrival.parent].0);
        let mut path: Vec<Stride> = arrivals.map(|arrival| arrival.stride).collect();
        path.reverse();
        path
    }

    /// After an error it can go on where it stopped.
    fn run(&mut self, letters: &Letters, budget: &Budget) -> Result<Ending, Exhausted> {
        let largest = GROWTH * self.root.size();
        let mut simplifier =
            Simplifier { letters, budget, window: self.window, largest, log: None };
        while let Some(&(_, arrival)) = self.pending.peek() {
            let system = self.system(arrival, &mut simplifier)?;
            let Some(system) = system.filter(|own| !self.expanded.contains_key(own)) else {
                self.pending.pop();
                continue;
            };
            if system.equations.is_empty() {
                return Ok(Ending::Path(self.path(arrival)));
            }
            let depth = arrival.map_or(0, |arrival| self.expanded[arrival.parent].1 + 1);
            let mut children = Vec::new();
            for stride in system.strides(letters, budget)? {
                match simplifier.child(&system, stride) {
                    Ok(Some(child)) => {
                        let weight = match child.size() {
                            0 => 0,
                            size => PIECE_WEIGHT * size + depth,
                        };
                        let arrival = Arrival { parent: self.expanded.len(), stride };
                        children.push((Reverse(weight), Some(arrival)));
                    }
                    Ok(None) => {}
                    Err(Exhausted::Size) => self.has_gaps = true,
                    Err(reason) => return Err(reason),
                }
            }
            self.pending.pop();
            self.pending.extend(children);
            self.expanded.insert(system, (arrival, depth));
        }
        Ok(Ending::RanOut)
    }
}

/// The search on the whole equations, and searches through ever wider windows.
pub(crate) struct Strides {
    letters: Letters,
    whole: Option<Search>,
    windows: Vec<Search>,
}

impl Strides {
    pub(crate) fn new(problem: &Problem) -> Self {
        let (root, letters) = System::of(problem);
        let through = |only| Search::new(root.clone(), Some(Window { width: FIRST_WINDOW, only }));
        let windows = [Some(End::Left), Some(End::Right), None].map(through).into();
        Self { letters, windows, whole: Some(Search::new(root, None)) }
    }

    /// Works for about so many `steps`. `None` means that more may tell.
    pub(crate) fn advance(
        &mut self,
        steps: u64,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Exhausted> {
        let mut at = 0;
        while let Some(search) = self.windows.get_mut(at) {
            match budget
                .attempt(steps / WINDOW_SHARE, |budget| widen(search, &self.letters, budget))?
            {
                Some(true) => return Ok(Some(Outcome::Refuted)),
                Some(false) => drop(self.windows.remove(at)),
                None => at += 1,
            }
        }
        let Some(search) = &mut self.whole else {
            return Ok(self.windows.is_empty().then_some(Outcome::Spent));
        };
        let outcome = match budget.attempt(steps, |budget| search.run(&self.letters, budget)) {
            Ok(None) => return Ok(None),
            Ok(Some(Ending::RanOut)) if !search.has_gaps => Some(Outcome::Refuted),
            Ok(Some(Ending::Path(path))) => {
                let values = values::along(&search.root, &path, &self.letters, budget)?;
                Some(values.map_or(Outcome::Spent, Outcome::Solved))
            }
            Ok(Some(Ending::RanOut)) | Err(Exhausted::Size) => None,
            Err(reason) => return Err(reason),
        };
        self.whole = None;
        Ok(outcome)
    }
}

/// Widens the window of a search while it shows a solution. Says whether one shows none.
fn widen(search: &mut Search, letters: &Letters, budget: &Budget) -> Result<bool, Exhausted> {
    while let Some(Window { width, only }) =
        search.window.filter(|own| own.width <= 4 * search.root.size())
    {
        match search.run(letters, budget) {
            Ok(Ending::RanOut) => return Ok(!search.has_gaps),
            Ok(Ending::Path(_)) => {}
            Err(Exhausted::Size) => break,
            Err(reason) => return Err(reason),
        }
        let wider = Window { width: width + width.div_ceil(2), only };
        *search = Search::new(search.root.clone(), Some(wider));
    }
    Ok(false)
}
