//! The names that a file was read to have, so that a misreading shows.

use parikh_frontends::name::quoted;
use parikh_frontends::{Sort, show};
use parikh_prover::Subject;

use crate::Snapshot;

/// A list of more characters than this is given as a number.
const LONGEST_LIST: usize = 100;

/// What the verdicts of a file are about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Vocabulary {
    /// A grammar or a scheme.
    Grammar {
        /// The nonterminals whose words make up the language. An L-system has none.
        start: Vec<String>,
        /// In the order of the coordinates.
        terminals: Vec<String>,
    },
    /// Equations.
    Equations {
        /// In the order of the coordinates.
        variables: Vec<String>,
        /// Likewise.
        letters: Vec<String>,
    },
}

impl Vocabulary {
    /// One line, such as `start symbol S; terminals a, "+"`.
    pub fn text(&self) -> String {
        let spelled = |letters: &[String]| Vec::from_iter(letters.iter().map(|name| quoted(name)));
        let [first, second] = match self {
            Self::Grammar { start, terminals } if start.is_empty() => {
                ["an L-system".into(), list("terminal", &spelled(terminals))]
            }
            Self::Grammar { start, terminals } => {
                [list("start symbol", start), list("terminal", &spelled(terminals))]
            }
            Self::Equations { variables, letters } => {
                [list("variable", variables), list("letter", &spelled(letters))]
            }
        };
        format!("{first}; {second}")
    }
}

fn list(noun: &str, names: &[String]) -> String {
    let joined = names.join(", ");
    match names.len() {
        0 => format!("no {noun}s"),
        1 => format!("{noun} {}", show::clipped(&joined, LONGEST_LIST)),
        _ if joined.chars().count() <= LONGEST_LIST => format!("{noun}s {joined}"),
        number => show::count(number, noun),
    }
}

impl Snapshot {
    /// What was read. While the file has faults, nothing was.
    pub fn vocabulary(&self) -> Option<Vocabulary> {
        if self.has_faults() {
            return None;
        }
        let names = &self.lowered.names;
        let letters = names[Sort::Letter].clone();
        let start = match &*self.lowered.subject {
            Subject::Equations(_) => {
                let variables = names[Sort::Variable].clone();
                return Some(Vocabulary::Equations { variables, letters });
            }
            _ if self.lowered.system.is_some() => {
                return Some(Vocabulary::Grammar { start: Vec::new(), terminals: letters });
            }
            Subject::Grammar(grammar, _) => grammar.start,
        };
        let entries = self.lowered.entries().unwrap_or(std::slice::from_ref(&start));
        let start = Vec::from_iter(
            entries.iter().filter_map(|&it| names[Sort::Nonterminal].get(it).cloned()),
        );
        Some(Vocabulary::Grammar { start, terminals: letters })
    }
}
