//! The hull of a language or of a set of solutions, with real examples.

use std::sync::{Arc, Mutex};

use parikh_core::efforts::summary::{LARGE_GRAMMAR, WORTH_KEEPING};
use parikh_core::{Budget, Exhausted, Grammar};
use parikh_equations::{Bounds, Encoding, Graph, bounds};
use parikh_grammar::{Language, Saturated, Summaries};
use parikh_kernel::{HullProof, Hulls, Kernel, Reading};
use parikh_sets::{Hull, Relation};

use crate::schedule::{Context, discard, lock};
use crate::space::Space;
use crate::{Example, Reason, Subject};

/// The saturation of the last version of a subject, which spares work on the next.
#[derive(Default)]
pub struct Cache(Mutex<Option<Arc<Summaries>>>);

/// What is known of the letter counts of all words or solutions.
#[derive(Clone, Default)]
pub struct Summary {
    /// The number of entries in a vector.
    pub dimension: usize,
    /// The hull of the examples.
    pub lower: Hull,
    /// Real words or solutions.
    pub examples: Vec<Example>,
    /// A hull that is proved to hold everything.
    pub upper: Option<Hull>,
    /// What `upper` obeys.
    pub relations: Vec<Relation>,
    /// Why the two hulls are not known to be the same, once the work has ended.
    pub unfinished: Option<Reason>,
    /// The rules that finished derivations use, if all are known.
    pub used_rules: Option<Vec<usize>>,
    /// Whether there is no word only because of the restriction.
    pub restricted_away: bool,
    /// For equations: whether the kernel has accepted the relations of an exact hull.
    pub is_checked: bool,
    /// What it has accepted then, unless there are restricting lines.
    pub proof: Option<Arc<HullProof>>,
    /// For equations: the steps that it has taken.
    pub(crate) effort: u64,
    /// The language that was saturated, unless the bounds of equations were used instead.
    pub(crate) space: Option<Arc<Space>>,
    /// The solution graph as far as those bounds needed it.
    pub(crate) graph: Option<Arc<(Graph, Encoding)>>,
    /// The cosets that the checker has accepted. With a `space`, `upper` is only set with them.
    pub(crate) hulls: Option<Arc<Hulls>>,
}

impl Summary {
    /// How many examples are made ready to show.
    pub const SHOWN: usize = 5;

    pub(crate) fn of(kernel: &Kernel, cache: &Cache, context: &Context<Self>) -> Self {
        let budget = &context.budget;
        let (grammar, restriction) = match &**kernel.subject() {
            Subject::Grammar(grammar, restriction) => (grammar, restriction.as_ref()),
            Subject::Equations(problem) => {
                let _phase = tracing::info_span!("solution graph", variables = problem.variables())
                    .entered();
                let summary = |known| {
                    let known = Self::of_bounds(known, problem.dimension()).described(budget);
                    Self { effort: budget.spent(), ..known }
                };
                let publish = |known: &Bounds| context.publish(summary(known.clone()));
                return summary(bounds(problem, budget, publish));
            }
        };
        let space = Reading::default()
            .automaton(restriction, grammar.terminals, budget)
            .map_err(Reason::from)
            .and_then(|automaton| Space::of_subject(kernel, automaton, 0, budget));
        let mut summary = match space {
            Ok(space) => Self::of_space(space, Some(cache), budget).described(budget),
            Err(reason) => Self::failed(grammar.terminals, reason),
        };
        summary.restricted_away =
            restriction.is_some() && summary.is_empty() && has_words(grammar, budget);
        summary
    }

    pub(crate) fn failed(dimension: usize, reason: Reason) -> Self {
        Self { dimension, unfinished: Some(reason), ..Self::default() }
    }

    /// Saturates a language. The hull counts only once the checker has accepted it.
    pub(crate) fn of_space(space: Space, cache: Option<&Cache>, budget: &Budget) -> Self {
        let used_rules = space.system.rules();
        let (found, summaries) = saturate(&space, cache, used_rules.len(), budget);
        let mut summary = Self { dimension: space.language.dimension(), ..Self::default() };
        summary.unfinished = found.unfinished.or(space.incomplete).map(Reason::from);
        if let Some(summaries) = summaries {
            let advice =
                Hulls { contexts: space.system.contexts().into(), cosets: summaries.cosets() };
            match check(&space, advice, &found, budget) {
                Ok(hulls) => summary.hulls = Some(hulls),
                Err(reason @ Reason::Rejected(_)) => {
                    return Self::failed(summary.dimension, reason);
                }
                Err(reason) => summary.unfinished = Some(reason),
            }
        }
        if summary.unfinished.is_none() {
            summary.upper = Some(found.closure.clone());
        }
        if space.incomplete.is_none() {
            summary.used_rules = Some(used_rules);
        }
        summary.examples = found.witnesses.iter().map(|witness| space.example(witness)).collect();
        summary.lower = found.closure;
        summary.space = Some(Arc::new(space));
        summary
    }

    fn of_bounds(bounds: Bounds, dimension: usize) -> Self {
        Self {
            dimension,
            lower: bounds.lower,
            examples: bounds.solutions.into_iter().map(Example::sample).collect(),
            upper: bounds.upper,
            unfinished: bounds.unfinished.map(Reason::from),
            graph: bounds.graph,
            ..Self::default()
        }
    }

    /// Adds the relations. A hull whose relations cannot be written down is not called exact.
    pub(crate) fn described(mut self, budget: &Budget) -> Self {
        if budget.check() == Err(Exhausted::Cancelled) {
            return Self::failed(self.dimension, Exhausted::Cancelled.into());
        }
        if let Some(coset) = self.upper.as_ref().and_then(Hull::coset) {
            let _phase =
                tracing::info_span!("relations", rank = coset.lattice.basis().len()).entered();
            match coset.relations(self.dimension, budget) {
                Ok(relations) => self.relations = relations,
                Err(reason) => match coset.relations(self.dimension, &budget.overtime()) {
                    Ok(relations) => self.relations = relations,
                    Err(_) => self.unfinished = Some(reason.into()),
                },
            }
        }
        for example in self.examples.iter().take(Self::SHOWN) {
            example.words();
        }
        self
    }

    /// The summary of the words that a nonterminal yields in finished derivations.
    pub(crate) fn yields_of(&self, nonterminal: usize, budget: &Budget) -> Self {
        let space = self.language().and_then(|language| {
            Space::of_grammar(&language.yields_of(nonterminal, budget)?.grammar(), None, 0, budget)
        });
        match space {
            Ok(space) => Self {
                space: None,
                hulls: None,
                ..Self::of_space(space, None, budget).described(budget)
            },
            Err(reason) => Self::failed(self.dimension, reason),
        }
    }

    /// The language of a grammar, or why it was not built.
    pub fn language(&self) -> Result<&Language, Reason> {
        match &self.space {
            Some(space) => Ok(&space.language),
            None => Err(self.unfinished.unwrap_or(Reason::NoMethod)),
        }
    }

    /// Whether it is proved that there is no word or solution.
    pub fn is_empty(&self) -> bool {
        self.upper.as_ref().is_some_and(|upper| upper.coset().is_none())
    }

    pub(crate) fn closed_graph(&self) -> Option<&Graph> {
        self.graph.as_ref().map(|found| &found.0).filter(|graph| graph.is_closed())
    }
}

fn has_words(grammar: &Grammar, budget: &Budget) -> bool {
    Language::of(grammar).system(budget).is_ok_and(|system| !system.rules().is_empty())
}

/// The hull, and what each node kept if the saturation has finished.
fn saturate(
    space: &Space,
    cache: Option<&Cache>,
    rules: usize,
    budget: &Budget,
) -> (Saturated<Hull>, Option<Arc<Summaries>>) {
    let earlier = cache.and_then(|cache| lock(&cache.0).clone()).filter(|_| rules > LARGE_GRAMMAR);
    let phase = tracing::info_span!(
        "saturation",
        reuses = earlier.is_some(),
        steps = tracing::field::Empty
    )
    .entered();
    let before = budget.spent();
    let (found, summaries) = space.system.hull_reusing(earlier.as_deref(), budget);
    let steps = budget.spent() - before;
    phase.record("steps", steps);
    let summaries = summaries.map(Arc::new);
    if let (Some(cache), Some(summaries)) = (cache, &summaries) {
        let kept = (steps > WORTH_KEEPING || earlier.is_some()).then(|| summaries.clone());
        if let Some(replaced) = std::mem::replace(&mut *lock(&cache.0), kept) {
            discard((replaced, earlier));
        }
    }
    (found, summaries)
}

/// Checks a hull from above by its certificate, and from below by replaying its witnesses.
fn check(
    space: &Space,
    advice: Hulls,
    found: &Saturated<Hull>,
    budget: &Budget,
) -> Result<Arc<Hulls>, Reason> {
    let _phase =
        tracing::info_span!("check hull", lattices = advice.cosets.lattices.len()).entered();
    let advice = Arc::new(advice);
    let hull = space.audit().hull(&advice, budget)?;
    let shown = found.closure.coset().map(|coset| (&coset.base, coset.lattice.basis()));
    if hull.coset().map(|(base, rows)| (base, &rows[..])) != shown {
        return Err(Reason::mismatch("the hull is not the one that was checked"));
    }
    space.replay(&found.witnesses, budget)?;
    Ok(advice)
}

#[cfg(test)]
mod tests {
    use parikh_core::{Item, Rule};

    use super::*;

    fn powers_of(word: usize) -> Grammar {
        let body = [vec![Item::Terminal(0); word], vec![Item::call(0)]].concat();
        Grammar {
            terminals: 1,
            nonterminals: 1,
            start: 0,
            rules: vec![Rule::plain(0, body), Rule::plain(0, vec![])],
        }
    }

    #[test]
    fn a_hull_that_the_checker_rejects_proves_nothing() {
        let budget = Budget::unlimited();
        let space = |word| Space::of_grammar(&powers_of(word), None, 0, &budget).unwrap();
        assert!(Summary::of_space(space(2), None, &budget).upper.is_some());
        // As if the solver had misread the grammar.
        let summary =
            Summary::of_space(Space { audited: space(3).audited, ..space(2) }, None, &budget);
        assert!(summary.upper.is_none() && summary.examples.is_empty());
        assert!(
            summary
                .unfinished
                .unwrap()
                .to_string()
                .ends_with("please report this bug, with the file")
        );
    }
}
