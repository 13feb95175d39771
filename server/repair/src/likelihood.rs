//! How likely it is that an edit undoes what the author got wrong. A *price* is lower for a likelier
//! edit. It only orders the edits.

use parikh_core::{Int, Item, Letter, Rule, Vector};
use parikh_kernel::Fact;
use rustc_hash::FxHashMap;

use crate::{Amendment, Case, difference};

/// Two symbols in a row. `None` is an end of a right side.
type Pair<'a> = [Option<&'a Item>; 2];

fn pairs(body: &[Item]) -> impl Iterator<Item = Pair<'_>> {
    (0..=body.len()).map(|at| [body[..at].last(), body.get(at)])
}

pub(crate) struct Likelihood<'a> {
    case: Case<'a>,
    is_singled_out: &'a [bool],
    /// What each letter adds to the first linear fact.
    weights: Vector,
    /// How often the rules have each pair.
    habits: FxHashMap<Pair<'a>, usize>,
    /// The least and the most that a prefix of a good word weighs.
    range: [Int; 2],
}

impl<'a> Likelihood<'a> {
    pub(crate) fn new(case: Case<'a>, is_singled_out: &'a [bool], good: &[Vec<Letter>]) -> Self {
        let linear = case.claim.facts.iter().find_map(|fact| match fact {
            Fact::Linear(atom) => case.claim.weights(atom, case.grammar.terminals),
            _ => None,
        });
        let mut habits = FxHashMap::default();
        for pair in case.grammar.rules.iter().flat_map(|rule| pairs(&rule.body)) {
            *habits.entry(pair).or_default() += 1;
        }
        let weights = linear.unwrap_or_default();
        let mut own = Self { case, is_singled_out, weights, habits, range: Default::default() };
        own.range = own.range_of(good);
        own
    }

    /// `words` are some that the amended grammar has.
    pub(crate) fn price(&self, amendment: &Amendment, words: &[Vec<Letter>]) -> u32 {
        let (old, new) = (&self.case.grammar.rules[amendment.rule], &amendment.into);
        let mut price = self.of_kind(old, new);
        if !self.writes_its_letters(old) {
            price += 3;
        }
        // Most rules keep a balance by themselves.
        price += match (self.is_balanced(old), self.is_balanced(new)) {
            (false, true) => 0,
            (true, false) => 5,
            _ => 3,
        };
        if self.is_enclosed(new) && !self.is_enclosed(old) {
            price -= 2;
        }
        for pair in pairs(&new.body).filter(|pair| !pairs(&old.body).any(|own| own == *pair)) {
            match self.habits.get(&pair) {
                None => price += 1,
                Some(1) => {}
                Some(_) => price = price.saturating_sub(1),
            }
        }
        // A bracket that closes before it opens, or a lock that is taken twice.
        let ([least, most], [low, high]) = (&self.range, self.range_of(words));
        let is_tight = |end: &Int| end.abs() <= Int::ONE && least != most;
        if low < *least && is_tight(least) || high > *most && is_tight(most) {
            price += 3;
        }
        price
    }

    fn of_kind(&self, old: &Rule, new: &Rule) -> u32 {
        use Item::{Call, Terminal};
        let [gone, come] = difference(&old.body, &new.body);
        let is_doubled = |item: &Item| {
            let doubles = |body| pairs(body).filter(|pair| *pair == [Some(item); 2]).count();
            doubles(&new.body) < doubles(&old.body)
        };
        let unnamed = |letter: &Letter| if self.is_singled_out[*letter] { 0 } else { 7 };
        match (&gone[..], &come[..]) {
            _ if old.body == new.body => 15,
            ([], []) => 10,
            ([], [Terminal(letter)]) => 10 + unnamed(letter),
            ([letter @ Terminal(_)], []) if is_doubled(letter) => 7,
            ([Terminal(_)], []) => 11,
            ([Terminal(old)], [Terminal(new)]) => 11 + unnamed(old).min(2) + unnamed(new),
            ([Call { target: old, .. }], [Call { target: new, .. }]) if old == new => 13,
            ([call], []) if is_doubled(call) => 13,
            ([Call { .. }], [Call { .. }] | []) => 19,
            ([], [_]) => 21,
            _ => 24,
        }
    }

    fn writes_its_letters(&self, rule: &Rule) -> bool {
        rule.body.iter().any(|item| matches!(item, Item::Terminal(a) if self.is_singled_out[*a]))
    }

    fn is_balanced(&self, rule: &Rule) -> bool {
        let weight = |item: &Item| match item {
            Item::Terminal(letter) => self.weights.get(*letter),
            Item::Call { .. } => Int::ZERO,
        };
        rule.body.iter().map(weight).sum::<Int>().is_zero()
    }

    /// Whether it begins and ends with a pair of brackets, as far as the claim tells.
    pub(crate) fn is_enclosed(&self, rule: &Rule) -> bool {
        let [Item::Terminal(first), .., Item::Terminal(last)] = rule.body[..] else { return false };
        (self.weights.get(first) * self.weights.get(last)).is_negative()
    }

    fn range_of(&self, words: &[Vec<Letter>]) -> [Int; 2] {
        let (mut least, mut most) = (Int::ZERO, Int::ZERO);
        for word in words {
            let mut weight = Int::ZERO;
            for &letter in word {
                weight += &self.weights.get(letter);
                (least, most) = (least.min(weight.clone()), most.max(weight.clone()));
            }
        }
        [least, most]
    }
}
