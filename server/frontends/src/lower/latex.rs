//! Rules in LaTeX. They are translated to plain `.ixg`, which is lowered as usual.

mod commands;
pub(super) mod equations;
mod translation;
mod typefaces;

use commands::{ARROWS, LAYOUT, TWO_PHIS, TYPEFACES, argument, find_arrow, has_two_phis, is_among};
pub(super) use commands::{command, meaning};
use parikh_syntax::{MAX_FILE_SIZE, Span, has_arrow};
use rustc_hash::FxHashSet;
use translation::Translation;

use super::source::MOST_DIAGNOSTICS;
use crate::{Code, Diagnostic};

/// How many bytes ahead the end of an argument or the next arrow is looked for. Without a bound,
/// a long line would take quadratic time.
const LOOKAHEAD: usize = 400;

/// What `&` and `\quad` become within a right side. So many spaces may set a remark apart.
pub(super) const WIDE_GAP: &str = "      ";

const LAYOUT_SIGNS: [char; 4] = [' ', '\t', '&', '$'];

fn starts_with_any(line: &str, keywords: &[&str]) -> bool {
    let word = line.split(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
    keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
}

fn trimmed(line: &str) -> &str {
    line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
}

/// Whether a line is a comment, a claim, a restriction or a counter. Those are never LaTeX.
fn is_plain(line: &str) -> bool {
    let is_restriction = line
        .strip_prefix('w')
        .map(str::trim_start)
        .is_some_and(|rest| rest.starts_with(['∈', '∉']) || starts_with_any(rest, &["in", "not"]));
    line.starts_with(['#', '%'])
        || line.starts_with("//")
        || is_restriction
        || starts_with_any(line, &["assert", "counter"])
}

/// The head, if a line is a rule in LaTeX. In plain `.ixg` each such line is an error.
fn head(line: &str) -> Option<&str> {
    let head = &line[..find_arrow(line)?];
    let is_other = line.starts_with('|')
        || head.contains("//")
        || has_arrow(head)
        || has_arrow(line) && !line.contains("\\texttt{")
        || is_plain(line)
        || starts_with_any(line, &["terminals", "indices", "start", "linear"]);
    (!is_other).then_some(head)
}

/// Whether the text after a `\lambda` is like `x . T`, so that it is no empty word.
fn binds_a_variable(after: &str) -> bool {
    let alternative = after.split('|').next().and_then(|own| own.split("\\mid").next());
    let Some((variable, body)) = alternative.and_then(|own| own.split_once('.')) else {
        return false;
    };
    variable.trim_start().starts_with(char::is_alphabetic) && body.contains(char::is_alphabetic)
}

/// The same rules as plain `.ixg`, if the arrow of the file is that of LaTeX.
pub fn without_latex(text: &str) -> Option<String> {
    translate(text).map(|translation| translation.tidy())
}

/// The plain text, if the arrow of the file is that of LaTeX.
pub(crate) fn translate(text: &str) -> Option<Translation> {
    if text.len() > MAX_FILE_SIZE || !text.contains('\\') {
        return None;
    }
    let heads: Vec<&str> = text.split(['\n', '\r']).map(trimmed).filter_map(head).collect();
    if heads.is_empty() {
        return None;
    }
    let mut translator = Translator {
        original: text,
        at: 0,
        end: 0,
        heads: heads
            .iter()
            .flat_map(|head| head.split(['{', '}']))
            .map(|it| it.trim_matches(LAYOUT_SIGNS))
            .collect(),
        letters: text
            .split("tt{")
            .filter_map(|rest| rest.split('}').next()?.parse().ok())
            .collect(),
        has_angles: heads.iter().any(|head| head.contains("\\langle")),
        has_two_phis: has_two_phis(text),
        has_arrow: false,
        angle_heads: FxHashSet::default(),
        angle_calls: Vec::new(),
        out: Translation::default(),
    };
    let mut in_counter = false;
    for line in text.split_inclusive(['\n', '\r']) {
        let next = translator.at + line.len();
        translator.end = translator.at + line.trim_end_matches(['\n', '\r']).len();
        let code = trimmed(line);
        in_counter = starts_with_any(code, &["counter"]) || in_counter && !code.contains('\\');
        if !in_counter && !is_plain(code) {
            translator.line();
        }
        translator.copy(next - translator.at);
    }
    for (name, span) in std::mem::take(&mut translator.angle_calls) {
        if !translator.angle_heads.contains(&name) {
            translator.report(Diagnostic::new(
                Code::Undefined,
                span,
                format!("`{name}` heads no rule"),
            ));
        }
    }
    Some(translator.out)
}

struct Translator<'a> {
    original: &'a str,
    at: usize,
    /// The end of the line.
    end: usize,
    /// The words that stand in braces in some head.
    heads: FxHashSet<&'a str>,
    /// The characters that are set alone in a typewriter's face.
    letters: FxHashSet<char>,
    /// Whether `\langle … \rangle` is a nonterminal, as some head shows.
    has_angles: bool,
    has_two_phis: bool,
    /// Whether the rule that is being written has its arrow.
    has_arrow: bool,
    /// The names in `\langle … \rangle`, on the left of an arrow and elsewhere.
    angle_heads: FxHashSet<String>,
    angle_calls: Vec<(String, Span)>,
    out: Translation,
}

impl<'a> Translator<'a> {
    /// The start of the rest of the line.
    fn rest(&self) -> &'a str {
        let rest = &self.original[self.at..self.end];
        &rest[..rest.floor_char_boundary(LOOKAHEAD)]
    }

    fn take(&mut self, length: usize) -> Span {
        self.at += length;
        Span::new(self.at - length, self.at)
    }

    fn copy(&mut self, length: usize) {
        let span = self.take(length);
        self.out.push(span, span.of(self.original), true);
    }

    fn replace(&mut self, length: usize, text: &str) {
        let span = self.take(length);
        self.out.push(span, text, false);
    }

    fn report(&mut self, mistake: Diagnostic) {
        if self.out.mistakes.len() < MOST_DIAGNOSTICS {
            self.out.mistakes.push(mistake);
        }
    }

    fn refuse(&mut self, length: usize, message: String) {
        self.report(Diagnostic::new(Code::Syntax, Span::new(self.at, self.at + length), message));
        self.replace(length, " ");
    }

    /// Translates up to the end of the line, or to a comment.
    fn line(&mut self) {
        self.has_arrow = false;
        while let Some(first) = self.rest().chars().next() {
            let rest = self.rest();
            let prime = ["^\\prime", "^{\\prime}"].into_iter().find(|it| rest.starts_with(it));
            match first {
                '%' => return self.replace(1, " //"),
                '/' if rest.starts_with("//") => return,
                '\\' => self.command(),
                '"' => self.copy(rest[1..].find('"').map_or(1, |at| at + 2)),
                '&' | '$' => self.gap(1),
                '~' => self.replace(1, " "),
                '{' | '}' => self.replace(1, ""),
                '_' => self.subscript(0),
                _ if let Some(prime) = prime => self.replace(prime.len(), "'"),
                _ if first.is_lowercase() && rest[first.len_utf8()..].starts_with('_') => {
                    self.subscript(first.len_utf8());
                }
                _ => self.copy(first.len_utf8()),
            }
        }
    }

    /// A wide space separates two rules if just a head stands between it and the next arrow.
    fn gap(&mut self, length: usize) {
        let after = &self.rest()[length..];
        let head = find_arrow(after).map_or("", |at| after[..at].trim_matches(LAYOUT_SIGNS));
        let separates = self.has_arrow
            && head.starts_with(char::is_alphabetic)
            && !head.contains([' ', '|', ',', '\\', '&', '$']);
        self.has_arrow &= !separates;
        let is_wide = self.has_arrow && !self.rest().starts_with('$');
        let space = if is_wide { WIDE_GAP } else { " " };
        self.replace(length, if separates { "\n" } else { space });
    }

    /// A subscript, after a lower-case letter of so many bytes, if any.
    fn subscript(&mut self, letter: usize) {
        let (base, rest) = (&self.rest()[..letter], &self.rest()[letter + 1..]);
        let (inside, braces) = match argument(rest) {
            Some(inside) => (inside, 2),
            None => (&rest[..rest.ceil_char_boundary(1)], 0),
        };
        let length = letter + 1 + inside.len() + braces;
        if inside.is_empty() || !inside.chars().all(char::is_alphanumeric) {
            self.refuse(length, "a subscript has only letters and digits".into());
        } else if inside.bytes().all(|byte| byte.is_ascii_digit()) {
            self.replace(length, &format!("{base}_{{{inside}}}"));
        } else if base.is_empty() {
            let space = if rest[inside.len() + braces..].starts_with('\'') { "" } else { " " };
            self.replace(length, &format!("_{inside}{space}"));
        } else {
            // Without the quotes, a compact file would split it.
            self.replace(length, &format!("\"{base}_{inside}\""));
        }
    }

    fn command(&mut self) {
        let name = command(self.rest()).unwrap_or("");
        let (length, after) = (1 + name.len(), &self.rest()[1 + name.len()..]);
        if is_among(ARROWS, name) {
            self.has_arrow = true;
            self.replace(length, " -> ");
        } else if name == "\\" {
            let gap = after.strip_prefix('[').and_then(|gap| gap.find(']')).map_or(0, |at| at + 2);
            self.has_arrow = false;
            self.replace(length + gap, "\n");
        } else if name == "quad" || name == "qquad" {
            self.gap(length);
        } else if is_among(LAYOUT, name) {
            let mut taken = 0;
            while let Some(inside) = argument(&after[taken..]) {
                taken += inside.len() + 2;
            }
            self.replace(length + taken, " ");
        } else if is_among(TYPEFACES, name) {
            self.typeface(name, argument(after));
        } else if name == "langle"
            && self.has_angles
            && let Some((inside, _)) = after.split_once("\\rangle")
        {
            let words = inside.split(|c: char| !c.is_alphanumeric() && c != '\\');
            let words: Vec<&str> =
                words.filter(|it| it.starts_with(char::is_alphanumeric)).collect();
            let length = length + inside.len() + "\\rangle".len();
            let (name, later) = (words.join("_"), &self.rest()[length..]);
            // Else `\langle a \rangle` would be the terminal `a` too.
            let name = if name.len() == 1 && name.as_str() >= "a" { name + "_rule" } else { name };
            if find_arrow(later).is_some_and(|at| later[..at].trim_matches(LAYOUT_SIGNS).is_empty())
                || !self.has_arrow && find_arrow(later).is_some()
            {
                self.angle_heads.insert(name.clone());
            } else {
                self.angle_calls.push((name.clone(), Span::new(self.at, self.at + length)));
            }
            self.replace(length, &format!(" {name} "));
        } else if name == "varphi" && self.has_two_phis {
            self.refuse(length, TWO_PHIS.into());
        } else if name == "lambda" && binds_a_variable(after) {
            self.replace(length, " \"λ\" ");
        } else if let Some(sign) = meaning(name) {
            // A letter is one symbol, also where runs are not split.
            let is_letter = sign.starts_with(char::is_alphabetic);
            let before = if is_letter { " " } else { "" };
            let behind = if is_letter && !after.starts_with(['_', '\'', '^']) { " " } else { "" };
            self.replace(length, &format!("{before}{sign}{behind}"));
        } else {
            let message = format!("the command `\\{name}` is not known; write its symbol instead");
            self.refuse(length, message);
        }
    }
}
