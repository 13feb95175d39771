//! Values of words that multiply as the words are put together.

use std::hash::Hash;

use parikh_core::{Int, Letter, Vector};

use super::values;
use crate::{Atom, Fault, Tested, item};

/// The value of a right side is that of its counts, times those of its parts in turn. `None` stands
/// for a word that is no part of any word that is looked for.
pub trait Monoid {
    /// A value.
    type Element: Clone + Ord + Hash;

    /// That of what a production counts.
    fn counted(&self, counts: &Vector) -> Option<Self::Element>;

    /// What a terminal adds to that by its place.
    fn letter(&self, letter: Letter) -> Option<Self::Element>;

    /// That of one word followed by another.
    fn times(&self, left: &Self::Element, right: &Self::Element) -> Option<Self::Element>;
}

/// The values of the forms of some atoms, on the words that keep the limit which one of them sets.
pub struct Limited<'a> {
    atoms: &'a [Atom],
    forms: Vec<Vector>,
    /// The sum of counts that is limited, over the values. No word lowers it.
    sum: Vector,
    most: Int,
}

impl<'a> Limited<'a> {
    /// With the limit of atom number `limiting`.
    pub fn new(atoms: &'a [Atom], limiting: usize) -> Tested<Self> {
        let (sign, most) = item(atoms, limiting)?.limit().ok_or(Fault::NoLimit)?;
        let forms = atoms.iter().map(|atom| atom.form.clone()).collect();
        Ok(Self { atoms, forms, sum: Vector::unit(limiting).times(&sign), most })
    }

    /// Whether a word with this value meets all the atoms.
    pub fn is_met(&self, element: &Vector) -> bool {
        self.atoms.iter().enumerate().all(|(at, atom)| atom.allows(&element.get(at)))
    }

    fn within(&self, element: Vector) -> Option<Vector> {
        (element.dot(&self.sum) <= self.most).then_some(element)
    }
}

impl Monoid for Limited<'_> {
    type Element = Vector;

    fn counted(&self, counts: &Vector) -> Option<Vector> {
        self.within(values(&self.forms, counts))
    }

    fn letter(&self, _: Letter) -> Option<Vector> {
        Some(Vector::ZERO)
    }

    fn times(&self, left: &Vector, right: &Vector) -> Option<Vector> {
        self.within(left + right)
    }
}

/// So many places share an entry.
const BITS: usize = 62;

/// The factors of one word. Entry 0 of a value is its length. The later entries have a bit for each
/// place where it starts.
pub struct Factors<'a> {
    word: &'a [Letter],
    empty: Vector,
    letters: Vec<Option<Vector>>,
}

impl<'a> Factors<'a> {
    /// Those of this word.
    pub fn of(word: &'a [Letter]) -> Self {
        let bit = |place: usize| (1 + place / BITS, Int::from(1_i64 << (place % BITS)));
        let mut letters = vec![None; word.iter().max().map_or(0, |last| last + 1)];
        for (place, &letter) in word.iter().enumerate() {
            let (at, bit) = bit(place);
            letters[letter].get_or_insert_with(|| Vector::unit(0)).add_at(at, bit);
        }
        Self { word, empty: (0..=word.len()).map(bit).collect(), letters }
    }

    /// Whether it is the whole word.
    pub fn is_met(&self, element: &Vector) -> bool {
        element.get(0) == self.word.len().into()
    }

    /// The letters of a factor, if it is one.
    pub fn spelled(&self, element: &Vector) -> Option<&'a [Letter]> {
        let (at, bits) = element.iter().find(|entry| entry.0 > 0)?;
        let start = (at - 1).checked_mul(BITS)?.checked_add(bits.bits().position(|bit| bit)?)?;
        self.word.get(start..)?.get(..element.get(0).to_usize()?)
    }
}

impl Monoid for Factors<'_> {
    type Element = Vector;

    fn counted(&self, _: &Vector) -> Option<Vector> {
        Some(self.empty.clone())
    }

    fn letter(&self, letter: Letter) -> Option<Vector> {
        self.letters.get(letter)?.clone()
    }

    /// It starts where `left` does, if `right` starts just behind that.
    fn times(&self, left: &Vector, right: &Vector) -> Option<Vector> {
        let length = left.get(0).to_usize().filter(|&length| length <= self.word.len())?;
        let bits = |entry: &Int| entry.to_i64().unwrap_or(0).cast_unsigned();
        let (entries, shift) = (length / BITS, length % BITS);
        let mut product = Vec::new();
        for (at, own) in left.iter().filter(|entry| (1..=1 + self.word.len()).contains(&entry.0)) {
            let [low, high] = [0, 1].map(|next| bits(&right.get(at + entries + next)));
            let both = bits(own) & (low >> shift | high << (BITS - shift));
            if both != 0 {
                product.push((at, Int::from(both.cast_signed())));
            }
        }
        let length = (0, left.get(0) + right.get(0));
        (!product.is_empty()).then(|| [length].into_iter().chain(product).collect())
    }
}
