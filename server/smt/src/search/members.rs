//! The search that only reads the asserted memberships of each variable, and builds no
//! deterministic automaton. If they have no common word there is no model, and if they have, those
//! words may be one.

use indexmap::IndexMap;
use parikh_automata::{Blowup, Regex};
use parikh_core::{Budget, Exhausted};

use super::turn::{Finding, Search};
use crate::evaluate::language::Languages;
use crate::evaluate::{Datum, Evaluator, Model};
use crate::simplify::Goal;
use crate::term::{Op, Term, Terms};

pub(crate) struct Members<'a> {
    goal: &'a Goal,
    languages: &'a Languages,
    /// For each variable that has no word yet, the languages that it must be in.
    wanted: IndexMap<Term, Vec<Regex>>,
    model: Model,
}

/// A variable and a regular expression without any, and whether the formula says that it matches.
pub(super) fn membership(terms: &Terms, formula: Term) -> Option<(Term, Term, bool)> {
    let holds = *terms.op(formula) != Op::Not;
    let atom = if holds { formula } else { terms.arguments(formula)[0] };
    let (Op::Member, &[word, regex]) = (terms.op(atom), terms.arguments(atom)) else { return None };
    let is_plain = matches!(terms.op(word), Op::Variable(..)) && terms.is_ground(regex);
    is_plain.then_some((word, regex, holds))
}

impl<'a> Members<'a> {
    pub(crate) fn new(
        goal: &'a Goal,
        languages: &'a Languages,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut wanted: IndexMap<Term, Vec<Regex>> = IndexMap::new();
        for &formula in &goal.formulas {
            if let Some((variable, regex, holds)) = membership(&goal.terms, formula) {
                let own = languages.expression(&goal.terms, regex, budget)?;
                let own = if holds { own } else { Regex::Complement(own.into()) };
                wanted.entry(variable).or_default().push(own);
            }
        }
        Ok(Self { goal, languages, wanted, model: Model::default() })
    }
}

impl Search for Members<'_> {
    fn turn(&mut self, steps: u64, budget: &Budget) -> Result<Finding, Exhausted> {
        let (alphabet, turn) = (&self.languages.alphabet, budget.with_steps(steps));
        while let Some((&variable, all)) = self.wanted.last() {
            let classes =
                match Regex::Intersection(all.clone()).some_word(alphabet.classes(), &turn) {
                    Ok(Some(classes)) => classes,
                    Ok(None) => return Ok(Finding::Refuted),
                    Err(Blowup::States) => return Ok(Finding::Stuck),
                    Err(_) => return Ok(Finding::Open),
                };
            let text = classes.into_iter().filter_map(|class| alphabet.members(class).next());
            self.model.insert(variable, Datum::String(text.collect()));
            self.wanted.pop();
        }
        // The memberships are evaluated with the whole script.
        let terms = &self.goal.terms;
        let mut others = self.goal.formulas.clone();
        others
            .retain(|&formula| membership(terms, formula).is_none() && !self.goal.is_hint(formula));
        let is_model = Evaluator::new(terms, &self.model, budget).all_hold(&others)?;
        Ok(if is_model { Finding::Model(std::mem::take(&mut self.model)) } else { Finding::Stuck })
    }
}
