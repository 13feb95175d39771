//! A regular language inside a context-free one.
//!
//! Each nonterminal gets a regular *guess*. Suppose that the rules make each word of a guess, other
//! than ε, out of letters and shorter words of the guesses. By induction on the length, each
//! nonterminal then derives those words.

use std::collections::BTreeSet;

use parikh_automata::{Dfa, Letter};
use parikh_checker::{Fault, Locate, Site, Tested, require};
use parikh_core::{Budget, Exhausted};
use serde::{Deserialize, Serialize};

use crate::{Skeleton, Symbol};

/// An automaton as a certificate has it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table {
    /// For each state and each letter. State 0 is the start.
    pub next: Vec<Vec<usize>>,
    /// For each state.
    pub accepting: Vec<bool>,
}

impl Table {
    /// That of an automaton.
    pub fn of(automaton: &Dfa) -> Self {
        let (states, letters) = (0..automaton.states(), 0..automaton.letters());
        let row = |state| letters.clone().map(|letter| automaton.step(state, letter)).collect();
        let accepting = states.clone().map(|state| automaton.is_accepting(state)).collect();
        Self { next: states.map(row).collect(), accepting }
    }

    /// Its automaton, if it is one over so many letters.
    pub fn automaton(&self, letters: usize, budget: &Budget) -> Tested<Dfa> {
        let states = self.next.len();
        let is_row = |row: &Vec<usize>| row.len() == letters && row.iter().all(|&to| to < states);
        let is_whole = states > 0 && self.accepting.len() == states && self.next.iter().all(is_row);
        require(is_whole, Fault::Dangling).at(Site::Key("next"))?;
        let (step, accepts) =
            (|&at: &usize, letter| self.next[at][letter], |&at: &usize| self.accepting[at]);
        Ok(Dfa::explore(letters, 0, step, accepts, budget).map_err(Exhausted::from)?)
    }
}

/// A guess for some of the nonterminals of a context-free grammar.
pub struct Guesses<'a> {
    /// The grammar.
    pub skeleton: &'a Skeleton,
    /// For each symbol. That of a terminal is not looked at.
    pub automata: Vec<Option<Dfa>>,
}

/// How far one rule has read a word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Reading {
    rule: usize,
    /// So many symbols of its right side are done.
    done: usize,
    /// If the next one has begun, the state of its guess.
    inside: Option<usize>,
    /// A part that is not empty counts 1, and a terminal 2. From 2 on, no nonterminal has the whole word.
    parts: u8,
}

impl Guesses<'_> {
    /// Checks that the start symbol derives each word of `language`.
    pub fn check(&self, language: &Dfa, budget: &Budget) -> Tested {
        let start = self.skeleton.start;
        let has_empty_word = !language.is_accepting(0) || self.skeleton.is_nullable(start);
        let is_guessed = match &self.automata[start] {
            Some(guess) => Self::covers(guess, language, budget)?,
            None => false,
        };
        require(has_empty_word && is_guessed, Fault::OtherClaim).at(Site::Symbol(start))?;
        for symbol in self.skeleton.terminals..self.skeleton.symbols() {
            if let Some(guess) = &self.automata[symbol] {
                let is_made = Self::covers(&self.made(symbol, budget)?, guess, budget)?;
                require(is_made, Fault::FalseStep).at(Site::Symbol(symbol))?;
            }
        }
        Ok(())
    }

    /// Whether `large` has each word of `small`, except perhaps ε.
    pub fn covers(large: &Dfa, small: &Dfa, budget: &Budget) -> Result<bool, Exhausted> {
        let lacking = small.combine(large, |small, large| small && !large, budget)?;
        Ok((0..lacking.letters()).all(|letter| lacking.is_dead(lacking.step(0, letter))))
    }

    /// What the rules of a nonterminal make out of letters and shorter words of the guesses.
    pub fn made(&self, symbol: Symbol, budget: &Budget) -> Result<Dfa, Exhausted> {
        let skeleton = self.skeleton;
        let (mut heads, mut pending) = (BTreeSet::new(), vec![symbol]);
        while let Some(head) = pending.pop() {
            for body in skeleton.bodies(head).filter(|_| !heads.contains(&head)) {
                budget.spend(8 + body.len())?;
                pending.extend(skeleton.sole_places(body).into_iter().map(|at| body[at]));
            }
            heads.insert(head);
        }
        let rules = heads.iter().flat_map(|&head| &skeleton.rules_of[head]);
        let start = rules.map(|&rule| Reading { rule, done: 0, inside: None, parts: 0 });
        let step = |readings: &BTreeSet<Reading>, letter| {
            // The next state ends the exploration if this has been too much.
            let _ = budget.spend(16 * readings.len());
            self.closed(readings.iter().filter_map(|&reading| self.step(reading, letter)).collect())
        };
        let is_done = |it: &Reading| it.done == skeleton.rules[it.rule].body.len() && it.parts >= 2;
        let accepts = |readings: &BTreeSet<Reading>| readings.iter().any(is_done);
        Ok(Dfa::explore(skeleton.terminals, self.closed(start.collect()), step, accepts, budget)?)
    }

    fn step(&self, reading: Reading, letter: Letter) -> Option<Reading> {
        let &symbol = self.skeleton.rules[reading.rule].body.get(reading.done)?;
        if self.skeleton.is_terminal(symbol) {
            return (symbol == letter).then_some(Reading {
                done: reading.done + 1,
                parts: 2,
                ..reading
            });
        }
        let guess = self.automata[symbol].as_ref()?;
        let state = guess.step(reading.inside.unwrap_or(0), letter);
        let parts = (reading.parts + u8::from(reading.inside.is_none())).min(2);
        (!guess.is_dead(state)).then_some(Reading { inside: Some(state), parts, ..reading })
    }

    /// With all that follows from ending a part, or from letting one vanish.
    fn closed(&self, mut pending: Vec<Reading>) -> BTreeSet<Reading> {
        let mut all = BTreeSet::new();
        while let Some(reading) = pending.pop() {
            let next = self.skeleton.rules[reading.rule].body.get(reading.done);
            let may_end =
                next.is_some_and(|&symbol| match (reading.inside, &self.automata[symbol]) {
                    (Some(state), Some(guess)) => guess.is_accepting(state),
                    _ => self.skeleton.is_nullable(symbol),
                });
            if all.insert(reading) && may_end {
                pending.push(Reading { done: reading.done + 1, inside: None, ..reading });
            }
        }
        all
    }
}
