//! Makes a family larger and plainer, as long as it still seems to be made of solutions.

use std::collections::BTreeMap;

use parikh_core::{Budget, Exhausted};
use parikh_covering::{Family, Fit, Instance, Item, Step};

use super::matching::instance;
use super::pattern::{are_alike, mirrored, normal, normalised, stripped};
use crate::{Equation, Problem};

/// How often the cycles of a vertex are gone through, one after the other.
const TURNS: usize = 2;

/// Past so many exponents, a family gets no further one.
const MOST_EXPONENTS: usize = 7;

/// For the families of one vertex.
pub(super) struct Widener<'a> {
    pub(super) problem: &'a Problem,
    pub(super) minds_constraints: bool,
    /// The steps from the root.
    pub(super) way: Vec<Step>,
    pub(super) cycles: Vec<Vec<Step>>,
    pub(super) budget: &'a Budget,
}

impl Widener<'_> {
    pub(super) fn widened(&self, family: &Family) -> Result<Family, Exhausted> {
        let mut family = self.loosened(family.clone())?;
        for cycle in self.cycles.iter().cycle().take(TURNS * self.cycles.len()) {
            if let Some(pumped) = self.pumped(&family, cycle)? {
                family = self.loosened(pumped)?;
            }
        }
        Ok(family)
    }

    fn solves(&self, family: &Family) -> Result<bool, Exhausted> {
        let (root, budget) = (family.before(&self.way, self.budget)?, self.budget);
        for Equation([left, right]) in &self.problem.equations {
            if !are_alike(&root.spell(left, budget)?, &root.spell(right, budget)?, budget)? {
                return Ok(false);
            }
        }
        for (variable, constraint) in self.problem.constraints.iter().enumerate() {
            if let Some(language) = constraint.as_ref().filter(|_| self.minds_constraints)
                && root.fit(variable, language, budget)? != Fit::Always
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Where a cycle makes `s X t` of each `X`, the guess is that `n` turns make `sⁿ X tⁿ`.
    fn pumped(&self, family: &Family, cycle: &[Step]) -> Result<Option<Family>, Exhausted> {
        let (budget, [_, exponents]) = (self.budget, family.parameters());
        let once = normalised(&family.before(cycle, budget)?, budget)?;
        if exponents.len() >= MOST_EXPONENTS || instance(family, &once, budget)?.is_some() {
            return Ok(None);
        }
        let own = |variable: usize| vec![Item::Word(variable as u16)];
        let images = Family((0..family.0.len()).map(own).collect()).before(cycle, budget)?;
        let values =
            Instance { words: (0..).zip(family.0.clone()).collect(), ..Instance::default() };
        let (turns, mut pumped) = (unused(&exponents), family.clone());
        for (variable, image) in images.0.iter().enumerate() {
            let mut parts = image.splitn(2, |item| *item == own(variable)[0]);
            if let (Some(before), Some(after)) = (parts.next(), parts.next()) {
                let power =
                    |part| values.of(part, budget).map(|base| vec![Item::Power(base, turns)]);
                pumped.0[variable] =
                    [power(before)?, family.0[variable].clone(), power(after)?].concat();
            }
        }
        let pumped = normalised(&pumped, budget)?;
        Ok(self.solves(&pumped)?.then_some(pumped))
    }

    fn loosened(&self, mut family: Family) -> Result<Family, Exhausted> {
        while let Some(looser) = self.looser(&family)? {
            family = looser;
        }
        Ok(family)
    }

    /// A family that has all its members, and fewer items or fewer ties between its values.
    fn looser(&self, family: &Family) -> Result<Option<Family>, Exhausted> {
        let (budget, [words, exponents]) = (self.budget, family.parameters());
        let mut guesses = Vec::from_iter(without_products(family, &exponents));
        for &exponent in &exponents {
            guesses.extend(each_value(family, |value| one_fewer(value, exponent, budget))?);
            for times in [2, 3, 5] {
                guesses.extend(each_value(family, |value| Ok(divided(value, exponent, times)))?);
            }
        }
        guesses.extend(uncoupled(family, &exponents, budget)?);
        for guess in guesses {
            let guess = normalised(&guess, budget)?;
            if self.solves(&guess)? {
                return Ok(Some(guess));
            }
        }
        // A parameter is not needed if the family is an instance of what is left without it.
        let without_word =
            |&word: &u16| Instance { words: [(word, Vec::new())].into(), ..Instance::default() };
        let without_exponent =
            |&own: &u16| Instance { exponents: [(own, Vec::new())].into(), ..Instance::default() };
        for without in exponents.iter().map(without_exponent).chain(words.iter().map(without_word))
        {
            let guess = normalised(&family.instance(&without, budget)?, budget)?;
            if instance(&guess, family, budget)?.is_some() {
                return Ok(Some(guess));
            }
        }
        Ok(None)
    }
}

fn unused(exponents: &[u16]) -> u16 {
    (0..).find(|own| !exponents.contains(own)).expect("there are few")
}

fn each_value(
    family: &Family,
    change: impl Fn(&[Item]) -> Result<Option<Vec<Item>>, Exhausted>,
) -> Result<Option<Family>, Exhausted> {
    Ok(family.0.iter().map(|value| change(value)).collect::<Result<Option<_>, _>>()?.map(Family))
}

/// The families in which one value has a new exponent for one that it shares with an earlier value.
fn uncoupled(
    family: &Family,
    exponents: &[u16],
    budget: &Budget,
) -> Result<Vec<Family>, Exhausted> {
    let (mut guesses, mut earlier) = (Vec::new(), Vec::new());
    for (variable, value) in
        family.0.iter().enumerate().filter(|_| exponents.len() < MOST_EXPONENTS)
    {
        let [_, own] = Family(vec![value.clone()]).parameters();
        for &shared in own.iter().filter(|exponent| earlier.contains(*exponent)) {
            let renamed = [(shared, vec![vec![unused(exponents)]])].into();
            let mut guess = family.clone();
            guess.0[variable] =
                Instance { exponents: renamed, ..Instance::default() }.of(value, budget)?;
            guesses.push(guess);
        }
        earlier.extend(own);
    }
    Ok(guesses)
}

/// Each product of two exponents becomes a new one. `None` if there is no product.
fn without_products(family: &Family, exponents: &[u16]) -> Option<Family> {
    fn flat(items: &[Item], names: &mut BTreeMap<[u16; 2], u16>, used: &mut Vec<u16>) -> Vec<Item> {
        let flat_item = |item: &Item| {
            let Item::Power(base, outer) = item else { return item.clone() };
            let [Item::Power(root, inner)] = &base[..] else {
                return Item::Power(flat(base, names, used), *outer);
            };
            let name = *names.entry([*inner.min(outer), *inner.max(outer)]).or_insert(unused(used));
            used.push(name);
            Item::Power(root.clone(), name)
        };
        items.iter().map(flat_item).collect()
    }
    let (mut names, mut used) = (BTreeMap::new(), exponents.to_vec());
    let values = family.0.iter().map(|value| flat(value, &mut names, &mut used)).collect();
    (!names.is_empty()).then_some(Family(values))
}

/// The value with `n - 1` for `n`, if a copy of the base stands before each such power.
fn one_fewer(
    items: &[Item],
    exponent: u16,
    budget: &Budget,
) -> Result<Option<Vec<Item>>, Exhausted> {
    let mut new = Vec::new();
    for item in items {
        let Item::Power(base, own) = item else {
            new.push(item.clone());
            continue;
        };
        let Some(base) = one_fewer(base, exponent, budget)? else { return Ok(None) };
        if *own == exponent {
            let [so_far, copy] = [&new, &base].map(|own| normal(&mirrored(own), budget));
            let Some(shorter) = stripped(&so_far?, &copy?, budget)? else { return Ok(None) };
            new = mirrored(&shorter);
        }
        new.push(Item::Power(base, *own));
    }
    Ok(Some(new))
}

/// The value with `n / times` for `n`, if such powers always come so many together.
fn divided(items: &[Item], exponent: u16, times: usize) -> Option<Vec<Item>> {
    let mut new = Vec::new();
    for same in items.chunk_by(|a, b| a == b) {
        let Item::Power(base, own) = &same[0] else {
            new.extend_from_slice(same);
            continue;
        };
        let copies = if *own == exponent { same.len() / times } else { same.len() };
        if *own == exponent && same.len() % times != 0 {
            return None;
        }
        new.extend(vec![Item::Power(divided(base, exponent, times)?, *own); copies]);
    }
    Some(new)
}
