//! The solutions of equations as an indexed grammar, whose names say what they stand for.

use indexmap::IndexSet;
use parikh_core::{Item, Rule};
use parikh_equations::{Does, Legend, Spells, Symbol};
use parikh_frontends::Sort;
use parikh_frontends::model::Names;
use parikh_frontends::name::{canonical, quoted};
use parikh_grammar::Language;
use parikh_syntax::Topic;
use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::Namer;
use crate::Snapshot;

/// The most characters of the word in the name of an index.
const LONGEST_IMAGE: usize = 12;

impl Snapshot {
    /// A `.ixg` file for the words `σ(X1)#…#σ(Xk)`. `Err` says why there is none.
    pub fn grammar_of_solutions(&self) -> Result<String, String> {
        if self.topic() != Topic::Equations || self.has_faults() {
            return Err("only equations without errors have a grammar of solutions".into());
        }
        let (legend, names) = (self.solution_grammar()?, &self.lowered.names);
        let rules = match Language::of(&legend.grammar).system(&self.limits.budget()) {
            Ok(system) if system.unfinished().is_none() => tidy(
                system.rules().into_iter().map(|rule| legend.grammar.rules[rule].clone()).collect(),
                &legend,
            ),
            _ => legend.grammar.rules.clone(),
        };
        let (letters, variables) = (&names[Sort::Letter], &names[Sort::Variable]);
        let terminals =
            Vec::from_iter(letters.iter().map(|name| quoted(name)).chain([quoted("#")]));
        let declared: IndexSet<&str> = terminals
            .iter()
            .take(letters.len() + usize::from(variables.len() > 1))
            .map(String::as_str)
            .collect();
        let mut text = format!(
            "// The solutions, each as the word {}.\n\
             // A path of substitutions is pushed, and then the variables pop it.\n\
             terminals {}\n",
            variables.join("#"),
            Vec::from_iter(declared).join(" ")
        );
        let mut namer = Namer::new("Solutions", legend.grammar.start, letters);
        namer.given = given_names(&rules, &legend, names);
        text += &namer.rules(rules.iter(), &terminals);
        Ok(text)
    }
}

fn calls(rule: &mut Rule) -> impl Iterator<Item = (&mut usize, &mut Vec<usize>)> {
    rule.body.iter_mut().filter_map(|item| match item {
        Item::Call { target, push, .. } => Some((target, push)),
        Item::Terminal(_) => None,
    })
}

/// The same words with less to read, from the rules that finished derivations use.
fn tidy(mut rules: Vec<Rule>, legend: &Legend) -> Vec<Rule> {
    // A stage that is empty leaves a mark which nothing pops. A nonterminal that cannot pop gets a
    // rule that leads nowhere, so the mark can only go where no stack has anything below it.
    let popped = FxHashSet::from_iter(rules.iter().flat_map(|rule| rule.pop.clone()));
    let start = legend.grammar.start;
    for rule in rules.iter_mut().filter(|rule| rule.head == start) {
        for (_, push) in calls(rule) {
            while push.pop_if(|index| !popped.contains(index)).is_some() {}
        }
    }
    // A nonterminal whose one rule only hands over is written out where it is used.
    let mut only: FxHashMap<usize, Option<(usize, Vec<usize>)>> = FxHashMap::default();
    for rule in &rules {
        let own = match &rule.body[..] {
            [Item::Call { target, push, fresh: false }]
                if rule.pop.is_empty() && !rule.whole_stack && rule.head != start =>
            {
                Some((*target, push.clone()))
            }
            _ => None,
        };
        only.entry(rule.head).and_modify(|known| *known = None).or_insert(own);
    }
    rules.retain(|rule| only[&rule.head].is_none());
    for (target, push) in rules.iter_mut().flat_map(calls) {
        while let Some(Some((next, more))) = only.get(target) {
            *target = *next;
            push.splice(..0, more.iter().copied());
        }
    }
    rules
}

/// For the nonterminals and for the indices, in the order in which they are written.
fn given_names(rules: &[Rule], legend: &Legend, names: &Names) -> [FxHashMap<usize, String>; 2] {
    let (letters, variables) = (&names[Sort::Letter], &names[Sort::Variable]);
    let is_plain = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric());
    let variable = |number: u16| match variables.get(usize::from(number)) {
        Some(name)
            if is_plain(name.trim_end_matches('\'')) && name.starts_with(char::is_uppercase) =>
        {
            name.replace('\'', "p")
        }
        Some(_) => format!("Value{}", number + 1),
        None => "Power".into(),
    };
    let spelled = |symbol: &Symbol| match *symbol {
        Symbol::Variable(number) => Some(variable(number)),
        Symbol::Letter(letter) => {
            letters.get(usize::from(letter)).filter(|name| is_plain(name)).cloned()
        }
    };
    let nonterminal = |number: usize| match legend.nonterminals[number] {
        Spells::Path => "Path".into(),
        Spells::Value(own) => variable(own),
        Spells::Start(own) => format!("{}_start", variable(own)),
        Spells::End(own) => format!("{}_end", variable(own)),
        Spells::Block => "Block".into(),
        Spells::Part => "Part".into(),
    };
    let index = |number: usize| match &legend.indices[number] {
        Does::Substitute(own, image) if image.is_empty() => format!("{}_is_empty", variable(*own)),
        Does::Substitute(own, image) => match image.iter().map(spelled).collect::<Option<String>>()
        {
            Some(word) if word.len() <= LONGEST_IMAGE => format!("{}_is_{word}", variable(*own)),
            _ => format!("{}_is_a_word", variable(*own)),
        },
        Does::Define => "blocks".into(),
        Does::Mark => "stage".into(),
    };
    let (mut given, mut uses) = (<[FxHashMap<usize, String>; 2]>::default(), FxHashMap::default());
    let mut taken = FxHashSet::from_iter(letters.iter().cloned().chain(["Solutions".into()]));
    let mut name = |kind: usize, number: usize| {
        given[kind].entry(number).or_insert_with(|| {
            let stem: String = if kind == 0 { nonterminal(number) } else { index(number) };
            let count: &mut usize = uses.entry(stem.clone()).or_default();
            loop {
                *count += 1;
                let gap = if stem.ends_with(|c: char| c.is_ascii_digit()) { "_no" } else { "" };
                let name = if *count == 1 && stem != "Path" {
                    stem.clone()
                } else {
                    format!("{stem}{gap}{count}")
                };
                if taken.insert(canonical(&name).into_owned()) {
                    return name;
                }
            }
        });
    };
    for rule in rules {
        let targets = rule.body.iter().filter_map(|item| match item {
            Item::Call { target, push, .. } => Some((*target, push)),
            Item::Terminal(_) => None,
        });
        for (target, stack) in [(rule.head, &rule.pop)].into_iter().chain(targets) {
            if target != legend.grammar.start {
                name(0, target);
            }
            stack.iter().for_each(|&index| name(1, index));
        }
    }
    given
}
