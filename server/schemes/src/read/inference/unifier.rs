//! Types with unknown parts, and their unification.

use parikh_core::{Budget, deep, id};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::types::{self, Type, TypeId, Types};

id!(
    /// A type that may be partly unknown.
    Slot
);

#[derive(Clone, Copy)]
enum Content {
    Unknown,
    Same(Slot),
    Known(Type<Slot>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Failure {
    Clash,
    /// A type would have to be a part of itself.
    Infinite,
    TooLarge,
}

pub(crate) struct Unifier {
    contents: Vec<Content>,
    /// What the unification at hand has overwritten.
    trail: Vec<(Slot, Content)>,
    settled: FxHashMap<Slot, TypeId>,
    budget: Budget,
}

impl Unifier {
    pub(crate) fn new(budget: Budget) -> Self {
        Self { contents: Vec::new(), trail: Vec::new(), settled: FxHashMap::default(), budget }
    }

    pub(crate) fn unknown(&mut self) -> Slot {
        self.contents.push(Content::Unknown);
        Slot::new(self.contents.len() - 1)
    }

    pub(crate) fn known(&mut self, ty: Type<Slot>) -> Slot {
        self.contents.push(Content::Known(ty));
        Slot::new(self.contents.len() - 1)
    }

    pub(crate) fn function(&mut self, parameters: &[Slot], mut result: Slot) -> Slot {
        for &parameter in parameters.iter().rev() {
            result = self.known(Type::Function(parameter, result));
        }
        result
    }

    fn root(&self, mut slot: Slot) -> Slot {
        while let Content::Same(other) = self.contents[slot] {
            // The unifications poll; this only keeps the account right.
            let _ = self.budget.spend(1);
            slot = other;
        }
        slot
    }

    pub(crate) fn look(&self, slot: Slot) -> Option<Type<Slot>> {
        match self.contents[self.root(slot)] {
            Content::Known(ty) => Some(ty),
            _ => None,
        }
    }

    pub(crate) fn text(&self, slot: Slot) -> String {
        types::text(slot, &|part| self.look(part))
    }

    /// Makes two types the same. If that fails, both stay as they were.
    pub(crate) fn unify(&mut self, left: Slot, right: Slot) -> Result<(), Failure> {
        self.trail.clear();
        let result = self.merge(left, right);
        if result.is_err() {
            while let Some((slot, content)) = self.trail.pop() {
                self.contents[slot] = content;
            }
        }
        result
    }

    fn merge(&mut self, left: Slot, right: Slot) -> Result<(), Failure> {
        self.budget.spend(1).map_err(|_| Failure::TooLarge)?;
        let (left, right) = (self.root(left), self.root(right));
        if left == right {
            return Ok(());
        }
        match (self.look(left), self.look(right)) {
            (None, None) | (Some(Type::Tree), Some(Type::Tree)) => {}
            (Some(Type::Data), Some(Type::Data)) => {}
            (None, Some(_)) => return self.bind(left, right),
            (Some(_), None) => return self.bind(right, left),
            (Some(Type::Data), Some(Type::Pair(..))) => return self.merge(right, left),
            (Some(Type::Pair(first, second)), Some(Type::Data)) => {
                deep(|| self.merge(first, right))?;
                deep(|| self.merge(second, right))?;
                self.link(left, right);
                return Ok(());
            }
            (Some(Type::Pair(a, b)), Some(Type::Pair(c, d)))
            | (Some(Type::Function(a, b)), Some(Type::Function(c, d))) => {
                deep(|| self.merge(a, c))?;
                deep(|| self.merge(b, d))?;
                // Merging the parts of a pair can have turned it into data.
                if (self.root(left), self.root(right)) != (left, right) {
                    return deep(|| self.merge(left, right));
                }
            }
            _ => return Err(Failure::Clash),
        }
        // The younger one goes, which keeps the chains short.
        self.link(left.max(right), left.min(right));
        Ok(())
    }

    fn link(&mut self, from: Slot, to: Slot) {
        let (from, to) = (self.root(from), self.root(to));
        if from != to {
            self.trail.push((from, self.contents[from]));
            self.contents[from] = Content::Same(to);
        }
    }

    fn bind(&mut self, unknown: Slot, known: Slot) -> Result<(), Failure> {
        if self.occurs(unknown, known)? {
            return self.merge_as_data(unknown, known);
        }
        self.link(unknown, known);
        Ok(())
    }

    /// Only data can be a part of itself, as a list of pairs is.
    fn merge_as_data(&mut self, left: Slot, right: Slot) -> Result<(), Failure> {
        let data = self.known(Type::Data);
        match self.merge(left, data).and_then(|()| self.merge(right, data)) {
            Err(Failure::Clash) => Err(Failure::Infinite),
            other => other,
        }
    }

    fn occurs(&self, part: Slot, whole: Slot) -> Result<bool, Failure> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![whole]);
        while let Some(next) = pending.pop() {
            self.budget.spend(1).map_err(|_| Failure::TooLarge)?;
            let next = self.root(next);
            if next == part {
                return Ok(true);
            }
            if let Some(Type::Pair(a, b) | Type::Function(a, b)) = self.look(next)
                && seen.insert(next)
            {
                pending.extend([a, b]);
            }
        }
        Ok(false)
    }

    /// The final type, in which what is still unknown is a tree. Nothing is unified after this.
    pub(crate) fn settle(&mut self, slot: Slot, types: &mut Types) -> TypeId {
        let root = self.root(slot);
        if let Some(&settled) = self.settled.get(&root) {
            return settled;
        }
        let known = self.look(root);
        let mut part = |part| deep(|| self.settle(part, types));
        let ty = match known {
            None | Some(Type::Tree) => Type::Tree,
            Some(Type::Data) => Type::Data,
            Some(Type::Pair(first, second)) => Type::Pair(part(first), part(second)),
            Some(Type::Function(from, to)) => Type::Function(part(from), part(to)),
        };
        let settled = types.add(ty);
        self.settled.insert(root, settled);
        settled
    }
}
