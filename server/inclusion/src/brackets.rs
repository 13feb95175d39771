//! Every word is well bracketed.
//!
//! The *remainder* of a word is what stays when the other terminals are erased and each opener
//! cancels with its closer right after it. The remainder of a concatenation only depends on those of
//! its parts, so by induction a nonterminal has no others than a list that its rules keep to.

use std::collections::BTreeSet;

use parikh_checker::{Fault, Locate, Site, Tested, require};
use parikh_core::{Budget, Letter};

use crate::Skeleton;

/// Pairs of an opener and a closer. No terminal stands twice.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Brackets(pub Vec<[Letter; 2]>);

/// For each symbol, the remainders that its words may have. Those of a terminal are not looked at.
pub type Remainders = Vec<Vec<Vec<Letter>>>;

impl Brackets {
    /// Goes on from a remainder with more letters. `None` if a closer meets another opener, which
    /// nothing around it can mend.
    pub fn remainder(&self, before: &[Letter], letters: &[Letter]) -> Option<Vec<Letter>> {
        let mut remainder = before.to_vec();
        for &letter in letters {
            let Some(&[opener, closer]) = self.0.iter().find(|pair| pair.contains(&letter)) else {
                continue;
            };
            match remainder.last() {
                Some(&last) if letter == closer && last == opener => _ = remainder.pop(),
                Some(&last) if letter == closer && self.0.iter().any(|pair| pair[0] == last) => {
                    return None;
                }
                _ => remainder.push(letter),
            }
        }
        Some(remainder)
    }

    /// Whether a word is well bracketed.
    pub fn nest(&self, word: &[Letter]) -> bool {
        self.remainder(&[], word).is_some_and(|remainder| remainder.is_empty())
    }

    /// Checks that each word of a grammar is.
    pub fn check(&self, skeleton: &Skeleton, remainders: &Remainders, budget: &Budget) -> Tested {
        require(remainders.len() == skeleton.symbols(), Fault::SymbolCount)
            .at(Site::Key("remainders"))?;
        require(remainders[skeleton.start].iter().all(Vec::is_empty), Fault::OtherClaim)
            .at(Site::Symbol(skeleton.start))?;
        for head in skeleton.below(skeleton.start) {
            for body in skeleton.bodies(head) {
                let mut made = BTreeSet::from([Some(Vec::new())]);
                for &symbol in body {
                    let own = [vec![symbol]];
                    let parts =
                        if skeleton.is_terminal(symbol) { &own } else { &remainders[symbol][..] };
                    for before in std::mem::take(&mut made) {
                        for part in parts {
                            budget.spend(
                                16 + self.0.len() * part.len() + before.iter().flatten().count(),
                            )?;
                            made.insert(before.as_ref().and_then(|it| self.remainder(it, part)));
                        }
                    }
                }
                let is_listed = |it: Option<_>| it.is_some_and(|it| remainders[head].contains(&it));
                require(made.into_iter().all(is_listed), Fault::FalseStep)
                    .at(Site::Symbol(head))?;
            }
        }
        Ok(())
    }
}
