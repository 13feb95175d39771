//! One indexed grammar imitates another, rule by rule.
//!
//! A pairing says that on every stack, each word of a left nonterminal is a word of a right one on
//! the image of that stack. All pairings are proved together, by induction on the left derivation.
//!
//! An [`Item`] stands for a nonterminal with its stack: the indices of `push`, and below them nothing
//! if it is `fresh`, or else the one unknown stack (on the right, the image of that).

use parikh_checker::{Fault, Locate, Site, Tested, item, require};
use parikh_core::{Budget, Grammar, Item, Rule};
use serde::{Deserialize, Serialize};

/// From left stacks to right ones.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct IndexMap {
    /// For each left index. One without an image ends the stack.
    pub images: Vec<Option<usize>>,
    /// What stands below all images.
    pub base: Vec<usize>,
}

/// Steps of a derivation: a place, and the rule that is applied there.
pub type Rewriting = Vec<(usize, usize)>;

/// `right` imitates `left`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pairing {
    /// A nonterminal of the left grammar.
    pub left: usize,
    /// One of the right grammar.
    pub right: usize,
    /// For each rule of `left`, how `right` derives the like.
    pub rewritings: Vec<Rewriting>,
}

/// A proof that each word of the left grammar is one of the right.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Simulation {
    /// The same for all pairings.
    pub map: IndexMap,
    /// For each rule that the left grammar can begin with, how the right one derives the like.
    pub first: Vec<Rewriting>,
    /// What follows rests on these.
    pub pairings: Vec<Pairing>,
}

impl IndexMap {
    /// A nonterminal on the image of a stack.
    fn image(&self, target: usize, indices: &[usize], mut fresh: bool) -> Item {
        let images = indices.iter().map_while(|&index| *self.images.get(index)?);
        let mut push = Vec::from_iter(images);
        fresh |= push.len() < indices.len();
        if fresh {
            push.extend(&self.base);
        }
        Item::Call { target, push, fresh }
    }

    /// To imitate a rule: what the right derivation starts from, and what it must end in but for
    /// the names of the nonterminals. Without a `partner`, it is the first rule of a derivation.
    pub fn task(&self, rule: &Rule, partner: Option<usize>, right: &Grammar) -> (Item, Vec<Item>) {
        let start = match partner {
            Some(partner) => self.image(partner, &rule.pop, rule.whole_stack),
            None => Item::Call { target: right.start, push: Vec::new(), fresh: true },
        };
        let leaves_nothing = rule.whole_stack || partner.is_none();
        let image = |item: &Item| match item {
            Item::Terminal(_) => item.clone(),
            Item::Call { target, push, fresh } => {
                self.image(*target, push, *fresh || leaves_nothing)
            }
        };
        (start, rule.body.iter().map(image).collect())
    }
}

/// What a rule makes of a nonterminal, if it applies whatever the unknown stack is.
pub fn rewritten(call: &Item, rule: &Rule) -> Option<Vec<Item>> {
    let Item::Call { target, push: stack, fresh: is_known } = call else { return None };
    let rest = stack.strip_prefix(&rule.pop[..]).filter(|_| *target == rule.head)?;
    if rule.whole_stack && !(*is_known && rest.is_empty()) {
        return None;
    }
    let on_rest = |item: &Item| match item {
        Item::Call { target, push, fresh: false } => {
            Item::Call { target: *target, push: [push, rest].concat(), fresh: *is_known }
        }
        _ => item.clone(),
    };
    Some(rule.body.iter().map(on_rest).collect())
}

impl Simulation {
    /// The rules of `left` that a pairing must answer. Without one, those that can come first.
    pub fn rules(grammar: &Grammar, left: Option<usize>) -> impl Iterator<Item = &Rule> {
        grammar.rules.iter().filter(move |rule| match left {
            Some(left) => rule.head == left,
            None => rule.head == grammar.start && rule.pop.is_empty(),
        })
    }

    /// The pairings that make `form` as good as `wanted`, if any do.
    pub fn needed(wanted: &[Item], form: &[Item]) -> Option<Vec<[usize; 2]>> {
        let mut needed = Vec::new();
        for pair in wanted.iter().zip(form) {
            match pair {
                (
                    Item::Call { target, push, fresh },
                    Item::Call { target: other, push: p, fresh: f },
                ) if (push, fresh) == (p, f) => needed.push([*target, *other]),
                (Item::Terminal(letter), Item::Terminal(other)) if letter == other => {}
                _ => return None,
            }
        }
        (wanted.len() == form.len()).then_some(needed)
    }

    /// Checks that each word of `left` is one of `right`.
    pub fn check(&self, left: &Grammar, right: &Grammar, budget: &Budget) -> Tested {
        self.check_rules(left, right, None, &self.first, budget).at(Site::Key("first"))?;
        for (number, own) in self.pairings.iter().enumerate() {
            self.check_rules(left, right, Some(own), &own.rewritings, budget)
                .at(Site::Lemma(number))?;
        }
        Ok(())
    }

    fn check_rules(
        &self,
        left: &Grammar,
        right: &Grammar,
        pairing: Option<&Pairing>,
        rewritings: &[Rewriting],
        budget: &Budget,
    ) -> Tested {
        budget.spend(left.rules.len())?;
        let rules = Vec::from_iter(Self::rules(left, pairing.map(|own| own.left)));
        require(rules.len() == rewritings.len(), Fault::CaseMissing)?;
        for (rule, steps) in rules.into_iter().zip(rewritings) {
            let (start, wanted) = self.map.task(rule, pairing.map(|own| own.right), right);
            let mut form = vec![start];
            for &(at, number) in steps {
                let body = rewritten(item(&form, at)?, item(&right.rules, number)?);
                form.splice(at..=at, body.ok_or(Fault::FalseStep)?);
                budget.spend(16 * form.len())?;
            }
            for needed in Self::needed(&wanted, &form).ok_or(Fault::FalseStep)? {
                budget.spend(self.pairings.len())?;
                let is_listed = self.pairings.iter().any(|own| [own.left, own.right] == needed);
                require(is_listed, Fault::LemmaMissing)?;
            }
        }
        Ok(())
    }
}
