//! The solutions of equations, as the text of an indexed grammar.

use indexmap::IndexSet;
use parikh_core::{Item, Rule};
use parikh_frontends::Sort;
use parikh_frontends::name::quoted;
use parikh_grammar::Language;
use parikh_syntax::Topic;

use crate::Snapshot;

/// Names the nonterminals and the indices in the order that they are written.
pub(super) struct Namer {
    start: String,
    /// What the names of the other nonterminals start with.
    stem: String,
    nonterminals: IndexSet<usize>,
    indices: IndexSet<usize>,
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
        Self { start, stem, nonterminals: IndexSet::from([start_symbol]), indices: IndexSet::new() }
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
            place => format!("{}{place}", self.stem),
        };
        if stack.is_empty() && !is_whole_stack {
            return name;
        }
        let stack: Vec<String> =
            stack.iter().map(|&index| format!("i{}", self.indices.insert_full(index).0)).collect();
        format!("{name}[{}]", stack.join(" "))
    }
}

impl Snapshot {
    /// A `.ixg` file for the words `σ(X1)#…#σ(Xk)`. `Err` says why there is none.
    pub fn grammar_of_solutions(&self) -> Result<String, String> {
        if self.topic() != Topic::Equations || self.has_faults() {
            return Err("only equations without errors have a grammar of solutions".into());
        }
        let grammar = self.solution_grammar()?;
        let used = match Language::of(&grammar).system(&self.limits.budget()) {
            Ok(system) if system.unfinished().is_none() => system.rules(),
            _ => (0..grammar.rules.len()).collect(),
        };
        let (letters, variables) =
            (&self.lowered.names[Sort::Letter], &self.lowered.names[Sort::Variable]);
        let terminals: Vec<String> =
            letters.iter().map(|name| quoted(name)).chain([quoted("#")]).collect();
        let declared: IndexSet<&str> = terminals
            .iter()
            .take(letters.len() + usize::from(variables.len() > 1))
            .map(String::as_str)
            .collect();
        let mut text = format!("// The solutions, each as the word {}.\n", variables.join("#"));
        text += &format!("terminals {}\n", Vec::from_iter(declared).join(" "));
        let rules = used.into_iter().map(|rule| &grammar.rules[rule]);
        Ok(text + &Namer::new("Solutions", grammar.start, letters).rules(rules, &terminals))
    }
}
