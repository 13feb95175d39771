//! Decides one claim. "Holds" comes only from a set that is proved to hold every word, and "violated" only from a word.

use parikh_equations::{Graph, Reader};
use parikh_grammar::System;
use parikh_sets::{Budget, Exhausted, Int, Relation, Vector};

use super::judge::{Judge, Space};
use super::{Example, Shared, Source, Summary};
use crate::model::{Claim, Subject, Term};
use crate::task::Context;

/// The allowance for finding a counterexample in a graph that is still open.
const EARLY_STEPS: u64 = 4_000_000;

/// What a claim rests on, from the cheapest to the dearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Proof {
    Hull,
    LeastWords,
    Closure,
    /// The terms take finitely many values, and all were seen.
    AllValues,
}

pub(crate) struct Violation {
    pub(crate) example: Example,
    /// The value of each term.
    pub(crate) values: Vec<Int>,
    /// For a word: the rules that it uses, and the start of its leftmost derivation.
    pub(crate) rules: Vec<usize>,
    pub(crate) derivation: Vec<usize>,
}

pub(crate) enum Outcome {
    Holds(Proof),
    Violated(Violation),
    /// Why the work stopped, unless it was the method that fell short.
    Unknown(Option<Exhausted>),
}

pub(crate) struct Verdict {
    pub(crate) outcome: Outcome,
    /// What is proved of the terms.
    pub(crate) relations: Vec<Relation>,
    /// It is proved that the form of the first atom is this value plus a multiple of this step.
    pub(crate) residue: Option<(Int, Int)>,
}

impl Verdict {
    pub(crate) fn of(claim: &Claim, shared: &Shared, context: &Context<Self>) -> Option<Self> {
        let reader = |term: &Term| match term {
            Term::Read(function, variables) => {
                Some(Reader { variables: variables.clone(), function: (**function).clone() })
            }
            _ => None,
        };
        let readers: Vec<Reader> = claim.terms.iter().filter_map(reader).collect();
        if readers.is_empty() {
            Self::by_counts(claim, shared, context)
        } else {
            Self::by_readers(claim, &readers, shared, context)
        }
    }

    fn unknown(reason: Exhausted) -> Self {
        Self { outcome: Outcome::Unknown(Some(reason)), relations: Vec::new(), residue: None }
    }

    /// A claim about letter counts needs no saturation of its own.
    fn by_counts(claim: &Claim, shared: &Shared, context: &Context<Self>) -> Option<Self> {
        let judge = Judge::new(claim, &shared.subject, |_| Vector::ZERO, &context.budget);
        let refutes = |example: &&Example| judge.fails_at(&example.counts);
        let open = |summary: &Summary| judge.unproved(summary.upper.as_ref(), summary.dimension);
        let summary = context.need(&shared.summary, |summary| {
            summary.examples.iter().any(|e| refutes(&e)) || open(summary).is_empty()
        })?;
        let mut closed = None;
        let (example, open) =
            (summary.examples.iter().filter(refutes).min_by_key(|example| example.counts.total()), open(&summary));
        if example.is_none()
            && !open.is_empty()
            && matches!(*shared.subject, Subject::Equations(_))
            && summary.exact
            && !summary.has_closed_graph()
        {
            let found = context.need(&shared.graph, |_| false)?.as_ref().clone();
            closed = found.and_then(|(graph, unfinished)| Ok((graph.encoding(&[], &context.budget)?, unfinished))).ok();
        }
        let space = match (&summary.source, &closed) {
            (_, Some((encoding, unfinished))) => Some(Space::of_encoding(encoding, *unfinished)),
            (Source::Grammar(language, _), _) => Some(Space { language, encoding: None, incomplete: None }),
            (Source::Graph(found), _) => {
                Some(Space::of_encoding(&found.1, (!found.0.is_closed()).then_some(Exhausted::Time)))
            }
            (Source::None, _) => None,
        };
        let outcome = match (example, space) {
            (Some(example), space) => {
                let shorter =
                    space.as_ref().and_then(|space| Some((judge.shorter(space, example.counts.total())?, space)));
                shorter.map_or_else(
                    || judge.violation(example.clone(), &example.counts),
                    |(witness, space)| judge.refuted(&witness, space),
                )
            }
            _ if open.is_empty() => Outcome::Holds(Proof::Hull),
            (None, Some(space)) if summary.exact => {
                let closure = |_: &System| {
                    let closure = context.need(&shared.closure, |_| false).ok_or(Exhausted::Cancelled)?;
                    closure.unfinished.map_or_else(|| Ok(closure.sets.clone()), Err)
                };
                judge.inequalities(&space, open, closure).unwrap_or_else(|reason| Outcome::Unknown(Some(reason)))
            }
            _ => Outcome::Unknown(summary.unfinished.or(Some(Exhausted::Time))),
        };
        Some(judge.conclude(outcome, summary.upper.as_ref()))
    }

    /// A claim with counters gets the product with just those.
    fn by_readers(claim: &Claim, readers: &[Reader], shared: &Shared, context: &Context<Self>) -> Option<Self> {
        let budget = &context.budget;
        let summary =
            context.need(&shared.summary, |summary| summary.has_closed_graph() || !summary.examples.is_empty())?;
        let on_graph = |graph: &Graph, incomplete: Option<Exhausted>, budget: &Budget| {
            Self::in_space(
                claim,
                &shared.subject,
                &Space::of_encoding(&graph.encoding(readers, budget)?, incomplete),
                budget,
            )
        };
        let verdict = match (&summary.source, &*shared.subject) {
            _ if summary.is_empty() => {
                Ok(Self { outcome: Outcome::Holds(Proof::Hull), relations: Vec::new(), residue: None })
            }
            (Source::Grammar(language, _), _) => (|| {
                let mut functions = readers.iter().enumerate().map(|(at, reader)| reader.function.shifted(at));
                let first = functions.next().unwrap_or_default();
                let automaton = functions.try_fold(first, |all, next| all.product(&next, budget))?;
                let language = &language.product(&automaton, readers.len(), budget)?;
                Self::in_space(claim, &shared.subject, &Space { language, encoding: None, incomplete: None }, budget)
            })(),
            (_, Subject::Grammar(..)) => Err(summary.unfinished.unwrap_or(Exhausted::Time)),
            (source, Subject::Equations(_)) => {
                // The graph so far may hold a counterexample long before it closes.
                if let Source::Graph(found) = source
                    && !found.0.is_closed()
                    && let Ok(early) = on_graph(&found.0, Some(Exhausted::Time), &budget.with_steps(EARLY_STEPS))
                    && matches!(early.outcome, Outcome::Violated(_))
                {
                    return Some(early);
                }
                let found = context.need(&shared.graph, |_| false)?;
                found
                    .as_ref()
                    .as_ref()
                    .map_err(|reason| *reason)
                    .and_then(|(graph, unfinished)| on_graph(graph, *unfinished, budget))
            }
        };
        Some(verdict.unwrap_or_else(Self::unknown))
    }

    fn in_space(claim: &Claim, subject: &Subject, space: &Space, budget: &Budget) -> Result<Self, Exhausted> {
        let judge = Judge::new(claim, subject, |counter| space.language.counter(counter), budget);
        let found = space.language.system(budget)?.hull(budget);
        let unfinished = found.unfinished.or(space.incomplete);
        let upper = unfinished.is_none().then_some(&found.closure);
        let open = judge.unproved(upper, space.language.dimension());
        let outcome = match found
            .witnesses
            .iter()
            .filter(|witness| judge.fails_at(witness.counts()))
            .min_by_key(|witness| witness.length())
        {
            Some(witness) => judge.refuted(judge.shorter(space, witness.length()).as_ref().unwrap_or(witness), space),
            None if open.is_empty() => Outcome::Holds(Proof::Hull),
            None if unfinished.is_some() => Outcome::Unknown(unfinished),
            None => {
                let closure = |system: &System| {
                    let mut found = system.slice(budget);
                    found.unfinished.map_or_else(|| found.closure.linear_sets(space.language.dimension(), budget), Err)
                };
                judge.inequalities(space, open, closure).unwrap_or_else(|reason| Outcome::Unknown(Some(reason)))
            }
        };
        Ok(judge.conclude(outcome, upper))
    }
}
