//! Completion. A line that is being typed is mostly broken, so the text before the cursor decides what fits.

use parikh_syntax::{Kind, Span, is_prime};

use crate::name::quoted;
use crate::{Snapshot, Sort, Topic};

/// The most proposals of one sort. A longer list is asked for again as the user types on.
const MOST: usize = 200;

/// Something that can be typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// The text.
    pub label: String,
    /// What it names. A keyword names nothing.
    pub sort: Option<Sort>,
}

impl Snapshot {
    /// The range to replace at `offset`, the proposals, and whether some were left out.
    pub fn completions(&self, offset: usize) -> (Span, Vec<Completion>, bool) {
        let Some(root) = self.root() else { return (Span::at(offset), Vec::new(), false) };
        let (names, grammar) = (&self.lowered.names, self.topic() == Topic::Grammar);
        let line = self.text[..offset].rsplit(['\n', '\r']).next().unwrap_or("").trim_start();
        let mut before = line.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || is_prime(c));
        if line[before.len()..].starts_with('_') {
            before = &line[..=before.len()];
        }
        let first = line.split_whitespace().next().unwrap_or("").to_lowercase();
        let statement = root.nodes().take_while(|node| node.span().start <= offset).last();
        let inside = |kind: Kind| statement.filter(|node| node.kind() == kind && offset <= node.span().end + 1);
        let mut terms = Vec::new();
        let (sorts, keywords): (&[Sort], &[&str]) = match first.as_str() {
            _ if line.contains("//") || line.starts_with(['#', '%']) || line.matches('"').count() % 2 == 1 => {
                (&[], &[])
            }
            "assert" if before.ends_with("|_") || before.rfind("_{") > before.rfind('}') => (&[Sort::Letter], &[]),
            "assert" if before.matches('|').count() % 2 == 1 || before.ends_with(['(', ',']) => {
                (&[Sort::Variable], if grammar { &["w"] } else { &[] })
            }
            "assert" if !before.is_empty() => {
                let lengths = names[Sort::Variable]
                    .iter()
                    .map(String::as_str)
                    .chain(grammar.then_some("w"))
                    .map(|name| format!("|{name}|"));
                terms = lengths.chain(self.coordinates()).take(MOST).collect();
                (&[Sort::Counter], &["mod"])
            }
            _ if inside(Kind::Positions).is_some() && !before.is_empty() => (
                &[Sort::Letter, Sort::Position],
                &[
                    "positions",
                    "where",
                    "exists",
                    "forall",
                    "not",
                    "and",
                    "or",
                    "implies",
                    "iff",
                    "in",
                    "first",
                    "last",
                ],
            ),
            _ if inside(Kind::Transducer).is_some() && before.contains(" on ") => (&[Sort::Letter], &["add"]),
            _ if inside(Kind::Transducer).is_some() => {
                (&[Sort::State], if before.is_empty() { &["start", "final"] } else { &["on"] })
            }
            _ if before.is_empty() && grammar => {
                (&[Sort::Nonterminal], &["assert", "terminals", "indices", "start", "linear", "counter"])
            }
            _ if before.is_empty() => (&[Sort::Variable], &["assert", "alphabet", "variables", "counter"]),
            "terminals" | "alphabet" | "w" => (&[Sort::Letter], &[]),
            _ if first == "indices" || before.rfind('[') > before.rfind(']') => (&[Sort::Index], &[]),
            "start" => (&[Sort::Nonterminal], &[]),
            _ if before.contains(" in ") || before.contains(['∈', '∉']) => (&[Sort::Letter], &[]),
            _ => (&[Sort::Nonterminal, Sort::Variable, Sort::Letter], &["ε"]),
        };
        let mut span = Span::new(offset - (line.len() - before.len()), offset);
        // In a run such as `aSb`, only the last symbol is being typed.
        if let Some(found) =
            self.lowered.occurrence_at(offset).filter(|found| found.span.end == offset && found.span.start > span.start)
            && !sorts.iter().any(|&sort| names[sort].iter().any(|name| name.starts_with(span.of(&self.text))))
        {
            span = found.span;
        }
        let typed = span.of(&self.text).to_lowercase();
        let (mut items, mut incomplete) = (Vec::new(), false);
        for &sort in sorts {
            let many = names[sort].len() > MOST;
            let fitting = names[sort].iter().filter(|name| {
                !many || name.get(..typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(&typed))
            });
            let labels: indexmap::IndexSet<String> =
                fitting.take(MOST).map(|name| if sort == Sort::Letter { quoted(name) } else { name.clone() }).collect();
            items.extend(labels.into_iter().map(|label| Completion { label, sort: Some(sort) }));
            incomplete |= many;
        }
        items.extend(terms.into_iter().map(|label| Completion { label, sort: Some(Sort::Notation) }));
        items.extend(keywords.iter().map(|&keyword| Completion { label: keyword.into(), sort: None }));
        (span, items, incomplete)
    }
}
