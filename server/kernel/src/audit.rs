//! The checker's own version of a language, and the tests of evidence against it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use parikh_automata::Weighted;
use parikh_checker::{Atom, Fault, Hull, Language, Limited, Locate, Site, Tested};
use parikh_core::{Budget, Grammar};

use crate::reading::for_checker;
use crate::{Conditions, Evidence, Hulls, Symbols};

/// The words of a grammar, as an automaton reads them. It remembers the hulls that it has tested.
pub struct Audit {
    language: Language,
    symbols: Arc<Symbols>,
    automaton: Option<Weighted>,
    counters: usize,
    hulls: Mutex<Vec<(Arc<Hulls>, Arc<Hull>)>>,
}

impl Audit {
    /// Tests that `symbols` are those of this grammar and this automaton with so many counters.
    pub fn new(
        grammar: &Grammar,
        automaton: Option<Weighted>,
        counters: usize,
        symbols: Arc<Symbols>,
        budget: &Budget,
    ) -> Tested<Self> {
        let Symbols { normal_form, triples } = &*symbols;
        let language = match &automaton {
            None => Language::of(grammar, normal_form, budget)?,
            Some(automaton) => {
                let automaton = for_checker(automaton, grammar.terminals, counters);
                Language::product(grammar, normal_form, &automaton, triples, budget)?
            }
        };
        Ok(Self { language, symbols, automaton, counters, hulls: Mutex::default() })
    }

    /// The language.
    pub fn language(&self) -> &Language {
        &self.language
    }

    /// The advice that it was made from.
    pub fn symbols(&self) -> &Arc<Symbols> {
        &self.symbols
    }

    /// What reads the words, if anything does.
    pub fn automaton(&self) -> Option<&Weighted> {
        self.automaton.as_ref()
    }

    /// The number of its counters.
    pub fn counters(&self) -> usize {
        self.counters
    }

    /// A coset that holds the vector of every word. Each `advice` is tested only once.
    pub fn hull(&self, advice: &Arc<Hulls>, budget: &Budget) -> Tested<Arc<Hull>> {
        if let Some(known) = lock(&self.hulls).iter().find(|own| Arc::ptr_eq(&own.0, advice)) {
            return Ok(known.1.clone());
        }
        let hull = Arc::new(self.language.hull(&advice.contexts, &advice.cosets, budget)?);
        lock(&self.hulls).push((advice.clone(), hull.clone()));
        Ok(hull)
    }

    /// Tests that no word meets the conditions.
    pub fn excludes(
        &self,
        conditions: &Conditions,
        evidence: &Evidence,
        budget: &Budget,
    ) -> Tested {
        let (language, atoms) = (&self.language, &conditions.atoms);
        match evidence {
            Evidence::Hull { hulls, argument } => {
                self.hull(hulls, budget)?.excludes(atoms, argument, budget)
            }
            Evidence::Extremes { sum: None, contexts, extremes } => {
                language.excludes(atoms, contexts, extremes, budget)
            }
            Evidence::Extremes { sum: Some(sum), contexts, extremes } => {
                language.excludes(&[Atom::sum(atoms, sum)?], contexts, extremes, budget)
            }
            Evidence::Bounds { sum, contexts, nodes } => {
                language.bounds_exclude(atoms, sum, contexts, nodes, budget)
            }
            Evidence::Spans { contexts, spans } => {
                let (forms, atoms) = conditions.as_polynomials();
                language.spans_exclude(&forms, &atoms, contexts, spans, budget)
            }
            Evidence::Tables { limit, contexts, tables } => {
                let monoid = Limited::new(atoms, *limit).at(Site::Atom(*limit))?;
                language.tables_exclude(&monoid, |it| monoid.is_met(it), contexts, tables, budget)
            }
            Evidence::Consequences { contexts, proof, premises } => {
                let mut premises = premises.iter();
                let excludes = |atoms: Vec<Atom>| {
                    let is_term = |entry: (usize, _)| entry.0 < conditions.terms.len();
                    let are_terms = atoms.iter().all(|atom| atom.form.iter().all(is_term));
                    let premise = premises.next().filter(|_| are_terms).ok_or(Fault::Dangling)?;
                    self.excludes(&conditions.with_just(atoms), premise, budget)
                };
                let (terms, atoms) = (&conditions.terms, &conditions.over_terms());
                language.consequences_exclude(terms, atoms, contexts, proof, excludes, budget)
            }
            Evidence::Factors { .. } | Evidence::Derivation(_) => {
                Err(Fault::OtherClaim.into()).at(Site::Key("evidence"))
            }
        }
    }
}

/// A poll of a budget may run other work on this thread, so no guard may live across one.
pub(crate) fn lock<T>(memo: &Mutex<T>) -> MutexGuard<'_, T> {
    memo.lock().unwrap_or_else(PoisonError::into_inner)
}
