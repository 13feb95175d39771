//! An indexed language whose words stand for the words or the solutions of a subject.

use std::sync::Arc;

use parikh_automata::Weighted;
use parikh_equations::{Encoding, Graph, Reader};
use parikh_grammar::{Grammar, Language, System, Witness};
use parikh_sets::{Budget, Exhausted, Vector};

use crate::certificate::Symbols;
use crate::{Example, Reason};

pub(crate) struct Space {
    pub(crate) language: Language,
    pub(crate) system: System,
    pub(crate) origin: Origin,
    /// Why it lacks some words or solutions, if it does. Then it can refute, but not prove.
    pub(crate) incomplete: Option<Exhausted>,
    /// The first coordinate of the counters.
    pub(crate) counters_from: usize,
}

pub(crate) enum Origin {
    Grammar(Audit),
    /// The way from a word to its solution.
    Equations(Arc<Encoding>),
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
        automaton: Option<&Weighted>,
        counters: usize,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let mut language = Language::of(grammar);
        let normal_form = language.normal_form();
        if let Some(automaton) = automaton {
            let _phase = tracing::info_span!("product", states = automaton.last.len()).entered();
            language = language.product(automaton, counters, budget)?;
        }
        let symbols = Arc::new(Symbols { normal_form, triples: language.triples().to_vec() });
        let audit = {
            let _phase = tracing::info_span!("check rules", rules = grammar.rules.len()).entered();
            Audit { language: symbols.language(grammar, automaton, counters, budget)?, symbols }
        };
        Self::new(language, Origin::Grammar(audit), None, counters, budget)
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
        Self::new(
            encoding.language.clone(),
            Origin::Equations(Arc::new(encoding)),
            open,
            readers.len(),
            budget,
        )
    }

    fn new(
        language: Language,
        origin: Origin,
        incomplete: Option<Exhausted>,
        counters: usize,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let phase = tracing::info_span!("contexts", nodes = tracing::field::Empty).entered();
        let system = language.system(budget)?;
        phase.record("nodes", system.size());
        let counters_from = language.dimension() - 2 * counters;
        Ok(Self {
            incomplete: incomplete.or(system.unfinished()),
            language,
            system,
            origin,
            counters_from,
        })
    }

    pub(crate) fn audit(&self) -> Option<&Audit> {
        match &self.origin {
            Origin::Grammar(audit) => Some(audit),
            Origin::Equations(_) => None,
        }
    }

    /// What a word of the language stands for.
    pub(crate) fn example(&self, witness: &Witness) -> Example {
        match &self.origin {
            Origin::Grammar(_) => Example::word(witness, self.counters_from),
            Origin::Equations(encoding) => {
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
