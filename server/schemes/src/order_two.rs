//! A scheme of order 2 without data. Each rule takes some plain functions, and then some trees.

use parikh_core::{Letter, id};

id!(
    /// A nonterminal, which is a copy of one of the original scheme for some shapes.
    CopyId
);
id!(PlainId);

/// The first copy is the start symbol.
pub(crate) const START_COPY: CopyId = CopyId(0);

#[derive(Clone, Debug)]
pub(crate) enum Callee {
    Terminal(Letter),
    /// With all its functions.
    Copy(CopyId, Vec<PlainId>),
    /// A parameter of the rule that the term stands in.
    Function(usize),
    /// Likewise.
    Tree(usize),
}

/// A tree, or a function that still takes some trees.
#[derive(Clone, Debug)]
pub(crate) struct Plain {
    pub(crate) callee: Callee,
    pub(crate) trees: Vec<PlainId>,
    /// The copy in whose rules it stands.
    pub(crate) owner: CopyId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub(crate) bodies: Vec<PlainId>,
    /// Whether the bodies are those of several rules for one name, in their order.
    pub(crate) is_choice: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct OrderTwo {
    pub(crate) copies: Vec<Rules>,
    pub(crate) terms: Vec<Plain>,
}
