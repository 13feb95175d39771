//! Reading the files that a command names.

pub(super) mod claims;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

pub(super) use claims::Claims;
use encoding_rs::UTF_8;
use parikh_analysis::{Document, Limits, Snapshot, system_clock};
use parikh_frontends::model::Model;
use parikh_frontends::{Code, Context, Diagnostic, Edit, Notation, Severity};
use parikh_lsp::Folder as _;
use parikh_syntax::{MAX_FILE_SIZE, Span};

use super::Options;
use crate::folder::Folder;
use crate::inert;

/// The text of a file.
pub(super) struct Source {
    /// How it is called in the output.
    pub(super) name: String,
    path: PathBuf,
    pub(super) bytes: Vec<u8>,
    pub(super) text: String,
    line_starts: Vec<usize>,
    /// The claims of `--assert`, which follow the file's own text.
    added: Vec<Added>,
    /// The files of `--claims`, which follow those, each with its start and its name.
    attached: Vec<(usize, String)>,
    /// What the output calls the place of the added claims.
    flag: &'static str,
    /// What it is to be compared with.
    model: Option<Arc<Model>>,
}

struct Added {
    /// Where the line that asserts it starts.
    start: usize,
    claim: Span,
}

/// Where something is written. All numbers start at 1, and columns count characters.
pub(super) enum Place {
    File { line: usize, column: usize },
    Argument { number: usize, column: usize },
}

impl Source {
    pub(super) fn read(path: &Path) -> Result<Self, String> {
        let name = path.display().to_string();
        let phase = tracing::info_span!("loading", bytes = tracing::field::Empty).entered();
        // Enough to know that a file is too large, even in UTF-16.
        let read = |reader: &mut dyn Read| {
            let mut bytes = Vec::new();
            reader.take(2 * MAX_FILE_SIZE as u64 + 8).read_to_end(&mut bytes).map(|_| bytes)
        };
        let bytes = if name == "-" {
            read(&mut io::stdin())
        } else {
            File::open(path).and_then(|mut file| read(&mut file))
        };
        let bytes = bytes.map_err(|error| format!("cannot read {name}: {error}"))?;
        phase.record("bytes", bytes.len());
        let text = UTF_8.decode(&bytes).0.into_owned();
        let line_starts = line_starts(&text).collect();
        Ok(Self {
            name,
            path: path.into(),
            bytes,
            text,
            line_starts,
            added: Vec::new(),
            attached: Vec::new(),
            flag: "--assert",
            model: None,
        })
    }

    /// The number of a line within the whole text.
    fn row(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The number of a line within its file.
    pub(super) fn line(&self, offset: usize) -> usize {
        self.row(offset) + 1 - self.attachment(offset).map_or(1, |file| self.row(file.0))
    }

    fn attachment(&self, offset: usize) -> Option<&(usize, String)> {
        self.attached.iter().rfind(|file| file.0 <= offset)
    }

    /// The name of the file of `--claims` that `offset` lies in.
    pub(super) fn claims_file(&self, offset: usize) -> Option<&str> {
        self.attachment(offset).map(|file| file.1.as_str())
    }

    /// That name, or else its own.
    pub(super) fn file_at(&self, offset: usize) -> &str {
        self.claims_file(offset).unwrap_or(&self.name)
    }

    /// The 1-based line and column, in characters.
    pub(super) fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[self.line_starts[self.row(offset) - 1]..offset];
        (self.line(offset), before.chars().count() + 1)
    }

    /// The number of the `--assert` that `offset` lies in, and the place of its claim.
    pub(super) fn argument(&self, offset: usize) -> Option<(usize, Span)> {
        let number = self.added.partition_point(|added| added.start <= offset);
        Some((number, self.added[..number].last()?.claim))
            .filter(|_| self.attachment(offset).is_none())
    }

    pub(super) fn place(&self, offset: usize) -> Place {
        let Some((number, claim)) = self.argument(offset) else {
            let (line, column) = self.position(offset);
            return Place::File { line, column };
        };
        let before = &self.text[claim.start..offset.clamp(claim.start, claim.end)];
        Place::Argument { number, column: before.chars().count() + 1 }
    }

    /// What people are shown for the file, or for its `--assert` if `offset` lies in one.
    pub(super) fn origin(&self, offset: usize) -> String {
        let name = inert::line(self.file_at(offset));
        match self.argument(offset) {
            None => name,
            Some(_) if name == "-" => self.flag.into(),
            Some(_) => format!("{name} {}", self.flag),
        }
    }

    /// `FILE:LINE`, or `FILE --assert:NUMBER`.
    pub(super) fn label(&self, offset: usize) -> String {
        let number = self.argument(offset).map_or_else(|| self.line(offset), |(number, _)| number);
        format!("{}:{number}", self.origin(offset))
    }

    /// The same change as one of just the file or just one added claim, if it is such.
    pub(super) fn placed(&self, edit: &Edit) -> Option<Edit> {
        let fits = |span: Span| match self.argument(span.end) {
            Some((_, claim)) => claim.start <= span.start && span.end <= claim.end,
            None => self.attachment(span.start) == self.attachment(span.end),
        };
        if fits(edit.span) {
            return Some(edit.clone());
        }
        let (start, end) = common_ends(edit.span.of(&self.text), &edit.text);
        let span = Span::new(edit.span.start + start, edit.span.end - end);
        fits(span).then(|| Edit { span, text: edit.text[start..edit.text.len() - end].into() })
    }

    /// The whole lines that `span` touches.
    pub(super) fn lines_around(&self, span: Span) -> Span {
        let end = self.line_starts.get(self.row(span.end)).copied().unwrap_or(self.text.len());
        Span::new(self.line_starts[self.row(span.start) - 1], end)
    }

    /// Reads a grammar or equations.
    pub(super) fn read_own(path: &Path) -> Result<Self, String> {
        let source = Self::read(path)?;
        if source.is_smtlib() {
            Err(format!("{} is an SMT-LIB script, which `parikh solve` takes", source.name))
        } else {
            Ok(source)
        }
    }

    pub(super) fn is_smtlib(&self) -> bool {
        is_smtlib(Path::new(&self.name))
    }

    /// Starts the analysis.
    pub(super) fn open(self, options: Options) -> Input {
        self.open_with(&Claims::default(), options)
    }

    /// Likewise, with the assertion `TERM = 0` for each term of `--of`.
    pub(super) fn open_with_terms(self, terms: &[String], options: Options) -> Input {
        let claims = Vec::from_iter(terms.iter().map(|term| format!("{term} = 0")));
        Self { flag: "--of", ..self }.open_with(&Claims { claims, files: Vec::new() }, options)
    }

    /// Likewise, with one assertion in place of its own: that it has the words of a model.
    pub(super) fn open_against(self, model: Arc<Model>, options: Options) -> Input {
        Self { model: Some(model), ..self }.open(options)
    }

    /// Standard input takes the files around another for its own.
    pub(super) fn beside(self, other: Option<PathBuf>) -> Self {
        Self { path: other.filter(|_| self.name == "-").unwrap_or(self.path), ..self }
    }

    /// Starts the analysis, with more claims after the file's own.
    pub(super) fn open_with(mut self, claims: &Claims, options: Options) -> Input {
        let notation = notation_of(Path::new(&self.name), &self.text);
        for claim in &claims.claims {
            // This also ends a last line or comment that the file has left open.
            self.text.push('\n');
            let (start, line) = (self.text.len(), notation.assertion(claim));
            let at = start + line.rfind(claim.as_str()).unwrap_or(0);
            self.added.push(Added { start, claim: Span::new(at, at + claim.len()) });
            self.line_starts.push(start);
            self.text += &line;
        }
        let own = self.text.len();
        for file in &claims.files {
            self.text.push('\n');
            let start = self.text.len();
            self.attached.push((start, file.path.display().to_string()));
            self.line_starts.extend(line_starts(&file.text).map(|at| start + at));
            self.text += &file.text;
        }
        let added = self.text.len() - own;
        let folder = Folder::of(&self.path).filter(|_| self.path != Path::new("-"));
        let start = options.start.map(String::from);
        let document = Document::new(
            Context {
                start,
                neighbours: folder.map(Folder::neighbours),
                model: self.model.take(),
                added,
            },
            notation,
            &self.text,
            limits(options),
            || {},
        );
        Input { snapshot: document.snapshot(), source: self, _document: document }
    }
}

fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let ends = text.match_indices(['\n', '\r']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
    std::iter::once(0).chain(ends.map(|(at, _)| at + 1))
}

/// How many bytes two texts have in common at their start, and then at their end.
pub(super) fn common_ends(old: &str, new: &str) -> (usize, usize) {
    let same = |(a, b): (char, char)| (a == b).then_some(a.len_utf8());
    let start = old.chars().zip(new.chars()).map_while(same).sum();
    let end = old[start..].chars().rev().zip(new[start..].chars().rev()).map_while(same).sum();
    (start, end)
}

pub(super) fn is_smtlib(path: &Path) -> bool {
    path.extension().is_some_and(|ending| {
        ending.eq_ignore_ascii_case("smt2") || ending.eq_ignore_ascii_case("smt")
    })
}

fn notation_of(path: &Path, text: &str) -> &'static Notation {
    Notation::of_path(path).map_or_else(|| Notation::of_text(text), |named| named.for_text(text))
}

pub(super) fn limits(options: Options) -> Limits {
    Limits {
        timeout: options.timeout,
        deadline: options
            .deadline
            .map(|end| system_clock() + end.saturating_duration_since(Instant::now())),
        steps: options.steps,
        clock: system_clock,
        memory: Some(crate::memory::limit()),
    }
}

/// A file under analysis.
pub(super) struct Input {
    pub(super) source: Source,
    pub(super) snapshot: Snapshot,
    /// The work stops when this goes.
    _document: Document,
}

impl Input {
    pub(super) fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut diagnostics = self.snapshot.diagnostics();
        // An added claim stands in a comment, where it could pass for prose.
        for found in &mut diagnostics {
            if found.code == Code::Ignored && self.source.argument(found.span.start).is_some() {
                (found.code, found.severity) = (Code::Syntax, Severity::Error);
            }
        }
        diagnostics
    }
}
