//! The search for a tree of splits, each of whose branches is absurd.
//!
//! A branch is absurd if 1 plus products of what is known there, and squares, vanishes on every
//! word. Linear programming finds the multipliers. Where there are none, the values of one
//! parameter are split into ranges. Between two roots of a polynomial in that parameter, a range
//! that is short enough always has such a sum, and so has the range beyond all roots.

use parikh_checker::certificate::{Deduction, Summand};
use parikh_checker::{PolynomialAtom, Test, known_at_first, linear_atom};
use parikh_core::efforts::consequences::{MOST_BRANCHES, MOST_DISEQUATIONS, MOST_PRODUCTS};
use parikh_core::{Budget, Int, Monomial, Polynomial, Vector};
use parikh_kernel::Evidence;
use parikh_sets::Polyhedron;

use super::guesses::Guesses;
use crate::methods::question::{Answer, Question};
use crate::{Example, Reason};

/// A linear polynomial that is not negative on any word.
#[derive(Clone)]
pub(super) struct Lemma {
    pub(super) slack: Polynomial,
    /// Against its opposite.
    pub(super) evidence: Evidence,
}

pub(super) enum Closed {
    /// With the evidence of each premise.
    Proved(Vec<Deduction>, Vec<Evidence>),
    /// Some premise is proved without evidence.
    Uncertified,
    /// The search for a premise has come upon a word that meets all the conditions.
    Met(Example),
}

pub(super) struct Branches<'a> {
    pub(super) question: &'a Question<'a>,
    pub(super) others: &'a dyn Fn(&Question, &Budget) -> Result<Answer, Reason>,
    pub(super) atoms: &'a [PolynomialAtom],
    pub(super) guesses: &'a Guesses,
    pub(super) degree: usize,
    /// A polynomial up to the degree vanishes on all words if it does on these.
    pub(super) points: &'a [Vector],
}

/// A proof in the making.
#[derive(Clone, Default)]
struct Draft {
    /// As the checker lists it.
    known: Vec<Polynomial>,
    /// So many of those hold throughout the ranges of a parameter.
    lasting: usize,
    /// While a second parameter is split: the ends of the one value of the first.
    fixed: Vec<usize>,
    steps: Vec<Deduction>,
    /// A longer proof is of no use.
    most_steps: usize,
    premises: Vec<Option<Evidence>>,
    met: Option<Example>,
    asks_others: bool,
}

/// An end of a range, and its place among what is known.
type End<'a> = Option<(&'a Int, usize)>;

fn written(polynomial: &Polynomial) -> Vec<(Monomial, Int)> {
    polynomial.terms().map(|(monomial, times)| (monomial.clone(), times.clone())).collect()
}

impl Branches<'_> {
    /// By algebra alone, once the lemmas are known.
    pub(super) fn close(
        &self,
        lemmas: &[Lemma],
        budget: &Budget,
    ) -> Result<Option<Closed>, Reason> {
        self.attempt(lemmas, false, budget)
    }

    /// With those of the lemmas that it needs, or else with the other methods too.
    pub(super) fn close_with(
        &self,
        lemmas: &[Lemma],
        budget: &Budget,
    ) -> Result<Option<Closed>, Reason> {
        let closed = if lemmas.is_empty() { None } else { self.close(lemmas, budget)? };
        let Some(mut closed) = closed else { return self.attempt(lemmas, true, budget) };
        let mut needed = lemmas.to_vec();
        for at in (0..needed.len()).rev() {
            let lemma = needed.remove(at);
            match self.close(&needed, &budget.share(25)) {
                Ok(Some(shorter)) => closed = shorter,
                _ => needed.insert(at, lemma),
            }
        }
        Ok(Some(closed))
    }

    fn attempt(
        &self,
        lemmas: &[Lemma],
        asks_others: bool,
        budget: &Budget,
    ) -> Result<Option<Closed>, Reason> {
        let known = known_at_first(&self.question.conditions.terms, self.atoms);
        let mut draft = Draft { known, asks_others, most_steps: MOST_BRANCHES, ..Draft::default() };
        for Lemma { slack, evidence } in lemmas {
            draft.steps.push(Deduction::Split(written(&slack.negated().less_one())));
            draft.steps.push(Deduction::Premise(vec![draft.known.len()]));
            draft.premises.push(Some(evidence.clone()));
            draft.known.push(slack.clone());
        }
        let differs = |&at: &usize| self.atoms[at].test == Test::NotZero(None);
        let differing =
            Vec::from_iter((0..self.atoms.len()).filter(differs).take(MOST_DISEQUATIONS));
        let is_closed = self.branch(&mut draft, &differing, budget)?;
        Ok(match (draft.met, draft.premises.into_iter().collect()) {
            (Some(example), _) => Some(Closed::Met(example)),
            _ if !is_closed => None,
            (None, Some(premises)) => Some(Closed::Proved(draft.steps, premises)),
            (None, None) => Some(Closed::Uncertified),
        })
    }

    fn branch(
        &self,
        draft: &mut Draft,
        differing: &[usize],
        budget: &Budget,
    ) -> Result<bool, Reason> {
        draft.lasting = draft.known.len();
        if self.is_absurd(draft, &[], budget)? {
            return Ok(true);
        }
        if self.by_a_parameter(draft, None, budget)? {
            return Ok(true);
        }
        let Some((&atom, later)) = differing.split_first() else { return Ok(false) };
        draft.steps.push(Deduction::Differ(atom));
        let (value, length) = (&self.atoms[atom].polynomial, draft.known.len());
        for side in [value.less_one(), value.negated().less_one()] {
            draft.known.truncate(length);
            draft.known.push(side);
            if !self.branch(draft, later, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// With the one, other than `fixed`, that gives the shortest proof.
    fn by_a_parameter(
        &self,
        draft: &mut Draft,
        fixed: Option<&Polynomial>,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let is_apt = |it: &&Polynomial| match fixed {
            None => it.degree() <= self.degree,
            Some(fixed) => it.degree() == 1 && *it != fixed,
        };
        let mut best: Option<Draft> = None;
        for parameter in self.guesses.parameters.iter().filter(is_apt) {
            let most_steps = best.as_ref().map_or(draft.most_steps, |best| best.steps.len() - 1);
            let mut trial = Draft { most_steps, ..draft.clone() };
            let share = budget.share(if best.is_some() { 10 } else { 100 });
            match self.halves(&mut trial, parameter, [None, None], &Int::ZERO, &share) {
                Ok(true) if trial.met.is_some() => best = Some(trial),
                Ok(true) if best.is_none() || trial.steps.len() <= most_steps => best = Some(trial),
                Err(reason) if best.is_none() => return Err(reason),
                _ => continue,
            }
            if fixed.is_some() || best.as_ref().is_some_and(|best| best.met.is_some()) {
                break;
            }
        }
        let Some(best) = best else { return Ok(false) };
        *draft = Draft { most_steps: draft.most_steps, ..best };
        Ok(true)
    }

    /// Splits a range into the values from `cut` on, and those below. The half that is nearer to 0
    /// goes first, since a hopeless search fails soonest there.
    fn halves(
        &self,
        draft: &mut Draft,
        parameter: &Polynomial,
        [low, high]: [End; 2],
        cut: &Int,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let above = parameter.plus_times(&-cut, &Polynomial::constant(Int::ONE));
        let (place, last) = (draft.known.len(), cut - &Int::ONE);
        let mut halves = [
            (above.negated().less_one(), [low, Some((&last, place))]),
            (above, [Some((cut, place)), high]),
        ];
        if !cut.is_positive() {
            halves.reverse();
        }
        draft.steps.push(Deduction::Split(written(&halves[0].0)));
        for (known, ends) in halves {
            draft.known.truncate(place);
            draft.known.push(known);
            if !self.range(draft, parameter, ends, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn range(
        &self,
        draft: &mut Draft,
        parameter: &Polynomial,
        ends: [End; 2],
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let places = ends.iter().flatten().map(|end| end.1);
        let places = Vec::from_iter(draft.fixed.iter().copied().chain(places));
        if draft.met.is_some() || self.is_absurd(draft, &places, budget)? {
            return Ok(true);
        }
        let cut = match ends {
            _ if draft.steps.len() > draft.most_steps => return Ok(false),
            [Some((low, _)), Some((high, _))] if low == high => {
                if !draft.fixed.is_empty() {
                    return Ok(false);
                }
                if self.is_premise(draft, &places, budget)? {
                    return Ok(true);
                }
                draft.fixed = places;
                let is_closed = parameter.degree() == 1
                    && self.by_a_parameter(draft, Some(parameter), budget)?;
                draft.fixed.clear();
                return Ok(is_closed);
            }
            [Some((low, _)), Some((high, _))] => (low + high).div_floor(&2.into()) + Int::ONE,
            [Some((low, _)), None] => low + low + Int::ONE,
            [None, Some((high, _))] => high + high + Int::ONE,
            [None, None] => Int::ZERO,
        };
        self.halves(draft, parameter, ends, &cut, budget)
    }

    /// Asks the other methods about the linear inequalities of a branch.
    fn is_premise(
        &self,
        draft: &mut Draft,
        ends: &[usize],
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let is_linear = |&at: &usize| draft.known[at].degree() <= 1;
        if !draft.asks_others || !ends.iter().all(is_linear) {
            return Ok(false);
        }
        let evident = known_at_first(&self.question.conditions.terms, &[]).len();
        let places = (evident..draft.lasting).filter(is_linear).chain(ends.iter().copied());
        let places = Vec::from_iter(places);
        let atoms = places.iter().filter_map(|&at| linear_atom(&draft.known[at])).collect();
        let conditions = self.question.conditions.with_just(atoms);
        match (self.others)(
            &Question { conditions, literals: Vec::new(), ..*self.question },
            budget,
        )? {
            Answer::Excluded(_, backing) => {
                draft.steps.push(Deduction::Premise(places));
                draft.premises.push(backing.map(|backing| backing.evidence));
            }
            Answer::Met(example) if self.question.conditions.hold_at(&example.vector) => {
                draft.met = Some(example);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Closes the branch if it can, with what lasts and the ends of its range.
    fn is_absurd(
        &self,
        draft: &mut Draft,
        ends: &[usize],
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let is_own = |&at: &usize| {
            draft.known[at].variables().iter().all(|it| self.guesses.variables.contains(it))
        };
        let mut usable =
            Vec::from_iter((0..draft.lasting).chain(ends.iter().copied()).filter(is_own));
        usable.sort_unstable();
        let products = self.products(&draft.known, &usable, budget)?;
        let mut program = Polyhedron::new(products.len());
        for point in 0..self.points.len() {
            budget.spend(4 * products.len())?;
            let row = Vector::dense(products.iter().map(|it| it.values[point].clone()));
            program.equal(&row, &Int::from(-1));
        }
        let Some((multipliers, denominator)) = program.rational_point(budget)? else {
            return Ok(false);
        };
        // Clearing the denominator turns the 1 into more, and the empty product takes the rest.
        let all = multipliers.plus_times(&denominator, &Vector::unit(0));
        let multipliers = &all.div_floor(&all.content()) - &Vector::unit(0);
        let summand = |(at, times): (usize, &Int)| Summand {
            times: times.clone(),
            factors: products[at].factors.clone(),
            root: written(&products[at].root),
        };
        draft.steps.push(Deduction::Absurd(multipliers.iter().map(summand).collect()));
        Ok(true)
    }

    /// Those within the degree, the ones with few factors first.
    fn products(
        &self,
        known: &[Polynomial],
        usable: &[usize],
        budget: &Budget,
    ) -> Result<Vec<Product>, Reason> {
        let values = |polynomial: &Polynomial| -> Result<Vec<Int>, Reason> {
            budget.spend(8 * self.points.len() * polynomial.terms().len())?;
            Ok(self.points.iter().map(|point| polynomial.value(point)).collect())
        };
        let (one, mut all) = (Polynomial::constant(Int::ONE), Vec::new());
        for root in [&one].into_iter().chain(&self.guesses.roots) {
            if 2 * root.degree() <= self.degree {
                let values = values(root)?.iter().map(|value| value * value).collect();
                let (root, degree) = (root.clone(), 2 * root.degree());
                all.push(Product { root, factors: Vec::new(), degree, values });
            }
        }
        let factors =
            usable.iter().map(|&at| Ok((at, known[at].degree().max(1), values(&known[at])?)));
        let factors = factors.collect::<Result<Vec<_>, Reason>>()?;
        let mut next = 0;
        while next < all.len() && all.len() < MOST_PRODUCTS {
            for (at, degree, values) in &factors {
                let shorter = &all[next];
                if shorter.degree + degree <= self.degree && shorter.factors.last() <= Some(at) {
                    budget.spend(16 + 2 * values.len())?;
                    all.push(Product {
                        root: shorter.root.clone(),
                        factors: [&shorter.factors[..], &[*at]].concat(),
                        degree: shorter.degree + degree,
                        values: shorter.values.iter().zip(values).map(|(a, b)| a * b).collect(),
                    });
                }
            }
            next += 1;
        }
        Ok(all)
    }
}

/// A square times some of what is known, with its value at each point.
struct Product {
    root: Polynomial,
    factors: Vec<usize>,
    degree: usize,
    values: Vec<Int>,
}
