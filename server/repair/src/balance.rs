//! The rules that break linear equations in a context-free grammar, even if there are several.
//!
//! The equations hold exactly if each nonterminal can be given a *value*, so that the start symbol
//! has the one that is claimed, and each used rule adds up to the value of its head. What a rule
//! lacks for that is its *defect*. Wanted are values that leave the fewest rules with one.
//!
//! Each nonterminal first gets its value from one *base* rule. That is right unless a base rule is
//! at fault, so values are then shifted while that lessens the faults, and other bases are tried.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use fastrand::Rng;
use parikh_checker::{Atom, Formula, Test};
use parikh_core::efforts::repair::{BASES, OTHER_BASES_STEPS};
use parikh_core::{Budget, Exhausted, Grammar, Int, Item, Rule, Vector};
use parikh_kernel::{Claim, Fact, Scope};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::case::{calls, finishing_order};

/// Values with few faults. Each vector has an entry for each equation.
pub struct Balance {
    /// The rules with a defect, and their defects, in rising order.
    pub faults: Vec<(usize, Vector)>,
    letters: Vec<Vector>,
    values: Vec<Vector>,
}

impl Balance {
    /// `None` unless the grammar pushes nothing, and the claim asks for linear equations between
    /// the letter counts of whole words, which the grammar shows some sign of keeping. `used` are
    /// the rules that finished derivations use.
    pub fn of(
        grammar: &Grammar,
        used: &[usize],
        claim: &Claim,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let pushes = |item: &Item| matches!(item, Item::Call { push, .. } if !push.is_empty());
        let mut items = used.iter().flat_map(|&rule| &grammar.rules[rule].body);
        if claim.scope != Scope::Whole || used.is_empty() || items.any(pushes) {
            return Ok(None);
        }
        let (mut letters, mut claimed) = (vec![Vector::ZERO; grammar.terminals], Vec::new());
        for atom in equations(claim, &claim.formula) {
            let Some(weights) = claim.weights(atom, grammar.terminals) else { continue };
            budget.spend(weights.cost())?;
            for (letter, weight) in weights.iter() {
                letters[letter].add_at(claimed.len(), weight.clone());
            }
            claimed.push(-&atom.constant);
        }
        if letters.iter().all(Vector::is_zero) {
            return Ok(None);
        }
        let system = System::new(grammar, used, letters, Vector::dense(claimed));
        let mut best = system.settle(|rule| u32::from(!system.own(rule).is_zero()), budget)?;
        let (mut rng, allowance) = (Rng::with_seed(0), budget.with_steps(OTHER_BASES_STEPS));
        for _ in 0..BASES {
            if best.defects.len() <= 1 {
                break;
            }
            let Ok(other) = system.settle(|_| rng.u32(..), &allowance) else { break };
            if system.total_price(&other.defects) < system.total_price(&best.defects) {
                best = other;
            }
        }
        budget.check()?;
        if best.defects.len() > 1 && system.is_foreign_to(&best.defects) {
            return Ok(None);
        }
        let faults = best.defects.into_iter().collect();
        Ok(Some(Self { faults, letters: system.letters, values: best.values }))
    }

    /// What a rule lacks for the value of its head.
    pub fn defect(&self, rule: &Rule) -> Vector {
        defect(rule, &self.letters, &self.values)
    }

    /// What a letter adds.
    pub fn weight(&self, letter: usize) -> &Vector {
        &self.letters[letter]
    }
}

/// The equations that a formula demands outright.
fn equations<'c>(claim: &'c Claim, formula: &Formula) -> Vec<&'c Atom> {
    match formula {
        Formula::And(parts) => parts.iter().flat_map(|part| equations(claim, part)).collect(),
        Formula::Fact(fact) => match &claim.facts[*fact] {
            Fact::Linear(atom) if atom.test == Test::Zero(None) => vec![atom],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

fn defect(rule: &Rule, letters: &[Vector], values: &[Vector]) -> Vector {
    let mut defect = values[rule.head].clone();
    for item in &rule.body {
        let value = match item {
            Item::Terminal(letter) => &letters[*letter],
            Item::Call { target, .. } => &values[*target],
        };
        if !value.is_zero() {
            defect = &defect - value;
        }
    }
    defect
}

struct System<'a> {
    grammar: &'a Grammar,
    used: &'a [usize],
    letters: Vec<Vector>,
    claimed: Vector,
    /// For each nonterminal, the used rules that have it on either side.
    mentions: Vec<Vec<usize>>,
}

/// The work on one choice of base rules.
struct Attempt {
    /// For each nonterminal, its base rule after its rank. That is above the ranks of its parts.
    bases: Vec<Option<(usize, usize)>>,
    values: Vec<Vector>,
    defects: BTreeMap<usize, Vector>,
}

/// What follows from adding 1 to the value of one nonterminal, if the other base rules keep their
/// defects: what the values gain, and what the defects gain.
struct Shift {
    values: FxHashMap<usize, Int>,
    defects: FxHashMap<usize, Int>,
}

impl<'a> System<'a> {
    fn new(grammar: &'a Grammar, used: &'a [usize], letters: Vec<Vector>, claimed: Vector) -> Self {
        let mut mentions = vec![Vec::new(); grammar.nonterminals];
        for &number in used {
            let rule = &grammar.rules[number];
            for symbol in calls(rule).chain([rule.head]) {
                if mentions[symbol].last() != Some(&number) {
                    mentions[symbol].push(number);
                }
            }
        }
        Self { grammar, used, letters, claimed, mentions }
    }

    /// What the terminals of a rule add up to.
    fn own(&self, rule: usize) -> Vector {
        let add = |sum: Vector, item: &Item| match item {
            Item::Terminal(letter) => &sum + &self.letters[*letter],
            Item::Call { .. } => sum,
        };
        self.grammar.rules[rule].body.iter().fold(Vector::ZERO, add)
    }

    /// Of equally few faults, those in rules that are lopsided by themselves are the likeliest, and
    /// then those in rules that write a letter which counts.
    fn price(&self, rule: usize) -> i64 {
        let counts = |item: &Item| matches!(item, Item::Terminal(a) if !self.letters[*a].is_zero());
        match self.grammar.rules[rule].body.iter().any(counts) {
            true if !self.own(rule).is_zero() => 1000,
            true => 1001,
            false => 1002,
        }
    }

    /// Whether the grammar was never meant to keep the equations: no rule sets one letter against
    /// another, and there are as many faults as rules that write any.
    fn is_foreign_to(&self, defects: &BTreeMap<usize, Vector>) -> bool {
        let mut writers = 0;
        for &rule in self.used {
            let letters = self.grammar.rules[rule].body.iter().filter_map(|item| match item {
                Item::Terminal(letter) => Some(&self.letters[*letter]).filter(|it| !it.is_zero()),
                Item::Call { .. } => None,
            });
            let Some(first) = letters.clone().next() else { continue };
            if letters.clone().any(|other| other.dot(first).is_negative()) {
                return false;
            }
            writers += 1;
        }
        defects.len() >= writers
    }

    fn total_price(&self, defects: &BTreeMap<usize, Vector>) -> i64 {
        defects.keys().map(|&rule| self.price(rule)).sum()
    }

    fn settle(
        &self,
        rank: impl FnMut(usize) -> u32,
        budget: &Budget,
    ) -> Result<Attempt, Exhausted> {
        let mut attempt = self.begin(rank, budget)?;
        let mut shifts = FxHashMap::default();
        let mut has_improved = true;
        while std::mem::take(&mut has_improved) {
            for fault in Vec::from_iter(attempt.defects.keys().copied()) {
                has_improved |= self.improve(fault, &mut attempt, &mut shifts, budget)?;
            }
        }
        Ok(attempt)
    }

    /// The start symbol has the value that is claimed, and each other that of its base rule.
    fn begin(&self, rank: impl FnMut(usize) -> u32, budget: &Budget) -> Result<Attempt, Exhausted> {
        let Grammar { nonterminals, start, ref rules, .. } = *self.grammar;
        let (mut bases, mut values) = (vec![None; nonterminals], vec![Vector::ZERO; nonterminals]);
        for (at, number) in finishing_order(self.grammar, self.used, rank).into_iter().enumerate() {
            let head = rules[number].head;
            budget.spend(32 + 8 * rules[number].body.len())?;
            if bases[head].is_none() {
                bases[head] = Some((at, number));
                let derived = &Vector::ZERO - &defect(&rules[number], &self.letters, &values);
                budget.spend(derived.cost())?;
                values[head] = if head == start { self.claimed.clone() } else { derived };
            }
        }
        let defects = self.used.iter().map(|&at| (at, defect(&rules[at], &self.letters, &values)));
        let defects = defects.filter(|(_, defect)| !defect.is_zero()).collect();
        Ok(Attempt { bases, values, defects })
    }

    /// Makes the shift that mends one fault and lowers the price most, if any lowers it.
    fn improve(
        &self,
        fault: usize,
        attempt: &mut Attempt,
        shifts: &mut FxHashMap<usize, Shift>,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let Some(defect) = attempt.defects.get(&fault) else { return Ok(false) };
        let mut best = (0, None);
        for symbol in self.below(fault, attempt, budget)? {
            if let Entry::Vacant(new) = shifts.entry(symbol) {
                new.insert(self.shift(symbol, attempt, budget)?);
            }
            let shift = &shifts[&symbol];
            let Some(factor) = shift.defects.get(&fault) else { continue };
            let amount = defect.div_floor(&factor.abs());
            let amount = if factor.is_negative() { amount } else { &Vector::ZERO - &amount };
            let mut gain = 0;
            for (&rule, times) in &shift.defects {
                budget.spend(16 + amount.cost())?;
                match attempt.defects.get(&rule) {
                    _ if amount.is_zero() => {}
                    None => gain -= self.price(rule),
                    Some(old) if old.plus_times(times, &amount).is_zero() => {
                        gain += self.price(rule)
                    }
                    Some(_) => {}
                }
            }
            if gain > best.0 {
                best = (gain, Some((symbol, amount)));
            }
        }
        let Some((symbol, amount)) = best.1 else { return Ok(false) };
        for (&other, times) in &shifts[&symbol].values {
            attempt.values[other] = attempt.values[other].plus_times(times, &amount);
        }
        for (&rule, times) in &shifts[&symbol].defects {
            let new = attempt.defects.remove(&rule).unwrap_or_default().plus_times(times, &amount);
            attempt.defects.extend((!new.is_zero()).then_some((rule, new)));
        }
        Ok(true)
    }

    /// The nonterminals on whose values the defect of a rule rests. That of the start symbol is fixed.
    fn below(
        &self,
        rule: usize,
        attempt: &Attempt,
        budget: &Budget,
    ) -> Result<Vec<usize>, Exhausted> {
        let rules = &self.grammar.rules;
        let mut pending = Vec::from_iter(calls(&rules[rule]).chain([rules[rule].head]));
        let (mut seen, mut found) = (FxHashSet::from_iter([self.grammar.start]), Vec::new());
        while let Some(symbol) = pending.pop() {
            budget.spend(8)?;
            if seen.insert(symbol) {
                found.push(symbol);
                pending.extend(attempt.bases[symbol].iter().flat_map(|base| calls(&rules[base.1])));
            }
        }
        Ok(found)
    }

    fn shift(&self, symbol: usize, attempt: &Attempt, budget: &Budget) -> Result<Shift, Exhausted> {
        let rules = &self.grammar.rules;
        let (mut values, mut touched) = (FxHashMap::default(), FxHashSet::default());
        let of_parts = |rule: &Rule, values: &FxHashMap<usize, Int>| -> Int {
            calls(rule).filter_map(|part| values.get(&part).cloned()).sum()
        };
        // By rising rank, so that each has its gain before it is used.
        let mut pending = BTreeMap::from([(attempt.bases[symbol], symbol)]);
        while let Some((base, next)) = pending.pop_first() {
            let gain = match base {
                Some((_, rule)) if next != symbol => of_parts(&rules[rule], &values),
                _ => Int::ONE,
            };
            budget.spend((16 + gain.excess_bits() / 64) * self.mentions[next].len())?;
            values.insert(next, gain);
            for &rule in &self.mentions[next] {
                let head = rules[rule].head;
                touched.insert(rule);
                let is_base = attempt.bases[head].is_some_and(|base| base.1 == rule);
                if is_base && head != next && head != self.grammar.start {
                    pending.insert(attempt.bases[head], head);
                }
            }
        }
        let mut defects = FxHashMap::default();
        for rule in touched {
            let of_head = values.get(&rules[rule].head).cloned().unwrap_or_default();
            let gain = of_head - of_parts(&rules[rule], &values);
            defects.extend((!gain.is_zero()).then_some((rule, gain)));
        }
        Ok(Shift { values, defects })
    }
}
