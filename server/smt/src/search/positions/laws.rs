//! What must hold at all positions, and the instances that a candidate calls for.

use std::collections::BTreeMap;
use std::rc::Rc;

use parikh_automata::Dfa;
use parikh_core::Exhausted;
use rustc_hash::FxHashSet;

use super::Positions;
use crate::logic::{Linear, Lit};
use crate::search::lower::Lower;
use crate::term::{Op, Term};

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
    /// A `str.replace_all` or a count has the value that its recursion gives.
    Recursive(Term),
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
            Claim::Recursive(term) => {
                let unfolded = self.unfold(term);
                let definition = self.terms().apply(Op::Equal, &[term, unfolded]);
                vec![self.formula(definition)?]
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
}
