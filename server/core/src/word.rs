//! Words that may be far too long to spell out.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::{Int, Letter, deep};

/// A part with at most this many runs is copied into a concatenation, where its ends can merge with their neighbours.
const INLINED_RUNS: usize = 8;
/// The most pieces in an abbreviation.
const PIECES: usize = 24;

/// The shortest word of which this one is a power.
pub fn primitive_root<T: PartialEq>(word: &[T]) -> &[T] {
    let mut divisors = (1..word.len()).filter(|&length| word.len().is_multiple_of(length));
    let period = divisors.find(|&length| word[length..] == word[..word.len() - length]);
    &word[..period.unwrap_or(word.len())]
}

/// A word in a [`Words`] store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WordId(usize);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Letter(Letter),
    Runs(Vec<(WordId, Int)>),
}

/// A store of words that share their parts.
///
/// ```
/// use parikh_core::{Piece, Words};
///
/// let mut words = Words::default();
/// let a = words.letter(0);
/// let huge = (0..40).fold(a, |word, _| words.concat(&[word, word]));
/// assert_eq!(words.word(huge).abbreviation, [Piece::Letter(0, (1u64 << 40).into())]);
/// ```
#[derive(Default)]
pub struct Words {
    /// Each shape with its length.
    shapes: IndexMap<Shape, Int, FxBuildHasher>,
}

/// A part of an abbreviation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// A letter, so many times.
    Letter(Letter, Int),
    /// Pieces, so many times.
    Group(Vec<Piece>, Int),
    /// Letters that are left out.
    Omitted,
}

/// What can be shown of a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    /// The number of letters.
    pub length: Int,
    /// The letters, unless there are more than [`Word::LONGEST`].
    pub letters: Option<Vec<Letter>>,
    /// The word with powers, cut off where it would get long.
    pub abbreviation: Vec<Piece>,
}

impl Word {
    /// The length of the longest word that is spelled out.
    pub const LONGEST: usize = 1_000_000;

    /// A word of which only the length is known.
    pub fn omitted(length: Int) -> Self {
        Self { length, letters: None, abbreviation: vec![Piece::Omitted] }
    }

    /// The word with these letters.
    pub fn spelled(letters: &[Letter]) -> Self {
        let mut words = Words::default();
        let parts: Vec<WordId> = letters.iter().map(|&letter| words.letter(letter)).collect();
        let word = words.concat(&parts);
        words.word(word)
    }
}

impl Words {
    fn intern(&mut self, shape: Shape, length: Int) -> WordId {
        WordId(self.shapes.insert_full(shape, length).0)
    }

    fn shape(&self, word: WordId) -> &Shape {
        self.shapes.get_index(word.0).expect("the word belongs to this store").0
    }

    /// The word of one letter.
    pub fn letter(&mut self, letter: Letter) -> WordId {
        self.intern(Shape::Letter(letter), Int::ONE)
    }

    /// A letter so many times, or the empty word.
    pub fn power(&mut self, power: Option<(Letter, &Int)>) -> WordId {
        let runs =
            Vec::from_iter(power.map(|(letter, times)| (self.letter(letter), times.clone())));
        self.intern(Shape::Runs(runs), power.map_or(Int::ZERO, |(_, times)| times.clone()))
    }

    /// The parts one after the other.
    pub fn concat(&mut self, parts: &[WordId]) -> WordId {
        let parts: Vec<WordId> =
            parts.iter().copied().filter(|part| !self.shapes[part.0].is_zero()).collect();
        if let [only] = parts[..] {
            return only;
        }
        let mut runs: Vec<(WordId, Int)> = Vec::new();
        for same in parts.chunk_by(|a, b| a == b) {
            let (part, times) = (same[0], Int::from(same.len()));
            let continues = runs.last().is_some_and(|last| last.0 == part);
            let own = match self.shape(part) {
                Shape::Runs(own) if own.len() == 1 => vec![(own[0].0, &own[0].1 * &times)],
                Shape::Runs(own) if own.len() <= INLINED_RUNS && times.is_one() && !continues => {
                    own.clone()
                }
                _ => vec![(part, times)],
            };
            for (word, times) in own {
                match runs.last_mut() {
                    Some(last) if last.0 == word => last.1 += &times,
                    _ => runs.push((word, times)),
                }
            }
        }
        let length = parts.iter().map(|part| self.shapes[part.0].clone()).sum();
        self.intern(Shape::Runs(runs), length)
    }

    pub(crate) fn as_letter(&self, word: WordId) -> Option<Letter> {
        if let Shape::Letter(letter) = self.shape(word) { Some(*letter) } else { None }
    }

    /// Pieces of a word in which each of the `marks`, which occur at most once, stands alone.
    pub(crate) fn split(&mut self, word: WordId, marks: Range<Letter>) -> Vec<WordId> {
        // The parts of a word are older than it.
        let mut is_marked: Vec<bool> = Vec::new();
        for shape in self.shapes.keys() {
            is_marked.push(match shape {
                Shape::Letter(letter) => marks.contains(letter),
                Shape::Runs(runs) => runs.iter().any(|run| is_marked[run.0.0]),
            });
        }
        let (mut pieces, mut pending) = (Vec::new(), vec![(word, Int::ONE)]);
        while let Some((piece, times)) = pending.pop() {
            match self.shape(piece) {
                Shape::Runs(runs) if is_marked[piece.0] => {
                    pending.extend(runs.iter().rev().cloned())
                }
                _ if times.is_one() => pieces.push(piece),
                _ => {
                    let length = &self.shapes[piece.0] * &times;
                    pieces.push(self.intern(Shape::Runs(vec![(piece, times)]), length));
                }
            }
        }
        pieces
    }

    /// What can be shown of `word`.
    pub fn word(&self, word: WordId) -> Word {
        self.show(word, &mut Word::LONGEST.clone())
    }

    /// What can be shown of several words. Only so many letters are spelled out in all.
    pub fn words(&self, words: &[WordId]) -> Vec<Word> {
        let mut room = 5 * Word::LONGEST;
        words.iter().map(|&word| self.show(word, &mut room)).collect()
    }

    fn show(&self, word: WordId, room: &mut usize) -> Word {
        let length = self.shapes[word.0].clone();
        let letters =
            length.to_usize().filter(|length| *length <= Word::LONGEST.min(*room)).map(|length| {
                *room -= length;
                let mut letters = Vec::with_capacity(length);
                self.spell(word, &mut letters);
                letters
            });
        let mut abbreviation = Vec::new();
        self.abbreviate(word, &Int::ONE, &mut abbreviation, &mut PIECES.clone());
        Word { length, letters, abbreviation }
    }

    fn spell(&self, word: WordId, letters: &mut Vec<Letter>) {
        match self.shape(word) {
            Shape::Letter(letter) => letters.push(*letter),
            Shape::Runs(runs) => {
                for (part, times) in runs {
                    let start = letters.len();
                    deep(|| self.spell(*part, letters));
                    let end = letters.len();
                    (1..times.to_usize().unwrap_or(0))
                        .for_each(|_| letters.extend_from_within(start..end));
                }
            }
        }
    }

    /// Appends `word` to the power `times`, and tells whether all of it found room.
    fn abbreviate(
        &self,
        word: WordId,
        times: &Int,
        pieces: &mut Vec<Piece>,
        room: &mut usize,
    ) -> bool {
        match (self.shape(word), pieces.last_mut()) {
            (Shape::Letter(letter), Some(Piece::Letter(last, count))) if last == letter => {
                *count += times
            }
            _ if *room == 0 => {
                pieces.push(Piece::Omitted);
                return false;
            }
            (Shape::Letter(letter), _) => {
                *room -= 1;
                pieces.push(Piece::Letter(*letter, times.clone()));
            }
            (Shape::Runs(runs), _) if times.is_one() => {
                return runs
                    .iter()
                    .all(|(part, times)| deep(|| self.abbreviate(*part, times, pieces, room)));
            }
            (Shape::Runs(_), _) => {
                *room -= 1;
                let mut group = Vec::new();
                self.abbreviate(word, &Int::ONE, &mut group, room);
                pieces.push(Piece::Group(group, times.clone()));
            }
        }
        true
    }
}
