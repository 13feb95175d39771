//! The long computations about one subject. Their results have no names and no positions.

mod closure;
mod judge;
mod proof;
mod summary;
mod verdict;

use std::sync::{Arc, Mutex};

pub(crate) use closure::Closure;
use parikh_equations::{Exploration, Graph};
use parikh_sets::Exhausted;
use rustc_hash::FxHashMap;
pub(crate) use summary::{Cache, Example, Source, Summary};
pub(crate) use verdict::{Outcome, Proof, Verdict, Violation};

use crate::model::{Claim, Subject};
use crate::task::{Runner, Task, lock};

/// A graph, and why it is open if it is.
pub(crate) type Explored = Result<(Graph, Option<Exhausted>), Exhausted>;

/// The tasks that all questions about a subject share.
#[derive(Clone)]
pub(crate) struct Shared {
    pub(crate) subject: Arc<Subject>,
    pub(crate) summary: Task<Summary>,
    pub(crate) closure: Task<Closure>,
    /// For equations: the closed graph, which an exact hull does not always need.
    pub(crate) graph: Task<Explored>,
}

pub(crate) struct Saturation {
    pub(crate) shared: Shared,
    runner: Arc<Runner>,
    yields: Mutex<FxHashMap<usize, Task<Summary>>>,
}

impl Saturation {
    pub(crate) fn new(subject: Arc<Subject>, cache: Arc<Cache>, runner: &Arc<Runner>) -> Self {
        let summary = Task::new(runner, {
            let subject = subject.clone();
            move |context| Some(Summary::of(&subject, &cache, context))
        });
        let graph = Task::new(runner, {
            let (subject, summary) = (subject.clone(), summary.clone());
            move |context| {
                let Subject::Equations(problem) = &*subject else { unreachable!("only equations have a graph") };
                Some(match &context.need(&summary, Summary::has_closed_graph)?.source {
                    Source::Graph(found) if found.0.is_closed() => Ok((found.0.clone(), None)),
                    _ => Exploration::new(problem).graph(false, &context.budget),
                })
            }
        });
        let closure = Task::new(runner, {
            let (subject, summary, graph) = (subject.clone(), summary.clone(), graph.clone());
            move |context| Closure::of(&subject, &summary, &graph, context)
        });
        Self { shared: Shared { subject, summary, closure, graph }, runner: runner.clone(), yields: Mutex::default() }
    }

    pub(crate) fn verdict(&self, claim: Claim) -> Task<Verdict> {
        let shared = self.shared.clone();
        Task::new(&self.runner, move |context| Verdict::of(&claim, &shared, context))
    }

    /// The summary of the words that a nonterminal yields.
    pub(crate) fn yields(&self, nonterminal: usize) -> Task<Summary> {
        let whole = self.shared.summary.clone();
        let task = || {
            Task::new(&self.runner, move |context| {
                Some(context.need(&whole, |_| false)?.yields_of(nonterminal, &context.budget))
            })
        };
        lock(&self.yields).entry(nonterminal).or_insert_with(task).clone()
    }

    pub(crate) fn cancel(&self) {
        self.shared.summary.cancel();
        self.shared.closure.cancel();
        self.shared.graph.cancel();
        lock(&self.yields).values().for_each(Task::cancel);
    }
}
