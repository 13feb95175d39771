//! The regular languages that variables range over. `None` stands for the empty one.

use indexmap::IndexMap;
use parikh_automata::{Dfa, Letter};
use parikh_core::{Budget, Exhausted};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::End;

/// A language that is not empty, by its place in the table. Equal languages have one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Language(usize);

pub(crate) const ANY: Language = Language(0);
/// All words but the empty one.
pub(crate) const FILLED: Language = Language(1);

pub(crate) struct Facts {
    pub(crate) shortest: Vec<Letter>,
    pub(crate) longest: Option<usize>,
    pub(crate) has_one_word: bool,
    /// For each letter, whether some word has it.
    pub(crate) allows: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// The words of both.
    Meet(Language, Language),
    /// What is left of the words that have the letter at that end.
    Without(Language, End, u16),
    /// The words that lead to a state of the automaton.
    Before(Language, usize),
    /// The words that it accepts from a state.
    After(Language, usize),
}

pub(crate) struct Languages<'a> {
    pub(crate) letters: usize,
    pub(crate) budget: &'a Budget,
    table: IndexMap<Dfa, Facts, FxBuildHasher>,
    results: FxHashMap<Operation, Option<Language>>,
}

impl<'a> Languages<'a> {
    pub(crate) fn new(letters: usize, budget: &'a Budget) -> Result<Self, Exhausted> {
        let mut languages =
            Self { letters, budget, table: IndexMap::default(), results: FxHashMap::default() };
        languages.add(Dfa::universal(letters))?;
        languages.add(Dfa::explore(letters, false, |_, _| true, |&has_read| has_read, budget)?)?;
        Ok(languages)
    }

    pub(crate) fn add(&mut self, dfa: Dfa) -> Result<Option<Language>, Exhausted> {
        if let Some(known) = self.table.get_index_of(&dfa) {
            return Ok(Some(Language(known)));
        }
        let Some(shortest) = dfa.shortest_word() else { return Ok(None) };
        let (mut allows, mut next) = (vec![false; self.letters], vec![Vec::new(); dfa.states()]);
        let transitions = dfa.live_transitions();
        for &(from, letter, to) in &transitions {
            allows[letter] = true;
            next[from].push(to);
        }
        let longest = self.longest_path(&next)?;
        let has_one_word = longest.is_some() && transitions.len() == shortest.len();
        let facts = Facts { shortest, longest, has_one_word, allows };
        Ok(Some(Language(self.table.insert_full(dfa, facts).0)))
    }

    /// A path with as many edges as there are states has a cycle.
    fn longest_path(&self, next: &[Vec<usize>]) -> Result<Option<usize>, Exhausted> {
        let mut reached = vec![0];
        for length in 0..next.len() {
            reached = reached.iter().flat_map(|&state| &next[state]).copied().collect();
            self.budget.spend(4 * reached.len())?;
            reached.sort_unstable();
            reached.dedup();
            if reached.is_empty() {
                return Ok(Some(length));
            }
        }
        Ok(None)
    }

    pub(crate) fn automaton(&self, language: Language) -> &Dfa {
        self.table.get_index(language.0).expect("it is from this table").0
    }

    pub(crate) fn facts(&self, language: Language) -> &Facts {
        &self.table[language.0]
    }

    pub(crate) fn meet(&mut self, a: Language, b: Language) -> Result<Option<Language>, Exhausted> {
        self.result(Operation::Meet(a, b))
    }

    pub(crate) fn result(&mut self, operation: Operation) -> Result<Option<Language>, Exhausted> {
        if let Some(&known) = self.results.get(&operation) {
            return Ok(known);
        }
        let budget = self.budget;
        let dfa = match operation {
            Operation::Meet(a, b) => self.automaton(a).intersection(self.automaton(b), budget),
            Operation::Without(own, end, letter) => {
                let (dfa, letter) = (self.automaton(own), letter.into());
                match end {
                    End::Left => {
                        dfa.between(dfa.step(0, letter), |to| dfa.is_accepting(to), budget)
                    }
                    End::Right => {
                        dfa.between(0, |to| dfa.is_accepting(dfa.step(to, letter)), budget)
                    }
                }
            }
            Operation::Before(own, state) => {
                self.automaton(own).between(0, |to| to == state, budget)
            }
            Operation::After(own, state) => {
                let dfa = self.automaton(own);
                dfa.between(state, |to| dfa.is_accepting(to), budget)
            }
        };
        let result = self.add(dfa?)?;
        self.results.insert(operation, result);
        Ok(result)
    }
}
