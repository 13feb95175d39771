//! A well-typed scheme without lambdas, in which each rule takes all the arguments of its type.

use parikh_core::{Letter, id};

use crate::automaton::{Automaton, State};
use crate::types::{TypeId, Types};

id!(TermId);
id!(NonterminalId);

/// The first nonterminal is the start symbol.
pub(crate) const START: NonterminalId = NonterminalId(0);
/// The first state is the initial one.
pub(crate) const INITIAL: State = State(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Head {
    Nonterminal(NonterminalId),
    Terminal(Letter),
    /// By its position in its rule.
    Parameter(usize, TypeId),
    Number(u32),
    /// Its arguments are the two parts.
    Pair,
    /// Its arguments are a number, so many branches, and what the branch is applied to.
    Case {
        branches: usize,
        place: usize,
    },
    /// `_dcons`. Its arguments are a pair, a function, and what that gets after the two parts.
    Split {
        place: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub(crate) head: Head,
    pub(crate) arguments: Vec<TermId>,
    pub(crate) ty: TypeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    /// A tree.
    pub(crate) body: TermId,
    /// Its index in [`Reading::rules`](crate::Reading::rules).
    pub(crate) place: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Nonterminal {
    pub(crate) name: String,
    pub(crate) ty: TypeId,
    pub(crate) rules: Vec<Rule>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Terminal {
    pub(crate) name: String,
    pub(crate) ty: TypeId,
    pub(crate) arity: usize,
}

/// A named thing, by its index in [`Names`](crate::Names).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    /// A nonterminal.
    Nonterminal(usize),
    /// A terminal that a rule has.
    Terminal(Letter),
    /// A parameter of one rule or lambda.
    Variable(usize),
    /// A state of the automaton.
    State(usize),
}

/// A recursion scheme, without its places in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme {
    pub(crate) types: Types,
    pub(crate) terms: Vec<Term>,
    /// Those of the text, and then one for each lambda.
    pub(crate) nonterminals: Vec<Nonterminal>,
    pub(crate) terminals: Vec<Terminal>,
    /// The type of each parameter in the text.
    pub(crate) variables: Vec<TypeId>,
    pub(crate) automaton: Option<Automaton>,
}

impl Scheme {
    /// How many children a terminal has.
    pub fn arity(&self, terminal: usize) -> usize {
        self.terminals[terminal].arity
    }

    /// The highest order of a nonterminal. Trees and data have order 0.
    pub fn order(&self) -> usize {
        self.nonterminals.iter().map(|own| self.types.order(own.ty)).max().unwrap_or(0)
    }

    /// Whether the automaton leaves a choice, so that it may reject a tree but none of its paths.
    pub fn has_disjunction(&self) -> bool {
        self.automaton.as_ref().is_some_and(|automaton| !automaton.is_conjunctive)
    }

    /// The type of a name, as people write it, and its order. A state has none.
    pub fn type_of(&self, name: Name) -> Option<(String, usize)> {
        let ty = match name {
            Name::Nonterminal(number) => self.nonterminals.get(number)?.ty,
            Name::Terminal(letter) => self.terminals.get(letter)?.ty,
            Name::Variable(number) => *self.variables.get(number)?,
            Name::State(_) => return None,
        };
        Some((self.types.text(ty), self.types.order(ty)))
    }
}
