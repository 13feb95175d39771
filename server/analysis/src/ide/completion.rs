//! Completion. A line that is being typed is mostly broken, so the text before the cursor decides
//! what fits.

pub(crate) mod snippets;

use indexmap::IndexSet;
use parikh_frontends::Sort;
use parikh_frontends::model::Entity;
use parikh_frontends::name::quoted;
use parikh_syntax::{Kind, Node, Span, Topic, is_claim_keyword, is_prime};

use super::Template;
use crate::Snapshot;

/// The most proposals of one sort. More makes each reply larger, and fewer makes the editor ask
/// again more often as the user types on.
const MOST: usize = 200;

/// Something that can be typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// The text.
    pub label: String,
    /// What it names. A keyword names nothing.
    pub sort: Option<Sort>,
    /// For a snippet: what is inserted in place of the label.
    pub template: Option<Template>,
}

const FORMULA_KEYWORDS: &[&str] = &[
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
];

/// What can follow a fact. The last is only for grammars.
const AFTER_FACT: &[&str] = &["and", "or", "implies", "iff", "for every"];

/// The part of a claim after its last connective.
fn last_fact(claim: &str) -> &str {
    let mut start = 0;
    let mut end = 0;
    for word in claim.split_inclusive(|c: char| c.is_whitespace() || "()∧∨⇒⇔↔".contains(c))
    {
        end += word.len();
        let name = word.trim_end_matches(|c: char| !c.is_alphabetic()).to_lowercase();
        if word.ends_with(['∧', '∨', '⇒', '⇔', '↔']) || AFTER_FACT.contains(&name.as_str())
        {
            start = end;
        }
    }
    &claim[start..]
}

/// Whether a name ends `text` that is no subscript, number or exponent.
fn ends_with_counter(text: &str) -> bool {
    let before = text.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || is_prime(c));
    let name = &text[before.len()..];
    name.contains(char::is_alphabetic) && !name.starts_with('_')
}

/// The line up to the cursor.
struct Prefix<'a> {
    /// Without its indentation.
    line: &'a str,
    /// That without the name that is being typed.
    before: &'a str,
    /// The kind of the statement that the cursor is in.
    statement: Option<Kind>,
    is_system: bool,
}

/// What can stand at the cursor.
struct Expected {
    sorts: &'static [Sort],
    keywords: Vec<&'static str>,
    /// Whether terms such as `|w|_a` can.
    counts: bool,
}

impl Expected {
    fn new(sorts: &'static [Sort], keywords: &[&'static str]) -> Self {
        Self { sorts, keywords: keywords.to_vec(), counts: false }
    }
}

impl<'a> Prefix<'a> {
    fn at(text: &'a str, root: Node, offset: usize) -> Self {
        let line = text[..offset].rsplit(['\n', '\r']).next().unwrap_or("").trim_start();
        let mut before =
            line.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || is_prime(c));
        if line[before.len()..].starts_with('_') {
            before = &line[..=before.len()];
        }
        let last = root.nodes().take_while(|node| node.span().start <= offset).last();
        let statement = last.filter(|node| offset <= node.span().end + 1).map(Node::kind);
        let is_system =
            root.nodes().any(|line| line.kind() == Kind::Declaration && line.has("axiom"));
        Self { line, before, statement, is_system }
    }

    fn expected(&self, topic: Topic) -> Expected {
        let Self { line, before, statement, is_system } = *self;
        if line.contains("//") || line.starts_with(['#', '%']) || line.matches('"').count() % 2 == 1
        {
            return Expected::new(&[], &[]);
        }
        if before.is_empty() {
            return self.expected_first(topic);
        }
        let first = line.split_whitespace().next().unwrap_or("").to_lowercase();
        match (first.as_str(), statement) {
            _ if self.in_assertion() => self.expected_in_assertion(topic),
            (_, Some(Kind::Positions)) => {
                Expected::new(&[Sort::Letter, Sort::Position], FORMULA_KEYWORDS)
            }
            (_, Some(Kind::Transducer)) if before.contains(" on ") => {
                Expected::new(&[Sort::Letter], &["add"])
            }
            (_, Some(Kind::Transducer)) => Expected::new(&[Sort::State], &["on"]),
            ("terminals" | "alphabet" | "w", _) => Expected::new(&[Sort::Letter], &[]),
            _ if !is_system && (first == "indices" || before.rfind('[') > before.rfind(']')) => {
                Expected::new(&[Sort::Index], &[])
            }
            ("control", _) if is_system => Expected::new(&[Sort::Index], &[]),
            ("table" | "angle", _) if is_system => Expected::new(&[], &[]),
            ("start", _) => Expected::new(&[Sort::Nonterminal], &[]),
            _ if before.contains(" in ") || before.contains(['∈', '∉']) => {
                Expected::new(&[Sort::Letter], &[])
            }
            _ if is_system => Expected::new(&[Sort::Letter, Sort::Nonterminal], &["ε"]),
            _ => Expected::new(&[Sort::Nonterminal, Sort::Variable, Sort::Letter], &["ε"]),
        }
    }

    /// For the first word of a line.
    fn expected_first(&self, topic: Topic) -> Expected {
        if self.statement == Some(Kind::Transducer) {
            return Expected::new(&[Sort::State], &["start", "final"]);
        }
        match topic {
            Topic::Grammar if self.is_system => Expected::new(
                &[Sort::Letter, Sort::Nonterminal],
                &["assert", "terminals", "axiom", "table", "control", "counter"],
            ),
            Topic::Grammar => Expected::new(
                &[Sort::Nonterminal],
                &["assert", "terminals", "indices", "start", "linear", "axiom", "counter"],
            ),
            Topic::Equations => {
                Expected::new(&[Sort::Variable], &["assert", "alphabet", "variables", "counter"])
            }
        }
    }

    fn in_assertion(&self) -> bool {
        let first = self.before.split(|c: char| !c.is_alphanumeric()).next();
        first.is_some_and(|first| first.eq_ignore_ascii_case("assert"))
    }

    fn expected_in_assertion(&self, topic: Topic) -> Expected {
        let is_grammar = topic == Topic::Grammar;
        let fact = last_fact(&self.before["assert".len()..]);
        let words: Vec<String> = fact.split_whitespace().map(str::to_lowercase).collect();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let w: &[&str] = if is_grammar { &["w"] } else { &[] };
        let after_fact = &AFTER_FACT[..AFTER_FACT.len() - usize::from(!is_grammar)];
        match words[..] {
            [.., "for"] if is_grammar => return Expected::new(&[], &["every"]),
            [.., "for", "every"] if is_grammar => {
                return Expected::new(&[], &["prefix", "suffix", "factor", "run", "word of"]);
            }
            [.., "for", "every", "word"] => return Expected::new(&[], &["of"]),
            [.., "every", "word", "of"] => return Expected::new(&[Sort::Nonterminal], &[]),
            _ if is_grammar && fact.ends_with("L(") => {
                return Expected::new(&[Sort::Nonterminal], &[]);
            }
            ["w", "is"] if is_grammar => return Expected::new(&[], &["nested by"]),
            ["w", "is", "nested", "by", ..] => return Expected::new(&[Sort::Letter], &[]),
            ["l", "=" | "<=" | ">=" | "⊆" | "⊇"] if is_grammar => {
                return Expected::new(&[Sort::Letter], &["L"]);
            }
            ["l", ..] if is_grammar && fact.contains('{') && !fact.contains([':', '|']) => {
                return Expected::new(&[Sort::Letter], &["reverse"]);
            }
            [.., "for", "every", _] => return Expected::new(&[], &[]),
            [.., "in" | "∈" | "∉"] if is_grammar && !fact.contains('w') => {
                return Expected::new(&[], &["L"]);
            }
            [.., "in" | "∈" | "∉"] => return Expected::new(&[Sort::Letter], &[]),
            _ => {}
        }
        if fact.ends_with("|_") || fact.rfind("_{") > fact.rfind('}') {
            return Expected::new(&[Sort::Letter], &[]);
        }
        if words.contains(&"in") || fact.contains(['∈', '∉']) {
            return Expected::new(&[Sort::Letter], after_fact);
        }
        // An exponent is a number.
        if fact.trim_end().ends_with('^') || fact.ends_with("^{") {
            return Expected::new(&[], &[]);
        }
        let opens_call =
            fact.strip_suffix('(').is_some_and(ends_with_counter) && words.last() != Some(&"not(");
        if fact.matches('|').count() % 2 == 1 || opens_call || fact.trim_end().ends_with(',') {
            return Expected::new(&[Sort::Variable], w);
        }
        if fact.contains('|') {
            let keywords = [&["mod"], after_fact].concat();
            return Expected { sorts: &[Sort::Counter], keywords, counts: true };
        }
        // A number and a relation have begun a comparison, and no fact has ended.
        if let [number, "=" | "==" | "!=" | "<" | "<=" | ">" | ">="] = words[..]
            && number.chars().all(|c| c.is_ascii_digit())
        {
            return Expected { sorts: &[Sort::Counter], keywords: vec!["mod"], counts: true };
        }
        let is_begun =
            words.iter().any(|word| !matches!(word.trim_matches(['(', '¬']), "" | "not"));
        let keywords = match is_begun {
            true => [&["in", "not in", "mod"], after_fact].concat(),
            false if is_grammar && self.before["assert".len()..].trim().is_empty() => {
                vec!["w", "not", "L"]
            }
            false => [w, &["not"]].concat(),
        };
        Expected { sorts: &[Sort::Counter, Sort::Variable, Sort::Letter], keywords, counts: true }
    }
}

impl Snapshot {
    /// The range to replace at `offset`, the proposals, and whether some were left out.
    pub fn completions(&self, offset: usize) -> (Span, Vec<Completion>, bool) {
        let Some(root) = self.root() else { return (Span::at(offset), Vec::new(), false) };
        let prefix = Prefix::at(&self.text, root, offset);
        let expected = prefix.expected(self.topic());
        let run = Span::new(offset - (prefix.line.len() - prefix.before.len()), offset);
        let span = self.name_being_typed(run, expected.sorts);
        let typed = span.of(&self.text).to_lowercase();
        let mut items = Vec::new();
        let mut incomplete = false;
        for &sort in expected.sorts {
            incomplete |= self.lowered.names[sort].len() > MOST;
            for label in self.name_labels(sort, &typed) {
                // An L-system has a nonterminal for a letter that is rewritten, and some for its steps.
                let number = self.lowered.names[sort].iter().position(|name| *name == label);
                let is_written =
                    |number| self.lowered.occurrences_of(Entity { sort, number }).next().is_some();
                if prefix.is_system
                    && sort == Sort::Nonterminal
                    && expected.sorts.len() > 1
                    && !number.is_some_and(is_written)
                {
                    continue;
                }
                let is_hidden = sort == Sort::Letter && is_claim_keyword(&label);
                let label =
                    if is_hidden && prefix.in_assertion() { format!("\"{label}\"") } else { label };
                items.push(Completion { label, sort: Some(sort), template: None });
            }
        }
        if expected.counts {
            for label in self.count_labels() {
                items.push(Completion { label, sort: Some(Sort::Notation), template: None });
            }
        }
        for keyword in expected.keywords {
            items.push(Completion { label: keyword.into(), sort: None, template: None });
        }
        items.extend(self.snippets(run));
        (span, items, incomplete)
    }

    /// In a run such as `aSb`, only the last symbol is being typed, unless all of it begins a name.
    fn name_being_typed(&self, run: Span, sorts: &[Sort]) -> Span {
        let Some(last) = self.lowered.occurrence_at(run.end) else { return run };
        if last.span.end != run.end || last.span.start <= run.start {
            return run;
        }
        let mut names = sorts.iter().flat_map(|&sort| &self.lowered.names[sort]);
        if names.any(|name| name.starts_with(run.of(&self.text))) { run } else { last.span }
    }

    /// The editor filters a short list itself.
    fn name_labels(&self, sort: Sort, typed: &str) -> IndexSet<String> {
        let names = &self.lowered.names[sort];
        let fits = |name: &str| {
            name.get(..typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(typed))
        };
        let fitting = names.iter().filter(|name| names.len() <= MOST || fits(name));
        fitting
            .take(MOST)
            .map(|name| if sort == Sort::Letter { quoted(name) } else { name.clone() })
            .collect()
    }

    /// The lengths, and then the letter counts.
    fn count_labels(&self) -> Vec<String> {
        let mut labels: Vec<String> =
            self.lowered.names[Sort::Variable].iter().map(|name| format!("|{name}|")).collect();
        if self.topic() == Topic::Grammar {
            labels.push("|w|".into());
        }
        labels.extend(self.lowered.names.coordinates());
        labels.truncate(MOST);
        labels
    }
}
