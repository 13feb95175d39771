//! Unbounded integers that stay in a machine word while they fit.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use std::str::FromStr;
use std::sync::Arc;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid, ExtendedGcd, Gcd};

/// An integer of any size. Cloning is cheap.
///
/// ```
/// use parikh_core::Int;
///
/// let big = Int::from(i64::MAX) * Int::from(4);
/// assert_eq!(big.to_string(), "36893488147419103228");
/// assert_eq!(big.div_floor(&Int::from(4)).to_i64(), Some(i64::MAX));
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// `Big` never holds a value that fits `Small`, so derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Arc<IBig>),
}

use Repr::{Big, Small};

impl Int {
    /// 0.
    pub const ZERO: Int = Int(Small(0));
    /// 1.
    pub const ONE: Int = Int(Small(1));

    fn narrow(value: IBig) -> Self {
        i64::try_from(&value).map_or_else(|_| Int(Big(Arc::new(value))), Int::from)
    }

    #[cold]
    fn wide<R>(&self, other: &Int, operation: impl FnOnce(&IBig, &IBig) -> R) -> R {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => operation(&IBig::from(*a), &IBig::from(*b)),
            (Small(a), Big(b)) => operation(&IBig::from(*a), b),
            (Big(a), Small(b)) => operation(a, &IBig::from(*b)),
            (Big(a), Big(b)) => operation(a, b),
        }
    }

    /// The value, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(value) => Some(value),
            Big(_) => None,
        }
    }

    /// The value, if it fits.
    pub fn to_usize(&self) -> Option<usize> {
        self.to_i64().and_then(|value| usize::try_from(value).ok())
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    /// Whether this is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1))
    }

    /// Whether this is above 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        *self > Int::ZERO
    }

    /// Whether this is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        *self < Int::ZERO
    }

    /// The absolute value.
    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// Roughly the number of binary digits; 0 for whatever fits a machine word.
    #[inline]
    pub fn excess_bits(&self) -> usize {
        match &self.0 {
            Small(_) => 0,
            Big(value) => value.bit_len(),
        }
    }

    /// The binary digits of the absolute value, from the lowest to the leading one.
    pub fn bits(&self) -> impl Iterator<Item = bool> + use<> {
        let magnitude = self.wide(self, |value, _| value.clone().into_parts().1);
        (0..magnitude.bit_len()).map(move |at| magnitude.bit(at))
    }

    /// The quotient rounded down.
    ///
    /// # Panics
    /// If the divisor is not positive. A release build only notices 0.
    #[inline]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        debug_assert!(divisor.is_positive());
        match (&self.0, &divisor.0) {
            (Small(a), Small(b)) => Int::from(i64::div_euclid(*a, *b)),
            _ => Int::narrow(self.wide(divisor, |a, b| a.div_euclid(b))),
        }
    }

    /// The quotient rounded up.
    ///
    /// # Panics
    /// If the divisor is not positive. A release build only notices 0.
    pub fn div_ceil(&self, divisor: &Int) -> Int {
        -(-self).div_floor(divisor)
    }

    /// The remainder in `0..modulus`.
    ///
    /// # Panics
    /// If the modulus is not positive. A release build only notices 0.
    pub fn modulo(&self, modulus: &Int) -> Int {
        self - &(&self.div_floor(modulus) * modulus)
    }

    /// The greatest common divisor, which is never negative.
    pub fn gcd(&self, other: &Int) -> Int {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => {
                let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
                while b != 0 {
                    (a, b) = (b, a % b);
                }
                Int::from(a)
            }
            _ => Int::narrow(self.wide(other, |a, b| a.gcd(b).into())),
        }
    }

    /// `(g, s, t)` with `g = s·self + t·other` the greatest common divisor.
    ///
    /// # Panics
    /// If both are 0.
    pub fn bezout(&self, other: &Int) -> (Int, Int, Int) {
        let (g, s, t) = self.wide(other, |a, b| a.gcd_ext(b));
        (Int::narrow(g.into()), Int::narrow(s), Int::narrow(t))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $checked:ident) => {
        impl $trait for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                if let (Small(a), Small(b)) = (&self.0, &other.0)
                    && let Some(value) = a.$checked(*b)
                {
                    return Int(Small(value));
                }
                Int::narrow(self.wide(other, |a, b| a.$method(b)))
            }
        }

        impl $trait for Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: Int) -> Int {
                (&self).$method(&other)
            }
        }
    };
}

operator!(Add, add, checked_add);
operator!(Sub, sub, checked_sub);
operator!(Mul, mul, checked_mul);

impl AddAssign<&Int> for Int {
    #[inline]
    fn add_assign(&mut self, other: &Int) {
        *self = if self.is_zero() { other.clone() } else { &*self + other };
    }
}

impl SubAssign<&Int> for Int {
    #[inline]
    fn sub_assign(&mut self, other: &Int) {
        *self = &*self - other;
    }
}

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;
    fn neg(self) -> Int {
        -&self
    }
}

impl Sum for Int {
    fn sum<I: Iterator<Item = Int>>(terms: I) -> Int {
        terms.reduce(|a, b| a + b).unwrap_or_default()
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => a.cmp(b),
            _ => self.wide(other, IBig::cmp),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Int {
    fn default() -> Self {
        Int::ZERO
    }
}

macro_rules! from_primitive {
    ($($primitive:ty),*) => {$(
        impl From<$primitive> for Int {
            #[inline]
            fn from(value: $primitive) -> Self {
                i64::try_from(value).map_or_else(|_| Int(Big(Arc::new(value.into()))), |value| Int(Small(value)))
            }
        }
    )*};
}

from_primitive!(i32, u32, i64, u64, usize);

impl FromStr for Int {
    type Err = ();

    /// Reads decimal digits with an optional sign.
    fn from_str(text: &str) -> Result<Self, ()> {
        text.parse().map(Int::narrow).map_err(drop)
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(value) => value.fmt(f),
            Big(value) => value.fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
