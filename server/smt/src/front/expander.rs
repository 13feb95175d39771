//! From expressions to terms, with `let` and `define-fun` expanded.

use indexmap::IndexMap;
use parikh_core::{Budget, Int, deep};
use parikh_syntax::Span;
use rustc_hash::FxHashMap;

use super::error::{ErrorKind, Outcome, fail};
use super::literal::{Dialect, code_point};
use super::operators::{Operator, left_out, renamed, takes_indices, unsupported};
use super::reader::{Shape, Tree, readable};
use crate::term::{Op, Sort, Term, Terms};

/// The steps that any term costs. More refuses a script of many small terms sooner, and less lets
/// them take more memory.
const TERM_STEPS: usize = 100;

// These limits bound what one term takes when it is written out, which `let` can double at each
// level. Higher ones would admit larger scripts, and let a short one take that much more.
const MOST_STRING_SYMBOLS: usize = 1_000_000;
const MOST_REGEX_NODES: usize = 20_000;
const MOST_BITS: usize = 400_000;

/// With more, an error about a long list of arguments is more complete, and harder to read.
const MOST_SORTS_SHOWN: usize = 8;

/// What a name stands for.
#[derive(Clone)]
pub(super) struct Definition {
    /// Variables, for which a use puts its arguments.
    pub(super) parameters: Vec<Term>,
    pub(super) body: Term,
    /// Whether it is a constant that a model lists.
    pub(super) is_declared: bool,
}

impl Definition {
    pub(super) fn of(body: Term) -> Self {
        Self { parameters: Vec::new(), body, is_declared: false }
    }
}

/// Sorts have names of their own. No name of a term has a bar.
pub(super) fn sort_key(name: &str) -> String {
    format!("|{name}")
}

/// What the commands so far have built.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) terms: Terms,
    /// The names of terms and, under a [`sort_key`], those of sorts.
    pub(super) globals: IndexMap<String, Definition>,
    /// Where each term with an operator was last written.
    pub(super) places: FxHashMap<Term, Span>,
    pub(super) dialect: Dialect,
}

impl Scope {
    /// Whether a name has a meaning, as a term or as a sort.
    pub(super) fn knows(&self, name: &str) -> bool {
        self.globals.contains_key(name)
            || self.globals.contains_key(&sort_key(name))
            || Operator::find(renamed(name).unwrap_or(name), &[], 0).is_some()
            || takes_indices(name)
            || name.starts_with('-') && name.parse::<Int>().is_ok()
            || Sort::ALL.iter().any(|sort| sort.name() == name)
    }
}

/// Reads the terms of one command.
pub(super) struct Expander<'a> {
    pub(super) scope: &'a mut Scope,
    pub(super) tree: &'a Tree<'a>,
    pub(super) budget: &'a Budget,
    /// For each local name, what it stands for from the outermost binding to the innermost.
    locals: FxHashMap<&'a str, Vec<Term>>,
}

/// Accounts for the work of building what is at `span`.
pub(super) fn spend(budget: &Budget, steps: usize, span: Span) -> Outcome<()> {
    if budget.spend(steps).is_err() {
        let message = "with its definitions expanded, the script passes the limit on size";
        return fail(ErrorKind::Limit, span, message);
    }
    Ok(())
}

impl<'a> Expander<'a> {
    pub(super) fn new(scope: &'a mut Scope, tree: &'a Tree<'a>, budget: &'a Budget) -> Self {
        Self { scope, tree, budget, locals: FxHashMap::default() }
    }

    pub(super) fn define(&mut self, at: usize, definition: Definition) -> Outcome<()> {
        let name = self.tree.name(at)?;
        if self.scope.globals.contains_key(name) {
            let message = format!("`{name}` has been declared already");
            return fail(ErrorKind::Redeclared, self.tree.span(at), message);
        }
        self.scope.globals.insert(name.into(), definition);
        Ok(())
    }

    pub(super) fn variable(&mut self, sort: usize) -> Outcome<Term> {
        let sort = self.sort(sort)?;
        Ok(self.scope.terms.variable(sort))
    }

    /// A variable for each pair of a name and a sort.
    pub(super) fn variables(&mut self, list: usize) -> Outcome<Vec<(&'a str, Term)>> {
        let pairs = self.tree.pairs(list)?;
        pairs.into_iter().map(|(name, sort)| Ok((name, self.variable(sort)?))).collect()
    }

    pub(super) fn function(
        &mut self,
        parameters: &[(&'a str, Term)],
        sort: usize,
        body: usize,
    ) -> Outcome<Definition> {
        let (wanted, term) = (self.sort(sort)?, self.term_with(parameters, body)?);
        self.expect_sort(term, wanted, body)?;
        let parameters = parameters.iter().map(|&(_, variable)| variable).collect();
        Ok(Definition { parameters, ..Definition::of(term) })
    }

    pub(super) fn formula(&mut self, at: usize) -> Outcome<Term> {
        let term = self.term(at)?;
        self.expect_formula(term, at)
    }

    fn expect_formula(&self, term: Term, at: usize) -> Outcome<Term> {
        if self.scope.terms.sort(term) != Sort::Bool {
            return fail(ErrorKind::Syntax, self.tree.span(at), "expected a formula");
        }
        Ok(term)
    }

    pub(super) fn term(&mut self, at: usize) -> Outcome<Term> {
        let (tree, span) = (self.tree, self.tree.span(at));
        let term = deep(|| match tree.shape(at) {
            Shape::String(written) => {
                let points = self.scope.dialect.read(readable(written, span)?, span)?;
                Ok(self.scope.terms.text(&points))
            }
            Shape::List(items) => match items.split_first() {
                Some((&head, arguments)) => self.list(head, arguments),
                None => fail(ErrorKind::Syntax, span, "expected a term"),
            },
            _ => match tree.numeral(at) {
                Some(number) => Ok(self.scope.terms.number(number)),
                None => self.application(at, &[]),
            },
        })?;
        self.admit(term, span)
    }

    fn admit(&self, term: Term, span: Span) -> Outcome<Term> {
        spend(self.budget, TERM_STEPS, span)?;
        let (most, unit) = match self.scope.terms.sort(term) {
            Sort::Bool => return Ok(term),
            Sort::String => (MOST_STRING_SYMBOLS, "symbols"),
            Sort::Int => (MOST_BITS, "binary digits"),
            Sort::RegLan => (MOST_REGEX_NODES, "operators and letters"),
        };
        if self.scope.terms.size(term) > most {
            let message = format!("this term passes the limit of {most} {unit}");
            return fail(ErrorKind::Limit, span, message);
        }
        Ok(term)
    }

    /// After an error the bindings stay, since the command is given up.
    fn term_with(&mut self, bindings: &[(&'a str, Term)], at: usize) -> Outcome<Term> {
        for &(name, term) in bindings {
            self.locals.entry(name).or_default().push(term);
        }
        let term = self.term(at)?;
        for (name, _) in bindings {
            self.locals.entry(name).or_default().pop();
        }
        Ok(term)
    }

    fn list(&mut self, head: usize, arguments: &[usize]) -> Outcome<Term> {
        let tree = self.tree;
        match (tree.plain(head), arguments) {
            (Some("let"), &[pairs, body]) => {
                // The values do not see each other.
                let mut bindings = Vec::new();
                for (name, value) in tree.pairs(pairs)? {
                    bindings.push((name, self.term(value)?));
                }
                self.term_with(&bindings, body)
            }
            (Some("exists"), &[variables, body]) => {
                let variables = self.variables(variables)?;
                let inner = self.term_with(&variables, body)?;
                let inner = self.expect_formula(inner, body)?;
                let term = self.scope.terms.apply(Op::Exists, &[inner]);
                self.scope.places.insert(term, tree.span(head));
                Ok(term)
            }
            (Some("as"), &[name, sort]) => self.qualified(name, sort, &[]),
            (Some("!"), &[body, ref attributes @ ..]) => self.annotated(body, attributes),
            (Some("_"), &[kind, digits])
                if let (Some("char"), Some(point)) =
                    (tree.plain(kind), tree.plain(digits).and_then(code_point)) =>
            {
                Ok(self.scope.terms.text(&[point]))
            }
            _ => self.application(head, arguments),
        }
    }

    fn annotated(&mut self, body: usize, attributes: &[usize]) -> Outcome<Term> {
        let term = self.term(body)?;
        for pair in attributes.windows(2) {
            if self.tree.plain(pair[0]) == Some(":named") {
                self.define(pair[1], Definition::of(term))?;
            }
        }
        Ok(term)
    }

    fn application(&mut self, head: usize, arguments: &[usize]) -> Outcome<Term> {
        let (tree, span) = (self.tree, self.tree.span(head));
        if let Shape::List(items) = tree.shape(head)
            && let [underscore, name, ref indices @ ..] = items[..]
            && tree.plain(underscore) == Some("_")
        {
            return self.operator(tree.name(name)?, indices, arguments, span);
        }
        if let Shape::List(items) = tree.shape(head)
            && let [keyword, name, sort] = items[..]
            && tree.plain(keyword) == Some("as")
        {
            return self.qualified(name, sort, arguments);
        }
        let name = tree.name(head)?;
        if let Some(&term) = self.locals.get(name).and_then(|bindings| bindings.last())
            && arguments.is_empty()
        {
            return Ok(term);
        }
        if let Some(definition) = self.scope.globals.get(name).cloned() {
            return self.call(name, &definition, arguments, span);
        }
        match (name, arguments) {
            // By the standard `-1` is a name, but solvers read it as a number unless it is
            // declared.
            (_, [])
                if name.starts_with('-')
                    && let Ok(number) = name.parse() =>
            {
                Ok(self.scope.terms.apply(Op::Number(number), &[]))
            }
            // Before version 2.6, the bounds were arguments.
            ("re.loop", [inner, bounds @ ..]) => self.operator(name, bounds, &[*inner], span),
            _ => self.operator(name, &[], arguments, span),
        }
    }

    /// An application of `(as name sort)`.
    fn qualified(&mut self, name: usize, sort: usize, arguments: &[usize]) -> Outcome<Term> {
        let term = match arguments {
            [] => self.term(name)?,
            _ => deep(|| self.application(name, arguments))?,
        };
        self.expect_sort(term, self.sort(sort)?, name)
    }

    fn expect_sort(&self, term: Term, wanted: Sort, at: usize) -> Outcome<Term> {
        let found = self.scope.terms.sort(term);
        if found != wanted {
            let message = format!("this has the sort `{}`, not `{}`", found.name(), wanted.name());
            return fail(ErrorKind::Syntax, self.tree.span(at), message);
        }
        Ok(term)
    }

    fn arguments(&mut self, arguments: &[usize]) -> Outcome<Vec<Term>> {
        arguments.iter().map(|&argument| self.term(argument)).collect()
    }

    fn call(
        &mut self,
        name: &str,
        Definition { parameters, body, .. }: &Definition,
        arguments: &[usize],
        span: Span,
    ) -> Outcome<Term> {
        if parameters.len() != arguments.len() {
            let message = format!("`{name}` has the wrong number of arguments");
            return fail(ErrorKind::Syntax, span, message);
        }
        let Some(&first) = parameters.first() else { return Ok(*body) };
        let mut images = FxHashMap::default();
        let arguments = self.arguments(arguments)?;
        for (&parameter, &argument) in parameters.iter().zip(&arguments) {
            if self.scope.terms.sort(parameter) != self.scope.terms.sort(argument) {
                return self.misused(name, &arguments, span);
            }
            images.insert(parameter, argument);
        }
        self.instance(*body, first, &mut images, span)
    }

    /// `term` with the parameters replaced. Terms before the `first` of them cannot hold one. Any
    /// later variable is bound by an `exists` in the body, and each use gets its own.
    fn instance(
        &mut self,
        term: Term,
        first: Term,
        images: &mut FxHashMap<Term, Term>,
        span: Span,
    ) -> Outcome<Term> {
        if term < first {
            return Ok(term);
        }
        if let Some(&image) = images.get(&term) {
            return Ok(image);
        }
        let node = self.scope.terms.node(term);
        spend(self.budget, node.arguments.len(), span)?;
        let mut arguments = Vec::new();
        for &argument in node.arguments.iter() {
            arguments.push(deep(|| self.instance(argument, first, images, span))?);
        }
        let image = match node.op {
            Op::Variable(sort, _) => self.scope.terms.variable(sort),
            op => self.scope.terms.apply(op, &arguments),
        };
        if let Some(&place) = self.scope.places.get(&term) {
            self.scope.places.insert(image, place);
        }
        images.insert(term, image);
        self.admit(image, span)
    }

    fn operator(
        &mut self,
        written: &str,
        indices: &[usize],
        arguments: &[usize],
        span: Span,
    ) -> Outcome<Term> {
        let name = renamed(written).unwrap_or(written);
        if name != written {
            self.scope.dialect.meet_old_name(written, span)?;
        }
        let indices: Vec<usize> =
            indices.iter().map(|&index| self.tree.index(index)).collect::<Outcome<_>>()?;
        let Some(operator) = Operator::find(name, &indices, arguments.len()) else {
            let message = match arguments {
                _ if takes_indices(name) => {
                    let message = format!("`{written}` has the wrong number of indices");
                    return fail(ErrorKind::Syntax, span, message);
                }
                [] if written.starts_with(|first: char| first.is_ascii_digit() || first == '#') => {
                    format!("`{written}` is not supported, since all numbers are integers")
                }
                [] if left_out(written).is_none() => format!("`{written}` is not declared"),
                _ => unsupported("operator", written),
            };
            return fail(ErrorKind::Undefined, span, message);
        };
        let arguments = self.arguments(arguments)?;
        // `distinct` makes a formula for each pair.
        let steps_each = if name == "distinct" { TERM_STEPS * arguments.len() } else { 1 };
        spend(self.budget, steps_each * arguments.len(), span)?;
        let Some(term) = operator.apply(&mut self.scope.terms, &indices, &arguments) else {
            return self.misused(written, &arguments, span);
        };
        self.scope.places.insert(term, span);
        Ok(term)
    }

    fn misused(&self, name: &str, arguments: &[Term], span: Span) -> Outcome<Term> {
        let mut sorts: Vec<&str> =
            arguments.iter().map(|&argument| self.scope.terms.sort(argument).name()).collect();
        if sorts.len() > MOST_SORTS_SHOWN {
            sorts.splice(MOST_SORTS_SHOWN.., ["…"]);
        }
        let message = format!("`{name}` cannot take these arguments: ({})", sorts.join(" "));
        fail(ErrorKind::Syntax, span, message)
    }
}
