//! The search that reads strings position by position.
//!
//! A string variable is a length and a character for each integer. Every other string is a view of
//! those. What must hold at all positions is a *law*, which is only stated for the positions where
//! a candidate breaks it. Each such instance is true, so a refutation of some is a proof.

mod candidate;
mod encode;
mod laws;
mod regular;

use indexmap::IndexMap;
use parikh_core::efforts::smt_search::FIRST_LIMIT;
use parikh_core::{Budget, Exhausted};
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::candidate::Candidate;
use self::laws::Law;
use super::lower::{Lower, Lowered};
use super::turn::{Finding, Search};
use crate::evaluate::LONGEST_VALUE;
use crate::evaluate::language::Languages;
use crate::logic::{Assignment, Linear, Lit};
use crate::simplify::Goal;
use crate::term::Term;

/// The character of a string at an index, for each index that has been asked for.
type Reads = IndexMap<Linear, Linear, FxBuildHasher>;

pub(crate) struct Positions<'a> {
    goal: &'a Goal,
    languages: &'a Languages,
    lowered: Lowered,
    /// The strings that are no views: variables, literals, and results of recursions.
    arrays: IndexMap<Term, Reads, FxBuildHasher>,
    characters: FxHashMap<(Term, Linear), Linear>,
    /// Each `str.replace` in other operators.
    expansions: FxHashMap<Term, Term>,
    laws: Vec<Law>,
    /// The `str.to_int` that a few lengths have not settled.
    long_numerals: Vec<Term>,
    /// The character at the positions that nothing reads.
    filler: u32,
    limit: usize,
    /// It implies that no variable is longer than `limit`.
    is_within_limit: Lit,
}

impl<'a> Positions<'a> {
    pub(crate) fn new(
        goal: &'a Goal,
        languages: &'a Languages,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut lowered = Lowered::new(goal, budget);
        let mut search = Self {
            goal,
            languages,
            is_within_limit: lowered.logic.boolean(),
            lowered,
            arrays: IndexMap::default(),
            characters: FxHashMap::default(),
            expansions: FxHashMap::default(),
            laws: Vec::new(),
            long_numerals: Vec::new(),
            filler: languages.alphabet.filler(),
            limit: 0,
        };
        search.assert_all(&goal.formulas)?;
        search.set_limit(FIRST_LIMIT)?;
        Ok(search)
    }

    fn variables(&self) -> Vec<Term> {
        let terms = &self.lowered.terms;
        self.arrays
            .keys()
            .copied()
            .filter(|&array| terms.arguments(array).is_empty() && !terms.is_ground(array))
            .collect()
    }

    /// The limit is only ever assumed, so it has no part in a refutation.
    fn set_limit(&mut self, limit: usize) -> Result<(), Exhausted> {
        let (old, new) = (self.is_within_limit, self.logic().boolean());
        self.logic().lemma(&[!old]);
        for variable in self.variables() {
            let length = self.length(variable)?;
            let is_short = self.logic().at_most(&length, &Linear::number(limit));
            self.logic().lemma(&[!new, is_short]);
        }
        (self.limit, self.is_within_limit) = (limit, new);
        Ok(())
    }

    /// An assignment with short strings, or `None` if there is none at all.
    fn assignment(&mut self, budget: &Budget) -> Result<Option<Assignment>, Exhausted> {
        loop {
            let within = self.is_within_limit;
            if let Some(assignment) = self.logic().solve(&[within], budget)? {
                return Ok(Some(assignment));
            }
            if self.logic().solve(&[], budget)?.is_none() {
                return Ok(None);
            }
            if self.limit == LONGEST_VALUE {
                return Err(Exhausted::Size);
            }
            self.set_limit(LONGEST_VALUE.min(2 * self.limit))?;
        }
    }

    fn run(&mut self, budget: &Budget) -> Result<Finding, Exhausted> {
        loop {
            let Some(assignment) = self.assignment(budget)? else { return Ok(Finding::Refuted) };
            let mut candidate = Candidate::new(self, &assignment)?;
            let model = candidate.model()?;
            if self.lowered.satisfies(&model, self.goal)? {
                return Ok(Finding::Model(model));
            }
            let breaches = candidate.breaches(&model)?;
            let mut has_learnt = false;
            for breach in breaches {
                has_learnt |= self.mend(breach)?;
            }
            if !has_learnt {
                return Ok(Finding::Stuck);
            }
        }
    }
}

impl Search for Positions<'_> {
    fn turn(&mut self, steps: u64, budget: &Budget) -> Result<Finding, Exhausted> {
        Ok(budget.attempt(steps, |budget| self.run(budget))?.unwrap_or(Finding::Open))
    }
}
