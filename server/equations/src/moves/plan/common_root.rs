//! Solves a system whose symbols are all powers of one word, the *root*. Its equations then only
//! say that the exponents add up.

use parikh_core::{Exhausted, Vector};
use parikh_sets::natural_solutions;

use crate::Symbol;
use crate::moves::simplify::Rewriter;
use crate::system::domain::Domain;
use crate::system::state::{Child, Move, State, Step};

/// The highest exponent that a step may spell. With more, each edge may take more memory.
const HIGHEST_EXPONENT: usize = 10_000;

impl Rewriter<'_> {
    /// The ways from such a system to the solved one. No variable may be empty.
    pub(super) fn by_common_root(
        &self,
        Child { moves, state }: &Child,
    ) -> Result<Vec<Child>, Exhausted> {
        let (root, start) = match state.letters()[..] {
            [] => {
                let fresh = state.unused_letter(self.domains.letters())?;
                (fresh, [&moves[..], &[Move::Fresh(fresh)]].concat())
            }
            [letter] => (letter, moves.clone()),
            _ => return Ok(Vec::new()),
        };
        let variables: Vec<u16> = state.live_variables().collect();
        // Each unknown is one less than the exponent of its variable.
        let mut equalities = Vec::new();
        for balance in state.equations.iter().map(|equation| equation.balance()) {
            let form = Vector::dense(variables.iter().map(|&x| balance.surplus.get(x.into())));
            equalities.push((form, balance.letters.total() - balance.surplus.total()));
        }
        let exponents = natural_solutions(&equalities, variables.len(), self.budget)?;
        let prepend = |powers: &Vector| -> Result<Vec<Step>, Exhausted> {
            let mut steps = Vec::new();
            for (at, power) in powers.iter() {
                let power = power.to_usize().filter(|&power| power <= HIGHEST_EXPONENT);
                let mut image = vec![Symbol::Letter(root); power.ok_or(Exhausted::Size)?];
                self.budget.spend(image.len())?;
                image.push(Symbol::Variable(variables[at]));
                steps.push(Step::Substitute(variables[at], image));
            }
            Ok(steps)
        };
        let loops = exponents.basis.iter().map(prepend).collect::<Result<Vec<_>, _>>()?;
        let domains = vec![Domain::Gone; state.domains.len()];
        let solved = State { equations: Vec::new(), domains, compressed: false };
        let mut children = Vec::new();
        for least in &exponents.least {
            let mut moves = start.clone();
            moves.extend(prepend(least)?.into_iter().map(Move::Step));
            moves.push(Move::Pump(loops.clone()));
            for &variable in &variables {
                moves.push(Move::Step(Step::Substitute(variable, vec![Symbol::Letter(root)])));
            }
            children.push(Child { moves, state: solved.clone() });
        }
        Ok(children)
    }
}
