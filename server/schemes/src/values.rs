//! Terms in which the parameters have been replaced, and one step of rewriting them. Equal values
//! have the same id. Data is always at hand, so `_case` and `_dcons` are resolved on the way.

use std::collections::BTreeSet;

use parikh_core::{Budget, Exhausted, Letter, deep, id};
use rustc_hash::FxHashMap;

use crate::Set;
use crate::scheme::{Head, NonterminalId, START, Scheme, TermId};
use crate::types::{Type, TypeId, Types};

id!(ValueId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    Nonterminal(NonterminalId),
    Terminal(Letter),
    Number(u32),
    Pair,
    /// What a `_case` without a fitting branch gives. It has no path, whatever it is applied to.
    Stuck,
    /// In a shape: where a plain value has been cut out.
    Hole,
    /// A parameter of the copy at hand that is a tree.
    Tree(usize),
    /// One that is a plain function.
    Function(usize),
    /// The plain function that gives this one of its arguments.
    Select(usize),
    /// A function of this type, whose first so many arguments are its results for some shapes.
    Table(TypeId, usize),
    /// Any argument of this type that the scheme can ever pass.
    Any(TypeId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value {
    pub(crate) atom: Atom,
    pub(crate) arguments: Vec<ValueId>,
    pub(crate) ty: TypeId,
}

/// What the parameters of a rule stand for.
#[derive(Clone, Copy)]
enum Environment<'a> {
    Arguments(&'a [ValueId]),
    Any,
}

pub(crate) struct Values<'a> {
    pub(crate) scheme: &'a Scheme,
    pub(crate) types: Types,
    pub(crate) budget: Budget,
    /// The places of the `_case`s and `_dcons`es that have got stuck.
    pub(crate) stuck: BTreeSet<usize>,
    all: Set<Value>,
    /// The terms that stand as an argument and are no mere parameter, by type.
    arguments: Option<FxHashMap<TypeId, Vec<TermId>>>,
}

impl std::ops::Index<ValueId> for Values<'_> {
    type Output = Value;

    fn index(&self, id: ValueId) -> &Value {
        &self.all[id.index()]
    }
}

impl<'a> Values<'a> {
    pub(crate) fn new(scheme: &'a Scheme, budget: Budget) -> Self {
        let types = scheme.types.clone();
        Self { scheme, types, budget, stuck: BTreeSet::new(), all: Set::default(), arguments: None }
    }

    pub(crate) fn add(&mut self, atom: Atom, arguments: Vec<ValueId>, ty: TypeId) -> ValueId {
        // The loops poll; this only keeps the account right.
        let _ = self.budget.spend(1 + arguments.len() / 4);
        ValueId::new(self.all.insert_full(Value { atom, arguments, ty }).0)
    }

    pub(crate) fn atom(&mut self, atom: Atom, ty: TypeId) -> ValueId {
        self.add(atom, Vec::new(), ty)
    }

    pub(crate) fn start(&mut self) -> ValueId {
        self.atom(Atom::Nonterminal(START), self.scheme.nonterminals[START].ty)
    }

    pub(crate) fn apply(&mut self, function: ValueId, more: &[ValueId]) -> ValueId {
        if more.is_empty() {
            return function;
        }
        let Value { atom, arguments, ty } = &self[function];
        let ty = self.types.applied(*ty, more.len());
        match atom {
            Atom::Stuck => self.atom(Atom::Stuck, ty),
            _ => self.add(*atom, [arguments, more].concat(), ty),
        }
    }

    /// What a tree rewrites to at its head: one value for each rule, in their order. There is none
    /// if the head is a terminal or a parameter.
    pub(crate) fn successors(&mut self, tree: ValueId) -> Result<Vec<ValueId>, Exhausted> {
        let Value { atom, arguments, .. } = self[tree].clone();
        let mut successors = Vec::new();
        match atom {
            Atom::Nonterminal(nonterminal) => {
                for rule in &self.scheme.nonterminals[nonterminal].rules {
                    successors.push(self.instance(rule.body, Environment::Arguments(&arguments))?);
                }
            }
            Atom::Select(position) => successors.push(arguments[position]),
            Atom::Any(ty) => {
                for term in self.arguments_of_type(ty) {
                    let function = self.instance(term, Environment::Any)?;
                    successors.push(self.apply(function, &arguments));
                }
            }
            _ => {}
        }
        Ok(successors)
    }

    fn arguments_of_type(&mut self, ty: TypeId) -> Vec<TermId> {
        let terms = &self.scheme.terms;
        let by_type = self.arguments.get_or_insert_with(|| {
            let mut by_type: FxHashMap<TypeId, Vec<TermId>> = FxHashMap::default();
            for &id in terms.iter().flat_map(|term| &term.arguments) {
                let term = &terms[id];
                if !(matches!(term.head, Head::Parameter(..)) && term.arguments.is_empty()) {
                    by_type.entry(term.ty).or_default().push(id);
                }
            }
            by_type
        });
        by_type.get(&ty).cloned().unwrap_or_default()
    }

    fn instances(
        &mut self,
        terms: &[TermId],
        environment: Environment,
    ) -> Result<Vec<ValueId>, Exhausted> {
        terms.iter().map(|&term| self.instance(term, environment)).collect()
    }

    fn instance(&mut self, term: TermId, environment: Environment) -> Result<ValueId, Exhausted> {
        self.budget.spend(1)?;
        deep(|| {
            let term = &self.scheme.terms[term];
            let atom = match term.head {
                Head::Nonterminal(nonterminal) => Atom::Nonterminal(nonterminal),
                Head::Terminal(letter) => Atom::Terminal(letter),
                Head::Number(number) => Atom::Number(number),
                Head::Pair => Atom::Pair,
                Head::Parameter(position, ty) => {
                    let function = match environment {
                        Environment::Arguments(arguments) => arguments[position],
                        Environment::Any => self.atom(Atom::Any(ty), ty),
                    };
                    return self.applied(function, &term.arguments, environment);
                }
                Head::Case { branches, place } => {
                    let (own, more) = term.arguments.split_at(1 + branches);
                    let branch = self.branch(own[0], &own[1..], place, environment)?;
                    return self.applied(branch, more, environment);
                }
                Head::Split { place } => {
                    let (own, more) = term.arguments.split_at(2);
                    let result = self.split(own[0], own[1], place, environment)?;
                    return self.applied(result, more, environment);
                }
            };
            let arguments = self.instances(&term.arguments, environment)?;
            Ok(self.add(atom, arguments, term.ty))
        })
    }

    fn applied(
        &mut self,
        function: ValueId,
        terms: &[TermId],
        environment: Environment,
    ) -> Result<ValueId, Exhausted> {
        let arguments = self.instances(terms, environment)?;
        Ok(self.apply(function, &arguments))
    }

    fn branch(
        &mut self,
        number: TermId,
        branches: &[TermId],
        place: usize,
        environment: Environment,
    ) -> Result<ValueId, Exhausted> {
        let number = self.instance(number, environment)?;
        let ty = self.scheme.terms[branches[0]].ty;
        match self[number].atom {
            Atom::Number(number) if (number as usize) < branches.len() => {
                self.instance(branches[number as usize], environment)
            }
            // Each branch is an argument.
            Atom::Any(_) => Ok(self.atom(Atom::Any(ty), ty)),
            _ => Ok(self.stuck_at(place, ty)),
        }
    }

    fn split(
        &mut self,
        pair: TermId,
        function: TermId,
        place: usize,
        environment: Environment,
    ) -> Result<ValueId, Exhausted> {
        let (pair, function) =
            (self.instance(pair, environment)?, self.instance(function, environment)?);
        let Value { atom, arguments, ty } = self[pair].clone();
        let parts = match (atom, self.types.get(ty)) {
            (Atom::Pair, _) => arguments,
            (Atom::Any(_), Type::Pair(first, second)) => {
                vec![self.atom(Atom::Any(first), first), self.atom(Atom::Any(second), second)]
            }
            // The parts of any data are any data.
            (Atom::Any(_), _) => vec![pair, pair],
            _ => return Ok(self.stuck_at(place, self.types.applied(self[function].ty, 2))),
        };
        Ok(self.apply(function, &parts))
    }

    fn stuck_at(&mut self, place: usize, ty: TypeId) -> ValueId {
        self.stuck.insert(place);
        self.atom(Atom::Stuck, ty)
    }
}
