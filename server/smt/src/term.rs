//! The value of an expression, once its definitions are expanded.

use parikh_automata::Regex;
use parikh_sets::{Budget, Int, Vector};
use parikh_syntax::Span;

use crate::error::{ErrorKind, Outcome, fail};
use crate::formula::Part;

// These limits bound the memory of one term, which `let` can double at each level. Higher ones
// would admit larger scripts, and let a short one take that much more.
const MOST_STRING_SYMBOLS: usize = 1_000_000;
const MOST_REGEX_NODES: usize = 20_000;
const MOST_BITS: usize = 400_000;

#[derive(Clone)]
pub(crate) enum Term {
    /// The number of a formula.
    Bool(usize),
    String(Vec<Part>),
    /// `form · unknowns + constant`, with the coordinates of `Unknown`.
    Int(Vector, Int),
    Regex {
        regex: Regex,
        nodes: usize,
    },
}

impl Term {
    /// What a copy costs, in steps.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Bool(_) => 1,
            Self::String(parts) => parts.len(),
            Self::Int(form, constant) => form.cost() + constant.excess_bits(),
            Self::Regex { nodes, .. } => 8 * nodes,
        }
    }

    pub(crate) fn check_size(&self, span: Span) -> Outcome<()> {
        let (size, most, unit) = match self {
            Self::Bool(_) => return Ok(()),
            Self::String(parts) => (parts.len(), MOST_STRING_SYMBOLS, "symbols"),
            Self::Int(..) => (self.size(), MOST_BITS, "binary digits"),
            Self::Regex { nodes, .. } => (*nodes, MOST_REGEX_NODES, "operators and letters"),
        };
        if size > most {
            return fail(
                ErrorKind::Limit,
                span,
                format!("this term passes the limit of {most} {unit}"),
            );
        }
        Ok(())
    }
}

/// Accounts for the work of building the term at `span`.
pub(crate) fn spend(budget: &Budget, steps: usize, span: Span) -> Outcome<()> {
    if budget.spend(steps).is_err() {
        return fail(
            ErrorKind::Limit,
            span,
            "with its definitions expanded, the script passes the limit on size",
        );
    }
    Ok(())
}
