//! The uses of operators that have the right sorts, and are refused all the same. They show only
//! once a function has its arguments, and a formula its polarity.

use parikh_core::Budget;
use parikh_syntax::Span;
use rustc_hash::FxHashSet;

use super::error::{ErrorKind, Outcome, fail};
use super::expander::{Scope, spend};
use crate::evaluate::{Evaluator, Model};
use crate::term::{Op, Sort, Term, Terms};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Polarity {
    Positive,
    Negative,
    Both,
}

#[derive(Default)]
pub(super) struct Support {
    /// The terms that have passed, with all their parts.
    passed: FxHashSet<(Term, Polarity)>,
}

impl Support {
    /// `span` is the place of `root`.
    pub(super) fn check(
        &mut self,
        scope: &Scope,
        (root, polarity): (Term, Polarity),
        span: Span,
        budget: &Budget,
    ) -> Outcome<()> {
        let (terms, model) = (&scope.terms, Model::default());
        let mut constants = Evaluator::new(terms, &model, budget);
        let (mut seen, mut pending) = (FxHashSet::default(), vec![(root, polarity)]);
        while let Some((term, polarity)) = pending.pop() {
            if self.passed.contains(&(term, polarity)) || !seen.insert((term, polarity)) {
                continue;
            }
            spend(budget, 1 + terms.arguments(term).len(), span)?;
            if let Some((name, how)) = refusal(terms, term, polarity, &mut constants) {
                let place = scope.places.get(&term).copied().unwrap_or(span);
                let message = format!("the operator `{name}` is not supported {how}");
                return fail(ErrorKind::Undefined, place, message);
            }
            for (at, &argument) in terms.arguments(term).iter().enumerate() {
                pending.push((argument, inner_polarity(terms, term, at, polarity)));
            }
        }
        self.passed.extend(seen);
        Ok(())
    }
}

fn inner_polarity(terms: &Terms, term: Term, at: usize, outer: Polarity) -> Polarity {
    match (terms.op(term), outer) {
        (Op::And | Op::Exists, _) => outer,
        (Op::Ite, _) if at > 0 && terms.sort(term) == Sort::Bool => outer,
        (Op::Not, Polarity::Positive) => Polarity::Negative,
        (Op::Not, Polarity::Negative) => Polarity::Positive,
        _ => Polarity::Both,
    }
}

/// The operator of `term` and how it is used, if that is not supported.
fn refusal(
    terms: &Terms,
    term: Term,
    polarity: Polarity,
    constants: &mut Evaluator,
) -> Option<(&'static str, &'static str)> {
    let arguments = terms.arguments(term);
    let open = arguments.iter().filter(|&&argument| !terms.is_ground(argument)).count();
    match terms.op(term) {
        Op::Exists if polarity == Polarity::Negative => {
            Some(("exists", "under a negation, as a universal quantifier"))
        }
        Op::Exists if polarity == Polarity::Both => Some(("exists", "where it may be false")),
        Op::Times if open > 1 => Some(("*", "between two terms that are not constant")),
        Op::Range if open > 0 => Some(("re.range", "on a string with variables")),
        op @ (Op::Div | Op::Mod) => {
            let name = if *op == Op::Div { "div" } else { "mod" };
            if !terms.is_ground(arguments[1]) {
                return Some((name, "with a divisor that is not constant"));
            }
            let is_zero = constants.number(arguments[1]).is_ok_and(|divisor| divisor.is_zero());
            is_zero.then_some((name, "with the divisor 0"))
        }
        _ => None,
    }
}
