//! Boolean formulas over linear inequalities between integers. A SAT solver that learns from
//! conflicts chooses the inequalities, and an exact simplex says which of them clash.

mod differences;
mod integers;
mod linear;
#[cfg(test)]
mod properties;
mod simplex;
mod theory;

use std::collections::BTreeMap;

pub(crate) use batsat::Lit;
use batsat::{Solver, SolverInterface, SolverOpts, lbool};
use parikh_core::efforts::smt_logic::{BRANCHES, FIRST_EXACT_STEPS};
use parikh_core::{Budget, Exhausted, Int, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use self::integers::Program;
pub(crate) use self::linear::Linear;
use self::theory::{Arithmetic, Fault, Inequality, Stop};

/// What a new variable or clause costs.
const STEPS: usize = 60;

/// What a propositional variable stands for.
enum Meaning {
    Free,
    And(Vec<Lit>),
    /// The variable is true exactly if this is at most 0.
    AtMostZero(Linear),
}

/// A model of all clauses and inequalities.
pub(crate) struct Assignment {
    truths: Vec<lbool>,
    values: Vec<Int>,
}

impl Assignment {
    /// A literal that is younger than the assignment does not hold, nor does its opposite.
    pub(crate) fn holds(&self, literal: Lit) -> bool {
        self.truths.get(index(literal)) == Some(&lbool::new(literal.sign()))
    }

    pub(crate) fn value(&self, sum: &Linear) -> Int {
        sum.at(|unknown| self.values[unknown].clone())
    }
}

pub(crate) struct Logic {
    sat: Solver<Stop>,
    arithmetic: Arithmetic,
    meanings: Vec<Meaning>,
    truth: Lit,
    gates: FxHashMap<Vec<Lit>, Lit>,
    /// The unknown that stands for each sum of others.
    sums: FxHashMap<Vector, usize>,
    /// For each unknown, the literals that say that it is at most some value.
    bounds: FxHashMap<usize, BTreeMap<Int, Lit>>,
    choices: FxHashMap<(Lit, Linear, Linear), Linear>,
    /// The clauses that are not just consequences of the others and of what the atoms mean.
    required: Vec<Vec<Lit>>,
    exact_steps: u64,
    /// The work of building that no budget has been charged with yet.
    debt: usize,
}

fn index(literal: Lit) -> usize {
    literal.var().idx() as usize
}

impl Logic {
    pub(crate) fn new() -> Self {
        let mut sat = Solver::new(SolverOpts::default(), Stop::default());
        let truth = Lit::new(sat.new_var_default(), true);
        sat.add_clause_reuse(&mut vec![truth]);
        Self {
            arithmetic: Arithmetic::new(sat.cb().clone()),
            sat,
            meanings: vec![Meaning::And(Vec::new())],
            truth,
            gates: FxHashMap::default(),
            sums: FxHashMap::default(),
            bounds: FxHashMap::default(),
            choices: FxHashMap::default(),
            required: Vec::new(),
            exact_steps: FIRST_EXACT_STEPS,
            debt: 0,
        }
    }

    /// Charges `budget` with what has been built since the last time.
    pub(crate) fn charge(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        budget.spend(1 + std::mem::take(&mut self.debt))
    }

    pub(crate) fn constant(&self, truth: bool) -> Lit {
        if truth { self.truth } else { !self.truth }
    }

    /// The search first tries to make it false.
    fn variable(&mut self, meaning: Meaning) -> Lit {
        self.debt += STEPS;
        self.meanings.push(meaning);
        Lit::new(self.sat.new_var_default(), true)
    }

    pub(crate) fn boolean(&mut self) -> Lit {
        self.variable(Meaning::Free)
    }

    pub(crate) fn integer(&mut self) -> Linear {
        self.debt += STEPS;
        Linear::unknown(self.arithmetic.simplex.unknown())
    }

    /// An integer that is not negative.
    pub(crate) fn natural(&mut self) -> Linear {
        let number = self.integer();
        let is_natural = self.at_most(&Linear::ZERO, &number);
        self.lemma(&[is_natural]);
        number
    }

    /// Adds a clause that [`Logic::support`] need not show to hold.
    pub(crate) fn lemma(&mut self, clause: &[Lit]) {
        self.debt += STEPS + clause.len();
        self.sat.add_clause_reuse(&mut clause.to_vec());
    }

    /// Adds a clause.
    pub(crate) fn require(&mut self, clause: &[Lit]) {
        self.required.push(clause.to_vec());
        self.lemma(clause);
    }

    /// Requires each of `conclusions` where `premise` holds.
    pub(crate) fn imply(&mut self, premise: Lit, conclusions: &[Lit]) {
        for &conclusion in conclusions {
            self.require(&[!premise, conclusion]);
        }
    }

    pub(crate) fn and(&mut self, parts: &[Lit]) -> Lit {
        let mut parts = parts.to_vec();
        parts.retain(|&part| part != self.truth);
        parts.sort_unstable();
        parts.dedup();
        if parts.contains(&!self.truth) || parts.windows(2).any(|pair| pair[0] == !pair[1]) {
            return !self.truth;
        }
        match parts[..] {
            [] => return self.truth,
            [only] => return only,
            _ if let Some(&gate) = self.gates.get(&parts) => return gate,
            _ => {}
        }
        let gate = self.variable(Meaning::And(parts.clone()));
        let mut converse = vec![gate];
        for &part in &parts {
            self.lemma(&[!gate, part]);
            converse.push(!part);
        }
        self.lemma(&converse);
        self.gates.insert(parts, gate);
        gate
    }

    pub(crate) fn or(&mut self, parts: &[Lit]) -> Lit {
        !self.and(&parts.iter().map(|&part| !part).collect::<Vec<_>>())
    }

    pub(crate) fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let cases = [self.and(&[condition, then]), self.and(&[!condition, otherwise])];
        self.or(&cases)
    }

    /// Whether it has been found that there is no model, whatever is assumed.
    pub(crate) fn is_contradictory(&self) -> bool {
        !self.sat.is_ok()
    }

    /// Whether a literal is known to hold in every model.
    pub(crate) fn is_fixed(&self, literal: Lit) -> bool {
        self.sat.value_lvl_0(literal) == lbool::TRUE
    }

    /// `then` if the condition holds, and else `otherwise`.
    pub(crate) fn choose(&mut self, condition: Lit, then: &Linear, otherwise: &Linear) -> Linear {
        if then == otherwise || self.is_fixed(condition) {
            return then.clone();
        }
        if self.is_fixed(!condition) {
            return otherwise.clone();
        }
        let key = (condition, then.clone(), otherwise.clone());
        if let Some(chosen) = self.choices.get(&key) {
            return chosen.clone();
        }
        let chosen = self.integer();
        for (case, value) in [(condition, then), (!condition, otherwise)] {
            let is_value = self.equal(&chosen, value);
            self.imply(case, &[is_value]);
        }
        self.choices.insert(key, chosen.clone());
        chosen
    }

    pub(crate) fn equal(&mut self, left: &Linear, right: &Linear) -> Lit {
        let both = [self.at_most(left, right), self.at_most(right, left)];
        self.and(&both)
    }

    pub(crate) fn less(&mut self, left: &Linear, right: &Linear) -> Lit {
        !self.at_most(right, left)
    }

    /// `0 ≤ index < length`.
    pub(crate) fn within(&mut self, index: &Linear, length: &Linear) -> Lit {
        let both = [self.at_most(&Linear::ZERO, index), self.less(index, length)];
        self.and(&both)
    }

    pub(crate) fn at_most(&mut self, left: &Linear, right: &Linear) -> Lit {
        let Linear { form, constant } = left - right;
        self.debt += 10 + 4 * form.cost();
        let Some((_, leading)) = form.leading() else {
            return self.constant(!constant.is_positive());
        };
        // The sum is made primitive, and to start with a positive factor.
        let divisor = form.content();
        let (form, most) = (form.div_floor(&divisor), (-constant).div_floor(&divisor));
        if leading.is_positive() {
            self.bound(form, most)
        } else {
            !self.bound(&Vector::ZERO - &form, -most - Int::ONE)
        }
    }

    /// `form ≤ most`.
    fn bound(&mut self, form: Vector, most: Int) -> Lit {
        let simplex = &mut self.arithmetic.simplex;
        let unknown = match form.leading() {
            Some((only, _)) if form.support() == 1 => only,
            _ => *self.sums.entry(form.clone()).or_insert_with_key(|form| simplex.sum(form)),
        };
        if let Some(&literal) = self.bounds.get(&unknown).and_then(|known| known.get(&most)) {
            return literal;
        }
        // The first guess of the search is what the simplex has now.
        let is_met = simplex.is_at_most(unknown, &most);
        let excess = Linear { form, constant: -&most };
        let literal = match is_met {
            true => !self.variable(Meaning::AtMostZero(excess.opposite())),
            false => self.variable(Meaning::AtMostZero(excess)),
        };
        self.arithmetic.watch(Inequality { literal, unknown, most: most.clone() });
        let known = self.bounds.entry(unknown).or_default();
        let stronger = known.range(..&most).next_back().map(|(_, &other)| [!other, literal]);
        let weaker = known.range(&most..).next().map(|(_, &other)| [!literal, other]);
        known.insert(most, literal);
        for clause in stronger.into_iter().chain(weaker) {
            self.lemma(&clause);
        }
        literal
    }

    /// If the literal is an inequality, the sum that it says is at most 0.
    pub(crate) fn inequality(&self, literal: Lit) -> Option<Linear> {
        let Meaning::AtMostZero(sum) = &self.meanings[index(literal)] else { return None };
        Some(if literal.sign() { sum.clone() } else { sum.opposite() })
    }

    /// Inequalities and free literals of the assignment that make all required clauses true,
    /// whatever the others are.
    pub(crate) fn support(&mut self, assignment: &Assignment) -> Vec<Lit> {
        let (mut seen, mut support) = (FxHashSet::default(), Vec::new());
        let choose = |options: &[Lit], seen: &FxHashSet<Lit>| {
            let true_ones = options.iter().copied().filter(|&option| assignment.holds(option));
            true_ones.min_by_key(|&option| (!seen.contains(&option), !self.is_fixed(option)))
        };
        for clause in &self.required {
            let mut pending = Vec::from_iter(choose(clause, &seen));
            while let Some(literal) = pending.pop() {
                match &self.meanings[index(literal)] {
                    _ if !seen.insert(literal) => {}
                    Meaning::And(parts) if literal.sign() => pending.extend(parts),
                    Meaning::And(parts) => {
                        let opposites: Vec<Lit> = parts.iter().map(|&part| !part).collect();
                        pending.extend(choose(&opposites, &seen));
                    }
                    _ => support.push(literal),
                }
            }
        }
        self.debt += 20 * (seen.len() + self.required.len());
        support
    }

    /// A model in which the assumptions hold, or `None` if there is none. After an error, another
    /// call goes on with all that has been learnt.
    pub(crate) fn solve(
        &mut self,
        assumptions: &[Lit],
        budget: &Budget,
    ) -> Result<Option<Assignment>, Exhausted> {
        let mut branches = 0;
        loop {
            self.charge(budget)?;
            budget.spend(10 * self.meanings.len())?;
            self.arithmetic.start(budget, branches >= BRANCHES);
            let status = self.sat.solve_limited_th(&mut self.arithmetic, assumptions);
            if status == lbool::FALSE {
                return Ok(None);
            }
            let truths = self.sat.get_model().to_vec();
            match self.arithmetic.finish()? {
                None => {
                    let values = self.arithmetic.simplex.values();
                    return Ok(Some(Assignment { truths, values }));
                }
                Some(Fault::Indivisible(reasons)) => self.refute(&reasons),
                Some(Fault::Fraction { unknown, floor, bounds }) => {
                    branches += 1;
                    if let Some(values) = self.settle(&bounds, unknown, floor, budget)? {
                        return Ok(Some(Assignment { truths, values }));
                    }
                }
            }
        }
    }

    /// Adds the lemma that these do not all hold.
    pub(crate) fn refute(&mut self, literals: &[Lit]) {
        self.lemma(&literals.iter().map(|&literal| !literal).collect::<Vec<_>>());
    }

    /// Finds integers that meet the inequalities `bounds`, refutes those, or else branches on an
    /// unknown whose value is a fraction.
    fn settle(
        &mut self,
        bounds: &[Lit],
        unknown: usize,
        floor: Int,
        budget: &Budget,
    ) -> Result<Option<Vec<Int>>, Exhausted> {
        if !bounds.is_empty() {
            let inequalities = bounds.iter().filter_map(|&own| Some((own, self.inequality(own)?)));
            let program = Program(inequalities.collect());
            let (mut values, steps) = (self.arithmetic.simplex.values(), self.exact_steps);
            match budget.attempt(steps, |budget| program.repair(&mut values, steps, budget))? {
                Some(Ok(())) => return Ok(Some(values)),
                Some(Err(clashing)) => {
                    self.refute(&clashing);
                    return Ok(None);
                }
                None => self.exact_steps += steps / 2,
            }
        }
        self.bound(Vector::unit(unknown), floor);
        Ok(None)
    }
}
