//! Terms, with `let` and `define-fun` expanded.

use indexmap::IndexMap;
use parikh_automata::{MAX_STATES, Regex};
use parikh_sets::{Budget, Int, Vector, deep};
use parikh_syntax::Span;

use super::alphabet::LAST_POINT;
use super::formula::{Constant, Formula, Formulas, Part};
use super::operators;
use super::reader::{Expression, Outcome, Shape, fail};
use crate::Code;

/// The most symbols in a string term, and the most nodes in a regular expression.
const LARGEST_STRING: usize = 1_000_000;
const LARGEST_REGEX: usize = 20_000;
/// The most binary digits in a number.
const MOST_BITS: usize = 400_000;

#[derive(Clone)]
pub(super) enum Term {
    Bool(usize),
    String(Vec<Part>),
    /// `form · unknowns + constant`.
    Int(Vector, Int),
    /// With its number of nodes.
    Regex(Regex, usize),
}

#[derive(Clone)]
pub(super) enum Binding {
    Term(Term),
    /// The parameters and the body.
    Function(usize, usize),
}

pub(super) struct Terms<'a> {
    expressions: &'a [Expression<'a>],
    pub(super) formulas: Formulas,
    pub(super) globals: IndexMap<&'a str, Binding>,
    locals: Vec<(&'a str, Term)>,
    /// The globals that a function's body sees. It does not see itself, so there is no recursion.
    visible: usize,
    budget: Budget,
}

/// The character that `#x41` stands for.
pub(super) fn code_point(atom: &str) -> Option<u32> {
    u32::from_str_radix(atom.strip_prefix("#x")?, 16).ok().filter(|&point| point <= LAST_POINT)
}

impl Term {
    fn size(&self) -> usize {
        match self {
            Self::Bool(_) => 1,
            Self::String(parts) => parts.len(),
            Self::Int(form, constant) => form.cost() + constant.excess_bits(),
            Self::Regex(_, nodes) => 8 * nodes,
        }
    }
}

impl<'a> Terms<'a> {
    pub(super) fn new(expressions: &'a [Expression<'a>], formulas: Formulas, budget: Budget) -> Self {
        Self { expressions, formulas, globals: IndexMap::new(), locals: Vec::new(), visible: usize::MAX, budget }
    }

    pub(super) fn spend(&self, steps: usize, span: Span) -> Outcome<()> {
        self.budget
            .spend(steps)
            .or_else(|_| fail(Code::Limit, span, "with its definitions expanded, the script passes the limit on size"))
    }

    pub(super) fn list(&self, at: usize) -> Outcome<&'a [usize]> {
        let Expression { shape, span } = &self.expressions[at];
        if let Shape::List(items) = shape { Ok(items) } else { fail(Code::Syntax, *span, "expected `(`") }
    }

    pub(super) fn atom(&self, at: usize) -> Outcome<&'a str> {
        let Expression { shape, span } = &self.expressions[at];
        if let Shape::Atom(atom) = shape { Ok(atom) } else { fail(Code::Syntax, *span, "expected a name") }
    }

    /// Digits in bars are a name.
    fn numeral(&self, at: usize) -> Option<Int> {
        let (atom, span) = (self.atom(at).ok()?, self.expressions[at].span);
        (atom.len() == span.end - span.start && atom.bytes().all(|byte| byte.is_ascii_digit()))
            .then(|| atom.parse().ok())?
    }

    pub(super) fn index(&self, at: usize) -> Outcome<usize> {
        let index = self.atom(at)?.parse().ok().filter(|&index| index <= MAX_STATES);
        index.map_or_else(
            || {
                fail(
                    Code::Limit,
                    self.expressions[at].span,
                    format!("expected a number up to the limit of {MAX_STATES}"),
                )
            },
            Ok,
        )
    }

    /// The pairs of a list such as `((x 1) (y 2))`.
    fn pairs(&self, at: usize) -> Outcome<Vec<(&'a str, usize)>> {
        let pair = |&pair: &usize| match *self.list(pair)? {
            [name, value] => Ok((self.atom(name)?, value)),
            _ => fail(Code::Syntax, self.expressions[pair].span, "expected a name and one more item"),
        };
        self.list(at)?.iter().map(pair).collect()
    }

    pub(super) fn define(&mut self, name: usize, binding: Binding) -> Outcome<()> {
        match self.globals.insert(self.atom(name)?, binding) {
            Some(_) => fail(
                Code::Ambiguous,
                self.expressions[name].span,
                format!("`{}` has been declared already", self.atom(name)?),
            ),
            None => Ok(()),
        }
    }

    pub(super) fn declare(&mut self, name: usize, sort: usize) -> Outcome<(String, Constant)> {
        let (constant, term) = self.constant(sort)?;
        self.define(name, Binding::Term(term))?;
        Ok((self.atom(name)?.into(), constant))
    }

    fn constant(&mut self, sort: usize) -> Outcome<(Constant, Term)> {
        let next = |count: &mut usize| std::mem::replace(count, *count + 1);
        Ok(match self.atom(sort) {
            Ok("String") => {
                let number = next(&mut self.formulas.strings);
                (Constant::String(number), Term::String(vec![Part::Variable(number)]))
            }
            Ok("Int") => {
                let number = next(&mut self.formulas.integers);
                (Constant::Int(number), Term::Int(Vector::unit(2 * number + 1), Int::ZERO))
            }
            Ok("Bool") => {
                let number = next(&mut self.formulas.booleans);
                (Constant::Bool(number), Term::Bool(self.add(Formula::Variable(number))))
            }
            other => {
                let message = format!("constants of the sort `{}` are not supported", other.unwrap_or("(…)"));
                return fail(Code::Undefined, self.expressions[sort].span, message);
            }
        })
    }

    pub(super) fn add(&mut self, formula: Formula) -> usize {
        self.formulas.all.push(formula);
        self.formulas.all.len() - 1
    }

    pub(super) fn formula(&mut self, at: usize) -> Outcome<usize> {
        if let Term::Bool(formula) = self.term(at)? {
            Ok(formula)
        } else {
            fail(Code::Syntax, self.expressions[at].span, "expected a formula")
        }
    }

    pub(super) fn term(&mut self, at: usize) -> Outcome<Term> {
        let Expression { shape, span } = &self.expressions[at];
        let term = deep(|| match shape {
            Shape::String(points) => Ok(Term::String(points.iter().copied().map(Part::Character).collect())),
            Shape::Atom(_) if let Some(value) = self.numeral(at) => Ok(Term::Int(Vector::ZERO, value)),
            Shape::Atom(_) => self.application(at, &[]),
            Shape::List(items) => items.split_first().map_or_else(
                || fail(Code::Syntax, *span, "expected a term"),
                |(&head, rest)| self.application(head, rest),
            ),
        })?;
        let too_large = match &term {
            Term::String(parts) if parts.len() > LARGEST_STRING => format!("{LARGEST_STRING} symbols"),
            Term::Regex(_, nodes) if *nodes > LARGEST_REGEX => format!("{LARGEST_REGEX} operators and letters"),
            Term::Int(..) if term.size() > MOST_BITS => format!("{MOST_BITS} binary digits"),
            _ => return self.spend(100 + term.size(), *span).map(|()| term),
        };
        fail(Code::Limit, *span, format!("this term passes the limit of {too_large}"))
    }

    fn with<T>(&mut self, bindings: Vec<(&'a str, Term)>, inside: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let outer = self.locals.len();
        self.locals.extend(bindings);
        let outcome = inside(self);
        self.locals.truncate(outer);
        outcome
    }

    fn application(&mut self, head: usize, arguments: &'a [usize]) -> Outcome<Term> {
        let span = self.expressions[head].span;
        let (name, indices) = match self.list(head) {
            Ok(&[underscore, name, ref indices @ ..]) if self.atom(underscore)? == "_" => (self.atom(name)?, indices),
            _ => (self.atom(head)?, &[][..]),
        };
        if let Some((_, term)) = self.locals.iter().rfind(|local| local.0 == name && arguments.is_empty()) {
            return Ok(term.clone());
        }
        let global = self
            .globals
            .get_full(name)
            .filter(|found| found.0 < self.visible)
            .map(|(place, _, binding)| (place, binding.clone()));
        match (name, arguments, global) {
            (_, [], Some((_, Binding::Term(term)))) => Ok(term),
            (_, _, Some((place, Binding::Function(parameters, body))))
                if self.list(parameters)?.len() == arguments.len() =>
            {
                let names = self.pairs(parameters)?.into_iter().map(|parameter| parameter.0);
                let bindings = names
                    .zip(arguments)
                    .map(|(name, &argument)| Ok((name, self.term(argument)?)))
                    .collect::<Outcome<_>>()?;
                let outer =
                    (std::mem::replace(&mut self.locals, bindings), std::mem::replace(&mut self.visible, place));
                let term = self.term(body);
                (self.locals, self.visible) = outer;
                term
            }
            (_, _, Some(_)) => fail(Code::Syntax, span, format!("`{name}` has the wrong number of arguments")),
            ("let", &[bindings, body], _) => {
                let bindings = self
                    .pairs(bindings)?
                    .into_iter()
                    .map(|(name, value)| Ok((name, self.term(value)?)))
                    .collect::<Outcome<_>>()?;
                self.with(bindings, |terms| terms.term(body))
            }
            ("exists", &[variables, body], _) => {
                let bindings = self
                    .pairs(variables)?
                    .into_iter()
                    .map(|(name, sort)| Ok((name, self.constant(sort)?.1)))
                    .collect::<Outcome<_>>()?;
                let body = self.with(bindings, |terms| terms.formula(body))?;
                Ok(Term::Bool(self.add(Formula::Exists(body, span))))
            }
            ("!", &[body, ref attributes @ ..], _) => {
                let term = self.term(body)?;
                for pair in attributes.windows(2) {
                    if self.atom(pair[0]).is_ok_and(|key| key == ":named") {
                        self.define(pair[1], Binding::Term(term.clone()))?;
                    }
                }
                Ok(term)
            }
            ("_", &[kind, digits], _)
                if let ("char", Some(point)) = (self.atom(kind)?, code_point(self.atom(digits)?)) =>
            {
                Ok(Term::String(vec![Part::Character(point)]))
            }
            // By the standard `-1` is a name, but solvers read it as a number unless it is declared.
            (_, [], _) if let Some(Ok(value)) = name.starts_with('-').then(|| name.parse()) => {
                Ok(Term::Int(Vector::ZERO, value))
            }
            _ => {
                let Some(operator) = operators::find(name) else {
                    let message = if arguments.is_empty() {
                        format!("`{name}` is not declared")
                    } else {
                        format!("the operator `{name}` is not supported")
                    };
                    return fail(Code::Undefined, span, message);
                };
                let indices: Vec<usize> = indices.iter().map(|&index| self.index(index)).collect::<Outcome<_>>()?;
                let arguments: Vec<Term> =
                    arguments.iter().map(|&argument| self.term(argument)).collect::<Outcome<_>>()?;
                self.spend(arguments.len() * if name == "distinct" { 100 * arguments.len() } else { 1 }, span)?;
                let budget = self.budget.clone();
                operator(&mut operators::Call { terms: self, name, indices, span, budget }, arguments)
            }
        }
    }
}
