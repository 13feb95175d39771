//! Memberships, as formulas about the first characters of a word.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Range, RangeInclusive};

use parikh_automata::Dfa;
use parikh_core::{Exhausted, deep};
use rustc_hash::FxHashMap;

use super::Positions;
use super::laws::{Claim, Law, Run, View};
use crate::logic::{Linear, Lit};
use crate::search::lower::Lower;
use crate::term::{Op, Term};

/// The longest word for which a membership without an automaton is written out. That takes a
/// formula for each three positions.
const LONGEST_PARSED: usize = 100;

/// Whether a regular expression matches the part of a word between two positions.
type Parses = FxHashMap<(Term, Range<usize>), Lit>;

impl Positions<'_> {
    pub(super) fn member(&mut self, word: Term, regex: Term) -> Result<Lit, Exhausted> {
        let (holds, length) = (self.logic().boolean(), self.length(word)?);
        let mut law = Law::new(Claim::Member { holds, word, regex });
        if self.terms().is_ground(regex)
            && let Ok(dfa) = self.languages.of(&self.lowered.terms, regex, &self.lowered.budget)
        {
            self.lowered.bound_length(holds, &dfa, &length);
            self.restrict_letters(holds, word, &dfa);
            let run = Run { dfa, read: 0, states: [(0, self.logic().constant(true))].into() };
            self.conclude(&run, holds, &length);
            law.run = Some(run);
        }
        self.laws.push(law);
        Ok(holds)
    }

    /// A letter that leads from each state to a refusal is nowhere in a word that matches.
    fn restrict_letters(&mut self, holds: Lit, word: Term, dfa: &Dfa) {
        let useful = BTreeSet::from_iter(dfa.live_transitions().into_iter().map(|edge| edge.1));
        if useful.len() < dfa.letters() {
            let ranges = useful.into_iter().flat_map(|it| self.languages.alphabet.ranges(it));
            self.laws.push(Law::new(Claim::Letters { holds, word, ranges: ranges.collect() }));
        }
    }

    /// Reads on towards `wanted` characters, and says whether there was anything to read.
    pub(super) fn extend_run(&mut self, law: usize, wanted: &Linear) -> Result<bool, Exhausted> {
        let (Claim::Member { holds, word, .. }, Some(mut run)) =
            (self.laws[law].claim.clone(), self.laws[law].run.take())
        else {
            unreachable!("only a membership has a run")
        };
        let length = self.length(word)?;
        let positions = run.read..wanted.as_natural().unwrap_or(0).min(2 * run.read + 4);
        for position in positions.clone() {
            let character = self.character(word, &Linear::number(position))?;
            self.step(&mut run, &character)?;
            self.conclude(&run, holds, &length);
        }
        self.laws[law].run = Some(run);
        Ok(!positions.is_empty())
    }

    fn step(&mut self, run: &mut Run, character: &Linear) -> Result<(), Exhausted> {
        let mut arrivals: BTreeMap<usize, Vec<Lit>> = BTreeMap::new();
        for (&state, &is_there) in &run.states {
            self.lowered.budget.spend(20 * run.dfa.letters())?;
            let mut edges: BTreeMap<usize, Vec<RangeInclusive<u32>>> = BTreeMap::new();
            for class in 0..run.dfa.letters() {
                let ranges = self.languages.alphabet.ranges(class);
                edges.entry(run.dfa.step(state, class)).or_default().extend(ranges);
            }
            for (next, ranges) in edges {
                let fits = self.is_among(character, ranges);
                arrivals.entry(next).or_default().push(self.logic().and(&[is_there, fits]));
            }
            self.lowered.charge()?;
        }
        run.states =
            arrivals.into_iter().map(|(next, ways)| (next, self.logic().or(&ways))).collect();
        run.states.retain(|_, is_there| !self.lowered.logic.is_fixed(!*is_there));
        run.read += 1;
        Ok(())
    }

    pub(super) fn is_among(
        &mut self,
        character: &Linear,
        mut ranges: Vec<RangeInclusive<u32>>,
    ) -> Lit {
        ranges.sort_unstable_by_key(|range| *range.start());
        let mut cases = Vec::new();
        for joined in ranges.chunk_by(|one, next| one.end() + 1 == *next.start()) {
            let (low, high) = (*joined[0].start(), *joined[joined.len() - 1].end());
            let above_low = character - &Linear::number(low);
            cases.push(self.logic().within(&above_low, &Linear::number(high - low + 1)));
        }
        self.logic().or(&cases)
    }

    /// States what follows if the word ends here, or if it has reached a state that it cannot leave.
    fn conclude(&mut self, run: &Run, holds: Lit, length: &Linear) {
        let (logic, read) = (self.logic(), Linear::number(run.read));
        let (ends_here, gets_here) = (logic.equal(length, &read), logic.at_most(&read, length));
        for (&state, &is_there) in &run.states {
            let is_final = (0..run.dfa.letters()).all(|class| run.dfa.step(state, class) == state);
            let verdict = if run.dfa.is_accepting(state) { holds } else { !holds };
            logic.lemma(&[!is_there, if is_final { !gets_here } else { !ends_here }, verdict]);
        }
    }

    /// Whether `word` matches, if it has that length. `None` if that is too long to say.
    pub(super) fn matches_at_length(
        &mut self,
        word: Term,
        regex: Term,
        length: &Linear,
    ) -> Result<Option<Lit>, Exhausted> {
        let length = length.as_natural().filter(|&length| length <= LONGEST_PARSED);
        length.map(|length| self.parse(word, regex, 0..length, &mut Parses::default())).transpose()
    }

    fn parse(
        &mut self,
        word: Term,
        regex: Term,
        part: Range<usize>,
        known: &mut Parses,
    ) -> Result<Lit, Exhausted> {
        if let Some(&literal) = known.get(&(regex, part.clone())) {
            return Ok(literal);
        }
        self.lowered.budget.spend(50 * (1 + part.len()))?;
        let node = self.terms().node(regex);
        let literal = deep(|| match (&node.op, &node.arguments[..]) {
            (Op::Word, &[own]) => self.spells(word, own, &part),
            (Op::AnyCharacter, _) | (Op::Range, _) if part.len() != 1 => {
                Ok(self.logic().constant(false))
            }
            (Op::AnyCharacter, _) => Ok(self.logic().constant(true)),
            (Op::Range, &[low, high]) => {
                let ends = [low, high].map(|end| self.terms().as_text(end).unwrap_or_default());
                let ranges = match (&ends[0][..], &ends[1][..]) {
                    (&[low], &[high]) if low <= high => vec![low..=high],
                    _ => Vec::new(),
                };
                let character = self.character(word, &Linear::number(part.start))?;
                Ok(self.is_among(&character, ranges))
            }
            (Op::Union | Op::Intersection, parts) => {
                let each = parts.iter().map(|&own| self.parse(word, own, part.clone(), known));
                let each: Vec<Lit> = each.collect::<Result<_, _>>()?;
                Ok(if node.op == Op::Union {
                    self.logic().or(&each)
                } else {
                    self.logic().and(&each)
                })
            }
            (Op::Complement, &[inner]) => Ok(!self.parse(word, inner, part.clone(), known)?),
            (Op::Ite, &[condition, then, otherwise]) => {
                let condition = self.formula(condition)?;
                let then = self.parse(word, then, part.clone(), known)?;
                let otherwise = self.parse(word, otherwise, part.clone(), known)?;
                Ok(self.logic().ite(condition, then, otherwise))
            }
            (Op::Sequence, []) => Ok(self.logic().constant(part.is_empty())),
            (Op::Sequence, &[first, ref others @ ..]) => {
                let others = self.terms().apply(Op::Sequence, others);
                self.parse_pair(word, [first, others], 0, &part, known)
            }
            (&Op::Repeat(least, most), &[inner]) => match most {
                Some(most) if most < least => Ok(self.logic().constant(false)),
                _ if least == 0 && (part.is_empty() || most == Some(0)) => {
                    Ok(self.logic().constant(part.is_empty()))
                }
                _ if part.is_empty() => self.parse(word, inner, part.clone(), known),
                // Empty rounds can come last.
                _ => {
                    let fewer = Op::Repeat(least.saturating_sub(1), most.map(|most| most - 1));
                    let others = self.terms().apply(fewer, &[inner]);
                    self.parse_pair(word, [inner, others], 1, &part, known)
                }
            },
            // Nothing is known of a variable.
            _ => Ok(self.logic().boolean()),
        })?;
        known.insert((regex, part), literal);
        Ok(literal)
    }

    fn spells(&mut self, word: Term, own: Term, part: &Range<usize>) -> Result<Lit, Exhausted> {
        let length = self.length(own)?;
        let mut all = vec![self.logic().equal(&length, &Linear::number(part.len()))];
        if !self.logic().is_fixed(!all[0]) {
            let view = View { word, offset: Linear::number(part.start) };
            for at in 0..part.len() {
                all.push(self.agree_at(own, &view, &Linear::number(at))?);
            }
        }
        Ok(self.logic().and(&all))
    }

    /// The first matches at least `shortest` characters, and the second the others.
    fn parse_pair(
        &mut self,
        word: Term,
        [first, second]: [Term; 2],
        shortest: usize,
        part: &Range<usize>,
        known: &mut Parses,
    ) -> Result<Lit, Exhausted> {
        let mut cases = Vec::new();
        for middle in part.start + shortest..=part.end {
            let head = self.parse(word, first, part.start..middle, known)?;
            if !self.logic().is_fixed(!head) {
                let tail = self.parse(word, second, middle..part.end, known)?;
                cases.push(self.logic().and(&[head, tail]));
            }
        }
        Ok(self.logic().or(&cases))
    }
}
