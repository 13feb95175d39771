//! Equations that are built around a known solution, which is then traced through the graph and
//! through the grammar. Exhaustive search only reaches solutions too short for graphs with several
//! stages.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use fastrand::Rng;
use parikh_automata::{Letter, Regex, Weighted};
use parikh_core::{Budget, Item};
use parikh_grammar::Language;

use crate::encode::value_grammar::Slot;
use crate::graph::search::{Search, Strategy};
use crate::graph::{Edge, ROOT, SOLVED, Vertex};
use crate::system::state::{Meaning, Move, Step};
use crate::{Equation, Graph, Problem, Symbol};

type Word = Vec<Letter>;

pub(crate) struct Planted {
    pub(crate) problem: Problem,
    pub(crate) values: Vec<Word>,
    /// What both sides spell.
    pub(crate) word: Word,
}

fn runs(rng: &mut Rng, most: usize) -> Word {
    let first = rng.usize(..2);
    (0..rng.usize(..=most))
        .flat_map(|run| vec![(first + run) % 2; [1, 1, 2, 2, 3, 4][rng.usize(..6)]])
        .collect()
}

fn letters(word: &[Letter]) -> impl Iterator<Item = Symbol> {
    word.iter().map(|&letter| Symbol::Letter(letter as u16))
}

/// The left side is random. The right one reads its word anew, with one more variable for a factor.
fn plant(rng: &mut Rng) -> Planted {
    let mut left: Vec<Symbol> = letters(&runs(rng, 3)).collect();
    let start: Word = left.iter().filter_map(|symbol| symbol.letter()).map(Letter::from).collect();
    // A prefix of a power of the first letters lets the right side begin with the variable.
    let mut values = vec![start.iter().copied().cycle().take(rng.usize(..9)).collect::<Word>()];
    if rng.usize(..4) == 0 {
        values.push(runs(rng, 2));
    }
    for _ in 0..rng.usize(2..4) {
        left.push(Symbol::Variable(rng.u16(..values.len() as u16)));
        left.extend(letters(&runs(rng, 1)));
    }
    let spell = |symbol: &Symbol| match *symbol {
        Symbol::Letter(letter) => vec![Letter::from(letter)],
        Symbol::Variable(variable) => values[usize::from(variable)].clone(),
    };
    let word: Word = left.iter().flat_map(spell).collect();
    let from = (values[0].len() + rng.usize(..4)).min(word.len());
    let to = word.len().saturating_sub(rng.usize(..5)).max(from);
    let mut right = reread(rng, &word[..from], &values);
    right.push(Symbol::Variable(values.len() as u16));
    right.extend(reread(rng, &word[to..], &values));
    values.push(word[from..to].to_vec());
    let mut sides = [left, right];
    let mut word = word;
    if rng.bool() {
        sides.iter_mut().for_each(|side| side.reverse());
        values.iter_mut().chain([&mut word]).for_each(|value| value.reverse());
    }
    let constraints =
        values.iter().map(|value| (rng.usize(..6) == 0).then(|| around(rng, value))).collect();
    Planted {
        problem: Problem { letters: 2, equations: vec![Equation(sides)], constraints },
        values,
        word,
    }
}

fn reread(rng: &mut Rng, mut rest: &[Letter], values: &[Word]) -> Vec<Symbol> {
    let mut side = Vec::new();
    while let Some(&letter) = rest.first() {
        match values.iter().position(|value| !value.is_empty() && rest.starts_with(value)) {
            Some(variable) if side.is_empty() || rng.bool() => {
                side.push(Symbol::Variable(variable as u16));
                rest = &rest[values[variable].len()..];
            }
            _ => {
                side.push(Symbol::Letter(letter as u16));
                rest = &rest[1..];
            }
        }
    }
    side
}

/// The words that hold some short factor of `value`.
fn around(rng: &mut Rng, value: &[Letter]) -> parikh_automata::Dfa {
    let from = rng.usize(..=value.len());
    let factor = Regex::word(&value[from..value.len().min(from + 3)]);
    Regex::Concat(vec![Regex::Any.star(), factor, Regex::Any.star()])
        .compile(2, &Budget::unlimited())
        .unwrap()
}

/// A solution on its way down the graph, in real letters.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Trace {
    vertex: Vertex,
    /// What is left of each variable, until it goes.
    values: Vec<Option<Word>>,
    made: BTreeMap<u16, Word>,
}

impl Trace {
    fn spell(&self, symbols: &[Symbol]) -> Option<Word> {
        let mut word = Vec::new();
        for symbol in symbols {
            match *symbol {
                Symbol::Letter(letter) if letter < 2 => word.push(letter.into()),
                Symbol::Letter(letter) => word.extend(self.made.get(&letter)?),
                Symbol::Variable(variable) => {
                    word.extend(self.values[usize::from(variable)].as_ref()?)
                }
            }
        }
        Some(word)
    }

    /// The traces in which a variable that the step brings in has each value that may fit.
    fn guesses(&self, step: Option<&Step>) -> Vec<Self> {
        let is_gone = |x: &u16| self.values[usize::from(*x)].is_none();
        if let Some(Step::Substitute(variable, image)) = step
            && let Some(value) = &self.values[usize::from(*variable)]
            && let Some(new) = image.iter().filter_map(|symbol| symbol.variable()).find(is_gone)
        {
            let mut traces = Vec::new();
            for length in 1..=value.len() {
                let is_first = image[0] == Symbol::Variable(new);
                let start = if is_first { 0 } else { value.len() - length };
                traces.push(self.clone());
                traces[length - 1].values[usize::from(new)] = Some(value[start..][..length].into());
            }
            return traces;
        }
        vec![self.clone()]
    }

    /// The trace after a step, if the step fits. A made letter must be a factor of `whole`.
    fn after(&self, step: &Step, whole: &[Letter]) -> Option<Self> {
        let mut next = self.clone();
        match step {
            Step::Substitute(variable, image) => {
                let value = self.values[usize::from(*variable)].as_ref()?;
                next.values[usize::from(*variable)] =
                    match image.iter().position(|s| s.variable() == Some(*variable)) {
                        Some(at) => {
                            let rest = value.strip_prefix(&self.spell(&image[..at])?[..])?;
                            Some(rest.strip_suffix(&self.spell(&image[at + 1..])?[..])?.to_vec())
                        }
                        None if self.spell(image)? == *value => None,
                        None => return None,
                    };
            }
            Step::Define(meanings) => {
                for Meaning { letter, word: meaning } in meanings {
                    let word = self
                        .spell(&meaning.iter().copied().map(Symbol::Letter).collect::<Vec<_>>())?;
                    if !whole.windows(word.len()).any(|factor| factor == word) {
                        return None;
                    }
                    next.made.insert(*letter, word);
                }
            }
        }
        Some(next)
    }
}

/// What the planted values, and one more variable, can be after some steps.
pub(crate) fn values_after(planted: &Planted, moves: &[Move]) -> Vec<Vec<Word>> {
    let values = planted.values.iter().cloned().map(Some).chain([None]).collect();
    let mut traces = vec![Trace { vertex: ROOT, values, made: BTreeMap::new() }];
    for action in moves {
        let Move::Step(step) = action else { panic!("{action:?} is no single step") };
        let guesses = traces.iter().flat_map(|trace| trace.guesses(Some(step)));
        traces = guesses.filter_map(|guess| guess.after(step, &planted.word)).collect();
    }
    let values = |trace: Trace| trace.values.into_iter().map(Option::unwrap_or_default).collect();
    traces.into_iter().map(values).collect()
}

pub(crate) fn is_a_path(graph: &Graph, planted: &Planted) -> bool {
    let mut values: Vec<Option<Word>> = planted.values.iter().cloned().map(Some).collect();
    values.resize(graph.variables, Some(Vec::new()));
    let mut pending = vec![Trace { vertex: ROOT, values, made: BTreeMap::new() }];
    let mut seen = HashSet::new();
    while let Some(trace) = pending.pop() {
        if trace.vertex == SOLVED && trace.values.iter().all(Option::is_none) {
            return true;
        }
        for &Edge { step, to: vertex, .. } in &graph.edges[trace.vertex] {
            let step = step.map(|step| graph.step(step));
            for guess in trace.guesses(step) {
                let next = match step {
                    Some(step) => guess.after(step, &planted.word),
                    None => Some(guess),
                };
                if let Some(next) = next.map(|next| Trace { vertex, ..next })
                    && seen.insert(next.clone())
                {
                    pending.push(next);
                }
            }
        }
    }
    false
}

/// Checks that the grammar derives the planted solution, and that its words solve the equation.
/// `None` means that this was too much work.
pub(crate) fn check_grammar(graph: &Graph, planted: &Planted) -> Option<()> {
    let (problem, budget) = (&planted.problem, Budget::unlimited().with_steps(30_000_000));
    let language = Language::of(&graph.grammar(&budget).ok()?.grammar);
    let only = Regex::word(&planted.values.join(&2)).compile(3, &budget).ok()?;
    let derivations =
        language.product(&Weighted::accepting(&only), 0, &budget).ok()?.system(&budget).ok()?;
    if derivations.unfinished().is_some() {
        return None;
    }
    assert!(
        !derivations.rules().is_empty(),
        "the grammar of {problem:?} lacks {:?}",
        planted.values
    );
    for witness in language.system(&budget).ok()?.hull(&budget).witnesses {
        let word = witness.word(Some).letters?;
        let values: Vec<&[Letter]> = word.split(|&letter| letter == 2).collect();
        assert!(problem.is_solved_by(&values), "the grammar of {problem:?} derives {values:?}");
    }
    Some(())
}

pub(crate) fn closed_graph(problem: &Problem, strategy: Strategy) -> Option<Graph> {
    let mut search = Search::new(problem, strategy);
    search.run(problem, &Budget::unlimited().with_steps(1_500_000)).ok()?;
    Some(Graph::new(&Arc::new(problem.clone()), &search, false, &Budget::unlimited()).unwrap())
}

#[test]
fn a_planted_solution_is_a_path_and_a_word_of_the_grammar() {
    let cases = std::env::var("PARIKH_CASES").map_or(150, |cases| cases.parse().unwrap());
    let (mut paths, mut words, mut with_many_stages) = (0, 0, 0);
    for seed in 0..cases {
        let planted = plant(&mut Rng::with_seed(seed));
        assert!(
            planted
                .problem
                .is_solved_by(&planted.values.iter().map(Vec::as_slice).collect::<Vec<_>>())
        );
        let strategy =
            [Strategy::Hybrid, Strategy::Hybrid, Strategy::Nielsen, Strategy::Recompression];
        let Some(graph) = closed_graph(&planted.problem, strategy[seed as usize % 4]) else {
            continue;
        };
        assert!(
            is_a_path(&graph, &planted),
            "seed {seed}: {:?} loses {:?}",
            planted.problem,
            planted.values
        );
        paths += 1;
        if check_grammar(&graph, &planted).is_some() {
            words += 1;
            with_many_stages += u64::from(graph.stages(&Budget::unlimited()).unwrap() >= 3);
        }
    }
    println!(
        "of {cases}: {paths} paths, {words} words, {with_many_stages} with three or more stages"
    );
    assert!(words > cases / 2 && with_many_stages > cases / 20);
}

#[test]
fn a_grammar_with_other_counts_than_the_paths_is_noticed() {
    // abX = Xab
    let [a, b, x] = [Symbol::Letter(0), Symbol::Letter(1), Symbol::Variable(0)];
    let equations = vec![Equation([vec![a, b, x], vec![x, a, b]])];
    let graph = closed_graph(
        &Problem { letters: 2, equations, constraints: vec![None] },
        Strategy::Nielsen,
    )
    .unwrap();
    let pattern = [Slot::Value { variable: 0, offset: 0 }];
    let mut grammar = graph.value_grammar(&pattern, 2, &Budget::unlimited()).unwrap().grammar;
    assert!(graph.has_the_counts_of(&grammar, &pattern));
    grammar.rules.iter_mut().for_each(|rule| rule.body.retain(|item| *item != Item::Terminal(1)));
    assert!(!graph.has_the_counts_of(&grammar, &pattern));
}
