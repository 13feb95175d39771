//! A grammar in any notation, as the text of a `.ixg` file.

use parikh_formats::{Reading, Symbol};
use parikh_frontends::name::{canonical, in_quotes, is_empty_word, quoted};
use parikh_frontends::{Edit, Fix, Notation, Severity, Sort, ebnf, newline, without_latex};
use parikh_prover::Subject;
use parikh_syntax::{Kind, Span, Topic, is_name};
use rustc_hash::FxHashSet;

use crate::Snapshot;

/// The list of terminals is broken into lines of about this many bytes.
const WIDTH: usize = 100;

impl Snapshot {
    /// A `.ixg` file with the same language, coordinates and assertions. `Err` says why there is
    /// none.
    pub fn converted(&self) -> Result<String, String> {
        if self.topic() != Topic::Grammar || self.has_faults() {
            return Err("only a grammar without errors can be converted".into());
        }
        if let Some(file) = &self.lowered.scheme {
            return self.scheme_as_ixg(file);
        }
        if let Some(reading) = &self.lowered.reading {
            return Ok(self.reading_as_ixg(reading));
        }
        if !std::ptr::eq(self.notation, Notation::own(self.topic())) {
            return Err("this notation has no equivalent .ixg".into());
        }
        let text = without_latex(&self.text).unwrap_or_else(|| self.text.to_string());
        Ok(self.with_start(text))
    }

    /// The text of a `.ixg` with the start symbol that is in force, which the user may have picked.
    fn with_start(&self, text: String) -> String {
        let Subject::Grammar(grammar, _) = &*self.lowered.subject else { return text };
        let name = &self.lowered.names[Sort::Nonterminal][grammar.start];
        let tree = parikh_syntax::parse(&text, Topic::Grammar);
        let lines = tree
            .root()
            .nodes()
            .filter(|line| line.kind() == Kind::Declaration && line.has("start"));
        let mut edits = Vec::new();
        for declared in lines.filter_map(|line| line.token(Kind::Name)) {
            let is_same = canonical(declared.text) == *name;
            edits.push(Edit::new(declared.span, if is_same { declared.text } else { name }));
        }
        if edits.is_empty() && grammar.start > 0 {
            let end = newline(&text);
            let gap = if text.ends_with(end) { "" } else { end };
            edits.push(Edit::new(Span::at(text.len()), format!("{gap}start {name}{end}")));
        }
        Edit::apply(&edits, &text)
    }

    fn reading_as_ixg(&self, reading: &Reading) -> String {
        let letters = &self.lowered.names[Sort::Letter];
        let names = nonterminal_names(reading, letters);
        let terminals: Vec<String> = reading.terminals.iter().map(|it| quoted(&it.name)).collect();
        let name = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(number) => terminals[number].as_str(),
            Symbol::Nonterminal(number) => names[number].as_str(),
        };
        let empty = if letters.iter().any(|name| name == "ε") { "\"\"" } else { "ε" };
        let mut text = String::new();
        for note in self.lowered.diagnostics.iter().filter(|it| it.severity != Severity::Error) {
            text += &format!("// In the original, {}.\n", note.message);
        }
        text += "ebnf\n";
        text += &declarations(letters);
        text += &format!("start {}\n\n", names[reading.start]);
        for rule in &reading.rules {
            let head = &names[rule.head];
            let mut bodies: Vec<String> =
                rule.alternatives.iter().map(|body| ebnf::written(body, empty, &name)).collect();
            if bodies.is_empty() {
                bodies.push(ebnf::NO_WORD.into());
            }
            let separator = format!("\n{}  | ", " ".repeat(head.chars().count()));
            text += &format!("{head} -> {}\n", bodies.join(&separator));
        }
        if text.split(|c: char| !c.is_alphanumeric()).any(|word| word == ebnf::NO_WORD) {
            text += &format!("{0} -> {0}\n", ebnf::NO_WORD);
        }
        if !self.lowered.assertions.is_empty() {
            text.push('\n');
        }
        for assertion in &self.lowered.assertions {
            text += &format!("assert {}\n", self.claim_as_ixg(assertion.span));
        }
        text
    }

    /// A terminal that a claim calls by its alias, or as only another tool would, gets its name.
    pub(super) fn claim_as_ixg(&self, claim: Span) -> String {
        let is_inside = |span: Span| claim.start <= span.start && span.end <= claim.end;
        let mut edits = Vec::from_iter(
            self.lowered.spelled_out.iter().filter(|it| is_inside(it.span)).cloned(),
        );
        let first = self.lowered.occurrences.partition_point(|it| it.span.start < claim.start);
        for found in self.lowered.occurrences[first..].iter().take_while(|it| is_inside(it.span)) {
            let (name, written) = (self.lowered.name(found.entity), found.span.of(&self.text));
            let is_terminal = || self.lowered.names[Sort::Letter].iter().any(|it| it == written);
            match found.entity.sort {
                Sort::Letter if written != quoted(name) => {
                    edits.push(Edit::new(found.span, in_quotes(name)))
                }
                Sort::Notation if is_terminal() => edits.push(Edit::new(found.span, "\"\"")),
                _ => {}
            }
        }
        let edits = Fix::new("", edits).edits;
        Edit::apply(&edits, &self.text[..claim.end]).split_off(claim.start)
    }
}

pub(super) fn declarations(letters: &[String]) -> String {
    let mut lines: Vec<String> = Vec::new();
    for letter in letters.iter().map(|name| quoted(name)) {
        match lines.last_mut() {
            Some(line) if line.len() + letter.len() < WIDTH => *line += &format!(" {letter}"),
            _ => lines.push(format!("terminals {letter}")),
        }
    }
    lines.iter().map(|line| format!("{line}\n")).collect()
}

/// Names that `.ixg` can spell and tell apart, from each other and from the terminals.
fn nonterminal_names(reading: &Reading, letters: &[String]) -> Vec<String> {
    let mut taken: FxHashSet<String> = letters.iter().cloned().collect();
    taken.insert(ebnf::NO_WORD.into());
    let mut names = Vec::new();
    for original in &reading.nonterminals {
        let plain = original.replace(|c: char| !is_name(&format!("a{c}")), "_");
        let mut stem = plain.trim_start_matches(|c: char| !is_name(&c.to_string())).to_string();
        if stem.is_empty() || is_empty_word(&stem) {
            stem += "rule";
        }
        let mut name = stem.clone();
        let mut attempt = 1;
        while !taken.insert(canonical(&name).into()) {
            name =
                if attempt == 1 { format!("{stem}_rule") } else { format!("{stem}_rule{attempt}") };
            attempt += 1;
        }
        names.push(name);
    }
    names
}
