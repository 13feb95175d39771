//! The table of notations. Each row names a front end, and all else works from what that gives.

mod own;

use std::path::Path;

use parikh_formats::Format;
use parikh_syntax::{Kind, Topic};

use crate::Diagnostic;
use crate::lower::{self, LastTree, Source};
use crate::model::Lowered;

/// A way to write a grammar or equations.
#[derive(Debug)]
pub struct Notation {
    /// The extensions of its files, in lower case and without the dot. One that has a dot of its
    /// own, such as `grammar.json`, may also be the whole name.
    pub extensions: &'static [&'static str],
    /// What the editors call it.
    pub language_ids: &'static [&'static str],
    /// What its files are about.
    pub topic: Topic,
    /// The format, if the files are another tool's and have their assertions in comments.
    pub(crate) format: Option<Format>,
    /// The front end. It never fails: a mistake becomes a diagnostic.
    pub read: fn(&Source) -> Lowered,
    /// Those of the front end's diagnostics that are quick to find.
    pub syntax_errors: fn(&Source) -> Vec<Diagnostic>,
    /// The line that asserts a claim, without its line end.
    pub(crate) assertion_line: fn(&str) -> String,
}

/// The row of a format that `parikh-formats` reads, with the line that asserts a claim there.
macro_rules! foreign {
    ($format:expr, $extensions:expr, $language_ids:expr) => {
        foreign!($format, $extensions, $language_ids, "// assert {}")
    };
    ($format:expr, $extensions:expr, $language_ids:expr, $line:literal) => {
        Notation {
            extensions: $extensions,
            language_ids: $language_ids,
            topic: Topic::Grammar,
            format: Some($format),
            read: |source| lower::foreign::read(source, $format),
            syntax_errors: |source| lower::foreign::syntax_errors(source, $format),
            assertion_line: |claim| format!($line, claim),
        }
    };
}

const SCHEME: &str = "parikh-scheme";

static NOTATIONS: &[Notation] = &[
    Notation {
        extensions: &["ixg"],
        language_ids: &["parikh-grammar", "ixg"],
        topic: Topic::Grammar,
        format: None,
        read: lower::grammar::read,
        syntax_errors: lower::grammar::syntax_errors,
        assertion_line: |claim| format!("assert {claim}"),
    },
    Notation {
        extensions: &["weq"],
        language_ids: &["parikh-equations", "weq"],
        topic: Topic::Equations,
        format: None,
        read: lower::equations::read,
        syntax_errors: lower::equations::syntax_errors,
        assertion_line: |claim| format!("assert {claim}"),
    },
    Notation {
        extensions: &["hrs"],
        language_ids: &[SCHEME, "hrs"],
        topic: Topic::Grammar,
        format: None,
        read: lower::scheme::read,
        syntax_errors: lower::scheme::syntax_errors,
        assertion_line: |claim| format!("/* assert {claim} */"),
    },
    foreign!(Format::Bnf, &["bnf", "ebnf", "cfg", "pcfg", "fcfg"], &["bnf", "ebnf"]),
    foreign!(Format::Yacc, &["y", "yy"], &["yacc", "bison"]),
    foreign!(Format::Antlr, &["g4"], &["antlr", "antlr4"]),
    foreign!(Format::TreeSitter, &["grammar.json"], &["tree-sitter-grammar"]),
    foreign!(Format::Abnf, &["abnf"], &["abnf"], "; assert {}"),
    foreign!(Format::Gbnf, &["gbnf"], &["gbnf"], "# assert {}"),
    foreign!(Format::Lark, &["lark"], &["lark"]),
    foreign!(Format::Jflap, &["jff"], &["jflap"], "<!-- assert {} -->"),
];

impl Notation {
    /// Every notation.
    pub fn all() -> &'static [Self] {
        NOTATIONS
    }

    /// Parikh's own notation for a topic.
    pub fn own(topic: Topic) -> &'static Self {
        match topic {
            Topic::Grammar => &NOTATIONS[0],
            Topic::Equations => &NOTATIONS[1],
        }
    }

    /// The notation that the extension names, in any letter case.
    pub fn of_path(path: &Path) -> Option<&'static Self> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        let fits = |extension: &&str| match name.strip_suffix(extension) {
            Some("") => extension.contains('.'),
            Some(stem) => stem.len() > 1 && stem.ends_with('.'),
            None => false,
        };
        NOTATIONS.iter().find(|notation| notation.extensions.iter().any(fits))
    }

    /// The notation of a file with this text, if its name points to this one. That is this one,
    /// unless the name is another tool's and the text is clearly in one of Parikh's own notations.
    pub fn for_text(&'static self, text: &str) -> &'static Self {
        match self.format {
            Some(format) if own::is_own(text, format) => Self::own_of_text(text),
            None if self.language_ids[0] == SCHEME && !lower::scheme::has_rules(text) => {
                Some(Self::own_of_text(text)).filter(|own| own.accepts(text)).unwrap_or(self)
            }
            _ => self,
        }
    }

    /// Whether the files belong to another tool. Parikh never formats those.
    pub fn is_foreign(&self) -> bool {
        self.format.is_some()
    }

    /// What a text means in its context.
    pub fn read_in_context(&self, source: &Source) -> Lowered {
        let lowered = (self.read)(source);
        match &source.context.model {
            Some(model) => {
                let model = lower::foreign::split_like(model, &lowered, self.format);
                lowered.against(self.format, &model)
            }
            None => lowered,
        }
    }

    /// Whether its rules are written in JSON.
    pub fn is_json(&self) -> bool {
        self.format == Some(Format::TreeSitter)
    }

    /// That of the other tool.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// Whether Parikh should act on a file that nobody has named. On another tool's file it does so
    /// only if that has an assertion.
    pub fn concerns_us(&self, text: &str) -> bool {
        self.format.is_none_or(|format| format.has_assertion(text))
    }

    /// The notation that an editor calls `id`.
    pub fn of_language_id(id: &str) -> Option<&'static Self> {
        NOTATIONS.iter().find(|notation| notation.language_ids.contains(&id))
    }

    /// For a text without a name: the one of Parikh's own notations that [`Topic::of_text`]
    /// sees, unless that refuses the text and it has the marks of another.
    pub fn of_text(text: &str) -> &'static Self {
        let own = Self::own_of_text(text);
        match lower::foreign::marked_format(text) {
            Some(format) if !own.accepts(text) => {
                NOTATIONS.iter().find(|other| other.format == Some(format)).unwrap_or(own)
            }
            _ => own,
        }
    }

    /// Like [`Notation::of_text`], but never another tool's.
    pub(crate) fn own_of_text(text: &str) -> &'static Self {
        let plain = lower::equations::without_latex(text);
        let own = Self::own(Topic::of_text(plain.as_deref().unwrap_or(text)));
        match Self::of_language_id(SCHEME) {
            Some(scheme) if lower::scheme::has_rules(text) && !own.accepts(text) => scheme,
            _ => own,
        }
    }

    fn accepts(&self, text: &str) -> bool {
        !self.read_afresh(text).has_faults()
    }

    /// Says why `claim` would be read as something else than one assertion, if it would.
    pub fn check_claim(claim: &str) -> Result<(), &'static str> {
        if claim.contains(['\n', '\r']) {
            return Err("a claim is one line");
        }
        let parsed = parikh_syntax::parse_assertions(&format!("assert {claim}"));
        if parsed.root().node(Kind::Rules).is_some() {
            return Err("an arrow would make it a rule; an implication is written `implies`");
        }
        Ok(())
    }

    /// Says why a text is more or less than assertions and counters, if it is, and where. A mistake
    /// within one of those is left to the file that it is added to.
    pub fn check_claims(text: &str) -> Result<(), (Option<usize>, &'static str)> {
        let parsed = parikh_syntax::parse_assertions(text);
        let is_claim = |kind| matches!(kind, Kind::Assertion | Kind::Positions | Kind::Transducer);
        if let Some(other) = parsed.root().nodes().find(|line| !is_claim(line.kind())) {
            return Err((Some(other.span().start), "expected `assert` or `counter`"));
        }
        parsed
            .root()
            .nodes()
            .next()
            .map(drop)
            .ok_or((None, "it has no line with `assert` or `counter`"))
    }

    /// The line that asserts a claim which [`Notation::check_claim`] accepts, without its line end.
    pub fn assertion(&self, claim: &str) -> String {
        (self.assertion_line)(claim)
    }

    /// Runs the front end outside the database, with nothing remembered.
    pub fn read_afresh(&self, text: &str) -> Lowered {
        (self.read)(&Source::new(&text.into(), &LastTree::default()))
    }
}
