//! A scheme as it is written, with its names resolved.

use parikh_core::{Letter, id};
use parikh_syntax::Span;

use crate::automaton::{Formula, State};

id!(ExpressionId);

pub(super) enum Form {
    Nonterminal(usize),
    Terminal(Letter),
    Variable(usize),
    Number(u32),
    Pair(ExpressionId, ExpressionId),
    Lambda { parameters: Vec<usize>, body: ExpressionId },
    Case { number: ExpressionId, branches: Vec<ExpressionId> },
    Split { pair: ExpressionId, function: ExpressionId },
    Application { function: ExpressionId, arguments: Vec<ExpressionId> },
}

impl Form {
    pub(super) fn parts(&self) -> Vec<ExpressionId> {
        match self {
            Self::Nonterminal(_) | Self::Terminal(_) | Self::Variable(_) | Self::Number(_) => {
                Vec::new()
            }
            Self::Pair(first, second) => vec![*first, *second],
            Self::Lambda { body, .. } => vec![*body],
            Self::Case { number, branches } => [&[*number], &branches[..]].concat(),
            Self::Split { pair, function } => vec![*pair, *function],
            Self::Application { function, arguments } => [&[*function], &arguments[..]].concat(),
        }
    }
}

pub(super) struct Expression {
    pub(super) form: Form,
    pub(super) span: Span,
}

pub(super) struct Definition {
    pub(super) nonterminal: usize,
    pub(super) parameters: Vec<usize>,
    pub(super) body: ExpressionId,
}

/// A transition for a terminal that the rules have.
pub(super) struct Transition {
    pub(super) state: State,
    pub(super) letter: Letter,
    pub(super) formula: Formula,
    pub(super) span: Span,
}

/// A place where an automaton says how many children a terminal has.
pub(super) struct Rank {
    pub(super) letter: Letter,
    pub(super) children: usize,
    pub(super) span: Span,
}

#[derive(Default)]
pub(super) struct Syntax {
    pub(super) expressions: Vec<Expression>,
    pub(super) definitions: Vec<Definition>,
    pub(super) transitions: Vec<Transition>,
    pub(super) ranks: Vec<Rank>,
    /// The state of each transition, for any terminal.
    pub(super) heads: Vec<State>,
    /// Whether the automaton is a `%BEGINATA`.
    pub(super) is_alternating: bool,
}
