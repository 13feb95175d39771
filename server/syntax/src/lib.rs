//! From text to a lossless tree. Parsing never fails: a mistake spoils the rest of its line and
//! nothing else.
//!
//! How a run such as `aSb` falls into symbols depends on the whole file, so the tree keeps it as
//! one [`Kind::Name`].
//!
//! ```
//! use parikh_syntax::{Topic, parse};
//!
//! let text = "S -> a S[f d\nT -> b";
//! let parsed = parse(text, Topic::Grammar);
//! assert_eq!(parsed.tree.to_string(), text);
//! assert_eq!(parsed.errors[0].message, "this `[` is never closed");
//! assert_eq!(parsed.root().nodes().filter(|line| !line.is_broken()).count(), 1);
//! ```

mod lexer;
mod parser;
mod tree;

pub use lexer::{is_mark, is_name, is_prime, is_subscript, unquote};
pub use parser::{has_arrow, is_claim_keyword, parse, parse_assertions, reparse};
pub use tree::{Element, Kind, Node, Span, Token};

/// The most bytes in a file.
pub const MAX_FILE_SIZE: usize = 16 << 20;
/// Stands for bytes that could not be decoded. Different bytes all become this, so it is no letter.
pub const LOST: char = char::REPLACEMENT_CHARACTER;
/// What is said where [`LOST`] would have a meaning.
pub const LOST_MESSAGE: &str =
    "this character was lost when the file was decoded; save the file as UTF-8";
/// What is said at a NUL, of which such files are full.
pub const NUL_MESSAGE: &str = "this NUL belongs to a binary file, to UTF-32, or to UTF-16 without \
                               a byte-order mark; save the file as UTF-8";
/// The most lines in a file.
const MAX_LINES: usize = 300_000;
/// The most bytes in one name, run or string.
const MAX_TOKEN_SIZE: usize = 200_000;
/// The deepest nesting of parentheses and quantifiers. Trees are dropped and printed recursively.
pub const MAX_NESTING: usize = 64;

/// What a file is about. Parikh has a notation of its own for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    /// An indexed grammar, `.ixg`.
    Grammar,
    /// A system of word equations, `.weq`.
    Equations,
}

impl Topic {
    /// For a text without a name: a grammar if it has a rule, and else equations if it has an
    /// equation or a constraint.
    pub fn of_text(text: &str) -> Self {
        let has = |kind: Self, wanted: &[Kind]| {
            let counts = |line: Node| !line.is_broken() && !line.span().of(text).starts_with('|');
            parse(text, kind)
                .root()
                .nodes()
                .any(|line| wanted.contains(&line.kind()) && counts(line))
        };
        if has(Self::Grammar, &[Kind::Rules])
            || !has(Self::Equations, &[Kind::Equation, Kind::Constraint])
        {
            Self::Grammar
        } else {
            Self::Equations
        }
    }
}

/// What sort of mistake a [`SyntaxError`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mistake {
    /// The text fits no statement.
    Malformed,
    /// A `#` that could be a letter or start a comment.
    Hash,
    /// The text passes a limit on size or nesting.
    Limit,
}

/// A mistake, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// Its sort.
    pub mistake: Mistake,
    /// Its place.
    pub span: Span,
    /// A sentence that stands alone.
    pub message: String,
}

/// A tree that prints as the text it came from, and the mistakes in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    /// The tree.
    pub tree: rowan::GreenNode,
    /// The mistakes, in the order of the text.
    pub errors: Vec<SyntaxError>,
}

impl Parse {
    /// The node of the whole file. Its child nodes are the statements.
    pub fn root(&self) -> Node<'_> {
        Node::root(&self.tree)
    }
}
