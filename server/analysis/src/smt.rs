//! SMT-LIB 2.6 scripts about strings: equations, regular membership and linear arithmetic over lengths.

mod alphabet;
mod conjunction;
mod formula;
mod operators;
mod reader;
mod script;
mod search;
mod terms;

use std::sync::Arc;

use parikh_sets::Int;
use parikh_syntax::{FileKind, Span};
use script::{Command, Script};

use crate::model::{Lowered, Names, Subject};
use crate::solve::Saturation;
use crate::task::Runner;
use crate::{Code, Diagnostic, Limits, Snapshot, Sort};

/// The value of a constant in a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// Code points.
    String(Vec<u32>),
    /// An integer.
    Int(Int),
    /// A truth value.
    Bool(bool),
}

/// What a script prints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// To `check-sat`: a model has been found, substituted back and checked.
    Sat,
    /// To `check-sat`: it is proved that there is no model.
    Unsat,
    /// To `check-sat`: neither, for this reason.
    Unknown(String),
    /// To `get-model`: each declared constant with its value, if the assertions have just been found `sat`.
    Model(Option<Vec<(String, Value)>>),
}

impl Value {
    /// The name of its sort.
    pub fn sort(&self) -> &'static str {
        match self {
            Self::String(_) => "String",
            Self::Int(_) => "Int",
            Self::Bool(_) => "Bool",
        }
    }
}

/// As an SMT-LIB term.
impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::String(points) => {
                write!(f, "\"{}\"", points.iter().map(|&point| alphabet::escaped(point)).collect::<String>())
            }
            Self::Int(value) if value.is_negative() => write!(f, "(- {})", value.abs()),
            Self::Int(value) => write!(f, "{value}"),
            Self::Bool(value) => write!(f, "{value}"),
        }
    }
}

/// Runs a script. One without `check-sat` is checked at its end.
pub fn solve(text: &str, limits: Limits) -> Result<Vec<Reply>, Box<Diagnostic>> {
    let (budget, script) = (limits.budget(), Script::read(text)?);
    let (mut replies, mut model) = (Vec::new(), None);
    for command in &script.commands {
        replies.push(match command {
            Command::Check(assertions, constants) => {
                let outcome = search::satisfy(&script.formulas, assertions, &budget);
                let found = outcome.as_ref().ok().and_then(Option::as_ref);
                model = found.map(|model| {
                    constants.iter().map(|(name, constant)| (name.clone(), model.value(*constant))).collect()
                });
                match outcome {
                    Ok(Some(_)) => Reply::Sat,
                    Ok(None) => Reply::Unsat,
                    Err(reason) => Reply::Unknown(reason.to_string()),
                }
            }
            Command::Model(is_checked) => Reply::Model(model.clone().filter(|_| *is_checked)),
        });
    }
    Ok(replies)
}

/// The first check of a script as a system of equations, if it is a conjunction without arithmetic.
pub fn equations(text: &str, limits: Limits) -> Result<Snapshot, Box<Diagnostic>> {
    let script = Script::read(text)?;
    let Some(Command::Check(assertions, constants)) =
        script.commands.iter().find(|command| matches!(command, Command::Check(..)))
    else {
        unreachable!("every script has a check");
    };
    let mut conjunction = conjunction::Conjunction::new(&script.formulas);
    for &(formula, span) in assertions {
        conjunction.assume(formula, true);
        if !conjunction.is_plain() {
            let message = "a hull needs a conjunction of equations and memberships, without lengths, disjunctions or disequations";
            return Err(Diagnostic::new(Code::Syntax, span, message).into());
        }
    }
    let too_large =
        |reason| Diagnostic::new(Code::Limit, Span::at(0), format!("the constraints are too large: {reason}"));
    let (problem, letters) = conjunction.problem(&limits.budget()).map_err(too_large)?;
    let mut names = Names { kind: FileKind::Equations, lists: Default::default() };
    names.lists[Sort::Letter as usize] =
        letters.iter().map(|&(class, _)| script.formulas.alphabet.name(class)).collect();
    let name = |x: usize| {
        constants
            .iter()
            .find(|entry| entry.1 == formula::Constant::String(x))
            .map_or(format!("term.{x}"), |entry| entry.0.clone())
    };
    names.lists[Sort::Variable as usize] = (0..problem.variables()).map(name).collect();
    let subject = Arc::new(Subject::Equations(problem));
    let saturation = Arc::new(Saturation::new(subject.clone(), Arc::default(), &Runner::new(limits, Arc::new(|| {}))));
    let lowered = Arc::new(Lowered::bare(subject, names));
    let parse = Arc::new(parikh_syntax::parse("", FileKind::Equations));
    Ok(Snapshot { text: "".into(), parse, lowered, saturation, verdicts: Vec::new(), memory: Arc::default(), limits })
}
