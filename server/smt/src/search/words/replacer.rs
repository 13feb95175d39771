//! Replacements by literals, as machines that read a word once from left to right.

use std::collections::BTreeSet;

use parikh_automata::{Blowup, Dfa, Letter, Weighted};
use parikh_core::efforts::smt_search::LONGEST_LEAD;
use parikh_core::{Budget, Vector};

use crate::alphabet::Alphabet;
use crate::term::Text;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Replacement {
    /// It is not empty.
    pub(super) old: Text,
    pub(super) new: Text,
}

/// Replacements, one after the other. Each character in them is a class of its own.
pub(super) struct Replacer(Vec<[Vec<Letter>; 2]>);

/// For each replacement, how many letters of its pattern it has read and holds back.
type Held = Vec<usize>;

/// What the last replacement does on some input.
struct Output {
    letters: Vec<Letter>,
    replaced: usize,
}

/// Two machines on one word.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Race {
    /// They have written the same, and one of them these letters more.
    Level {
        held: [Held; 2],
        unmatched: [Vec<Letter>; 2],
    },
    Apart,
    InDoubt,
}

impl Replacer {
    pub(super) fn new(replacements: &[Replacement], alphabet: &Alphabet) -> Self {
        let spell = |own: &Replacement| [alphabet.spell(&own.old), alphabet.spell(&own.new)];
        Self(replacements.iter().map(spell).collect())
    }

    /// Reads a letter, or the end of the word.
    fn read(
        &self,
        held: &mut Held,
        letter: Option<Letter>,
        budget: &Budget,
    ) -> Result<Output, Blowup> {
        let mut output = Output { letters: Vec::from_iter(letter), replaced: 0 };
        for ([old, new], held) in self.0.iter().zip(held) {
            output.replaced = 0;
            for next in std::mem::take(&mut output.letters) {
                budget.spend(4 + new.len() + *held * *held / 4)?;
                let seen = [&old[..*held], &[next]].concat();
                // No match can start before the first place from which all is a prefix of it.
                let passed =
                    (0..seen.len()).take_while(|&at| !old.starts_with(&seen[at..])).count();
                output.letters.extend(&seen[..passed]);
                *held = seen.len() - passed;
                if *held == old.len() {
                    output.letters.extend(new);
                    (*held, output.replaced) = (0, output.replaced + 1);
                }
            }
            if letter.is_none() {
                output.letters.extend(&old[..*held]);
            }
        }
        Ok(output)
    }

    /// The words that `dfa` accepts after the replacements.
    pub(super) fn preimage(&self, dfa: &Dfa, budget: &Budget) -> Result<Dfa, Blowup> {
        // `None` is where the budget has run out, and then the result is dropped.
        let step = |state: &Option<(Held, usize)>, letter: Option<Letter>| {
            let (mut held, state) = state.clone()?;
            let output = self.read(&mut held, letter, budget).ok()?;
            Some((held, output.letters.iter().fold(state, |state, &own| dfa.step(state, own))))
        };
        let preimage = Dfa::explore(
            dfa.letters(),
            Some((vec![0; self.0.len()], 0)),
            |state, letter| step(state, Some(letter)),
            |state| step(state, None).is_some_and(|(_, end)| dfa.is_accepting(end)),
            budget,
        );
        budget.check()?;
        preimage
    }

    /// The words of which both make the same. Those on which one gets too far ahead are accepted
    /// if `in_doubt`.
    ///
    /// A class of many characters is never replaced or made, so in results that have the same
    /// classes, its members are the same characters of the word.
    pub(super) fn agreement(
        sides: &[Self; 2],
        letters: usize,
        in_doubt: bool,
        budget: &Budget,
    ) -> Result<Dfa, Blowup> {
        let step = |race: &Race, letter: Option<Letter>| {
            let Race::Level { mut held, mut unmatched } = race.clone() else { return race.clone() };
            for side in 0..2 {
                match sides[side].read(&mut held[side], letter, budget) {
                    Ok(output) => unmatched[side].extend(output.letters),
                    Err(_) => return Race::InDoubt,
                }
            }
            let common = unmatched[0].len().min(unmatched[1].len());
            if unmatched[0][..common] != unmatched[1][..common] {
                return Race::Apart;
            }
            let unmatched = unmatched.map(|own| own[common..].to_vec());
            let is_far_ahead = unmatched.iter().any(|own| own.len() > LONGEST_LEAD);
            if is_far_ahead { Race::InDoubt } else { Race::Level { held, unmatched } }
        };
        let accepts = |race: &Race| match step(race, None) {
            Race::Level { unmatched, .. } => unmatched.iter().all(Vec::is_empty),
            Race::Apart => false,
            Race::InDoubt => in_doubt,
        };
        let held = sides.each_ref().map(|side| vec![0; side.0.len()]);
        let start = Race::Level { held, unmatched: Default::default() };
        Dfa::explore(letters, start, |race, letter| step(race, Some(letter)), accepts, budget)
    }

    /// Counts how often the last replacement is made, in words over so many `letters`.
    pub(super) fn counter(&self, letters: usize, budget: &Budget) -> Result<Weighted, Blowup> {
        let leaving = |held: &Held| {
            let mut edges = Vec::new();
            for letter in 0..letters {
                let mut next = held.clone();
                let output = self.read(&mut next, Some(letter), budget)?;
                edges.push((letter, Vector::dense([output.replaced]), next));
            }
            let last = self.read(&mut held.clone(), None, budget)?;
            Ok((edges, Some(Vector::dense([last.replaced]))))
        };
        Weighted::explore([vec![0; self.0.len()]], leaving, budget)
    }
}

/// A literal for the leftmost shortest match that is not empty, or for each.
pub(super) struct Matches<'a> {
    pub(super) old: &'a Dfa,
    pub(super) new: &'a [Letter],
    pub(super) everywhere: bool,
}

/// A guess at where the matches start. For each word, just the true one survives to the end.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Guess {
    /// The state of the automaton that reads the result.
    result: usize,
    stage: Stage,
    /// The states of `old` from the places where no match is said to start.
    passed: BTreeSet<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Stage {
    Looking,
    /// In a match, with this state of `old`.
    Matching(usize),
    Done,
}

impl Matches<'_> {
    /// The words that `dfa` accepts after the replacement.
    pub(super) fn preimage(&self, dfa: &Dfa, budget: &Budget) -> Result<Dfa, Blowup> {
        let step = |guesses: &BTreeSet<Guess>, letter| {
            // The caller polls; this only keeps the account right.
            let _ = budget.spend(guesses.iter().map(|own| 50 + 20 * own.passed.len()).sum());
            guesses.iter().flat_map(|guess| self.read(guess, letter, dfa)).collect()
        };
        let accepts = |guesses: &BTreeSet<Guess>| {
            let mut ended = guesses.iter().filter(|own| !matches!(own.stage, Stage::Matching(_)));
            ended.any(|guess| dfa.is_accepting(guess.result))
        };
        let start = Guess { result: 0, stage: Stage::Looking, passed: BTreeSet::new() };
        Dfa::explore(dfa.letters(), [start].into(), step, accepts, budget)
    }

    fn read(&self, guess: &Guess, letter: Letter, dfa: &Dfa) -> Vec<Guess> {
        let (old, result) = (self.old, guess.result);
        let passed: BTreeSet<usize> = guess.passed.iter().map(|&at| old.step(at, letter)).collect();
        let copied = |stage, passed| Guess { result: dfa.step(result, letter), stage, passed };
        let matched = |state, passed| match old.step(state, letter) {
            end if old.is_accepting(end) => Guess {
                result: self.new.iter().fold(result, |state, &own| dfa.step(state, own)),
                stage: if self.everywhere { Stage::Looking } else { Stage::Done },
                passed,
            },
            next => Guess { result, stage: Stage::Matching(next), passed },
        };
        let mut guesses = match guess.stage {
            Stage::Looking => {
                let more = passed.iter().copied().chain([old.step(0, letter)]).collect();
                vec![matched(0, passed), copied(Stage::Looking, more)]
            }
            Stage::Matching(state) => vec![matched(state, passed)],
            Stage::Done => vec![copied(Stage::Done, passed)],
        };
        guesses.retain_mut(|own| {
            own.passed.retain(|&state| !old.is_dead(state));
            !own.passed.iter().any(|&state| old.is_accepting(state))
                && !matches!(own.stage, Stage::Matching(state) if old.is_dead(state))
        });
        guesses
    }
}
