//! What a recursion scheme adds to the model of a file: the languages of its paths.

use std::sync::{Arc, OnceLock};

use parikh_prover::{Bounds, Scope};
use parikh_schemes::{Choice, Paths, RulePlace, Scheme, Specialisation, Translation};
use parikh_syntax::Span;

use super::{Assertion, Claim, Lowered, Shape, Subject};

/// One kind of paths.
#[derive(Debug)]
pub struct Language {
    /// Grammars for some of the paths, and for all and more.
    pub bounds: Bounds,
    /// For each rule of the lower bound.
    pub choices: Vec<Option<Choice>>,
    /// See [`parikh_schemes::Translation::rejected_part`].
    pub rejected_part: Option<(usize, String)>,
}

/// A scheme with its translations, each of which is made when it is first wanted.
#[derive(Debug)]
pub struct Translated {
    /// As it was read.
    pub scheme: Scheme,
    /// Its copy of order 2.
    pub specialisation: Specialisation,
    languages: [OnceLock<Language>; 3],
}

/// All else follows from the scheme.
impl PartialEq for Translated {
    fn eq(&self, other: &Self) -> bool {
        self.scheme == other.scheme
    }
}

impl Eq for Translated {}

impl Translated {
    /// Brings a scheme down to order 2.
    pub fn new(scheme: Scheme) -> Self {
        Self { specialisation: scheme.specialise(), scheme, languages: Default::default() }
    }

    /// Whether the grammar of these paths is all that a proof about them needs.
    pub fn is_exact(&self, paths: Paths) -> bool {
        self.specialisation.is_exact()
            && !(paths == Paths::Rejected && self.scheme.has_disjunction())
    }

    /// The language of one kind of paths.
    pub fn language(&self, paths: Paths) -> &Language {
        self.languages[paths as usize].get_or_init(|| {
            let grammars = self.specialisation.grammars(&self.scheme, paths);
            let subject = |grammar| Arc::new(Subject::Grammar(grammar, None));
            let Translation { grammar, choices, rejected_part } = grammars.lower;
            let bounds = Bounds { lower: subject(grammar), upper: grammars.upper.map(subject) };
            Language { bounds, choices, rejected_part }
        })
    }
}

/// What ties a scheme to its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SchemeFile {
    /// `None` while the scheme has errors.
    pub translated: Option<Arc<Translated>>,
    /// For each rule of the scheme.
    pub rules: Vec<RulePlace>,
    /// The section of the automaton, if that is checked.
    pub automaton: Option<Span>,
    /// In the order of the text.
    pub comments: Vec<Span>,
    /// The lines of the counters.
    pub counters: Vec<Span>,
}

impl Lowered {
    /// The scheme, if the file is one and has no errors.
    pub fn translated(&self) -> Option<&Arc<Translated>> {
        self.scheme.as_ref()?.translated.as_ref()
    }

    /// Whether only bounds on the words are known. The subject is then the upper one.
    pub fn is_bounded(&self) -> bool {
        self.translated().is_some_and(|own| own.language(Paths::ToLeaves).bounds.upper.is_some())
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
            && self.assertions.iter().all(|own| self.other_paths(own).is_some())
    }

    /// The claim of an assertion, as it is made of [`Lowered::other_paths`] if there are such.
    pub fn claim_of(&self, assertion: &Assertion) -> Claim {
        let mut claim = assertion.claim.clone();
        if self.other_paths(assertion).is_some() {
            claim.scope = Scope::Whole;
        }
        claim
    }

    /// For a scheme, the language that an assertion is about.
    pub fn language_of(&self, assertion: &Assertion) -> Option<&Language> {
        Some(self.translated()?.language(self.other_paths(assertion).unwrap_or(Paths::ToLeaves)))
    }

    /// What a proof of an assertion must be about.
    pub fn subject_of(&self, assertion: &Assertion) -> &Arc<Subject> {
        match self.language_of(assertion) {
            Some(language) => language.bounds.for_proving(&assertion.claim),
            None => &self.subject,
        }
    }
}
