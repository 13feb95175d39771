//! What the symbols of one side of a comparison are called.

use indexmap::IndexMap;
use parikh_core::{Grammar, Item, Letter};
use parikh_frontends::model::Lowered;
use parikh_frontends::name::quoted;
use parikh_frontends::{Sort, show};
use parikh_inclusion::{Skeleton, Table};
use parikh_kernel::{Set, Side};
use parikh_prover::Subject;

use crate::explain::nodes::groups;
use crate::markup::Markup;
use crate::version::Version;

pub(super) struct Naming<'a> {
    /// The set itself.
    pub(super) set: String,
    letters: &'a [String],
    nonterminals: Vec<String>,
    indices: Vec<String>,
    /// The grammar, if it is written nowhere.
    made: Option<&'a Grammar>,
    is_model: bool,
}

fn written(lowered: &Lowered, text: &str, mark: &str) -> Vec<String> {
    let Subject::Grammar(grammar, _) = &*lowered.subject else { return Vec::new() };
    let (names, groups) = (&lowered.names[Sort::Nonterminal], groups(lowered, text, grammar));
    let name = |at: usize| names.get(at).or(groups.get(&at)).cloned().unwrap_or_default() + mark;
    (0..grammar.nonterminals).map(name).collect()
}

impl<'a> Naming<'a> {
    pub(super) fn new(Version { lowered, text, .. }: &'a Version, side: &'a Side) -> Self {
        let (names, made) = (&lowered.names, None);
        let (nonterminals, indices) = (written(lowered, text, ""), names[Sort::Index].clone());
        let own = Self {
            set: "L".into(),
            letters: &names[Sort::Letter],
            nonterminals,
            indices,
            made,
            is_model: false,
        };
        match (&side.set, &lowered.model) {
            (Set::Language, _) => own,
            (Set::Derived(start), _) => {
                Self { set: format!("L({})", own.nonterminals[*start]), ..own }
            }
            (Set::Other(_), Some(model)) => Self {
                set: "the model".into(),
                nonterminals: written(&model.lowered, &model.text, "′"),
                indices: model.lowered.names[Sort::Index].clone(),
                is_model: true,
                ..own
            },
            _ => {
                let mut stem = String::from("M");
                while own.nonterminals.iter().any(|name| name.starts_with(&stem)) {
                    stem.push('M');
                }
                let mut nonterminals =
                    vec![stem.clone(); side.grammar().map_or(0, |it| it.nonterminals)];
                if let Some(skeleton) = side.grammar().map(Skeleton::of) {
                    for (number, symbol) in
                        skeleton.below(skeleton.start).into_iter().enumerate().skip(1)
                    {
                        nonterminals[symbol - skeleton.terminals] = format!("{stem}{number}");
                    }
                }
                Self {
                    set: "the set".into(),
                    nonterminals,
                    indices: Vec::new(),
                    made: side.grammar(),
                    ..own
                }
            }
        }
    }

    pub(super) fn nonterminal(&self, number: usize) -> String {
        self.nonterminals[number].clone()
    }

    pub(super) fn index(&self, index: usize) -> String {
        self.indices.get(index).map_or(format!("i{}", index + 1), |name| quoted(name))
    }

    pub(super) fn letter(&self, letter: Letter) -> String {
        quoted(&self.letters[letter])
    }

    pub(super) fn word(&self, word: &[Letter]) -> String {
        if word.is_empty() {
            "ε".into()
        } else {
            Vec::from_iter(word.iter().map(|&it| self.letter(it))).join(" ")
        }
    }

    fn call(&self, target: usize, indices: &[usize], has_bracket: bool) -> String {
        let stack = Vec::from_iter(indices.iter().map(|&index| self.index(index))).join(" ");
        self.nonterminal(target)
            + &if has_bracket || !stack.is_empty() { format!("[{stack}]") } else { stack }
    }

    /// Says what its names stand for, unless they are the user's.
    pub(super) fn introduce(&self, markup: &mut Markup) {
        if self.is_model {
            markup.prose("The model's nonterminals have a prime. ");
        }
        let Some(grammar) = self.made else { return };
        let (skeleton, mut rows) = (Skeleton::of(grammar), IndexMap::<String, Vec<String>>::new());
        for symbol in skeleton.below(skeleton.start) {
            for rule in skeleton.rules_of[symbol].iter().map(|&rule| &grammar.rules[rule]) {
                let item = |item: &Item| match item {
                    Item::Terminal(letter) => self.letter(*letter),
                    Item::Call { target, push, fresh } => self.call(*target, push, *fresh),
                };
                let body = Vec::from_iter(rule.body.iter().map(item)).join(" ");
                let body = if body.is_empty() { "ε".into() } else { show::clipped(&body, 200) };
                rows.entry(self.call(rule.head, &rule.pop, rule.whole_stack))
                    .or_default()
                    .push(body);
            }
        }
        let row = |(head, bodies): (String, Vec<String>)| {
            vec![head, format!("-> {}", bodies.join(" | "))]
        };
        markup.prose("The set has this grammar:").table(rows.into_iter().map(row).collect()).line();
    }

    /// A row for each state from which a word is accepted.
    pub(super) fn automaton(
        &self,
        name: &str,
        Table { next, accepting }: &Table,
    ) -> Vec<Vec<String>> {
        let is_live = |state: usize| accepting[state] || next[state].iter().any(|&to| to != state);
        let row = |state: usize| {
            let moves = next[state].iter().enumerate().filter(|it| is_live(*it.1));
            let moves =
                Vec::from_iter(moves.map(|(letter, to)| format!("{} → {to}", self.letter(letter))));
            let role = if accepting[state] { "accepts" } else { "" };
            vec![
                name.into(),
                format!("state {state}"),
                role.into(),
                show::clipped(&moves.join(",  "), 400),
            ]
        };
        (0..next.len()).filter(|&state| is_live(state)).map(row).collect()
    }
}
