//! Values with parameters, in a form that makes equal ones look alike: each power stands as far to
//! the right as it can, and its base is no product of two parts that commute.

use parikh_core::{Budget, Exhausted};
use parikh_covering::{Family, Item};

const PRIME: u128 = (1 << 61) - 1;
const RADIX: u64 = 0x0123_4567_89ab_cdef;

/// A word as a number modulo a prime, and the radix to the power of its length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Fingerprint(u64, u64);

impl Fingerprint {
    const EMPTY: Self = Self(0, 1);

    /// Each word parameter is a letter of its own, and each exponent a large number of its own.
    pub(super) fn of(items: &[Item]) -> Self {
        items.iter().fold(Self::EMPTY, |so_far, item| {
            so_far.then(match item {
                Item::Letter(letter) => Self(2 * u64::from(*letter) + 1, RADIX),
                Item::Word(word) => Self(2 * u64::from(*word) + 2, RADIX),
                Item::Power(base, exponent) => Self::of(base).times(generic(*exponent)),
            })
        })
    }

    pub(super) fn then(self, next: Self) -> Self {
        let product = |a: u64, b: u64, more: u64| {
            let whole = u128::from(a) * u128::from(b) + u128::from(more);
            let folded = (whole & PRIME) + (whole >> 61);
            (if folded >= PRIME { folded - PRIME } else { folded }) as u64
        };
        Self(product(self.0, next.1, next.0), product(self.1, next.1, 0))
    }

    fn times(self, exponent: u32) -> Self {
        let bits = (0..u32::BITS - exponent.leading_zeros()).rev();
        bits.fold(Self::EMPTY, |power, bit| match exponent >> bit & 1 {
            0 => power.then(power),
            _ => power.then(power).then(self),
        })
    }
}

/// No small sum or product of these is another.
fn generic(exponent: u16) -> u32 {
    1_009 + (u32::from(exponent) + 1).wrapping_mul(0x9e37_79b9).rotate_left(13) % 60_000
}

pub(super) fn are_alike(a: &[Item], b: &[Item], budget: &Budget) -> Result<bool, Exhausted> {
    budget.spend(20 * (a.len() + b.len()))?;
    Ok(a == b || Fingerprint::of(a) == Fingerprint::of(b))
}

pub(super) fn size(family: &Family) -> usize {
    family.0.iter().map(|value| Item::size(value).unwrap_or(usize::MAX >> 16)).sum()
}

pub(super) fn normalised(family: &Family, budget: &Budget) -> Result<Family, Exhausted> {
    family.0.iter().map(|value| normal(value, budget)).collect::<Result<_, _>>().map(Family)
}

/// The same value with its powers as far to the left as they can be, as in `(uv)^n u`.
pub fn with_powers_first(items: &[Item], budget: &Budget) -> Result<Vec<Item>, Exhausted> {
    Ok(mirrored(&normal(&mirrored(items), budget)?))
}

pub(super) fn mirrored(items: &[Item]) -> Vec<Item> {
    let mirror = |item: &Item| match item {
        Item::Power(base, exponent) => Item::Power(mirrored(base), *exponent),
        plain => plain.clone(),
    };
    items.iter().rev().map(mirror).collect()
}

pub(super) fn normal(items: &[Item], budget: &Budget) -> Result<Vec<Item>, Exhausted> {
    budget.spend(8 * items.len())?;
    // The normal form of the items so far, from its end.
    let mut backwards: Vec<Item> = Vec::new();
    for item in items.iter().rev() {
        let Item::Power(base, exponent) = item else {
            backwards.push(item.clone());
            continue;
        };
        let mut rest: Vec<Item> = backwards.into_iter().rev().collect();
        for root in roots(&normal(base, budget)?, budget)? {
            rest = pushed_right(root, *exponent, rest, budget)?;
        }
        backwards = rest.into_iter().rev().collect();
    }
    backwards.reverse();
    Ok(backwards)
}

/// Parts of a base that commute, as many as there can be.
fn roots(mut base: &[Item], budget: &Budget) -> Result<Vec<Vec<Item>>, Exhausted> {
    let mut roots = Vec::new();
    while !base.is_empty() {
        budget.spend(40 * base.len())?;
        let (whole, mut head) = (Fingerprint::of(base), Fingerprint::EMPTY);
        let commutes = |item: &Item| {
            head = head.then(Fingerprint::of(std::slice::from_ref(item)));
            head.then(whole) == whole.then(head)
        };
        let length = 1 + base.iter().position(commutes).expect("the whole commutes with itself");
        roots.push(base[..length].to_vec());
        base = &base[length..];
    }
    Ok(roots)
}

/// `(s b)^n s rest` is `s (b s)^n rest`.
fn pushed_right(
    mut base: Vec<Item>,
    exponent: u16,
    mut rest: Vec<Item>,
    budget: &Budget,
) -> Result<Vec<Item>, Exhausted> {
    let mut items = Vec::new();
    while let Some(shorter) = stripped(&rest, &base[..1], budget)? {
        items.push(base[0].clone());
        base.rotate_left(1);
        if base.iter().any(|item| matches!(item, Item::Power(..))) {
            base = normal(&base, budget)?;
        }
        rest = shorter;
    }
    let is_moved = !items.is_empty();
    let has_powers = items.iter().any(|item| matches!(item, Item::Power(..)));
    if is_moved && has_powers {
        items = normal(&items, budget)?;
    }
    items.push(Item::Power(base, exponent));
    items.extend(rest);
    Ok(items)
}

/// What follows `prefix` in a value in normal form, if that is seen to start so.
pub(super) fn stripped(
    value: &[Item],
    prefix: &[Item],
    budget: &Budget,
) -> Result<Option<Vec<Item>>, Exhausted> {
    budget.spend(4 * (1 + value.len()))?;
    let shared = value.iter().zip(prefix).take_while(|(a, b)| a == b).count();
    let (value, prefix) = (&value[shared..], &prefix[shared..]);
    let Some((first, later)) = prefix.split_first() else { return Ok(Some(value.to_vec())) };
    let Item::Power(_, exponent) = first else { return Ok(None) };
    // The power may have been pushed further in, so each with its exponent is tried.
    for (at, item) in value.iter().enumerate() {
        if matches!(item, Item::Power(_, own) if own == exponent) {
            let without = [&value[..at], &value[at + 1..]].concat();
            if are_alike(&[std::slice::from_ref(first), &without].concat(), value, budget)? {
                return stripped(&normal(&without, budget)?, later, budget);
            }
        }
    }
    Ok(None)
}

/// The items that a value in normal form is seen to start with, each with what follows it.
pub(super) fn firsts(value: &[Item], budget: &Budget) -> Result<Vec<(Item, Vec<Item>)>, Exhausted> {
    let Some((first, rest)) = value.split_first() else { return Ok(Vec::new()) };
    budget.spend(4 * value.len())?;
    let mut firsts = vec![(first.clone(), rest.to_vec())];
    for at in (1..value.len()).filter(|&at| matches!(value[at], Item::Power(..))) {
        let moved = mirrored(&normal(&mirrored(&value[..=at]), budget)?);
        let without = [&value[..at], &value[at + 1..]].concat();
        for own in moved.iter().take_while(|item| matches!(item, Item::Power(..))) {
            if firsts.iter().all(|known| known.0 != *own)
                && are_alike(&[std::slice::from_ref(own), &without].concat(), value, budget)?
            {
                firsts.push((own.clone(), normal(&without, budget)?));
            }
        }
    }
    Ok(firsts)
}
