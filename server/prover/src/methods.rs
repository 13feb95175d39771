//! The methods, cheapest first. Each takes a question and a budget, and gives a proof, a real
//! counterexample, or nothing.

mod automaton;
mod consequences;
mod extremes;
mod hull;
mod image;
mod polyhedra;
pub(crate) mod question;
mod search;
mod slice;
mod solutions;
mod span;
mod stacks;
mod sums;

use parikh_core::efforts::consequences::PREMISE_STEPS;
use parikh_core::efforts::methods::STEPS_PER_NODE;
use parikh_core::{Budget, Exhausted};

use crate::Reason;
use crate::known::setting::Wish;
use crate::methods::question::{Answer, Question};

pub(crate) struct Method {
    /// For the log.
    name: &'static str,
    run: fn(&Question, &Budget) -> Result<Answer, Reason>,
    allowance: Allowance,
}

/// What a method may spend before the next has its turn.
enum Allowance {
    /// It ends soon, or sets its own limits.
    Own,
    /// So many steps, and more for a large system. With more, fewer cases go on to the later
    /// methods, and those that do go on later.
    Steps(u64),
    /// This percentage of what is left.
    Share(u32),
}

use Allowance::{Own, Share, Steps};

pub(crate) const METHODS: &[Method] = &[
    Method { name: "hull", run: hull::decide, allowance: Own },
    Method { name: "one solution", run: solutions::briefly, allowance: Own },
    Method { name: "short words", run: search::briefly, allowance: Own },
    Method { name: "best derivations", run: image::best_derivations, allowance: Steps(2_000_000) },
    Method { name: "least words", run: extremes::least_words, allowance: Share(50) },
    Method { name: "span", run: span::disequations, allowance: Steps(10_000_000) },
    Method { name: "signs", run: span::signs, allowance: Steps(5_000_000) },
    Method { name: "polyhedra", run: polyhedra::impatiently, allowance: Steps(5_000_000) },
    Method { name: "words within a limit", run: extremes::within_limit, allowance: Steps(200_000) },
    Method { name: "best values", run: stacks::best_values, allowance: Steps(5_000_000) },
    Method {
        name: "values within a limit",
        run: stacks::within_limit,
        allowance: Steps(2_000_000),
    },
    Method { name: "longer words", run: search::further, allowance: Own },
    Method { name: "algebra", run: on_polynomials, allowance: Steps(10_000_000) },
    Method { name: "automaton", run: automaton::with_few_states, allowance: Steps(20_000_000) },
    Method { name: "integer program", run: image::integer_program, allowance: Steps(10_000_000) },
    Method { name: "algebra", run: on_linear_conditions, allowance: Steps(10_000_000) },
    Method { name: "generators of the closure", run: slice::generators, allowance: Own },
    Method {
        name: "words within a limit",
        run: extremes::within_limit,
        allowance: Steps(2_000_000),
    },
    Method { name: "one solution", run: solutions::at_length, allowance: Own },
    Method {
        name: "best values",
        run: stacks::best_values_at_length,
        allowance: Steps(100_000_000),
    },
    Method {
        name: "values within a limit",
        run: stacks::within_limit_at_length,
        allowance: Steps(50_000_000),
    },
    Method { name: "patient polyhedra", run: polyhedra::patiently, allowance: Steps(30_000_000) },
    // Where one of the next four applies, it is sure to answer in the end.
    Method { name: "best derivations", run: image::best_derivations, allowance: Share(50) },
    Method { name: "integer program", run: image::integer_program, allowance: Share(70) },
    Method { name: "span", run: span::disequations, allowance: Share(70) },
    Method { name: "automaton", run: automaton::with_many_states, allowance: Share(70) },
    Method {
        name: "words within a limit",
        run: extremes::within_limit,
        allowance: Steps(50_000_000),
    },
    Method { name: "values within a limit", run: stacks::within_limit, allowance: Share(50) },
    Method { name: "algebra", run: by_algebra, allowance: Steps(100_000_000) },
    Method { name: "slice closure", run: slice::closure, allowance: Own },
    Method { name: "long words", run: search::at_length, allowance: Own },
];

/// The first method needs nothing but the summary, so it can be tried on an interim one.
pub(crate) const BY_SUMMARY: &[Method] = METHODS.split_at(1).0;

/// So many methods are tried on a case as soon as it turns up. The others wait until all cases are
/// known, so that a hard case does not hide an easy counterexample.
pub(crate) const QUICK: usize = 3;

/// So many come before the first that makes a setting of its own.
pub(crate) const DIRECT: usize = 13;

/// What algebra asks about one branch. They look only at the conditions, and not at the literals.
const LINEAR: &[Method] = &[
    Method { name: "hull", run: hull::decide, allowance: Own },
    Method { name: "values within a limit", run: stacks::within_limit, allowance: Share(50) },
    Method { name: "polyhedra", run: polyhedra::impatiently, allowance: Share(30) },
    Method { name: "best values", run: stacks::best_values, allowance: Share(50) },
];

fn on_polynomials(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    if question.conditions.polynomials.is_empty() {
        Ok(Answer::Open)
    } else {
        by_algebra(question, budget)
    }
}

/// They come later, since only a curve through the words can help with them.
fn on_linear_conditions(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    if question.conditions.polynomials.is_empty() {
        by_algebra(question, budget)
    } else {
        Ok(Answer::Open)
    }
}

fn by_algebra(question: &Question, budget: &Budget) -> Result<Answer, Reason> {
    let others = |branch: &Question, budget: &Budget| {
        ask_all(LINEAR, branch, &budget.with_steps(PREMISE_STEPS))
    };
    consequences::decide(question, &others, budget)
}

impl Method {
    /// A method that has only used up its own allowance leaves the question open.
    pub(crate) fn ask(&self, question: &Question, budget: &Budget) -> Result<Answer, Reason> {
        let (literals, answer) = (question.literals.len(), tracing::field::Empty);
        let phase = tracing::info_span!("method", name = self.name, literals, answer).entered();
        let allowance = match self.allowance {
            Own => budget.clone(),
            Steps(steps) => {
                let nodes = question.setting.space()?.system.size() as u64;
                budget.with_steps(steps + STEPS_PER_NODE * nodes)
            }
            Share(percent) => budget.share(percent),
        };
        let result = match (self.run)(question, &allowance) {
            Err(Reason::Exhausted(Exhausted::Steps)) => {
                budget.check().map(|()| Answer::Open).map_err(Reason::from)
            }
            result => result,
        };
        match &result {
            Ok(Answer::Excluded(..)) => phase.record("answer", "proof"),
            Ok(Answer::Met(_)) => phase.record("answer", "counterexample"),
            Ok(Answer::Open) => phase.record("answer", "none"),
            Err(reason) => phase.record("answer", reason.to_string()),
        };
        result
    }
}

/// Asks the methods in turn, until one answers. An error says why the first that failed did.
pub(crate) fn ask_all(
    methods: &[Method],
    question: &Question,
    budget: &Budget,
) -> Result<Answer, Reason> {
    let stopped = question.setting.summary.unfinished;
    let mut failure = None;
    for method in methods {
        // What has stopped the hull would stop the other methods too.
        if stopped.is_some() && method.name != METHODS[0].name {
            break;
        }
        match method.ask(question, budget) {
            Ok(Answer::Open) => {}
            Ok(Answer::Excluded(_, None))
                if question.setting.shared.wish == Wish::OnlyCertificate => {}
            Err(reason @ Reason::Exhausted(_)) => failure = failure.or(Some(reason)),
            result => return result,
        }
    }
    failure.or(stopped).map_or(Ok(Answer::Open), Err)
}
