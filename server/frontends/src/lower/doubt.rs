//! Text with two readings. It gets an error with a fix for each, and so no result.
//!
//! A letter that is quoted or declared is meant. A bare one is accepted only where it is *plain*:
//! where no other notation would read it. The modules below say when that is. What a doubtful
//! letter may be instead only picks the fixes, so a notation that nobody has thought of is still
//! asked about.

mod brackets;
mod characters;
mod ebnf;
mod equations;
mod lines;
mod regexes;
mod rest_of_stack;
mod rewriting;
mod rows;
mod signs;
mod words;

use std::collections::BTreeMap;

use indexmap::IndexMap;
use parikh_syntax::Span;
use rows::Rows;

use super::{KEEP, Lowering};
use crate::name::{canonical, in_quotes};
use crate::{Code, Diagnostic, Edit, Fix};

/// The most further places that one error points at.
const MOST_RELATED: usize = 3;

/// What else a text may be. Doubts with the same one share an error.
#[derive(Clone, Copy)]
struct Other {
    /// It follows "could be a letter, or".
    meaning: &'static str,
    /// The title of its fix.
    title: &'static str,
}

const EMPTY_WORD: Other = Other { meaning: "the empty word", title: "Write `ε`" };
const BAR: Other = Other { meaning: "a separator of alternatives", title: "Write `|`" };
const COMMENT: Other = Other { meaning: "the start of a comment", title: "Make it a comment" };
const STRING: Other = Other { meaning: "the start of a string", title: "Use double quotes" };
const LATEX: Other = Other { meaning: "LaTeX", title: "Write what LaTeX would show" };
const RANGE: Other = Other { meaning: "a range of letters", title: "List the letters" };
const TERMINAL: Other = Other { meaning: "a terminal", title: "Make it a terminal" };
const ONE_TERMINAL: Other = Other { meaning: "one terminal", title: "Make it one terminal" };

impl Other {
    /// A meaning that cannot be written, so that it has no fix.
    const fn unread(meaning: &'static str) -> Self {
        Self { meaning, title: "" }
    }
}

/// One place with two readings.
struct Doubt {
    /// What the error underlines.
    span: Span,
    /// All that has another reading. An error in there has the same cause.
    extent: Span,
    /// What the text is if it is taken as it stands.
    literally: String,
    other: Other,
    /// Edits for each other reading, by the title of their fix.
    meant: Vec<(&'static str, Vec<Edit>)>,
    /// Edits that keep the reading, and say so.
    kept: Vec<Edit>,
}

impl Doubt {
    /// At letters that follow each other, and that quotes would keep as they are.
    fn at(text: &str, letters: &[Span], other: Other) -> Self {
        let span = letters[0].to(letters[letters.len() - 1]);
        let literally = match letters.len() {
            1 => "a letter".into(),
            count => format!("{count} letters"),
        };
        let kept = letters.iter().map(|&letter| quote(text, letter)).collect();
        Self { span, extent: span, literally, other, meant: Vec::new(), kept }
    }

    fn within(self, extent: Span) -> Self {
        Self { extent, ..self }
    }

    /// The other reading is written with `replacement` in the place of the extent.
    fn written(self, replacement: impl Into<String>) -> Self {
        let (other, edit) = (self.other, Edit::new(self.extent, replacement));
        self.or(other, vec![edit])
    }

    fn or(mut self, other: Other, edits: Vec<Edit>) -> Self {
        self.meant.push((other.title, edits));
        self
    }

    fn question(&self, text: &str) -> String {
        let written = crate::show::clipped(self.span.of(text), 40);
        format!("`{written}` could be {}, or {}", self.literally, self.other.meaning)
    }
}

fn quote(text: &str, letter: Span) -> Edit {
    Edit::new(letter, in_quotes(&canonical(letter.of(text))))
}

/// The opening and the closing bracket of a pair.
fn ends(pair: Span) -> [Span; 2] {
    [pair.start, pair.end - 1].map(|at| Span::new(at, at + 1))
}

/// Doubts that do not overlap. Of two that would, the one that is found first stays.
#[derive(Default)]
struct Doubts(BTreeMap<usize, Doubt>);

impl Doubts {
    fn covers(&self, span: Span) -> bool {
        let earlier = self.0.range(..span.end.max(span.start + 1)).next_back();
        earlier.is_some_and(|(_, doubt)| span.start < doubt.extent.end)
    }

    fn add(&mut self, doubt: impl Into<Option<Doubt>>) {
        if let Some(doubt) = doubt.into().filter(|doubt| !self.covers(doubt.extent)) {
            self.0.insert(doubt.extent.start, doubt);
        }
    }
}

impl Lowering<'_> {
    pub(super) fn doubt_grammar(&mut self) {
        if self.is_full {
            return;
        }
        let (rows, mut doubts) = (Rows::of(self), Doubts::default());
        if let Some(whole) = rewriting::find(&rows) {
            // Every other complaint would be about a grammar that was not meant.
            let cause = error(&[whole], self.text);
            self.diagnostics = vec![cause];
            self.headless.clear();
            self.is_unread = true;
            return;
        }
        words::declared_empty_words(self, &mut doubts);
        words::declarations(self, &mut doubts);
        rest_of_stack::find(self, &mut doubts);
        words::empty_words(&rows, &mut doubts);
        signs::find(&rows, &mut doubts);
        ebnf::find(&rows, &mut doubts);
        brackets::find(&rows, &mut doubts);
        signs::joined(&rows, &mut doubts);
        words::find(&rows, &mut doubts);
        self.report_doubts(doubts);
    }

    pub(super) fn doubt_equations(&mut self) {
        let mut doubts = Doubts::default();
        words::declared_empty_words(self, &mut doubts);
        words::declarations(self, &mut doubts);
        lines::find(self, &mut doubts);
        equations::find(self, &mut doubts);
        self.report_doubts(doubts);
    }

    pub(super) fn doubt_regexes(&mut self) {
        let mut doubts = Doubts::default();
        regexes::find(self, &mut doubts);
        self.report_doubts(doubts);
    }

    fn report_doubts(&mut self, doubts: Doubts) {
        let mut kinds: IndexMap<&str, Vec<Doubt>> = IndexMap::new();
        for doubt in doubts.0.into_values() {
            kinds.entry(doubt.other.meaning).or_default().push(doubt);
        }
        for doubts in kinds.values() {
            if !self.explain_faults(doubts) {
                self.diagnostics.push(error(doubts, self.text));
            }
        }
    }

    /// Keeps just the first of the errors within these doubts, and gives it their fixes. Tells
    /// whether there is one, and so no reading to keep.
    fn explain_faults(&mut self, doubts: &[Doubt]) -> bool {
        let is_within = |found: &mut Diagnostic| {
            let at = found.span.start;
            let earlier = &doubts[..doubts.partition_point(|it| it.extent.start <= at)];
            found.is_fault()
                && found.code != Code::Limit
                && earlier.last().is_some_and(|doubt| at < doubt.extent.end)
        };
        let faults = self.diagnostics.extract_if(.., is_within);
        let Some(mut first) = faults.min_by_key(|fault| fault.span) else { return false };
        first.note(format!("this may be meant as {}", doubts[0].other.meaning));
        first.fixes.splice(0..0, other_readings(doubts));
        self.diagnostics.push(first);
        true
    }
}

fn error(doubts: &[Doubt], text: &str) -> Diagnostic {
    let mut error = Diagnostic::new(Code::Ambiguous, doubts[0].span, doubts[0].question(text));
    for doubt in doubts[1..].iter().take(MOST_RELATED) {
        error.related.push((doubt.span, "the same goes for this".into()));
    }
    error.fixes = other_readings(doubts);
    error.fixes.push(Fix::new(KEEP, doubts.iter().flat_map(|doubt| doubt.kept.clone())));
    error
}

fn other_readings(doubts: &[Doubt]) -> Vec<Fix> {
    let mut readings: IndexMap<&str, Vec<Edit>> = IndexMap::new();
    for (title, edits) in doubts.iter().flat_map(|doubt| &doubt.meant) {
        readings.entry(title).or_default().extend(edits.iter().cloned());
    }
    readings.into_iter().map(|(title, edits)| Fix::new(title, edits)).collect()
}
