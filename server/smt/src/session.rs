//! A conversation with a tool: each command is answered as soon as all of it has arrived.

use parikh_core::Budget;

use crate::answer::{Answer, NO_MODEL};
use crate::front::error::Error;
use crate::front::{COPY_STEPS, Check, Command, Interpreter, Stream};
use crate::reply::{Reply, quoted, show_model, show_values};

/// What a command has to say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Response {
    /// To a check.
    Answer(Reply),
    /// Anything else that went well, as it is printed.
    Text(String),
    /// The command is at fault, and has had no effect.
    Fault(Error),
    /// The command is well formed, but cannot be answered now, for this reason.
    Refusal(String),
    /// A remark for a person, which is no part of the conversation.
    Warning(Error),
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
    last: Option<Answer>,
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
        while self.waiting.is_none() && !self.has_ended {
            if self.is_interactive {
                self.reading_steps = 0;
            }
            let left = Interpreter::STEPS.saturating_sub(self.reading_steps);
            let reading = Budget::unlimited().with_steps(left);
            let prints_success = self.interpreter.prints_success();
            let read = self.stream.next().map(|piece| self.interpreter.interpret(piece, &reading));
            // These copies are not kept, so only the time to make them counts.
            let is_copy = matches!(read, Some(Ok(Command::CheckSat(_) | Command::GetModel(_))));
            self.reading_steps += reading.spent() / if is_copy { COPY_STEPS as u64 } else { 1 };
            self.waiting = match read {
                Some(Ok(command)) => self.perform(command, prints_success, &budget),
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

    /// `printed_success` is the option before the command, which `reset` may have changed.
    fn perform(
        &mut self,
        command: Command,
        printed_success: bool,
        budget: &impl Fn() -> Budget,
    ) -> Option<Response> {
        let prints_success = self.interpreter.prints_success();
        let last = self.last.as_ref().filter(|_| self.interpreter.is_checked);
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
            Command::GetModel(constants) => values(&constants).map(|own| show_model(&own)),
            Command::GetValue(asked) => values(&asked).map(|own| show_values(&own)),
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
        let answer = Answer::to(check, self.interpreter.terms(), &budget());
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
        let late = || Budget::unlimited().with_time(Duration::ZERO);
        let responses: Vec<Response> = std::iter::from_fn(|| session.respond(late)).collect();
        assert_eq!(responses[0], Response::Text("((1 1))".into()));
        assert!(matches!(responses[9], Response::Refusal(_)));
    }
}
