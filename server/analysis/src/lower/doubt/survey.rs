//! The rules of a grammar as rows of symbols, which is how a reader sees them.

use parikh_syntax::{Element, Kind, Node, Span};

use super::words;
use crate::lower::Lowering;
use crate::lower::runs::Piece;
use crate::name::is_empty_word;
use crate::{Diagnostic, Sort};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The nonterminal on the left of the rule.
    Head,
    /// Any other nonterminal, or a group after `ebnf`.
    Nonterminal,
    /// A letter that is neither quoted nor declared.
    Bare,
    /// A letter that is.
    Meant,
    EmptyWord,
}

#[derive(Clone, Copy)]
pub(super) struct Symbol<'a> {
    pub(super) role: Role,
    /// Its text, without a bracket.
    pub(super) text: &'a str,
    /// Its place, with a bracket.
    pub(super) span: Span,
    /// The run that it is part of.
    pub(super) token: Span,
}

impl Symbol<'_> {
    pub(super) fn is(&self, letter: &str) -> bool {
        self.role == Role::Bare && self.text == letter
    }

    pub(super) fn is_any(&self, letters: &[&str]) -> bool {
        self.role == Role::Bare && letters.contains(&self.text)
    }

    /// Whether it is bare punctuation.
    pub(super) fn is_sign(&self) -> bool {
        self.role == Role::Bare && !self.text.starts_with(char::is_alphanumeric)
    }

    pub(super) fn is_nonterminal(&self) -> bool {
        matches!(self.role, Role::Head | Role::Nonterminal)
    }

    pub(super) fn touches(&self, next: &Symbol) -> bool {
        self.span.end == next.span.start
    }
}

pub(super) fn spans(symbols: &[Symbol]) -> Vec<Span> {
    symbols.iter().map(|symbol| symbol.span).collect()
}

/// The alternatives of one rule on one line.
pub(super) struct Row<'a> {
    pub(super) alternatives: Vec<Vec<Symbol<'a>>>,
    /// Where the line ends, before any comment.
    pub(super) line_end: usize,
}

pub(super) struct Survey<'l, 'a> {
    pub(super) lowering: &'l Lowering<'a>,
    pub(super) text: &'a str,
    pub(super) rows: Vec<Row<'a>>,
    pub(super) is_compact: bool,
    /// Whether a `|` separates any alternatives.
    pub(super) has_bars: bool,
}

impl<'l, 'a> Survey<'l, 'a> {
    /// Nothing if no letter can be in doubt, which spares a large grammar a second reading.
    pub(super) fn of(lowering: &'l Lowering<'a>) -> Option<Self> {
        let letters = &lowering.names[Sort::Letter as usize];
        let may_be_doubtful = |name: &String| {
            name.chars().nth(1).is_none()
                || words::may_mean_empty(name)
                || words::as_run(lowering, name).is_some()
                || !name.is_ascii()
        };
        let is_worth_it = match lowering.alphabet {
            Some(_) => lowering.diagnostics.iter().any(Diagnostic::is_fault),
            None => letters.iter().any(may_be_doubtful),
        };
        if !is_worth_it || lowering.is_full {
            return None;
        }
        let (text, is_compact) = (lowering.text, lowering.splitter.splits);
        let mut survey = Self { lowering, text, rows: Vec::new(), is_compact, has_bars: false };
        let mut head = "".into();
        for line in lowering.statements(Kind::Rules) {
            for rule in line.nodes() {
                if let Some(name) = rule.node(Kind::Head).and_then(|it| it.token(Kind::Name)) {
                    head = lowering.splitter.split(name).swap_remove(0).name;
                }
                survey.add_row(rule, &head, line.span().end);
            }
        }
        Some(survey)
    }

    /// Adds a rule or a group, and the groups within.
    fn add_row(&mut self, node: Node<'a>, head: &str, line_end: usize) {
        self.has_bars |= node.has("|");
        let mut alternatives = Vec::new();
        for alternative in node.nodes().filter(|node| node.kind() == Kind::Alternative) {
            let mut symbols: Vec<Symbol> = Vec::new();
            for element in alternative.elements() {
                match element {
                    Element::Token(token) if token.kind.is_atom() => {
                        let pieces = match token.kind {
                            Kind::Name => self.lowering.splitter.split(token),
                            _ => vec![Piece::whole(token)],
                        };
                        for piece in pieces {
                            self.add_symbol(&mut symbols, &piece, token.span, head);
                        }
                    }
                    Element::Node(group) if group.kind() == Kind::Group => {
                        self.add_row(group, head, line_end);
                        let span = group.span();
                        symbols.push(Symbol {
                            role: Role::Nonterminal,
                            text: "",
                            span,
                            token: span,
                        });
                    }
                    Element::Node(stack) => {
                        if let Some(last) = symbols.last_mut().filter(|it| it.is_nonterminal()) {
                            last.span.end = stack.span().end;
                        }
                    }
                    Element::Token(_) => {}
                }
            }
            alternatives.push(symbols);
        }
        self.rows.push(Row { alternatives, line_end });
    }

    fn add_symbol(&self, symbols: &mut Vec<Symbol<'a>>, piece: &Piece, token: Span, head: &str) {
        let has = |sort| self.lowering.find(sort, &piece.name).is_some();
        let role = match () {
            _ if piece.name.is_empty() => Role::EmptyWord,
            _ if piece.is_quoted || self.lowering.alphabet.is_some() && has(Sort::Letter) => {
                Role::Meant
            }
            _ if piece.name == head => Role::Head,
            _ if has(Sort::Nonterminal) || piece.is_capitalised() => Role::Nonterminal,
            _ if is_empty_word(&piece.name) => Role::EmptyWord,
            _ => Role::Bare,
        };
        let is_attached = self.lowering.attached.contains(&piece.span.start);
        match symbols.last_mut() {
            Some(last) if is_attached => last.span.end = piece.span.end,
            _ => symbols.push(Symbol {
                role,
                text: piece.span.of(self.text),
                span: piece.span,
                token,
            }),
        }
    }

    pub(super) fn alternatives(&self) -> impl Iterator<Item = &[Symbol<'a>]> + Clone {
        self.rows.iter().flat_map(|row| &row.alternatives).map(Vec::as_slice)
    }

    pub(super) fn symbols(&self) -> impl Iterator<Item = &Symbol<'a>> + Clone {
        self.alternatives().flatten()
    }

    /// Whether the grammar is one of expressions, as `E -> E+T` or `F -> (E)` shows.
    pub(super) fn is_arithmetical(&self) -> bool {
        self.alternatives().any(|symbols| match symbols {
            [open, inner, close] if open.is("(") && close.is(")") => inner.is_nonterminal(),
            [left, sign, right] if sign.is_any(&["+", "-", "*", "×"]) => {
                left.role == Role::Head || right.role == Role::Head
            }
            _ => false,
        })
    }
}
