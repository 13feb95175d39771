//! The commands of a script, and the stack of assertions that they change.

use std::sync::Arc;

use parikh_core::Budget;
use parikh_syntax::Span;

use super::error::{Error, ErrorKind, Outcome, fail};
use super::expander::{Definition, Expander, Scope};
use super::operators::unsupported;
use super::reader::{Shape, Tree};
use super::refusal::Damage;
use super::settings::{Settings, fixed_info};
use super::stream::Piece;
use super::support::{Polarity, Support};
use crate::term::{Term, Terms};

/// What a `check-sat` costs for each assertion that it copies, and a `get-model` for each name.
/// More allows fewer of them, and less lets their copies take more memory.
pub(crate) const COPY_STEPS: usize = 16;

/// The deepest stack. Levels that are pushed together cost no more than one.
const MOST_LEVELS: usize = 1_000_000_000;

/// Accounts for the copies that the command at `span` makes.
fn spend_on_copies(budget: &Budget, copies: usize, span: Span) -> Outcome<()> {
    if budget.spend(COPY_STEPS * copies).is_err() {
        let message = "with all that is in force counted at each check and `get-model`, the script \
                       passes the limit on size";
        return fail(ErrorKind::Limit, span, message);
    }
    Ok(())
}

/// A command that has been read, as far as its response depends on it.
pub(crate) enum Command {
    /// It has nothing to say but that it went well.
    Done,
    Reset,
    /// An option or a flag is not known.
    Unsupported,
    Print(String),
    CheckSat(Check),
    /// The declared constants.
    GetModel(Vec<(String, Term)>),
    /// Terms, each as it is written.
    GetValue(Vec<(String, Term)>),
    GetReason,
    /// The named assertions, or the assumptions, that the last `unsat` needs.
    GetCore(Label),
    Exit,
}

/// How a formula can be told in a core.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Label {
    Name,
    Assumption,
}

#[derive(Clone)]
pub(crate) struct Assertion {
    pub(crate) formula: Term,
    pub(crate) span: Span,
    /// With the name or the assumption as it is written.
    pub(crate) label: Option<(Label, Arc<str>)>,
}

/// What is in force at a `check-sat`.
pub(crate) struct Check {
    pub(crate) assertions: Vec<Assertion>,
    /// Whether a command that may have asserted something more has failed.
    pub(crate) lacks_assertion: bool,
    /// Why the assertions may not be those that the script means, if they may not.
    pub(crate) doubt: Option<&'static str>,
}

/// How much there was before a `push`.
struct Frame {
    depth: usize,
    assertions: usize,
    globals: usize,
    lacks_assertion: bool,
}

#[derive(Default)]
pub(crate) struct Interpreter {
    scope: Scope,
    support: Support,
    settings: Settings,
    assertions: Vec<Assertion>,
    lacks_assertion: bool,
    /// Why no check can be answered, after a command has failed.
    confusion: Option<&'static str>,
    /// Whether the command at hand is one that the standard itself refuses and leaves without effect.
    is_plainly_void: bool,
    frames: Vec<Frame>,
    /// The levels that have been pushed. One frame may stand for several.
    depth: usize,
    /// Whether the assertions are still those of the last check.
    pub(crate) is_checked: bool,
}

impl Interpreter {
    /// What expanding definitions may cost. More admits larger scripts, and delays the refusal of
    /// one that grows exponentially.
    pub(crate) const STEPS: u64 = 200_000_000;

    pub(crate) fn terms(&self) -> &Terms {
        &self.scope.terms
    }

    pub(crate) fn prints_success(&self) -> bool {
        self.settings.prints_success
    }

    pub(crate) fn take_warning(&mut self) -> Option<Error> {
        self.scope.dialect.warning.take()
    }

    pub(crate) fn check(&self) -> Check {
        let is_misread = self.scope.dialect.is_misread;
        let misread = is_misread.then_some("a string may have been meant for another version");
        Check {
            assertions: self.assertions.clone(),
            lacks_assertion: self.lacks_assertion,
            doubt: misread.or(self.confusion),
        }
    }

    pub(crate) fn constants(&self) -> Vec<(String, Term)> {
        let declared = self.scope.globals.iter().filter(|(_, own)| own.is_declared);
        declared.map(|(name, own)| (name.clone(), own.body)).collect()
    }

    /// A command that fails has no effect, except on what later checks may answer.
    pub(crate) fn interpret(&mut self, piece: Outcome<Piece>, budget: &Budget) -> Outcome<Command> {
        // Nothing follows a command that is too long to keep.
        let piece = piece?;
        let (globals, text) = (self.scope.globals.len(), piece.text);
        self.is_plainly_void = false;
        let outcome = Tree::read(piece).and_then(|tree| {
            let [head, ref arguments @ ..] = *tree.list(tree.root())? else {
                return fail(ErrorKind::Syntax, tree.span(tree.root()), "expected a command");
            };
            self.command(&tree, head, arguments, budget)
        });
        if outcome.is_err() && !self.is_plainly_void {
            self.scope.globals.truncate(globals);
            match Damage::of(text, &self.scope) {
                Damage::Harmless => return outcome,
                Damage::LostCheck => {}
                Damage::LostAssertion => self.lacks_assertion = true,
                Damage::Confusion(reason) => self.confusion = Some(reason),
            }
            self.is_checked = false;
        }
        outcome
    }

    fn command(
        &mut self,
        tree: &Tree,
        head: usize,
        arguments: &[usize],
        budget: &Budget,
    ) -> Outcome<Command> {
        let (name, span) = (tree.name(head)?, tree.span(tree.root()));
        let wrong =
            || fail(ErrorKind::Syntax, span, format!("this `{name}` has the wrong arguments"));
        let command = match name {
            "declare-const" | "declare-fun" | "define-const" | "define-fun" | "define-sort" => {
                self.is_plainly_void = self.repeats_declaration(tree, name, arguments);
                introduce(Expander::new(&mut self.scope, tree, budget), name, arguments)?
            }
            "assert" | "push" | "pop" | "reset" | "reset-assertions" => {
                self.change(tree, name, arguments, budget)?
            }
            "check-sat" | "check-sat-assuming" | "get-model" | "get-value" => {
                self.ask(tree, name, arguments, budget)?
            }
            "get-unsat-core" => arguments.is_empty().then_some(Command::GetCore(Label::Name)),
            "get-unsat-assumptions" => {
                arguments.is_empty().then_some(Command::GetCore(Label::Assumption))
            }
            "set-logic" | "set-info" | "set-option" | "get-option" | "get-info" | "echo"
            | "exit" => self.administer(tree, name, arguments)?,
            _ => return fail(ErrorKind::Undefined, tree.span(head), unsupported("command", name)),
        };
        command.map_or_else(wrong, Ok)
    }

    /// Whether a command declares a constant just as it has been declared.
    fn repeats_declaration(&self, tree: &Tree, name: &str, arguments: &[usize]) -> bool {
        let (constant, sort) = match (name, arguments) {
            ("declare-const", &[constant, sort]) => (constant, sort),
            ("declare-fun", &[constant, list, sort]) if tree.list(list) == Ok(&[]) => {
                (constant, sort)
            }
            _ => return false,
        };
        let earlier = tree.name(constant).ok().and_then(|name| self.scope.globals.get(name));
        earlier.is_some_and(|own| {
            own.is_declared && tree.name(sort) == Ok(self.terms().sort(own.body).name())
        })
    }

    /// Here and below, `None` means that the arguments are wrong.
    fn change(
        &mut self,
        tree: &Tree,
        name: &str,
        arguments: &[usize],
        budget: &Budget,
    ) -> Outcome<Option<Command>> {
        let span = tree.span(tree.root());
        // No stack is as deep as the greatest number.
        let levels = |at| tree.numeral(at).map(|own| own.to_usize().unwrap_or(usize::MAX));
        match (name, arguments) {
            ("assert", &[body]) => {
                let formula = self.formula(tree, body, budget)?;
                let label = name_of(tree, body).map(|name| (Label::Name, name.into()));
                self.assertions.push(Assertion { formula, span, label });
            }
            ("push", []) => self.push(1, span)?,
            ("push", &[at]) if let Some(levels) = levels(at) => self.push(levels, span)?,
            ("pop", []) => self.pop(1, span)?,
            ("pop", &[at]) if let Some(levels) = levels(at) => self.pop(levels, span)?,
            ("reset-assertions", []) => {
                (self.frames, self.depth) = (Vec::new(), 0);
                self.restore(0, 0, false);
                self.confusion = self.confusion.filter(|_| self.settings.has_global_declarations);
            }
            ("reset", []) => {
                // The terms stay, since earlier checks refer to them.
                let terms = std::mem::take(&mut self.scope.terms);
                *self = Self { scope: Scope { terms, ..Scope::default() }, ..Self::default() };
                return Ok(Some(Command::Reset));
            }
            _ => return Ok(None),
        }
        self.is_checked = false;
        Ok(Some(Command::Done))
    }

    fn formula(&mut self, tree: &Tree, at: usize, budget: &Budget) -> Outcome<Term> {
        let formula = Expander::new(&mut self.scope, tree, budget).formula(at)?;
        self.support.check(&self.scope, (formula, Polarity::Positive), tree.span(at), budget)?;
        Ok(formula)
    }

    fn ask(
        &mut self,
        tree: &Tree,
        name: &str,
        arguments: &[usize],
        budget: &Budget,
    ) -> Outcome<Option<Command>> {
        let span = tree.span(tree.root());
        let assumptions = match (name, arguments) {
            ("check-sat", []) => &[][..],
            ("check-sat-assuming", &[list]) => tree.list(list)?,
            ("get-model", []) => {
                spend_on_copies(budget, self.scope.globals.len(), span)?;
                return Ok(Some(Command::GetModel(self.constants())));
            }
            ("get-value", &[list]) if !tree.list(list)?.is_empty() => {
                let mut asked = Vec::new();
                for &at in tree.list(list)? {
                    let term = Expander::new(&mut self.scope, tree, budget).term(at)?;
                    self.support.check(&self.scope, (term, Polarity::Both), span, budget)?;
                    asked.push((tree.source(at).into(), term));
                }
                return Ok(Some(Command::GetValue(asked)));
            }
            _ => return Ok(None),
        };
        spend_on_copies(budget, self.assertions.len(), span)?;
        let mut assumed = Vec::new();
        for &at in assumptions {
            let label = Some((Label::Assumption, tree.source(at).into()));
            assumed.push(Assertion { formula: self.formula(tree, at, budget)?, span, label });
        }
        let mut check = self.check();
        check.assertions.extend(assumed);
        self.is_checked = true;
        Ok(Some(Command::CheckSat(check)))
    }

    fn administer(
        &mut self,
        tree: &Tree,
        name: &str,
        arguments: &[usize],
    ) -> Outcome<Option<Command>> {
        let keyword = arguments.first().and_then(|&first| tree.plain(first)).unwrap_or("");
        let told =
            |text: Option<String>| Command::Print(text.unwrap_or_else(|| "unsupported".into()));
        Ok(Some(match (name, keyword, arguments) {
            ("set-info", ":smt-lib-version", &[_, version]) => {
                let number = tree.source(version).trim_matches(['"', '|']);
                let is_old = matches!(number, "2" | "2.0" | "2.5");
                self.scope.dialect.state_version(is_old, tree.span(version))?;
                Command::Done
            }
            ("set-logic" | "set-info", ..) => Command::Done,
            ("set-option", _, &[_, value]) if self.settings.set(tree, keyword, value)? => {
                Command::Done
            }
            ("set-option", ..) => Command::Unsupported,
            ("get-option", _, [_]) => told(self.settings.get(keyword)),
            ("get-info", ":reason-unknown", [_]) => Command::GetReason,
            ("get-info", ":assertion-stack-levels", [_]) => {
                Command::Print(format!("({keyword} {})", self.depth))
            }
            ("get-info", _, [_]) => {
                told(fixed_info(keyword).map(|value| format!("({keyword} {value})")))
            }
            ("echo", _, &[text]) if matches!(tree.shape(text), Shape::String(_)) => {
                Command::Print(tree.source(text).into())
            }
            ("exit", ..) => Command::Exit,
            _ => return Ok(None),
        }))
    }

    fn push(&mut self, levels: usize, span: Span) -> Outcome<()> {
        if levels > MOST_LEVELS - self.depth {
            let message = format!("this passes the limit of {MOST_LEVELS} levels");
            return fail(ErrorKind::Limit, span, message);
        }
        self.frames.push(Frame {
            depth: self.depth,
            assertions: self.assertions.len(),
            globals: self.scope.globals.len(),
            lacks_assertion: self.lacks_assertion,
        });
        self.depth += levels;
        Ok(())
    }

    fn pop(&mut self, levels: usize, span: Span) -> Outcome<()> {
        if levels > self.depth {
            self.is_plainly_void = true;
            return fail(ErrorKind::Syntax, span, "this pops more levels than were pushed");
        }
        self.depth -= levels;
        self.frames.truncate(self.frames.partition_point(|frame| frame.depth <= self.depth));
        if levels > 0
            && let Some(frame) = self.frames.last()
        {
            self.restore(frame.assertions, frame.globals, frame.lacks_assertion);
        }
        Ok(())
    }

    fn restore(&mut self, assertions: usize, globals: usize, lacks_assertion: bool) {
        self.assertions.truncate(assertions);
        self.lacks_assertion = lacks_assertion;
        if !self.settings.has_global_declarations {
            self.scope.globals.truncate(globals);
        }
    }
}

/// The name that `(! … :named name)` gives, as it is written.
fn name_of<'a>(tree: &Tree<'a>, at: usize) -> Option<&'a str> {
    let items = tree.list(at).ok().filter(|items| items.len() > 2)?;
    let named = items[2..].windows(2).find(|pair| tree.plain(pair[0]) == Some(":named"))?;
    (tree.plain(items[0]) == Some("!")).then(|| tree.source(named[1]))
}

/// Declares or defines a name.
fn introduce(
    mut expander: Expander,
    command: &str,
    arguments: &[usize],
) -> Outcome<Option<Command>> {
    let tree = expander.tree;
    let definition = match (command, arguments) {
        ("declare-fun", &[_, parameters, _]) if !tree.list(parameters)?.is_empty() => {
            let message = "`declare-fun` with parameters is not supported, since uninterpreted functions are not";
            return fail(ErrorKind::Undefined, tree.span(tree.root()), message);
        }
        ("declare-const", &[_, sort]) | ("declare-fun", &[_, _, sort]) => {
            let mut definition = Definition::of(expander.variable(sort)?);
            definition.is_declared = true;
            definition
        }
        ("define-sort", &[name, parameters, body]) => {
            return expander.define_sort(name, parameters, body).map(|()| Some(Command::Done));
        }
        ("define-const", &[_, sort, body]) => expander.function(&[], sort, body)?,
        ("define-fun", &[_, parameters, sort, body]) => {
            let parameters = expander.variables(parameters)?;
            expander.function(&parameters, sort, body)?
        }
        _ => return Ok(None),
    };
    expander.define(arguments[0], definition)?;
    Ok(Some(Command::Done))
}
