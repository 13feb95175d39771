//! A script that has been read, and what can be asked of it.

use parikh_equations::Problem;
use parikh_sets::Budget;
use parikh_syntax::Span;

use crate::commands::{self, Command, Context};
use crate::conjunction::Conjunction;
use crate::error::{Error, ErrorKind, fail};
use crate::formula::{Constant, Formulas};
use crate::reply::Reply;
use crate::{reader, search};

/// A script without faults. One without `check-sat` is checked at its end.
pub struct Script {
    formulas: Formulas,
    commands: Vec<Command>,
}

/// Word equations with regular constraints, and their names.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct System {
    /// The equations and the constraints.
    pub problem: Problem,
    /// The name of each letter, which may stand for many characters that are never mentioned.
    pub letters: Vec<String>,
    /// The name of each variable. One that the script does not declare is called `term.N`.
    pub variables: Vec<String>,
}

impl Script {
    /// Reads all of a script, so that a mistake is reported before any answer.
    pub fn read(text: &str) -> Result<Self, Error> {
        let _phase = tracing::info_span!("reading SMT-LIB", bytes = text.len()).entered();
        let (formulas, commands) = commands::interpret(text, &reader::read(text)?)?;
        Ok(Self { formulas, commands })
    }

    /// The reply to each `check-sat` and `get-model`. All checks share the budget.
    pub fn run(&self, budget: &Budget) -> Vec<Reply> {
        let mut replies = Vec::new();
        let mut values = None;
        for command in &self.commands {
            let reply = match command {
                Command::CheckSat(Context { assertions, constants }) => {
                    values = None;
                    let phase = tracing::info_span!(
                        "check-sat",
                        assertions = assertions.len(),
                        constants = constants.len(),
                        steps = tracing::field::Empty
                    )
                    .entered();
                    let before = budget.spent();
                    let found = search::satisfy(&self.formulas, assertions, budget);
                    phase.record("steps", budget.spent() - before);
                    match found {
                        Ok(Some(model)) => {
                            let named = constants
                                .iter()
                                .map(|(name, constant)| (name.clone(), model.value(*constant)));
                            values = Some(named.collect());
                            Reply::Sat
                        }
                        Ok(None) => Reply::Unsat,
                        Err(reason) => Reply::Unknown(reason.to_string()),
                    }
                }
                Command::GetModel { is_checked: true } => Reply::Model(values.clone()),
                Command::GetModel { is_checked: false } => Reply::Model(None),
            };
            replies.push(reply);
        }
        replies
    }

    /// The first check as a system of equations, if it is a conjunction without arithmetic.
    pub fn system(&self, budget: &Budget) -> Result<System, Error> {
        let context = self.first_check();
        let mut conjunction = Conjunction::new(&self.formulas);
        for assertion in &context.assertions {
            conjunction.assume(assertion.formula, true);
            if !conjunction.is_plain() {
                let message = "a hull needs a conjunction of equations and memberships, \
                               without lengths, disjunctions or disequations";
                return fail(ErrorKind::Syntax, assertion.span, message);
            }
        }
        let (problem, letters) = match conjunction.problem(budget) {
            Ok(built) => built,
            Err(reason) => {
                return fail(
                    ErrorKind::Limit,
                    Span::at(0),
                    format!("the constraints are too large: {reason}"),
                );
            }
        };
        let letters =
            letters.iter().map(|letter| self.formulas.alphabet.name(letter.class)).collect();
        let mut variables: Vec<String> =
            (0..problem.variables()).map(|number| format!("term.{number}")).collect();
        for (name, constant) in &context.constants {
            if let Constant::String(number) = *constant {
                variables[number].clone_from(name);
            }
        }
        Ok(System { problem, letters, variables })
    }

    fn first_check(&self) -> &Context {
        for command in &self.commands {
            if let Command::CheckSat(context) = command {
                return context;
            }
        }
        unreachable!("every script has a check")
    }
}
