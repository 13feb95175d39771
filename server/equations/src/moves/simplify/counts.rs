//! What the lengths and the letter counts of the two sides rule out.

use parikh_automata::{Balance, Supply};
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_covering::Rule;
use parikh_sets::Polyhedron;

use super::Rewriter;
use crate::Equation;
use crate::system::domain::Domain;
use crate::system::state::{Branch, State};

/// A variable in the length equation.
struct Term {
    variable: u16,
    domain: Domain,
    /// How much more often it is on the left.
    times: i64,
}

impl Rewriter<'_> {
    /// The variables that the length equation leaves no letter for. `None` if the counts cannot
    /// agree.
    pub(super) fn forced_empty(&self, equation: &Equation, branch: &Branch) -> Option<Vec<u16>> {
        let Balance { surplus, letters } = equation.balance();
        let small = |value: &Int| value.to_i64().expect("it counts symbols");
        let term = |(x, times)| Term {
            variable: x as u16,
            domain: branch.domains[x],
            times: small(times),
        };
        let terms: Vec<Term> = surplus.iter().map(term).collect();
        if !letters.iter().all(|(letter, lacking)| self.can_supply(&terms, letter as u16, lacking))
        {
            return None;
        }
        // What the variables must make up for beyond their shortest words.
        let mut rest = small(&letters.total());
        for term in &terms {
            rest -= term.times * self.domains.shortest(term.domain) as i64;
        }
        let (left, right) = (self.room(&terms, 1), self.room(&terms, -1));
        if left.is_some_and(|room| rest > room) || right.is_some_and(|room| -rest > room) {
            return None;
        }
        let mut empty = Vec::new();
        for term in terms.iter().filter(|term| self.domains.shortest(term.domain) == 0) {
            let opposite = if term.times > 0 { right } else { left };
            if opposite.is_some_and(|room| room + rest * term.times.signum() < term.times.abs()) {
                empty.push(term.variable);
            }
        }
        Some(empty)
    }

    /// Whether the variables that may hold `letter` can make up for what a side lacks of it.
    fn can_supply(&self, terms: &[Term], letter: u16, lacking: &Int) -> bool {
        let able = terms.iter().filter(|term| self.domains.allows(term.domain, letter, None));
        Supply::of(able.map(|term| term.times.into())).covers(lacking)
    }

    /// How much the terms of one sign can grow beyond their shortest words, if that is bounded.
    fn room(&self, terms: &[Term], sign: i64) -> Option<i64> {
        let mut room = 0;
        for term in terms.iter().filter(|term| term.times.signum() == sign) {
            let growth = self.domains.longest(term.domain)? - self.domains.shortest(term.domain);
            room += term.times.abs() * growth as i64;
        }
        Some(room)
    }

    /// Whether the lengths of all equations together can agree, and the counts of each letter.
    pub(super) fn counts_can_agree(&self, state: &State) -> Result<bool, Exhausted> {
        let mut balances: Vec<Balance> = Vec::new();
        for equation in &state.equations {
            // A balance is added up in a table of all variables.
            self.budget.spend(state.domains.len() / 4)?;
            balances.push(equation.balance());
        }
        if !share_a_variable(&balances, state.domains.len()) {
            return Ok(true);
        }
        let shortest =
            Vector::dense(state.domains.iter().map(|&domain| self.domains.shortest(domain)));
        let beyond_shortest = |own: &Balance| own.letters.total() - own.surplus.dot(&shortest);
        let mut right_sides: Vec<Vec<Int>> = vec![balances.iter().map(beyond_shortest).collect()];
        for letter in state.letters() {
            self.budget.spend(balances.len())?;
            right_sides.push(balances.iter().map(|own| own.letters.get(letter.into())).collect());
        }
        for values in right_sides.iter().filter(|values| !values.iter().all(Int::is_zero)) {
            self.budget.spend(40 * balances.len() + state.domains.len())?;
            let mut counts = Polyhedron::new(state.domains.len());
            for (balance, value) in balances.iter().zip(values) {
                counts.equal(&balance.surplus, value);
            }
            if !counts.has_rational_point(self.budget)? {
                if self.log.is_some() {
                    let multipliers =
                        absurd_sum(&balances, values, state.domains.len(), self.budget)?;
                    self.note(|| Rule::Sum(multipliers));
                }
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Multipliers under which no variable has a negative surplus, and the values add up to less than 0.
/// By Farkas' lemma there are some. Each is the difference of two unknowns.
fn absurd_sum(
    balances: &[Balance],
    values: &[Int],
    variables: usize,
    budget: &Budget,
) -> Result<Vector, Exhausted> {
    budget.spend(variables * balances.len())?;
    let signed = |form: Vector| &form - &form.shifted(balances.len());
    let mut multipliers = Polyhedron::new(2 * balances.len());
    for variable in 0..variables {
        let surpluses = Vector::dense(balances.iter().map(|own| own.surplus.get(variable)));
        multipliers.at_least(&signed(surpluses), &Int::ZERO);
    }
    multipliers.at_most(&signed(Vector::dense(values.iter().cloned())), &Int::from(-1));
    let (point, _) = multipliers.rational_point(budget)?.expect("the counts cannot agree");
    Ok(Vector::dense((0..balances.len()).map(|at| point.get(at) - point.get(at + balances.len()))))
}

fn share_a_variable(balances: &[Balance], variables: usize) -> bool {
    let mut seen = vec![false; variables];
    for (variable, _) in balances.iter().flat_map(|balance| balance.surplus.iter()) {
        if seen[variable] {
            return true;
        }
        seen[variable] = true;
    }
    false
}
