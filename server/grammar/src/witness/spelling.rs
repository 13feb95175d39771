//! The word of a derivation, also where a cycle in it repeats too often to write out.

use parikh_automata::Letter;
use parikh_checker::Occurrences;
use parikh_core::{Exhausted, Int, Turns, WordId, Words, deep};
use rustc_hash::FxHashMap;

use super::pump::{Pump, Pumps, address};
use super::{Derivation, Fold, Unfolding};
use crate::normal::{Part, Production};

/// Letters from here on stand for the variables of a turn.
const FIRST_VARIABLE: Letter = usize::MAX / 2;

pub(crate) struct Spelling<'a> {
    pub(crate) words: Words,
    /// What each terminal is written as, unless it is erased.
    image: &'a dyn Fn(Letter) -> Option<Letter>,
    pumps: Option<&'a Pumps>,
    next_variable: Letter,
    /// By address, the holes of the turns that are being spelled.
    holes: FxHashMap<usize, Hole>,
    /// By the address of a marker, what all its turns do.
    turns: FxHashMap<usize, Turns>,
}

struct Hole {
    /// The variable that stands for its word.
    below: WordId,
    /// The values that its exits have been given.
    exits: Vec<WordId>,
}

impl<'a> Spelling<'a> {
    pub(crate) fn new(
        image: &'a dyn Fn(Letter) -> Option<Letter>,
        pumps: Option<&'a Pumps>,
    ) -> Self {
        let (words, holes, turns) = Default::default();
        Self { words, image, pumps, next_variable: FIRST_VARIABLE, holes, turns }
    }
}

impl Fold for Spelling<'_> {
    type Value = WordId;

    fn apply(&mut self, production: &Production, values: Vec<WordId>) -> WordId {
        let (mut values, mut parts) = (values.into_iter(), Vec::new());
        for part in &production.parts {
            parts.extend(match part {
                Part::Terminal(terminal) => {
                    (self.image)(*terminal).map(|own| self.words.letter(own))
                }
                Part::Symbol(_) => values.next(),
            });
        }
        self.words.concat(&parts)
    }

    fn intercept(
        unfolding: &mut Unfolding<Self>,
        derivation: &Derivation,
        occurrences: &Occurrences<WordId>,
    ) -> Result<Option<WordId>, Exhausted> {
        let Some(pumps) = unfolding.fold.pumps else { return Ok(None) };
        if let Some(hole) = unfolding.fold.holes.get_mut(&address(derivation)) {
            hole.exits = one_by_one(occurrences);
            return Ok(Some(hole.below));
        }
        let Some(pump) = pumps.at(derivation) else { return Ok(None) };
        let turns = unfolding.turns(derivation, pump)?;
        let above = one_by_one(occurrences);
        let exits_below = turns.exits_below(&above, &mut unfolding.fold.words);
        let occurrences = unfolding.occurrences(derivation, &exits_below);
        let below = deep(|| unfolding.value(&pump.base, occurrences))?;
        Ok(Some(turns.word(&above, below, &mut unfolding.fold.words)))
    }
}

impl Unfolding<Spelling<'_>> {
    /// Spells one turn with variables for the exits and for the word below, and repeats it.
    fn turns(&mut self, marker: &Derivation, pump: &Pump) -> Result<Turns, Exhausted> {
        if let Some(turns) = self.fold.turns.get(&address(marker)) {
            return Ok(turns.clone());
        }
        let first = self.fold.next_variable;
        let count = marker.exits(self.dimension).map(|exit| few(exit.1)).sum::<usize>();
        self.fold.next_variable += count + 1;
        let variables: Vec<WordId> =
            (first..=first + count).map(|own| self.fold.words.letter(own)).collect();
        self.fold
            .holes
            .insert(address(&pump.hole), Hole { below: variables[count], exits: Vec::new() });
        let occurrences = self.occurrences(marker, &variables);
        let whole = deep(|| self.value(&pump.turn, occurrences))?;
        let hole = self.fold.holes.remove(&address(&pump.hole)).expect("it was put in above");
        let words = &mut self.fold.words;
        let turns = Turns::one(whole, &hole.exits, first, words).repeated(
            &pump.times,
            words,
            &self.budget,
        )?;
        self.fold.turns.insert(address(marker), turns.clone());
        Ok(turns)
    }

    /// Gives the exits of a form these values in turn.
    fn occurrences(&self, form: &Derivation, values: &[WordId]) -> Occurrences<WordId> {
        let exits = form.exits(self.dimension).flat_map(|(exit, times)| vec![exit; few(times)]);
        exits.zip(values).map(|(exit, &value)| (exit, value, Int::ONE)).collect()
    }
}

fn one_by_one(occurrences: &Occurrences<WordId>) -> Vec<WordId> {
    occurrences.iter().flat_map(|(_, value, times)| vec![*value; few(times)]).collect()
}

fn few(exits: &Int) -> usize {
    exits.to_usize().expect("a cycle is only repeated where forms have few exits")
}
