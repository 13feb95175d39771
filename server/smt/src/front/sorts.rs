//! Sorts, and the names that `define-sort` gives them.

use parikh_core::deep;

use super::error::{ErrorKind, Outcome, fail};
use super::expander::{Definition, Expander, sort_key};
use super::operators::unsupported;
use super::reader::Shape;
use crate::term::Sort;

/// What the body of a `define-sort` comes to.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Is(Sort),
    Parameter(usize),
}

impl Expander<'_> {
    pub(super) fn sort(&self, at: usize) -> Outcome<Sort> {
        match self.meaning(at, &[])? {
            Meaning::Is(sort) => Ok(sort),
            Meaning::Parameter(_) => unreachable!("there is none"),
        }
    }

    fn meaning(&self, at: usize, parameters: &[&str]) -> Outcome<Meaning> {
        let (tree, span) = (self.tree, self.tree.span(at));
        let (head, arguments) = match tree.shape(at) {
            Shape::List(items) if items.len() > 1 => (items[0], &items[1..]),
            _ => (at, &[][..]),
        };
        let (name, plain) = (tree.name(head)?, arguments.is_empty());
        let argument = |at: usize| deep(|| self.meaning(at, parameters));
        if let Some(number) = parameters.iter().position(|&own| own == name && plain) {
            return Ok(Meaning::Parameter(number));
        }
        if let Some(sort) = Sort::ALL.into_iter().find(|sort| sort.name() == name && plain) {
            return Ok(Meaning::Is(sort));
        }
        if let Some(named) = self.scope.globals.get(&sort_key(name)) {
            if named.parameters.len() != arguments.len() {
                let message = format!("`{name}` has the wrong number of arguments");
                return fail(ErrorKind::Syntax, span, message);
            }
            let given = arguments.iter().map(|&own| argument(own)).collect::<Outcome<Vec<_>>>()?;
            return Ok(match named.parameters.iter().position(|&own| own == named.body) {
                Some(number) => given[number],
                None => Meaning::Is(self.scope.terms.sort(named.body)),
            });
        }
        match (name, arguments) {
            ("RegEx", &[of]) if argument(of)? == Meaning::Is(Sort::String) => {
                Ok(Meaning::Is(Sort::RegLan))
            }
            ("_" | "RegEx", _) => {
                fail(ErrorKind::Undefined, span, unsupported("sort", tree.source(at)))
            }
            _ => fail(ErrorKind::Undefined, span, unsupported("sort", name)),
        }
    }

    /// The name stands for a variable of the sort, or for one of its parameters.
    pub(super) fn define_sort(&mut self, name: usize, list: usize, body: usize) -> Outcome<()> {
        let (tree, span) = (self.tree, self.tree.span(name));
        let name = tree.name(name)?;
        let is_built_in = name == "RegEx" || Sort::ALL.iter().any(|sort| sort.name() == name);
        if is_built_in || self.scope.globals.contains_key(&sort_key(name)) {
            return fail(ErrorKind::Redeclared, span, format!("`{name}` is a sort already"));
        }
        let names =
            tree.list(list)?.iter().map(|&at| tree.name(at)).collect::<Outcome<Vec<_>>>()?;
        let meaning = self.meaning(body, &names)?;
        let terms = &mut self.scope.terms;
        let parameters: Vec<_> = names.iter().map(|_| terms.variable(Sort::Bool)).collect();
        let body = match meaning {
            Meaning::Is(sort) => terms.variable(sort),
            Meaning::Parameter(number) => parameters[number],
        };
        self.scope
            .globals
            .insert(sort_key(name), Definition { parameters, ..Definition::of(body) });
        Ok(())
    }
}
