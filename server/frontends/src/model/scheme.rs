//! What a recursion scheme adds to the model of a file.

use std::sync::Arc;

use parikh_prover::Scope;
use parikh_schemes::{Paths, RulePlace, Scheme};
use parikh_syntax::Span;

use super::{Assertion, Claim, Lowered, Shape};

/// What ties a scheme to its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SchemeFile {
    /// `None` while the scheme has errors.
    pub scheme: Option<Arc<Scheme>>,
    /// For each rule of the scheme.
    pub rules: Vec<RulePlace>,
    /// Each `_case`, and each function that takes a pair apart.
    pub matches: Vec<Span>,
    /// The section of the automaton, if that is checked.
    pub automaton: Option<Span>,
    /// In the order of the text.
    pub comments: Vec<Span>,
    /// The lines of the counters.
    pub counters: Vec<Span>,
}

impl Lowered {
    /// The scheme, if the file is one and has no errors.
    pub fn sound_scheme(&self) -> Option<&Arc<Scheme>> {
        self.scheme.as_ref()?.scheme.as_ref()
    }

    /// The paths that an assertion is about, if they are not the words of the subject.
    pub fn other_paths(&self, assertion: &Assertion) -> Option<Paths> {
        self.scheme.as_ref()?;
        if assertion.shape == Shape::Automaton {
            return Some(Paths::Rejected);
        }
        // Those of the words would miss the paths that never end.
        (assertion.claim.scope == Scope::Prefixes).then_some(Paths::Prefixes)
    }

    /// Whether there are assertions, and none of them is about the words of the subject.
    pub fn ignores_words(&self) -> bool {
        !self.assertions.is_empty()
            && self
                .assertions
                .iter()
                .all(|own| self.other_paths(own).is_some() || own.claim.scope == Scope::Runs)
    }

    /// The claim of an assertion, as it is made of [`Lowered::other_paths`] if there are such.
    pub fn claim_of(&self, assertion: &Assertion) -> Claim {
        let mut claim = assertion.claim.clone();
        if self.other_paths(assertion).is_some() {
            claim.scope = Scope::Whole;
        }
        claim
    }

    /// What a certificate of an assertion is about: its claim, under the restricting lines.
    pub fn certified_claim(&self, assertion: &Assertion) -> Claim {
        let claim = self.claim_of(assertion);
        self.restriction.as_ref().map_or_else(|| claim.clone(), |own| claim.given(&own.0))
    }
}
