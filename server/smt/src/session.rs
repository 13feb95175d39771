//! A conversation with a tool: each command is answered as soon as all of it has arrived.

use std::collections::VecDeque;

use parikh_core::Budget;
use parikh_syntax::{MAX_FILE_SIZE, Span};

use crate::answer::{Answer, NO_MODEL};
use crate::conjunction::{System, system};
use crate::front::error::{Error, ErrorKind, fail};
use crate::front::{COPY_STEPS, Check, Command, Interpreter, Stream};
use crate::reply::{Constants, Reply, quoted, show_values};
use crate::term::Term;

/// What a command has to say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Response {
    /// To a check.
    Answer(Reply),
    /// To `get-model`.
    Model(Constants),
    /// Anything else that went well, as it is printed.
    Text(String),
    /// The command is at fault, and has had no effect.
    Fault(Error),
    /// The command is well formed, but cannot be answered now, for this reason.
    Refusal(String),
    /// A remark for a person, which is no part of the conversation.
    Warning(Error),
}

/// A command, with what was in force when it was read.
struct Step {
    command: Command,
    /// The option before the command, which `reset` may have changed.
    printed_success: bool,
    prints_success: bool,
    /// Whether the assertions were still those of the last check.
    is_checked: bool,
}

/// Takes a script in pieces of any size, and goes on after an error.
///
/// ```
/// use parikh_core::Budget;
/// use parikh_smt::{Reply, Response, Session};
///
/// let mut session = Session::default();
/// session.feed("(declare-const x String) (assert (= (str.at x 1) \"a\")) (check-");
/// assert_eq!(session.respond(Budget::unlimited), None);
/// session.feed("sat) (get-value ((str.indexof x \"a\" 1)))");
/// assert_eq!(session.respond(Budget::unlimited), Some(Response::Answer(Reply::Sat)));
/// let value = Response::Text("(((str.indexof x \"a\" 1) 1))".into());
/// assert_eq!(session.respond(Budget::unlimited), Some(value));
/// ```
#[derive(Default)]
pub struct Session {
    stream: Stream,
    interpreter: Interpreter,
    /// The commands that have been read ahead.
    ahead: VecDeque<Step>,
    /// With those: the constants that are declared at the first check.
    first_constants: Vec<(String, Term)>,
    last: Option<Answer>,
    /// If someone asks: for each check so far, whether its answer has been checked.
    checked: Option<Vec<bool>>,
    /// A response that waits behind a warning.
    waiting: Option<Response>,
    /// What the commands have cost to read, as far as they share the limit on size.
    reading_steps: u64,
    is_interactive: bool,
    has_responded: bool,
    has_failed: bool,
    has_ended: bool,
}

impl Session {
    /// A session that may go on for ever, so that the limit on size holds for each command.
    pub fn interactive() -> Self {
        Self { is_interactive: true, ..Self::default() }
    }

    /// Refuses a file that is too large. Other mistakes are found as its commands are run.
    pub fn of_file(text: &str) -> Result<Self, Error> {
        if text.len() > MAX_FILE_SIZE {
            let limit = MAX_FILE_SIZE >> 20;
            let message = format!("the file is larger than the limit of {limit} MiB");
            return fail(ErrorKind::Limit, Span::at(0), message);
        }
        let mut session = Self::default();
        session.feed(text);
        session.close();
        Ok(session)
    }

    /// Reads all of a script ahead, so that a mistake is reported before any answer. Only its checks
    /// and `get-model` will respond. One without a check is checked at its end.
    pub fn of_script(text: &str) -> Result<Self, Error> {
        let _phase = tracing::info_span!("reading SMT-LIB", bytes = text.len()).entered();
        let mut session = Self::of_file(text)?;
        // All copies are kept, so they count in full.
        let budget = Budget::unlimited().with_steps(Interpreter::STEPS);
        let mut first_constants = None;
        while let Some(step) = session.read(&budget).transpose()? {
            match step.command {
                Command::CheckSat(_) => {
                    first_constants.get_or_insert_with(|| session.interpreter.constants());
                }
                Command::GetModel(_) => {}
                Command::Exit => break,
                _ => continue,
            }
            session.ahead.push_back(step);
        }
        session.first_constants = first_constants.unwrap_or_else(|| {
            let check = session.step(Command::CheckSat(session.interpreter.check()), false);
            session.ahead.push_front(check);
            session.interpreter.constants()
        });
        session.has_ended = true;
        session.checked = Some(Vec::new());
        Ok(session)
    }

    /// For each check of a [script](Self::of_script) so far: whether the assertions were evaluated
    /// in its model, or the kernel has accepted the proof that there is none.
    pub fn checked(&self) -> &[bool] {
        self.checked.as_deref().unwrap_or_default()
    }

    /// The first check of a script as a system of equations, if it is a conjunction without
    /// arithmetic.
    pub fn system(text: &str, budget: &Budget) -> Result<System, Error> {
        let session = Self::of_script(text)?;
        let check = session.ahead.iter().find_map(|step| match &step.command {
            Command::CheckSat(check) => Some(check),
            _ => None,
        });
        let assertions = &check.expect("every script has a check").assertions;
        system(session.interpreter.terms(), assertions, &session.first_constants, budget)
    }

    /// Adds text to the script.
    pub fn feed(&mut self, text: &str) {
        self.stream.feed(text);
    }

    /// Says that the script has no more text.
    pub fn close(&mut self) {
        self.stream.close();
    }

    /// Whether it has met `exit` or the end of the script.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Runs commands until one has something to say. `None` if that takes more text, or it has
    /// ended. Each check asks for a `budget`. The places of errors count from the first text.
    pub fn respond(&mut self, budget: impl Fn() -> Budget) -> Option<Response> {
        if let Some(step) = self.ahead.pop_front() {
            return self.perform(step, &budget);
        }
        while self.waiting.is_none() && !self.has_ended {
            if self.is_interactive {
                self.reading_steps = 0;
            }
            let left = Interpreter::STEPS.saturating_sub(self.reading_steps);
            let reading = Budget::unlimited().with_steps(left);
            let read = self.read(&reading);
            // These copies are not kept, so only the time to make them counts.
            let is_copy = matches!(
                read,
                Some(Ok(Step { command: Command::CheckSat(_) | Command::GetModel(_), .. }))
            );
            self.reading_steps += reading.spent() / if is_copy { COPY_STEPS as u64 } else { 1 };
            self.waiting = match read {
                Some(Ok(step)) => self.perform(step, &budget),
                Some(Err(error)) => Some(Response::Fault(error)),
                None if self.stream.has_ended() => self.end(&budget),
                None => return None,
            };
            self.has_responded |= self.waiting.is_some();
            self.has_failed |= matches!(self.waiting, Some(Response::Fault(_)));
            if let Some(warning) = self.interpreter.take_warning() {
                return Some(Response::Warning(warning));
            }
        }
        self.waiting.take()
    }

    /// The next command, if all of it has arrived.
    fn read(&mut self, budget: &Budget) -> Option<Result<Step, Error>> {
        let printed_success = self.interpreter.prints_success();
        let command = self.interpreter.interpret(self.stream.next()?, budget);
        Some(command.map(|command| self.step(command, printed_success)))
    }

    fn step(&self, command: Command, printed_success: bool) -> Step {
        let prints_success = self.interpreter.prints_success();
        Step { command, printed_success, prints_success, is_checked: self.interpreter.is_checked }
    }

    fn perform(&mut self, step: Step, budget: &impl Fn() -> Budget) -> Option<Response> {
        let Step { command, printed_success, prints_success, is_checked } = step;
        let last = self.last.as_ref().filter(|_| is_checked);
        let values =
            |named: &[_]| last.ok_or(NO_MODEL)?.values(named, self.interpreter.terms(), &budget());
        let text = match command {
            Command::CheckSat(check) => return Some(self.check(&check, budget)),
            Command::Exit if !prints_success => return self.end(budget),
            Command::Exit => {
                self.has_ended = true;
                Ok("success".into())
            }
            Command::Reset if printed_success => Ok("success".into()),
            Command::Done if prints_success => Ok("success".into()),
            Command::Unsupported if prints_success => Ok("unsupported".into()),
            Command::Done | Command::Reset | Command::Unsupported => return None,
            Command::Print(text) => Ok(text),
            Command::GetModel(constants) => match values(&constants) {
                Ok(values) => return Some(Response::Model(Constants(values))),
                Err(reason) => Err(reason),
            },
            Command::GetValue(asked) => values(&asked).map(|own| show_values(&own)),
            Command::GetCore(label) => {
                let core =
                    last.and_then(|own| own.core(label, self.interpreter.terms(), &budget()));
                let text = core.map(|core| format!("({})", core.join(" ")));
                text.ok_or_else(|| "the last check has not answered `unsat`".into())
            }
            Command::GetReason => match last {
                Some(Answer::Unknown(reason)) => {
                    Ok(format!("(:reason-unknown {})", quoted(reason)))
                }
                _ => Err("the last check has not answered `unknown`".into()),
            },
        };
        Some(text.map_or_else(Response::Refusal, Response::Text))
    }

    fn check(&mut self, check: &Check, budget: &impl Fn() -> Budget) -> Response {
        let (terms, budget) = (self.interpreter.terms(), budget());
        let mut answer = Answer::to(check, terms, &budget);
        if let Some(checked) = &mut self.checked {
            checked.push(answer.check(check, terms, &budget));
        }
        Response::Answer(self.last.insert(answer).reply())
    }

    /// A script that has only stated something is checked at its end.
    fn end(&mut self, budget: &impl Fn() -> Budget) -> Option<Response> {
        self.has_ended = true;
        let check = self.interpreter.check();
        let is_wanted = !self.has_responded || !check.assertions.is_empty();
        let is_due = self.last.is_none() && !self.has_failed && !self.interpreter.prints_success();
        (is_wanted && is_due).then(|| self.check(&check, budget))
    }
}

impl Response {
    /// How SMT-LIB reports an error.
    pub fn error_text(message: &str) -> String {
        format!("(error {})", quoted(message))
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn an_interactive_command_does_not_pay_for_an_earlier_one() {
        let numbers: Vec<String> = (0..2_000).map(|number| number.to_string()).collect();
        let script = format!("(assert (distinct {})) (reset) (assert true)", numbers.join(" "));
        for (mut session, faults) in [(Session::default(), 2), (Session::interactive(), 1)] {
            session.feed(&script);
            assert_eq!(std::iter::from_fn(|| session.respond(Budget::unlimited)).count(), faults);
        }
    }

    #[test]
    fn a_model_gives_only_a_few_values_after_the_deadline() {
        let mut session = Session::default();
        session.feed(&format!("(check-sat) {}", "(get-value (1))".repeat(10)));
        assert_eq!(session.respond(Budget::unlimited), Some(Response::Answer(Reply::Sat)));
        let late = || Budget::unlimited().until(|| Duration::ZERO, Duration::ZERO);
        let responses: Vec<Response> = std::iter::from_fn(|| session.respond(late)).collect();
        assert_eq!(responses[0], Response::Text("((1 1))".into()));
        assert!(matches!(responses[9], Response::Refusal(_)));
    }
}
