//! Regular expressions with variables. Most memberships in them can be said without them.

use parikh_core::Exhausted;

use super::Simplifier;
use crate::term::{Op, Sort, Term};

impl Simplifier<'_> {
    /// `None` if the membership must stay.
    pub(super) fn member(&mut self, word: Term, regex: Term) -> Result<Option<Term>, Exhausted> {
        let node = self.terms.node(regex);
        let of = &node.arguments[..];
        Ok(Some(match node.op {
            Op::Word => self.make(Op::Equal, &[word, of[0]])?,
            Op::Union => {
                let cases = self.members_of(word, of)?;
                self.or(&cases)
            }
            Op::Intersection => {
                let all = self.members_of(word, of)?;
                self.and(&all)
            }
            Op::Complement => {
                let inside = self.make(Op::Member, &[word, of[0]])?;
                self.terms.not(inside)
            }
            Op::Ite => {
                let cases = self.members_of(word, &of[1..])?;
                self.make(Op::Ite, &[of[0], cases[0], cases[1]])?
            }
            Op::Variable(..) => {
                let has_it = self.terms.variable(Sort::Bool);
                self.members.entry(regex).or_default().push((word, has_it));
                has_it
            }
            Op::Sequence => self.in_sequence(word, regex)?,
            Op::Repeat(least, most) => self.in_repetition(word, of[0], least, most)?,
            _ => return Ok(None),
        }))
    }

    fn members_of(&mut self, word: Term, regexes: &[Term]) -> Result<Vec<Term>, Exhausted> {
        regexes.iter().map(|&regex| self.make(Op::Member, &[word, regex])).collect()
    }

    /// The string of a `str.to_re`.
    fn spelled(&self, regex: Term) -> Option<Term> {
        (*self.terms.op(regex) == Op::Word).then(|| self.terms.arguments(regex)[0])
    }

    /// The parts of a sequence, flat, and with neighbouring strings joined.
    pub(super) fn factors(&mut self, sequence: Term) -> Result<Vec<Term>, Exhausted> {
        let (mut factors, mut pending) = (Vec::<Term>::new(), vec![sequence]);
        while let Some(next) = pending.pop() {
            self.budget.spend(10)?;
            if *self.terms.op(next) == Op::Sequence {
                pending.extend(self.terms.arguments(next).iter().rev());
            } else if let Some(&last) = factors.last()
                && let (Some(before), Some(after)) = (self.spelled(last), self.spelled(next))
            {
                let joined = self.make(Op::Concat, &[before, after])?;
                factors.pop();
                factors.push(self.terms.apply(Op::Word, &[joined]));
            } else {
                factors.push(next);
            }
        }
        Ok(factors)
    }

    fn in_sequence(&mut self, word: Term, sequence: Term) -> Result<Term, Exhausted> {
        let (factors, all) = (self.factors(sequence)?, self.terms.all_words());
        match factors[..] {
            [only] => self.make(Op::Member, &[word, only]),
            [first, middle, last]
                if let Some(part) = self.spelled(middle)
                    && [first, last] == [all, all] =>
            {
                self.make(Op::Contains, &[word, part])
            }
            [first, ref others @ ..] if let Some(prefix) = self.spelled(first) => {
                self.around(word, Op::PrefixOf, prefix, others)
            }
            [ref others @ .., last] if let Some(suffix) = self.spelled(last) => {
                self.around(word, Op::SuffixOf, suffix, others)
            }
            _ => {
                let (mut pieces, mut follows) = (Vec::new(), Vec::new());
                for factor in factors {
                    let piece = self.terms.variable(Sort::String);
                    follows.push(self.make(Op::Member, &[piece, factor])?);
                    pieces.push(piece);
                }
                let whole = self.make(Op::Concat, &pieces)?;
                follows.push(self.make(Op::Equal, &[word, whole])?);
                let (stays, all) =
                    (self.terms.apply(Op::Member, &[word, sequence]), self.and(&follows));
                self.note_implication(stays, all);
                Ok(stays)
            }
        }
    }

    /// `word` has `end` as its prefix or suffix, and what is left matches `others`.
    fn around(
        &mut self,
        word: Term,
        has: Op,
        end: Term,
        others: &[Term],
    ) -> Result<Term, Exhausted> {
        let has_end = self.make(has.clone(), &[end, word])?;
        if others == [self.terms.all_words()] {
            return Ok(has_end);
        }
        let (whole, own) = (self.make(Op::Length, &[word])?, self.make(Op::Length, &[end])?);
        let start = if has == Op::PrefixOf { own } else { self.terms.number(0) };
        let minus_one = self.terms.number(-1);
        let negated = self.make(Op::Times, &[minus_one, own])?;
        let length = self.make(Op::Add, &[whole, negated])?;
        let left = self.make(Op::Substring, &[word, start, length])?;
        let others = self.terms.apply(Op::Sequence, others);
        let matches = self.make(Op::Member, &[left, others])?;
        Ok(self.and(&[has_end, matches]))
    }

    fn in_repetition(
        &mut self,
        word: Term,
        inner: Term,
        least: usize,
        most: Option<usize>,
    ) -> Result<Term, Exhausted> {
        /// The most cases that a repetition is written out in.
        const CASES: usize = 8;
        if let Some(most) = most.filter(|&most| most < CASES) {
            let power = |times| self.terms.apply(Op::Sequence, &vec![inner; times]);
            let powers: Vec<Term> = (least..=most).map(power).collect();
            let cases = self.members_of(word, &powers)?;
            return Ok(self.or(&cases));
        }
        let repetition = self.terms.apply(Op::Repeat(least, most), &[inner]);
        let stays = self.terms.apply(Op::Member, &[word, repetition]);
        if let Some(root) = self.spelled(inner) {
            // A power of a word commutes with it, and is empty or starts with it.
            let sides =
                [self.make(Op::Concat, &[word, root])?, self.make(Op::Concat, &[root, word])?];
            let commutes = self.make(Op::Equal, &sides)?;
            let empty = self.terms.text(&[]);
            let (is_empty, has_empty_root) =
                (self.make(Op::Equal, &[word, empty])?, self.make(Op::Equal, &[root, empty])?);
            let starts = self.make(Op::PrefixOf, &[root, word])?;
            let has_root = self.terms.not(has_empty_root);
            let is_proper = self.and(&[commutes, starts, has_root]);
            let is_trivial =
                if least == 0 { is_empty } else { self.and(&[is_empty, has_empty_root]) };
            let follows = self.or(&[is_proper, is_trivial]);
            self.note_implication(stays, follows);
        }
        Ok(stays)
    }

    fn note_implication(&mut self, premise: Term, conclusion: Term) {
        let negated = self.terms.not(premise);
        let implication = self.or(&[negated, conclusion]);
        self.conditions.push(implication);
    }

    /// Two languages agree on a new variable, and on some strings that tend to tell them apart. If
    /// they differ, the variable can be a word that shows it.
    pub(super) fn same_language(&mut self, left: Term, right: Term) -> Result<Term, Exhausted> {
        if let (Some(left), Some(right)) = (self.spelled(left), self.spelled(right)) {
            return self.make(Op::Equal, &[left, right]);
        }
        self.is_relaxed = true;
        let mut samples = vec![self.terms.variable(Sort::String), self.terms.text(&[])];
        for part in self.terms.parts_of(&[left, right]) {
            samples.extend(self.spelled(part));
        }
        let mut agreements = Vec::new();
        for sample in samples {
            let both = self.members_of(sample, &[left, right])?;
            agreements.push(self.make(Op::Equal, &both)?);
        }
        Ok(self.and(&agreements))
    }

    /// Says that a variable language treats equal strings alike, and gives each one its value:
    /// the strings that it must have.
    pub(super) fn close_languages(&mut self) -> Result<Vec<(Term, Term)>, Exhausted> {
        let mut values = Vec::new();
        for (language, members) in std::mem::take(&mut self.members) {
            let (none, mut cases) = (self.terms.apply(Op::Union, &[]), Vec::new());
            for (at, &(word, has_it)) in members.iter().enumerate() {
                for &(other, has_other) in &members[..at] {
                    let same = self.make(Op::Equal, &[word, other])?;
                    let alike = self.make(Op::Equal, &[has_it, has_other])?;
                    self.note_implication(same, alike);
                }
                let only = self.terms.apply(Op::Word, &[word]);
                cases.push(self.terms.apply(Op::Ite, &[has_it, only, none]));
            }
            values.push((language, self.terms.apply(Op::Union, &cases)));
        }
        Ok(values)
    }
}
