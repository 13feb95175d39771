//! The kinds of nodes and tokens, and a view of rowan's green tree that knows offsets and allocates
//! nothing.

use rowan::{GreenNodeData, NodeOrToken};

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// What a token or a node is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u16)]
        pub enum Kind {
            $($(#[$doc])* $name,)*
        }

        const KINDS: &[Kind] = &[$(Kind::$name,)*];
    };
}

kinds! {
    /// Spaces of any sort.
    Space,
    /// LF, CRLF or CR.
    Newline,
    /// A comment, without its line end.
    Comment,
    /// A run of letters, digits, underscores and primes.
    Name,
    /// Digits that stand for a number.
    Number,
    /// A string with its quotes.
    Quoted,
    /// Another visible character, used as a letter or an index.
    Symbol,
    /// A word of the language.
    Keyword,
    /// An arrow.
    Arrow,
    /// `=`, `<=` and the like.
    Relation,
    /// Any other punctuation.
    Operator,
    /// The rest of a line after a mistake. It may be empty.
    Unparsed,

    /// The whole file.
    File,
    /// A line that is no statement.
    Junk,
    /// A keyword with names: `terminals a b`, `start S`, `linear`. In an L-system, `axiom` has
    /// alternatives and `control` a `Union`, and one may also start a line of rules as its label.
    Declaration,
    /// A line of rules.
    Rules,
    /// A head, an arrow and alternatives. The first of a line has just alternatives if it continues
    /// the rule above.
    Rule,
    /// What a rule rewrites.
    Head,
    /// One right side, or the word of `WORD in L`. After `ebnf` it may hold postfix operators, and
    /// groups of further alternatives.
    Alternative,
    /// A bracket.
    Stack,
    /// Sides with `=` between them, or in a claim also `!=`.
    Equation,
    /// A name, `in` or `not in`, and a regular expression.
    Constraint,
    /// Intersections with `|` between them.
    Union,
    /// Sequences with `&` between them.
    Intersection,
    /// Letters, groups and sets, with postfix operators among them.
    Sequence,
    /// Anything in parentheses.
    Group,
    /// Letters in braces.
    Braces,
    /// `^n`, or superscript digits.
    Power,
    /// `assert` and one of: sums with relations between them and perhaps a modulus; a `Connective`
    /// and perhaps a `Quantifier`; an `Alternative` and the keywords of `in L` or `not in L`; `Sets`;
    /// a `Nesting`.
    Assertion,
    /// Products with signs.
    Sum,
    /// Numbers, terms and groups that are multiplied, each perhaps followed by a `Power`.
    Product,
    /// `|w|`, perhaps with a subscript. In `#_a(w)` the variable comes last, in a `Group`.
    Count,
    /// A counter or a predicate with its arguments, or a morphism with its `Head`.
    Call,
    /// `mod n`.
    Modulus,
    /// `counter name { … }`.
    Transducer,
    /// An edge of a transducer.
    Transition,
    /// `counter name = positions x where …`.
    Positions,
    /// Formulas or claims with one connective between them.
    Connective,
    /// `not` and a formula or a claim.
    Negation,
    /// `exists` or `forall`, variables and a formula. After a claim, `for every prefix` or the
    /// like.
    Quantifier,
    /// Two positions with a relation, or a position with `in` and a set. In a claim, sums with
    /// relations between them and perhaps a modulus.
    Comparison,
    /// A variable, perhaps plus a number.
    Position,
    /// Two sets with a relation between them. Each is a `Language`, a `Description` or a `Union`.
    Sets,
    /// `L`, or `L(N)`.
    Language,
    /// In braces: a pattern as a `Sequence` or a `Constraint`, and perhaps conditions.
    Description,
    /// Names that share it, a `Connective`, and perhaps a `Quantifier`.
    Condition,
    /// `w is nested by`, and pairs of terminals.
    Nesting,
}

impl Kind {
    /// Whether tokens of this kind carry no meaning.
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Space | Self::Newline | Self::Comment)
    }

    /// Whether tokens of this kind can name letters.
    pub fn is_atom(self) -> bool {
        matches!(self, Self::Name | Self::Quoted | Self::Symbol)
    }
}

/// A range of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// The byte after the last.
    pub end: usize,
}

impl Span {
    /// The bytes `start..end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The empty range at `offset`.
    pub fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    /// From the start of this range to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self::new(self.start, last.end)
    }

    /// Whether the two overlap or meet.
    pub fn touches(self, other: Span) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    /// The part of `text` in this range.
    pub fn of(self, text: &str) -> &str {
        &text[self.start..self.end]
    }
}

/// A leaf of the tree.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    /// What it is.
    pub kind: Kind,
    /// Its text. A sign of the syntax is in its composed form, `≠` for `=` with a stroke.
    pub text: &'a str,
    /// Its place.
    pub span: Span,
}

impl Token<'_> {
    /// Whether this is the keyword or punctuation `text`, in any letter case.
    pub fn is(&self, text: &str) -> bool {
        !self.kind.is_atom() && self.text.eq_ignore_ascii_case(text)
    }
}

/// An inner node of the tree.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    green: &'a GreenNodeData,
    start: usize,
}

/// A child of a node.
#[derive(Clone, Copy)]
pub enum Element<'a> {
    /// A node.
    Node(Node<'a>),
    /// A token.
    Token(Token<'a>),
}

impl<'a> Node<'a> {
    pub(crate) fn root(green: &'a GreenNodeData) -> Self {
        Self { green, start: 0 }
    }

    /// What it is.
    pub fn kind(self) -> Kind {
        KINDS[usize::from(self.green.kind().0)]
    }

    /// Its place. A node neither starts nor ends with trivia.
    pub fn span(self) -> Span {
        Span::new(self.start, self.start + usize::from(self.green.text_len()))
    }

    /// Its children, trivia included.
    pub fn elements(self) -> impl Iterator<Item = Element<'a>> + Clone {
        self.green.children().scan(self.start, |offset, child| {
            let start = std::mem::replace(offset, *offset + usize::from(child.text_len()));
            Some(match child {
                NodeOrToken::Node(green) => Element::Node(Node { green, start }),
                NodeOrToken::Token(token) => {
                    let kind = KINDS[usize::from(token.kind().0)];
                    let is_sign = matches!(kind, Kind::Relation | Kind::Keyword | Kind::Operator);
                    let text = if is_sign { composed(token.text()) } else { token.text() };
                    Element::Token(Token { kind, text, span: Span::new(start, *offset) })
                }
            })
        })
    }

    /// The children that are nodes.
    pub fn nodes(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.elements()
            .filter_map(|element| if let Element::Node(node) = element { Some(node) } else { None })
    }

    /// The children that are tokens, without trivia.
    pub fn tokens(self) -> impl Iterator<Item = Token<'a>> + Clone {
        self.elements().filter_map(|element| match element {
            Element::Token(token) if !token.kind.is_trivia() => Some(token),
            _ => None,
        })
    }

    /// The first child node of a kind.
    pub fn node(self, kind: Kind) -> Option<Node<'a>> {
        self.nodes().find(|node| node.kind() == kind)
    }

    /// The first child token of a kind.
    pub fn token(self, kind: Kind) -> Option<Token<'a>> {
        self.tokens().find(|token| token.kind == kind)
    }

    /// Whether a child token is the keyword or punctuation `text`.
    pub fn has(self, text: &str) -> bool {
        self.tokens().any(|token| token.is(text))
    }

    /// Whether this statement has a mistake. Only then may parts of it be missing.
    pub fn is_broken(self) -> bool {
        let unparsed = rowan::SyntaxKind(Kind::Unparsed as u16);
        self.green.children().any(|child| child.kind() == unparsed)
    }

    /// Calls `visit` with every token below, trivia included, and the node that holds it.
    pub fn walk(self, visit: &mut impl FnMut(Node<'a>, Token<'a>)) {
        for element in self.elements() {
            match element {
                Element::Node(node) => node.walk(visit),
                Element::Token(token) => visit(self, token),
            }
        }
    }
}

/// The usual form of a sign of the syntax that Unicode can also write in another way.
pub(crate) fn composed(token: &str) -> &str {
    match token {
        "=\u{338}" => "≠",
        "≡\u{338}" => "≢",
        "∈\u{338}" => "∉",
        "\u{37e}" => ";",
        "\u{387}" => "·",
        _ => token,
    }
}
