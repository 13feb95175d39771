//! The hull of a language or of a solution set, with real examples.

use std::sync::{Arc, Mutex, OnceLock};

use parikh_automata::Weighted;
use parikh_equations::{Bounds, Encoding, Exploration, Graph, Solution};
use parikh_grammar::{Language, Summaries, System, Witness, Word};
use parikh_sets::{Budget, Exhausted, Hull, Relation, Vector};

use crate::model::Subject;
use crate::task::{Context, discard, lock};

/// What may still be spent on presenting a result after the time has run out.
const GRACE_STEPS: u64 = 50_000_000;

/// Summaries are kept for the next version of a file if they took this many steps, and then for as long as it has more
/// than this many rules.
const WORTH_KEEPING: u64 = 3_000_000;
const LARGE_GRAMMAR: usize = 50;

/// The summaries of the last version of a file that was saturated.
pub(crate) type Cache = Mutex<Option<Arc<Summaries>>>;

/// A real word or solution.
#[derive(Clone)]
pub(crate) struct Example {
    pub(crate) counts: Vector,
    /// For a word: its derivation.
    pub(crate) witness: Option<Witness>,
    words: OnceLock<Vec<Word>>,
}

impl Example {
    pub(crate) fn word(witness: &Witness, terminals: usize) -> Self {
        Self {
            counts: witness.counts().filter(|i| i < terminals),
            witness: Some(witness.clone()),
            words: OnceLock::new(),
        }
    }

    pub(crate) fn solution(solution: Solution) -> Self {
        Self { counts: solution.counts, witness: None, words: solution.values.into() }
    }

    /// The word, or the value of each variable.
    pub(crate) fn words(&self) -> &[Word] {
        self.words.get_or_init(|| self.witness.iter().map(|witness| witness.word(Some)).collect())
    }
}

/// What a summary was computed from, for further questions.
#[derive(Default)]
pub(crate) enum Source {
    #[default]
    None,
    Grammar(Language, System),
    Graph(Arc<(Graph, Encoding)>),
}

#[derive(Default)]
pub(crate) struct Summary {
    pub(crate) dimension: usize,
    /// The hull of the examples.
    pub(crate) lower: Hull,
    pub(crate) examples: Vec<Example>,
    /// A hull that is proved to hold everything.
    pub(crate) upper: Option<Hull>,
    /// What `upper` obeys.
    pub(crate) relations: Vec<Relation>,
    /// Whether the two hulls are the same.
    pub(crate) exact: bool,
    pub(crate) unfinished: Option<Exhausted>,
    /// The rules that finished derivations use, if all are known.
    pub(crate) used_rules: Option<Vec<usize>>,
    /// Whether there is no word only because of the restriction.
    pub(crate) restricted_away: bool,
    pub(crate) source: Source,
}

/// A budget for the small steps that turn what is known into an answer, even if the time is up.
pub(crate) fn grace() -> Budget {
    Budget::unlimited().with_steps(GRACE_STEPS)
}

impl Summary {
    /// How many examples are made ready to show.
    pub(crate) const SHOWN: usize = 5;

    pub(crate) fn of(subject: &Subject, cache: &Cache, context: &Context<Self>) -> Self {
        let budget = &context.budget;
        match subject {
            Subject::Grammar(grammar, None) => {
                Self::of_language(Ok(Language::of(grammar)), grammar.terminals, cache, budget)
            }
            Subject::Grammar(grammar, Some(dfa)) => {
                let free = Language::of(grammar);
                let summary = Self::of_language(
                    free.product(&Weighted::accepting(dfa), 0, budget),
                    grammar.terminals,
                    cache,
                    budget,
                );
                let restricted_away =
                    summary.is_empty() && free.system(budget).is_ok_and(|system| !system.rules().is_empty());
                Self { restricted_away, ..summary }
            }
            Subject::Equations(problem) => {
                let summary = |bounds: &Bounds| Self::of_bounds(bounds.clone(), problem.dimension(), budget);
                summary(&Exploration::new(problem).bounds(budget, |bounds| context.publish(summary(bounds))))
            }
        }
    }

    fn of_language(language: Result<Language, Exhausted>, dimension: usize, cache: &Cache, budget: &Budget) -> Self {
        let (language, system) =
            match language.and_then(|language| language.system(budget).map(|system| (language, system))) {
                Ok(both) => both,
                Err(reason) => return Self { dimension, unfinished: Some(reason), ..Self::default() },
            };
        let used = system.rules();
        let (mut earlier, before) = (lock(cache).clone().filter(|_| used.len() > LARGE_GRAMMAR), budget.spent());
        let (found, summaries) = system.hull_reusing(earlier.as_deref(), budget);
        // Reuse can pick other examples of the same length, so a quick saturation is better done afresh.
        let worthwhile = budget.spent() - before > WORTH_KEEPING || earlier.is_some();
        if let Some(summaries) = summaries {
            let replaced = std::mem::replace(&mut *lock(cache), worthwhile.then(|| Arc::new(summaries)));
            replaced.into_iter().for_each(|replaced| discard((replaced, earlier.take())));
        }
        let examples: Vec<Example> = found.witnesses.iter().map(|witness| Example::word(witness, dimension)).collect();
        let exact = found.unfinished.is_none();
        let (upper, used_rules) = (exact.then(|| found.closure.clone()), system.unfinished().is_none().then_some(used));
        let (lower, unfinished, source) = (found.closure, found.unfinished, Source::Grammar(language, system));
        Self { dimension, lower, examples, upper, exact, unfinished, used_rules, source, ..Self::default() }
            .described(budget)
    }

    fn of_bounds(
        Bounds { lower, solutions, upper, exact, graph, unfinished }: Bounds,
        dimension: usize,
        budget: &Budget,
    ) -> Self {
        let (examples, source) =
            (solutions.into_iter().map(Example::solution).collect(), graph.map_or(Source::None, Source::Graph));
        Self { dimension, lower, examples, upper, exact, unfinished, source, ..Self::default() }.described(budget)
    }

    /// Adds the relations. A hull whose relations cannot be written down is not called exact.
    fn described(mut self, budget: &Budget) -> Self {
        if budget.check() == Err(Exhausted::Cancelled) {
            return Self { unfinished: Some(Exhausted::Cancelled), ..Self::default() };
        }
        if let Some(coset) = self.upper.as_ref().and_then(Hull::coset) {
            match coset
                .relations(self.dimension, budget)
                .or_else(|reason| coset.relations(self.dimension, &grace()).map_err(|_| reason))
            {
                Ok(relations) => self.relations = relations,
                Err(reason) => (self.exact, self.unfinished) = (false, Some(reason)),
            }
        }
        self.examples.iter().take(Self::SHOWN).for_each(|example| _ = example.words());
        self
    }

    pub(crate) fn yields_of(&self, nonterminal: usize, budget: &Budget) -> Self {
        let language = match &self.source {
            Source::Grammar(language, _) => language.yields_of(nonterminal, budget),
            _ => Err(self.unfinished.unwrap_or(Exhausted::Time)),
        };
        Self { source: Source::None, ..Self::of_language(language, self.dimension, &Cache::default(), budget) }
    }

    /// Whether it is proved that there is no word or solution.
    pub(crate) fn is_empty(&self) -> bool {
        self.upper.as_ref().is_some_and(|upper| upper.coset().is_none())
    }

    pub(crate) fn has_closed_graph(&self) -> bool {
        matches!(&self.source, Source::Graph(found) if found.0.is_closed())
    }
}
