//! What a claim has come to.

use std::sync::Arc;

use parikh_checker::{Literal, Tested};
use parikh_core::Int;
use parikh_kernel::{Checked, Direction, Inclusion, Part};
use parikh_sets::Relation;

use crate::{Certificate, Example, Reason};

/// What a claim rests on, from the cheapest to the dearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Proof {
    /// No natural point of the hull breaks it.
    Hull,
    /// It bounds sums of counts from below, and the least words keep the bounds.
    LeastWords,
    /// An automaton sees to its memberships, congruences or small counts.
    Automaton,
    /// The forms hold few exits, and even the best derivation keeps the bound.
    BestDerivations,
    /// A polynomial vanishes on every word.
    Span,
    /// A convex polyhedron for each node keeps the bound.
    Polyhedra,
    /// It could only fail within a limit on a sum of counts, and does not.
    WithinLimit,
    /// On each stack, the best value of each nonterminal keeps the bound.
    BestValues,
    /// Few stacks differ in what they derive within a limit, or in the factors of one word.
    StackValues,
    /// It follows by algebra from what all words obey.
    Consequences,
    /// The forms hold few exits, and no numbers of uses of the rules break it.
    ParikhImage,
    /// Together with its negation, the equations have no solution.
    NoSolution,
    /// No point of the slice closure breaks it.
    Closure,
    /// The terms take finitely many values, and all were seen.
    AllValues,
    /// A recursion scheme keeps it when it is evaluated in a finite model.
    FiniteModel,
    /// Each word obeys claims that say what the other set is.
    Claims,
    /// Each nonterminal leaves only some brackets unmatched.
    Remainders,
    /// Lemmas about both grammars support each other.
    Lemmas,
    /// One grammar imitates the other.
    Simulation,
    /// Each nonterminal derives a regular language.
    Guesses,
    /// Each word is made of some blocks, and the other set has the same counts of those.
    Blocks,
    /// Some counts tell the words apart, and all their values are reached.
    Counts,
}

impl Proof {
    /// How to go on after "it holds", where `noun` is "word" or "solution".
    pub fn describe(self, noun: &str) -> String {
        match self {
            Self::Hull => "by the hull".into(),
            Self::LeastWords => format!("by the least {noun}s"),
            Self::Automaton => "by a product with an automaton".into(),
            Self::BestDerivations => "by the best derivations".into(),
            Self::Span => "by a polynomial invariant".into(),
            Self::Polyhedra => "by convex invariants".into(),
            Self::WithinLimit => format!("by all {noun}s within its limit"),
            Self::BestValues => "by the best values on each stack".into(),
            Self::StackValues => "by what each stack derives".into(),
            Self::Consequences => "by algebra".into(),
            Self::ParikhImage => "by the exact Parikh image".into(),
            Self::NoSolution => "because its negation has no solution".into(),
            Self::Closure => "by the slice closure".into(),
            Self::AllValues => "because its terms take finitely many values".into(),
            Self::FiniteModel => "by evaluation in a finite model".into(),
            Self::Claims => "by claims about each word".into(),
            Self::Remainders => "by what each nonterminal leaves unmatched".into(),
            Self::Lemmas => "by induction on both grammars".into(),
            Self::Simulation => "by imitating each rule".into(),
            Self::Guesses => "by a regular language for each nonterminal".into(),
            Self::Blocks => "by counting blocks".into(),
            Self::Counts => "by one word for each count".into(),
        }
    }
}

/// A counterexample.
#[derive(Clone)]
pub struct Violation {
    /// The word or the solution.
    pub example: Example,
    /// The value of each term.
    pub values: Vec<Int>,
    /// For a word: the rules that it uses, in rising order.
    pub rules: Vec<usize>,
    /// For a word: the first rules of its leftmost derivation.
    pub derivation: Vec<usize>,
    /// Whether those are all.
    pub is_whole: bool,
    /// That the kernel has replayed its derivation, or substituted its values back.
    pub replayed: Option<Checked>,
    /// For a claim about prefixes, suffixes or factors: the one that breaks it. The values are its.
    pub part: Option<Part>,
}

impl Violation {
    pub(crate) fn new(example: Example, values: Vec<Int>) -> Self {
        let (rules, derivation) = Default::default();
        Self { example, values, rules, derivation, is_whole: false, replayed: None, part: None }
    }
}

/// A word that only one of two sets has.
pub struct Difference {
    /// The word, with its derivation if that set has rules of the user's. It is only `replayed` if
    /// the kernel has also seen that the other set lacks it.
    pub found: Violation,
    /// If the other set has a grammar: the longest prefix that one of its words has.
    pub prefix: Option<usize>,
    /// The rules of the derivation that stand out, since the other grammar has nothing like them.
    pub unlike: Vec<usize>,
}

impl Difference {
    /// The number of its letters.
    pub fn length(&self) -> &Int {
        &self.found.example.words()[0].length
    }
}

/// What one direction of a comparison has come to.
pub enum Half {
    /// Nothing.
    Open,
    /// It holds, and this is the checked proof if there is one.
    Proved(Proof, Option<Arc<Inclusion>>),
    /// It does not.
    Refuted(Box<Difference>),
}

/// What a comparison has come to.
pub struct Compared {
    /// One for each of its directions.
    pub halves: Vec<(Direction, Half)>,
    /// No word of at most so many letters was overlooked.
    pub agree_up_to: Option<usize>,
}

impl Compared {
    /// Each word that was found, with the direction that it refutes.
    pub fn differences(&self) -> impl Iterator<Item = (Direction, &Difference)> {
        self.halves.iter().filter_map(|(direction, half)| match half {
            Half::Refuted(difference) => Some((*direction, &**difference)),
            _ => None,
        })
    }

    /// The shortest of those.
    pub fn difference(&self) -> Option<(Direction, &Difference)> {
        self.differences().min_by_key(|own| own.1.length())
    }
}

/// "Holds" comes only from a set that is proved to hold every word, and "violated" only from a word.
pub enum Outcome {
    /// It is proved.
    Holds(Proof),
    /// It is refuted.
    Violated(Box<Violation>),
    /// The word of a [`Claim::derivable`](crate::Claim::derivable) has this derivation.
    Derived(Box<Violation>),
    /// It has none, or the left set of a comparison misses a word. Some word of the language starts
    /// with so many of its letters, and none with more. `None` if there is no word at all, or the
    /// budget ran out before that was known.
    Underivable(Option<usize>),
    /// Neither.
    Unknown(Reason),
}

/// An outcome, and what else is known about the terms of the claim.
pub struct Verdict {
    /// What the claim has come to.
    pub outcome: Outcome,
    /// What is proved of the terms.
    pub relations: Vec<Relation>,
    /// It is proved that the form of the first fact is this value plus a multiple of this step.
    pub residue: Option<(Int, Int)>,
    /// If it is unknown: a case that stays open, as far as one was singled out.
    pub open_case: Vec<Literal>,
    /// For a comparison of two sets.
    pub compared: Option<Arc<Compared>>,
    /// Whether it is about a nonterminal that yields nothing.
    pub is_vacuous: bool,
    /// That the kernel has accepted its proof.
    pub(crate) checked: Option<Checked>,
    /// If it holds by a split: the cases that were excluded.
    pub(crate) cases: Vec<Vec<Literal>>,
}

impl Verdict {
    pub(crate) fn new(outcome: Outcome) -> Self {
        let (relations, residue, open_case, compared, is_vacuous, checked, cases) =
            Default::default();
        Self { outcome, relations, residue, open_case, compared, is_vacuous, checked, cases }
    }

    /// What a proof comes to after its check. That gives `None` if it has no certificate.
    pub(crate) fn proved(proof: Proof, check: Tested<Option<Checked>>) -> Self {
        match check {
            Ok(checked) => Self { checked, ..Self::new(Outcome::Holds(proof)) },
            Err(rejection) => Self::new(Outcome::Unknown(rejection.into())),
        }
    }

    /// That the kernel has accepted its proof or its counterexample.
    pub fn checked(&self) -> Option<&Checked> {
        match &self.outcome {
            Outcome::Violated(violation) => violation.replayed.as_ref(),
            _ => self.checked.as_ref(),
        }
    }

    /// Adds its proof to a certificate under a name, if it has one that is checked.
    pub fn certify(&self, name: &str, certificate: &mut Certificate) {
        if let (Outcome::Holds(_) | Outcome::Derived(_), Some(checked)) =
            (&self.outcome, &self.checked)
        {
            match checked.reasoning() {
                Some(reasoning) => {
                    _ = certificate.reasonings.insert(name.into(), reasoning.clone())
                }
                None => certificate.add(name, checked.cases()),
            }
        }
    }
}
