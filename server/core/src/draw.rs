//! Random picks that a seed fixes on every machine. Those of `fastrand` depend on the width of `usize`.

use fastrand::Rng;

/// To be used in place of `usize`, `choice` and `shuffle`.
pub trait Draw {
    /// One of so many numbers from 0.
    fn below(&mut self, count: usize) -> usize;

    /// One of the items, if there is any.
    fn one_of<I: IntoIterator<IntoIter: ExactSizeIterator>>(
        &mut self,
        items: I,
    ) -> Option<I::Item> {
        let mut items = items.into_iter();
        let count = Some(items.len()).filter(|&count| count > 0)?;
        items.nth(self.below(count))
    }

    /// Puts the items in any order.
    fn mix<T>(&mut self, items: &mut [T]) {
        for at in 1..items.len() {
            items.swap(at, self.below(at + 1));
        }
    }
}

impl Draw for Rng {
    fn below(&mut self, count: usize) -> usize {
        self.u64(..count as u64) as usize
    }
}
