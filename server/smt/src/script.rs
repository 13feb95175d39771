//! A whole script that has been read, and what can be asked of it.

use parikh_core::Budget;
use parikh_syntax::{MAX_FILE_SIZE, Span};

use crate::answer::Answer;
use crate::conjunction::{System, system};
use crate::front::error::{Error, ErrorKind, fail};
use crate::front::{Check, Command, Interpreter, Stream};
use crate::reply::{Reply, Value};
use crate::term::Term;

/// A script without faults. One without `check-sat` is checked at its end.
pub struct Script {
    interpreter: Interpreter,
    requests: Vec<Request>,
    /// Those that are declared at the first check.
    first_constants: Vec<(String, Term)>,
}

enum Request {
    Check(Check),
    /// The constants, unless the assertions have changed since the last check.
    Model(Option<Vec<(String, Term)>>),
}

impl Script {
    /// Reads all of a script, so that a mistake is reported before any answer.
    pub fn read(text: &str) -> Result<Self, Error> {
        let _phase = tracing::info_span!("reading SMT-LIB", bytes = text.len()).entered();
        if text.len() > MAX_FILE_SIZE {
            let message =
                format!("the file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20);
            return fail(ErrorKind::Limit, Span::at(0), message);
        }
        let (mut stream, mut interpreter) = (Stream::default(), Interpreter::default());
        stream.feed(text);
        stream.close();
        let budget = Budget::unlimited().with_steps(Interpreter::STEPS);
        let (mut requests, mut first_constants) = (Vec::new(), None);
        while let Some(piece) = stream.next() {
            match interpreter.interpret(piece, &budget)? {
                Command::CheckSat(check) => {
                    first_constants.get_or_insert_with(|| interpreter.constants());
                    requests.push(Request::Check(check));
                }
                Command::GetModel(constants) => {
                    requests.push(Request::Model(interpreter.is_checked.then_some(constants)));
                }
                Command::Exit => break,
                _ => {}
            }
        }
        let first_constants = first_constants.unwrap_or_else(|| {
            requests.insert(0, Request::Check(interpreter.check()));
            interpreter.constants()
        });
        Ok(Self { interpreter, requests, first_constants })
    }

    /// The reply to each check and `get-model`. All checks share the budget.
    pub fn run(&self, budget: &Budget) -> Vec<Reply> {
        let (terms, mut last) = (self.interpreter.terms(), None);
        let reply = |request: &Request| match request {
            Request::Check(check) => last.insert(Answer::to(check, terms, budget)).reply(),
            Request::Model(constants) => {
                let values = last.as_ref().zip(constants.as_ref());
                let values = values.and_then(|(last, own)| last.values(own, terms, budget).ok());
                let listed = |(name, datum)| Some((name, Value::of(&datum)?));
                Reply::Model(values.map(|values| values.into_iter().filter_map(listed).collect()))
            }
        };
        self.requests.iter().map(reply).collect()
    }

    /// The first check as a system of equations, if it is a conjunction without arithmetic.
    pub fn system(&self, budget: &Budget) -> Result<System, Error> {
        let check = self.requests.iter().find_map(|request| match request {
            Request::Check(check) => Some(check),
            Request::Model(_) => None,
        });
        let assertions = &check.expect("every script has a check").assertions;
        system(self.interpreter.terms(), assertions, &self.first_constants, budget)
    }
}
