//! Holds one claim against one language: by its hull, by searches for a counterexample, and by its slice closure.

use parikh_equations::Encoding;
use parikh_grammar::{Language, System, Witness};
use parikh_sets::{Budget, Exhausted, Hull, Int, LinearSet, Vector};

use super::summary::grace;
use super::{Example, Outcome, Proof, Verdict, Violation};
use crate::model::{Atom, Claim, Subject, Term, Test};

/// The allowances for finding a shorter counterexample, and for the first and the last search for any.
const SHORTENING_STEPS: u64 = 1_000_000;
const FIRST_SEARCH_STEPS: u64 = 300_000;
const LAST_SEARCH_STEPS: u64 = 40_000_000;
/// Shorter counterexamples are looked for up to this length.
const SHORT: usize = 64;
/// The most steps of a derivation that are kept for showing.
const DERIVATION_STEPS: usize = 400;

/// A language in whose vectors each term of the claim is a linear form.
pub(super) struct Space<'a> {
    pub(super) language: &'a Language,
    /// For equations: the way from a word to its solution.
    pub(super) encoding: Option<&'a Encoding>,
    /// Why the language lacks some solutions, if it does.
    pub(super) incomplete: Option<Exhausted>,
}

pub(super) struct Judge<'a> {
    subject: &'a Subject,
    /// Each term as a form.
    terms: Vec<Vector>,
    /// The atoms over the vectors of the space.
    atoms: Vec<Atom>,
    budget: &'a Budget,
}

impl<'a> Space<'a> {
    pub(super) fn of_encoding(encoding: &'a Encoding, incomplete: Option<Exhausted>) -> Self {
        Self { language: &encoding.language, encoding: Some(encoding), incomplete }
    }
}

impl<'a> Judge<'a> {
    /// `counter(i)` is the form of the `i`-th term that reads a word.
    pub(super) fn new(
        claim: &Claim,
        subject: &'a Subject,
        counter: impl Fn(usize) -> Vector,
        budget: &'a Budget,
    ) -> Self {
        let (letters, mut counters) = (subject.letters(), 0..);
        let form = |term: &Term| match term {
            Term::Count(variable, letter) => Vector::unit(variable * letters + letter),
            Term::Length(variable) => Vector::dense(vec![1; letters]).shifted(variable * letters),
            Term::Read(..) => counter(counters.next().unwrap_or(0)),
        };
        let terms: Vec<Vector> = claim.terms.iter().map(form).collect();
        let atom = |atom: &Atom| Atom {
            form: atom.form.iter().fold(Vector::ZERO, |sum, (term, factor)| sum.plus_times(factor, &terms[term])),
            ..atom.clone()
        };
        Self { subject, atoms: claim.atoms.iter().map(atom).collect(), terms, budget }
    }

    pub(super) fn fails_at(&self, point: &Vector) -> bool {
        !self.atoms.iter().all(|atom| atom.holds_at(point))
    }

    /// The atoms that a hull around everything does not prove.
    pub(super) fn unproved(&self, upper: Option<&Hull>, dimension: usize) -> Vec<&Atom> {
        let budget = grace().with_steps(LAST_SEARCH_STEPS / 4);
        let proves = |atom: &Atom, upper: &Hull| {
            upper.coset().is_none_or(|coset| atom.holds_on_coset(coset, dimension, &budget) == Ok(true))
        };
        self.atoms.iter().filter(|atom| !upper.is_some_and(|upper| proves(atom, upper))).collect()
    }

    fn search(&self, space: &Space, shorter_than: Option<Int>, budget: &Budget) -> Result<Option<Witness>, Exhausted> {
        let forms: Vec<Vector> = self.atoms.iter().map(|atom| atom.form.clone()).collect();
        space.language.search(&forms, shorter_than, budget, |witness| self.fails_at(witness.counts()))
    }

    /// A shortest counterexample below `length`, if there is a short one.
    pub(super) fn shorter(&self, space: &Space, length: Int) -> Option<Witness> {
        let bound = Some(length.min(SHORT.into())).filter(Int::is_positive)?;
        self.search(space, Some(bound), &self.budget.with_steps(SHORTENING_STEPS)).ok()?
    }

    pub(super) fn refuted(&self, witness: &Witness, space: &Space) -> Outcome {
        let example = space
            .encoding
            .map_or_else(|| Example::word(witness, self.subject.letters()), |e| Example::solution(e.solution(witness)));
        self.violation(example, witness.counts())
    }

    pub(super) fn violation(&self, example: Example, point: &Vector) -> Outcome {
        example.words();
        let (rules, derivation) = example
            .witness
            .as_ref()
            .map(|witness| (witness.rules(), witness.leftmost(DERIVATION_STEPS)))
            .unwrap_or_default();
        Outcome::Violated(Violation {
            example,
            values: self.terms.iter().map(|term| term.dot(point)).collect(),
            rules,
            derivation,
        })
    }

    /// Goes on with the atoms that the exact hull leaves open, none of which is an equation.
    pub(super) fn inequalities(
        &self,
        space: &Space,
        open: Vec<&Atom>,
        closure: impl FnOnce(&System) -> Result<Vec<LinearSet>, Exhausted>,
    ) -> Result<Outcome, Exhausted> {
        debug_assert!(!open.iter().any(|atom| matches!(atom.test, Test::Zero(_))));
        let search = |steps: u64| -> Result<Option<Outcome>, Exhausted> {
            Ok(match self.budget.attempt(steps, |budget| self.search(space, None, budget))? {
                Some(Some(witness)) => Some(self.refuted(&witness, space)),
                Some(None) if space.incomplete.is_none() => Some(Outcome::Holds(Proof::AllValues)),
                _ => None,
            })
        };
        if let Some(outcome) = search(FIRST_SEARCH_STEPS)? {
            return Ok(outcome);
        }
        let system = space.language.system(self.budget)?;
        let (bounds, others): (Vec<&Atom>, Vec<&Atom>) = open.into_iter().partition(|atom| atom.is_lower_bound());
        for atom in bounds {
            if let Some(least) =
                system.minimize(&atom.form, self.budget)?.filter(|least| !atom.holds_at(least.counts()))
            {
                return Ok(self.refuted(&least, space));
            }
        }
        if others.is_empty() {
            return Ok(space
                .incomplete
                .map_or(Outcome::Holds(Proof::LeastWords), |reason| Outcome::Unknown(Some(reason))));
        }
        // The closure may take all the time there is, so the words that cost least come first.
        let generators = system.slice(&self.budget.with_steps(SHORTENING_STEPS)).witnesses;
        if let Some(witness) = generators.iter().find(|witness| self.fails_at(witness.counts())) {
            return Ok(self.refuted(witness, space));
        }
        if let Some(outcome) = search(SHORTENING_STEPS)? {
            return Ok(outcome);
        }
        let sets = space.incomplete.map_or_else(|| closure(&system), Err)?;
        let mut cases = others.iter().flat_map(|atom| sets.iter().map(move |set| atom.holds_on_set(set, self.budget)));
        if cases.try_fold(true, |all, holds| Ok::<_, Exhausted>(all && holds?))? {
            return Ok(Outcome::Holds(Proof::Closure));
        }
        Ok(search(LAST_SEARCH_STEPS).ok().flatten().unwrap_or(Outcome::Unknown(None)))
    }

    pub(super) fn conclude(&self, outcome: Outcome, upper: Option<&Hull>) -> Verdict {
        let budget = &grace();
        let values = upper.and_then(|upper| {
            upper.image(|point| Vector::dense(self.terms.iter().map(|term| term.dot(point))), budget).ok()
        });
        let relations = values
            .as_ref()
            .and_then(|values| values.coset()?.relations(self.terms.len(), budget).ok())
            .unwrap_or_default();
        Verdict {
            outcome,
            relations,
            residue: upper.and_then(Hull::coset).map(|coset| coset.values(&self.atoms[0].form)),
        }
    }
}
