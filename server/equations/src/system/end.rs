//! The two ends of a word, so that one piece of code serves both.

use crate::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum End {
    Left,
    Right,
}

impl End {
    pub(crate) const BOTH: [End; 2] = [End::Left, End::Right];

    pub(crate) fn opposite(self) -> End {
        if self == End::Left { End::Right } else { End::Left }
    }

    /// The items that face each other on two sides, from this end inwards.
    pub(crate) fn pairs<T: Copy>(
        self,
        [left, right]: &[Vec<T>; 2],
    ) -> impl Iterator<Item = [T; 2]> {
        (0..).map_while(move |depth| Some([*self.nth(left, depth)?, *self.nth(right, depth)?]))
    }

    /// The item that is `depth` places from this end.
    pub(crate) fn nth<T>(self, items: &[T], depth: usize) -> Option<&T> {
        items.get(if self == End::Left { depth } else { items.len().checked_sub(depth + 1)? })
    }

    /// `outer` at this end of `inner`.
    pub(crate) fn attach(self, outer: Symbol, inner: Symbol) -> Vec<Symbol> {
        if self == End::Left { vec![outer, inner] } else { vec![inner, outer] }
    }
}

impl From<End> for parikh_covering::End {
    fn from(end: End) -> Self {
        if end == End::Left { Self::Left } else { Self::Right }
    }
}
