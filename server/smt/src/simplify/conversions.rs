//! Numbers as strings, and the order of strings. All come down to `str.to_int` and `str.to_code`.

use parikh_core::{Exhausted, Int};

use super::{Simplifier, pieces};
use crate::alphabet::LAST_POINT;
use crate::term::{Op, Sort, Term};

/// The longest literal for which the strings before it become a regular expression.
const LONGEST_BOUND: usize = 100;
/// The most parts of a numeral whose values are related, and the longest part whose places count.
const MOST_PARTS: usize = 8;
const MOST_PLACES: usize = 100;
/// From here on, the digits of a number are not left to the search among integers.
const LARGE: i32 = 1_000_000;

impl Simplifier<'_> {
    /// `str.to_int`, which stays. It is not negative just for digits.
    pub(super) fn number_in(&mut self, word: Term) -> Result<Term, Exhausted> {
        let (number, zero) = (self.terms.apply(Op::ToInt, &[word]), self.terms.number(0));
        let digit = self.terms.range('0', '9');
        let digits = self.terms.apply(Op::Repeat(1, None), &[digit]);
        let sides =
            [self.make(Op::AtMost, &[zero, number])?, self.make(Op::Member, &[word, digits])?];
        let agreement = self.make(Op::Equal, &sides)?;
        self.hints.push(agreement);
        let parts = pieces(&self.terms, word);
        if let (2..=MOST_PARTS, [others @ .., last]) = (parts.len(), &parts[..]) {
            let head = self.make(Op::Concat, others)?;
            self.relate_to_parts(number, head, *last)?;
        }
        Ok(number)
    }

    /// `number` is the value of `head last`. If both are numerals and `last` has at least `k` digits,
    /// it is at least `10^k head + last`. It is just that with `k` digits, or if `head` is 0.
    fn relate_to_parts(&mut self, number: Term, head: Term, last: Term) -> Result<(), Exhausted> {
        let known = self.terms.as_text(last).map(|text| text.len());
        let places = known.filter(|&length| length <= MOST_PLACES).unwrap_or(1);
        let (high, low) = (self.make(Op::ToInt, &[head])?, self.make(Op::ToInt, &[last])?);
        let power = (0..places).fold(Int::ONE, |power, _| power * Int::from(10));
        let shifted = self.terms.times(power, high);
        let least = self.make(Op::Add, &[shifted, low])?;
        let (zero, places) = (self.terms.number(0), self.terms.number(places));
        let length = self.make(Op::Length, &[last])?;

        let reasons =
            [self.make(Op::Equal, &[length, places])?, self.make(Op::Equal, &[high, zero])?];
        let bounds =
            [self.make(Op::Equal, &[least, number])?, self.make(Op::AtMost, &[least, number])?];
        let is_exact = self.or(&reasons);
        let bound = self.make(Op::Ite, &[is_exact, bounds[0], bounds[1]])?;
        let cases = [self.terms.less(high, zero), self.terms.less(low, zero), bound];
        let hint = self.or(&cases);
        self.hints.push(hint);
        Ok(())
    }

    /// If `equation` gives a `str.to_int` a large value, its string is that numeral after some zeros.
    pub(super) fn spell_large_value(&mut self, equation: Term) -> Result<(), Exhausted> {
        let sides = self.terms.arguments(equation);
        let converted = sides.iter().find(|&&side| *self.terms.op(side) == Op::ToInt);
        let value = sides.iter().find_map(|&side| self.terms.as_number(side));
        let (Some(&converted), Some(value)) = (converted, value.filter(|it| *it >= LARGE.into()))
        else {
            return Ok(());
        };
        self.budget.spend(value.excess_bits())?;
        let terms = &mut self.terms;
        let digits = terms.text(&Vec::from_iter(value.to_string().bytes().map(u32::from)));
        let zero = terms.range('0', '0');
        let parts = [terms.apply(Op::Repeat(0, None), &[zero]), terms.apply(Op::Word, &[digits])];
        let (word, numerals) = (terms.arguments(converted)[0], terms.apply(Op::Sequence, &parts));
        let is_spelled = self.make(Op::Member, &[word, numerals])?;
        let hint = self.make(Op::Equal, &[equation, is_spelled])?;
        self.hints.push(hint);
        Ok(())
    }

    /// `str.from_int`: the one numeral of that value without a leading zero.
    pub(super) fn numeral(&mut self, number: Term) -> Result<Term, Exhausted> {
        let terms = &mut self.terms;
        let (word, zero) = (terms.variable(Sort::String), terms.number(0));
        let (first, digit) = (terms.range('1', '9'), terms.range('0', '9'));
        let others = terms.apply(Op::Repeat(0, None), &[digit]);
        let cases = [terms.range('0', '0'), terms.apply(Op::Sequence, &[first, others])];
        let numerals = terms.apply(Op::Union, &cases);
        let value = self.make(Op::ToInt, &[word])?;
        let spells_it =
            [self.make(Op::Equal, &[value, number])?, self.make(Op::Member, &[word, numerals])?];
        let is_natural = self.make(Op::AtMost, &[zero, number])?;
        self.empty_unless(word, is_natural, &spells_it)
    }

    /// `str.from_code`.
    pub(super) fn character(&mut self, code: Term) -> Result<Term, Exhausted> {
        let terms = &mut self.terms;
        let (word, zero) = (terms.variable(Sort::String), terms.number(0));
        let last = terms.number(LAST_POINT);
        let bounds = [self.make(Op::AtMost, &[zero, code])?, self.make(Op::AtMost, &[code, last])?];
        let own = self.make(Op::ToCode, &[word])?;
        let (is_point, has_it) = (self.and(&bounds), self.make(Op::Equal, &[own, code])?);
        self.empty_unless(word, is_point, &[has_it])
    }

    /// Says of a new variable that `facts` hold under the `condition`, and that it is empty if not.
    fn empty_unless(
        &mut self,
        word: Term,
        condition: Term,
        facts: &[Term],
    ) -> Result<Term, Exhausted> {
        let empty = self.terms.text(&[]);
        let cases = [condition, self.and(facts), self.make(Op::Equal, &[word, empty])?];
        let meaning = self.make(Op::Ite, &cases)?;
        self.meanings.push(meaning);
        Ok(word)
    }

    /// `str.<`.
    pub(super) fn precedes(&mut self, left: Term, right: Term) -> Result<Term, Exhausted> {
        let short = |word| self.terms.as_text(word).filter(|text| text.len() <= LONGEST_BOUND);
        match (short(left), short(right)) {
            _ if left == right => Ok(self.terms.truth(false)),
            (_, Some(bound)) => self.is_before(left, &bound),
            // The next string after a literal has one more character, the least of all.
            (Some(bound), _) => {
                let is_at_most = self.is_before(right, &[&bound[..], &[0]].concat())?;
                Ok(self.terms.not(is_at_most))
            }
            _ => {
                let [one, other] = self.first_difference(left.min(right), left.max(right))?;
                let codes = if left < right { [other, one] } else { [one, other] };
                let is_at_least = self.make(Op::AtMost, &codes)?;
                Ok(self.terms.not(is_at_least))
            }
        }
    }

    fn is_before(&mut self, word: Term, bound: &[u32]) -> Result<Term, Exhausted> {
        let terms = &mut self.terms;
        let (all, empty) = (terms.all_words(), terms.apply(Op::Sequence, &[]));
        // The strings before the end of the bound that has been read.
        let mut before = terms.apply(Op::Union, &[]);
        for &point in bound.iter().rev() {
            let same = terms.range(point, point);
            let mut cases = vec![empty, terms.apply(Op::Sequence, &[same, before])];
            if let Some(previous) = point.checked_sub(1) {
                let lower = terms.range(0u32, previous);
                cases.push(terms.apply(Op::Sequence, &[lower, all]));
            }
            before = terms.apply(Op::Union, &cases);
        }
        self.make(Op::Member, &[word, before])
    }

    /// The codes of the characters after the longest common prefix, with -1 for an end.
    fn first_difference(&mut self, left: Term, right: Term) -> Result<[Term; 2], Exhausted> {
        if let Some(&codes) = self.differences.get(&(left, right)) {
            return Ok(codes);
        }
        let common = self.terms.variable(Sort::Int);
        let [zero, one, end] = [0, 1, -1].map(|number| self.terms.number(number));
        let mut facts = vec![self.make(Op::AtMost, &[zero, common])?];
        let (mut prefixes, mut codes) = ([left, right], [left, right]);
        for (at, word) in [left, right].into_iter().enumerate() {
            let length = self.make(Op::Length, &[word])?;
            facts.push(self.make(Op::AtMost, &[common, length])?);
            prefixes[at] = self.make(Op::Substring, &[word, zero, common])?;
            let next = self.make(Op::Substring, &[word, common, one])?;
            codes[at] = self.make(Op::ToCode, &[next])?;
        }
        facts.push(self.make(Op::Equal, &prefixes)?);
        let go_on_alike = self.make(Op::Equal, &codes)?;
        let cases = [self.terms.not(go_on_alike), self.make(Op::Equal, &[codes[0], end])?];
        facts.push(self.or(&cases));
        self.meanings.extend(facts);
        self.differences.insert((left, right), codes);
        Ok(codes)
    }
}
