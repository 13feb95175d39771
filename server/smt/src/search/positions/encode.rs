//! The lengths and the characters of strings, and the formulas about them.

use parikh_core::{Exhausted, deep};

use super::Positions;
use super::laws::{Claim, Law, View};
use crate::alphabet::LAST_POINT;
use crate::logic::{Linear, Lit};
use crate::search::lower::{Lower, Lowered};
use crate::term::{Op, Sort, Term};

/// The longest strings that are compared at all positions from the start. With more, fewer
/// candidates fail, and each costs more.
const SHORT: usize = 32;

impl Lower for Positions<'_> {
    fn lowered(&mut self) -> &mut Lowered {
        &mut self.lowered
    }

    fn predicate(&mut self, term: Term) -> Result<Lit, Exhausted> {
        let node = self.terms().node(term);
        let (first, second) = (node.arguments[0], node.arguments[1]);
        match node.op {
            Op::Member => return self.member(first, second),
            Op::Contains => {
                let index = self.first_index(first, second);
                let index = self.integer(index)?;
                return Ok(self.logic().at_most(&Linear::ZERO, &index));
            }
            _ => {}
        }
        let (own, other) = (self.length(first)?, self.length(second)?);
        let parts = match node.op {
            Op::Equal => {
                let is_better = |word| {
                    (self.longest(word).unwrap_or(usize::MAX), !self.lowered.terms.is_ground(word))
                };
                let (short, long) = if is_better(first) <= is_better(second) {
                    (first, second)
                } else {
                    (second, first)
                };
                [self.logic().equal(&own, &other), self.occurs(short, View::of(long))?]
            }
            _ => {
                let offset = if node.op == Op::PrefixOf { Linear::ZERO } else { &other - &own };
                let fits = self.logic().at_most(&own, &other);
                [fits, self.occurs(first, View { word: second, offset })?]
            }
        };
        Ok(self.logic().and(&parts))
    }

    fn measure(&mut self, term: Term) -> Result<Linear, Exhausted> {
        let node = self.terms().node(term);
        let word = node.arguments[0];
        match node.op {
            Op::Length => self.own_length(word),
            Op::Count(pattern) => {
                let (count, length) = (self.logic().natural(), self.length(word)?);
                let fits = self.logic().at_most(&count.times(&pattern.len().into()), &length);
                self.logic().lemma(&[fits]);
                self.laws.push(Law::new(Claim::Recursive(term)));
                Ok(count)
            }
            Op::ToCode => {
                let (length, first) = (self.length(word)?, self.character(word, &Linear::ZERO)?);
                let is_character = self.logic().equal(&length, &Linear::number(1));
                Ok(self.logic().choose(is_character, &first, &Linear::number(-1)))
            }
            Op::ToInt => {
                self.length(word)?;
                self.laws.push(Law::new(Claim::Decimal(term)));
                Ok(self.lowered.natural_or_failure())
            }
            _ => self.index_of(word, node.arguments[1], node.arguments[2]),
        }
    }
}

impl Positions<'_> {
    /// The term `(str.indexof word pattern 0)`.
    pub(super) fn first_index(&mut self, word: Term, pattern: Term) -> Term {
        let zero = self.terms().number(0);
        self.terms().apply(Op::IndexOf, &[word, pattern, zero])
    }

    /// Terms for whether `pattern` is in `word`, and for what is before and after its first place.
    pub(super) fn split(&mut self, word: Term, pattern: Term) -> [Term; 3] {
        let index = self.first_index(word, pattern);
        let terms = self.terms();
        let (zero, length) = (terms.number(0), terms.length(pattern));
        let end = terms.apply(Op::Add, &[index, length]);
        let is_there = terms.apply(Op::Contains, &[word, pattern]);
        [is_there, terms.apply(Op::Substring, &[word, zero, index]), terms.rest(word, end)]
    }

    fn own_length(&mut self, word: Term) -> Result<Linear, Exhausted> {
        let node = self.terms().node(word);
        Ok(match (&node.op, &node.arguments[..]) {
            (Op::Text(text), _) => Linear::number(text.len()),
            (Op::Concat, parts) => {
                let lengths = parts.iter().map(|&part| self.length(part));
                Linear::sum(&lengths.collect::<Result<Vec<_>, _>>()?)
            }
            (Op::Ite, &[condition, then, otherwise]) => {
                let condition = self.formula(condition)?;
                let (then, otherwise) = (self.length(then)?, self.length(otherwise)?);
                self.logic().choose(condition, &then, &otherwise)
            }
            (Op::Substring, &[whole, start, wanted]) => {
                let (whole, start) = (self.length(whole)?, self.integer(start)?);
                let wanted = self.integer(wanted)?;
                self.lowered.cut(&whole, &start, &wanted).length
            }
            (Op::Replace, &[inner, old, new]) => {
                let [is_there, before, after] = self.split(inner, old);
                let replaced = self.terms().apply(Op::Concat, &[before, new, after]);
                let expansion = self.terms().apply(Op::Ite, &[is_there, replaced, inner]);
                self.expansions.insert(word, expansion);
                self.length(expansion)?
            }
            (Op::ReplaceAll | Op::ReplaceMatch { .. }, of) => {
                for &argument in of {
                    if self.terms().sort(argument) == Sort::String {
                        self.length(argument)?;
                    }
                }
                self.arrays.entry(word).or_default();
                self.laws.push(Law::new(Claim::Recursive(word)));
                match self.terms().replaced_length(word) {
                    Some(length) => self.integer(length)?,
                    None => self.logic().natural(),
                }
            }
            _ => {
                self.arrays.entry(word).or_default();
                self.logic().natural()
            }
        })
    }

    /// A plain bound on the length.
    fn longest(&self, word: Term) -> Option<usize> {
        let terms = &self.lowered.terms;
        match terms.op(word) {
            Op::Text(text) => Some(text.len()),
            Op::Substring => terms.as_number(terms.arguments(word)[2])?.to_usize(),
            _ => None,
        }
    }

    /// The code point at `index`. Outside the word it means nothing.
    pub(super) fn character(&mut self, word: Term, index: &Linear) -> Result<Linear, Exhausted> {
        let key = (word, index.clone());
        if let Some(known) = self.characters.get(&key) {
            return Ok(known.clone());
        }
        self.length(word)?;
        self.lowered.charge()?;
        let node = self.terms().node(word);
        let character = deep(|| match (&node.op, &node.arguments[..]) {
            (Op::Text(text), _) if index.form.is_zero() || text.len() <= 1 => {
                let point = index.as_natural().and_then(|at| text.get(at)).or(text.first());
                Ok(Linear::number(point.copied().unwrap_or(0)))
            }
            (Op::Concat, parts) => self.character_among(parts, index),
            (Op::Ite, &[condition, then, otherwise]) => {
                let condition = self.formula(condition)?;
                let then = self.character(then, index)?;
                let otherwise = self.character(otherwise, index)?;
                Ok(self.logic().choose(condition, &then, &otherwise))
            }
            (Op::Substring, &[whole, start, _]) => {
                let start = self.integer(start)?;
                self.character(whole, &(&start + index))
            }
            (Op::Replace, _) => self.character(self.expansions[&word], index),
            _ => {
                // An unknown starts at 0, so that a character that nothing is said of reads well.
                let character = self.logic().integer().plus(self.filler);
                let is_point = self.logic().within(&character, &Linear::number(LAST_POINT + 1));
                self.logic().lemma(&[is_point]);
                self.arrays.entry(word).or_default().insert(index.clone(), character.clone());
                Ok(character)
            }
        })?;
        self.characters.insert(key, character.clone());
        Ok(character)
    }

    fn character_among(&mut self, parts: &[Term], index: &Linear) -> Result<Linear, Exhausted> {
        let (mut cases, mut index) = (Vec::new(), index.clone());
        for &part in parts {
            let length = self.length(part)?;
            let is_here = self.logic().within(&index, &length);
            if self.logic().is_fixed(is_here) {
                return self.character(part, &index);
            }
            if !self.logic().is_fixed(!is_here) {
                cases.push((is_here, self.character(part, &index)?));
            }
            index = &index - &length;
        }
        if let [(_, only)] = &cases[..] {
            return Ok(only.clone());
        }
        let character = self.logic().integer();
        for (is_here, own) in cases {
            let is_it = self.logic().equal(&character, &own);
            self.logic().lemma(&[!is_here, is_it]);
        }
        Ok(character)
    }

    /// Whether `pattern` and `view` have the same character at `index`, if `pattern` has one.
    pub(super) fn agree_at(
        &mut self,
        pattern: Term,
        view: &View,
        index: &Linear,
    ) -> Result<Lit, Exhausted> {
        let length = self.length(pattern)?;
        let is_inside = self.logic().within(index, &length);
        let own = self.character(pattern, index)?;
        let other = self.character(view.word, &(&view.offset + index))?;
        let same = self.logic().equal(&own, &other);
        Ok(self.logic().or(&[!is_inside, same]))
    }

    /// Whether `view` starts with `pattern`. Unless it is long enough, the literal means nothing.
    pub(super) fn occurs(&mut self, pattern: Term, view: View) -> Result<Lit, Exhausted> {
        if let Some(longest) = self.longest(pattern).filter(|&longest| longest <= SHORT) {
            let each = (0..longest).map(|at| self.agree_at(pattern, &view, &Linear::number(at)));
            let each: Vec<Lit> = each.collect::<Result<_, _>>()?;
            return Ok(self.logic().and(&each));
        }
        let (holds, witness) = (self.logic().boolean(), self.logic().integer());
        let agrees = self.agree_at(pattern, &view, &witness)?;
        self.logic().lemma(&[holds, !agrees]);
        self.laws.push(Law::new(Claim::Occurs { holds, pattern, view }));
        Ok(holds)
    }

    fn index_of(&mut self, word: Term, pattern: Term, from: Term) -> Result<Linear, Exhausted> {
        let (length, own) = (self.length(word)?, self.length(pattern)?);
        let (from, index) = (self.integer(from)?, self.logic().integer());
        let is_there = self.occurs(pattern, View { word, offset: index.clone() })?;
        let (logic, last) = (self.logic(), &length - &own);
        let (is_found, is_valid) =
            (logic.at_most(&Linear::ZERO, &index), logic.at_most(&Linear::ZERO, &from));
        let is_index = logic.at_most(&Linear::number(-1), &index);
        logic.lemma(&[is_index]);
        let follows =
            [is_valid, logic.at_most(&from, &index), logic.at_most(&index, &last), is_there];
        logic.imply(is_found, &follows);
        let until = logic.choose(is_found, &index, &last.plus(1));
        self.laws.push(Law::new(Claim::Absent { holds: is_valid, pattern, word, from, until }));
        Ok(index)
    }
}
