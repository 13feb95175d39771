//! An indexed language whose words stand for the words or the solutions of a subject.

pub(crate) mod backing;
pub(crate) mod example;

use std::sync::Arc;

use parikh_automata::Weighted;
use parikh_checker::Tested;
use parikh_core::{Budget, Exhausted, Grammar, Vector};
use parikh_equations::{Encoding, Graph, Reader};
use parikh_grammar::{Language, System, Witness};
use parikh_kernel::{Audit, Kernel, Symbols};

use crate::space::backing::Audited;
use crate::{Example, Reason, Subject};

pub(crate) struct Space {
    pub(crate) language: Language,
    pub(crate) system: System,
    pub(crate) audited: Audited,
    /// For equations: their grammar, and the way from a word to its solution.
    pub(crate) encoding: Option<Arc<Encoding>>,
    /// Why it lacks some words or solutions, if it does. Then it can refute, but not prove.
    pub(crate) incomplete: Option<Exhausted>,
    /// The first coordinate of the counters.
    pub(crate) counters_from: usize,
}

impl Space {
    /// The words of the kernel's grammar, as an automaton with so many counters reads them.
    pub(crate) fn of_subject(
        kernel: &Kernel,
        automaton: Option<Weighted>,
        counters: usize,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let Subject::Grammar(grammar, _) = &**kernel.subject() else {
            return Err(Reason::NoMethod);
        };
        let audit = |automaton, symbols| kernel.audit(automaton, counters, &symbols, budget);
        Self::new(grammar, automaton, counters, audit, budget)
    }

    /// Likewise for a grammar that the solver has made.
    pub(crate) fn of_grammar(
        grammar: &Grammar,
        automaton: Option<Weighted>,
        counters: usize,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let audit = |automaton, symbols| {
            Audit::new(grammar, automaton, counters, symbols, budget).map(Arc::new)
        };
        Self::new(grammar, automaton, counters, audit, budget)
    }

    fn new(
        grammar: &Grammar,
        automaton: Option<Weighted>,
        counters: usize,
        audit: impl FnOnce(Option<Weighted>, Arc<Symbols>) -> Tested<Arc<Audit>>,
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
            audit(automaton, symbols)?
        };
        let phase = tracing::info_span!("contexts", nodes = tracing::field::Empty).entered();
        let system = language.system(budget)?;
        phase.record("nodes", system.size());
        Ok(Self {
            incomplete: system.unfinished(),
            language,
            system,
            audited: Audited { audit, tracked: Vec::new() },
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

    /// The words of its grammar as another automaton with the same counters reads them, which keeps
    /// track of these facts.
    pub(crate) fn tracking(
        &self,
        tracked: Vec<usize>,
        automaton: Weighted,
        kernel: &Kernel,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let (automaton, counters) = (Some(automaton), self.audit().counters());
        let mut space = match &self.encoding {
            Some(encoding) => Self::of_grammar(&encoding.grammar, automaton, counters, budget)?,
            None => Self::of_subject(kernel, automaton, counters, budget)?,
        };
        space.audited.tracked = tracked;
        Ok(Self {
            incomplete: self.incomplete.or(space.incomplete),
            encoding: self.encoding.clone(),
            ..space
        })
    }

    /// What a word of the language stands for.
    pub(crate) fn example(&self, witness: &Witness) -> Example {
        match &self.encoding {
            None => Example::word(witness, self.counters_from, &self.audited),
            Some(encoding) => {
                Example::solution(encoding.solution(witness), witness.counts().clone())
            }
        }
    }

    pub(crate) fn audit(&self) -> &Audit {
        &self.audited.audit
    }

    /// Has the checker replay some derivations, and compares the vectors that it gets.
    pub(crate) fn replay(&self, witnesses: &[Witness], budget: &Budget) -> Result<(), Reason> {
        let vectors: Vec<Vector> =
            self.audit().language().replay(&Witness::derivations(witnesses), budget)?;
        if !vectors.iter().eq(witnesses.iter().map(Witness::counts)) {
            return Err(Reason::mismatch("a derivation gives other counts"));
        }
        Ok(())
    }
}
