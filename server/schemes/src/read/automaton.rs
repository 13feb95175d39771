//! The automaton of a file, once the numbers of children are known.

use rustc_hash::FxHashMap;

use super::syntax::Syntax;
use super::{Problem, ProblemKind, Reading};
use crate::Scheme;
use crate::automaton::{Automaton, State, Symbol};

/// `Err` has a mistake. With `None` there is no automaton, or a problem says why it is not checked.
pub(super) fn of(
    syntax: &Syntax,
    scheme: &Scheme,
    reading: &mut Reading,
) -> Result<Option<Automaton>, Problem> {
    let top = accepting_state(syntax, reading);
    let mut formulas = FxHashMap::default();
    for transition in &syntax.transitions {
        let terminal = &scheme.terminals[transition.letter];
        let (name, arity) = (&terminal.name, terminal.arity);
        if let Some((child, _)) = transition.formula.pairs().find(|pair| pair.0 >= arity) {
            let message = format!("`{name}` has no child number {}", child + 1);
            return Err(Problem::new(ProblemKind::Type, transition.span, message));
        }
        let mut formula = transition.formula.clone();
        for symbol in &mut formula.0 {
            if matches!(*symbol, Symbol::Pair((_, state)) if Some(state) == top) {
                *symbol = Symbol::True;
            }
        }
        // HorSat2 takes the first of two, where a textbook takes either.
        if *formulas.entry((transition.state, transition.letter)).or_insert(formula.clone())
            != formula
            && reading.automaton.take().is_some()
        {
            let message = format!(
                "the automaton is not checked, since `{}` has a second transition for `{name}`; \
                 to allow either, join their formulas with `\\/`",
                reading.names.states[transition.state],
            );
            let kind = ProblemKind::Nondeterministic;
            reading.problems.push(Problem::new(kind, transition.span, message));
        }
    }
    Ok(reading.automaton.map(|_| Automaton::new(reading.names.states.len(), formulas)))
}

/// The state `top`, if a child in it is accepted whatever it is.
fn accepting_state(syntax: &Syntax, reading: &mut Reading) -> Option<State> {
    let top = State::new(reading.names.states.iter().position(|name| name == "top")?);
    let mut own = syntax.transitions.iter().filter(|transition| transition.state == top);
    if syntax.is_alternating && syntax.heads.contains(&top) {
        return None;
    }
    let is_child =
        syntax.transitions.iter().flat_map(|it| it.formula.pairs()).any(|it| it.1 == top);
    if is_child && let Some(transition) = own.find(|it| it.formula.pairs().any(|it| it.1 != top)) {
        let message = "a child in the state `top` is accepted whatever it is, without this \
                       transition; an ordinary state needs another name";
        reading.problems.push(Problem::new(ProblemKind::Ignored, transition.span, message));
    }
    Some(top)
}
