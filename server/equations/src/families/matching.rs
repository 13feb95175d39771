//! Looks for values of the parameters under which one family is another.

use parikh_core::efforts::covering::MATCHING_STEPS;
use parikh_core::{Budget, Exhausted, deep};
use parikh_covering::{Cover, Family, Instance, Item};

use super::pattern::{Fingerprint, firsts, normal, normalised, stripped};

/// How often exponents are split, one after the other.
const MOST_SPLITS: usize = 2;

/// Why each member of `family` is one of the `others`, if that is found.
pub(super) fn cover(
    family: &Family,
    others: &[Family],
    budget: &Budget,
) -> Result<Option<Cover>, Exhausted> {
    if others.is_empty() {
        return Ok(None);
    }
    cover_within(family, others, MOST_SPLITS, budget)
}

fn cover_within(
    family: &Family,
    others: &[Family],
    splits: usize,
    budget: &Budget,
) -> Result<Option<Cover>, Exhausted> {
    let family = &normalised(family, budget)?;
    for (number, other) in others.iter().enumerate() {
        if let Some(instance) = instance(other, family, budget)? {
            return Ok(Some(Cover::Instance(number, instance)));
        }
    }
    let [_, exponents] = family.parameters();
    for exponent in exponents.into_iter().filter(|_| splits > 0) {
        let [zero, more] = family.split(exponent, budget)?;
        // No other split can cover what this part lacks.
        let Some(zero) = cover_within(&zero, others, splits - 1, budget)? else { return Ok(None) };
        if let Some(more) = cover_within(&more, others, splits - 1, budget)? {
            return Ok(Some(Cover::Split(exponent, Box::new([zero, more]))));
        }
    }
    Ok(None)
}

/// What makes `special`, which is in normal form, of `general`.
pub(super) fn instance(
    general: &Family,
    special: &Family,
    budget: &Budget,
) -> Result<Option<Instance>, Exhausted> {
    if general == special {
        return Ok(Some(Instance::default()));
    }
    budget.spend(4 * general.0.len())?;
    let mut pairs: Vec<(&Vec<Item>, &Vec<Item>)> = general.0.iter().zip(&special.0).collect();
    pairs.retain(|(pattern, value)| !pattern.is_empty() || !value.is_empty());
    // Values without powers settle the words with the fewest guesses.
    let powers =
        |items: &[Item]| items.iter().filter(|item| matches!(item, Item::Power(..))).count();
    pairs.sort_by_key(|(pattern, _)| (powers(pattern), pattern.len()));
    let search = |budget: &Budget| Matcher { budget }.values(&pairs, &Instance::default());
    Ok(budget.attempt(MATCHING_STEPS, search)?.flatten())
}

type Outcome = Result<Option<Instance>, Exhausted>;
/// Goes on with what is left of the value.
type Next<'a> = &'a mut dyn FnMut(&[Item], &Instance) -> Outcome;

struct Matcher<'a> {
    budget: &'a Budget,
}

impl Matcher<'_> {
    fn values(&self, pairs: &[(&Vec<Item>, &Vec<Item>)], known: &Instance) -> Outcome {
        let Some(((pattern, value), later)) = pairs.split_first() else {
            return Ok(Some(known.clone()));
        };
        self.prefix(pattern, value, known, &mut |rest, known| {
            if rest.is_empty() { self.values(later, known) } else { Ok(None) }
        })
    }

    fn is_settled(items: &[Item], known: &Instance) -> bool {
        let mut is_settled = true;
        Item::walk(items, &mut |item, _| match item {
            Item::Letter(_) => {}
            Item::Word(word) => is_settled &= known.words.contains_key(word),
            Item::Power(_, exponent) => is_settled &= known.exponents.contains_key(exponent),
        });
        is_settled
    }

    /// Tries each way in which the pattern is a prefix of the value.
    fn prefix(&self, pattern: &[Item], value: &[Item], known: &Instance, next: Next) -> Outcome {
        self.budget.spend(30 + 4 * pattern.len())?;
        let is_settled = |item: &&Item| Self::is_settled(std::slice::from_ref(item), known);
        let (settled, open) = pattern.split_at(pattern.iter().take_while(is_settled).count());
        let spelled = normal(&known.of(settled, self.budget)?, self.budget)?;
        let Some(value) = stripped(value, &spelled, self.budget)? else { return Ok(None) };
        deep(|| match open.first() {
            None => next(&value, known),
            Some(&Item::Word(word)) => self.word(word, &open[1..], &value, known, next),
            Some(Item::Power(base, exponent)) => {
                self.power(base, *exponent, open, &value, known, next)
            }
            Some(Item::Letter(_)) => unreachable!("a letter is settled"),
        })
    }

    fn word(
        &self,
        word: u16,
        later: &[Item],
        value: &[Item],
        known: &Instance,
        next: Next,
    ) -> Outcome {
        let (mut pending, mut seen) = (vec![(Vec::new(), value.to_vec())], Vec::new());
        while let Some((taken, rest)) = pending.pop() {
            self.budget.spend(30 + 20 * taken.len() + seen.len())?;
            let fingerprint = Fingerprint::of(&taken);
            if seen.contains(&fingerprint) {
                continue;
            }
            seen.push(fingerprint);
            let mut more = known.clone();
            more.words.insert(word, taken.clone());
            if let Some(found) = self.prefix(later, &rest, &more, next)? {
                return Ok(Some(found));
            }
            for (first, rest) in firsts(&rest, self.budget)? {
                pending.push(([&taken[..], &[first]].concat(), rest));
            }
        }
        Ok(None)
    }

    /// `open` starts with the power.
    fn power(
        &self,
        base: &[Item],
        exponent: u16,
        open: &[Item],
        value: &[Item],
        known: &Instance,
        next: Next,
    ) -> Outcome {
        let sum = known.exponents.get(&exponent);
        if sum.is_some_and(Vec::is_empty) {
            return self.prefix(&open[1..], value, known, next);
        }
        if Self::is_settled(base, known) {
            let base = normal(&known.of(base, self.budget)?, self.budget)?;
            if base.is_empty() {
                return self.prefix(&open[1..], value, known, next);
            }
            let mut products = vec![Vec::new()];
            for item in value {
                let Item::Power(inner, outer) = item else { continue };
                products.push(vec![*outer]);
                products.extend(match inner[..] {
                    [Item::Power(_, own)] => Some(vec![own, *outer]),
                    _ => None,
                });
            }
            products.sort();
            products.dedup();
            let power = Repetition { base: &base, exponent, later: &open[1..] };
            return self.repeat(&power, &products, value, Vec::new(), known, next);
        }
        // One copy of the base settles its parameters. It may lie inside a power of the value.
        let mut samples = vec![value.to_vec()];
        for (first, _) in firsts(value, self.budget)? {
            if let Item::Power(inner, _) = first {
                samples.push(normal(&[&inner[..], value].concat(), self.budget)?);
                samples.extend(match &inner[..] {
                    [Item::Power(innermost, _)] => Some(innermost.clone()),
                    _ => None,
                });
            }
        }
        for sample in samples {
            let mut again = |_: &[Item], more: &Instance| match Self::is_settled(base, more) {
                true => self.prefix(open, value, more, next),
                false => Ok(None),
            };
            if let Some(found) = self.prefix(base, &sample, known, &mut again)? {
                return Ok(Some(found));
            }
        }
        if sum.is_some() {
            return Ok(None);
        }
        let mut none = known.clone();
        none.exponents.insert(exponent, Vec::new());
        self.prefix(&open[1..], value, &none, next)
    }

    /// Adds each number of the first product to the exponent, most first, and then the others.
    fn repeat(
        &self,
        power: &Repetition,
        products: &[Vec<u16>],
        value: &[Item],
        sum: Vec<Vec<u16>>,
        known: &Instance,
        next: Next,
    ) -> Outcome {
        self.budget.spend(30 + 4 * sum.len())?;
        let Some((product, others)) = products.split_first() else {
            let mut more = known.clone();
            more.exponents.insert(power.exponent, sum);
            return self.prefix(power.later, value, &more, next);
        };
        let raised = |base, &factor: &u16| vec![Item::Power(base, factor)];
        let once = normal(&product.iter().fold(power.base.to_vec(), raised), self.budget)?;
        if let Some(rest) = stripped(value, &once, self.budget)? {
            let longer = [&sum[..], std::slice::from_ref(product)].concat();
            if let Some(found) = deep(|| self.repeat(power, products, &rest, longer, known, next))?
            {
                return Ok(Some(found));
            }
        }
        self.repeat(power, others, value, sum, known, next)
    }
}

/// A power whose base is settled, and the pattern after it.
struct Repetition<'a> {
    base: &'a [Item],
    exponent: u16,
    later: &'a [Item],
}
