//! Certificates for whole claims, and how their parts go to the checker.

use std::sync::Arc;

use indexmap::IndexMap;
use parikh_automata::Weighted;
use parikh_checker::certificate::{
    Argument, Contexts, Cosets, Derivations, Extremes, NodeBounds, NormalForm, Spans, Triple,
};
use parikh_checker::{Atom, Language, Literal};
use parikh_core::{Budget, Grammar, Vector};
use serde::{Deserialize, Serialize};

use crate::conditions::Conditions;
use crate::reading::{Layout, Reading, every_word, for_checker};
use crate::tracking::Tracker;
use crate::{Claim, Reason, Scope, Subject};

const FOR_ANOTHER_CLAIM: Reason = Reason::Rejected("it is for another claim");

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
    pub(crate) contexts: Arc<Contexts>,
    pub(crate) cosets: Cosets,
}

/// Why no word meets some conditions. A `sum` has the multipliers of the one inequality that is
/// excluded. In a file, `H` is a number in the table of hulls.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Evidence<H = Arc<Hulls>> {
    Hull {
        hulls: H,
        argument: Argument,
    },
    Extremes {
        sum: Option<Vector>,
        contexts: Arc<Contexts>,
        extremes: Arc<Extremes>,
    },
    Bounds {
        sum: Vector,
        contexts: Arc<Contexts>,
        nodes: Arc<Vec<NodeBounds>>,
    },
    Spans {
        contexts: Arc<Contexts>,
        spans: Arc<Spans>,
    },
    /// On the contrary, that there is a word. It only serves for a claim that one is derivable.
    Derivation(Arc<Derivations>),
}

impl<H: Clone> Evidence<H> {
    fn with_hulls<G>(
        &self,
        convert: impl FnOnce(&H) -> Result<G, Reason>,
    ) -> Result<Evidence<G>, Reason> {
        Ok(match self.clone() {
            Self::Hull { hulls, argument } => Evidence::Hull { hulls: convert(&hulls)?, argument },
            Self::Extremes { sum, contexts, extremes } => {
                Evidence::Extremes { sum, contexts, extremes }
            }
            Self::Bounds { sum, contexts, nodes } => Evidence::Bounds { sum, contexts, nodes },
            Self::Spans { contexts, spans } => Evidence::Spans { contexts, spans },
            Self::Derivation(derivations) => Evidence::Derivation(derivations),
        })
    }
}

impl Evidence {
    /// Checks that no word of `language` meets the conditions.
    pub(crate) fn check(
        &self,
        language: &Language,
        conditions: &Conditions,
        budget: &Budget,
    ) -> Result<(), Reason> {
        let atoms = &conditions.atoms;
        match self {
            Self::Hull { hulls, argument } => language
                .hull(&hulls.contexts, &hulls.cosets, budget)?
                .excludes(atoms, argument, budget)?,
            Self::Extremes { sum: None, contexts, extremes } => {
                language.excludes(atoms, contexts, extremes, budget)?
            }
            Self::Extremes { sum: Some(sum), contexts, extremes } => {
                language.excludes(&[Atom::sum(atoms, sum)?], contexts, extremes, budget)?
            }
            Self::Bounds { sum, contexts, nodes } => {
                language.bounds_exclude(&Atom::sum(atoms, sum)?, contexts, nodes, budget)?
            }
            Self::Spans { contexts, spans } => {
                let (forms, atoms) = conditions.as_polynomials();
                language.spans_exclude(&forms, &atoms, contexts, spans, budget)?
            }
            Self::Derivation(_) => return Err(FOR_ANOTHER_CLAIM),
        }
        Ok(())
    }
}

/// Evidence, and the language that it is about. In a file, `S` is a number in the table of symbols.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Backing<S = Arc<Symbols>, H = Arc<Hulls>> {
    /// The facts that the automaton keeps track of, in this order.
    pub(crate) tracked: Vec<usize>,
    pub(crate) symbols: S,
    pub(crate) evidence: Evidence<H>,
}

/// Why no word meets some literals.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Case<S = Arc<Symbols>, H = Arc<Hulls>> {
    pub(crate) literals: Vec<Literal>,
    #[serde(flatten)]
    pub(crate) backing: Backing<S, H>,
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
        for Case { literals, backing } in cases {
            let evidence = backing.evidence.with_hulls(|hulls| Ok(number(&mut self.hulls, hulls)));
            let backing = Backing {
                tracked: backing.tracked.clone(),
                symbols: number(&mut self.symbols, &backing.symbols),
                evidence: evidence.expect("numbering cannot fail"),
            };
            numbered.push(Case { literals: literals.clone(), backing });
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
        Some(match &claim.scope {
            Scope::Derivable(word) => self.verify_derivation(cases, subject, word, budget),
            _ => self.verify_cases(cases, subject, claim, budget),
        })
    }

    fn verify_cases(
        &self,
        cases: &[Case<usize, usize>],
        subject: &Subject,
        claim: &Claim,
        budget: &Budget,
    ) -> Result<(), Reason> {
        let literals: Vec<&[Literal]> = cases.iter().map(|case| &case.literals[..]).collect();
        claim.formula.fails_only_in(&literals, budget)?;
        for case in cases {
            let (language, conditions) = self.read(case, subject, claim, budget)?;
            let evidence =
                case.backing.evidence.with_hulls(|&hulls| entry(&self.hulls, hulls).cloned())?;
            evidence.check(&language, &conditions, budget)?;
        }
        Ok(())
    }

    fn verify_derivation(
        &self,
        cases: &[Case<usize, usize>],
        subject: &Subject,
        word: &[usize],
        budget: &Budget,
    ) -> Result<(), Reason> {
        let [case] = cases else { return Err(FOR_ANOTHER_CLAIM) };
        let Evidence::Derivation(derivations) = &case.backing.evidence else {
            return Err(FOR_ANOTHER_CLAIM);
        };
        if case.literals != [Literal { fact: 0, holds: true }] {
            return Err(FOR_ANOTHER_CLAIM);
        }
        let (language, _) =
            self.read(case, subject, &Claim::lacks(word, subject.letters(), budget)?, budget)?;
        if language.replay(derivations, budget)?.is_empty() {
            return Err(Reason::Rejected("it has no derivation"));
        }
        Ok(())
    }

    /// The language of a case, and the conditions that are left once its automaton has had its say.
    fn read(
        &self,
        case: &Case<usize, usize>,
        subject: &Subject,
        claim: &Claim,
        budget: &Budget,
    ) -> Result<(Language, Conditions), Reason> {
        let Subject::Grammar(grammar, restriction) = subject else {
            return Err(Reason::Rejected("equations have no certificates"));
        };
        if case.literals.iter().any(|literal| literal.fact >= claim.facts.len()) {
            return Err(FOR_ANOTHER_CLAIM);
        }
        // A case without literals says that there is no word, whatever the counters do.
        let reading = if case.literals.is_empty() {
            Reading::default()
        } else {
            Reading::of(claim, &case.literals)
        };
        let letters = grammar.terminals;
        let layout = Layout { letters, counters_from: letters };
        let mut automaton = reading.automaton(restriction.as_ref(), letters, budget)?;
        let mut literals = case.literals.clone();
        for &fact in &case.backing.tracked {
            let at = literals.iter().position(|own| own.fact == fact).ok_or(FOR_ANOTHER_CLAIM)?;
            let condition = Conditions::of(claim, &[literals.remove(at)], layout);
            let so_far = automaton.unwrap_or_else(|| every_word(letters));
            let tracker = Tracker::of(&condition, &so_far, letters).ok_or(FOR_ANOTHER_CLAIM)?;
            automaton = Some(tracker.restrict(&so_far, budget)?);
        }
        let symbols = entry(&self.symbols, case.backing.symbols)?;
        let language =
            symbols.language(grammar, automaton.as_ref(), reading.counters(letters), budget)?;
        Ok((language, Conditions::of(claim, &literals, layout)))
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
