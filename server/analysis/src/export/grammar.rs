//! The solutions of equations, as the text of an indexed grammar.

use indexmap::IndexSet;
use parikh_grammar::{Item, Language};

use crate::name::quoted;
use crate::{Snapshot, Sort, Topic};

impl Snapshot {
    /// A `.ixg` file for the words `σ(X1)#…#σ(Xk)`. `Err` says why there is none.
    pub fn grammar_of_solutions(&self) -> Result<String, String> {
        if self.topic() != Topic::Equations || self.has_faults() {
            return Err("only equations without errors have a grammar of solutions".into());
        }
        let grammar = self.solution_grammar().map_err(|reason| self.reason(reason))?;
        let system =
            Language::of(&grammar).system(&self.limits.budget()).ok().filter(|system| system.unfinished().is_none());
        let used = system.map_or_else(|| (0..grammar.rules.len()).collect(), |system| system.rules());
        let (letters, variables) = (&self.lowered.names[Sort::Letter], &self.lowered.names[Sort::Variable]);
        let terminals: Vec<String> = letters.iter().map(|name| quoted(name)).chain([quoted("#")]).collect();
        let declared: IndexSet<&str> =
            terminals.iter().take(letters.len() + usize::from(variables.len() > 1)).map(String::as_str).collect();
        // The names must not be those of letters, and one with several letters keeps runs from being split.
        let stem = (0..)
            .map(|extra| "N".repeat(extra + 1))
            .find(|stem| !letters.iter().any(|name| name.starts_with(stem)))
            .unwrap_or_default();
        let start = std::iter::successors(Some(String::from("Solutions")), |name| Some(format!("{name}'")))
            .find(|name| !letters.contains(name))
            .unwrap_or_default();
        let (mut nonterminals, mut indices) = (IndexSet::from([grammar.start]), IndexSet::new());
        let mut symbol = |number: usize, stack: &[usize], whole: bool| {
            let name = match nonterminals.insert_full(number).0 {
                0 => start.clone(),
                place => format!("{stem}{place}"),
            };
            let stack: Vec<String> = stack.iter().map(|&index| format!("i{}", indices.insert_full(index).0)).collect();
            if stack.is_empty() && !whole { name } else { format!("{name}[{}]", stack.join(" ")) }
        };
        let mut text = format!("// The solutions, each as the word {}.\n", variables.join("#"));
        text += &format!("terminals {}\nstart {start}\n", Vec::from_iter(declared).join(" "));
        let empty = if letters.iter().any(|name| name == "ε") { "\"\"" } else { "ε" };
        if used.is_empty() {
            text += &format!("{start} -> {start}\n");
        }
        for rule in used.into_iter().map(|rule| &grammar.rules[rule]) {
            let head = symbol(rule.head, &rule.pop, rule.whole_stack);
            let item = |item: &Item| match item {
                Item::Terminal(letter) => terminals[*letter].clone(),
                Item::Call { target, push, fresh } => symbol(*target, push, *fresh),
            };
            let body = rule.body.iter().map(item).collect::<Vec<_>>().join(" ");
            text += &format!("{head} -> {}\n", if body.is_empty() { empty } else { &body });
        }
        Ok(text)
    }
}
