//! Searches for a way in which one indexed grammar imitates another.

use std::collections::VecDeque;

use indexmap::IndexMap as OrderedMap;
use parikh_core::efforts::comparison::{IMITATING_STEPS, MOST_INDEX_MAPS};
use parikh_core::{Budget, Exhausted, Grammar, Item};
use parikh_inclusion::{IndexMap, Pairing, Rewriting, Simulation, rewritten};
use rustc_hash::FxHashSet;

fn indices(grammar: &Grammar) -> usize {
    let pushed = grammar.rules.iter().flat_map(|rule| &rule.body).flat_map(|item| match item {
        Item::Call { push, .. } => &push[..],
        Item::Terminal(_) => &[],
    });
    let popped = grammar.rules.iter().flat_map(|rule| &rule.pop);
    pushed.chain(popped).max().map_or(0, |last| last + 1)
}

/// A proof that each word of `left` is one of `right`, if one is found.
pub fn simulation(
    left: &Grammar,
    right: &Grammar,
    budget: &Budget,
) -> Result<Option<Simulation>, Exhausted> {
    let (own, choices) = (indices(left), indices(right) + 1);
    let maps = choices.checked_pow(own as u32 + 1).unwrap_or(usize::MAX);
    // Map 0 keeps each index, and each digit of a later number moves one image on.
    for mut number in 0..maps.min(MOST_INDEX_MAPS) {
        let mut digit = |start: usize| {
            let choice = (start + number) % choices;
            number /= choices;
            Some(choice).filter(|&choice| choice + 1 < choices)
        };
        let base = Vec::from_iter(digit(choices - 1));
        let map = IndexMap { images: (0..own).map(digit).collect(), base };
        if let Some(found) =
            (Search { left, right, map, failed: FxHashSet::default(), budget }).run()?
        {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// Some steps, and the pairings that they take.
type Answer = (Rewriting, Vec<[usize; 2]>);

struct Search<'a> {
    left: &'a Grammar,
    right: &'a Grammar,
    map: IndexMap,
    failed: FxHashSet<[usize; 2]>,
    budget: &'a Budget,
}

impl Search<'_> {
    /// Supposes each pairing that is needed, and begins anew without one that fails.
    fn run(mut self) -> Result<Option<Simulation>, Exhausted> {
        'anew: loop {
            let mut pairings = OrderedMap::new();
            let Some(first) = self.answers(None, &mut pairings)? else { return Ok(None) };
            let mut done = Vec::new();
            while let Some((&pair @ [left, right], ())) = pairings.get_index(done.len()) {
                let Some(rewritings) = self.answers(Some(pair), &mut pairings)? else {
                    self.failed.insert(pair);
                    continue 'anew;
                };
                done.push(Pairing { left, right, rewritings });
            }
            return Ok(Some(Simulation { map: self.map, first, pairings: done }));
        }
    }

    fn answers(
        &self,
        pair: Option<[usize; 2]>,
        pairings: &mut OrderedMap<[usize; 2], ()>,
    ) -> Result<Option<Vec<Rewriting>>, Exhausted> {
        self.budget.spend(self.left.rules.len())?;
        let mut all = Vec::new();
        for rule in Simulation::rules(self.left, pair.map(|it| it[0])) {
            let (start, wanted) = self.map.task(rule, pair.map(|it| it[1]), self.right);
            let Some((steps, needed)) = self.answer(start, &wanted)? else { return Ok(None) };
            pairings.extend(needed.into_iter().map(|pair| (pair, ())));
            all.push(steps);
        }
        Ok(Some(all))
    }

    /// The fewest steps from `start` to the like of `wanted`.
    fn answer(&self, start: Item, wanted: &[Item]) -> Result<Option<Answer>, Exhausted> {
        let letters =
            |form: &[Item]| form.iter().filter(|it| matches!(it, Item::Terminal(_))).count();
        let mut pending = VecDeque::from([(vec![start], Rewriting::new())]);
        while let Some((form, steps)) = pending.pop_front() {
            let needed = Simulation::needed(wanted, &form);
            if let Some(needed) =
                needed.filter(|all| !all.iter().any(|it| self.failed.contains(it)))
            {
                return Ok(Some((steps, needed)));
            }
            // The places of the steps never go back, since their order does not matter.
            let first = steps.last().map_or(0, |step| step.0);
            for at in (first..form.len()).filter(|_| steps.len() < IMITATING_STEPS) {
                self.budget.spend(2 * self.right.rules.len())?;
                for (number, rule) in self.right.rules.iter().enumerate() {
                    let Some(body) = rewritten(&form[at], rule) else { continue };
                    let next = [&form[..at], &body, &form[at + 1..]].concat();
                    self.budget.spend(16 * next.len())?;
                    if letters(&next) <= letters(wanted) {
                        pending.push_back((next, [&steps[..], &[(at, number)]].concat()));
                    }
                }
            }
        }
        Ok(None)
    }
}
