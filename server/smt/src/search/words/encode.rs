//! The operators on strings, as equations and memberships over further variables.
//!
//! Whatever values the script's variables have, the further ones can be chosen so that all that is
//! required here holds and each term has its true value. The converse may fail: see [`Words::first`],
//! replacements of more than one place as strings, conversions to numbers, and memberships without an
//! automaton.

use std::rc::Rc;

use parikh_automata::{Dfa, Regex};
use parikh_core::{Exhausted, deep};

use super::Words;
use super::atoms::{Part, Word, characters};
use crate::alphabet::LAST_POINT;
use crate::logic::{Linear, Lit};
use crate::search::lower::{Lower, Lowered};
use crate::term::{Op, Term};

/// The longest literal whose factors, prefixes or suffixes become an automaton.
const LONGEST_TAKEN_APART: usize = 300;

/// The first place of a pattern in a word.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    exists: Lit,
    before: Part,
    after: Part,
}

impl Lower for Words<'_> {
    fn lowered(&mut self) -> &mut Lowered {
        &mut self.lowered
    }

    fn predicate(&mut self, term: Term) -> Result<Lit, Exhausted> {
        let node = self.terms().node(term);
        let (first, second) = (node.arguments[0], node.arguments[1]);
        if let Some((word, dfa)) = self.as_membership(&node.op, first, second)? {
            return self.matches(word, dfa);
        }
        if node.op == Op::Member {
            return Ok(self.logic().boolean());
        }
        let sides = [first, second];
        let (first, second) = (self.word(first)?, self.word(second)?);
        match node.op {
            Op::Equal => {
                let holds = self.equal(&first, &second)?;
                self.compare_replacements(holds, sides).map(|()| holds)
            }
            Op::Contains => Ok(self.first(&first, &second)?.exists),
            op => self.is_end(&first, &second, op == Op::PrefixOf),
        }
    }

    fn measure(&mut self, term: Term) -> Result<Linear, Exhausted> {
        let node = self.terms().node(term);
        let word = node.arguments[0];
        match node.op {
            Op::Length => self.word(word).map(|word| self.size(&word)),
            Op::Count(pattern) => self.count(word, pattern),
            Op::ToInt => Ok(self.lowered.natural_or_failure()),
            Op::ToCode => {
                let (code, length) = (self.lowered.natural_or_failure(), self.length(word)?);
                let logic = self.logic();
                let is_character = logic.equal(&length, &Linear::number(1));
                let is_point = logic.within(&code, &Linear::number(LAST_POINT + 1));
                logic.imply(is_character, &[is_point]);
                Ok(logic.choose(is_character, &code, &Linear::number(-1)))
            }
            _ => self.index_of(word, node.arguments[1], node.arguments[2]),
        }
    }
}

impl Words<'_> {
    pub(super) fn word(&mut self, term: Term) -> Result<Word, Exhausted> {
        if let Some(word) = self.words.get(&term) {
            return Ok(word.clone());
        }
        self.lowered.charge()?;
        let node = self.terms().node(term);
        let word: Word = deep(|| -> Result<Word, Exhausted> {
            Ok(match (&node.op, &node.arguments[..]) {
                (Op::Text(text), _) => text.iter().copied().map(Part::Character).collect(),
                (Op::Concat, parts) => {
                    let parts = parts.iter().map(|&part| self.word(part));
                    parts.collect::<Result<Vec<_>, _>>()?.concat().into()
                }
                (op, of) => {
                    let result = self.fresh();
                    self.define(result, term, op, of)?;
                    [result].into()
                }
            })
        })?;
        self.lowered.budget.spend(word.len())?;
        self.words.insert(term, word.clone());
        Ok(word)
    }

    fn define(&mut self, result: Part, term: Term, op: &Op, of: &[Term]) -> Result<(), Exhausted> {
        match (op, of) {
            (Op::Ite, &[condition, then, otherwise]) => {
                let condition = self.formula(condition)?;
                let (then, otherwise) = (self.word(then)?, self.word(otherwise)?);
                self.equate_if(condition, &[result], &then)?;
                self.equate_if(!condition, &[result], &otherwise)
            }
            (Op::Substring, &[whole, start, wanted]) => {
                let (whole, start, wanted) =
                    (self.word(whole)?, self.integer(start)?, self.integer(wanted)?);
                let (available, length) = (self.size(&whole), self.size(&[result]));
                let cut = self.lowered.cut(&available, &start, &wanted);
                let has_length = self.logic().equal(&length, &cut.length);
                self.logic().require(&[has_length]);
                let before = Vec::from_iter((start != Linear::ZERO).then(|| self.fresh()));
                let skipped = self.size(&before);
                let starts_there = self.logic().equal(&skipped, &start);
                self.logic().imply(cut.is_proper, &[starts_there]);
                let pieces = [&before[..], &[result, self.fresh()]].concat();
                self.equate_if(cut.is_proper, &whole, &pieces)
            }
            (Op::Replace, &[word, old, new]) => {
                let (word, old, new) = (self.word(word)?, self.word(old)?, self.word(new)?);
                let Occurrence { exists, before, after } = self.first(&word, &old)?;
                self.equate_if(exists, &[result], &[&[before], &new[..], &[after]].concat())?;
                self.equate_if(!exists, &[result], &word)
            }
            (Op::ReplaceAll, &[word, old, _]) => {
                if let Some(length) = self.terms().replaced_length(term) {
                    let (length, own) = (self.integer(length)?, self.size(&[result]));
                    let has_length = self.logic().equal(&own, &length);
                    self.logic().require(&[has_length]);
                }
                let contains = self.terms().apply(Op::Contains, &[word, old]);
                let (contains, word) = (self.formula(contains)?, self.word(word)?);
                self.equate_if(!contains, &[result], &word)
            }
            (Op::ReplaceMatch { .. }, &[word, regex, _]) => {
                let has_match = self.terms().has_match(word, regex);
                let (has_match, word) = (self.formula(has_match)?, self.word(word)?);
                self.equate_if(!has_match, &[result], &word)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn equate_if(
        &mut self,
        condition: Lit,
        left: &[Part],
        right: &[Part],
    ) -> Result<(), Exhausted> {
        let same = self.equal(left, right)?;
        self.logic().imply(condition, &[same]);
        Ok(())
    }

    /// The automaton, unless it is too large.
    fn automaton(&self, regex: Regex) -> Result<Option<Rc<Dfa>>, Exhausted> {
        let dfa = self.languages.compile(regex, &self.lowered.budget).ok();
        self.lowered.budget.check().map(|()| dfa)
    }

    /// The words that have `text`, with anything before it or not, and likewise after it.
    fn around(&self, text: &[u32], [is_open_before, is_open_after]: [bool; 2]) -> Regex {
        let open = |is_open: bool| is_open.then(|| Regex::Any.star());
        let parts = [open(is_open_before), Some(self.languages.word(text)), open(is_open_after)];
        Regex::Concat(parts.into_iter().flatten().collect())
    }

    /// The parts of `text`, which may leave out its start or not, and likewise its end.
    fn inside(&self, text: &[u32], [is_open_before, is_open_after]: [bool; 2]) -> Option<Rc<Dfa>> {
        let classes = self.languages.alphabet.spell(text);
        let starts: Vec<usize> = (0..=if is_open_before { text.len() } else { 0 }).collect();
        let step = |places: &Vec<usize>, class| {
            places.iter().filter(|&&at| classes.get(at) == Some(&class)).map(|at| at + 1).collect()
        };
        let accepts = |places: &Vec<usize>| {
            places.last().is_some_and(|&at| is_open_after || at == text.len())
        };
        let (letters, budget) = (self.languages.alphabet.classes(), &self.lowered.budget);
        Dfa::explore(letters, starts, step, accepts, budget).ok().map(Rc::new)
    }

    /// A formula as the membership of one of its strings, if the other is a literal.
    fn as_membership(
        &mut self,
        op: &Op,
        first: Term,
        second: Term,
    ) -> Result<Option<(Term, Rc<Dfa>)>, Exhausted> {
        let terms = &self.lowered.terms;
        let is_replacement = |word| {
            terms.as_replacement(word).is_some()
                || matches!(terms.op(word), Op::ReplaceMatch { .. })
        };
        let (part, whole, openings) = match op {
            Op::Member if terms.is_ground(second) => {
                let dfa = self.languages.of(terms, second, &self.lowered.budget);
                return self.lowered.budget.check().map(|()| dfa.ok().map(|dfa| (first, dfa)));
            }
            Op::Contains => (second, first, [true, true]),
            Op::PrefixOf => (first, second, [false, true]),
            Op::SuffixOf => (first, second, [true, false]),
            Op::Equal if is_replacement(first) => (second, first, [false, false]),
            Op::Equal if is_replacement(second) => (first, second, [false, false]),
            _ => return Ok(None),
        };
        if let Some(text) = terms.as_text(part) {
            return Ok(self.automaton(self.around(&text, openings))?.map(|dfa| (whole, dfa)));
        }
        let text = terms.as_text(whole).filter(|text| text.len() <= LONGEST_TAKEN_APART);
        Ok(text.and_then(|text| self.inside(&text, openings)).map(|dfa| (part, dfa)))
    }

    /// Whether `end` is a prefix of `word`, or else a suffix.
    fn is_end(&mut self, end: &[Part], word: &[Part], is_prefix: bool) -> Result<Lit, Exhausted> {
        let (holds, rest, actual) = (self.logic().boolean(), [self.fresh()], [self.fresh()]);
        let joined = |end: &[Part]| if is_prefix { [end, &rest] } else { [&rest, end] }.concat();
        self.equate_if(holds, word, &joined(end))?;
        // Otherwise the word is too short, or its end of that length is another.
        let (wanted, available, taken) = (self.size(end), self.size(word), self.size(&actual));
        let other_end = [
            self.equal(word, &joined(&actual))?,
            self.logic().equal(&taken, &wanted),
            !self.equal(&actual, end)?,
        ];
        let clause = [holds, self.logic().less(&available, &wanted), self.logic().and(&other_end)];
        self.logic().require(&clause);
        Ok(holds)
    }

    /// For a pattern with variables, it is not said in full that there is no occurrence, or no
    /// earlier one.
    fn first(&mut self, word: &Word, pattern: &Word) -> Result<Occurrence, Exhausted> {
        if let Some(&known) = self.occurrences.get(&(word.clone(), pattern.clone())) {
            return Ok(known);
        }
        let (before, after) = (self.fresh(), self.fresh());
        let containing = match characters(pattern).filter(|text| !text.is_empty()) {
            Some(text) => self.automaton(self.around(&text, [true, true]))?,
            None => None,
        };
        let exists = if let Some(dfa) = containing {
            let exists = self.member(word, dfa.clone())?;
            let earlier = self.member(&[&[before], &pattern[..pattern.len() - 1]].concat(), dfa)?;
            self.logic().imply(exists, &[!earlier]);
            exists
        } else {
            let exists = self.logic().boolean();
            let (is_empty, is_all) = (self.equal(pattern, &[])?, self.equal(pattern, word)?);
            let is_at_start = self.equal(&[before], &[])?;
            self.logic().imply(is_empty, &[exists, is_at_start]);
            self.logic().imply(is_all, &[exists]);
            exists
        };
        self.equate_if(exists, word, &[&[before], &pattern[..], &[after]].concat())?;
        let occurrence = Occurrence { exists, before, after };
        self.occurrences.insert((word.clone(), pattern.clone()), occurrence);
        Ok(occurrence)
    }

    fn index_of(&mut self, word: Term, pattern: Term, from: Term) -> Result<Linear, Exhausted> {
        let (start, length) = (self.integer(from)?, self.length(word)?);
        let rest = if start == Linear::ZERO { word } else { self.terms().rest(word, from) };
        let (rest, pattern) = (self.word(rest)?, self.word(pattern)?);
        let Occurrence { exists, before, .. } = self.first(&rest, &pattern)?;
        let index = &start + &self.size(&[before]);
        let logic = self.logic();
        let conditions = [exists, logic.within(&start, &length.plus(1))];
        let is_found = logic.and(&conditions);
        Ok(logic.choose(is_found, &index, &Linear::number(-1)))
    }
}
