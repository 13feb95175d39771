//! The search that solves word equations.
//!
//! Each operator on strings becomes equations and memberships over further variables. [`Logic`]
//! sees only their lengths and letter counts. The atoms that one of its models needs are a *case*,
//! which is solved, or refuted and then learnt as a clause.
//!
//! [`Logic`]: crate::logic::Logic

mod atoms;
mod case;
mod counting;
mod encode;
mod replacements;
mod replacer;
mod system;

use std::rc::Rc;

use indexmap::IndexSet;
use parikh_core::efforts::smt_search::{CASES_IN_A_TURN, SHRINKING_STEPS};
use parikh_core::{Budget, Exhausted, Int};
use parikh_sets::components;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use self::atoms::{Atom, Part};
use self::atoms::{Measure, Word};
use self::case::{Case, Key, Values, Verdict};
use self::encode::Occurrence;
pub(crate) use self::system::{Encoder, letters};
use super::lower::{Lower, Lowered};
use super::turn::{Finding, Search};
use crate::evaluate::language::Languages;
use crate::evaluate::{Datum, LONGEST_VALUE, Model};
use crate::logic::{Assignment, Linear, Lit};
use crate::simplify::Goal;
use crate::term::{Op, Term};

pub(crate) struct Words<'a> {
    goal: &'a Goal,
    languages: &'a Languages,
    lowered: Lowered,
    words: FxHashMap<Term, Word>,
    /// The length of each string variable.
    lengths: Vec<Linear>,
    /// The unknowns that are about a string variable.
    measures: FxHashMap<usize, (usize, Measure)>,
    unknowns: FxHashMap<(usize, Measure), Linear>,
    /// The characters that the goal counts.
    counted: IndexSet<u32, FxBuildHasher>,
    literals: FxHashMap<Atom, Lit>,
    atoms: FxHashMap<Lit, Atom>,
    occurrences: FxHashMap<(Word, Word), Occurrence>,
    /// The cases that have been solved.
    solved: FxHashMap<Vec<Lit>, Rc<Values>>,
    is_down_to_one_system: bool,
    /// A limit that keeps a case open which every model has.
    limit_reached: Option<Exhausted>,
}

impl<'a> Words<'a> {
    pub(crate) fn new(
        goal: &'a Goal,
        languages: &'a Languages,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut counted = IndexSet::default();
        for term in goal.terms.parts_of(&goal.formulas) {
            if let Op::Count(pattern) = goal.terms.op(term)
                && let [letter] = pattern[..]
            {
                counted.insert(letter);
            }
        }
        let mut search = Self {
            goal,
            languages,
            lowered: Lowered::new(goal, budget),
            words: FxHashMap::default(),
            lengths: Vec::new(),
            measures: FxHashMap::default(),
            unknowns: FxHashMap::default(),
            counted,
            literals: FxHashMap::default(),
            atoms: FxHashMap::default(),
            occurrences: FxHashMap::default(),
            solved: FxHashMap::default(),
            is_down_to_one_system: false,
            limit_reached: None,
        };
        search.assert_all(&goal.formulas)?;
        Ok(search)
    }

    /// The literals that an assignment needs, in parts that share nothing. Those about lengths and
    /// integers alone are left out, since the assignment solves them.
    fn cases(&mut self, assignment: &Assignment) -> Vec<Vec<Lit>> {
        let support = self.logic().support(assignment);
        let keys: Vec<Vec<Key>> = support.iter().map(|&literal| self.keys(literal)).collect();
        let mut cases = Vec::new();
        for part in components(&keys) {
            let mut case: Vec<Lit> = part.into_iter().map(|at| support[at]).collect();
            case.sort_unstable();
            if case.iter().any(|&literal| self.is_about_letters(literal)) {
                cases.push(case);
            }
        }
        cases.sort_by_key(Vec::len);
        cases
    }

    fn is_forced(&self, case: &[Lit]) -> bool {
        case.iter().all(|&literal| self.lowered.logic.is_fixed(literal))
    }

    /// Drops literals from a refuted case as long as the others are soon refuted too.
    fn shrink(&self, mut case: Vec<Lit>, steps: u64, budget: &Budget) -> Vec<Lit> {
        for at in (0..case.len()).rev() {
            if self.lowered.logic.is_fixed(case[at]) || budget.check().is_err() {
                continue;
            }
            let dropped = case.remove(at);
            if !matches!(Case::new(self, &case).solve(steps, budget), Ok(Verdict::Refuted)) {
                case.insert(at, dropped);
            }
        }
        case
    }

    /// Solves the cases of an assignment. If one is refuted or stays open, a clause excludes it:
    /// for good, or as long as `is_hurried` is assumed.
    fn examine(
        &mut self,
        assignment: &Assignment,
        is_hurried: Lit,
        steps: u64,
        budget: &Budget,
    ) -> Result<Option<Vec<Rc<Values>>>, Exhausted> {
        let (mut solutions, mut open) = (Vec::new(), Vec::new());
        for case in self.cases(assignment) {
            if let Some(values) = self.solved.get(&case) {
                solutions.push(values.clone());
                continue;
            }
            let own_steps = if self.is_forced(&case) { steps } else { steps / CASES_IN_A_TURN };
            let before = budget.spent();
            match Case::new(self, &case).solve(own_steps, budget)? {
                Verdict::Solved(values) => {
                    solutions.push(self.solved.entry(case).or_insert(values.into()).clone());
                }
                Verdict::Refuted => {
                    let steps = SHRINKING_STEPS + 2 * (budget.spent() - before);
                    let core = self.shrink(case, steps, budget);
                    self.logic().refute(&core);
                    return Ok(None);
                }
                Verdict::Open(reason) if self.is_forced(&case) && reason != Exhausted::Steps => {
                    self.limit_reached = Some(reason);
                    open.push(case);
                }
                Verdict::Open(_) => open.push(case),
            }
        }
        self.is_down_to_one_system = matches!(&open[..], [only] if self.is_forced(only));
        for case in &open {
            self.logic().refute(&[&case[..], &[is_hurried]].concat());
        }
        Ok(open.is_empty().then_some(solutions))
    }

    fn model(&self, assignment: &Assignment, solutions: &[Rc<Values>]) -> Result<Model, Exhausted> {
        let strings: FxHashMap<_, _> = solutions.iter().flat_map(|own| &own.strings).collect();
        let integers: FxHashMap<_, _> = solutions.iter().flat_map(|own| &own.integers).collect();
        let integer = |unknown: usize| match integers.get(&unknown) {
            Some(&value) => Int::clone(value),
            None => assignment.value(&Linear::unknown(unknown)),
        };
        let mut model = self.lowered.model(assignment, |sum| sum.at(integer));
        for (&term, word) in &self.words {
            let (Op::Variable(..), &[Part::Variable(variable)]) =
                (self.lowered.terms.op(term), &word[..])
            else {
                continue;
            };
            let text = match (
                strings.get(&variable),
                assignment.value(&self.lengths[variable]).to_usize(),
            ) {
                (Some(&text), _) => text.clone(),
                (None, Some(length @ ..=LONGEST_VALUE)) => {
                    self.lowered.budget.spend(length)?;
                    vec![self.languages.alphabet.filler(); length].into()
                }
                _ => return Err(Exhausted::Size),
            };
            model.insert(term, Datum::String(text));
        }
        Ok(model)
    }
}

impl Search for Words<'_> {
    fn turn(&mut self, steps: u64, budget: &Budget) -> Result<Finding, Exhausted> {
        let (turn, is_hurried) = (budget.with_steps(steps), self.logic().boolean());
        loop {
            let found =
                budget.attempt(u64::MAX, |_| self.lowered.logic.solve(&[is_hurried], &turn))?;
            let assignment = match found {
                Some(Some(assignment)) => assignment,
                Some(None) if self.logic().is_contradictory() => return Ok(Finding::Refuted),
                _ => break,
            };
            if let Some(solutions) = self.examine(&assignment, is_hurried, steps, budget)? {
                // Some operators are only approximated. No refutation is left to find then.
                let model = self.model(&assignment, &solutions)?;
                let is_model = self.lowered.satisfies(&model, self.goal)?;
                return Ok(if is_model { Finding::Model(model) } else { Finding::Stuck });
            }
        }
        self.logic().lemma(&[!is_hurried]);
        self.limit_reached.map_or(Ok(Finding::Open), Err)
    }

    fn is_down_to_one_system(&self) -> bool {
        self.is_down_to_one_system
    }
}
