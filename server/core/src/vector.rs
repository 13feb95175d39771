//! Sparse integer vectors.

use std::fmt;
use std::ops::{Add, Sub};

use crate::Int;

/// The largest entry of a [small](Vector::is_small) vector. With more, shortcuts that count up to
/// the entries are tried more often, and fail more often.
const SMALL_ENTRY: u32 = 5_000;

/// A vector with finitely many entries other than 0, stored by rising coordinate.
/// Coordinates must be below 2³².
///
/// ```
/// use parikh_core::Vector;
///
/// let sum = &Vector::dense([1, 0, 2]) + &Vector::unit(1);
/// assert_eq!(sum, Vector::dense([1, 1, 2]));
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Vector(Vec<(u32, Int)>);

impl Vector {
    /// The vector of zeros.
    pub const ZERO: Vector = Vector(Vec::new());

    /// 1 at `coordinate` and 0 elsewhere.
    pub fn unit(coordinate: usize) -> Self {
        Self(vec![(coordinate as u32, Int::ONE)])
    }

    /// The vector with these entries, from coordinate 0 on.
    pub fn dense<T: Into<Int>>(entries: impl IntoIterator<Item = T>) -> Self {
        entries.into_iter().map(Into::into).enumerate().collect()
    }

    /// The first `dimension` entries.
    pub fn to_dense(&self, dimension: usize) -> Vec<Int> {
        (0..dimension).map(|coordinate| self.get(coordinate)).collect()
    }

    /// The entries other than 0, by rising coordinate.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, &Int)> + Clone {
        self.0.iter().map(|(coordinate, value)| (*coordinate as usize, value))
    }

    /// The entry at `coordinate`.
    pub fn get(&self, coordinate: usize) -> Int {
        self.0
            .binary_search_by_key(&coordinate, |entry| entry.0 as usize)
            .map_or(Int::ZERO, |at| self.0[at].1.clone())
    }

    /// The first entry other than 0.
    pub fn leading(&self) -> Option<(usize, &Int)> {
        self.iter().next()
    }

    /// The number of entries other than 0.
    pub fn support(&self) -> usize {
        self.0.len()
    }

    /// The steps that one pass over this vector costs.
    pub fn cost(&self) -> usize {
        1 + self.0.iter().map(|(_, value)| 1 + value.excess_bits() / 64).sum::<usize>()
    }

    /// Whether every entry is 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The sum of the entries.
    pub fn total(&self) -> Int {
        self.iter().map(|(_, value)| value.clone()).sum()
    }

    /// The scalar product.
    pub fn dot(&self, other: &Vector) -> Int {
        let (short, long) =
            if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        short.iter().map(|(coordinate, value)| value * &long.get(coordinate)).sum()
    }

    /// `factor · self`.
    pub fn times(&self, factor: &Int) -> Vector {
        Vector::ZERO.plus_times(factor, self)
    }

    /// Every entry divided by a positive number, rounded down.
    ///
    /// # Panics
    /// If the divisor is 0 and the vector is not.
    pub fn div_floor(&self, divisor: &Int) -> Vector {
        self.iter().map(|(coordinate, value)| (coordinate, value.div_floor(divisor))).collect()
    }

    /// The greatest common divisor of the entries.
    pub fn content(&self) -> Int {
        self.iter().fold(Int::ZERO, |divisor, (_, value)| divisor.gcd(value))
    }

    /// The entries whose coordinate passes `keep`.
    pub fn filter(&self, keep: impl Fn(usize) -> bool) -> Vector {
        Self(self.0.iter().filter(|entry| keep(entry.0 as usize)).cloned().collect())
    }

    /// The same entries, `by` coordinates further on.
    pub fn shifted(&self, by: usize) -> Vector {
        Self(
            self.0
                .iter()
                .map(|(coordinate, value)| (coordinate + by as u32, value.clone()))
                .collect(),
        )
    }

    /// Adds to one entry.
    pub fn add_at(&mut self, coordinate: usize, value: Int) {
        match self.0.binary_search_by_key(&coordinate, |entry| entry.0 as usize) {
            Ok(at) => {
                self.0[at].1 += &value;
                if self.0[at].1.is_zero() {
                    self.0.remove(at);
                }
            }
            Err(_) if value.is_zero() => {}
            Err(at) => self.0.insert(at, (coordinate as u32, value)),
        }
    }

    /// `self + factor · other`.
    pub fn plus_times(&self, factor: &Int, other: &Vector) -> Vector {
        if factor.is_zero() {
            return self.clone();
        }
        let mut sum = Vec::with_capacity(self.0.len() + other.0.len());
        let mut rest = self.0.as_slice();
        for (coordinate, value) in &other.0 {
            let mut value = if factor.is_one() { value.clone() } else { factor * value };
            while let [own, later @ ..] = rest
                && own.0 <= *coordinate
            {
                if own.0 == *coordinate {
                    value += &own.1;
                } else {
                    sum.push(own.clone());
                }
                rest = later;
            }
            if !value.is_zero() {
                sum.push((*coordinate, value));
            }
        }
        sum.extend_from_slice(rest);
        Self(sum)
    }

    /// Whether no entry is above that of `other`. Both must be without negative entries.
    pub fn is_below(&self, other: &Vector) -> bool {
        let mut theirs = other.0.iter();
        self.0.len() <= other.0.len()
            && self.0.iter().all(|own| {
                theirs.find(|e| e.0 >= own.0).is_some_and(|e| e.0 == own.0 && e.1 >= own.1)
            })
    }

    /// How often this vector fits into `room`. Both must be without negative entries, and this one
    /// not 0.
    pub fn fits(&self, room: &Vector) -> Int {
        self.iter()
            .map(|(coordinate, value)| room.get(coordinate).div_floor(value))
            .min()
            .unwrap_or_default()
    }

    /// Whether methods that count up to the entries, such as Hilbert bases, are worth a try as a
    /// shortcut.
    pub fn is_small(&self) -> bool {
        self.iter().all(|(_, value)| value.abs() <= SMALL_ENTRY.into())
    }

    /// The larger entry in each coordinate.
    pub fn join(&self, other: &Vector) -> Vector {
        self + &(other - self).positive_part()
    }

    /// The entries above 0.
    pub fn positive_part(&self) -> Vector {
        Self(self.0.iter().filter(|entry| entry.1.is_positive()).cloned().collect())
    }
}

/// Entries may come in any order; those of one coordinate add up.
impl FromIterator<(usize, Int)> for Vector {
    fn from_iter<I: IntoIterator<Item = (usize, Int)>>(entries: I) -> Self {
        let mut entries: Vec<_> =
            entries.into_iter().map(|(coordinate, value)| (coordinate as u32, value)).collect();
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += &later.1;
            }
            same
        });
        entries.retain(|entry| !entry.1.is_zero());
        entries.shrink_to_fit();
        Self(entries)
    }
}

impl Add for &Vector {
    type Output = Vector;
    fn add(self, other: &Vector) -> Vector {
        self.plus_times(&Int::ONE, other)
    }
}

impl Sub for &Vector {
    type Output = Vector;
    fn sub(self, other: &Vector) -> Vector {
        self.plus_times(&Int::from(-1), other)
    }
}

impl fmt::Debug for Vector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
