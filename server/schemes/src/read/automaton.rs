//! The automaton of a file, if it is one that can be checked.

use super::syntax::Syntax;
use super::{Problem, ProblemKind, Reading};
use crate::scheme::{Automaton, State};

/// Says why an automaton is passed over, if one is.
pub(super) fn deterministic(syntax: &Syntax, reading: &mut Reading) -> Option<Automaton> {
    if let Some(keyword) = syntax.alternating {
        let message = "an alternating automaton is not checked";
        reading.problems.push(Problem::new(ProblemKind::Alternating, keyword, message));
    }
    reading.automaton?;
    let states = &reading.names.states;
    let top = states.iter().position(|name| name == "top").map(State::new);
    let mut automaton = Automaton { states: states.len(), top, ..Automaton::default() };
    for transition in &syntax.transitions {
        let key = (transition.state, transition.letter);
        let earlier = automaton.transitions.insert(key, transition.children.clone());
        if earlier.is_some_and(|earlier| earlier != transition.children) {
            let message = format!(
                "the automaton is not checked, since `{}` has a second transition for `{}`",
                states[transition.state], reading.names.terminals[transition.letter],
            );
            let kind = ProblemKind::Nondeterministic;
            reading.problems.push(Problem::new(kind, transition.span, message));
            reading.automaton = None;
            return None;
        }
    }
    Some(automaton)
}
