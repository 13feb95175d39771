//! The format of the files in `cases/`.
//!
//! A case starts with `# KIND: title`, where the kind is a language id or `smt2`. Its text is
//! indented by two spaces. The lines that start with `>` are what Parikh says about it.
//! In the text, `⟪3 a§ ⟫` stands for `a0 a1 a2 `. Such a repetition may hold `\n`, and `⟪U+7⟫` is
//! the character with that number.

use std::path::PathBuf;
use std::time::Duration;

use expect_test::expect_file;
use parikh_analysis::{Document, Limits};
use parikh_frontends::{Context, Notation};
use parikh_syntax::Span;

pub(crate) struct Case {
    heading: String,
    /// The text as the file has it.
    written: String,
    /// The text with its repetitions written out.
    pub(crate) text: String,
}

/// What is said about a place.
pub(crate) struct Annotation {
    pub(crate) span: Span,
    pub(crate) message: String,
}

/// So long that no message depends on the speed of the machine.
pub(crate) fn ample() -> Limits {
    Limits { timeout: Duration::from_secs(600), ..Limits::default() }
}

fn path(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(format!("tests/messages/cases/{name}.txt"))
}

fn expand(mut written: &str) -> String {
    let mut text = String::new();
    while let Some((before, rest)) = written.split_once('⟪') {
        let (inside, after) = rest.split_once('⟫').expect("a repetition is closed");
        text += before;
        written = after;
        if let Some(digits) = inside.strip_prefix("U+") {
            text.extend(char::from_u32(u32::from_str_radix(digits, 16).unwrap()));
            continue;
        }
        let (times, part) = inside.split_once(' ').expect("a repetition starts with a number");
        let (times, part) = (times.parse().unwrap(), part.replace("\\n", "\n"));
        if part.contains('§') {
            text.extend((0..times).map(|number| part.replace('§', &number.to_string())));
        } else {
            text += &part.repeat(times);
        }
    }
    text + written
}

/// `line:column`, from 1.
fn position(text: &str, offset: usize) -> String {
    let before = &text[..offset];
    let column = before.rsplit('\n').next().unwrap().chars().count();
    format!("{}:{}", before.matches('\n').count() + 1, column + 1)
}

pub(crate) fn range(text: &str, span: Span) -> String {
    format!("{}-{}", position(text, span.start), position(text, span.end))
}

fn quote(output: &mut String, message: &str) {
    for line in message.lines() {
        *output += format!("> {line}").trim_end();
        output.push('\n');
    }
}

impl Case {
    pub(crate) fn kind(&self) -> &str {
        self.heading.split_once(':').expect("a heading names a kind").0
    }

    pub(crate) fn open(&self, text: &str, limits: Limits) -> Document {
        let notation = Notation::of_language_id(self.kind()).expect("the heading names a notation");
        Document::new(Context::default(), notation, text, limits, || {})
    }

    /// The case with each annotation under its place, or at the end if it cannot be shown there.
    fn render(&self, mut annotations: Vec<Annotation>) -> String {
        assert!(!annotations.is_empty(), "nothing is said about `{}`", self.heading);
        let mut output = format!("# {}\n", self.heading);
        let mut start = 0;
        for line in self.written.lines() {
            output += &format!("  {line}\n");
            let end = start + line.len();
            let is_here = |found: &mut Annotation| {
                self.written == self.text && start <= found.span.start && found.span.end <= end
            };
            for Annotation { span, message } in annotations.extract_if(.., is_here) {
                let indent = " ".repeat(self.text[start..span.start].chars().count());
                let marks = match span.of(&self.text).chars().count() {
                    0 => "|".into(),
                    width => "^".repeat(width),
                };
                quote(&mut output, &format!("{indent}{marks} {message}"));
            }
            start = end + 1;
        }
        for Annotation { span, message } in annotations {
            quote(&mut output, &format!("{} {message}", range(&self.text, span)));
        }
        output
    }
}

pub(crate) fn read(name: &str) -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for line in std::fs::read_to_string(path(name)).unwrap().lines() {
        if let Some(heading) = line.strip_prefix("# ") {
            cases.push(Case {
                heading: heading.into(),
                written: String::new(),
                text: String::new(),
            });
        } else if let Some(line) = line.strip_prefix("  ") {
            let case = cases.last_mut().expect("a case starts with a heading");
            case.written += &format!("{line}\n");
            case.text += &format!("{}\n", expand(line));
        }
    }
    cases
}

/// Asserts that the annotations in a file of cases are those that `annotate` gives.
pub(crate) fn check(name: &str, annotate: impl Fn(&Case) -> Vec<Annotation>) {
    let rendered: Vec<String> = read(name).iter().map(|case| case.render(annotate(case))).collect();
    expect_file![path(name)].assert_eq(&rendered.join("\n"));
}
