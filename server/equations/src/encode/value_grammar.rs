//! An indexed grammar whose words are the values of the solutions.
//!
//! Substitutions that put one variable into another compose from the root down, and definitions of
//! letters from the solved system up. No cycle has both, so a path is `F₁ B₁ F₂ … Fₖ`: *forward*
//! stages without definitions, and *backward* stages without such substitutions.
//!
//! The grammar first pushes a path. From the top, the stack then holds
//!
//! ```text
//! F₁ Gap(1) F₂ Gap(2) … Fₖ Solved   Open(k-1) Bₖ₋₁ Close   …   Open(1) B₁ Close
//! ```
//!
//! with the steps of each `B` in reverse. Then the variables pop it: see [`Popper`].

mod pop;
mod push;

use indexmap::IndexSet;
use parikh_automata::Letter;
use parikh_core::{Budget, Exhausted, Grammar, Item, Rule, Vector};
use parikh_grammar::Language;
use rustc_hash::FxBuildHasher;

use self::pop::Popper;
use self::push::{PathWriter, Pusher};
use crate::graph::StepId;
use crate::system::state::Step;
use crate::{Graph, Symbol};

/// A part of the word that the grammar spells.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Slot {
    Terminal(Letter),
    /// The value of a variable, with `offset` added to each letter.
    Value {
        variable: u16,
        offset: usize,
    },
}

/// What a nonterminal of the grammar of the solutions spells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spells {
    /// Whole solutions, once it has pushed a path.
    Path,
    /// The value of this variable.
    Value(u16),
    /// What that has at its start, or at its end, in one stage.
    Start(u16),
    /// See above.
    End(u16),
    /// A letter that compression has made.
    Block,
    /// A part of a rule.
    Part,
}

/// What an index of that grammar does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Does {
    /// It puts a word for a variable.
    Substitute(u16, Vec<Symbol>),
    /// It says what made letters are.
    Define,
    /// It is the start or the end of a stage.
    Mark,
}

/// A grammar of the solutions, and what its symbols are for.
#[derive(Clone, Debug)]
pub struct Legend {
    /// Its words are the values of all variables in turn, with the terminal just beyond the alphabet
    /// between them.
    pub grammar: Grammar,
    /// For each nonterminal.
    pub nonterminals: Vec<Spells>,
    /// For each index.
    pub indices: Vec<Does>,
}

/// The number `j` of the backward stage `Bⱼ`, from 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Stage(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Index {
    /// A step of a forward stage.
    Forward(StepId),
    /// A step of a backward stage.
    Backward(StepId),
    /// Where a backward stage belongs among the forward ones.
    Gap(Stage),
    /// The end of the last forward stage.
    Solved,
    Open(Stage),
    Close,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Nonterminal {
    Pusher(Pusher),
    Popper(Popper),
}

/// A grammar whose nonterminals and indices get their numbers as they turn up.
#[derive(Default)]
struct Draft {
    nonterminals: IndexSet<Nonterminal, FxBuildHasher>,
    indices: IndexSet<Index, FxBuildHasher>,
    rules: Vec<Rule>,
}

impl Draft {
    fn call(&mut self, nonterminal: Nonterminal, push: &[Index]) -> Item {
        let push = push.iter().map(|&index| self.indices.insert_full(index).0).collect();
        Item::Call { target: self.nonterminals.insert_full(nonterminal).0, push, fresh: false }
    }
}

impl Graph {
    /// The grammar of `pattern` under the paths.
    ///
    /// # Panics
    /// If its words have other letter counts than the paths, which would be a bug.
    pub(crate) fn value_grammar(
        &self,
        pattern: &[Slot],
        terminals: usize,
        budget: &Budget,
    ) -> Result<Legend, Exhausted> {
        let legend = self.draft(pattern, budget)?.finish(self, terminals);
        assert!(
            self.counts_agree(&legend.grammar, pattern, budget)?,
            "the grammar of the solutions has other letter counts than their graph"
        );
        Ok(legend)
    }

    fn draft(&self, pattern: &[Slot], budget: &Budget) -> Result<Draft, Exhausted> {
        let mut draft = Draft::default();
        draft.nonterminals.insert(Nonterminal::Pusher(Pusher::Start));
        let mut writer = PathWriter::new(self, pattern, budget);
        let mut head = 0;
        while let Some(nonterminal) = draft.nonterminals.get_index(head).cloned() {
            if let Nonterminal::Pusher(pusher) = nonterminal {
                writer.add_rules(&mut draft, head, pusher)?;
            }
            head += 1;
        }
        // Only now are all indices known.
        let mut head = 0;
        while let Some(nonterminal) = draft.nonterminals.get_index(head).cloned() {
            if let Nonterminal::Popper(popper) = nonterminal {
                budget.spend(30 * draft.indices.len())?;
                popper.add_rules(self, &mut draft, head);
            }
            head += 1;
        }
        Ok(draft)
    }

    /// Whether the two ways to the letter counts give one hull: along the edges, and through
    /// `grammar`. They share only the graph.
    fn counts_agree(
        &self,
        grammar: &Grammar,
        pattern: &[Slot],
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let spelled = Language::with_budget(grammar, budget)?.system(budget)?.hull(budget);
        if let Some(reason) = spelled.unfinished {
            return Err(reason);
        }
        let letters = self.problem.letters;
        let counts_of_pattern = |solution: &Vector| {
            let mut counts = Vector::ZERO;
            for slot in pattern {
                let part = match *slot {
                    Slot::Terminal(terminal) => Vector::unit(terminal),
                    Slot::Value { variable, offset } => {
                        let first = usize::from(variable) * letters;
                        Vector::dense((0..letters).map(|letter| solution.get(first + letter)))
                            .shifted(offset)
                    }
                };
                counts = &counts + &part;
            }
            counts
        };
        self.hull_of_paths(budget)?
            .image(counts_of_pattern, budget)?
            .same_as(&spelled.closure, budget)
    }
}

impl Draft {
    fn finish(self, graph: &Graph, terminals: usize) -> Legend {
        let spells = |nonterminal: &Nonterminal| match nonterminal {
            Nonterminal::Pusher(_) => Spells::Path,
            Nonterminal::Popper(popper) => popper.spells(),
        };
        let does = |index: &Index| match index {
            Index::Forward(step) | Index::Backward(step) => match graph.step(*step) {
                Step::Substitute(variable, image) => Does::Substitute(*variable, image.clone()),
                Step::Define(_) => Does::Define,
            },
            _ => Does::Mark,
        };
        Legend {
            nonterminals: self.nonterminals.iter().map(spells).collect(),
            indices: self.indices.iter().map(does).collect(),
            grammar: Grammar {
                terminals,
                nonterminals: self.nonterminals.len(),
                start: 0,
                rules: self.rules,
            },
        }
    }
}

#[cfg(test)]
impl Graph {
    /// The most forward stages of a path.
    pub(crate) fn stages(&self, budget: &Budget) -> Result<usize, Exhausted> {
        let draft = self.draft(&[], budget)?;
        let gaps = draft.indices.iter().filter(|index| matches!(index, Index::Gap(_)));
        Ok(gaps.count() + 1)
    }

    pub(crate) fn has_the_counts_of(&self, grammar: &Grammar, pattern: &[Slot]) -> bool {
        self.counts_agree(grammar, pattern, &Budget::unlimited()) == Ok(true)
    }
}
