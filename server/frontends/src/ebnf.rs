//! Right sides, written as they are after the line `ebnf`.

use parikh_formats::{Expr, Shape};

/// The bytes after which a right side in a message is cut off in any case.
const LONGEST_SHOWN: usize = 320;

/// The name of a choice among nothing, which `.ixg` has no sign for.
pub const NO_WORD: &str = "NoWord";

struct Writer<'w, 'n, S> {
    text: String,
    name: &'w dyn Fn(&S) -> &'n str,
    empty: &'static str,
    longest: usize,
}

/// `empty` is how the empty word is written.
pub fn written<'n, S>(body: &Expr<S>, empty: &'static str, name: &dyn Fn(&S) -> &'n str) -> String {
    let mut writer = Writer { text: String::new(), name, empty, longest: usize::MAX };
    writer.write(body);
    writer.text
}

/// At least as much as a message shows.
pub fn abbreviated<'n, S>(body: &Expr<S>, name: &dyn Fn(&S) -> &'n str) -> String {
    let mut writer = Writer { text: String::new(), name, empty: "ε", longest: LONGEST_SHOWN };
    writer.write(body);
    writer.text
}

impl<S> Writer<'_, '_, S> {
    fn write(&mut self, part: &Expr<S>) {
        match &part.shape {
            Shape::Symbol(symbol) => self.text += (self.name)(symbol),
            Shape::Sequence(parts) if parts.is_empty() => self.text += self.empty,
            Shape::Sequence(parts) => self.join(parts, " "),
            Shape::Choice(parts) if parts.is_empty() => self.text += NO_WORD,
            Shape::Choice(parts) => self.group(parts, " | "),
            Shape::Repeat(repetition, inner) => {
                match &inner.shape {
                    Shape::Sequence(parts) if !parts.is_empty() => self.group(parts, " "),
                    _ => self.write(inner),
                }
                self.text += repetition.operator();
            }
        }
    }

    fn group(&mut self, parts: &[Expr<S>], separator: &str) {
        self.text.push('(');
        self.join(parts, separator);
        self.text.push(')');
    }

    fn join(&mut self, parts: &[Expr<S>], separator: &str) {
        for (at, part) in parts.iter().enumerate() {
            if self.text.len() > self.longest {
                return;
            }
            if at > 0 {
                self.text += separator;
            }
            self.write(part);
        }
    }
}
