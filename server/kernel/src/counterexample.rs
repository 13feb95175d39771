//! Replays a counterexample, and evaluates its claim on it.

use parikh_checker::{Fault, Literal, Locate, Site, Tested, require};
use parikh_core::{Budget, Exhausted, Int, Letter, Vector, Word};

use crate::{Audit, Case, Claim, Evidence, Fact, Layout, Subject};

/// Up to this many letters, the claim is also evaluated by its definition on a word that an
/// automaton has read.
const LONGEST_REREAD: usize = 10_000;

/// What is said to break a claim.
pub enum Refutation<'a> {
    /// The word of a case whose evidence is a derivation.
    Word(Case),
    /// The value of each variable of some equations.
    Solution(&'a [Word]),
}

/// What a replay has found.
pub struct Counterexample {
    /// For a grammar, the word.
    pub word: Option<Word>,
    /// The value of each term.
    pub values: Vec<Int>,
    /// For a claim about prefixes, suffixes or factors: the one that breaks it. The values are its.
    pub part: Option<Part>,
}

/// A factor of a word.
#[derive(Clone)]
pub struct Part {
    /// The number of letters before it.
    pub start: Int,
    /// Its letter counts.
    pub counts: Vector,
    /// Its letters.
    pub word: Word,
}

impl Part {
    /// The part of `word` that the counters of its vector describe, if the claim is about parts.
    pub fn of(claim: &Claim, word: &Word, vector: &Vector, layout: Layout) -> Option<Self> {
        let first = layout.part(claim)?;
        let counter = |number: usize| vector.get(first + 2 * number);
        let counts = Vector::dense((0..layout.letters).map(counter));
        let start = counter(layout.letters);
        let letters =
            || word.letters.as_ref()?.get(start.to_usize()?..)?.get(..counts.total().to_usize()?);
        let word = letters().map_or_else(|| Word::omitted(counts.total()), Word::spelled);
        Some(Self { start, counts, word })
    }
}

/// A derivation in the language of a case is a word together with a run of its automaton. So the
/// word has the memberships of the case and the values of that run, however long it is.
pub(crate) fn word(
    claim: &Claim,
    case: &Case,
    audit: &Audit,
    layout: Layout,
    budget: &Budget,
) -> Tested<Counterexample> {
    let Evidence::Derivation(derivations) = &case.evidence else {
        return Err(Fault::NoDerivation.into()).at(Site::Key("evidence"));
    };
    let (word, vector) = audit.language().spell(derivations, budget)?;
    let values: Vec<Int> = layout.forms(claim).iter().map(|form| form.dot(&vector)).collect();
    let mut memberships: Vec<Literal> = case.literals.clone();
    memberships.retain(|own| matches!(claim.facts[own.fact], Fact::Member(..)));
    let part = Part::of(claim, &word, &vector, layout);
    let shown = part.as_ref().map_or(&word, |part| &part.word).letters.as_deref();
    let is_read_alike = shown
        .filter(|letters| letters.len() <= LONGEST_REREAD)
        .is_none_or(|letters| claim.fails_of(&[letters], layout.letters).as_ref() == Some(&values));
    require(claim.fails_at(&memberships, &values) && is_read_alike, Fault::NotViolated)
        .at(Site::Word(0))?;
    Ok(Counterexample { word: Some(word), values, part })
}

/// Substitutes the values back. [`Exhausted::Size`] says that they are too long for that.
pub(crate) fn solution(
    claim: &Claim,
    subject: &Subject,
    values: &[Word],
    budget: &Budget,
) -> Tested<Counterexample> {
    let site = Site::Key("values");
    let Subject::Equations(problem) = subject else {
        return Err(Fault::NoSolution.into()).at(site);
    };
    require(values.len() == problem.variables(), Fault::NoSolution).at(site)?;
    let words: Vec<&[Letter]> = problem.spelled(values).ok_or(Exhausted::Size)?;
    let length: usize = words.iter().map(|word| word.len()).sum();
    budget.spend(length * (8 + claim.terms.len() + claim.facts.len()) / 8)?;
    let is_own = words.iter().copied().flatten().all(|&letter| letter < problem.letters);
    require(is_own && problem.is_solved_by(&words), Fault::NoSolution).at(site)?;
    let values = claim.fails_of(&words, problem.letters).ok_or(Fault::NotViolated.into());
    Ok(Counterexample { word: None, values: values.at(site)?, part: None })
}
