//! Why a script is refused.

use parikh_syntax::Span;

/// What sort of fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The text is malformed, or has the wrong form for what is asked of it.
    Syntax,
    /// A name is not declared, or a command, an operator or a sort is not supported.
    Undefined,
    /// A name is declared twice.
    Redeclared,
    /// Something is too large.
    Limit,
}

/// The first fault in a script.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// Its sort.
    pub kind: ErrorKind,
    /// Its place.
    pub span: Span,
    /// A sentence that stands alone.
    pub message: String,
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

pub(crate) type Outcome<T> = Result<T, Error>;

pub(crate) fn fail<T>(kind: ErrorKind, span: Span, message: impl Into<String>) -> Outcome<T> {
    Err(Error { kind, span, message: message.into() })
}
