//! Certificates for whole claims, and how their parts go to the checker.

use std::sync::Arc;

use indexmap::IndexMap;
use parikh_automata::Weighted;
use parikh_checker::certificate::{Argument, Contexts, Cosets, Extremes, NormalForm, Triple};
use parikh_checker::{Atom, Language, Literal};
use parikh_grammar::Grammar;
use parikh_sets::Budget;
use serde::{Deserialize, Serialize};

use crate::reading::{Layout, Reading, for_checker};
use crate::{Claim, Reason, Subject};

/// The symbols of a grammar's normal form, and of its product with an automaton if it has one.
#[derive(Serialize, Deserialize)]
pub(crate) struct Symbols {
    pub(crate) normal_form: NormalForm,
    pub(crate) triples: Vec<Triple>,
}

impl Symbols {
    /// The checker's own version of the language.
    pub(crate) fn language(
        &self,
        grammar: &Grammar,
        automaton: Option<&Weighted>,
        counters: usize,
        budget: &Budget,
    ) -> Result<Language, Reason> {
        let Some(automaton) = automaton else {
            return Ok(Language::of(grammar, &self.normal_form, budget)?);
        };
        let automaton = for_checker(automaton, grammar.terminals, counters);
        Ok(Language::product(grammar, &self.normal_form, &automaton, &self.triples, budget)?)
    }
}

/// A coset for each node.
#[derive(Serialize, Deserialize)]
pub(crate) struct Hulls {
    pub(crate) contexts: Contexts,
    pub(crate) cosets: Cosets,
}

/// Why no word meets some atoms. In a file, `H` is a number in the table of hulls.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Evidence<H = Arc<Hulls>> {
    Hull { hulls: H, argument: Argument },
    Extremes { contexts: Arc<Contexts>, extremes: Arc<Extremes> },
}

/// Why no word meets some literals. In a file, `S` is a number in the table of symbols.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Case<S = Arc<Symbols>, H = Arc<Hulls>> {
    pub(crate) literals: Vec<Literal>,
    pub(crate) symbols: S,
    pub(crate) evidence: Evidence<H>,
}

/// The proofs of some claims about one grammar. Parts that they share are written once.
#[derive(Default, Serialize, Deserialize)]
pub struct Certificate {
    symbols: Vec<Arc<Symbols>>,
    hulls: Vec<Arc<Hulls>>,
    /// The cases of each claim, by the text of the claim.
    claims: IndexMap<String, Vec<Case<usize, usize>>>,
}

impl Certificate {
    pub(crate) fn add(&mut self, name: &str, cases: &[Case]) {
        let mut numbered = Vec::new();
        for case in cases {
            let evidence = match case.evidence.clone() {
                Evidence::Hull { hulls, argument } => {
                    Evidence::Hull { hulls: number(&mut self.hulls, &hulls), argument }
                }
                Evidence::Extremes { contexts, extremes } => {
                    Evidence::Extremes { contexts, extremes }
                }
            };
            numbered.push(Case {
                literals: case.literals.clone(),
                symbols: number(&mut self.symbols, &case.symbols),
                evidence,
            });
        }
        self.claims.insert(name.into(), numbered);
    }

    /// Checks, without a search, that the proof of this name proves `claim`. `None` if there is no
    /// proof of this name.
    pub fn verify(
        &self,
        name: &str,
        subject: &Subject,
        claim: &Claim,
        budget: &Budget,
    ) -> Option<Result<(), Reason>> {
        let cases = self.claims.get(name)?;
        Some(self.verify_cases(cases, subject, claim, budget))
    }

    fn verify_cases(
        &self,
        cases: &[Case<usize, usize>],
        subject: &Subject,
        claim: &Claim,
        budget: &Budget,
    ) -> Result<(), Reason> {
        let Subject::Grammar(grammar, restriction) = subject else {
            return Err(Reason::Rejected("equations have no certificates"));
        };
        let literals: Vec<&[Literal]> = cases.iter().map(|case| &case.literals[..]).collect();
        if literals.concat().iter().any(|literal| literal.fact >= claim.facts.len()) {
            return Err(Reason::Rejected("it is for another claim"));
        }
        claim.formula.fails_only_in(&literals, budget)?;
        for case in cases {
            // A case without literals says that there is no word, whatever the counters do.
            let reading =
                if case.literals.is_empty() { Reading::default() } else { Reading::of(claim) };
            let automaton = reading.automaton(restriction.as_ref(), budget)?;
            let symbols = entry(&self.symbols, case.symbols)?;
            let language =
                symbols.language(grammar, automaton.as_ref(), reading.readers.len(), budget)?;
            let layout = Layout { letters: grammar.terminals, counters_from: grammar.terminals };
            self.verify_evidence(
                &case.evidence,
                &language,
                &layout.atoms(claim, &case.literals),
                budget,
            )?;
        }
        Ok(())
    }

    fn verify_evidence(
        &self,
        evidence: &Evidence<usize>,
        language: &Language,
        atoms: &[Atom],
        budget: &Budget,
    ) -> Result<(), Reason> {
        match evidence {
            Evidence::Hull { hulls, argument } => {
                let Hulls { contexts, cosets } = &**entry(&self.hulls, *hulls)?;
                language.hull(contexts, cosets, budget)?.excludes(atoms, argument, budget)?;
            }
            Evidence::Extremes { contexts, extremes } => {
                language.excludes(atoms, contexts, extremes, budget)?
            }
        }
        Ok(())
    }
}

fn number<T>(table: &mut Vec<Arc<T>>, shared: &Arc<T>) -> usize {
    table.iter().position(|known| Arc::ptr_eq(known, shared)).unwrap_or_else(|| {
        table.push(shared.clone());
        table.len() - 1
    })
}

fn entry<T>(table: &[T], number: usize) -> Result<&T, Reason> {
    table.get(number).ok_or(Reason::Rejected("a number refers to nothing"))
}
