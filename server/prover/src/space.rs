//! An indexed language whose words stand for the words or the solutions of a subject.

use std::sync::Arc;

use parikh_automata::Weighted;
use parikh_core::{Budget, Exhausted, Grammar, Vector};
use parikh_equations::{Encoding, Graph, Reader};
use parikh_grammar::{Language, System, Witness};

use crate::certificate::Symbols;
use crate::{Example, Reason};

pub(crate) struct Space {
    pub(crate) language: Language,
    pub(crate) system: System,
    pub(crate) audit: Arc<Audit>,
    /// What has read the words of the grammar, if anything has.
    pub(crate) automaton: Option<Weighted>,
    /// For equations: their grammar, and the way from a word to its solution.
    pub(crate) encoding: Option<Arc<Encoding>>,
    /// Why it lacks some words or solutions, if it does. Then it can refute, but not prove.
    pub(crate) incomplete: Option<Exhausted>,
    /// The first coordinate of the counters.
    pub(crate) counters_from: usize,
}

/// The checker's version of the language, and the advice that it was made from.
pub(crate) struct Audit {
    pub(crate) language: parikh_checker::Language,
    pub(crate) symbols: Arc<Symbols>,
}

impl Space {
    /// The words of a grammar, as an automaton with so many counters reads them.
    pub(crate) fn of_grammar(
        grammar: &Grammar,
        automaton: Option<Weighted>,
        counters: usize,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let mut language = Language::with_budget(grammar, budget)?;
        let normal_form = language.normal_form();
        if let Some(automaton) = &automaton {
            let _phase = tracing::info_span!("product", states = automaton.last.len()).entered();
            language = language.product(automaton, counters, budget)?;
        }
        let symbols = Arc::new(Symbols { normal_form, triples: language.triples().to_vec() });
        let audit = {
            let _phase = tracing::info_span!("check rules", rules = grammar.rules.len()).entered();
            Audit {
                language: symbols.language(grammar, automaton.as_ref(), counters, budget)?,
                symbols,
            }
        };
        let phase = tracing::info_span!("contexts", nodes = tracing::field::Empty).entered();
        let system = language.system(budget)?;
        phase.record("nodes", system.size());
        Ok(Self {
            incomplete: system.unfinished(),
            language,
            system,
            audit: Arc::new(audit),
            automaton,
            encoding: None,
            counters_from: grammar.terminals,
        })
    }

    /// The solutions that are paths of a graph, which is `open` for this reason if it is.
    pub(crate) fn of_graph(
        graph: &Graph,
        open: Option<Exhausted>,
        readers: &[Reader],
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let encoding = {
            let _phase =
                tracing::info_span!("grammar of the solutions", readers = readers.len()).entered();
            graph.encoding(readers, budget)?
        };
        let space =
            Self::of_grammar(&encoding.grammar, encoding.automaton.clone(), readers.len(), budget)?;
        Ok(Self {
            incomplete: open.or(space.incomplete),
            encoding: Some(Arc::new(encoding)),
            ..space
        })
    }

    /// The words of its grammar as another automaton with the same counters reads them.
    pub(crate) fn read_by(
        &self,
        grammar: &Grammar,
        automaton: Weighted,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let counters = (self.language.dimension() - self.counters_from) / 2;
        let space = Self::of_grammar(grammar, Some(automaton), counters, budget)?;
        Ok(Self {
            incomplete: self.incomplete.or(space.incomplete),
            encoding: self.encoding.clone(),
            ..space
        })
    }

    /// What a word of the language stands for.
    pub(crate) fn example(&self, witness: &Witness) -> Example {
        match &self.encoding {
            None => Example::word(witness, self.counters_from, &self.audit),
            Some(encoding) => {
                Example::solution(encoding.solution(witness), witness.counts().clone())
            }
        }
    }
}

impl Audit {
    /// Has the checker replay some derivations, and compares the vectors that it gets.
    pub(crate) fn replay(&self, witnesses: &[Witness], budget: &Budget) -> Result<(), Reason> {
        let vectors: Vec<Vector> =
            self.language.replay(&Witness::derivations(witnesses), budget)?;
        if !vectors.iter().eq(witnesses.iter().map(Witness::counts)) {
            return Err(Reason::Rejected("a derivation gives other counts"));
        }
        Ok(())
    }
}
