//! Small vectors of natural numbers in one machine integer, for the loops that visit very many.

use parikh_core::Vector;

/// Packed points have a smaller total. So the sum of two leaves the top bit of each lane free.
pub(crate) const LARGEST: usize = 1 << 12;

/// As many as a machine integer has room for.
pub(crate) const COORDINATES: usize = 8;

/// Up to eight entries, in lanes of 16 bits. Adding and subtracting work lane by lane.
pub(crate) type Point = u128;
const LANES: Point = Point::MAX / 0xffff;
const TOP_BITS: Point = LANES << 15;

pub(crate) fn pack(vector: &Vector) -> Option<Point> {
    if vector.total().to_usize()? >= LARGEST {
        return None;
    }
    let mut point = 0;
    for (coordinate, value) in vector.iter() {
        if coordinate >= COORDINATES {
            return None;
        }
        point |= (value.to_usize()? as Point) << (16 * coordinate);
    }
    Some(point)
}

pub(crate) fn entry(point: Point, coordinate: usize) -> u16 {
    (point >> (16 * coordinate)) as u16
}

pub(crate) fn unpack(point: Point) -> Vector {
    Vector::dense((0..COORDINATES).map(|i| u32::from(entry(point, i))))
}

pub(crate) fn size(point: Point) -> usize {
    (point.wrapping_mul(LANES) >> 112) as usize
}

pub(crate) fn below(a: Point, b: Point) -> bool {
    ((b | TOP_BITS) - a) & TOP_BITS == TOP_BITS
}

/// The smaller entry in each lane.
pub(crate) fn meet(a: Point, b: Point) -> Point {
    let first = ((((b | TOP_BITS) - a) & TOP_BITS) >> 15) * 0xffff;
    a & first | b & !first
}

/// The larger entry in each lane.
pub(crate) fn join(a: Point, b: Point) -> Point {
    a + b - meet(a, b)
}
