//! `str.replace_all` with literals, as a machine that reads a word once from left to right.

use parikh_automata::{Blowup, Dfa, Letter, Weighted};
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
