//! Simplifications that are too costly for every system, but often keep a plan among short ones.
//!
//! All keep the solutions. A cut leaves two equations with fewer occurrences of variables each. A
//! rewriting adds none, and makes a side smaller in a well-founded order. So they end.

use parikh_core::Exhausted;
use parikh_covering::Rule;

use super::LONGEST_SYSTEM;
use super::offsets::at_known_offset;
use crate::moves::simplify::Rewriter;
use crate::system::state::{Branch, Child, State};
use crate::{Equation, Symbol};

/// Other ways to say what one equation of a system says. Each is some equations.
struct Replacement {
    equation: usize,
    rule: Rule,
    cases: Vec<Vec<Equation>>,
}

impl Rewriter<'_> {
    /// Systems that have just the solutions of the branches, and that no rule here applies to.
    pub(super) fn reduce(&mut self, mut pending: Vec<Branch>) -> Result<Vec<Child>, Exhausted> {
        let mut children = Vec::new();
        pending.reverse();
        while let Some(branch) = pending.pop() {
            let Some(child) = self.simplify(branch)? else { continue };
            self.budget.spend(20 * child.state.size() * child.state.equations.len())?;
            // Nielsen's moves close on a quadratic system as it is, and a rewriting could spoil that.
            if child.state.is_quadratic() || child.state.size() > LONGEST_SYSTEM {
                self.note_child();
                children.push(child);
                continue;
            }
            if self.has_common_root(&child.state, &child.state.symbols().collect()) {
                self.note(|| Rule::CommonRoot);
                children.extend(self.by_common_root(&child)?);
                continue;
            }
            let Some(Replacement { equation, rule, cases }) = replacement(&child.state) else {
                self.note_child();
                children.push(child);
                continue;
            };
            self.note(|| rule);
            for changed in cases.into_iter().rev() {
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
        if let Some((places, cases)) = at_known_offset(equation) {
            return Some(Replacement {
                equation: at,
                rule: Rule::Gap { equation: at, places },
                cases,
            });
        }
        for by in
            (0..state.equations.len()).filter(|&by| state.equations[by].len() < equation.len())
        {
            if let Some(smaller) = rewritten(state, at, by) {
                return Some(smaller);
            }
        }
    }
    None
}

/// An equation with the greater side of another replaced by the lesser, in one place.
fn rewritten(state: &State, equation: usize, by: usize) -> Option<Replacement> {
    let variables = |side: &[Symbol]| side.iter().filter_map(|symbol| symbol.variable()).count();
    let ranks = state.equations[by].0.each_ref().map(|side| (variables(side), side.len(), side));
    let from = usize::from(ranks[0] < ranks[1]);
    let (greater, lesser) = (ranks[from].2, ranks[1 - from].2);
    for (side, symbols) in state.equations[equation].0.iter().enumerate() {
        if let Some(start) = symbols.windows(greater.len()).position(|factor| factor == greater) {
            let mut new = Equation::clone(&state.equations[equation]);
            new.0[side].splice(start..start + greater.len(), lesser.iter().copied());
            let rule = Rule::Rewrite { equation, side, start, by, from };
            return Some(Replacement { equation, rule, cases: vec![vec![new]] });
        }
    }
    None
}
