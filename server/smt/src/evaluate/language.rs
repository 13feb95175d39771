//! Regular expressions without variables, as automata over classes of characters.

use std::cell::RefCell;
use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use parikh_automata::{Blowup, Dfa, Regex};
use parikh_core::{Budget, Exhausted, Int, deep};
use rustc_hash::FxHashMap;

use super::{Evaluator, Model, Pattern};
use crate::alphabet::Alphabet;
use crate::term::{Op, Term, Terms};

/// What building one automaton may cost. With more, larger ones are built, and the search that
/// needs none starts later.
const STEPS: u64 = 100_000_000;

/// The automata of one check.
pub(crate) struct Languages {
    pub(crate) alphabet: Alphabet,
    compiled: RefCell<FxHashMap<Regex, Result<Rc<Dfa>, Blowup>>>,
}

impl Languages {
    /// For the strings and the ranges in `formulas`, which must be simplified.
    pub(crate) fn new(terms: &Terms, formulas: &[Term]) -> Self {
        let (mut mentioned, mut has_ranges) = (BTreeSet::new(), false);
        for term in terms.parts_of(formulas) {
            match terms.op(term) {
                Op::Text(text) | Op::Count(text) => mentioned.extend(text.iter()),
                op => has_ranges |= *op == Op::Range,
            }
        }
        Self::over(Alphabet::new(mentioned, has_ranges))
    }

    pub(crate) fn over(alphabet: Alphabet) -> Self {
        Self { alphabet, compiled: RefCell::default() }
    }

    pub(crate) fn are_equal(
        left: &Pattern,
        right: &Pattern,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        if left == right {
            return Ok(true);
        }
        let (mut mentioned, mut pending) = (BTreeSet::new(), vec![left, right]);
        while let Some(pattern) = pending.pop() {
            match pattern {
                Pattern::Word(text) => mentioned.extend(text.iter()),
                Pattern::Range(low, high) => mentioned.extend([low, high]),
                Pattern::AnyCharacter => {}
                Pattern::Sequence(parts) | Pattern::Union(parts) | Pattern::Intersection(parts) => {
                    pending.extend(parts)
                }
                Pattern::Complement(inner) | Pattern::Repeat(inner, ..) => pending.push(inner),
            }
        }
        let own = Self::over(Alphabet::new(mentioned, true));
        let (left, right, classes) = (own.regex(left), own.regex(right), own.alphabet.classes());
        for (none, other) in [(&left, &right), (&right, &left)] {
            if *none == Regex::Union(Vec::new())
                && let Ok(word) = other.some_word(classes, &budget.with_steps(STEPS))
            {
                return Ok(word.is_none());
            }
        }
        Ok(own.compile(left, budget)? == own.compile(right, budget)?)
    }

    /// The automaton of a regular expression without variables.
    pub(crate) fn of(&self, terms: &Terms, term: Term, budget: &Budget) -> Result<Rc<Dfa>, Blowup> {
        self.compile(self.expression(terms, term, budget)?, budget)
    }

    /// A regular expression without variables, over the classes.
    pub(crate) fn expression(
        &self,
        terms: &Terms,
        term: Term,
        budget: &Budget,
    ) -> Result<Regex, Exhausted> {
        Ok(self.regex(&Evaluator::new(terms, &Model::default(), budget).pattern(term)?))
    }

    pub(crate) fn compile(&self, regex: Regex, budget: &Budget) -> Result<Rc<Dfa>, Blowup> {
        let compile = |regex: &Regex| {
            regex.compile(self.alphabet.classes(), &budget.with_steps(STEPS)).map(Rc::new)
        };
        self.compiled.borrow_mut().entry(regex).or_insert_with_key(compile).clone()
    }

    pub(crate) fn word(&self, text: &[u32]) -> Regex {
        Regex::word(&self.alphabet.spell(text))
    }

    fn regex(&self, pattern: &Pattern) -> Regex {
        let all = |parts: &[Pattern]| parts.iter().map(|part| self.regex(part)).collect();
        deep(|| match pattern {
            Pattern::Word(text) => self.word(text),
            Pattern::Range(low, high) => Regex::Letters(self.alphabet.within(*low..=*high)),
            Pattern::AnyCharacter => Regex::Any,
            Pattern::Sequence(parts) => Regex::Concat(all(parts)),
            Pattern::Union(parts) => Regex::Union(all(parts)),
            Pattern::Intersection(parts) => Regex::Intersection(all(parts)),
            Pattern::Complement(inner) => Regex::Complement(self.regex(inner).into()),
            Pattern::Repeat(inner, least, most) => {
                Regex::Repeat(self.regex(inner).into(), *least, *most)
            }
        })
    }
}

/// Every word of a language has a length `least + n · step`, and at most `most`.
pub(crate) struct Lengths {
    pub(crate) least: usize,
    pub(crate) step: Int,
    pub(crate) most: Option<usize>,
}

impl Lengths {
    /// `None` if the language is empty.
    pub(crate) fn of(dfa: &Dfa) -> Option<Self> {
        let mut successors = vec![Vec::new(); dfa.states()];
        let mut entering = vec![0; dfa.states()];
        for (from, _, to) in dfa.live_transitions() {
            successors[from].push(to);
            entering[to] += 1;
        }
        // Each edge, and each accepting state, is off the shortest paths by a multiple of the step.
        let (mut depth, mut step) = (vec![None; dfa.states()], Int::ZERO);
        let (mut least, mut pending) = (None, VecDeque::from([(0, 0usize)]));
        while let Some((state, length)) = pending.pop_front() {
            if let Some(first) = depth[state] {
                step = step.gcd(&Int::from(length - first));
                continue;
            }
            depth[state] = Some(length);
            if dfa.is_accepting(state) {
                step = step.gcd(&Int::from(length - *least.get_or_insert(length)));
            }
            pending.extend(successors[state].iter().map(|&to| (to, length + 1)));
        }
        Some(Self { least: least?, step, most: longest_path(&successors, entering) })
    }
}

/// From state 0, which reaches every edge. `None` if there is a cycle.
fn longest_path(successors: &[Vec<usize>], mut entering: Vec<usize>) -> Option<usize> {
    let mut longest = vec![0; successors.len()];
    let mut ready = if entering[0] == 0 { vec![0] } else { Vec::new() };
    while let Some(state) = ready.pop() {
        for &to in &successors[state] {
            longest[to] = longest[to].max(longest[state] + 1);
            entering[to] -= 1;
            if entering[to] == 0 {
                ready.push(to);
            }
        }
    }
    longest.into_iter().max().filter(|_| entering.iter().all(|&left| left == 0))
}
