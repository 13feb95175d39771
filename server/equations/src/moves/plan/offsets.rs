//! Places in the two sides whose distance the equation itself fixes.
//!
//! Take a prefix of each side. If their variables differ by a multiple of those of the whole sides,
//! the balance of the equation says how many more of each letter one has. One is a prefix of the
//! other, so those are the letters of the *gap*, the word between their ends.

use parikh_automata::Balance;
use parikh_core::{Int, Vector};
use rustc_hash::FxHashMap;

use crate::moves::simplify::scatter;
use crate::{Equation, Symbol};

/// The longest gap to cut at. With more, more equations fall apart, into longer pieces.
const WIDEST_GAP: usize = 4;

/// The same for a gap with different letters. With more, a cut has more cases.
const WIDEST_MIXED_GAP: usize = 2;

/// The letters between two neighbouring variables of a side, if any: the symbols `start..end`.
#[derive(Clone, Copy)]
struct Stretch {
    start: usize,
    end: usize,
    /// A hash of the variables before it, up to multiples of the surplus. It only finds candidates.
    class: u64,
}

/// Two places with a short gap, and for each word that the gap can be, the two equations before and
/// after it. Both have a variable. `None` if there are no such places.
pub(super) fn at_known_offset(equation: &Equation) -> Option<([usize; 2], Vec<Vec<Equation>>)> {
    let balance = equation.balance();
    let [left, right] = equation.0.each_ref().map(|side| stretches(side, &balance.surplus));
    let by_class: FxHashMap<u64, Stretch> = left.iter().map(|&own| (own.class, own)).collect();
    for second in right {
        let Some(&first) = by_class.get(&second.class) else { continue };
        let is_at_start = first.start == 0 && second.start == 0;
        let is_at_end = first.end == equation.0[0].len() && second.end == equation.0[1].len();
        if is_at_start || is_at_end {
            continue;
        }
        let Some(places) = nearest_places(equation, &balance, [first, second]) else { continue };
        let Some(lead) = lead(equation, &balance, places) else { continue };
        let (more, fewer) = (lead.positive_part(), lead.times(&Int::from(-1)).positive_part());
        if !more.is_zero() && !fewer.is_zero() {
            return Some((places, Vec::new()));
        }
        let (ahead, letters) = if fewer.is_zero() { (0, more) } else { (1, fewer) };
        let widest = if letters.support() > 1 { WIDEST_MIXED_GAP } else { WIDEST_GAP };
        if letters.total() <= widest.into() {
            let gaps = arrangements(&letters);
            let cases = gaps.into_iter().map(|gap| cut(equation, places, ahead, gap));
            return Some((places, cases.collect()));
        }
    }
    None
}

fn stretches(side: &[Symbol], surplus: &Vector) -> Vec<Stretch> {
    let small = |value: &Int| value.to_i64().expect("it counts symbols") as u64;
    let mut whole = 0u64;
    for (variable, times) in surplus.iter() {
        whole = whole.wrapping_add(scatter(variable as u16).wrapping_mul(small(times)));
    }
    // Under these weights of the variables, the surplus weighs nothing.
    let weight = |variable: u16| {
        let Some((pivot, times)) = surplus.leading() else { return scatter(variable) };
        let own = scatter(variable).wrapping_mul(small(times));
        if pivot == usize::from(variable) { own.wrapping_sub(whole) } else { own }
    };
    let mut stretches = Vec::new();
    let mut open = Stretch { start: 0, end: side.len(), class: 0 };
    for (at, symbol) in side.iter().enumerate() {
        if let Symbol::Variable(variable) = *symbol {
            stretches.push(Stretch { end: at, ..open });
            open.start = at + 1;
            open.class = open.class.wrapping_add(weight(variable));
        }
    }
    stretches.push(open);
    stretches
}

/// A place in each stretch, as near to each other as they can be.
fn nearest_places(
    equation: &Equation,
    balance: &Balance,
    [left, right]: [Stretch; 2],
) -> Option<[usize; 2]> {
    let ahead = lead(equation, balance, [left.start, right.start])?.total();
    let distance = ahead.abs().to_usize()?;
    Some(if ahead.is_positive() {
        [left.start, right.end.min(right.start + distance)]
    } else {
        [left.end.min(left.start + distance), right.start]
    })
}

/// How many more of each letter the left side has before its place than the right side, if that is
/// the same in every solution.
fn lead(equation: &Equation, whole: &Balance, places: [usize; 2]) -> Option<Vector> {
    let head = Equation([0, 1].map(|side| equation.0[side][..places[side]].to_vec())).balance();
    if head.surplus.is_zero() {
        return Some(&Vector::ZERO - &head.letters);
    }
    // The head's surplus must be `part / all` times that of the whole.
    let (pivot, all) = whole.surplus.leading()?;
    let part = head.surplus.get(pivot);
    if head.surplus.times(all) != whole.surplus.times(&part) {
        return None;
    }
    let (scaled, square) = (whole.letters.times(&(&part * all)), all * all);
    let in_variables = scaled.div_floor(&square);
    (in_variables.times(&square) == scaled).then(|| &in_variables - &head.letters)
}

/// All words with these counts of the letters, in alphabetical order.
fn arrangements(counts: &Vector) -> Vec<Vec<Symbol>> {
    if counts.is_zero() {
        return vec![Vec::new()];
    }
    let mut words = Vec::new();
    for (letter, _) in counts.iter() {
        for mut word in arrangements(&(counts - &Vector::unit(letter))) {
            word.insert(0, Symbol::Letter(letter as u16));
            words.push(word);
        }
    }
    words
}

/// The equations after and before two places, where that of the side `ahead` is a `gap` further.
fn cut(equation: &Equation, places: [usize; 2], ahead: usize, gap: Vec<Symbol>) -> Vec<Equation> {
    let mut head = [0, 1].map(|side| equation.0[side][..places[side]].to_vec());
    let mut tail = [0, 1].map(|side| equation.0[side][places[side]..].to_vec());
    head[1 - ahead].extend(&gap);
    tail[ahead].splice(..0, gap);
    vec![Equation(tail), Equation(head)]
}
