//! The certificate of a claim, and the file that holds those of several. None of it is trusted.

mod systems;

use std::sync::Arc;

use indexmap::IndexMap;
use parikh_checker::certificate::{
    self as checked, Consequences, Contexts, Cosets, Derivations, Extremes, NodeBounds, NormalForm,
    Spans, Tables, Triple,
};
use parikh_checker::{Literal, Locate, Site, Tested, item};
use parikh_core::Vector;
use parikh_inclusion::{Lemma, Remainders, Simulation, Table};
use serde::{Deserialize, Serialize};

pub use self::systems::{
    Exclusion, FamilyProof, Ground, HullProof, Obeyed, Survey, SystemCase, SystemProof,
};

/// The symbols of a grammar's normal form, and of its product with an automaton if it has one.
#[derive(Serialize, Deserialize)]
pub struct Symbols {
    /// Those of the normal form.
    pub normal_form: NormalForm,
    /// Those of the product.
    pub triples: Vec<Triple>,
}

/// A coset for each node.
#[derive(Serialize, Deserialize)]
pub struct Hulls {
    /// The nodes.
    pub contexts: Arc<Contexts>,
    /// Their cosets.
    pub cosets: Cosets,
}

/// Why no word meets some conditions. A `sum` has the multipliers of the one inequality that is
/// excluded. In a file, `H` is a number in the table of hulls.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs, reason = "the checker explains the types of the fields")]
pub enum Evidence<H = Arc<Hulls>> {
    Hull {
        hulls: H,
        argument: checked::Argument,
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
    /// Of the values of the atoms, within the limit that this one sets.
    Tables {
        limit: usize,
        contexts: Arc<Contexts>,
        tables: Arc<Tables>,
    },
    /// Of the factors of the one word that the case is about. It needs no product with that word.
    Factors {
        contexts: Arc<Contexts>,
        tables: Arc<Tables>,
    },
    Consequences {
        contexts: Arc<Contexts>,
        proof: Arc<Consequences>,
        premises: Vec<Evidence<H>>,
    },
    /// On the contrary, that there is a word. It only serves for a claim that one is derivable.
    Derivation(Arc<Derivations>),
}

/// Why no word meets some literals. In a file, `S` is a number in the table of symbols.
#[derive(Clone, Serialize, Deserialize)]
pub struct Case<S = Arc<Symbols>, H = Arc<Hulls>> {
    /// What is the case.
    pub literals: Vec<Literal>,
    /// The facts that the automaton keeps track of, in this order.
    pub tracked: Vec<usize>,
    /// Those of the language that the evidence is about.
    pub symbols: S,
    /// The evidence.
    pub evidence: Evidence<H>,
}

impl<H> Evidence<H> {
    fn renamed<G>(self, name: &mut dyn FnMut(&H) -> Tested<G>) -> Tested<Evidence<G>> {
        Ok(match self {
            Self::Hull { hulls, argument } => Evidence::Hull { hulls: name(&hulls)?, argument },
            Self::Extremes { sum, contexts, extremes } => {
                Evidence::Extremes { sum, contexts, extremes }
            }
            Self::Bounds { sum, contexts, nodes } => Evidence::Bounds { sum, contexts, nodes },
            Self::Spans { contexts, spans } => Evidence::Spans { contexts, spans },
            Self::Tables { limit, contexts, tables } => {
                Evidence::Tables { limit, contexts, tables }
            }
            Self::Factors { contexts, tables } => Evidence::Factors { contexts, tables },
            Self::Consequences { contexts, proof, premises } => {
                let premises = premises.into_iter().map(|premise| premise.renamed(name));
                Evidence::Consequences {
                    contexts,
                    proof,
                    premises: premises.collect::<Tested<_>>()?,
                }
            }
            Self::Derivation(derivations) => Evidence::Derivation(derivations),
        })
    }
}

impl<S, H: Clone> Case<S, H> {
    /// The same case, with other names for the parts that it shares.
    fn renamed<T, G>(
        &self,
        symbols: T,
        mut name: impl FnMut(&H) -> Tested<G>,
    ) -> Tested<Case<T, G>> {
        let evidence = self.evidence.clone().renamed(&mut name)?;
        Ok(Case {
            literals: self.literals.clone(),
            tracked: self.tracked.clone(),
            symbols,
            evidence,
        })
    }
}

/// Why each word of a small set is one of a large set, once some premises are proved of the small one.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Argument {
    /// The large set is just the words that obey the premises.
    Claims,
    /// The large set is the words that are well bracketed.
    Remainders(Remainders),
    /// By induction on both grammars.
    Lemmas(Vec<Lemma>),
    /// The large grammar imitates the small one.
    Simulation {
        /// Which of the two grammars of a description is meant.
        is_mirrored: bool,
        /// How.
        simulation: Simulation,
    },
    /// A regular language lies between them.
    Guesses {
        /// Its automaton.
        between: Table,
        /// For each symbol of the large grammar, words that it derives.
        guesses: Vec<Option<Table>>,
    },
}

/// A proof that one set lies in another.
#[derive(Clone, Serialize, Deserialize)]
pub struct Inclusion {
    /// What it comes down to.
    pub argument: Argument,
    /// For each premise of that, a certificate with its proof under the empty name.
    pub premises: Vec<Certificate>,
}

/// A proof that is no split into cases about the words of the grammar.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reasoning {
    /// The rules of a leftmost derivation.
    Derivation(Vec<usize>),
    /// One for each direction of a comparison.
    Inclusions(Vec<Inclusion>),
    /// The cases of a claim about equations.
    Systems(SystemProof),
}

/// The proofs of some claims about one subject. Parts that they share are written once.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Certificate {
    symbols: Vec<Arc<Symbols>>,
    hulls: Vec<Arc<Hulls>>,
    /// The cases of each claim, by the text of the claim.
    claims: IndexMap<String, Vec<Case<usize, usize>>>,
    /// The other proofs, likewise.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub reasonings: IndexMap<String, Reasoning>,
    /// For equations: the relations of their exact hull.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub relations: Option<Arc<HullProof>>,
    /// For equations: all their solutions.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub solutions: Option<Arc<FamilyProof>>,
}

impl Certificate {
    /// Adds a proof under a name.
    pub fn add(&mut self, name: &str, cases: &[Case]) {
        let mut numbered = Vec::new();
        for case in cases {
            let symbols = number(&mut self.symbols, &case.symbols);
            let case = case.renamed(symbols, |hulls| Ok(number(&mut self.hulls, hulls)));
            numbered.push(case.expect("numbering cannot fail"));
        }
        self.claims.insert(name.into(), numbered);
    }

    /// The proof of this name, if there is one.
    pub fn cases(&self, name: &str) -> Option<Tested<Vec<Case>>> {
        let resolve = |case: &Case<usize, usize>| {
            let symbols = item(&self.symbols, case.symbols).at(Site::Key("symbols"))?;
            case.renamed(symbols.clone(), |&hulls| {
                item(&self.hulls, hulls).cloned().at(Site::Key("hulls"))
            })
        };
        let cases = self.claims.get(name)?.iter().enumerate();
        Some(cases.map(|(number, case)| resolve(case).in_case(number)).collect())
    }
}

fn number<T>(table: &mut Vec<Arc<T>>, shared: &Arc<T>) -> usize {
    table.iter().position(|known| Arc::ptr_eq(known, shared)).unwrap_or_else(|| {
        table.push(shared.clone());
        table.len() - 1
    })
}
