//! A list that is as cheap to extend near its front as near its back.

use std::hash::{Hash, Hasher};
use std::ops::{Deref, DerefMut};

/// A list shorter than this keeps no room at its front.
const SHORT: usize = 64;

/// Unlike a `VecDeque`, it is always one slice.
#[derive(Clone, Debug, Default)]
pub(super) struct Shelf<T> {
    items: Vec<T>,
    /// The items before this one are only room.
    start: usize,
}

impl<T: Default> Shelf<T> {
    pub(super) fn insert(&mut self, at: usize, item: T) {
        let length = self.len();
        if length < SHORT || 2 * at > length {
            return self.items.insert(self.start + at, item);
        }
        if self.start == 0 {
            self.items.splice(..0, (0..length).map(|_| T::default()));
            self.start = length;
        }
        self.start -= 1;
        self[..=at].rotate_left(1);
        self[at] = item;
    }
}

impl<T> FromIterator<T> for Shelf<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self { items: items.into_iter().collect(), start: 0 }
    }
}

impl<T> Deref for Shelf<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items[self.start..]
    }
}

impl<T> DerefMut for Shelf<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[self.start..]
    }
}

impl<T: PartialEq> PartialEq for Shelf<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq> Eq for Shelf<T> {}

impl<T: Hash> Hash for Shelf<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_the_order_of_a_plain_list() {
        let (mut rng, mut shelf, mut list) =
            (fastrand::Rng::with_seed(1), Shelf::default(), vec![]);
        for item in 1..1000 {
            let at = rng.usize(..=list.len());
            shelf.insert(at, item);
            list.insert(at, item);
        }
        assert!(shelf.items.len() > list.len());
        assert_eq!(shelf, list.into_iter().collect());
    }
}
