//! From expressions to terms, with `let` and `define-fun` expanded.

use indexmap::IndexMap;
use parikh_automata::MAX_STATES;
use parikh_sets::{Budget, Int, Vector, deep};
use parikh_syntax::Span;

use crate::error::{ErrorKind, Outcome, fail};
use crate::formula::{Constant, Formula, Formulas, Part, Unknown};
use crate::operators::{self, Call};
use crate::reader::{Expression, Shape, code_point};
use crate::term::{Term, spend};

/// The steps that any term costs beyond its size. More refuses a script of many small terms
/// sooner, and less lets its formulas take more memory.
const TERM_STEPS: usize = 100;

/// The expressions of a `define-fun` with parameters.
#[derive(Clone, Copy)]
pub(crate) struct Function {
    pub(crate) parameters: usize,
    pub(crate) body: usize,
}

#[derive(Clone)]
pub(crate) enum Binding {
    Term(Term),
    Function(Function),
}

pub(crate) struct Expander<'a> {
    expressions: &'a [Expression<'a>],
    pub(crate) formulas: Formulas,
    pub(crate) globals: IndexMap<&'a str, Binding>,
    locals: Vec<(&'a str, Term)>,
    /// The globals that a function's body sees. It does not see itself, so there is no recursion.
    visible: usize,
    pub(crate) budget: Budget,
}

impl<'a> Expander<'a> {
    pub(crate) fn new(
        expressions: &'a [Expression<'a>],
        formulas: Formulas,
        budget: Budget,
    ) -> Self {
        Self {
            expressions,
            formulas,
            globals: IndexMap::new(),
            locals: Vec::new(),
            visible: usize::MAX,
            budget,
        }
    }

    pub(crate) fn span(&self, at: usize) -> Span {
        self.expressions[at].span
    }

    pub(crate) fn list(&self, at: usize) -> Outcome<&'a [usize]> {
        let Expression { shape, span } = &self.expressions[at];
        if let Shape::List(items) = shape {
            Ok(items)
        } else {
            fail(ErrorKind::Syntax, *span, "expected `(`")
        }
    }

    pub(crate) fn atom(&self, at: usize) -> Outcome<&'a str> {
        let Expression { shape, span } = &self.expressions[at];
        if let Shape::Atom(atom) = shape {
            Ok(atom)
        } else {
            fail(ErrorKind::Syntax, *span, "expected a name")
        }
    }

    /// Digits in bars are a name.
    fn numeral(&self, at: usize) -> Option<Int> {
        let atom = self.atom(at).ok()?;
        let has_bars = atom.len() < self.span(at).end - self.span(at).start;
        if has_bars || !atom.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        atom.parse().ok()
    }

    pub(crate) fn index(&self, at: usize) -> Outcome<usize> {
        match self.atom(at)?.parse() {
            Ok(index) if index <= MAX_STATES => Ok(index),
            _ => fail(
                ErrorKind::Limit,
                self.span(at),
                format!("expected a number up to the limit of {MAX_STATES}"),
            ),
        }
    }

    /// The pairs of a list such as `((x 1) (y 2))`.
    fn pairs(&self, at: usize) -> Outcome<Vec<(&'a str, usize)>> {
        let pair = |&pair: &usize| match *self.list(pair)? {
            [name, value] => Ok((self.atom(name)?, value)),
            _ => fail(ErrorKind::Syntax, self.span(pair), "expected a name and one more item"),
        };
        self.list(at)?.iter().map(pair).collect()
    }

    pub(crate) fn define(&mut self, at: usize, binding: Binding) -> Outcome<()> {
        let name = self.atom(at)?;
        if self.globals.insert(name, binding).is_some() {
            return fail(
                ErrorKind::Redeclared,
                self.span(at),
                format!("`{name}` has been declared already"),
            );
        }
        Ok(())
    }

    pub(crate) fn declare(&mut self, name: usize, sort: usize) -> Outcome<(String, Constant)> {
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
                (
                    Constant::Int(number),
                    Term::Int(Vector::unit(Unknown::Integer(number).coordinate()), Int::ZERO),
                )
            }
            Ok("Bool") => {
                let number = next(&mut self.formulas.booleans);
                (Constant::Bool(number), Term::Bool(self.formulas.add(Formula::Variable(number))))
            }
            other => {
                let message =
                    format!("constants of the sort `{}` are not supported", other.unwrap_or("(…)"));
                return fail(ErrorKind::Undefined, self.span(sort), message);
            }
        })
    }

    pub(crate) fn formula(&mut self, at: usize) -> Outcome<usize> {
        match self.term(at)? {
            Term::Bool(formula) => Ok(formula),
            _ => fail(ErrorKind::Syntax, self.span(at), "expected a formula"),
        }
    }

    pub(crate) fn term(&mut self, at: usize) -> Outcome<Term> {
        let Expression { shape, span } = &self.expressions[at];
        let term = deep(|| match shape {
            Shape::String(points) => {
                Ok(Term::String(points.iter().copied().map(Part::Character).collect()))
            }
            Shape::Atom(_) if let Some(value) = self.numeral(at) => {
                Ok(Term::Int(Vector::ZERO, value))
            }
            Shape::Atom(_) => self.application(at, &[]),
            Shape::List(items) => match items.split_first() {
                Some((&head, arguments)) => self.application(head, arguments),
                None => fail(ErrorKind::Syntax, *span, "expected a term"),
            },
        })?;
        term.check_size(*span)?;
        spend(&self.budget, TERM_STEPS + term.size(), *span)?;
        Ok(term)
    }

    fn application(&mut self, head: usize, arguments: &[usize]) -> Outcome<Term> {
        let span = self.span(head);
        let (name, indices) = match self.list(head) {
            Ok(&[underscore, name, ref indices @ ..]) if self.atom(underscore)? == "_" => {
                (self.atom(name)?, indices)
            }
            _ => (self.atom(head)?, &[][..]),
        };
        if arguments.is_empty()
            && let Some((_, term)) = self.locals.iter().rfind(|(local, _)| *local == name)
        {
            return Ok(term.clone());
        }
        if let Some((place, _, binding)) = self.globals.get_full(name)
            && place < self.visible
        {
            return match *binding {
                Binding::Term(ref term) if arguments.is_empty() => Ok(term.clone()),
                Binding::Function(function)
                    if self.list(function.parameters)?.len() == arguments.len() =>
                {
                    self.call(function, place, arguments)
                }
                _ => fail(
                    ErrorKind::Syntax,
                    span,
                    format!("`{name}` has the wrong number of arguments"),
                ),
            };
        }
        match (name, arguments) {
            ("let", &[bindings, body]) => self.let_in(bindings, body),
            ("exists", &[variables, body]) => self.exists(variables, body, span),
            ("!", &[body, ref attributes @ ..]) => self.annotated(body, attributes),
            ("_", &[kind, digits])
                if let ("char", Some(point)) =
                    (self.atom(kind)?, code_point(self.atom(digits)?)) =>
            {
                Ok(Term::String(vec![Part::Character(point)]))
            }
            // By the standard `-1` is a name, but solvers read it as a number unless it is
            // declared.
            (_, [])
                if name.starts_with('-')
                    && let Ok(value) = name.parse() =>
            {
                Ok(Term::Int(Vector::ZERO, value))
            }
            _ => self.operator(name, indices, arguments, span),
        }
    }

    /// Expands the function that has this `place` among the globals.
    fn call(&mut self, function: Function, place: usize, arguments: &[usize]) -> Outcome<Term> {
        let mut locals = Vec::new();
        for ((name, _sort), &argument) in
            self.pairs(function.parameters)?.into_iter().zip(arguments)
        {
            locals.push((name, self.term(argument)?));
        }
        let outer_locals = std::mem::replace(&mut self.locals, locals);
        let outer_visible = std::mem::replace(&mut self.visible, place);
        let term = self.term(function.body);
        self.locals = outer_locals;
        self.visible = outer_visible;
        term
    }

    fn let_in(&mut self, bindings: usize, body: usize) -> Outcome<Term> {
        // The values do not see each other.
        let mut locals = Vec::new();
        for (name, value) in self.pairs(bindings)? {
            locals.push((name, self.term(value)?));
        }
        let outer = self.locals.len();
        self.locals.extend(locals);
        let term = self.term(body);
        self.locals.truncate(outer);
        term
    }

    fn exists(&mut self, variables: usize, body: usize, span: Span) -> Outcome<Term> {
        let outer = self.locals.len();
        for (name, sort) in self.pairs(variables)? {
            let (_, term) = self.constant(sort)?;
            self.locals.push((name, term));
        }
        let body = self.formula(body)?;
        self.locals.truncate(outer);
        Ok(Term::Bool(self.formulas.add(Formula::Exists(body, span))))
    }

    fn annotated(&mut self, body: usize, attributes: &[usize]) -> Outcome<Term> {
        let term = self.term(body)?;
        for pair in attributes.windows(2) {
            if self.atom(pair[0]) == Ok(":named") {
                self.define(pair[1], Binding::Term(term.clone()))?;
            }
        }
        Ok(term)
    }

    fn operator(
        &mut self,
        name: &str,
        indices: &[usize],
        arguments: &[usize],
        span: Span,
    ) -> Outcome<Term> {
        let Some(operator) = operators::find(name) else {
            let message = if arguments.is_empty() {
                format!("`{name}` is not declared")
            } else {
                format!("the operator `{name}` is not supported")
            };
            return fail(ErrorKind::Undefined, span, message);
        };
        let indices = indices.iter().map(|&index| self.index(index)).collect::<Outcome<_>>()?;
        let arguments: Vec<Term> =
            arguments.iter().map(|&argument| self.term(argument)).collect::<Outcome<_>>()?;
        // `distinct` makes a formula for each pair.
        let steps_each = if name == "distinct" { TERM_STEPS * arguments.len() } else { 1 };
        spend(&self.budget, steps_each * arguments.len(), span)?;
        operator(
            &mut Call { formulas: &mut self.formulas, name, indices, span, budget: &self.budget },
            arguments,
        )
    }
}
