//! What the rest of a script can still be trusted for, after one of its commands was refused.

use super::expander::Scope;
use super::reader::words;
use crate::term::Sort;

/// How far a refused command leaves the state from what the script means.
pub(super) enum Damage {
    /// Not at all. A name that it would have introduced is an error wherever it is used.
    Harmless,
    /// The last check is not the one that the script takes for it.
    LostCheck,
    /// Its level may lack an assertion.
    LostAssertion,
    /// Any later assertion may be misread or misplaced, for this reason.
    Confusion(&'static str),
}

impl Damage {
    /// It goes by the words of the command alone, since that may be malformed.
    pub(super) fn of(command: &str, scope: &Scope) -> Self {
        let words = words(command);
        let Some((&name, arguments)) = words.split_first() else { return Self::LostAssertion };
        if introduced(name, arguments).into_iter().any(|own| scope.knows(own)) {
            return Self::Confusion("a command has failed that gives a name a second meaning");
        }
        let is_numeral = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit());
        match name {
            "define-fun" | "define-const" | "define-sort" => Self::Harmless,
            _ if ["get-", "set-", "declare-", "echo"].iter().any(|own| name.starts_with(own)) => {
                Self::Harmless
            }
            _ if name.starts_with("check-sat") => Self::LostCheck,
            "assert" => Self::LostAssertion,
            // A misspelt one of these has their arguments.
            _ if matches!(name, "push" | "pop" | "reset" | "reset-assertions")
                || arguments.iter().all(is_numeral) =>
            {
                Self::Confusion("a command has failed that may push, pop or reset")
            }
            _ => Self::LostAssertion,
        }
    }
}

/// All names that a command may introduce, and perhaps more.
fn introduced<'a>(command: &str, arguments: &[&'a str]) -> Vec<&'a str> {
    let mut names = Vec::new();
    if command.starts_with("declare-") || command.starts_with("define-") {
        names.extend(arguments.first());
        if command.contains("datatype") || command == "define-funs-rec" {
            // A sort that is followed by its arity is declared, and any other is used.
            for (at, &word) in arguments.iter().enumerate() {
                let has_arity = arguments.get(at + 1).is_some_and(|own| own.parse::<u8>().is_ok());
                if has_arity || Sort::ALL.iter().all(|sort| sort.name() != word) {
                    names.push(word);
                }
            }
        }
    }
    names.extend(arguments.windows(2).filter(|pair| pair[0] == ":named").map(|pair| pair[1]));
    names
}
