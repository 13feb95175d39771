//! The commands of a script, and the stack of assertions that they change.

use std::collections::BTreeSet;

use parikh_sets::Budget;
use parikh_syntax::Span;
use rustc_hash::FxHashSet;

use crate::alphabet::Alphabet;
use crate::error::{ErrorKind, Outcome, fail};
use crate::expander::{Binding, Expander, Function};
use crate::formula::{Assertion, Constant, Formula, Formulas};
use crate::reader::{Expression, Forest, Shape, code_point};
use crate::term::spend;

/// What expanding definitions and building automata may cost. More admits larger scripts, and
/// delays the refusal of one that grows exponentially.
const STEPS: u64 = 200_000_000;
/// What a `check-sat` costs for each assertion and constant that it copies. More allows fewer
/// checks, and less lets their copies take more memory.
const COPY_STEPS: usize = 16;

/// What is in force at some point of a script.
#[derive(Clone, Default)]
pub(crate) struct Context {
    pub(crate) assertions: Vec<Assertion>,
    pub(crate) constants: Vec<(String, Constant)>,
}

/// A command that gets a reply.
pub(crate) enum Command {
    CheckSat(Context),
    GetModel {
        /// Whether the assertions are still those of the last check.
        is_checked: bool,
    },
}

/// How much there was before a `push`.
struct Frame {
    depth: usize,
    assertions: usize,
    constants: usize,
    globals: usize,
}

struct Interpreter<'a> {
    text: &'a str,
    expander: Expander<'a>,
    context: Context,
    frames: Vec<Frame>,
    /// The levels that have been pushed. One frame may stand for several.
    depth: usize,
    is_checked: bool,
    /// The formulas that have been searched for quantifiers, each with its polarity.
    searched: FxHashSet<(usize, bool)>,
    commands: Vec<Command>,
}

/// The formulas of a script and its commands, among which there is always a check.
pub(crate) fn interpret(text: &str, forest: &Forest) -> Outcome<(Formulas, Vec<Command>)> {
    let formulas = Formulas { alphabet: alphabet(&forest.expressions), ..Formulas::default() };
    let mut interpreter = Interpreter {
        text,
        expander: Expander::new(
            &forest.expressions,
            formulas,
            Budget::unlimited().with_steps(STEPS),
        ),
        context: Context::default(),
        frames: Vec::new(),
        depth: 0,
        is_checked: false,
        searched: FxHashSet::default(),
        commands: Vec::new(),
    };
    for &command in &forest.top {
        let span = interpreter.expander.span(command);
        let [name, ref arguments @ ..] = *interpreter.expander.list(command)? else {
            return fail(ErrorKind::Syntax, span, "expected a command");
        };
        if interpreter.expander.atom(name)? == "exit" {
            break;
        }
        interpreter.command(name, arguments, span)?;
    }
    let Interpreter { expander, context, mut commands, .. } = interpreter;
    if !commands.iter().any(|command| matches!(command, Command::CheckSat(_))) {
        commands.insert(0, Command::CheckSat(context));
    }
    Ok((expander.formulas, commands))
}

fn alphabet(expressions: &[Expression]) -> Alphabet {
    let mut mentioned = BTreeSet::new();
    let mut has_ranges = false;
    for expression in expressions {
        match &expression.shape {
            Shape::String(points) => mentioned.extend(points),
            Shape::Atom(atom) => {
                mentioned.extend(code_point(atom));
                has_ranges |= *atom == "re.range";
            }
            Shape::List(_) => {}
        }
    }
    Alphabet::new(mentioned, has_ranges)
}

impl Interpreter<'_> {
    fn command(&mut self, head: usize, arguments: &[usize], span: Span) -> Outcome<()> {
        let head_span = self.expander.span(head);
        match (self.expander.atom(head)?, arguments) {
            ("set-logic" | "set-info" | "set-option" | "get-info", _) => {}
            ("declare-const", &[name, sort]) => self.declare(name, sort)?,
            ("declare-fun", &[name, parameters, sort]) => {
                if !self.expander.list(parameters)?.is_empty() {
                    return fail(
                        ErrorKind::Undefined,
                        span,
                        "`declare-fun` with parameters is not supported",
                    );
                }
                self.declare(name, sort)?;
            }
            ("define-const", &[name, _, body]) => self.define_constant(name, body)?,
            ("define-fun", &[name, parameters, _, body]) => {
                if self.expander.list(parameters)?.is_empty() {
                    self.define_constant(name, body)?;
                } else {
                    self.expander.define(name, Binding::Function(Function { parameters, body }))?;
                }
            }
            ("assert", &[body]) => self.assert(body, span)?,
            ("check-sat", []) => self.check_sat(span)?,
            ("get-model", []) => {
                self.commands.push(Command::GetModel { is_checked: self.is_checked })
            }
            ("push", []) => self.push(1),
            ("push", &[levels]) => self.push(self.expander.index(levels)?),
            ("pop", []) => self.pop(1, span)?,
            ("pop", &[levels]) => self.pop(self.expander.index(levels)?, span)?,
            (
                "declare-const" | "declare-fun" | "define-const" | "define-fun" | "assert"
                | "check-sat" | "get-model" | "push" | "pop",
                _,
            ) => {
                let message = format!("this `{}` has the wrong arguments", head_span.of(self.text));
                return fail(ErrorKind::Syntax, span, message);
            }
            (other, _) => {
                return fail(
                    ErrorKind::Undefined,
                    head_span,
                    format!("the command `{other}` is not supported"),
                );
            }
        }
        Ok(())
    }

    fn declare(&mut self, name: usize, sort: usize) -> Outcome<()> {
        self.context.constants.push(self.expander.declare(name, sort)?);
        Ok(())
    }

    fn define_constant(&mut self, name: usize, body: usize) -> Outcome<()> {
        let term = self.expander.term(body)?;
        self.expander.define(name, Binding::Term(term))
    }

    fn assert(&mut self, body: usize, span: Span) -> Outcome<()> {
        let formula = self.expander.formula(body)?;
        self.check_quantifiers(formula)?;
        self.context.assertions.push(Assertion { formula, span });
        self.is_checked = false;
        Ok(())
    }

    fn check_sat(&mut self, span: Span) -> Outcome<()> {
        let copied = self.context.assertions.len() + self.context.constants.len();
        spend(&self.expander.budget, COPY_STEPS * copied, span)?;
        self.commands.push(Command::CheckSat(self.context.clone()));
        self.is_checked = true;
        Ok(())
    }

    fn push(&mut self, levels: usize) {
        self.frames.push(Frame {
            depth: self.depth,
            assertions: self.context.assertions.len(),
            constants: self.context.constants.len(),
            globals: self.expander.globals.len(),
        });
        self.depth += levels;
        self.is_checked = false;
    }

    fn pop(&mut self, levels: usize, span: Span) -> Outcome<()> {
        if levels > self.depth {
            return fail(ErrorKind::Syntax, span, "this pops more levels than were pushed");
        }
        self.depth -= levels;
        self.is_checked = false;
        self.frames.truncate(self.frames.partition_point(|frame| frame.depth <= self.depth));
        if levels > 0
            && let Some(frame) = self.frames.last()
        {
            self.context.assertions.truncate(frame.assertions);
            self.context.constants.truncate(frame.constants);
            self.expander.globals.truncate(frame.globals);
        }
        Ok(())
    }

    /// Refuses an `exists` under a negation, where its variables cannot be made constants.
    fn check_quantifiers(&mut self, root: usize) -> Outcome<()> {
        let mut pending = vec![(root, true)];
        while let Some((formula, positive)) = pending.pop() {
            if !self.searched.insert((formula, positive)) {
                continue;
            }
            match &self.expander.formulas.all[formula] {
                Formula::Exists(_, span) if !positive => {
                    return fail(
                        ErrorKind::Undefined,
                        *span,
                        "the operator `exists` is not supported under a negation",
                    );
                }
                Formula::Exists(inner, _) => pending.push((*inner, true)),
                Formula::Not(inner) => pending.push((*inner, !positive)),
                Formula::And(parts) => pending.extend(parts.iter().map(|&part| (part, positive))),
                _ => {}
            }
        }
        Ok(())
    }
}
