//! The rules of a grammar as rows of symbols, which is how a reader sees them.

use parikh_syntax::{Element, Kind, Node, Span};

use crate::Sort;
use crate::lower::Lowering;
use crate::lower::runs::Piece;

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
    /// `*`, `+` or `?` after `ebnf`.
    Operator,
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
    /// Whether it is bare, and one of these characters.
    pub(super) fn is(&self, characters: &str) -> bool {
        self.role == Role::Bare && self.text.parse::<char>().is_ok_and(|c| characters.contains(c))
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

pub(super) struct Alternative<'a> {
    pub(super) symbols: Vec<Symbol<'a>>,
    pub(super) span: Span,
    /// Where its line ends, before any comment.
    pub(super) line_end: usize,
}

/// The alternatives of a rule with the lines that continue it, or those of a group.
pub(super) struct Row<'a> {
    pub(super) head: Piece<'a>,
    pub(super) alternatives: Vec<Alternative<'a>>,
    pub(super) is_group: bool,
}

pub(super) struct Rows<'l, 'a> {
    pub(super) lowering: &'l Lowering<'a>,
    pub(super) text: &'a str,
    pub(super) rules: Vec<Row<'a>>,
    groups: Vec<Row<'a>>,
    pub(super) is_compact: bool,
    /// Whether the file has a line `ebnf`.
    pub(super) is_ebnf: bool,
    /// Whether a `|` separates any alternatives.
    pub(super) has_bars: bool,
    /// Whether the grammar is one of expressions. `E -> E+T` and `F -> (E)` show that, since they
    /// would say nothing if their signs were those of a regular expression.
    pub(super) is_arithmetical: bool,
}

impl<'l, 'a> Rows<'l, 'a> {
    pub(super) fn of(lowering: &'l Lowering<'a>) -> Self {
        let (text, is_compact) = (lowering.text, lowering.splitter.splits);
        let (rules, groups, has_bars, is_arithmetical) = Default::default();
        let is_ebnf = lowering.sound(Kind::Declaration).any(|line| line.has("ebnf"));
        let mut rows =
            Self { lowering, text, rules, groups, is_compact, is_ebnf, has_bars, is_arithmetical };
        for line in lowering.statements(Kind::Rules) {
            for rule in line.nodes() {
                let head = rule.node(Kind::Head).and_then(|head| head.token(Kind::Name));
                let new = head.map(|name| lowering.splitter.split(name).swap_remove(0));
                let new = new.map(|head| Row { head, alternatives: Vec::new(), is_group: false });
                if let Some(mut row) = new.or_else(|| rows.rules.pop()) {
                    rows.extend(&mut row, rule, line.span().end);
                    rows.rules.push(row);
                }
            }
        }
        let shows_expressions = |symbols: &[Symbol]| match symbols {
            [open, inner, close] if open.is("(") && close.is(")") => inner.is_nonterminal(),
            [sign, _, last] if sign.is("+-*×") => last.role == Role::Head,
            _ => (0..symbols.len()).any(|at| symbols[at].is("+-*×") && joins_head(symbols, at)),
        };
        let is_arithmetical = rows.alternatives().any(|it| shows_expressions(&it.symbols));
        Self { is_arithmetical, ..rows }
    }

    /// Adds the alternatives of a rule or a group.
    fn extend(&mut self, row: &mut Row<'a>, node: Node<'a>, line_end: usize) {
        self.has_bars |= node.has("|");
        for alternative in node.nodes().filter(|node| node.kind() == Kind::Alternative) {
            let mut symbols: Vec<Symbol> = Vec::new();
            let whole = |role, span: Span, text| Symbol { role, text, span, token: span };
            for element in alternative.elements() {
                match element {
                    Element::Token(token) if token.kind.is_atom() => {
                        let pieces = match token.kind {
                            Kind::Name => self.lowering.splitter.split(token),
                            _ => vec![Piece::whole(token)],
                        };
                        for piece in pieces {
                            self.add_symbol(&mut symbols, &piece, token.span, &row.head);
                        }
                    }
                    Element::Token(token) if token.is("*") || token.is("+") || token.is("?") => {
                        symbols.push(whole(Role::Operator, token.span, token.text));
                    }
                    Element::Token(_) => {}
                    Element::Node(group) if group.kind() == Kind::Group => {
                        let mut inner = Row {
                            head: row.head.clone(),
                            alternatives: Vec::new(),
                            is_group: true,
                        };
                        self.extend(&mut inner, group, line_end);
                        self.groups.push(inner);
                        let span = group.span();
                        symbols.push(whole(Role::Nonterminal, span, span.of(self.text)));
                    }
                    Element::Node(stack) => {
                        if let Some(last) = symbols.last_mut().filter(|it| it.is_nonterminal()) {
                            last.span.end = stack.span().end;
                        }
                    }
                }
            }
            row.alternatives.push(Alternative { symbols, span: alternative.span(), line_end });
        }
    }

    fn add_symbol(&self, symbols: &mut Vec<Symbol<'a>>, piece: &Piece, token: Span, head: &Piece) {
        let has = |sort| self.lowering.find(sort, &piece.name).is_some();
        let role = match () {
            _ if self.lowering.is_empty_word(piece) => Role::EmptyWord,
            _ if piece.is_quoted || self.lowering.alphabet.is_some() && has(Sort::Letter) => {
                Role::Meant
            }
            _ if piece.name == head.name => Role::Head,
            _ if has(Sort::Nonterminal) || piece.is_capitalised() => Role::Nonterminal,
            _ => Role::Bare,
        };
        let span = piece.span;
        // The `_` of `T_f` goes with the index.
        let index = if piece.name == "_" { span.end } else { span.start };
        match symbols.last_mut() {
            Some(last) if self.lowering.attached.contains(&index) => last.span.end = span.end,
            _ => symbols.push(Symbol { role, text: span.of(self.text), span, token }),
        }
    }

    pub(super) fn has(&self, sort: Sort, name: &str) -> bool {
        self.lowering.find(sort, name).is_some()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Row<'a>> + Clone {
        self.rules.iter().chain(&self.groups)
    }

    pub(super) fn alternatives(&self) -> impl Iterator<Item = &Alternative<'a>> + Clone {
        self.all().flat_map(|row| &row.alternatives)
    }

    pub(super) fn symbols(&self) -> impl Iterator<Item = &Symbol<'a>> + Clone {
        self.alternatives().flat_map(|alternative| &alternative.symbols)
    }
}

/// The two operands of the sign at `at`, if each is one symbol and it has as much space on one side
/// as on the other.
pub(super) fn operands<'s, 'a>(
    symbols: &'s [Symbol<'a>],
    at: usize,
) -> Option<[&'s Symbol<'a>; 2]> {
    let (left, right) = (symbols[..at].last()?, symbols.get(at + 1)?);
    let is_single = |near: &Symbol, far: Option<&Symbol>| {
        !near.is_sign() && near.role != Role::EmptyWord && far.is_none_or(Symbol::is_sign)
    };
    let are_single =
        is_single(left, symbols[..at - 1].last()) && is_single(right, symbols.get(at + 2));
    let is_even = left.touches(&symbols[at]) == symbols[at].touches(right);
    (are_single && is_even).then_some([left, right])
}

/// Whether the head of the rule is an operand of the sign at `at`, as in `E+ab` and `a+E`.
pub(super) fn joins_head(symbols: &[Symbol], at: usize) -> bool {
    let starts_with_head = at == 1 && symbols[0].role == Role::Head;
    let near = if starts_with_head { &symbols[..symbols.len().min(3)] } else { symbols };
    operands(near, at).is_some_and(|both| both.iter().any(|it| it.role == Role::Head))
}
