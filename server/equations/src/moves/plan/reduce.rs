//! Simplifications that are too costly for every system, but often keep a plan among short ones.
//!
//! All keep the solutions. A cut leaves two equations with fewer occurrences of variables each. A
//! rewriting adds none, and makes a side smaller in a well-founded order. So they end.

use parikh_core::Exhausted;

use super::LONGEST_SYSTEM;
use super::offsets::at_known_offset;
use crate::moves::simplify::Rewriter;
use crate::system::state::{Branch, Child, State};
use crate::{Equation, Symbol};

/// Other ways to say what one equation of a system says. Each is some equations.
struct Replacement {
    equation: usize,
    cases: Vec<Vec<Equation>>,
}

impl Rewriter<'_> {
    /// Systems that have just the solutions of the branches, and that no rule here applies to.
    pub(super) fn reduce(&mut self, mut pending: Vec<Branch>) -> Result<Vec<Child>, Exhausted> {
        let mut children = Vec::new();
        while let Some(branch) = pending.pop() {
            let Some(child) = self.simplify(branch)? else { continue };
            self.budget.spend(20 * child.state.size() * child.state.equations.len())?;
            // Nielsen's moves close on a quadratic system as it is, and a rewriting could spoil that.
            if child.state.is_quadratic() || child.state.size() > LONGEST_SYSTEM {
                children.push(child);
                continue;
            }
            if self.has_common_root(&child.state, &child.state.symbols().collect()) {
                children.extend(self.by_common_root(&child)?);
                continue;
            }
            let Some(Replacement { equation, cases }) = replacement(&child.state) else {
                children.push(child);
                continue;
            };
            for changed in cases {
                let moves = child.moves.clone();
                let mut branch = Branch { changed, moves, ..Branch::of(&child.state) };
                branch.settled.remove(equation);
                pending.push(branch);
            }
        }
        Ok(children)
    }
}

fn replacement(state: &State) -> Option<Replacement> {
    for (at, equation) in state.equations.iter().enumerate() {
        if let Some(cases) = at_known_offset(equation) {
            return Some(Replacement { equation: at, cases });
        }
        for rule in state.equations.iter().filter(|rule| rule.len() < equation.len()) {
            if let Some(smaller) = rewritten(equation, rule) {
                return Some(Replacement { equation: at, cases: vec![vec![smaller]] });
            }
        }
    }
    None
}

/// The equation with the greater side of `rule` replaced by the lesser, in one place.
fn rewritten(equation: &Equation, rule: &Equation) -> Option<Equation> {
    let variables = |side: &[Symbol]| side.iter().filter_map(|symbol| symbol.variable()).count();
    let mut sides = rule.0.each_ref();
    sides.sort_by_key(|&side| (variables(side), side.len(), side));
    let [lesser, greater] = sides;
    for (at, side) in equation.0.iter().enumerate() {
        if let Some(start) = side.windows(greater.len()).position(|factor| factor == greater) {
            let mut new = equation.clone();
            new.0[at].splice(start..start + greater.len(), lesser.iter().copied());
            return Some(new);
        }
    }
    None
}
