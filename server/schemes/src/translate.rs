//! From a scheme of order 2 to an indexed grammar of its paths.
//!
//! A nonterminal stands for the paths through a [`Part`] that come to one [`End`]. A call that
//! passes functions pushes its site, and a path that enters one of them pops that, to go on in the
//! caller's term.

mod ends;

use parikh_core::efforts::translation::{MOST_STEPS, STEPS, STEPS_PER_TERM};
use parikh_core::{Budget, Exhausted, Grammar, Item, Rule};
use rustc_hash::FxHashMap;

use crate::order_two::{CopyId, OrderTwo};
use crate::specialise::Upper;
use crate::walks::walks;
use crate::{Choice, Paths, Scheme, Set, Specialisation, rejected_part};
use ends::{End, Ends, Goal, Index, Part, Way};

/// A grammar whose derivations are paths.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Translation {
    /// Its terminals are those of the scheme.
    pub grammar: Grammar,
    /// For each rule. Those of a leftmost derivation are what [`Scheme::replay`] takes.
    pub choices: Vec<Option<Choice>>,
    /// A rule of the start symbol whose one word is only a path of what the automaton rejects, and
    /// that part of the tree as a term.
    pub rejected_part: Option<(usize, String)>,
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
    pub fn grammars(
        &self,
        scheme: &Scheme,
        paths: Paths,
        budget: &Budget,
    ) -> Result<Grammars, Exhausted> {
        let (budget, rules) = (&budget.apart(), tracing::field::Empty);
        let phase = tracing::info_span!("translating", ?paths, rules).entered();
        let terminals = scheme.terminals.len();
        let (mut lower, mut upper) =
            match (translate(scheme, &self.lower, paths, budget), &self.upper) {
                (Ok(lower), Upper::Lower) => (lower, None),
                (Ok(lower), Upper::Scheme(upper)) => {
                    match translate(scheme, upper, paths, budget) {
                        Ok(upper) => (lower, Some(upper.grammar)),
                        Err(_) => (lower, Some(Grammar::of_all_words(terminals))),
                    }
                }
                (Ok(lower), Upper::Unknown) => (lower, Some(Grammar::of_all_words(terminals))),
                (Err(_), _) => {
                    (Translation::empty(terminals), Some(Grammar::of_all_words(terminals)))
                }
            };
        if upper.as_ref().is_some_and(|upper| !upper.rules.is_empty()) {
            for walk in walks(scheme, paths, budget) {
                lower.add_path(&walk, paths);
            }
        }
        if paths == Paths::Rejected
            && let Some(automaton) = scheme.automaton.as_ref().filter(|own| !own.is_conjunctive)
        {
            // That no path is rejected proves nothing then.
            upper = Some(Grammar::of_all_words(terminals));
            if let Some(part) = rejected_part::find(scheme, automaton, budget) {
                lower.rejected_part = Some((lower.choices.len(), part.text));
                lower.add_path(&part.path, paths);
            }
        }
        phase.record("rules", lower.choices.len());
        budget.check().map(|()| Grammars { lower, upper })
    }
}

impl Translation {
    fn empty(terminals: usize) -> Self {
        let grammar = Grammar { terminals, nonterminals: 1, start: 0, rules: Vec::new() };
        Self { grammar, choices: Vec::new(), rejected_part: None }
    }

    fn add(&mut self, rule: Rule, choice: Option<Choice>) {
        self.grammar.rules.push(rule);
        self.choices.push(choice);
    }

    /// Adds a chain of rules, one for each choice. Nothing calls the start symbol, so that adds no
    /// other word.
    fn add_path(&mut self, choices: &[Choice], paths: Paths) {
        let mut head = self.grammar.start;
        for &choice in choices {
            let mut body = Vec::new();
            if let Choice::Node(letter, child) = choice {
                body.push(Item::Terminal(letter));
                if child.is_none() || paths == Paths::Prefixes {
                    self.add(Rule::plain(head, body.clone()), Some(Choice::Node(letter, None)));
                }
                if child.is_none() {
                    return;
                }
            }
            let rest = self.grammar.nonterminals;
            self.grammar.nonterminals += 1;
            body.push(Item::call(rest));
            self.add(Rule::plain(head, body), Some(choice));
            head = rest;
        }
    }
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
    result: Translation,
}

fn translate(
    scheme: &Scheme,
    copies: &OrderTwo,
    paths: Paths,
    budget: &Budget,
) -> Result<Translation, Exhausted> {
    let steps = STEPS + STEPS_PER_TERM * scheme.terms.len() as u64;
    let budget = budget.with_steps(steps.min(MOST_STEPS));
    let ends = Ends::of(scheme, copies, paths, &budget)?;
    let mut writer = Writer {
        ends: &ends,
        budget: &budget,
        goals: Set::default(),
        indices: Set::default(),
        frames: FxHashMap::default(),
        pops: Vec::new(),
        result: Translation::empty(scheme.terminals.len()),
    };
    if paths == Paths::Prefixes {
        writer.result.add(Rule::plain(0, Vec::new()), Some(Choice::Nothing));
    }
    if let Some(start) = ends.start() {
        let body = Vec::from_iter(writer.item(start, None)?);
        writer.result.add(Rule::plain(0, body), None);
    }
    writer.run()?;
    writer.result.grammar.nonterminals += writer.goals.len();
    Ok(writer.result)
}

impl Writer<'_> {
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
            self.result.add(Rule::plain(head, body), way.choice);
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
            self.result.add(Rule { pop: vec![index], ..Rule::plain(head, body) }, None);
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
