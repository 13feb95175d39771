//! One dialect's attempt at a file.

use indexmap::IndexMap;
use parikh_syntax::Span;
use rustc_hash::FxBuildHasher;

use super::dialect::Dialect;
use crate::characters::Characters;
use crate::reading::{Outcome, malformed};
use crate::{Expr, Fix, Remark, RemarkKind, Rule};

/// The most tokens of a file. Each takes far more memory than its text.
const MOST_TOKENS: usize = 2_000_000;

/// The most places that one fix mends. The others are asked about afterwards.
const MOST_EDITS: usize = 10_000;

/// How well a file suits a dialect.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Own,
    /// It has a habit of another dialect, so a dialect that it suits throughout goes first.
    Mixed,
    /// It is plainly in another dialect, whose error says more.
    Foreign,
}

/// A symbol as a dialect has read it.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Written {
    /// A nonterminal, by its number among the heads.
    Rule(usize),
    Terminal(String),
    /// A name without a rule, which is a terminal.
    Name(String),
    /// `? text ?`, which is a terminal too.
    Special(String),
    /// In NLTK, a name without a rule. It derives nothing.
    Missing(String),
    Class(Characters),
    /// `a - b - c`.
    Difference(Vec<Expr<Written>>),
    /// `a -`: without the empty word.
    NonEmpty(Box<Expr<Written>>),
    /// `3 * a`.
    Times(usize, Box<Expr<Written>>),
}

/// The title of a fix, a place, and the new text there.
pub(super) type Answer = (&'static str, Span, String);

pub(super) struct Trial<'a> {
    pub(super) text: &'a str,
    pub(super) dialect: Dialect,
    /// Whether the file names the dialect. Then its standard decides what others read otherwise.
    pub(super) is_declared: bool,
    /// What follows the first head, such as `::=`. It is empty until that is read.
    pub(super) sign: &'static str,
    /// Whether that head is in angle brackets.
    pub(super) has_angles: bool,
    pub(super) fit: Fit,
    pub(super) mistake: Option<Remark>,
    /// The first question. The text is read on in one of the ways, to compare the dialects.
    pub(super) doubt: Option<Remark>,
    pub(super) comments: Vec<Span>,
    pub(super) ignored: Vec<(&'static str, Span)>,
    /// The name after `%start`.
    pub(super) start: Option<Span>,
    /// The names of the nonterminals, by their keys.
    pub(super) heads: IndexMap<String, String, FxBuildHasher>,
    pub(super) rules: Vec<Rule<Written>>,
    tokens: usize,
}

impl<'a> Trial<'a> {
    pub(super) fn new(text: &'a str, dialect: Dialect, is_declared: bool) -> Self {
        let (mistake, doubt, comments, ignored, start, heads, rules) = Default::default();
        Self {
            text,
            dialect,
            is_declared,
            sign: "",
            has_angles: false,
            fit: Fit::Own,
            mistake,
            doubt,
            comments,
            ignored,
            start,
            heads,
            rules,
            tokens: 0,
        }
    }

    /// Whether terminals may stand without quotes, punctuation too.
    pub(super) fn is_bare(&self) -> bool {
        self.dialect == Dialect::Bnf
    }

    /// Whether a name may have spaces, which are then no part of it.
    pub(super) fn has_spaced_names(&self) -> bool {
        self.dialect == Dialect::Iso && (self.sign == "=" || self.is_declared)
    }

    fn key(&self, written: &str) -> String {
        if self.has_spaced_names() { name(written).replace(' ', "") } else { name(written) }
    }

    pub(super) fn define(&mut self, written: &str) -> usize {
        let entry = self.heads.entry(self.key(written));
        let number = entry.index();
        entry.or_insert_with(|| name(written));
        number
    }

    pub(super) fn head(&self, written: &str) -> Option<usize> {
        self.heads.get_index_of(&self.key(written))
    }

    /// Counts one more token against the limit.
    pub(super) fn count(&mut self, span: Span) -> Outcome {
        self.tokens += 1;
        if self.tokens <= MOST_TOKENS {
            return Ok(());
        }
        let message = format!("the rules pass the limit of {MOST_TOKENS} symbols and signs");
        Err(Remark::new(RemarkKind::Limit, span, message))
    }

    /// Fails because the file is in another dialect.
    pub(super) fn refuse<T>(&mut self, span: Span, message: impl Into<String>) -> Outcome<T> {
        self.fit = Fit::Foreign;
        malformed(span, message)
    }

    pub(super) fn progress(&self) -> (bool, Option<usize>) {
        (self.fit != Fit::Foreign, self.mistake.as_ref().map(|mistake| mistake.span.start))
    }

    /// Asks how a place is meant. Only the first question is kept, and its fixes also mend the
    /// later places that have the same answers.
    pub(super) fn ask(&mut self, span: Span, message: impl Into<String>, answers: &[Answer]) {
        let doubt = self.doubt.get_or_insert_with(|| {
            let fix = |(title, ..): &Answer| Fix { title: title.to_string(), edits: Vec::new() };
            let fixes = answers.iter().map(fix).collect();
            Remark { fixes, ..Remark::new(RemarkKind::Doubt, span, message) }
        });
        if doubt.fixes.iter().map(|fix| &*fix.title).eq(answers.iter().map(|answer| answer.0)) {
            for (fix, (_, span, new)) in doubt.fixes.iter_mut().zip(answers) {
                let is_later = |(last, _): &(Span, _)| last.end <= span.start && last != span;
                if fix.edits.len() < MOST_EDITS && fix.edits.last().is_none_or(is_later) {
                    fix.edits.push((*span, new.clone()));
                }
            }
        }
    }

    /// The edit that names this dialect. It comes after a byte-order mark, which is now spaces.
    pub(super) fn declaration(&self) -> (Span, String) {
        let [opening, closing] = self.dialect.comment_marks();
        let start = if self.text.starts_with("   ") { 3 } else { 0 };
        let head = &self.text[..self.text.floor_char_boundary(1_000)];
        let line_end = if head.contains("\r\n") { "\r\n" } else { "\n" };
        let line = format!("{opening}parikh dialect {}{closing}{line_end}", self.dialect.name());
        (Span::at(start), line)
    }

    /// The answer that the text means what the dialect's standard says.
    pub(super) fn by_the_standard(&self, title: &'static str) -> Answer {
        let (span, line) = self.declaration();
        (title, span, line)
    }

    pub(super) fn empty_word(&self) -> &'static str {
        if self.is_bare() { "ε" } else { "\"\"" }
    }
}

/// A name without its angle brackets, and with single spaces.
pub(super) fn name(written: &str) -> String {
    let inner = written.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
    inner.unwrap_or(written).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The string with this text.
pub(super) fn quoted(text: &str) -> String {
    match (text.contains('"'), text.contains('\'')) {
        (false, _) => format!("\"{text}\""),
        (true, false) => format!("'{text}'"),
        (true, true) => format!("“{text}”"),
    }
}
