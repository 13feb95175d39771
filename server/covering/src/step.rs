//! How the values of a system follow from those of the next.

use parikh_automata::Symbol;
use parikh_core::{Int, Vector};

/// What a variable is, in terms of the variables after the step. The others keep their values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// This word.
    Substitute(u16, Vec<Symbol>),
    /// Any word, whatever it is afterwards.
    Any {
        /// The variable.
        variable: u16,
        /// Whether the empty word is left out.
        is_filled: bool,
    },
}

impl Step {
    /// The variable that it is about.
    pub fn variable(&self) -> u16 {
        let (&Self::Substitute(variable, _) | &Self::Any { variable, .. }) = self;
        variable
    }

    /// How many symbols it has.
    pub fn size(&self) -> usize {
        if let Self::Substitute(_, image) = self { 1 + image.len() } else { 1 }
    }

    /// Points whose integer affine combinations hold the letter counts before the step, given those
    /// after it. In the last, a free variable is empty.
    pub(crate) fn counts_before(&self, after: &Vector, letters: usize) -> Vec<Vector> {
        let own = usize::from(self.variable());
        let others = after.filter(|cell| cell / letters != own);
        let Self::Substitute(_, image) = self else {
            let with_letter = |letter| &others + &Vector::unit(own * letters + letter);
            return (0..letters).map(with_letter).chain([others.clone()]).collect();
        };
        let mut entries = Vec::new();
        for &symbol in image {
            match symbol {
                Symbol::Letter(letter) => {
                    entries.push((own * letters + usize::from(letter), Int::ONE))
                }
                Symbol::Variable(part) => {
                    let cells = after.iter().filter(|(cell, _)| cell / letters == part.into());
                    entries
                        .extend(cells.map(|(cell, n)| (own * letters + cell % letters, n.clone())));
                }
            }
        }
        vec![&others + &entries.into_iter().collect()]
    }
}
