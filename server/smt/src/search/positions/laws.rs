//! What must hold at all positions, and the instances that a candidate calls for.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use parikh_automata::Dfa;
use parikh_core::efforts::smt_search::SHORT_NUMERALS;
use parikh_core::{Exhausted, Int};
use rustc_hash::FxHashSet;

use super::Positions;
use crate::logic::{Linear, Lit};
use crate::search::lower::Lower;
use crate::term::{Op, Sort, Term};

/// The longest numeral whose value is written out.
const MOST_DIGITS: usize = 2_000;

/// A string from an offset on.
#[derive(Clone)]
pub(super) struct View {
    pub(super) word: Term,
    pub(super) offset: Linear,
}

impl View {
    pub(super) fn of(word: Term) -> Self {
        Self { word, offset: Linear::ZERO }
    }
}

/// An automaton that has read the first characters of a word.
pub(super) struct Run {
    pub(super) dfa: Rc<Dfa>,
    pub(super) read: usize,
    /// The states that it may be in, each with whether it is.
    pub(super) states: BTreeMap<usize, Lit>,
}

#[derive(Clone)]
pub(super) enum Claim {
    /// If `holds`, the view has the characters of the pattern, as far as it goes.
    Occurs { holds: Lit, pattern: Term, view: View },
    /// If `holds`, the pattern starts at no position of the word from `from` to before `until`. At
    /// each of those it would fit.
    Absent { holds: Lit, pattern: Term, word: Term, from: Linear, until: Linear },
    /// `holds` says whether the word matches the regular expression.
    Member { holds: Lit, word: Term, regex: Term },
    /// If `holds`, each character of the word is in one of the ranges.
    Letters { holds: Lit, word: Term, ranges: Vec<RangeInclusive<u32>> },
    /// A count, or a replacement of all occurrences or of matches, has the value that its
    /// recursion gives.
    Recursive(Term),
    /// A `str.to_int` that is not negative has the value of its digits.
    Decimal(Term),
}

pub(super) struct Law {
    pub(super) claim: Claim,
    /// The positions, or the lengths, that it has been stated for.
    pub(super) instances: FxHashSet<Linear>,
    /// For a membership with an automaton.
    pub(super) run: Option<Run>,
}

impl Law {
    pub(super) fn new(claim: Claim) -> Self {
        Self { claim, instances: FxHashSet::default(), run: None }
    }
}

/// Something true that a candidate does not respect.
pub(super) enum Breach {
    /// If the indices are equal, so are the characters.
    Reads { indices: [Linear; 2], characters: [Linear; 2] },
    /// The law with this number, at a position or a length.
    Law(usize, Linear),
}

impl Positions<'_> {
    /// States what has been breached, and says whether that is new.
    pub(super) fn mend(&mut self, breach: Breach) -> Result<bool, Exhausted> {
        match breach {
            Breach::Reads { indices: [i, j], characters: [a, b] } => {
                let clause = [!self.logic().equal(&i, &j), self.logic().equal(&a, &b)];
                self.logic().lemma(&clause);
                Ok(true)
            }
            Breach::Law(law, at) if self.laws[law].run.is_some() => self.extend_run(law, &at),
            Breach::Law(law, at) => {
                Ok(self.laws[law].instances.insert(at.clone()) && self.instantiate(law, at)?)
            }
        }
    }

    fn instantiate(&mut self, law: usize, at: Linear) -> Result<bool, Exhausted> {
        let clause = match self.laws[law].claim.clone() {
            Claim::Occurs { holds, pattern, view } => {
                vec![!holds, self.agree_at(pattern, &view, &at)?]
            }
            Claim::Absent { holds, pattern, word, from, until } => {
                let is_between = self.logic().within(&(&at - &from), &(&until - &from));
                vec![!holds, !is_between, !self.occurs(pattern, View { word, offset: at })?]
            }
            Claim::Member { holds, word, regex } => {
                let Some(matches) = self.matches_at_length(word, regex, &at)? else {
                    return Ok(false);
                };
                let length = self.length(word)?;
                vec![!self.logic().equal(&length, &at), self.logic().ite(holds, matches, !matches)]
            }
            Claim::Letters { holds, word, ranges } => {
                let (length, character) = (self.length(word)?, self.character(word, &at)?);
                vec![!holds, !self.logic().within(&at, &length), self.is_among(&character, ranges)]
            }
            Claim::Recursive(term) => {
                let definition = match *self.terms().op(term) {
                    Op::ReplaceMatch { everywhere } => self.unfold_matches(term, everywhere),
                    _ => {
                        let unfolded = self.unfold(term);
                        self.terms().apply(Op::Equal, &[term, unfolded])
                    }
                };
                vec![self.formula(definition)?]
            }
            Claim::Decimal(term) => {
                let Some(digits) = at.as_natural().filter(|&own| own <= MOST_DIGITS) else {
                    return Ok(false);
                };
                if self.laws[law].instances.len() == SHORT_NUMERALS {
                    self.state_last_digit(term)?;
                    for other in self.long_numerals.clone() {
                        self.state_order([other, term])?;
                    }
                    self.long_numerals.push(term);
                }
                vec![self.has_decimal_value(term, digits)?]
            }
        };
        self.logic().lemma(&clause);
        Ok(true)
    }

    /// A `str.replace_all` or a count, by the same of what follows the first occurrence.
    fn unfold(&mut self, term: Term) -> Term {
        let node = self.terms().node(term);
        let word = node.arguments[0];
        if let Op::Count(pattern) = &node.op {
            let pattern = self.terms().text(pattern);
            let [is_there, _, after] = self.split(word, pattern);
            let terms = self.terms();
            let (zero, one) = (terms.number(0), terms.number(1));
            let others = terms.apply(node.op, &[after]);
            let all = terms.apply(Op::Add, &[one, others]);
            return terms.apply(Op::Ite, &[is_there, all, zero]);
        }
        let (old, new) = (node.arguments[1], node.arguments[2]);
        let [is_there, before, after] = self.split(word, old);
        let terms = self.terms();
        let (zero, length) = (terms.number(0), terms.length(old));
        let is_proper = terms.less(zero, length);
        let applies = terms.apply(Op::And, &[is_proper, is_there]);
        let rest = terms.apply(Op::ReplaceAll, &[after, old, new]);
        let replaced = terms.apply(Op::Concat, &[before, new, rest]);
        terms.apply(Op::Ite, &[applies, replaced, word])
    }

    /// What a replacement of matches is, by the same of what follows the first character, or the
    /// shortest match at the start. A new integer is the length of that.
    fn unfold_matches(&mut self, term: Term, everywhere: bool) -> Term {
        let terms = self.terms();
        let node = terms.node(term);
        let (word, regex, new) = (node.arguments[0], node.arguments[1], node.arguments[2]);
        let (zero, one, taken) = (terms.number(0), terms.number(1), terms.variable(Sort::Int));
        let (all, proper) = (terms.all_words(), terms.proper_words(regex));
        let starting = terms.apply(Op::Sequence, &[proper, all]);
        let starts = terms.apply(Op::Member, &[word, starting]);
        let more = terms.proper_words(all);
        let longer = terms.apply(Op::Sequence, &[proper, more]);
        let no_longer = terms.apply(Op::Complement, &[longer]);
        let shortest = terms.apply(Op::Intersection, &[proper, no_longer]);
        let head = terms.apply(Op::Substring, &[word, zero, taken]);
        let cases = [
            starts,
            terms.apply(Op::Member, &[head, shortest]),
            terms.apply(Op::Equal, &[taken, one]),
        ];
        let takes_it = terms.apply(Op::Ite, &cases);

        let after = terms.rest(word, taken);
        let mut rest = terms.apply(node.op, &[after, regex, new]);
        if !everywhere {
            rest = terms.apply(Op::Ite, &[starts, after, rest]);
        }
        let first = terms.apply(Op::Ite, &[starts, new, head]);
        let cases = [terms.has_match(word, regex), terms.apply(Op::Concat, &[first, rest]), word];
        let unfolded = terms.apply(Op::Ite, &cases);
        let definition = terms.apply(Op::Equal, &[term, unfolded]);
        terms.apply(Op::And, &[takes_it, definition])
    }

    /// At any lengths, equal strings have equal values. Numerals of one length and one value are
    /// equal, and a longer one without a leading zero is greater.
    fn state_order(&mut self, numbers: [Term; 2]) -> Result<(), Exhausted> {
        let words = numbers.map(|number| self.terms().arguments(number)[0]);
        let values = [self.integer(numbers[0])?, self.integer(numbers[1])?];
        let lengths = [self.length(words[0])?, self.length(words[1])?];
        let identity =
            self.terms().apply(Op::Equal, &[words[0].min(words[1]), words[0].max(words[1])]);
        let is_same = self.formula(identity)?;
        let logic = self.logic();
        let has_same_value = logic.equal(&values[0], &values[1]);
        let has_same_length = logic.equal(&lengths[0], &lengths[1]);
        let have_failed = values.each_ref().map(|value| logic.less(value, &Linear::ZERO));
        logic.lemma(&[!is_same, has_same_value]);
        logic.lemma(&[have_failed[0], !has_same_value, !has_same_length, is_same]);
        for (short, long) in [(0, 1), (1, 0)] {
            let first = self.character(words[long], &Linear::ZERO)?;
            let logic = self.logic();
            let clause = [
                have_failed[long],
                logic.at_most(&lengths[long], &lengths[short]),
                logic.at_most(&first, &Linear::number(u32::from('0'))),
                logic.less(&values[short], &values[long]),
            ];
            logic.lemma(&clause);
        }
        Ok(())
    }

    /// At any length, the last digit of a numeral is the remainder of its value by 10.
    fn state_last_digit(&mut self, term: Term) -> Result<(), Exhausted> {
        let word = self.terms().arguments(term)[0];
        let (value, length) = (self.integer(term)?, self.length(word)?);
        let last = self.character(word, &length.plus(-1))?.plus(-i32::from(b'0'));
        let logic = self.logic();
        let tens = logic.natural().times(&Int::from(10));
        let clause = [logic.less(&value, &Linear::ZERO), logic.equal(&value, &(&tens + &last))];
        logic.lemma(&clause);
        Ok(())
    }

    /// What is true of a `str.to_int` if its string has so many `digits`, or fewer, or more.
    fn has_decimal_value(&mut self, term: Term, digits: usize) -> Result<Lit, Exhausted> {
        let word = self.terms().arguments(term)[0];
        let (value, length) = (self.integer(term)?, self.length(word)?);
        let (mut sum, mut power) = (Linear::ZERO, Int::ONE);
        let (mut leading, mut highest) = (Linear::ZERO, Int::ONE);
        for at in (0..digits).rev() {
            leading = self.character(word, &Linear::number(at))?.plus(-i32::from(b'0'));
            sum = &sum + &leading.times(&power);
            highest = power.clone();
            power = power * Int::from(10);
        }
        let (logic, digits) = (self.logic(), Linear::number(digits));
        let has_failed = logic.less(&value, &Linear::ZERO);
        let (has_more, has_fewer) = (logic.less(&digits, &length), logic.less(&length, &digits));
        let starts_with_zero = logic.at_most(&leading, &Linear::ZERO);
        let clauses = [
            vec![has_failed, has_more, has_fewer, logic.equal(&value, &sum)],
            vec![has_more, logic.less(&value, &Linear::number(power))],
            vec![
                has_failed,
                has_fewer,
                starts_with_zero,
                logic.at_most(&Linear::number(highest), &value),
            ],
        ];
        let clauses = clauses.map(|clause| logic.or(&clause));
        Ok(logic.and(&clauses))
    }
}
