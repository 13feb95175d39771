//! The declarations that change how other lines are parsed.

use crate::lexer::{self, Lexis};
use crate::{Kind, MAX_FILE_SIZE, Topic};

use super::has_arrow_in;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Conventions {
    pub(super) hash_is_declared: bool,
    /// Then `S-->a` pops that index, and has no long arrow.
    pub(super) dash_is_index: bool,
    /// In equations: whether there is a counter, which `f(X)^2` may then call.
    pub(super) has_counters: bool,
    /// In equations: whether the alphabet is declared, and a bit for each character of a declared
    /// name. All beyond ASCII share one.
    pub(super) has_alphabet: bool,
    declared: u128,
    /// Whether there is a line `axiom`.
    pub(super) is_system: bool,
    /// Where the line `ebnf` starts.
    ebnf: Option<usize>,
    /// Whether a rule after that line has its head in angle brackets.
    has_angles: bool,
    /// Whether the names are another tool's, which may start with `_`.
    pub(super) has_foreign_names: bool,
}

impl Conventions {
    /// For the assertions in another tool's file.
    pub(super) const FOREIGN: Self = Self {
        hash_is_declared: false,
        dash_is_index: false,
        has_counters: false,
        has_alphabet: false,
        declared: 0,
        is_system: false,
        ebnf: Some(0),
        has_angles: false,
        has_foreign_names: true,
    };

    pub(super) fn of(text: &str, kind: Topic) -> Self {
        let mut conventions = Self::default();
        if text.len() > MAX_FILE_SIZE {
            return conventions;
        }
        let mut start = 0;
        for line in text.split(['\n', '\r']) {
            conventions.take_in(line, start, kind);
            start += line.len() + 1;
        }
        conventions
    }

    fn take_in(&mut self, line: &str, start: usize, kind: Topic) {
        let lexis = self.lexis(start);
        let mut tokens = lexer::line_in(line, lexis);
        let Some((_, first)) = tokens.next() else { return };
        let is = |keyword: &str| first.eq_ignore_ascii_case(keyword);
        if is("ebnf") && kind == Topic::Grammar && tokens.clone().next().is_none() {
            self.ebnf.get_or_insert(start);
        }
        self.is_system |= is("axiom") && kind == Topic::Grammar && !has_arrow_in(line, lexis);
        self.has_counters |= is("counter") && kind == Topic::Equations;
        if kind == Topic::Equations && (is("alphabet") || is("variables")) {
            self.has_alphabet |= is("alphabet");
            for (_, name) in tokens.clone() {
                self.declared |= characters(name);
            }
        }
        if first.starts_with('<') && self.ebnf.is_some() {
            self.has_angles = true;
        }
        if (is("terminals") || is("alphabet") || is("indices")) && !has_arrow_in(line, lexis) {
            for (kind, text) in tokens {
                let name =
                    if kind == Kind::Quoted { text.get(1..text.len() - 1) } else { Some(text) };
                self.hash_is_declared |= name == Some("#");
                self.dash_is_index |= is("indices") && text.contains('-');
            }
        }
    }

    /// Whether `token` is sure to be an error where it is read as letters and variables.
    pub(super) fn is_outside_alphabet(self, token: &str) -> bool {
        let is_small = token.chars().all(|c| c.is_ascii_lowercase() || !c.is_alphanumeric());
        self.has_alphabet && is_small && characters(token) & !self.declared != 0
    }

    pub(super) fn is_ebnf(self, offset: usize) -> bool {
        self.ebnf.is_some_and(|line| line <= offset)
    }

    pub(super) fn lexis(self, offset: usize) -> Lexis {
        let is_ebnf = self.is_ebnf(offset);
        Lexis { single_quotes: is_ebnf, angles: is_ebnf && self.has_angles }
    }
}

fn characters(text: &str) -> u128 {
    text.chars().fold(0, |all, c| all | 1 << u32::from(c).min(127))
}
