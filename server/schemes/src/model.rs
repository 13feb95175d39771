//! Checks the automaton at any order, by evaluating the scheme in a finite model.
//!
//! A tree means the set of states that reject it. A function means its table of results for the
//! *keys* of its type: the lists of arguments that some function of that type is called with.
//! Rounds of evaluation go on until one finds no larger result and no new key.

use std::collections::BTreeSet;

use parikh_core::{Budget, Exhausted, Letter, deep, id};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{Automaton, State};
use crate::scheme::{Head, INITIAL, NonterminalId, START, TermId};
use crate::types::{Type, TypeId};
use crate::{Scheme, Set};

/// Keys that early rounds made from results that were still too small are dropped, once there are
/// twice as many keys as after the last time, and this many more.
const SPARE_KEYS: usize = 16;
/// The most terms that are being evaluated at once. Data that keeps growing nests them without end,
/// and no budget counts the stack.
const DEEPEST: usize = 50_000;

id!(MeaningId);
id!(KeyId);

/// The first meaning is the tree that no state rejects.
const ACCEPTED: MeaningId = MeaningId(0);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    Tree(BTreeSet<State>),
    Number(u32),
    Pair(MeaningId, MeaningId),
    /// By rising key, without the results that are [`ACCEPTED`].
    Function(Vec<(KeyId, MeaningId)>),
}

type Call = (NonterminalId, Vec<MeaningId>);

struct Model<'a> {
    scheme: &'a Scheme,
    automaton: &'a Automaton,
    budget: &'a Budget,
    meanings: Set<Meaning>,
    keys: Set<(TypeId, Vec<MeaningId>)>,
    /// The keys that the tables of this round have.
    tabled: FxHashMap<TypeId, BTreeSet<KeyId>>,
    /// The keys that this round has looked up.
    used: FxHashSet<KeyId>,
    /// They only grow.
    results: FxHashMap<Call, MeaningId>,
    /// The calls that this round has evaluated, or is evaluating.
    visited: FxHashSet<Call>,
    has_grown: bool,
    depth: usize,
}

impl Scheme {
    /// Whether it is proved that the automaton, if there is one, accepts the tree, whatever the choices.
    pub fn proves_automaton(&self, budget: &Budget) -> Result<bool, Exhausted> {
        let Some(automaton) = &self.automaton else { return Ok(true) };
        let (rounds, keys) = (tracing::field::Empty, tracing::field::Empty);
        let phase = tracing::info_span!("finite model", rounds, keys).entered();
        let mut model = Model {
            scheme: self,
            automaton,
            budget,
            meanings: Set::from_iter([Meaning::Tree(BTreeSet::new())]),
            keys: Set::default(),
            tabled: FxHashMap::default(),
            used: FxHashSet::default(),
            results: FxHashMap::default(),
            visited: FxHashSet::default(),
            has_grown: false,
            depth: 0,
        };
        let mut most_keys = SPARE_KEYS;
        let mut round = 1_u64;
        loop {
            let start = model.call(START, Vec::new())?;
            let is_rejected = model.rejects(INITIAL, start);
            if is_rejected || !model.start_round(&mut most_keys) {
                phase.record("rounds", round).record("keys", model.keys.len());
                return Ok(!is_rejected);
            }
            round += 1;
        }
    }
}

impl Model<'_> {
    /// Tells whether the last round has found anything new.
    fn start_round(&mut self, most_keys: &mut usize) -> bool {
        let mut is_needed = std::mem::take(&mut self.has_grown);
        let used = std::mem::take(&mut self.used);
        for &key in &used {
            is_needed |= self.tabled.entry(self.keys[key.index()].0).or_default().insert(key);
        }
        if self.tabled.values().map(BTreeSet::len).sum::<usize>() > *most_keys {
            for keys in self.tabled.values_mut() {
                keys.retain(|key| used.contains(key));
            }
            // The bound only rises, so keys are dropped finitely often.
            *most_keys = (2 * used.len()).max(*most_keys) + SPARE_KEYS;
        }
        self.visited.clear();
        is_needed
    }

    fn add(&mut self, meaning: Meaning) -> MeaningId {
        MeaningId::new(self.meanings.insert_full(meaning).0)
    }

    fn rejects(&self, state: State, tree: MeaningId) -> bool {
        matches!(&self.meanings[tree.index()], Meaning::Tree(states) if states.contains(&state))
    }

    fn union(&mut self, left: MeaningId, right: MeaningId) -> MeaningId {
        match (&self.meanings[left.index()], &self.meanings[right.index()]) {
            _ if left == right || right == ACCEPTED => left,
            (Meaning::Tree(left), Meaning::Tree(right)) => self.add(Meaning::Tree(left | right)),
            _ => unreachable!("a body is a tree"),
        }
    }

    fn call(
        &mut self,
        nonterminal: NonterminalId,
        arguments: Vec<MeaningId>,
    ) -> Result<MeaningId, Exhausted> {
        let call = (nonterminal, arguments);
        let before = self.results.get(&call).copied().unwrap_or(ACCEPTED);
        if self.visited.contains(&call) {
            return Ok(before);
        }
        self.visited.insert(call.clone());
        let mut result = before;
        for rule in &self.scheme.nonterminals[nonterminal].rules {
            let tree = self.evaluate(rule.body, &call.1, &[])?;
            result = self.union(result, tree);
        }
        if result != before {
            self.has_grown = true;
            self.results.insert(call, result);
        }
        Ok(result)
    }

    /// The meanings of some terms, and then `more`.
    fn evaluate_all(
        &mut self,
        terms: &[TermId],
        parameters: &[MeaningId],
        more: &[MeaningId],
    ) -> Result<Vec<MeaningId>, Exhausted> {
        let mut meanings = Vec::with_capacity(terms.len() + more.len());
        for &term in terms {
            meanings.push(self.evaluate(term, parameters, &[])?);
        }
        meanings.extend(more);
        Ok(meanings)
    }

    /// The meaning of a term that is applied to `more`. What is stuck means [`ACCEPTED`] at any type.
    fn evaluate(
        &mut self,
        term: TermId,
        parameters: &[MeaningId],
        more: &[MeaningId],
    ) -> Result<MeaningId, Exhausted> {
        self.budget.spend(8)?;
        if self.depth == DEEPEST {
            return Err(Exhausted::Size);
        }
        let term = &self.scheme.terms[term];
        let arguments = &term.arguments[..];
        self.depth += 1;
        let meaning = deep(|| match term.head {
            Head::Parameter(position, _) if arguments.is_empty() && more.is_empty() => {
                Ok(parameters[position])
            }
            Head::Number(number) => Ok(self.add(Meaning::Number(number))),
            Head::Pair => {
                let parts = self.evaluate_all(arguments, parameters, &[])?;
                Ok(self.add(Meaning::Pair(parts[0], parts[1])))
            }
            Head::Case { branches, .. } => {
                let number = self.evaluate(arguments[0], parameters, &[])?;
                let branch = match self.meanings[number.index()] {
                    Meaning::Number(number) if (number as usize) < branches => number as usize,
                    _ => return Ok(ACCEPTED),
                };
                let more = self.evaluate_all(&arguments[1 + branches..], parameters, more)?;
                self.evaluate(arguments[1 + branch], parameters, &more)
            }
            Head::Split { .. } => {
                let pair = self.evaluate(arguments[0], parameters, &[])?;
                let Meaning::Pair(first, second) = self.meanings[pair.index()] else {
                    return Ok(ACCEPTED);
                };
                let more = self.evaluate_all(&arguments[2..], parameters, more)?;
                self.evaluate(arguments[1], parameters, &[&[first, second], &more[..]].concat())
            }
            head => {
                let arguments = self.evaluate_all(arguments, parameters, more)?;
                let ty = self.scheme.types.applied(term.ty, more.len());
                self.apply(head, arguments, ty, parameters)
            }
        });
        self.depth -= 1;
        meaning
    }

    /// The meaning of a head with some arguments, which has the type `ty`.
    fn apply(
        &mut self,
        head: Head,
        arguments: Vec<MeaningId>,
        ty: TypeId,
        parameters: &[MeaningId],
    ) -> Result<MeaningId, Exhausted> {
        if !matches!(self.scheme.types.get(ty), Type::Function(..)) {
            return self.tree(head, arguments, parameters);
        }
        let mut table = Vec::new();
        for key in Vec::from_iter(self.tabled.get(&ty).into_iter().flatten().copied()) {
            let all = [&arguments[..], &self.keys[key.index()].1].concat();
            let result = self.tree(head, all, parameters)?;
            if result != ACCEPTED {
                table.push((key, result));
            }
        }
        Ok(self.add(Meaning::Function(table)))
    }

    /// The meaning of a head with all its arguments.
    fn tree(
        &mut self,
        head: Head,
        arguments: Vec<MeaningId>,
        parameters: &[MeaningId],
    ) -> Result<MeaningId, Exhausted> {
        self.budget.spend(16 + arguments.len())?;
        match head {
            Head::Nonterminal(nonterminal) => self.call(nonterminal, arguments),
            Head::Terminal(letter) => self.node(letter, &arguments),
            Head::Parameter(position, ty) => Ok(self.look_up(parameters[position], ty, arguments)),
            _ => unreachable!("data has been resolved"),
        }
    }

    fn look_up(&mut self, function: MeaningId, ty: TypeId, arguments: Vec<MeaningId>) -> MeaningId {
        let Meaning::Function(table) = &self.meanings[function.index()] else { return ACCEPTED };
        let key = KeyId::new(self.keys.insert_full((ty, arguments)).0);
        self.used.insert(key);
        table.binary_search_by_key(&key, |entry| entry.0).map_or(ACCEPTED, |at| table[at].1)
    }

    fn node(&mut self, letter: Letter, children: &[MeaningId]) -> Result<MeaningId, Exhausted> {
        self.budget.spend(self.automaton.states)?;
        let mut rejecting = BTreeSet::new();
        for state in (0..self.automaton.states).map(State::new) {
            let rejects = match self.automaton.transitions.get(&(state, letter)) {
                Some(transition) => {
                    self.budget.spend(transition.formula.0.len() / 2)?;
                    !transition.formula.holds(|(child, own)| !self.rejects(own, children[child]))
                }
                None => true,
            };
            if rejects {
                rejecting.insert(state);
            }
        }
        Ok(self.add(Meaning::Tree(rejecting)))
    }
}
