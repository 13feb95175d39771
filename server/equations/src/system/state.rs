//! The nodes of the solution graph, and the moves that lead from one to the next.
//!
//! Letters below the size of the alphabet are *real*. Higher ones are made by compression and stand
//! for words that are not empty. A move only substitutes variables or defines letters, so whatever
//! solves a child solves its parent.

use std::sync::Arc;

use crate::system::domain::Domain;
use crate::system::end::End;
use crate::{Equation, Symbol};

/// A letter of the child, as a word in the letters of the parent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Meaning {
    pub(crate) letter: u16,
    pub(crate) word: Vec<u16>,
}

/// One change of meaning between a parent and its child.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// The parent's variable is this word in the child's variables.
    Substitute(u16, Vec<Symbol>),
    /// These letters get a new meaning. The others keep theirs.
    Define(Vec<Meaning>),
}

/// A step, or a regular set of sequences of steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Move {
    Step(Step),
    /// The variable is any real word of the domain.
    Free(u16, Domain),
    /// The child's letter is any real word that is not empty.
    Fresh(u16),
    /// Any number of these sequences, in any order.
    Pump(Vec<Vec<Step>>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub(crate) equations: Vec<Arc<Equation>>,
    pub(crate) domains: Vec<Domain>,
    /// Whether letters have been defined since the last variable went. Then no variable may be put
    /// into another.
    pub(crate) compressed: bool,
}

impl State {
    pub(crate) fn size(&self) -> usize {
        self.equations.iter().map(|equation| equation.len()).sum()
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> + Clone {
        self.equations.iter().flat_map(|equation| equation.symbols())
    }

    /// How often each variable occurs.
    pub(crate) fn occurrences(&self) -> Vec<usize> {
        let mut counts = vec![0; self.domains.len()];
        for variable in self.symbols().filter_map(Symbol::variable) {
            counts[usize::from(variable)] += 1;
        }
        counts
    }

    /// How many of its symbols are variables.
    pub(crate) fn total_occurrences(&self) -> usize {
        self.symbols().filter_map(Symbol::variable).count()
    }

    pub(crate) fn is_quadratic(&self) -> bool {
        self.occurrences().iter().all(|&count| count <= 2)
    }

    pub(crate) fn live_variables(&self) -> impl Iterator<Item = u16> + Clone {
        (0..)
            .zip(&self.domains)
            .filter(|(_, domain)| **domain != Domain::Gone)
            .map(|(variable, _)| variable)
    }

    /// The letters that are written, in rising order.
    pub(crate) fn letters(&self) -> Vec<u16> {
        let mut letters: Vec<u16> = self.symbols().filter_map(Symbol::letter).collect();
        letters.sort_unstable();
        letters.dedup();
        letters
    }

    pub(crate) fn domain(&self, variable: u16) -> Domain {
        self.domains[usize::from(variable)]
    }
}

/// A letter that a variable does not have at one end.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Bar {
    pub(crate) variable: u16,
    pub(crate) end: End,
    pub(crate) letter: u16,
}

/// A state in the making, with the moves that led to it.
#[derive(Clone)]
pub(crate) struct Branch {
    /// Equations that the last simplification left as they are now.
    pub(crate) settled: Vec<Arc<Equation>>,
    pub(crate) changed: Vec<Equation>,
    pub(crate) domains: Vec<Domain>,
    pub(crate) moves: Vec<Move>,
    /// They only prune this branch.
    pub(crate) bars: Vec<Bar>,
}

/// A simplified state, with the moves that lead to it from its parent.
#[derive(Clone)]
pub(crate) struct Child {
    pub(crate) moves: Vec<Move>,
    pub(crate) state: State,
}

impl Branch {
    pub(crate) fn of(state: &State) -> Self {
        Self {
            settled: state.equations.clone(),
            changed: Vec::new(),
            domains: state.domains.clone(),
            moves: Vec::new(),
            bars: Vec::new(),
        }
    }

    pub(crate) fn equations(&self) -> impl Iterator<Item = &Equation> {
        self.changed.iter().chain(self.settled.iter().map(|equation| &**equation))
    }

    pub(crate) fn domain(&self, variable: u16) -> Domain {
        self.domains[usize::from(variable)]
    }

    /// Marks the equations that hold a symbol that passes `test` as changed.
    pub(crate) fn unsettle(&mut self, test: impl Fn(Symbol) -> bool) {
        let touched = self.settled.extract_if(.., |equation| equation.symbols().any(&test));
        self.changed.extend(touched.map(Arc::unwrap_or_clone));
    }

    pub(crate) fn restrict(&mut self, variable: u16, domain: Domain) {
        if std::mem::replace(&mut self.domains[usize::from(variable)], domain) != domain {
            self.unsettle(|symbol| symbol == Symbol::Variable(variable));
        }
    }

    /// Replaces a variable, which is gone unless the image holds it. The caller answers for the
    /// domains.
    pub(crate) fn substitute(&mut self, variable: u16, image: Vec<Symbol>) {
        let old = Symbol::Variable(variable);
        self.unsettle(|symbol| symbol == old);
        for side in self.changed.iter_mut().flat_map(|equation| &mut equation.0) {
            if side.contains(&old) {
                *side = replaced(side, old, &image);
            }
        }
        if !image.contains(&old) {
            self.domains[usize::from(variable)] = Domain::Gone;
        }
        self.moves.push(Move::Step(Step::Substitute(variable, image)));
    }

    /// This branch with one more substitution.
    pub(crate) fn with(&self, variable: u16, image: Vec<Symbol>) -> Self {
        let mut branch = self.clone();
        branch.substitute(variable, image);
        branch
    }
}

fn replaced(side: &[Symbol], old: Symbol, image: &[Symbol]) -> Vec<Symbol> {
    let mut new = Vec::with_capacity(side.len() + 2 * image.len());
    for &symbol in side {
        if symbol == old {
            new.extend(image);
        } else {
            new.push(symbol);
        }
    }
    new
}
