//! The table of notations. Each row names a front end, and all else works from what that gives.

use std::path::Path;

use parikh_syntax::{FileKind, Kind};

use crate::lower::{self, LastTree, Source};
use crate::model::Lowered;
use crate::{Diagnostic, Topic};

/// A way to write a grammar or equations.
///
/// ```
/// use parikh_analysis::{Document, Limits, Notation, Topic};
///
/// let notation = Notation::of_path("commuting.weq".as_ref()).unwrap();
/// let document = Document::with_notation(notation, "XY = YX", Limits::default(), || {});
/// assert_eq!(document.snapshot().topic(), Topic::Equations);
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Notation {
    /// The extensions of its files, in lower case and without the dot.
    pub extensions: &'static [&'static str],
    /// What the editors call it.
    pub language_ids: &'static [&'static str],
    /// What its files are about.
    pub topic: Topic,
    /// The front end. It never fails: a mistake becomes a diagnostic.
    pub(crate) read: fn(&Source) -> Lowered,
    /// Those of the front end's diagnostics that are quick to find.
    pub(crate) syntax_errors: fn(&Source) -> Vec<Diagnostic>,
    /// The line that asserts a claim, without its line end.
    pub(crate) assertion_line: fn(&str) -> String,
}

static NOTATIONS: &[Notation] = &[
    Notation {
        extensions: &["ixg"],
        language_ids: &["parikh-grammar", "ixg"],
        topic: Topic::Grammar,
        read: lower::grammar::read,
        syntax_errors: lower::grammar::syntax_errors,
        assertion_line: |claim| format!("assert {claim}"),
    },
    Notation {
        extensions: &["weq"],
        language_ids: &["parikh-equations", "weq"],
        topic: Topic::Equations,
        read: lower::equations::read,
        syntax_errors: lower::equations::syntax_errors,
        assertion_line: |claim| format!("assert {claim}"),
    },
];

impl Notation {
    /// Every notation.
    pub fn all() -> &'static [Self] {
        NOTATIONS
    }

    /// The notation that the extension names, in any letter case.
    pub fn of_path(path: &Path) -> Option<&'static Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        NOTATIONS.iter().find(|notation| notation.extensions.contains(&extension.as_str()))
    }

    /// The notation that an editor calls `id`.
    pub fn of_language_id(id: &str) -> Option<&'static Self> {
        NOTATIONS.iter().find(|notation| notation.language_ids.contains(&id))
    }

    /// For a text without a name: the one of Parikh's own notations that [`FileKind::of_text`]
    /// sees.
    pub fn of_text(text: &str) -> &'static Self {
        FileKind::of_text(text).into()
    }

    /// Says why `claim` would be read as something else than one assertion, if it would.
    pub fn check_claim(claim: &str) -> Result<(), &'static str> {
        if claim.contains(['\n', '\r']) {
            return Err("a claim is one line");
        }
        let parsed = parikh_syntax::parse(&format!("assert {claim}"), FileKind::Grammar);
        if parsed.root().node(Kind::Rules).is_some() {
            return Err("an arrow would make it a rule; an implication is written `implies`");
        }
        Ok(())
    }

    /// The line that asserts a claim which [`Notation::check_claim`] accepts, without its line end.
    pub fn assertion(&self, claim: &str) -> String {
        (self.assertion_line)(claim)
    }

    /// Runs the front end outside the database, with nothing remembered.
    pub(crate) fn read_afresh(&self, text: &str) -> Lowered {
        (self.read)(&Source::new(&text.into(), &LastTree::default()))
    }
}

impl From<FileKind> for &'static Notation {
    fn from(kind: FileKind) -> Self {
        let id = match kind {
            FileKind::Grammar => "parikh-grammar",
            FileKind::Equations => "parikh-equations",
        };
        Notation::of_language_id(id).expect("Parikh's own notations are in the table")
    }
}
