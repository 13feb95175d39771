//! What is said about a place in a file.

use parikh_syntax::Span;

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The input is at fault, or an assertion is violated.
    Error,
    /// Worth a look.
    Warning,
    /// Says how the file is read.
    Information,
}

impl Severity {
    /// The name in JSON and on the terminal.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Information => "information",
        }
    }
}

/// The kind of a diagnostic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    /// An assertion fails.
    Violated,
    /// A rule may be why an assertion fails.
    Suspect,
    /// There is no verdict.
    Unknown,
    /// There is no word or no solution.
    Vacuous,
    /// A rule or an index plays no part.
    Unused,
    /// Part of another tool's file has no bearing on its language.
    Ignored,
    /// The text is malformed.
    Syntax,
    /// A name means nothing.
    Undefined,
    /// The text has two readings.
    Ambiguous,
    /// A transducer is no function.
    Counter,
    /// Something is too large.
    Limit,
    /// The last result, while the edited text is being checked.
    Stale,
}

impl Code {
    /// The name in JSON and on the terminal.
    pub fn name(self) -> &'static str {
        match self {
            Self::Violated => "violated",
            Self::Suspect => "suspect",
            Self::Unknown => "unknown",
            Self::Vacuous => "vacuous",
            Self::Unused => "unused",
            Self::Ignored => "ignored",
            Self::Syntax => "syntax",
            Self::Undefined => "undefined",
            Self::Ambiguous => "ambiguous",
            Self::Counter => "counter",
            Self::Limit => "limit",
            Self::Stale => "stale",
        }
    }
}

/// Replaces a range of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What goes.
    pub span: Span,
    /// What comes.
    pub text: String,
}

impl Edit {
    /// Puts `text` in the place of `span`.
    pub fn new(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    /// `text` after edits that do not overlap.
    pub fn apply(edits: &[Edit], text: &str) -> String {
        let mut edits: Vec<&Edit> = edits.iter().collect();
        edits.sort_by_key(|edit| edit.span);
        let (mut result, mut done) = (String::new(), 0);
        for edit in edits {
            result.extend([&text[done..edit.span.start], &edit.text]);
            done = edit.span.end;
        }
        result + &text[done..]
    }
}

/// A way to mend what a diagnostic is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What it does, as an imperative.
    pub title: String,
    /// The changes, in the order of the text. They do not overlap.
    pub edits: Vec<Edit>,
}

impl Fix {
    /// Of edits that overlap, the first counts.
    pub fn new(title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        let mut edits = Vec::from_iter(edits);
        edits.sort_by_key(|edit| edit.span);
        edits.dedup_by(|later, earlier| later == earlier || later.span.start < earlier.span.end);
        Self { title: title.into(), edits }
    }

    /// One edit of `text` with the same effect.
    pub fn as_one_edit(&self, text: &str) -> Option<Edit> {
        let span = self.edits.first()?.span.to(self.edits.last()?.span);
        Some(Edit::new(span, &Edit::apply(&self.edits, &text[..span.end])[span.start..]))
    }
}

/// A message about a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Its kind.
    pub code: Code,
    /// How serious it is.
    pub severity: Severity,
    /// The place.
    pub span: Span,
    /// One line that stands alone.
    pub message: String,
    /// The detail.
    pub notes: Vec<String>,
    /// Other places that have a part in it.
    pub related: Vec<(Span, String)>,
    /// For a violation: the rules that its counterexample uses.
    pub used: Vec<(Span, String)>,
    /// Ways to mend it.
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    /// One with the usual severity of its code.
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        let severity = match code {
            Code::Suspect | Code::Unknown | Code::Vacuous | Code::Unused => Severity::Warning,
            Code::Ignored | Code::Stale => Severity::Information,
            _ => Severity::Error,
        };
        Self {
            code,
            severity,
            span,
            message: message.into(),
            notes: Vec::new(),
            related: Vec::new(),
            used: Vec::new(),
            fixes: Vec::new(),
        }
    }

    /// Adds a fix of one edit.
    pub fn fix(&mut self, title: impl Into<String>, edit: Edit) -> &mut Self {
        self.fixes.push(Fix::new(title, [edit]));
        self
    }

    /// Adds a note.
    pub fn note(&mut self, note: impl Into<String>) -> &mut Self {
        self.notes.push(note.into());
        self
    }

    /// Whether this asks which of two readings is meant.
    pub fn is_doubt(&self) -> bool {
        self.code == Code::Ambiguous && self.is_fault()
    }

    /// Whether this says that the input is at fault. No verdicts are given while one such stands.
    pub fn is_fault(&self) -> bool {
        self.severity == Severity::Error && self.code != Code::Violated
    }
}
