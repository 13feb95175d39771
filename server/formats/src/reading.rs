//! What is read out of a file.

use parikh_syntax::Span;

use crate::Expr;

/// A context-free grammar with regular right sides, and what else a file says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    /// The names of the nonterminals.
    pub nonterminals: Vec<String>,
    /// The terminals, also those that no rule uses. No two have the same name.
    pub terminals: Vec<Terminal>,
    /// The start symbol.
    pub start: usize,
    /// The rules, in the order of the text.
    pub rules: Vec<Rule>,
    /// The lines of comments that are assertions, each from its keyword on.
    pub assertions: Vec<Span>,
    /// What stands before and after a new comment of one line.
    pub comment: [&'static str; 2],
    /// The mistakes, and notes on how the file is read.
    pub remarks: Vec<Remark>,
}

/// A terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terminal {
    /// Its name. A control character in it is written as an escape, such as `\n`.
    pub name: String,
    /// The string that stands for it in a claim, even where that is the name of a token.
    pub alias: Option<String>,
    /// Where it is declared.
    pub declaration: Option<Span>,
}

/// A symbol of a right side, by its number in the [`Reading`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// A terminal.
    Terminal(usize),
    /// A nonterminal.
    Nonterminal(usize),
}

/// A nonterminal with some of its right sides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule<S = Symbol> {
    /// The nonterminal.
    pub head: usize,
    /// Where its name stands.
    pub head_span: Span,
    /// The right sides. There are none if all of them are left out.
    pub alternatives: Vec<Expr<S>>,
}

/// What a [`Remark`] says of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RemarkKind {
    /// A mistake: the text is malformed.
    Malformed,
    /// A mistake: a name means nothing.
    Undefined,
    /// A mistake: something is too large.
    Limit,
    /// A mistake: the text has two readings. The remark has a fix for each.
    Doubt,
    /// Says how the text is read, where the format leaves a choice.
    Choice,
    /// Says what plays no part in the language.
    Ignored,
}

/// A message about a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    /// Its kind.
    pub kind: RemarkKind,
    /// The place.
    pub span: Span,
    /// A sentence that stands alone.
    pub message: String,
    /// Ways to mend it.
    pub fixes: Vec<Fix>,
}

/// A change to the text that settles a [`Remark`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What it does, as an imperative.
    pub title: String,
    /// The places, which do not overlap, each with its new text.
    pub edits: Vec<(Span, String)>,
}

impl Remark {
    pub(crate) fn new(kind: RemarkKind, span: Span, message: impl Into<String>) -> Self {
        Self { kind, span, message: message.into(), fixes: Vec::new() }
    }
}

/// A value, or the mistake that ends the reading.
pub(crate) type Outcome<T = ()> = Result<T, Remark>;

pub(crate) fn malformed<T>(span: Span, message: impl Into<String>) -> Outcome<T> {
    Err(Remark::new(RemarkKind::Malformed, span, message))
}
