//! The solutions of a graph as an indexed language, and the way back from its words.

use std::sync::Arc;

use parikh_automata::{Dfa, Letter, Reader, Weighted};
use parikh_checker::certificate::{Phrase, Triple};
use parikh_core::{Budget, Exhausted, Grammar, Word};
use parikh_grammar::{Language, Witness};

use crate::encode::value_grammar::{Legend, Slot, Spells};
use crate::graph::follow;
use crate::system::state::Step;
use crate::{Graph, Problem, Solution};

/// A language with a word for each solution. Its first coordinates are those of
/// [`Solution::counts`].
#[derive(Clone, Debug)]
pub struct Encoding {
    /// The language.
    pub language: Language,
    /// The grammar that it is made from.
    pub grammar: Arc<Grammar>,
    /// The automaton that reads the words of that grammar, if any does.
    pub automaton: Option<Weighted>,
    problem: Arc<Problem>,
    /// If the words have just the right counts, the step that each rule pushes. Otherwise they
    /// spell the values.
    steps: Option<Vec<Option<Step>>>,
}

impl Encoding {
    /// What its words are solutions of.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The solution that a word of the language stands for.
    ///
    /// # Panics
    /// If it fails the check by substitution, which would be a bug: nothing false may be shown.
    pub fn solution(&self, witness: &Witness) -> Solution {
        let letters = self.problem.letters;
        let values = match &self.steps {
            Some(steps) => match witness.whole_spine() {
                Some(spine) => follow(
                    &self.problem,
                    spine.into_iter().filter_map(|rule| steps.get(rule)?.as_ref()),
                ),
                None => (0..self.problem.variables())
                    .map(|x| Word::omitted(witness.counts().filter(|at| at / letters == x).total()))
                    .collect(),
            },
            None => (0..self.problem.variables())
                .map(|x| {
                    witness.word(|terminal| (terminal / letters == x).then_some(terminal % letters))
                })
                .collect(),
        };
        let counts = witness.counts().filter(|coordinate| coordinate < self.problem.dimension());
        self.problem.checked(values, counts).expect("every path of the graph is a solution")
    }
}

impl Graph {
    /// The constraint of a variable, if the paths ignore it.
    fn deferred(&self, variable: usize) -> Weighted {
        let constraint = self.problem.constraints[variable].as_ref().filter(|_| self.relaxed);
        Weighted::accepting(constraint.unwrap_or(&Dfa::universal(self.problem.letters)))
    }

    /// The solutions that are paths, with counter `i` holding the value of reader `i`.
    ///
    /// # Panics
    /// If a reader has a variable that the problem has not, or if the words have other letter
    /// counts than the paths, which would be a bug.
    pub fn encoding(&self, readers: &[Reader], budget: &Budget) -> Result<Encoding, Exhausted> {
        let mut read = readers.iter().flat_map(|reader| &reader.variables);
        assert!(read.all(|&x| x < self.problem.variables()), "a reader has an unknown variable");
        let (problem, letters) = (self.problem.clone(), self.problem.letters);
        if readers.is_empty() && !self.relaxed {
            let (grammar, steps) = self.counting_grammar(budget)?;
            let steps =
                steps.into_iter().map(|step| step.map(|step| self.step(step).clone())).collect();
            return Ok(Encoding {
                language: Language::with_budget(&grammar, budget)?,
                grammar: grammar.into(),
                automaton: None,
                problem,
                steps: Some(steps),
            });
        }
        // Each variable is spelled in letters of its own. A reader of several gets them once more,
        // in shared letters.
        let (shared, separator) = (problem.dimension(), problem.dimension() + letters + 1);
        let mut pattern = Vec::new();
        let mut automaton = Weighted::accepting(&Dfa::universal(0));
        for variable in 0..problem.variables() {
            budget.spend(automaton.last.len() * letters)?;
            let mut all = self.deferred(variable);
            for (at, reader) in readers.iter().enumerate() {
                if reader.variables == [variable] {
                    all = all.product(&reader.function.shifted(at), budget)?;
                }
            }
            automaton = automaton
                .then(separator, &all.relabelled(|letter| vec![variable * letters + letter]));
            pattern.extend([
                Slot::Terminal(separator),
                Slot::Value { variable: variable as u16, offset: variable * letters },
            ]);
        }
        for (at, reader) in
            readers.iter().enumerate().filter(|(_, reader)| reader.variables.len() > 1)
        {
            automaton = automaton.then(
                separator,
                &reader.function.shifted(at).relabelled(|letter| vec![shared + letter]),
            );
            for (place, &variable) in reader.variables.iter().enumerate() {
                pattern.extend([
                    Slot::Terminal(if place == 0 { separator } else { shared + letters }),
                    Slot::Value { variable: variable as u16, offset: shared },
                ]);
            }
        }
        let grammar = self.value_grammar(&pattern, separator + 1, budget)?.grammar;
        Ok(Encoding {
            language: Language::with_budget(&grammar, budget)?.product(
                &automaton,
                readers.len(),
                budget,
            )?,
            grammar: grammar.into(),
            automaton: Some(automaton),
            problem,
            steps: None,
        })
    }

    /// A grammar of the solutions.
    ///
    /// # Panics
    /// If its words have other letter counts than the paths, which would be a bug.
    pub fn grammar(&self, budget: &Budget) -> Result<Legend, Exhausted> {
        let separator: Letter = self.problem.letters;
        let slots = (0..self.problem.variables()).flat_map(|x| {
            [Slot::Terminal(separator), Slot::Value { variable: x as u16, offset: 0 }]
        });
        let legend =
            self.value_grammar(&slots.skip(1).collect::<Vec<_>>(), separator + 1, budget)?;
        let constraints = (0..self.problem.variables()).map(|variable| self.deferred(variable));
        let all = constraints.reduce(|all, next| all.then(separator, &next));
        let Some(automaton) = all.filter(|_| self.relaxed) else { return Ok(legend) };
        let product =
            Language::with_budget(&legend.grammar, budget)?.product(&automaton, 0, budget)?;
        let spells = |triple: &Triple| match triple.phrase {
            Phrase::Symbol(symbol) => {
                legend.nonterminals.get(symbol as usize).copied().unwrap_or(Spells::Part)
            }
            Phrase::Prefix { .. } => Spells::Part,
        };
        let nonterminals =
            [Spells::Path].into_iter().chain(product.triples().iter().map(spells)).collect();
        Ok(Legend { grammar: product.grammar(), nonterminals, ..legend })
    }
}
