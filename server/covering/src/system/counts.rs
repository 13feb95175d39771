//! The rules that count letters.

use parikh_automata::Symbol;
use parikh_checker::{Tested, item};
use parikh_core::{Int, Vector};

use super::System;
use crate::languages::{Facts, Languages};

/// How much more often one word has each symbol than another. If the two are equal, then for each
/// letter `variables · (its counts in the variables) + (its entry of letters)` is 0.
#[derive(Default)]
pub(crate) struct Balance {
    pub(crate) variables: Vector,
    pub(crate) letters: Vector,
}

impl Balance {
    pub(crate) fn of(left: &[Symbol], right: &[Symbol]) -> Self {
        let (mut variables, mut letters) = (Vec::new(), Vec::new());
        for (side, sign) in [(left, 1), (right, -1)] {
            for &symbol in side {
                match symbol {
                    Symbol::Variable(variable) => {
                        variables.push((variable.into(), Int::from(sign)))
                    }
                    Symbol::Letter(letter) => letters.push((letter.into(), Int::from(sign))),
                }
            }
        }
        Self { variables: variables.into_iter().collect(), letters: letters.into_iter().collect() }
    }
}

impl System {
    pub(crate) fn balances(&self) -> Vec<Balance> {
        self.equations.iter().map(|own| Balance::of(&own.0[0], &own.0[1])).collect()
    }

    pub(super) fn has_imbalance(&self, languages: &Languages) -> Tested<bool> {
        languages.budget.spend(8 * self.size())?;
        for balance in self.balances() {
            if self.is_absurd(&balance, languages)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn sum_is_absurd(
        &self,
        multipliers: &Vector,
        languages: &Languages,
    ) -> Tested<bool> {
        let (balances, mut sum) = (self.balances(), Balance::default());
        for (number, times) in multipliers.iter() {
            let Balance { variables, letters } = item(&balances, number)?;
            languages
                .budget
                .spend((sum.variables.cost() + sum.letters.cost()) * (1 + times.excess_bits()))?;
            sum.variables = sum.variables.plus_times(times, variables);
            sum.letters = sum.letters.plus_times(times, letters);
        }
        self.is_absurd(&sum, languages)
    }

    fn is_absurd(&self, balance: &Balance, languages: &Languages) -> Tested<bool> {
        let mut terms: Vec<(&Int, &Facts)> = Vec::new();
        for (variable, times) in balance.variables.iter() {
            terms.push((times, languages.facts(self.language(variable as u16)?)));
        }
        languages.budget.spend(terms.len() * balance.letters.support())?;
        for (letter, surplus) in balance.letters.iter() {
            let (mut divisor, mut can_offset) = (Int::ZERO, false);
            for (times, _) in terms.iter().filter(|(_, facts)| facts.allows[letter]) {
                divisor = divisor.gcd(times);
                can_offset |= times.is_positive() != surplus.is_positive();
            }
            if !can_offset || !surplus.modulo(&divisor).is_zero() {
                return Ok(true);
            }
        }
        // The least by which one side is longer than the other, if there is a least.
        let least_lead = |sign: Int| {
            let mut lead = &sign * &balance.letters.total();
            for (times, facts) in &terms {
                let times = &sign * *times;
                let length =
                    if times.is_positive() { facts.shortest.len() } else { facts.longest? };
                lead += &(times * Int::from(length));
            }
            Some(lead)
        };
        Ok([1, -1]
            .into_iter()
            .any(|sign| least_lead(sign.into()).is_some_and(|lead| lead.is_positive())))
    }
}
