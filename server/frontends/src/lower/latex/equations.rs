//! Equations in LaTeX. They are translated to a plain `.weq`, which is lowered as usual.

use parikh_syntax::{MAX_FILE_SIZE, Span};

use super::commands::{
    LAYOUT, TWO_PHIS, TYPEFACES, argument, command, has_two_phis, is_among, meaning,
};
use super::translation::Translation;
use super::{LOOKAHEAD, is_plain, starts_with_any, trimmed};
use crate::lower::source::MOST_DIAGNOSTICS;
use crate::{Code, Diagnostic};

/// What these mean in an equation, a membership or a claim about lengths.
const SIGNS: [(&str, &str); 12] = [
    ("doteq equiv simeq approx", " = "),
    ("neq ne", " != "),
    ("leq le leqslant", " <= "),
    ("geq ge geqslant", " >= "),
    ("lt", " < "),
    ("gt", " > "),
    ("in", " in "),
    ("notin", " not in "),
    ("cdot circ", " "),
    ("cup mid", " | "),
    ("cap", " & "),
    ("lvert rvert vert", "|"),
];
/// These stand between two equations.
const SEPARATORS: &str = "quad qquad land wedge";

/// The length of the string that a text starts with.
fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    let mut ends = |c: char| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = c == '\\' && !was_escaped;
        c == '"' && !was_escaped
    };
    text[1..].find(&mut ends).map_or(text.len(), |at| at + 2)
}

/// What stands outside strings and before a comment.
fn code(mut line: &str) -> String {
    let mut bare = String::new();
    while let Some(at) = line.find('"') {
        bare += &line[..at];
        line = &line[at + string_length(&line[at..])..];
    }
    (bare + line).split("//").next().unwrap_or_default().into()
}

fn declares(line: &str) -> bool {
    starts_with_any(line, &["alphabet", "variables"])
}

/// Whether a line has what only LaTeX has. In a plain file each such line is an error, unless that
/// sign is a declared letter.
fn is_latex(line: &str) -> bool {
    let line = trimmed(line);
    if !line.contains(['\\', '$', '&']) || is_plain(line) || declares(line) {
        return false;
    }
    let code = code(line);
    let code = code.trim();
    code.contains('\\')
        || code.replace(' ', "").contains("&=")
        || is_wrapped(code)
        || is_inline(code)
}

/// Whether the one `=` of a line is in a formula that is set off as in a sentence.
fn is_inline(code: &str) -> bool {
    let [before, inside, after] = Vec::from_iter(code.splitn(4, '$'))[..] else { return false };
    let is_set_off = !before.ends_with(|c: char| !c.is_whitespace() && c != '(')
        && !after.starts_with(char::is_alphanumeric)
        && inside.trim() == inside;
    is_set_off
        && !(before.contains('=') || after.contains('='))
        && inside.split_once('=').is_some_and(|(a, b)| a.trim() != b.trim())
}

/// `$X = X$` says nothing as a formula, so there `$` may well be a letter.
fn is_wrapped(code: &str) -> bool {
    let inside = code.trim_matches(['$', '.', ',', ';']).replace(' ', "");
    code.starts_with('$')
        && code.trim_end_matches(['.', ',', ';']).ends_with('$')
        && inside.split('$').step_by(2).all(|own| own.split_once('=').is_some_and(|(a, b)| a != b))
}

fn is_joining(prose: &str) -> bool {
    ["and", "where", "with", ""].contains(&prose)
}

/// Whether a text starts like `{ab}^2`, which prints as `ab^2` does and may mean `(ab)^2`.
fn is_raised_group(text: &str) -> bool {
    let Some(inside) = argument(text) else { return false };
    let is_one_command = command(inside).is_some_and(|name| name.len() + 1 == inside.len());
    let symbols = inside.chars().filter(|c| c.is_alphabetic()).count();
    text[inside.len() + 2..].trim_start().starts_with('^') && symbols > 1 && !is_one_command
}

/// The plain text, if some line is LaTeX.
pub(crate) fn translate(text: &str) -> Option<Translation> {
    let lines = || text.split_inclusive(['\n', '\r']);
    let has_their_signs = |line: &str| declares(trimmed(line)) && line.contains(['\\', '$']);
    if text.len() > MAX_FILE_SIZE || !lines().any(is_latex) || lines().any(has_their_signs) {
        return None;
    }
    let out = Translation::default();
    let has_two_phis = has_two_phis(text);
    let mut translator = Translator { original: text, at: 0, end: 0, depth: 0, has_two_phis, out };
    let mut in_counter = false;
    for line in lines() {
        let next = translator.at + line.len();
        translator.end = translator.at + line.trim_end_matches(['\n', '\r']).len();
        in_counter =
            starts_with_any(trimmed(line), &["counter"]) || in_counter && !line.contains('\\');
        if trimmed(line).starts_with('%') {
            translator.replace(translator.end - translator.at, "");
        } else if !in_counter && is_latex(line) {
            translator.line();
        }
        translator.copy(translator.end - translator.at);
        let ending = if translator.is_continued(0) { " " } else { &text[translator.at..next] };
        translator.replace(next - translator.at, ending);
    }
    Some(translator.out)
}

struct Translator<'a> {
    original: &'a str,
    at: usize,
    /// The end of the line.
    end: usize,
    /// How many parentheses and sets are open.
    depth: usize,
    has_two_phis: bool,
    out: Translation,
}

impl<'a> Translator<'a> {
    fn rest(&self) -> &'a str {
        let rest = &self.original[self.at..self.end];
        &rest[..rest.floor_char_boundary(LOOKAHEAD)]
    }

    fn replace(&mut self, length: usize, text: &str) {
        self.out.push(Span::new(self.at, self.at + length), text, false);
        self.at += length;
    }

    fn copy(&mut self, length: usize) {
        let span = Span::new(self.at, self.at + length);
        self.out.push(span, span.of(self.original), true);
        self.at += length;
    }

    fn refuse(&mut self, length: usize, message: String) {
        if self.out.mistakes.len() < MOST_DIAGNOSTICS {
            self.out.mistakes.push(Diagnostic::new(
                Code::Syntax,
                Span::new(self.at, self.at + length),
                message,
            ));
        }
        self.replace(length, " ");
    }

    /// Whether the next row after so many bytes starts with `=`, and so goes on with a chain.
    fn is_continued(&self, skipped: usize) -> bool {
        let rest = &self.original[self.at + skipped..];
        let rest = &rest[..rest.floor_char_boundary(LOOKAHEAD)];
        rest.trim_start_matches(|c: char| c.is_whitespace() || c == '&').starts_with('=')
    }

    /// Whether only layout follows so many bytes, as far as this equation goes.
    fn ends_after(&self, skipped: usize) -> bool {
        let rest = self.rest()[skipped..].trim_start();
        let is_layout = |name| {
            is_among("\\ ] ) end label tag nonumber notag", name) || is_among(SEPARATORS, name)
        };
        rest.is_empty() || rest.starts_with(['$', '%', '&']) || command(rest).is_some_and(is_layout)
    }

    /// Translates up to the end of the line, or to a comment.
    fn line(&mut self) {
        self.depth = 0;
        let bare = code(&self.original[self.at..self.end]).replace("\\$", "").replace("$$", "$");
        let dollars = bare.split('%').next().unwrap_or("").matches('$').count();
        // Whether this is outside the formulas of a line that has some between `$`.
        let (is_sentence, mut is_outside) = (dollars > 0 && dollars.is_multiple_of(2), true);
        while let Some(first) = self.rest().chars().next() {
            let rest = self.rest();
            match first {
                '%' => return self.replace(1, " //"),
                '/' if rest.starts_with("//") => return,
                '\\' => self.command(),
                '$' => {
                    is_outside = !is_outside;
                    self.replace(if rest.starts_with("$$") { 2 } else { 1 }, "\n");
                }
                _ if is_sentence && is_outside && !"{}&~".contains(first) => self.prose(),
                '"' => self.copy(string_length(rest)),
                ',' | ';' if self.depth == 0 => self.replace(1, "\n"),
                '.' if self.ends_after(1) => self.replace(1, ""),
                // Two `&` set a further equation beside this one.
                '&' if rest.starts_with("&&") => self.replace(2, "\n"),
                '&' | '~' => self.replace(1, " "),
                '{' if is_raised_group(rest) => {
                    self.refuse(1, "an exponent of several symbols needs parentheses".into());
                }
                '{' | '}' => self.replace(1, ""),
                '^' | '_' => self.script(first),
                _ => {
                    self.depth = (self.depth + usize::from(first == '('))
                        .saturating_sub(usize::from(first == ')'));
                    self.copy(first.len_utf8())
                }
            }
        }
    }

    /// What stands between two formulas.
    fn prose(&mut self) {
        let rest = self.rest();
        let length = rest.find(['$', '\\', '%']).unwrap_or(rest.len());
        let length = rest[..length].find("//").unwrap_or(length);
        if is_joining(
            rest[..length].trim_matches(|c: char| c.is_whitespace() || ".,;:".contains(c)),
        ) {
            return self.replace(length, " ");
        }
        let message = "`$` could be a letter, or LaTeX: put the formula on a line of its own, or \
                       declare the `alphabet`";
        self.refuse(length, message.into());
    }

    /// Without braces, a script is one character or one command.
    fn script(&mut self, sign: char) {
        let after = &self.rest()[1..];
        let (inside, length) = match (argument(after), command(after)) {
            (Some(inside), _) => (inside.trim(), inside.len() + 3),
            (_, Some(name)) => (&after[..=name.len()], name.len() + 2),
            _ => (&after[..after.ceil_char_boundary(1)], 1 + after.ceil_char_boundary(1)),
        };
        let is_number = !inside.is_empty() && inside.bytes().all(|byte| byte.is_ascii_digit());
        let counts = self.out.text.trim_end().ends_with('|');
        let goes_on = length == 2 && after[1..].starts_with(|c: char| c.is_ascii_digit());
        match (sign, inside) {
            _ if is_number && goes_on => {
                self.refuse(length + 1, "a script of several digits needs braces".into());
            }
            ('_', _) if self.out.text.ends_with('\'') => {
                self.refuse(length, "write the subscript before the prime".into());
            }
            ('^', "*" | "\\ast" | "\\star") => self.replace(length, "*"),
            ('^', "+") => self.replace(length, "+"),
            ('^', "\\prime") => self.replace(length, "'"),
            ('^', _) if is_number => self.replace(length, &format!("^{inside} ")),
            ('^', _) => self.refuse(length, "an exponent is a number, `*` or `+`".into()),
            _ if is_number && !counts => self.replace(length, &format!("_{{{inside}}}")),
            _ if counts && inside.chars().all(char::is_alphanumeric) => {
                self.replace(length, &format!("_{{{inside}}} "))
            }
            _ => self
                .refuse(length, "a subscript is a number, or after `|X|` what is counted".into()),
        }
    }

    fn command(&mut self) {
        let name = command(self.rest()).unwrap_or("");
        let (length, after) = (1 + name.len(), &self.rest()[1 + name.len()..]);
        let is_membership =
            self.out.text.rsplit('\n').next().is_some_and(|line| line.contains(" in "));
        if name == "\\" {
            let gap = after.strip_prefix('[').and_then(|gap| gap.find(']')).map_or(0, |at| at + 2);
            self.replace(length + gap, if self.is_continued(length + gap) { " " } else { "\n" });
        } else if is_among(SEPARATORS, name) {
            self.replace(length, if self.is_continued(length) { " " } else { "\n" });
        } else if is_among(LAYOUT, name) {
            let mut taken = 0;
            while let Some(inside) = argument(&after[taken..]) {
                taken += inside.len() + 2;
                // After these, further braces belong to the formula.
                if !matches!(inside, "array" | "alignat" | "alignat*") {
                    break;
                }
            }
            self.replace(length + taken, " ");
        } else if is_among(TYPEFACES, name) {
            self.typeface(name, argument(after));
        } else if name == "not" && after.trim_start().starts_with("\\in") {
            self.replace(length, " not");
        } else if name == "not" && after.starts_with('=') {
            self.replace(length + 1, " != ");
        } else if name == "varphi" && self.has_two_phis {
            self.refuse(length, TWO_PHIS.into());
        } else if name == "emptyset" && is_membership {
            self.replace(length, "{}");
        } else if name == "Sigma" && is_membership {
            self.replace(length, ".");
        } else if (name == "{" || name == "}") && is_membership {
            self.depth = if name == "{" { self.depth + 1 } else { self.depth.saturating_sub(1) };
            self.replace(length, name);
        } else if (name == "left" || name == "right")
            && (after.starts_with("\\{") || after.starts_with('.'))
            && !is_membership
        {
            // The brace before a system, and its invisible partner.
            self.replace(length + if after.starts_with('.') { 1 } else { 2 }, " ");
        } else if let Some((_, sign)) = SIGNS.iter().find(|(names, _)| is_among(names, name)) {
            self.replace(length, sign);
        } else if let Some(sign) =
            meaning(name).filter(|_| !is_among("dots ldots cdots lor vee neg lnot", name))
        {
            self.replace(length, sign);
        } else {
            self.refuse(
                length,
                format!(
                    "the command `\\{name}` is not known in an equation; write what it stands for"
                ),
            );
        }
    }

    /// A typeface changes no symbol. Prose may only join two equations.
    fn typeface(&mut self, name: &str, inside: Option<&str>) {
        let (length, is_prose) = (1 + name.len(), is_among("text textrm textit mbox emph", name));
        match inside.filter(|own| is_prose && own.trim().chars().count() != 1) {
            Some(inside) if is_joining(inside.trim()) => {
                self.replace(length + inside.len() + 2, "\n")
            }
            Some(inside) => self.refuse(
                length + inside.len() + 2,
                "text in an equation can only be `and`, `where` or `with`".into(),
            ),
            None => self.replace(length, ""),
        }
    }
}
