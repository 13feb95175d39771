//! From formulas and integer terms to [`Logic`]. What strings mean is left to each search.

use parikh_automata::Dfa;
use parikh_core::{Budget, Exhausted, Int, deep};
use rustc_hash::FxHashMap;

use crate::evaluate::language::Lengths;
use crate::evaluate::{Datum, Evaluator, Model};
use crate::logic::{Assignment, Linear, Lit, Logic};
use crate::simplify::Goal;
use crate::term::{Op, Sort, Term, Terms};

/// The terms that have been lowered.
pub(crate) struct Lowered {
    /// Those of the goal, and more.
    pub(crate) terms: Terms,
    pub(crate) logic: Logic,
    /// That of the whole check, since lowering cannot go on where it has stopped.
    pub(crate) budget: Budget,
    pub(crate) formulas: FxHashMap<Term, Lit>,
    pub(crate) integers: FxHashMap<Term, Linear>,
}

/// What `str.substr` takes of a string.
pub(crate) struct Cut {
    pub(crate) is_proper: Lit,
    pub(crate) length: Linear,
}

impl Lowered {
    pub(crate) fn new(goal: &Goal, budget: &Budget) -> Self {
        Self {
            terms: goal.terms.clone(),
            logic: Logic::new(),
            budget: budget.clone(),
            formulas: FxHashMap::default(),
            integers: FxHashMap::default(),
        }
    }

    pub(crate) fn charge(&mut self) -> Result<(), Exhausted> {
        self.logic.charge(&self.budget)
    }

    pub(crate) fn cut(&mut self, whole: &Linear, start: &Linear, wanted: &Linear) -> Cut {
        let logic = &mut self.logic;
        let conditions = [logic.within(start, whole), logic.less(&Linear::ZERO, wanted)];
        let (is_proper, left) = (logic.and(&conditions), whole - start);
        let length = if wanted.as_natural() == Some(1) {
            wanted.clone()
        } else {
            let fits = logic.at_most(wanted, &left);
            logic.choose(fits, wanted, &left)
        };
        Cut { is_proper, length: logic.choose(is_proper, &length, &Linear::ZERO) }
    }

    /// An integer that is at least -1.
    pub(crate) fn natural_or_failure(&mut self) -> Linear {
        self.logic.natural().plus(-1)
    }

    /// Adds what a membership, and its opposite, say of the length of the word.
    pub(crate) fn bound_length(&mut self, is_member: Lit, dfa: &Dfa, length: &Linear) {
        let logic = &mut self.logic;
        for (holds, dfa) in [(is_member, dfa), (!is_member, &dfa.complement())] {
            let Some(Lengths { least, step, most }) = Lengths::of(dfa) else {
                logic.lemma(&[!holds]);
                continue;
            };
            let mut follows = vec![logic.at_most(&Linear::number(least), length)];
            follows.extend(most.map(|most| logic.at_most(length, &Linear::number(most))));
            if step > Int::ONE {
                let multiple = logic.integer().times(&step);
                follows.push(logic.equal(length, &multiple.plus(least)));
            }
            for literal in follows {
                logic.lemma(&[!holds, literal]);
            }
        }
    }

    /// The values of the variables that are no strings.
    pub(crate) fn model(&self, assignment: &Assignment, value: impl Fn(&Linear) -> Int) -> Model {
        let is_variable = |term: Term| matches!(self.terms.op(term), Op::Variable(..));
        let mut model = Model::default();
        for (&term, &literal) in self.formulas.iter().filter(|own| is_variable(*own.0)) {
            model.insert(term, Datum::Bool(assignment.holds(literal)));
        }
        for (&term, sum) in self.integers.iter().filter(|own| is_variable(*own.0)) {
            model.insert(term, Datum::Int(value(sum)));
        }
        model
    }

    pub(crate) fn satisfies(&self, model: &Model, goal: &Goal) -> Result<bool, Exhausted> {
        Evaluator::new(&self.terms, model, &self.budget).all_hold(&goal.formulas)
    }
}

/// A way to say what strings mean.
pub(crate) trait Lower {
    fn lowered(&mut self) -> &mut Lowered;

    /// A formula whose arguments are strings.
    fn predicate(&mut self, term: Term) -> Result<Lit, Exhausted>;

    /// An integer term whose first argument is a string.
    fn measure(&mut self, term: Term) -> Result<Linear, Exhausted>;

    fn logic(&mut self) -> &mut Logic {
        &mut self.lowered().logic
    }

    fn terms(&mut self) -> &mut Terms {
        &mut self.lowered().terms
    }

    fn assert_all(&mut self, formulas: &[Term]) -> Result<(), Exhausted> {
        for &formula in formulas {
            let literal = self.formula(formula)?;
            self.logic().require(&[literal]);
        }
        Ok(())
    }

    fn formula(&mut self, term: Term) -> Result<Lit, Exhausted> {
        if let Some(&literal) = self.lowered().formulas.get(&term) {
            return Ok(literal);
        }
        self.lowered().charge()?;
        let node = self.terms().node(term);
        let first_sort = node.arguments.first().map(|&first| self.terms().sort(first));
        let literal = deep(|| match first_sort {
            Some(Sort::String) => self.predicate(term),
            Some(Sort::Int) => {
                let (left, right) =
                    (self.integer(node.arguments[0])?, self.integer(node.arguments[1])?);
                Ok(match node.op {
                    Op::Equal => self.logic().equal(&left, &right),
                    _ => self.logic().at_most(&left, &right),
                })
            }
            _ => {
                let parts = node.arguments.iter().map(|&part| self.formula(part));
                let parts: Vec<Lit> = parts.collect::<Result<_, _>>()?;
                Ok(connective(self.logic(), &node.op, &parts))
            }
        })?;
        self.lowered().formulas.insert(term, literal);
        Ok(literal)
    }

    fn integer(&mut self, term: Term) -> Result<Linear, Exhausted> {
        if let Some(sum) = self.lowered().integers.get(&term) {
            return Ok(sum.clone());
        }
        self.lowered().charge()?;
        let node = self.terms().node(term);
        let sum = deep(|| match (&node.op, &node.arguments[..]) {
            (Op::Length | Op::IndexOf | Op::Count(_) | Op::ToInt | Op::ToCode, _) => {
                self.measure(term)
            }
            (Op::Ite, &[condition, then, otherwise]) => {
                let condition = self.formula(condition)?;
                let (then, otherwise) = (self.integer(then)?, self.integer(otherwise)?);
                Ok(self.logic().choose(condition, &then, &otherwise))
            }
            (Op::Mod, of) => {
                let quotient = self.terms().apply(Op::Div, of);
                let product = self.terms().apply(Op::Times, &[of[1], quotient]);
                Ok(&self.integer(of[0])? - &self.integer(product)?)
            }
            (op, of) => {
                let parts = of.iter().map(|&part| self.integer(part));
                let parts: Vec<Linear> = parts.collect::<Result<_, _>>()?;
                Ok(operation(self.logic(), op, &parts))
            }
        })?;
        if sum.form.cost() + sum.constant.excess_bits() > Budget::MAX_BITS {
            return Err(Exhausted::Magnitude);
        }
        self.lowered().budget.spend(4 * sum.form.cost() + sum.constant.excess_bits())?;
        self.lowered().integers.insert(term, sum.clone());
        Ok(sum)
    }

    fn length(&mut self, word: Term) -> Result<Linear, Exhausted> {
        let length = self.terms().length(word);
        self.integer(length)
    }
}

fn connective(logic: &mut Logic, op: &Op, parts: &[Lit]) -> Lit {
    match (op, parts) {
        (Op::Variable(..), []) => logic.boolean(),
        (Op::Not, &[inner]) => !inner,
        (Op::And, _) => logic.and(parts),
        (Op::Ite, &[condition, then, otherwise]) => logic.ite(condition, then, otherwise),
        (Op::Equal, &[left, right]) => logic.ite(left, right, !right),
        _ => unreachable!("simplifying leaves no other formula"),
    }
}

/// A script with another product or quotient is refused.
fn operation(logic: &mut Logic, op: &Op, parts: &[Linear]) -> Linear {
    match (op, parts) {
        (Op::Variable(..), []) => logic.integer(),
        (Op::Number(number), []) => Linear::number(number.clone()),
        (Op::Add, _) => Linear::sum(parts),
        (Op::Times, _) => parts.iter().fold(Linear::number(1), |product, next| {
            assert!(product.form.is_zero() || next.form.is_zero(), "a product is linear");
            if next.form.is_zero() {
                product.times(&next.constant)
            } else {
                next.times(&product.constant)
            }
        }),
        (Op::Div, [dividend, divisor]) if divisor.form.is_zero() => {
            let quotient = logic.integer();
            let remainder = dividend - &quotient.times(&divisor.constant);
            let is_reduced = logic.within(&remainder, &Linear::number(divisor.constant.abs()));
            logic.require(&[is_reduced]);
            quotient
        }
        _ => unreachable!("simplifying leaves no other integer term"),
    }
}
