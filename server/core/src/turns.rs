//! The words of a cycle in a derivation that repeats far too often to write out.
//!
//! One turn of the cycle writes letters around the word below it, and hands that word new values
//! for its exits. This is a substitution in which each variable occurs once, so it can be squared
//! without growing, and `n` turns take `log n` squarings.

use crate::{Budget, Exhausted, Int, Letter, WordId, Words};

#[derive(Clone, Copy)]
enum Token {
    Word(WordId),
    /// The value of this occurrence of an exit. The one after the last stands for the word below.
    Variable(usize),
}

type Pattern = Vec<Token>;

/// What some turns of a cycle do.
#[derive(Clone)]
pub struct Turns {
    /// The word, in the values of the exits and the word below.
    whole: Pattern,
    /// The values of the exits of the word below.
    exits: Vec<Pattern>,
}

impl Turns {
    /// One turn. In its words, the letters from `first` on stand for the variables.
    pub fn one(whole: WordId, exits: &[WordId], first: Letter, words: &mut Words) -> Self {
        let mut pattern = |word: WordId| {
            let mut tokens = Vec::new();
            for piece in words.split(word, first..first + exits.len() + 1) {
                tokens.push(match words.as_letter(piece).and_then(|own| own.checked_sub(first)) {
                    Some(variable) if variable <= exits.len() => Token::Variable(variable),
                    _ => Token::Word(piece),
                });
            }
            substituted(&tokens, &identity(exits.len() + 1), words)
        };
        Self { whole: pattern(whole), exits: exits.iter().map(|&exit| pattern(exit)).collect() }
    }

    /// These turns, and `inner` below them.
    fn then(&self, inner: &Turns, words: &mut Words) -> Self {
        let mut handed_down = self.exits.clone();
        handed_down.push(vec![Token::Variable(self.exits.len())]);
        let mut own = identity(self.exits.len());
        own.push(substituted(&inner.whole, &handed_down, words));
        let exits = inner.exits.iter().map(|exit| substituted(exit, &handed_down, words)).collect();
        Self { whole: substituted(&self.whole, &own, words), exits }
    }

    /// These turns, so many times.
    pub fn repeated(
        &self,
        times: &Int,
        words: &mut Words,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let count = self.exits.len();
        let mut all = Self { whole: vec![Token::Variable(count)], exits: identity(count) };
        let mut power = self.clone();
        for bit in times.bits() {
            budget.spend((count + 1) * (200 + times.excess_bits()))?;
            if bit {
                all = power.then(&all, words);
            }
            power = power.then(&power, words);
        }
        Ok(all)
    }

    /// The values of the exits below, given those above.
    pub fn exits_below(&self, above: &[WordId], words: &mut Words) -> Vec<WordId> {
        self.exits.iter().map(|exit| spelled(exit, above, words)).collect()
    }

    /// The word, given the values of the exits and the word below.
    pub fn word(&self, exits: &[WordId], below: WordId, words: &mut Words) -> WordId {
        spelled(&self.whole, &[exits, &[below]].concat(), words)
    }
}

fn identity(variables: usize) -> Vec<Pattern> {
    (0..variables).map(|variable| vec![Token::Variable(variable)]).collect()
}

/// `pattern` with `values` for its variables, and no two words side by side.
fn substituted(pattern: &[Token], values: &[Pattern], words: &mut Words) -> Pattern {
    let mut result: Pattern = Vec::new();
    for token in pattern {
        let replacement = match token {
            Token::Word(_) => std::slice::from_ref(token),
            Token::Variable(variable) => &values[*variable],
        };
        for &next in replacement {
            match (result.last_mut(), next) {
                (Some(Token::Word(last)), Token::Word(word)) => {
                    *last = words.concat(&[*last, word])
                }
                _ => result.push(next),
            }
        }
    }
    result
}

fn spelled(pattern: &[Token], values: &[WordId], words: &mut Words) -> WordId {
    let word = |token: &Token| match *token {
        Token::Word(word) => word,
        Token::Variable(variable) => values[variable],
    };
    words.concat(&pattern.iter().map(word).collect::<Vec<_>>())
}
