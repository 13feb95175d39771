//! The commands of a script.

use std::collections::BTreeSet;

use parikh_sets::Budget;
use parikh_syntax::Span;
use rustc_hash::FxHashSet;

use super::alphabet::Alphabet;
use super::formula::{Constant, Formula, Formulas};
use super::reader::{Outcome, Shape, fail, read};
use super::terms::{Binding, Terms};
use crate::Code;

/// What expanding definitions and building automata may cost.
const STEPS: u64 = 200_000_000;

pub(super) enum Command {
    /// The assertions in force, each with its place, and the constants that are declared.
    Check(Vec<(usize, Span)>, Vec<(String, Constant)>),
    /// With whether the assertions are still those of the last check.
    Model(bool),
}

pub(super) struct Script {
    pub(super) formulas: Formulas,
    pub(super) commands: Vec<Command>,
}

impl Script {
    /// Reads all of it, so that a mistake is reported before any answer.
    pub(super) fn read(text: &str) -> Outcome<Self> {
        let (expressions, top) = read(text)?;
        let (mut mentioned, mut has_ranges) = (BTreeSet::new(), false);
        for expression in &expressions {
            match &expression.shape {
                Shape::String(points) => mentioned.extend(points),
                Shape::Atom(atom) => {
                    mentioned.extend(super::terms::code_point(atom));
                    has_ranges |= *atom == "re.range";
                }
                Shape::List(_) => {}
            }
        }
        let formulas = Formulas { alphabet: Alphabet::new(mentioned, has_ranges), ..Formulas::default() };
        let mut terms = Terms::new(&expressions, formulas, Budget::unlimited().with_steps(STEPS));
        let (mut commands, mut assertions, mut constants) = (Vec::new(), Vec::new(), Vec::new());
        // For each `push`: the depth before it, and how many assertions, constants and names there were.
        let (mut frames, mut depth): (Vec<[usize; 4]>, usize) = (Vec::new(), 0);
        let (mut seen, mut is_checked) = (FxHashSet::default(), false);
        for command in top {
            let span = expressions[command].span;
            let [name, ref arguments @ ..] = *terms.list(command)? else {
                return fail(Code::Syntax, span, "expected a command");
            };
            let malformed = || {
                fail(Code::Syntax, span, format!("this `{}` has the wrong arguments", expressions[name].span.of(text)))
            };
            is_checked &= !matches!(terms.atom(name)?, "assert" | "push" | "pop");
            match (terms.atom(name)?, arguments) {
                ("exit", _) => break,
                ("set-logic" | "set-info" | "set-option" | "get-info", _) => {}
                ("declare-const", &[name, sort]) => constants.push(terms.declare(name, sort)?),
                ("declare-fun", &[name, parameters, sort]) if terms.list(parameters)?.is_empty() => {
                    constants.push(terms.declare(name, sort)?)
                }
                ("declare-fun", [_, _, _]) => {
                    return fail(Code::Undefined, span, "`declare-fun` with parameters is not supported");
                }
                ("define-const", &[name, _, body]) => {
                    terms.term(body).and_then(|term| terms.define(name, Binding::Term(term)))?
                }
                ("define-fun", &[name, parameters, _, body]) => {
                    let binding = if terms.list(parameters)?.is_empty() {
                        Binding::Term(terms.term(body)?)
                    } else {
                        Binding::Function(parameters, body)
                    };
                    terms.define(name, binding)?;
                }
                ("assert", &[body]) => {
                    let formula = terms.formula(body)?;
                    check_quantifiers(&terms.formulas, formula, &mut seen)?;
                    assertions.push((formula, span));
                }
                ("check-sat", []) => {
                    terms.spend(16 * (assertions.len() + constants.len()), span)?;
                    commands.push(Command::Check(assertions.clone(), constants.clone()));
                    is_checked = true;
                }
                ("get-model", []) => commands.push(Command::Model(is_checked)),
                (word @ ("push" | "pop"), [] | [_]) => {
                    let levels = arguments.first().map_or(Ok(1), |&levels| terms.index(levels))?;
                    if word == "push" {
                        frames.push([depth, assertions.len(), constants.len(), terms.globals.len()]);
                        depth += levels;
                        continue;
                    }
                    let Some(kept) = depth.checked_sub(levels) else {
                        return fail(Code::Syntax, span, "this pops more levels than were pushed");
                    };
                    depth = kept;
                    frames.truncate(frames.partition_point(|frame| frame[0] <= depth));
                    if let Some(&[_, formulas, declared, names]) = frames.last().filter(|_| levels > 0) {
                        assertions.truncate(formulas);
                        constants.truncate(declared);
                        terms.globals.truncate(names);
                    }
                }
                (
                    "declare-const" | "declare-fun" | "define-const" | "define-fun" | "assert" | "check-sat"
                    | "get-model" | "push" | "pop",
                    _,
                ) => return malformed(),
                (other, _) => {
                    return fail(
                        Code::Undefined,
                        expressions[name].span,
                        format!("the command `{other}` is not supported"),
                    );
                }
            }
        }
        if !commands.iter().any(|command| matches!(command, Command::Check(..))) {
            commands.insert(0, Command::Check(assertions, constants));
        }
        Ok(Self { formulas: terms.formulas, commands })
    }
}

fn check_quantifiers(formulas: &Formulas, root: usize, seen: &mut FxHashSet<(usize, bool)>) -> Outcome<()> {
    let mut pending = vec![(root, true)];
    while let Some((formula, positive)) = pending.pop() {
        match &formulas.all[formula] {
            _ if !seen.insert((formula, positive)) => {}
            Formula::Exists(_, span) if !positive => {
                return fail(Code::Undefined, *span, "the operator `exists` is not supported under a negation");
            }
            Formula::Exists(inner, _) => pending.push((*inner, true)),
            Formula::Not(inner) => pending.push((*inner, !positive)),
            Formula::And(parts) => pending.extend(parts.iter().map(|&part| (part, positive))),
            _ => {}
        }
    }
    Ok(())
}
