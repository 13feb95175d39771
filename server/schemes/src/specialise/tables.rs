//! Which closures are replaced by tables of their results, and for which arguments.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Set;
use crate::types::TypeId;
use crate::values::{Atom, Value, ValueId};

/// The most keys for one type. Each is one more parameter wherever a table is passed.
const MOST_KEYS: usize = 256;

/// What closures are told apart by: their head, and the number of their arguments.
pub(super) type Kind = (Atom, usize);

pub(super) fn kind(closure: &Value) -> Kind {
    (closure.atom, closure.arguments.len())
}

/// The arguments of one call of a table.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub(super) shapes: Vec<ValueId>,
    /// The number of holes in them, all of which are trees.
    pub(super) holes: usize,
    /// The types of the tables in them.
    pub(super) tables: Vec<TypeId>,
}

/// The keys stay the same throughout one pass over the scheme, so all tables of a type are alike.
#[derive(Default)]
pub(super) struct Tables {
    /// Those that have been seen inside one of their own kind.
    kinds: FxHashSet<Kind>,
    keys: FxHashMap<TypeId, Set<Key>>,
    /// The types that cannot have tables.
    refused: FxHashSet<TypeId>,
    /// What this pass has looked up in vain.
    missed: Set<(TypeId, Key)>,
    /// The types whose tables this pass has found to be impossible.
    failed: Set<TypeId>,
}

impl Tables {
    /// Whether a closure is to become a table. If it `is_nested` in its own kind, all that kind is.
    pub(super) fn takes(&mut self, closure: &Value, is_nested: bool) -> bool {
        if is_nested {
            self.kinds.insert(kind(closure));
        }
        self.kinds.contains(&kind(closure)) && !self.refused.contains(&closure.ty)
    }

    pub(super) fn has_keys(&self) -> bool {
        self.keys.iter().any(|(ty, keys)| !keys.is_empty() && !self.refused.contains(ty))
    }

    pub(super) fn keys(&self, ty: TypeId) -> Vec<Key> {
        self.keys.get(&ty).map(|keys| keys.iter().cloned().collect()).unwrap_or_default()
    }

    /// The position of a key. Without one, the pass is void.
    pub(super) fn find(&mut self, ty: TypeId, key: Key) -> Option<usize> {
        let position = self.keys.get(&ty).and_then(|keys| keys.get_index_of(&key));
        if position.is_none() {
            self.missed.insert((ty, key));
        }
        position
    }

    /// A table of this type is called with a function in a hole, so its entry would have order 2.
    /// The pass is void.
    pub(super) fn fail(&mut self, ty: TypeId) {
        self.failed.insert(ty);
    }

    /// Takes in what the pass has found, and tells whether that was void.
    pub(super) fn update(&mut self) -> bool {
        let mut changed = std::mem::take(&mut self.failed);
        self.refused.extend(&changed);
        for (ty, key) in std::mem::take(&mut self.missed) {
            let keys = self.keys.entry(ty).or_default();
            keys.insert(key);
            if keys.len() > MOST_KEYS {
                self.refused.insert(ty);
            }
            changed.insert(ty);
        }
        // A key that holds a table of the old form must go, which changes its own type's tables.
        let mut done = 0;
        while let Some(&old) = changed.get_index(done) {
            for (&ty, keys) in &mut self.keys {
                let before = keys.len();
                keys.retain(|key| !key.tables.contains(&old));
                if keys.len() < before {
                    changed.insert(ty);
                }
            }
            done += 1;
        }
        !changed.is_empty()
    }
}
