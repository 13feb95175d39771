//! Hands the inequalities that the SAT solver chooses to the simplex.

use std::cell::Cell;
use std::rc::Rc;

use batsat::{Callbacks, Lit, Theory, TheoryArg};
use parikh_core::{Budget, Exhausted, Int};

use super::index;
use super::simplex::{Bound, Conflict, Side, Simplex};

/// What the SAT solver's own work is taken to cost for each literal that it sets.
const LITERAL_STEPS: usize = 30;

/// Why the SAT solver must stop, once it must.
#[derive(Clone, Default)]
pub(super) struct Stop(Rc<Cell<Option<Exhausted>>>);

impl Callbacks for Stop {
    fn stop(&self) -> bool {
        self.0.get().is_some()
    }
}

/// `literal` holds exactly if `unknown ≤ most`.
#[derive(Clone)]
pub(super) struct Inequality {
    pub(super) literal: Lit,
    pub(super) unknown: usize,
    pub(super) most: Int,
}

/// Why a rational solution is no integer one.
pub(super) enum Fault {
    Indivisible(Conflict),
    Fraction {
        unknown: usize,
        floor: Int,
        /// The inequalities in force, if they were asked for.
        bounds: Vec<Lit>,
    },
}

/// Where a decision level starts.
struct Level {
    seen: usize,
    mark: usize,
}

pub(super) struct Arithmetic {
    pub(super) simplex: Simplex,
    /// By propositional variable.
    inequalities: Vec<Option<Inequality>>,
    levels: Vec<Level>,
    /// How many of the solver's literals the simplex has.
    seen: usize,
    budget: Budget,
    stop: Stop,
    wants_bounds: bool,
    fault: Option<Fault>,
}

impl Arithmetic {
    pub(super) fn new(stop: Stop) -> Self {
        Self {
            simplex: Simplex::default(),
            inequalities: Vec::new(),
            levels: Vec::new(),
            seen: 0,
            budget: Budget::unlimited(),
            stop,
            wants_bounds: false,
            fault: None,
        }
    }

    pub(super) fn watch(&mut self, inequality: Inequality) {
        self.inequalities.resize(index(inequality.literal), None);
        self.inequalities.push(Some(inequality));
    }

    pub(super) fn start(&mut self, budget: &Budget, wants_bounds: bool) {
        (self.budget, self.wants_bounds, self.fault) = (budget.clone(), wants_bounds, None);
        self.stop.0.set(None);
    }

    /// What is wrong with the solver's model, unless it was stopped.
    pub(super) fn finish(&mut self) -> Result<Option<Fault>, Exhausted> {
        self.stop.0.get().map_or(Ok(self.fault.take()), Err)
    }

    fn follow(&mut self, trail: &[Lit]) -> Result<Option<Conflict>, Exhausted> {
        self.budget.spend(LITERAL_STEPS * (1 + trail.len() - self.seen))?;
        while let Some(&reason) = trail.get(self.seen) {
            if let Some(Some(Inequality { literal, unknown, most })) =
                self.inequalities.get(index(reason))
            {
                let (side, value) = match reason == *literal {
                    true => (Side::Upper, most.clone()),
                    false => (Side::Lower, most + &Int::ONE),
                };
                if let Some(conflict) = self.simplex.impose(*unknown, side, Bound { value, reason })
                {
                    return Ok(Some(conflict));
                }
            }
            self.seen += 1;
        }
        self.simplex.check(&self.budget)
    }
}

impl Theory for Arithmetic {
    /// The solver calls this before each decision, so a conflict has a literal of the last level.
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        match self.follow(solver.model()) {
            Ok(None) => {}
            Ok(Some(conflict)) => {
                let clause: Vec<Lit> = conflict.into_iter().map(|literal| !literal).collect();
                solver.raise_conflict(&clause, false);
            }
            Err(reason) => self.stop.0.set(Some(reason)),
        }
    }

    /// A fault is left for after the search, where clauses and variables can be added freely.
    fn final_check(&mut self, _: &mut TheoryArg) {
        let simplex = &self.simplex;
        let indivisible = simplex.fractions().find_map(|unknown| simplex.indivisible(unknown));
        self.fault = indivisible.map(Fault::Indivisible).or_else(|| {
            let unknown = simplex.fractions().min()?;
            let bounds = if self.wants_bounds { simplex.reasons() } else { Vec::new() };
            Some(Fault::Fraction { unknown, floor: simplex.floor(unknown), bounds })
        });
    }

    fn create_level(&mut self) {
        self.levels.push(Level { seen: self.seen, mark: self.simplex.mark() });
    }

    fn pop_levels(&mut self, count: usize) {
        let kept = self.levels.len() - count;
        if let Some(Level { seen, mark }) = self.levels.drain(kept..).next() {
            self.seen = seen;
            self.simplex.retract(mark);
        }
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("the simplex propagates nothing")
    }
}
