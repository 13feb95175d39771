//! The strings that an assignment describes, and what they get wrong.

use parikh_core::efforts::smt_search::{INSTANCES_AT_ONCE, PLACEMENTS, SYMBOLIC_INSTANCES};
use parikh_core::{Budget, Exhausted, deep};
use rustc_hash::FxHashMap;

use super::Positions;
use super::laws::{Breach, Claim, Law, View};
use crate::evaluate::{Datum, Evaluator, LONGEST_VALUE, Model, decimal, find, occurrences};
use crate::logic::{Assignment, Linear};
use crate::term::{Op, Sort, Term, Terms, Text};

/// A position of an array, as a word sees it: its index there is that in the array plus `shift`.
struct Cell {
    array: Term,
    position: usize,
    shift: Linear,
}

pub(super) struct Candidate<'a> {
    search: &'a Positions<'a>,
    terms: &'a Terms,
    budget: &'a Budget,
    assignment: &'a Assignment,
    /// For a position of an array, the first index that reads it and the character there.
    readers: FxHashMap<(Term, usize), (&'a Linear, &'a Linear)>,
    /// The reads that contradict another one, or a literal.
    clashes: Vec<Breach>,
    spelled: FxHashMap<Term, Text>,
}

impl<'a> Candidate<'a> {
    pub(super) fn new(
        search: &'a Positions,
        assignment: &'a Assignment,
    ) -> Result<Self, Exhausted> {
        let mut candidate = Self {
            search,
            terms: &search.lowered.terms,
            budget: &search.lowered.budget,
            assignment,
            readers: FxHashMap::default(),
            clashes: Vec::new(),
            spelled: FxHashMap::default(),
        };
        for (&array, reads) in &search.arrays {
            candidate.budget.spend(40 * (1 + reads.len()))?;
            let length = candidate.size(array);
            for (index, character) in reads {
                if let Some(position) = candidate.natural(index).filter(|&own| own < length) {
                    candidate.read(array, position, index, character);
                }
            }
        }
        Ok(candidate)
    }

    fn read(&mut self, array: Term, position: usize, index: &'a Linear, character: &'a Linear) {
        let (first_index, first) = match self.terms.op(array) {
            Op::Text(text) => (Linear::number(position), Linear::number(text[position])),
            _ => {
                let first = self.readers.entry((array, position)).or_insert((index, character));
                (first.0.clone(), first.1.clone())
            }
        };
        if self.assignment.value(&first) != self.assignment.value(character) {
            let (indices, characters) = ([first_index, index.clone()], [first, character.clone()]);
            self.clashes.push(Breach::Reads { indices, characters });
        }
    }

    fn natural(&self, sum: &Linear) -> Option<usize> {
        self.assignment.value(sum).to_usize()
    }

    fn integer(&self, term: Term) -> &'a Linear {
        &self.search.lowered.integers[&term]
    }

    fn length(&self, word: Term) -> &'a Linear {
        self.integer(self.terms.find(Op::Length, &[word]).expect("its length has been lowered"))
    }

    fn size(&self, word: Term) -> usize {
        self.natural(self.length(word)).unwrap_or(usize::MAX)
    }

    /// The string that a `str.replace` or an `ite` stands for.
    fn alias(&self, word: Term) -> Option<Term> {
        match (self.terms.op(word), self.terms.arguments(word)) {
            (Op::Replace, _) => Some(self.search.expansions[&word]),
            (Op::Ite, &[condition, then, otherwise]) => {
                let holds = self.assignment.holds(self.search.lowered.formulas[&condition]);
                Some(if holds { then } else { otherwise })
            }
            _ => None,
        }
    }

    /// A string by the integers of the assignment, which need not be the true ones yet.
    fn spell(&mut self, word: Term) -> Result<Text, Exhausted> {
        if let Some(text) = self.spelled.get(&word).cloned().or_else(|| self.terms.as_text(word)) {
            return Ok(text);
        }
        let length = self.size(word);
        if length > 4 * LONGEST_VALUE {
            return Err(Exhausted::Size);
        }
        self.budget.spend(40 + 4 * length)?;
        let text: Text = deep(|| match (self.terms.op(word), self.terms.arguments(word)) {
            _ if length == 0 => Ok(Text::default()),
            _ if let Some(alias) = self.alias(word) => self.spell(alias),
            (Op::Concat, parts) => {
                let parts = parts.iter().map(|&part| self.spell(part));
                Ok(parts.collect::<Result<Vec<_>, _>>()?.concat().into())
            }
            (Op::Substring, &[whole, start, _]) => {
                let start = self.natural(self.integer(start)).expect("a proper cut starts inside");
                Ok(self.spell(whole)?[start..start + length].into())
            }
            _ => {
                let point = |position| {
                    let read = self.readers.get(&(word, position));
                    let point = read.and_then(|(_, character)| self.natural(character));
                    point.map_or(self.search.filler, |point| point as u32)
                };
                Ok((0..length).map(point).collect())
            }
        })?;
        self.spelled.insert(word, text.clone());
        Ok(text)
    }

    /// Where the character at a position of a word is kept.
    fn locate(&self, mut word: Term, mut position: usize) -> Option<Cell> {
        let mut shift = Linear::ZERO;
        loop {
            match (self.terms.op(word), self.terms.arguments(word)) {
                _ if let Some(alias) = self.alias(word) => word = alias,
                (Op::Concat, parts) => {
                    for &part in parts {
                        word = part;
                        let Some(further) = position.checked_sub(self.size(part)) else { break };
                        (position, shift) = (further, &shift + self.length(part));
                    }
                }
                (Op::Substring, &[whole, start, _]) => {
                    position += self.natural(self.integer(start))?;
                    (word, shift) = (whole, &shift - self.integer(start));
                }
                _ => return Some(Cell { array: word, position, shift }),
            }
        }
    }

    /// A term for `position` that tells where the character there comes from, unless it is a filler.
    fn origin(&self, word: Term, position: usize) -> Option<Linear> {
        let Cell { array, position, shift } = self.locate(word, position)?;
        match self.terms.op(array) {
            Op::Text(_) => Some(shift.plus(position)),
            _ => Some(&shift + self.readers.get(&(array, position))?.0),
        }
    }

    /// A term for `position`, if `pattern` is at that place of `word` because it is there itself, or
    /// is said to occur in something that is.
    fn placement(&self, pattern: Term, word: Term, position: usize) -> Option<Linear> {
        let target = self.locate(word, position).filter(|_| self.size(pattern) > 0)?;
        let mut places = vec![View::of(pattern)];
        for at in 0..PLACEMENTS {
            let View { word, offset } = places.get(at)?.clone();
            let Some(start) = self.natural(&offset).filter(|&start| start < self.size(word)) else {
                continue;
            };
            let cell = self.locate(word, start)?;
            if (cell.array, cell.position) == (target.array, target.position) {
                return Some(&(&offset - &cell.shift) + &target.shift);
            }
            for law in &self.search.laws {
                if let Claim::Occurs { holds, pattern, view } = &law.claim
                    && *pattern == word
                    && self.assignment.holds(*holds)
                {
                    places.push(View { word: view.word, offset: &view.offset + &offset });
                }
            }
        }
        None
    }

    pub(super) fn model(&mut self) -> Result<Model, Exhausted> {
        let lowered = &self.search.lowered;
        self.budget.spend(2 * (lowered.formulas.len() + lowered.integers.len()))?;
        let mut model = lowered.model(self.assignment, |sum| self.assignment.value(sum));
        for variable in self.search.variables() {
            model.insert(variable, Datum::String(self.spell(variable)?));
        }
        Ok(model)
    }

    /// The first kind of thing that it gets wrong: reads, then laws, and last recursions, which
    /// bring new laws with them.
    pub(super) fn breaches(mut self, model: &Model) -> Result<Vec<Breach>, Exhausted> {
        let mut breaches = std::mem::take(&mut self.clashes);
        for wants_recursive in [false, true] {
            if !breaches.is_empty() {
                break;
            }
            for (number, law) in self.search.laws.iter().enumerate() {
                if matches!(law.claim, Claim::Recursive(_)) == wants_recursive {
                    let mut places = self.places(law, model)?;
                    places.retain(|at| !law.instances.contains(at));
                    breaches.extend(places.into_iter().map(|at| Breach::Law(number, at)));
                }
            }
        }
        Ok(breaches)
    }

    /// Where a law is broken.
    fn places(&mut self, law: &Law, model: &Model) -> Result<Vec<Linear>, Exhausted> {
        self.budget.spend(20)?;
        Ok(match &law.claim {
            Claim::Occurs { holds, pattern, view } if self.assignment.holds(*holds) => {
                self.mismatches(law, *pattern, view)?
            }
            Claim::Absent { holds, pattern, word, from, until }
                if self.assignment.holds(*holds) =>
            {
                self.matches(law, *pattern, *word, from, until)?
            }
            &Claim::Member { holds, word, regex } => {
                let text = self.spell(word)?;
                let matches = match &law.run {
                    Some(run) => run.dfa.accepts(&self.search.languages.alphabet.spell(&text)),
                    None => {
                        let pattern =
                            Evaluator::new(self.terms, model, self.budget).pattern(regex)?;
                        pattern.matches(&text, self.budget)?
                    }
                };
                let is_wrong = matches != self.assignment.holds(holds);
                Vec::from_iter(is_wrong.then(|| Linear::number(text.len())))
            }
            Claim::Letters { holds, word, ranges } if self.assignment.holds(*holds) => {
                let text = self.spell(*word)?;
                self.budget.spend(text.len() * ranges.len())?;
                let is_stray = |&at: &usize| !ranges.iter().any(|range| range.contains(&text[at]));
                // The automaton sees to the fixed indices.
                let origins =
                    (0..text.len()).filter(is_stray).filter_map(|at| self.origin(*word, at));
                origins.filter(|origin| origin.as_natural().is_none()).take(quota(law)).collect()
            }
            &Claim::Recursive(term) if law.instances.is_empty() && !self.obeys(term, model)? => {
                vec![Linear::ZERO]
            }
            &Claim::Decimal(term) => {
                let text = self.spell(self.terms.arguments(term)[0])?;
                let is_wrong =
                    decimal(&text, self.budget)? != self.assignment.value(self.integer(term));
                Vec::from_iter(is_wrong.then(|| Linear::number(text.len())))
            }
            _ => Vec::new(),
        })
    }

    fn mismatches(
        &mut self,
        law: &Law,
        pattern: Term,
        view: &View,
    ) -> Result<Vec<Linear>, Exhausted> {
        let (own, other) = (self.spell(pattern)?, self.spell(view.word)?);
        let Some(offset) = self.natural(&view.offset) else { return Ok(Vec::new()) };
        let Some(other) = other.get(offset..).filter(|rest| rest.len() >= own.len()) else {
            return Ok(Vec::new());
        };
        self.budget.spend(own.len())?;
        let mut places = Vec::new();
        for at in (0..own.len()).filter(|&at| own[at] != other[at]).take(quota(law)) {
            let theirs = self.origin(view.word, offset + at).map(|origin| &origin - &view.offset);
            places.push(simplest(law, self.origin(pattern, at).into_iter().chain(theirs), at));
        }
        Ok(places)
    }

    fn matches(
        &mut self,
        law: &Law,
        pattern: Term,
        word: Term,
        from: &Linear,
        until: &Linear,
    ) -> Result<Vec<Linear>, Exhausted> {
        let (own, text) = (self.spell(pattern)?, self.spell(word)?);
        let (Some(first), Some(end)) = (self.natural(from), self.natural(until)) else {
            return Ok(Vec::new());
        };
        let (mut places, mut next) = (Vec::new(), first);
        while places.len() < quota(law)
            && let Some(at) = find(&text, &own, next, self.budget)?.filter(|&at| at < end)
        {
            let origin =
                |inner: usize| Some(&self.origin(word, at + inner)? - &Linear::number(inner));
            let placed = self
                .placement(pattern, word, at)
                .filter(|own| !law.instances.contains(own) && !self.terms.is_ground(pattern));
            let origin = placed
                .or_else(|| (0..own.len()).find_map(origin))
                .unwrap_or_else(|| from.plus(at - first));
            places.push(simplest(law, [origin].into_iter(), at));
            next = at + 1;
        }
        Ok(places)
    }

    /// Whether a recursion has its true value, given those of its arguments.
    fn obeys(&mut self, term: Term, model: &Model) -> Result<bool, Exhausted> {
        let arguments = self.terms.arguments(term);
        if let Op::Count(pattern) = self.terms.op(term) {
            let count = occurrences(&self.spell(arguments[0])?, pattern, self.budget)?.len();
            return Ok(self.natural(self.integer(term)) == Some(count));
        }
        let mut values = Model::default();
        for &argument in arguments {
            let value = match self.terms.sort(argument) {
                Sort::String => Datum::String(self.spell(argument)?),
                _ => Evaluator::new(self.terms, model, self.budget).value(argument)?,
            };
            values.insert(argument, value);
        }
        let value = Evaluator::new(self.terms, &values, self.budget).text(term)?;
        Ok(value.len() == self.size(term) && value == self.spell(term)?)
    }
}

fn quota(law: &Law) -> usize {
    INSTANCES_AT_ONCE + law.instances.len()
}

/// The term to state a law for, where the candidate breaks it at `position`.
fn simplest(law: &Law, origins: impl Iterator<Item = Linear>, position: usize) -> Linear {
    let best = origins.min_by_key(|origin| origin.form.support());
    best.filter(|_| law.instances.len() < SYMBOLIC_INSTANCES).unwrap_or(Linear::number(position))
}
