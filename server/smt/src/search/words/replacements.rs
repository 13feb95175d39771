//! What is said of the result of replacements, as said of the string that they start from.

use std::rc::Rc;

use parikh_automata::Dfa;
use parikh_core::efforts::smt_search::FIRST_STEPS;
use parikh_core::{Exhausted, deep};

use super::Words;
use super::atoms::{Measure, Part};
use super::replacer::{Matches, Replacement, Replacer};
use crate::logic::{Linear, Lit};
use crate::search::lower::Lower;
use crate::term::{Op, Term, Text};

impl Words<'_> {
    /// The string inside all replacements with literals, and those from the first to the last.
    fn peel(&self, mut word: Term) -> (Term, Vec<Replacement>) {
        let mut replacements = Vec::new();
        while let Some((inner, old, new)) = self.lowered.terms.as_replacement(word) {
            replacements.push(Replacement { old, new });
            word = inner;
        }
        replacements.reverse();
        (word, replacements)
    }

    pub(super) fn matches(&mut self, word: Term, dfa: Rc<Dfa>) -> Result<Lit, Exhausted> {
        let (inner, replacements) = self.peel(word);
        let replacer = Replacer::new(&replacements, &self.languages.alphabet);
        let (word, dfa) = match replacements.is_empty() {
            true => (word, dfa),
            false => (inner, replacer.preimage(&dfa, &self.lowered.budget)?.into()),
        };
        if let Some((inner, preimage)) = self.before_matches(word, &dfa) {
            return deep(|| self.matches(inner, preimage.into()));
        }
        let word = self.word(word)?;
        self.member(&word, dfa)
    }

    /// If `word` has a literal for the matches in a string: that, and where it must be for `dfa` to
    /// accept the result.
    fn before_matches(&self, word: Term, dfa: &Dfa) -> Option<(Term, Dfa)> {
        let (terms, budget) = (&self.lowered.terms, &self.lowered.budget);
        let (&Op::ReplaceMatch { everywhere }, &[inner, regex, new]) =
            (terms.op(word), terms.arguments(word))
        else {
            return None;
        };
        let new = self.languages.alphabet.spell(&terms.as_text(new)?);
        let old = terms.is_ground(regex).then(|| self.languages.of(terms, regex, budget))?.ok()?;
        Some((inner, Matches { old: &old, new: &new, everywhere }.preimage(dfa, budget).ok()?))
    }

    /// If two sides are replacements in one string, says where that is when they are equal.
    pub(super) fn compare_replacements(
        &mut self,
        are_equal: Lit,
        sides: [Term; 2],
    ) -> Result<(), Exhausted> {
        let [(inner, left), (other, right)] = sides.map(|side| self.peel(side));
        if inner != other || left == right {
            return Ok(());
        }
        let (alphabet, word) = (&self.languages.alphabet, self.word(inner)?);
        let sides = [left, right].map(|side| Replacer::new(&side, alphabet));
        for in_doubt in [true, false] {
            let budget = self.lowered.budget.with_steps(FIRST_STEPS);
            let Ok(dfa) = Replacer::agreement(&sides, alphabet.classes(), in_doubt, &budget) else {
                break;
            };
            let is_member = self.member(&word, dfa.into())?;
            let (premise, conclusion) =
                if in_doubt { (are_equal, is_member) } else { (is_member, are_equal) };
            self.logic().imply(premise, &[conclusion]);
        }
        Ok(())
    }

    pub(super) fn count(&mut self, word: Term, pattern: Text) -> Result<Linear, Exhausted> {
        let (inner, replacements) = self.peel(word);
        let mut word = self.word(inner)?;
        if let (&[letter], []) = (&pattern[..], &replacements[..]) {
            return Ok(self.measured(&word, &Measure::Letter(letter)));
        }
        if !matches!(word[..], [Part::Variable(_)]) {
            let (name, always) = (self.fresh(), self.logic().constant(true));
            self.equate_if(always, &[name], &word)?;
            word = [name].into();
        }
        let (is_direct, each) = (replacements.is_empty(), pattern.len().into());
        let count = self.measured(&word, &Measure::Pattern(replacements, pattern));
        if is_direct {
            let length = self.size(&word);
            let fits = self.logic().at_most(&count.times(&each), &length);
            self.logic().lemma(&[fits]);
        }
        Ok(count)
    }
}
