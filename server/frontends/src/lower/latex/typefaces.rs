//! What a typeface holds: a name, one terminal, several symbols, or a remark.

use parikh_syntax::Span;

use super::Translator;
use crate::lower::{EMPTY, KEEP};
use crate::name::in_quotes;
use crate::{Code, Diagnostic, Edit};

/// What else than one terminal a text may be.
struct Other {
    meaning: &'static str,
    title: &'static str,
    written: String,
}

impl Translator<'_> {
    /// `\texttt{if}` is one terminal, even where runs are split. `\mathit{Expr}` is that name.
    pub(super) fn typeface(&mut self, name: &str, inside: Option<&str>) {
        let Some(inside) = inside.filter(|inside| !inside.contains('\\')) else {
            return self.replace(1 + name.len(), "");
        };
        let (word, length) = (inside.trim(), name.len() + inside.len() + 3);
        let is_typed = name.ends_with("tt");
        // A keyword may have the name of a nonterminal that is set in another face.
        let is_keyword = (is_typed || name.ends_with("bf"))
            && word.starts_with(char::is_lowercase)
            && !self.heads.contains(&*format!("\\{name}"));
        let is_name = self.heads.contains(word) && !is_keyword
            || word == "ε"
            || !is_typed && word.starts_with(char::is_uppercase);
        let is_split = word.chars().all(|c| c.is_alphanumeric() && self.letters.contains(&c));
        let remark = if is_typed { None } else { self.as_remark(name, inside) };
        let other = self
            .as_right_side(word)
            .or(remark)
            .or_else(|| self.as_symbols(word).filter(|_| !is_name && !is_split));
        if let Some(other) = other.filter(|_| !word.is_empty() && !self.heads.contains(word)) {
            self.ask(Span::new(self.at, self.at + length), word, other);
        }
        let text = match word {
            "" => " ".into(),
            _ if is_name => format!(" {word}"),
            _ if is_split => {
                Vec::from_iter(word.chars().map(|c| in_quotes(&c.to_string()))).join(" ")
            }
            _ => in_quotes(word),
        };
        self.replace(length, &text);
        if self.rest().starts_with(char::is_alphanumeric) {
            self.replace(0, " ");
        }
    }

    /// Prose has several words, or stands after a wide space that follows a right side.
    fn as_remark(&self, face: &str, inside: &str) -> Option<Other> {
        let (before, word) = (self.original[..self.at].trim_end(), inside.trim());
        let written = self.out.text.trim_end_matches(' ');
        let is_apart = (before.ends_with('&') || before.ends_with("quad"))
            && !written.ends_with(['>', '|', '\n', '\r'])
            && !written.is_empty();
        if word == "or" && (is_apart || inside != word) || word.trim_matches('$') == "|" {
            let meaning = "a separator of alternatives";
            return Some(Other { meaning, title: "Write `\\mid`", written: "\\mid ".into() });
        }
        let after = self.rest()[face.len() + inside.len() + 3..].trim_start();
        let is_stop = [".", ","].contains(&word) && (after.is_empty() || after.starts_with("\\\\"));
        let is_prose = !face.starts_with("math") && (is_apart || word.contains(' ') || is_stop);
        is_prose.then(|| Other { meaning: "a remark", title: "Remove it", written: String::new() })
    }

    /// `(E)` and `if E then E` have a nonterminal that stands alone.
    fn as_right_side(&self, word: &str) -> Option<Other> {
        let characters = Vec::from_iter(word.chars());
        let symbols = characters.chunk_by(|a, b| a.is_alphanumeric() && b.is_alphanumeric());
        let symbols = Vec::from_iter(symbols.map(String::from_iter).filter(|it| it != " "));
        let is_head =
            |it: &String| it.starts_with(char::is_uppercase) && self.heads.contains(&**it);
        let written = |it: &String| if is_head(it) { it.clone() } else { in_quotes(it) };
        (symbols.len() > 1 && symbols.iter().any(is_head)).then(|| Other {
            meaning: "several symbols",
            title: "Put spaces between the symbols",
            written: format!(" {} ", Vec::from_iter(symbols.iter().map(written)).join(" ")),
        })
    }

    /// `aSb`, `11` and `ab` may be runs, and `epsilon` the empty word.
    fn as_symbols(&self, word: &str) -> Option<Other> {
        if EMPTY.contains(&word) {
            let written = "\\varepsilon ".into();
            return Some(Other {
                meaning: "the empty word",
                title: "Write `\\varepsilon`",
                written,
            });
        }
        let is_symbol = |c: char| {
            matches!(c, '0'..='9' | 'a'..='c')
                || self.letters.contains(&c)
                || self.heads.contains(&*c.to_string())
        };
        let written = |c: char| match c.is_alphanumeric() {
            true => format!(" {c}"),
            false => format!(" {}", in_quotes(&c.to_string())),
        };
        (word.chars().nth(1).is_some() && word.chars().all(is_symbol)).then(|| Other {
            meaning: "several symbols",
            title: "Put spaces between the symbols",
            written: word.chars().map(written).collect::<String>() + " ",
        })
    }

    fn ask(&mut self, span: Span, word: &str, other: Other) {
        let shown = crate::show::clipped(word, 40);
        let message = format!("`{shown}` could be one terminal, or {}", other.meaning);
        let mut error = Diagnostic::new(Code::Ambiguous, span, message);
        error.fix(other.title, Edit::new(span, other.written));
        error.fix(KEEP, Edit::new(span, in_quotes(word)));
        self.report(error);
    }
}
