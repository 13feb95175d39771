//! From a text to a scheme, and to the places of its names.

mod automaton;
mod inference;
mod lexer;
mod lifting;
mod parser;
mod syntax;

pub use lexer::is_name;
use parikh_syntax::Span;
use syntax::{Form, Syntax};

use crate::Scheme;
use crate::scheme::Name;

/// The most problems that are reported. More are not worth reading.
const MOST_PROBLEMS: usize = 100;

/// The kind of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    /// The text is malformed.
    Syntax,
    /// A nonterminal has no rule.
    Undefined,
    /// Two types clash.
    Type,
    /// Something is too large.
    Limit,
    /// No error: the start symbol never leads to a rule.
    Unused,
    /// No error: a transition is not used as it may seem.
    Ignored,
    /// No error: the automaton has two transitions for one state and terminal.
    Nondeterministic,
}

/// Something to say about a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Its kind.
    pub kind: ProblemKind,
    /// The place.
    pub span: Span,
    /// One line that stands alone.
    pub message: String,
}

impl Problem {
    fn new(kind: ProblemKind, span: Span, message: impl Into<String>) -> Self {
        Self { kind, span, message: message.into() }
    }
}

/// The names of a text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Names {
    /// The start symbol comes first.
    pub nonterminals: Vec<String>,
    /// In alphabetical order.
    pub terminals: Vec<String>,
    /// The parameters of different rules are listed apart, even if they have one name.
    pub variables: Vec<String>,
    /// The initial state comes first.
    pub states: Vec<String>,
}

/// A place of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mention {
    /// The place.
    pub span: Span,
    /// What is meant.
    pub name: Name,
    /// Whether it is defined there.
    pub defines: bool,
}

/// Where a rule or a lambda is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RulePlace {
    /// The nonterminal, or `_fun`.
    pub head: Span,
    /// All of it.
    pub span: Span,
}

/// What a text holds. With errors, it is as much as could be made out.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// The scheme, unless there is an error.
    pub scheme: Option<Scheme>,
    /// Errors and remarks.
    pub problems: Vec<Problem>,
    /// The names.
    pub names: Names,
    /// Their places.
    pub mentions: Vec<Mention>,
    /// The rules in the order of the text, and then the lambdas.
    pub rules: Vec<RulePlace>,
    /// Each `_case` and `_dcons`.
    pub matches: Vec<Span>,
    /// The section of the automaton, with its keywords, if that is checked.
    pub automaton: Option<Span>,
    /// The outermost comments, with their delimiters.
    pub comments: Vec<Span>,
}

impl Reading {
    /// The place of the start symbol's first head.
    pub fn start(&self) -> Span {
        let is_start = |it: &&Mention| it.defines && it.name == Name::Nonterminal(0);
        self.mentions.iter().find(is_start).map_or(Span::at(0), |head| head.span)
    }
}

/// The errors that can be found without the types.
pub fn syntax_errors(text: &str) -> Vec<Problem> {
    parser::parse(text, None).1.problems
}

/// Reads a scheme, which starts at `start` or else at its first rule. This never fails: a mistake becomes a [`Problem`].
pub fn read(text: &str, start: Option<&str>) -> Reading {
    let (syntax, mut reading) = parser::parse(text, start);
    if !reading.problems.is_empty() {
        return reading;
    }
    let scheme = inference::infer(text, &syntax, &reading)
        .and_then(|typing| lifting::lift(&syntax, typing, &mut reading))
        .and_then(|scheme| {
            let automaton =
                automaton::of(&syntax, &scheme, &mut reading).map_err(|one| vec![one])?;
            Ok(Scheme { automaton, ..scheme })
        });
    match scheme {
        Ok(scheme) => {
            reading.scheme = Some(scheme);
            report_unused(&syntax, &mut reading);
        }
        Err(problems) => reading.problems = problems,
    }
    reading
}

fn report_unused(syntax: &Syntax, reading: &mut Reading) {
    let mut bodies = vec![Vec::new(); reading.names.nonterminals.len()];
    for definition in &syntax.definitions {
        bodies[definition.nonterminal].push(definition.body);
    }
    let mut pending = std::mem::take(&mut bodies[0]);
    while let Some(expression) = pending.pop() {
        let form = &syntax.expressions[expression].form;
        if let Form::Nonterminal(number) = form {
            pending.append(&mut bodies[*number]);
        }
        pending.extend(form.parts());
    }
    for (definition, place) in syntax.definitions.iter().zip(&reading.rules) {
        let is_unused = !std::mem::take(&mut bodies[definition.nonterminal]).is_empty();
        if is_unused && reading.problems.len() < MOST_PROBLEMS {
            let name = &reading.names.nonterminals[definition.nonterminal];
            let message = format!("the start symbol never leads to `{name}`");
            reading.problems.push(Problem::new(ProblemKind::Unused, place.head, message));
        }
    }
}
