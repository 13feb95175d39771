//! A grammar that Parikh has made, as the text of a `.ixg` file.

use indexmap::IndexSet;
use parikh_core::{Item, Rule};
use rustc_hash::FxHashMap;

/// Names the nonterminals and the indices in the order that they are written.
pub(super) struct Namer {
    start: String,
    /// What the names of the other nonterminals start with.
    stem: String,
    nonterminals: IndexSet<usize>,
    indices: IndexSet<usize>,
    /// The nonterminals and the indices that have names of their own.
    pub(super) given: [FxHashMap<usize, String>; 2],
}

impl Namer {
    /// The names must not be those of letters. A long one keeps runs from being split.
    pub(super) fn new(start: &str, start_symbol: usize, letters: &[String]) -> Self {
        let mut stem = String::from("N");
        while letters.iter().any(|name| name.starts_with(&stem)) {
            stem.push('N');
        }
        let mut start = String::from(start);
        while letters.contains(&start) {
            start.push('\'');
        }
        Self {
            start,
            stem,
            nonterminals: IndexSet::from([start_symbol]),
            indices: IndexSet::new(),
            given: Default::default(),
        }
    }

    /// The start symbol and the rules. `terminals` has each letter as it is written.
    pub(super) fn rules<'a>(
        &mut self,
        rules: impl ExactSizeIterator<Item = &'a Rule>,
        terminals: &[String],
    ) -> String {
        let start = &self.start;
        let mut text = format!("start {start}\n");
        let empty = if terminals.iter().any(|name| name == "\"ε\"") { "\"\"" } else { "ε" };
        if rules.len() == 0 {
            text += &format!("{start} -> {start}\n");
        }
        for rule in rules {
            let head = self.nonterminal(rule.head, &rule.pop, rule.whole_stack);
            let item = |item: &Item| match item {
                Item::Terminal(letter) => terminals[*letter].clone(),
                Item::Call { target, push, fresh } => self.nonterminal(*target, push, *fresh),
            };
            let body = rule.body.iter().map(item).collect::<Vec<_>>().join(" ");
            text += &format!("{head} -> {}\n", if body.is_empty() { empty } else { &body });
        }
        text
    }

    fn nonterminal(&mut self, number: usize, stack: &[usize], is_whole_stack: bool) -> String {
        let name = match self.nonterminals.insert_full(number).0 {
            0 => self.start.clone(),
            place => self.given[0]
                .get(&number)
                .cloned()
                .unwrap_or_else(|| format!("{}{place}", self.stem)),
        };
        if stack.is_empty() && !is_whole_stack {
            return name;
        }
        let index = |&index: &usize| match self.given[1].get(&index) {
            Some(name) => name.clone(),
            None => format!("i{}", self.indices.insert_full(index).0),
        };
        let stack: Vec<String> = stack.iter().map(index).collect();
        format!("{name}[{}]", stack.join(" "))
    }
}
