//! From a scheme of order 2 to an indexed grammar of its paths.
//!
//! A nonterminal stands for the paths through a [`Part`] that come to one [`End`]. A call that
//! passes functions pushes its site, and a path that enters one of them pops that, to go on in the
//! caller's term.

mod ends;

use parikh_core::{Budget, Exhausted, Grammar, Item, Letter, Rule};
use rustc_hash::FxHashMap;

use crate::order_two::{CopyId, OrderTwo};
use crate::specialise::Upper;
use crate::{Scheme, Set, Specialisation};
use ends::{End, Ends, Goal, Index, Part, Way};

/// What one translation may spend, besides [`STEPS_PER_TERM`] for each term. More takes on larger
/// automata, and holds up each edit to a scheme that is too large.
const STEPS: u64 = 5_000_000;
const STEPS_PER_TERM: u64 = 200;

/// Which paths from the root are words. A word has the terminal of each node, the last one too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Paths {
    /// Those that end in a leaf.
    ToLeaves,
    /// Those that end at any node, and the empty one.
    Prefixes,
    /// Those that end at the first node for which the automaton has no transition. Without an
    /// automaton there is none.
    Rejected,
}

/// What a path does where it could do something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// Of several rules for one name, it takes this one, from 0.
    Rule(usize),
    /// At a node with this terminal, it goes on to this child, from 0, or ends.
    Node(Letter, Option<usize>),
    /// It is empty.
    Nothing,
}

/// A grammar whose derivations are paths.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Translation {
    /// Its terminals are those of the scheme.
    pub grammar: Grammar,
    /// For each rule. Those of a leftmost derivation are what [`Scheme::replay`] takes.
    pub choices: Vec<Option<Choice>>,
}

/// Grammars that enclose some paths of a scheme.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grammars {
    /// Each of its words is such a path.
    pub lower: Translation,
    /// Each such path is one of its words. `None` if that is true of `lower`, which is then exact.
    pub upper: Option<Grammar>,
}

impl Specialisation {
    /// The grammars of some paths. `scheme` must be the one that was specialised.
    pub fn grammars(&self, scheme: &Scheme, paths: Paths) -> Grammars {
        let rules = tracing::field::Empty;
        let phase = tracing::info_span!("translating", ?paths, rules).entered();
        let terminals = scheme.terminals.len();
        let Ok(lower) = translate(scheme, &self.lower, paths) else {
            let grammar = Grammar { terminals, nonterminals: 1, start: 0, rules: Vec::new() };
            let lower = Translation { grammar, choices: Vec::new() };
            return Grammars { lower, upper: Some(all_words(terminals)) };
        };
        phase.record("rules", lower.choices.len());
        let upper = match &self.upper {
            Upper::Lower => None,
            Upper::Scheme(upper) => Some(
                translate(scheme, upper, paths).map_or(all_words(terminals), |found| found.grammar),
            ),
            Upper::Unknown => Some(all_words(terminals)),
        };
        Grammars { lower, upper }
    }
}

fn all_words(terminals: usize) -> Grammar {
    let mut rules = vec![Rule::plain(0, Vec::new())];
    for letter in 0..terminals {
        rules.push(Rule::plain(0, vec![Item::Terminal(letter), Item::call(0)]));
    }
    Grammar { terminals, nonterminals: 1, start: 0, rules }
}

/// What has been met of the calls of one copy. Each index needs a rule for each exit.
#[derive(Default)]
struct Frame {
    indices: Vec<usize>,
    exits: Vec<Goal>,
}

struct Writer<'a> {
    ends: &'a Ends<'a>,
    budget: &'a Budget,
    /// The nonterminals after the start symbol.
    goals: Set<Goal>,
    indices: Set<Index>,
    frames: FxHashMap<CopyId, Frame>,
    /// Pairs of an index and an exit that have no rule yet.
    pops: Vec<(usize, Goal)>,
    rules: Vec<Rule>,
    choices: Vec<Option<Choice>>,
}

fn translate(scheme: &Scheme, copies: &OrderTwo, paths: Paths) -> Result<Translation, Exhausted> {
    let budget = Budget::unlimited().with_steps(STEPS + STEPS_PER_TERM * scheme.terms.len() as u64);
    let ends = Ends::of(scheme, copies, paths, &budget)?;
    let mut writer = Writer {
        ends: &ends,
        budget: &budget,
        goals: Set::default(),
        indices: Set::default(),
        frames: FxHashMap::default(),
        pops: Vec::new(),
        rules: Vec::new(),
        choices: Vec::new(),
    };
    if paths == Paths::Prefixes {
        writer.add(Rule::plain(0, Vec::new()), Some(Choice::Nothing));
    }
    if let Some(start) = ends.start() {
        let body = Vec::from_iter(writer.item(start, None)?);
        writer.add(Rule::plain(0, body), None);
    }
    writer.run()?;
    let Writer { goals, rules, choices, .. } = writer;
    let (terminals, nonterminals) = (scheme.terminals.len(), 1 + goals.len());
    Ok(Translation { grammar: Grammar { terminals, nonterminals, start: 0, rules }, choices })
}

impl Writer<'_> {
    fn add(&mut self, rule: Rule, choice: Option<Choice>) {
        self.rules.push(rule);
        self.choices.push(choice);
    }

    fn run(&mut self) -> Result<(), Exhausted> {
        let mut written = 0;
        loop {
            if let Some((index, exit)) = self.pops.pop() {
                self.write_pop(index, exit)?;
            } else if let Some(&goal) = self.goals.get_index(written) {
                written += 1;
                self.write_rules(written, goal)?;
            } else {
                return Ok(());
            }
        }
    }

    fn write_rules(&mut self, head: usize, goal: Goal) -> Result<(), Exhausted> {
        if let Part::Function(copy, _) = self.ends.part(goal) {
            let frame = self.frames.entry(copy).or_default();
            self.budget.spend(frame.indices.len())?;
            frame.exits.push(goal);
            self.pops.extend(frame.indices.iter().map(|&index| (index, goal)));
            return Ok(());
        }
        for way in self.ends.ways(goal) {
            let mut body = Vec::new();
            if let Some(Choice::Node(letter, _)) = way.choice {
                body.push(Item::Terminal(letter));
            }
            if let Some(first) = way.first {
                body.extend(self.item(first, way.push)?);
            }
            if let Some(then) = way.then {
                body.extend(self.item(then, None)?);
            }
            self.add(Rule::plain(head, body), way.choice);
        }
        Ok(())
    }

    fn write_pop(&mut self, index: usize, exit: Goal) -> Result<(), Exhausted> {
        let Index { site, escape } = self.indices[index];
        let end = match (exit.end, escape) {
            (End::Function(..), Some(escape)) => escape,
            (End::Function(..), None) | (End::Stop, Some(_)) => return Ok(()),
            (end, _) => end,
        };
        if let Some(argument) = self.ends.argument(site, exit, end) {
            let head = 1 + self.goals.insert_full(exit).0;
            let body = Vec::from_iter(self.item(argument, None)?);
            self.add(Rule { pop: vec![index], ..Rule::plain(head, body) }, None);
        }
        Ok(())
    }

    /// The nonterminal for a goal, or for the one that it only leads on to. `None` stands for the
    /// empty word.
    fn item(&mut self, mut goal: Goal, push: Option<Index>) -> Result<Option<Item>, Exhausted> {
        self.budget.spend(1)?;
        while let [Way { choice: None, push: None, first, then, .. }] = self.ends.ways(goal) {
            self.budget.spend(1)?;
            match (first, then) {
                (None, None) => return Ok(None),
                (Some(only), None) | (None, Some(only)) => goal = *only,
                (Some(_), Some(_)) => break,
            }
        }
        let target = 1 + self.goals.insert_full(goal).0;
        let push = match push {
            Some(index) => vec![self.number(index)?],
            None => Vec::new(),
        };
        Ok(Some(Item::Call { target, push, fresh: false }))
    }

    fn number(&mut self, index: Index) -> Result<usize, Exhausted> {
        let (number, is_new) = self.indices.insert_full(index);
        if is_new {
            let frame = self.frames.entry(self.ends.callee(index.site)).or_default();
            self.budget.spend(frame.exits.len())?;
            frame.indices.push(number);
            self.pops.extend(frame.exits.iter().map(|&exit| (number, exit)));
        }
        Ok(number)
    }
}
