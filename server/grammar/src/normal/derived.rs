//! Languages made from copies of the symbols of another.

use std::cmp::Ordering;

use parikh_core::{Budget, Exhausted, Grammar, Item, Rule, Vector};

use super::{Action, Definition, Part, Production, Symbol};
use crate::Language;

impl Language {
    /// A language with `copies` copies of each symbol and no productions. Copy `c` of `s` is
    /// `copies · s + c`, and its pops lead to the same copy.
    fn copied(&self, copies: Symbol) -> Language {
        let copy = |definition: &Definition, c: Symbol| Definition {
            origin: definition.origin,
            productions: Vec::new(),
            pops: definition.pops.iter().map(|&(index, next)| (index, copies * next + c)).collect(),
        };
        let symbols = self
            .symbols
            .iter()
            .flat_map(|definition| (0..copies).map(move |c| copy(definition, c)));
        Language { symbols: symbols.collect(), triples: Vec::new(), ..*self }
    }

    /// The words that `nonterminal` yields within finished derivations, under the stacks that it
    /// gets there.
    ///
    /// A *leading* copy walks down to one occurrence, and the *silent* copies beside it derive as
    /// usual but write nothing.
    pub fn yields_of(&self, nonterminal: usize, budget: &Budget) -> Result<Language, Exhausted> {
        const LOUD: Symbol = 0;
        const SILENT: Symbol = 1;
        const LEADING: Symbol = 2;
        let mut derived = Language { start: 3 * self.start + LEADING, ..self.copied(3) };
        for (symbol, definition) in (0..).zip(&self.symbols) {
            if definition.origin == Some(nonterminal) {
                derived.add(
                    3 * symbol + LEADING,
                    Production::helper(Action::Keep, vec![Part::Symbol(3 * symbol + LOUD)]),
                );
            }
            for production in &definition.productions {
                budget.spend(32 * (production.parts.len() + 1))?;
                derived.add(3 * symbol + LOUD, production.renamed(|_, part| 3 * part + LOUD));
                let mute = Production::helper(
                    production.action,
                    production.symbols().map(Part::Symbol).collect(),
                );
                let mute = Production { needs_empty_stack: production.needs_empty_stack, ..mute };
                derived.add(3 * symbol + SILENT, mute.renamed(|_, part| 3 * part + SILENT));
                for leader in 0..mute.parts.len() {
                    derived.add(
                        3 * symbol + LEADING,
                        mute.renamed(|at, part| {
                            3 * part + if at == leader { LEADING } else { SILENT }
                        }),
                    );
                }
            }
        }
        Ok(derived)
    }

    /// For each coordinate, whether some production adds to it.
    pub fn occurring(&self) -> Vec<bool> {
        let mut occurring = vec![false; self.dimension];
        for production in self.symbols.iter().flat_map(|definition| &definition.productions) {
            production.counts.iter().for_each(|(at, _)| occurring[at] = true);
        }
        occurring
    }

    /// A grammar with a terminal for each form, whose letter counts are the values of the forms on
    /// these words. No form may have a negative entry.
    pub fn grammar_of_values(
        &self,
        forms: &[Vector],
        budget: &Budget,
    ) -> Result<Grammar, Exhausted> {
        let mut grammar = Grammar { terminals: forms.len(), ..self.grammar() };
        // For each terminal, a symbol for it once, twice, four times and so on.
        let mut powers =
            Vec::from_iter((0..forms.len()).map(|letter| vec![Item::Terminal(letter)]));
        let mut number = 0;
        for definition in &self.symbols {
            for production in &definition.productions {
                budget.spend(16 * (1 + forms.len()))?;
                grammar.rules[number].body.retain(|item| matches!(item, Item::Call { .. }));
                for (form, powers) in forms.iter().zip(&mut powers) {
                    for (place, is_set) in form.dot(&production.counts).bits().enumerate() {
                        if place == powers.len() {
                            let twice = vec![powers[place - 1].clone(); 2];
                            grammar.rules.push(Rule::plain(grammar.nonterminals, twice));
                            powers.push(Item::call(grammar.nonterminals));
                            grammar.nonterminals += 1;
                        }
                        grammar.rules[number].body.extend(is_set.then(|| powers[place].clone()));
                    }
                }
                number += 1;
            }
            number += definition.pops.len();
        }
        Ok(grammar)
    }

    /// Whether an exit of [`Language::split_by_emptiness`] derives only the empty word.
    pub(crate) fn vanishes(exit: Symbol) -> bool {
        exit % 3 == VANISHING
    }

    /// The symbol that one of [`Language::split_by_emptiness`] is a copy of, unless it only chooses
    /// between the copies.
    pub(crate) fn unsplit(symbol: Symbol) -> Option<Symbol> {
        (symbol % 3 != EITHER).then_some(symbol / 3)
    }

    /// Whether a symbol of such a language is the copy that derives no letter.
    pub(crate) fn is_vanishing_copy(symbol: Symbol) -> bool {
        symbol % 3 == VANISHING
    }

    /// The same language, in which each exit derives either only the empty word or only other
    /// words.
    pub(crate) fn split_by_emptiness(&self, budget: &Budget) -> Result<Language, Exhausted> {
        let mut split = Language { start: 3 * self.start + EITHER, ..self.copied(3) };
        for (symbol, definition) in (0..).zip(&self.symbols) {
            split.symbols[(3 * symbol + EITHER) as usize].pops.clear();
            for copy in [VANISHING, VISIBLE] {
                split.add(
                    3 * symbol + EITHER,
                    Production::helper(Action::Keep, vec![Part::Symbol(3 * symbol + copy)]),
                );
            }
            for production in &definition.productions {
                budget.spend(32 * (production.parts.len() + 1))?;
                if production.symbols().count() < production.parts.len() {
                    split
                        .add(3 * symbol + VISIBLE, production.renamed(|_, part| 3 * part + EITHER));
                    continue;
                }
                split.add(
                    3 * symbol + VANISHING,
                    production.renamed(|_, part| 3 * part + VANISHING),
                );
                for first in 0..production.parts.len() {
                    let copy = |at: usize| match at.cmp(&first) {
                        Ordering::Less => VANISHING,
                        Ordering::Equal => VISIBLE,
                        Ordering::Greater => EITHER,
                    };
                    split.add(
                        3 * symbol + VISIBLE,
                        production.renamed(|at, part| 3 * part + copy(at)),
                    );
                }
            }
        }
        Ok(split)
    }
}

const VANISHING: Symbol = 0;
const VISIBLE: Symbol = 1;
const EITHER: Symbol = 2;
