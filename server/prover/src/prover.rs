//! The tasks that all questions about one subject share.

pub(crate) mod bounds;
pub(crate) mod certifier;
mod comparison;
mod deferred;
mod examination;
mod image;
pub(crate) mod indirect;
pub(crate) mod measure;
pub(crate) mod restriction;
pub(crate) mod solutions;
mod yields;

use std::sync::{Arc, Mutex};

use parikh_core::efforts::indirect::MODEL_STEPS;
use parikh_core::{Budget, Exhausted};
use parikh_equations::{Exploration, Graph, Legend, Problem};
use parikh_kernel::{Kernel, Origin};
use rustc_hash::FxHashMap;

use crate::decide::decide;
use crate::decide::derivable::{denied_word, deny, derive};
use crate::decide::inequalities::inequalities;
use crate::known::projection::Projection;
use crate::known::setting::{Explored, Shared, Wish};
use crate::prover::bounds::Enclosure;
use crate::prover::certifier::{certified, certified_verdict};
use crate::prover::deferred::Deferred;
use crate::prover::indirect::Indirect;
use crate::prover::restriction::Restricted;
use crate::prover::solutions::Solutions;
use crate::schedule::{Context, lock};
use crate::{
    Bounds, Cache, Claim, Closure, Inequality, Invariants, Occupancy, Outcome, Points, Proof,
    Reason, Runner, Scope, Subject, Summary, Task, Verdict,
};

/// Answers questions about one subject. Each answer is a task, which starts when it is first wanted.
pub struct Prover {
    shared: Shared,
    /// The same, with the hull and the closure of some letter counts, if only those are asked for.
    projected: Option<Shared>,
    runner: Arc<Runner>,
    yields: Mutex<FxHashMap<usize, Task<Summary>>>,
    grammar: Task<Result<Legend, Reason>>,
    solutions: Task<Solutions>,
    inequalities: Task<Vec<Inequality>>,
    /// By degree.
    invariants: Mutex<FxHashMap<usize, Task<Invariants>>>,
    occupancies: Mutex<FxHashMap<Points, Task<Vec<Occupancy>>>>,
    measures: Mutex<FxHashMap<measure::Measure, Arc<Prover>>>,
    /// What all work is handed to, if the subject cannot be saturated itself.
    indirect: Option<Arc<dyn Indirect>>,
}

impl Prover {
    /// `cache` may have served an earlier version of the subject.
    pub fn new(subject: Arc<Subject>, cache: Arc<Cache>, runner: &Arc<Runner>) -> Self {
        Self::with(Kernel::new(subject, Origin::Written), cache, Wish::Certificate, runner)
    }

    /// For equations that are only a step in another search, which has no use for certificates.
    pub fn unchecked(problem: Problem, runner: &Arc<Runner>) -> Self {
        let kernel = Kernel::new(Subject::Equations(problem).into(), Origin::Written);
        Self::with(kernel, Arc::default(), Wish::Verdict, runner)
    }

    fn with(kernel: Kernel, cache: Arc<Cache>, wish: Wish, runner: &Arc<Runner>) -> Self {
        let (subject, kernel) = (kernel.subject().clone(), Arc::new(kernel));
        let certifies = wish == Wish::Certificate && matches!(*subject, Subject::Equations(_));
        let summary = Task::new(runner, {
            let kernel = kernel.clone();
            move |context| {
                let summary = Summary::of(&kernel, &cache, context);
                if certifies { certified(summary, &kernel, context) } else { Some(summary) }
            }
        });
        let graph = Task::new(runner, {
            let (subject, summary) = (subject.clone(), summary.clone());
            move |context| explore(&subject, &summary, context)
        });
        let closure = Task::new(runner, {
            let (summary, graph) = (summary.clone(), graph.clone());
            move |context| {
                let summary = summary.needed(&context.budget, |_| false)?;
                Some(Closure::of(
                    &summary,
                    || Explored::space(&graph, &[], &context.budget),
                    &context.budget,
                ))
            }
        });
        let grammar = Task::new(runner, {
            let graph = graph.clone();
            move |context| {
                let explored = graph.needed(&context.budget, |_| false)?;
                Some(explored.closed().and_then(|graph| Ok(graph.grammar(&context.budget)?)))
            }
        });
        let shared = Shared { subject, kernel, summary, closure, graph, wish };
        let solutions = Task::of(runner, {
            let shared = shared.clone();
            move |budget| Solutions::of(&shared, budget)
        });
        let inequalities = Task::new(runner, {
            let shared = shared.clone();
            move |context| inequalities(&shared, &context.budget)
        });
        Self {
            shared,
            projected: None,
            runner: runner.clone(),
            yields: Mutex::default(),
            grammar,
            solutions,
            inequalities,
            invariants: Mutex::default(),
            occupancies: Mutex::default(),
            measures: Mutex::default(),
            indirect: None,
        }
    }

    /// For a language over so many terminals that lies between two bounds, which are made when a
    /// task first needs them.
    pub fn between(
        terminals: usize,
        runner: &Arc<Runner>,
        bounds: impl Fn(&Budget) -> Option<Result<Bounds, Exhausted>> + Send + 'static,
    ) -> Self {
        let own_runner = runner.clone();
        let make = move |budget: &Budget| match bounds(budget)? {
            Ok(bounds) => Some(Ok(Self::of_bounds(&bounds, &own_runner))),
            Err(reason) => Some(Err(reason.into())),
        };
        Self::by_way_of(Arc::new(Deferred::new(terminals, runner, make)), runner)
    }

    fn of_bounds(bounds: &Bounds, runner: &Arc<Runner>) -> Self {
        let of = |bound: &Arc<Subject>| {
            Self::with(
                Kernel::new(bound.clone(), Origin::Translated),
                Arc::default(),
                Wish::Verdict,
                runner,
            )
        };
        let lower = of(&bounds.lower);
        let Some(upper) = &bounds.upper else { return lower };
        let upper = of(upper);
        Self::by_way_of(Arc::new(Enclosure { lower, upper }), runner)
    }

    /// For the solutions of a problem that also meet a claim. Its inequalities and its grammar are
    /// those of all solutions.
    pub fn restricted(problem: &Problem, restriction: Claim, runner: &Arc<Runner>) -> Self {
        let problem = problem.clone();
        let whole = Self::new(Subject::Equations(problem.clone()).into(), Arc::default(), runner);
        Self::by_way_of(
            Arc::new(Restricted { whole, problem, restriction, projection: None }),
            runner,
        )
    }

    fn by_way_of(indirect: Arc<dyn Indirect>, runner: &Arc<Runner>) -> Self {
        let summary = Task::new(runner, {
            let indirect = indirect.clone();
            move |context| indirect.summary(context)
        });
        let closure = Task::new(runner, {
            let (indirect, summary) = (indirect.clone(), summary.clone());
            move |context| {
                indirect.closure(&*summary.needed(&context.budget, |_| false)?, &context.budget)
            }
        });
        let inequalities = Task::new(runner, {
            let indirect = indirect.clone();
            move |context| indirect.inequalities(&context.budget)
        });
        let upper = indirect.upper();
        Self {
            shared: Shared { summary, closure, ..upper.shared.clone() },
            projected: None,
            runner: runner.clone(),
            yields: Mutex::default(),
            grammar: upper.grammar.clone(),
            solutions: upper.solutions.clone(),
            inequalities,
            invariants: Mutex::default(),
            occupancies: Mutex::default(),
            measures: Mutex::default(),
            indirect: Some(indirect),
        }
    }

    /// A prover whose hull, closure and polynomial equations are those of these letter counts
    /// alone. Its vectors have 0 for the others, but its examples and verdicts are as before.
    pub fn counting(&self, coordinates: &[usize]) -> Self {
        if let Some(indirect) = &self.indirect {
            return Self::by_way_of(indirect.counting(coordinates), &self.runner);
        }
        let projection = Arc::new(Projection::onto(coordinates));
        let summary = Task::new(&self.runner, {
            let (projection, whole) = (projection.clone(), self.shared.summary.clone());
            move |context| {
                let whole = whole.needed(&context.budget, |_| false)?;
                Some(projection.summary(&whole, &context.budget))
            }
        });
        let closure = Task::new(&self.runner, {
            let whole = self.shared.clone();
            move |context| projection.closure(&whole, &context.budget)
        });
        Self { projected: Some(Shared { summary, closure, ..self.shared.clone() }), ..self.copy() }
    }

    /// One that shares the tasks which every prover has.
    fn copy(&self) -> Self {
        Self {
            shared: self.shared.clone(),
            projected: None,
            runner: self.runner.clone(),
            yields: Mutex::default(),
            grammar: self.grammar.clone(),
            solutions: self.solutions.clone(),
            inequalities: self.inequalities.clone(),
            invariants: Mutex::default(),
            occupancies: Mutex::default(),
            measures: Mutex::default(),
            indirect: self.indirect.clone(),
        }
    }

    fn shown(&self) -> &Shared {
        self.projected.as_ref().unwrap_or(&self.shared)
    }

    /// The verdict on the only claim that this prover serves. `is_proved_in_model` is a second way
    /// to prove it, for when grammars do not. That goes first, unless the bounds `are_exact`, since
    /// a proof about a grammar is checked.
    pub fn into_verdict(
        self,
        claim: Claim,
        are_exact: impl Fn(&Budget) -> Option<bool> + Send + 'static,
        is_proved_in_model: impl Fn(&Budget) -> Result<bool, Exhausted> + Send + 'static,
    ) -> Task<Verdict> {
        let (runner, own) = (self.runner.clone(), Private(self));
        Task::of(&runner, move |budget| {
            let (Private(prover), are_exact) = (&own, are_exact(budget)?);
            let in_model = || Some(Verdict::new(Outcome::Holds(Proof::FiniteModel)));
            let tried = (!are_exact).then(|| is_proved_in_model(&budget.with_steps(MODEL_STEPS)));
            if tried == Some(Ok(true)) {
                return in_model();
            }
            let verdict = prover.decide(&claim, budget)?;
            let is_open = matches!(
                verdict.outcome,
                Outcome::Unknown(Reason::OnlyBounds | Reason::Exhausted(_))
            );
            if is_open && matches!(tried, None | Some(Err(Exhausted::Steps))) {
                let rest = if budget.check().is_ok() { budget.clone() } else { budget.overtime() };
                if is_proved_in_model(&rest) == Ok(true) {
                    return in_model();
                }
            }
            Some(verdict)
        })
    }

    /// The hull of the letter counts.
    pub fn summary(&self) -> &Task<Summary> {
        &self.shown().summary
    }

    /// The slice closure of the letter counts.
    pub fn closure(&self) -> &Task<Closure> {
        &self.shown().closure
    }

    /// The inequalities between two letter counts that are quick to prove and do not follow from
    /// an equation between the two.
    pub fn inequalities(&self) -> &Task<Vec<Inequality>> {
        &self.inequalities
    }

    /// The polynomial equations of the letter counts, up to a degree.
    pub fn invariants(&self, degree: usize) -> Task<Invariants> {
        let (shared, indirect) = (self.shown().clone(), self.indirect.clone());
        let work = move |context: &Context<Invariants>| match &indirect {
            Some(indirect) => {
                let own = shared.summary.needed(&context.budget, |_| false)?;
                indirect.invariants(&own, degree, &context.budget)
            }
            None => Invariants::of(degree, &shared, &context.budget).map(Arc::new),
        };
        lock(&self.invariants)
            .entry(degree)
            .or_insert_with(|| Task::new(&self.runner, work))
            .clone()
    }

    /// For equations, a grammar of the solutions: see [`Graph::grammar`].
    pub fn grammar_of_solutions(&self) -> &Task<Result<Legend, Reason>> {
        &self.grammar
    }

    /// For equations, their solutions in closed form.
    pub fn solutions(&self) -> &Task<Solutions> {
        &self.solutions
    }

    /// The verdict on a claim. If the claim refers to a letter, a variable, a term or a fact that
    /// does not exist, the task may fail.
    pub fn verdict(&self, claim: Claim) -> Task<Verdict> {
        if let (Scope::Yields(_) | Scope::Runs, Subject::Grammar(grammar, None), None) =
            (&claim.scope, &*self.shared.subject, &self.indirect)
        {
            return yields::verdict(grammar, &claim, &self.runner);
        }
        let (shared, indirect) = (self.shared.clone(), self.indirect.clone());
        Task::new(&self.runner, move |context| {
            verdict(&claim, &shared, indirect.as_deref(), &context.budget)
        })
    }

    /// For each of the points, whether a word or a solution has it.
    pub fn occupancy(&self, points: Points) -> Task<Vec<Occupancy>> {
        let (shared, indirect, own) = (self.shared.clone(), self.indirect.clone(), points.clone());
        let work = move |context: &Context<Vec<Occupancy>>| {
            let verdict = |claim: &Claim, budget: &Budget| {
                verdict(claim, &shared, indirect.as_deref(), budget)
            };
            own.decide(shared.subject.letters(), verdict, &context.budget)
        };
        lock(&self.occupancies)
            .entry(points)
            .or_insert_with(|| Task::new(&self.runner, work))
            .clone()
    }

    /// How many of the tasks of [`Self::occupancy`] have ended.
    pub fn finished_occupancies(&self) -> usize {
        lock(&self.occupancies).values().filter(|task| !task.peek().is_running()).count()
    }

    /// The verdict, on this thread. `None` if the work is cancelled.
    pub(crate) fn decide(&self, claim: &Claim, budget: &Budget) -> Option<Verdict> {
        verdict(claim, &self.shared, self.indirect.as_deref(), budget)
    }

    /// The summary of the words that a nonterminal yields.
    pub fn yields(&self, nonterminal: usize) -> Task<Summary> {
        let whole = self.shared.summary.clone();
        let work = move |context: &Context<Summary>| {
            Some(whole.needed(&context.budget, |_| false)?.yields_of(nonterminal, &context.budget))
        };
        lock(&self.yields)
            .entry(nonterminal)
            .or_insert_with(|| Task::new(&self.runner, work))
            .clone()
    }

    /// Stops all work but the verdicts, which their holders cancel.
    pub fn cancel(&self) {
        for shared in [&self.shared, self.shown()] {
            shared.summary.cancel();
            shared.closure.cancel();
        }
        self.shared.graph.cancel();
        self.grammar.cancel();
        self.solutions.cancel();
        self.inequalities.cancel();
        lock(&self.invariants).values().for_each(Task::cancel);
        lock(&self.occupancies).values().for_each(Task::cancel);
        lock(&self.yields).values().for_each(Task::cancel);
        lock(&self.measures).values().for_each(|measuring| measuring.cancel());
        if let Some(indirect) = &self.indirect {
            indirect.cancel();
        }
    }
}

/// A prover that serves one task, and stops when that ends.
struct Private(Prover);

impl Drop for Private {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

fn verdict(
    claim: &Claim,
    shared: &Shared,
    indirect: Option<&dyn Indirect>,
    budget: &Budget,
) -> Option<Verdict> {
    match (indirect, &claim.scope) {
        (_, Scope::Yields(_) | Scope::Runs) | (Some(_), Scope::Compared(_)) => {
            Some(Verdict::new(Outcome::Unknown(Reason::NoMethod)))
        }
        (None, Scope::Compared(sets)) => comparison::compare(claim, sets, &shared.kernel, budget),
        (Some(indirect), _) => indirect.verdict(claim, budget),
        (None, Scope::Derivable(word)) => derive(word, shared, budget),
        (None, _) if let Some(word) = denied_word(claim) => deny(claim, &word, shared, budget),
        (None, _)
            if shared.wish == Wish::Certificate
                && matches!(*shared.subject, Subject::Equations(_)) =>
        {
            certified_verdict(claim, shared, budget)
        }
        (None, _) => decide(claim, shared, budget),
    }
}

/// The closed graph, which an exact hull does not always need.
fn explore(
    subject: &Subject,
    summary: &Task<Summary>,
    context: &Context<Explored>,
) -> Option<Explored> {
    let summary = summary.needed(&context.budget, |interim| interim.closed_graph().is_some())?;
    let Subject::Equations(problem) = subject else {
        return Some(Explored(Err(summary.unfinished.unwrap_or(Reason::NoMethod))));
    };
    let found: Result<(Graph, Option<Exhausted>), Exhausted> = match summary.closed_graph() {
        Some(graph) => Ok((graph.clone(), None)),
        None => {
            let _phase = tracing::info_span!("closing the graph").entered();
            Exploration::new(problem).graph(false, &context.budget)
        }
    };
    Some(Explored(found.map_err(Reason::from)))
}
