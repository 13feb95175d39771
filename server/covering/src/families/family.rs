//! Words with parameters, such as `(uv)^n u`.

use std::collections::{BTreeMap, BTreeSet};

use parikh_automata::{Dfa, Symbol};
use parikh_core::{Budget, Exhausted};
use serde::{Deserialize, Serialize};

use crate::Step;

/// The most items of a value, and the deepest that its powers may nest.
const LONGEST: usize = 100_000;
const DEEPEST: usize = 32;

/// A part of a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Item {
    /// A letter.
    Letter(u16),
    /// A parameter that ranges over all words.
    Word(u16),
    /// So many times as a parameter says, which ranges over the natural numbers.
    Power(Vec<Item>, u16),
}

/// A value for each variable. Its *members* are what all choices of the parameters make of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Family(pub Vec<Vec<Item>>);

/// What is put for some parameters. The others stay.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Instance {
    /// For words.
    pub words: BTreeMap<u16, Vec<Item>>,
    /// For exponents: a sum of products of exponents, in which the empty product is 1.
    pub exponents: BTreeMap<u16, Vec<Vec<u16>>>,
}

/// How many members of a family meet a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// All.
    Always,
    /// That is not known.
    Perhaps,
    /// None.
    Never,
}

impl Item {
    /// Calls `visit` with each item, those inside powers too, and with how many powers it is in.
    pub fn walk(items: &[Item], visit: &mut impl FnMut(&Item, usize)) {
        let mut pending: Vec<(&Item, usize)> = items.iter().rev().map(|item| (item, 0)).collect();
        while let Some((item, depth)) = pending.pop() {
            visit(item, depth);
            if let Item::Power(base, _) = item {
                pending.extend(base.iter().rev().map(|inner| (inner, depth + 1)));
            }
        }
    }

    /// Their number, with those inside powers. It must be within the limits.
    pub fn size(items: &[Item]) -> Result<usize, Exhausted> {
        let (mut size, mut deepest) = (0, 0);
        Self::walk(items, &mut |_, depth| (size, deepest) = (size + 1, deepest.max(depth)));
        if size > LONGEST || deepest > DEEPEST { Err(Exhausted::Size) } else { Ok(size) }
    }
}

impl Instance {
    /// What it makes of a value.
    pub fn of(&self, items: &[Item], budget: &Budget) -> Result<Vec<Item>, Exhausted> {
        let mut new = Vec::new();
        for item in items {
            budget.spend(4)?;
            match item {
                Item::Word(word) if let Some(value) = self.words.get(word) => {
                    budget.spend(4 * Item::size(value)?)?;
                    new.extend_from_slice(value);
                }
                Item::Power(base, exponent) => {
                    let (base, own) = (self.of(base, budget)?, [vec![*exponent]]);
                    for product in self.exponents.get(exponent).map_or(&own[..], Vec::as_slice) {
                        let mut power = base.clone();
                        budget.spend(4 * Item::size(&power)?)?;
                        for &factor in product {
                            power = vec![Item::Power(power, factor)];
                            Item::size(&power)?;
                        }
                        new.extend(power);
                    }
                }
                _ => new.push(item.clone()),
            }
            if new.len() > LONGEST {
                return Err(Exhausted::Size);
            }
        }
        Ok(new)
    }
}

impl Family {
    /// The one in which so many variables are empty.
    pub fn empty(variables: usize) -> Self {
        Self(vec![Vec::new(); variables])
    }

    pub(super) fn is_over(&self, variables: usize, letters: usize) -> bool {
        let mut is_known = true;
        for value in &self.0 {
            Item::walk(value, &mut |item, _| {
                is_known &= !matches!(item, Item::Letter(own) if usize::from(*own) >= letters)
            });
        }
        is_known && self.0.len() == variables
    }

    /// Its word parameters and its exponents, each in the order in which they are written.
    pub fn parameters(&self) -> [Vec<u16>; 2] {
        let [mut words, mut exponents] = [(); 2].map(|()| indexmap::IndexSet::new());
        for value in &self.0 {
            Item::walk(value, &mut |item, _| match item {
                Item::Letter(_) => {}
                Item::Word(word) => _ = words.insert(*word),
                Item::Power(_, exponent) => _ = exponents.insert(*exponent),
            });
        }
        [words, exponents].map(Vec::from_iter)
    }

    /// Its members are among this one's.
    pub fn instance(&self, instance: &Instance, budget: &Budget) -> Result<Self, Exhausted> {
        self.0.iter().map(|value| instance.of(value, budget)).collect::<Result<_, _>>().map(Self)
    }

    /// The members in which an exponent is 0, and the others.
    pub fn split(&self, exponent: u16, budget: &Budget) -> Result<[Self; 2], Exhausted> {
        let with = |sum| {
            let instance = Instance { exponents: [(exponent, sum)].into(), ..Instance::default() };
            self.instance(&instance, budget)
        };
        Ok([with(Vec::new())?, with(vec![Vec::new(), vec![exponent]])?])
    }

    /// What a word in letters and variables comes to.
    pub fn spell(&self, word: &[Symbol], budget: &Budget) -> Result<Vec<Item>, Exhausted> {
        let mut items = Vec::new();
        for &symbol in word {
            match symbol {
                Symbol::Letter(letter) => items.push(Item::Letter(letter)),
                Symbol::Variable(variable) => {
                    let value = &self.0[usize::from(variable)];
                    budget.spend(4 * Item::size(value)?)?;
                    items.extend_from_slice(value);
                }
            }
            if items.len() > LONGEST {
                return Err(Exhausted::Size);
            }
        }
        Ok(items)
    }

    /// The values before some steps, if these are the ones after them.
    pub fn before(&self, steps: &[Step], budget: &Budget) -> Result<Self, Exhausted> {
        let mut family = self.clone();
        for step in steps.iter().rev() {
            budget.spend(step.size() + family.0.len())?;
            family.0[usize::from(step.variable())] = match step {
                Step::Substitute(_, image) => family.spell(image, budget)?,
                Step::Any { .. } => {
                    let last = family.parameters()[0].iter().copied().max();
                    let unused = last.map_or(Some(0), |last| last.checked_add(1));
                    vec![Item::Word(unused.ok_or(Exhausted::Size)?)]
                }
            };
        }
        Ok(family)
    }

    /// Whether the values of a variable lie in a language. Each occurrence of a parameter is taken to
    /// vary by itself, which can only turn an answer into [`Fit::Perhaps`].
    pub fn fit(&self, variable: usize, language: &Dfa, budget: &Budget) -> Result<Fit, Exhausted> {
        let states = reached(&self.0[variable], BTreeSet::from([0]), language, budget)?;
        Ok(match states.iter().filter(|&&state| language.is_accepting(state)).count() {
            0 => Fit::Never,
            accepting if accepting == states.len() => Fit::Always,
            _ => Fit::Perhaps,
        })
    }
}

fn reached(
    items: &[Item],
    mut states: BTreeSet<usize>,
    dfa: &Dfa,
    budget: &Budget,
) -> Result<BTreeSet<usize>, Exhausted> {
    for item in items {
        budget.spend(8 * states.len())?;
        let step = |from: &BTreeSet<usize>, letter: usize| -> BTreeSet<usize> {
            from.iter().map(|&state| dfa.step(state, letter)).collect()
        };
        if let Item::Letter(letter) = item {
            states = step(&states, usize::from(*letter));
            continue;
        }
        let mut new = states.clone();
        while !new.is_empty() {
            budget.spend(8 * new.len() * dfa.letters())?;
            new = match item {
                Item::Power(base, _) => reached(base, new, dfa, budget)?,
                _ => (0..dfa.letters()).flat_map(|letter| step(&new, letter)).collect(),
            };
            new.retain(|&state| states.insert(state));
        }
    }
    Ok(states)
}
