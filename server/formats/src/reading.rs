//! What is read out of a file.

use parikh_syntax::{LOST, LOST_MESSAGE, Span};

use crate::{Characters, Expr, Texts};

/// What a reader needs beside the text.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// The start symbol that the user has picked.
    pub start: Option<&'a str>,
    /// The text of the file with this name in the same folder, if there is one.
    pub neighbour: &'a dyn Fn(&str) -> Option<String>,
    /// Assertions and counters that are added to those of the comments.
    pub claims: &'a str,
    /// Sets of characters that no terminal may lie across, since another grammar tells them apart.
    pub told_apart: &'a [Characters],
}

impl Surroundings<'_> {
    /// Those of a text that is all there is.
    pub const NONE: Self = Self { start: None, neighbour: &|_| None, claims: "", told_apart: &[] };
}

/// A context-free grammar with regular right sides, and what else a file says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    /// The names of the nonterminals.
    pub nonterminals: Vec<String>,
    /// The terminals, also those that no rule uses. No two have the same name.
    pub terminals: Vec<Terminal>,
    /// The start symbol.
    pub start: usize,
    /// The nonterminals whose words make up the language. If there are several, `start` is a new
    /// one, with a rule for each.
    pub entries: Vec<usize>,
    /// The places that stand for all that is in other files.
    pub imports: Vec<Span>,
    /// Why the texts of some tokens are not known.
    pub lacking: Option<String>,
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
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Terminal {
    /// Its name. A control character in it is written as an escape, such as `\n`.
    pub name: String,
    /// Whether it is no literal.
    pub is_token: bool,
    /// Whether the file gives it that name, which is then neither its text nor made up.
    pub is_named: bool,
    /// Whether a rule has it.
    pub is_used: bool,
    /// Its texts, written like names.
    pub texts: Texts,
    /// The one text that it has, code by code.
    pub text: Option<String>,
    /// Where it is declared.
    pub declaration: Option<Span>,
    /// If it is all one pattern or class: a text that is the same only for the same one.
    pub pattern: Option<String>,
    /// The characters that it stands for, if those are several.
    pub characters: Option<Characters>,
    /// Whether it is a character of a class that the rules do not tell from the others.
    pub is_split_off: bool,
    /// If it is known, a number that differs between tokens that are defined otherwise.
    pub fingerprint: Option<u64>,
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

impl Rule {
    pub(crate) fn each_symbol(&self, visit: &mut impl FnMut(Symbol)) {
        for alternative in &self.alternatives {
            alternative.each_symbol(&mut |symbol, _| visit(*symbol));
        }
    }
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

pub(crate) fn check_decoded(text: &str, span: Span) -> Outcome {
    if !span.of(text).contains(LOST) {
        return Ok(());
    }
    malformed(span, LOST_MESSAGE)
}
