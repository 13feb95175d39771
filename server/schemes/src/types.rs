//! Simple types. Equal ones have the same id.

use parikh_core::id;

use crate::Set;

/// The most characters of a type in a message. Written out, one can be exponentially long.
const LONGEST_SHOWN: usize = 200;

id!(TypeId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type<Part = TypeId> {
    Tree,
    /// A number, or a pair of data.
    Data,
    Pair(Part, Part),
    Function(Part, Part),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Types {
    all: Set<Type>,
    orders: Vec<usize>,
    plain_arities: Vec<Option<usize>>,
    trees: Vec<bool>,
    /// By arity, as far as they have been asked for.
    plains: Vec<TypeId>,
}

impl Types {
    pub(crate) fn add(&mut self, new: Type) -> TypeId {
        let (number, is_new) = self.all.insert_full(new);
        if is_new {
            self.orders.push(match new {
                Type::Tree | Type::Data => 0,
                Type::Pair(first, second) => self.order(first).max(self.order(second)),
                Type::Function(from, to) => (self.order(from) + 1).max(self.order(to)),
            });
            self.plain_arities.push(match new {
                Type::Tree => Some(0),
                Type::Function(from, to) if self.get(from) == Type::Tree => {
                    self.plain_arity(to).map(|arity| arity + 1)
                }
                _ => None,
            });
            self.trees.push(match new {
                Type::Function(_, to) => self.gives_tree(to),
                _ => new == Type::Tree,
            });
        }
        TypeId::new(number)
    }

    pub(crate) fn get(&self, id: TypeId) -> Type {
        self.all[id.index()]
    }

    pub(crate) fn order(&self, id: TypeId) -> usize {
        self.orders[id]
    }

    /// A type is *plain* if it takes some trees, or none, and gives a tree. This is how many.
    pub(crate) fn plain_arity(&self, id: TypeId) -> Option<usize> {
        self.plain_arities[id]
    }

    pub(crate) fn plain(&mut self, arity: usize) -> TypeId {
        while self.plains.len() <= arity {
            let next = match self.plains.last() {
                None => self.add(Type::Tree),
                Some(&last) => self.add(Type::Function(self.plains[0], last)),
            };
            self.plains.push(next);
        }
        self.plains[arity]
    }

    /// The types of all the arguments that it takes.
    pub(crate) fn parameters(&self, mut id: TypeId) -> Vec<TypeId> {
        let mut parameters = Vec::new();
        while let Type::Function(from, to) = self.get(id) {
            parameters.push(from);
            id = to;
        }
        parameters
    }

    /// Whether it is a tree after all its arguments.
    pub(crate) fn gives_tree(&self, id: TypeId) -> bool {
        self.trees[id]
    }

    /// What is left of it after so many arguments.
    pub(crate) fn applied(&self, mut id: TypeId, arguments: usize) -> TypeId {
        for _ in 0..arguments {
            let Type::Function(_, to) = self.get(id) else { panic!("schemes are well typed") };
            id = to;
        }
        id
    }

    pub(crate) fn text(&self, id: TypeId) -> String {
        text(id, &|part| Some(self.get(part)))
    }
}

/// A type as people write it. `look` gives `None` for a part that is not known.
pub(crate) fn text<Part: Copy>(whole: Part, look: &dyn Fn(Part) -> Option<Type<Part>>) -> String {
    enum Piece<Part> {
        Text(&'static str),
        /// With whether a function needs parentheses there.
        Part(Part, bool),
    }
    let mut shown = String::new();
    let mut pending = vec![Piece::Part(whole, false)];
    while let Some(piece) = pending.pop() {
        if shown.len() > LONGEST_SHOWN {
            return shown + "…";
        }
        match piece {
            Piece::Text(text) => shown += text,
            Piece::Part(part, is_enclosed) => match look(part) {
                None => shown += "?",
                Some(Type::Tree) => shown += "o",
                Some(Type::Data) => shown += "data",
                Some(Type::Pair(first, second)) => {
                    shown += "(";
                    pending.extend([Piece::Text(")"), Piece::Part(second, false)]);
                    pending.extend([Piece::Text(", "), Piece::Part(first, false)]);
                }
                Some(Type::Function(from, to)) => {
                    if is_enclosed {
                        shown += "(";
                        pending.push(Piece::Text(")"));
                    }
                    pending.extend([Piece::Part(to, false), Piece::Text(" -> ")]);
                    pending.push(Piece::Part(from, true));
                }
            },
        }
    }
    shown
}
