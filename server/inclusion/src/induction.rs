//! Lemmas of the form "each word of these symbols is a word of those", proved together by induction.
//!
//! An instance of a lemma is a word with a derivation from the left side. Instances are ordered by
//! the length of the word, then by the rank of the lemma, and then by the size of the part of the
//! derivation that starts at the lemma's pivot. A proof may use any lemma on a lesser instance.

use parikh_checker::{Fault, Locate, Site, Tested, item, require};
use parikh_core::{Budget, Grammar, Item, Rule};
use serde::{Deserialize, Serialize};

use crate::{Skeleton, Symbol};

/// Each word of `left` is a word of `right`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lemma {
    /// Not empty.
    pub left: Vec<Symbol>,
    /// Not empty.
    pub right: Vec<Symbol>,
    /// A place in `left`.
    pub pivot: usize,
    /// One of a lower rank can be used freely.
    pub rank: u8,
    /// It starts from `left`.
    pub proof: Case,
}

/// Why each word of a form is a word of the right side of the lemma.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Case {
    /// The nonterminal at a place is replaced by each of its right sides that can finish.
    Unfold {
        /// The place.
        at: usize,
        /// One for each, in the order of the rules.
        cases: Vec<Case>,
    },
    /// These steps turn the form into the right side.
    Fold(Vec<Fold>),
}

/// Replaces the symbols from a place on.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Fold {
    /// The place.
    pub at: usize,
    /// What allows it.
    pub by: By,
}

/// What allows a fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum By {
    /// The right side of this rule becomes its head.
    Rule(usize),
    /// The left side of this lemma becomes its right side.
    Lemma(usize),
}

/// What is known of a place between two symbols, whatever word they stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Border {
    /// Some letter comes before it.
    pub follows_a_letter: bool,
    /// Some letter comes after it.
    pub precedes_a_letter: bool,
}

/// What the left side of a lemma has become by unfolding.
#[derive(Clone, Debug)]
pub struct Form {
    /// Its symbols.
    pub symbols: Vec<Symbol>,
    /// For each, whether its derivation is a proper part of that of the pivot.
    pub is_smaller: Vec<bool>,
    /// Where the pivot is, until it is unfolded.
    pivot: Option<usize>,
}

impl Form {
    /// The left side of a lemma.
    pub fn new(symbols: &[Symbol], pivot: usize) -> Self {
        Self { symbols: symbols.into(), is_smaller: vec![false; symbols.len()], pivot: Some(pivot) }
    }

    /// With a right side in place of one nonterminal.
    pub fn unfolded(&self, at: usize, body: &[Symbol]) -> Self {
        let mut form = self.clone();
        let is_smaller = self.is_smaller[at] || self.pivot == Some(at);
        form.symbols.splice(at..=at, body.iter().copied());
        form.is_smaller.splice(at..=at, vec![is_smaller; body.len()]);
        form.pivot = match self.pivot {
            Some(pivot) if pivot > at => Some(pivot + body.len() - 1),
            pivot => pivot.filter(|&pivot| pivot < at),
        };
        form
    }
}

/// Two grammars as one.
pub struct Pair {
    /// The rules of the left grammar, and then those of the right one unless they are the same.
    pub skeleton: Skeleton,
    /// The left start symbol and the right one.
    pub starts: [Symbol; 2],
    /// So many nonterminals come before those of the right grammar.
    pub offset: usize,
}

impl Pair {
    /// The left grammar loses its stacks, which can only add words. The right one loses the rules
    /// that look at a stack, which can only take words away.
    pub fn of(left: &Grammar, right: &Grammar) -> Self {
        let (mut both, is_context_free) = (left.clone(), right.is_context_free());
        let is_shared = is_context_free
            && (left.nonterminals, &left.rules) == (right.nonterminals, &right.rules);
        let offset = if is_shared { 0 } else { left.nonterminals };
        both.nonterminals = offset + right.nonterminals;
        for rule in right.rules.iter().filter(|_| !is_shared) {
            let shifted = |item: &Item| match item {
                Item::Terminal(_) => item.clone(),
                Item::Call { target, .. } => Item::call(offset + target),
            };
            if is_context_free || rule.pop.is_empty() && !rule.whole_stack {
                let body = rule.body.iter().map(shifted).collect();
                both.rules.push(Rule::plain(offset + rule.head, body));
            }
        }
        let starts = [left.start, offset + right.start].map(|start| both.terminals + start);
        Self { skeleton: Skeleton::of(&both), starts, offset }
    }

    /// Checks that each word of the left grammar is one of the right. The first lemma says that.
    pub fn check(&self, lemmas: &[Lemma], budget: &Budget) -> Tested {
        let goal = item(lemmas, 0).at(Site::Key("lemmas"))?;
        let is_goal = goal.left == [self.starts[0]] && goal.right == [self.starts[1]];
        require(is_goal, Fault::OtherClaim).at(Site::Lemma(0))?;
        for (number, Lemma { left, right, pivot, .. }) in lemmas.iter().enumerate() {
            let exists = left.iter().chain(right).all(|&it| it < self.skeleton.symbols());
            require(exists && *pivot < left.len() && !right.is_empty(), Fault::Dangling)
                .at(Site::Lemma(number))?;
        }
        for (number, lemma) in lemmas.iter().enumerate() {
            let mut pending = vec![(Form::new(&lemma.left, lemma.pivot), &lemma.proof)];
            while let Some((form, case)) = pending.pop() {
                budget.spend(16 + form.symbols.len())?;
                match case {
                    Case::Fold(folds) => self.check_folds(form, folds, lemma, lemmas, budget),
                    Case::Unfold { at, cases } => self
                        .unfoldings(&form, *at, cases.len(), budget)
                        .map(|forms| pending.extend(forms.into_iter().zip(cases))),
                }
                .at(Site::Lemma(number))?;
            }
        }
        Ok(())
    }

    fn unfoldings(
        &self,
        form: &Form,
        at: usize,
        cases: usize,
        budget: &Budget,
    ) -> Tested<Vec<Form>> {
        let &symbol = item(&form.symbols, at)?;
        let covers_all =
            !self.skeleton.is_terminal(symbol) && self.skeleton.rules_of[symbol].len() == cases;
        require(covers_all, Fault::CaseMissing)?;
        budget.spend(cases * form.symbols.len())?;
        Ok(self.skeleton.bodies(symbol).map(|body| form.unfolded(at, body)).collect())
    }

    /// The borders before, between and after some symbols, where `first` and `last` are known of
    /// the outer two.
    pub fn borders(&self, first: Border, symbols: &[Symbol], last: Border) -> Vec<Border> {
        let is_solid = |&symbol: &Symbol| !self.skeleton.is_nullable(symbol);
        let (earliest, latest) =
            (symbols.iter().position(is_solid), symbols.iter().rposition(is_solid));
        let border = |at: usize| Border {
            follows_a_letter: first.follows_a_letter || earliest.is_some_and(|solid| solid < at),
            precedes_a_letter: last.precedes_a_letter || latest.is_some_and(|solid| at <= solid),
        };
        (0..=symbols.len()).map(border).collect()
    }

    fn check_folds(
        &self,
        form: Form,
        folds: &[Fold],
        own: &Lemma,
        lemmas: &[Lemma],
        budget: &Budget,
    ) -> Tested {
        let Form { mut symbols, mut is_smaller, .. } = form;
        let mut borders = self.borders(Border::default(), &symbols, Border::default());
        for &Fold { at, by } in folds {
            let (old, new) = self.sides(by, lemmas)?;
            budget.spend(8 + old.len() + new.len() + symbols.len() / 16)?;
            require(symbols.get(at..).is_some_and(|rest| rest.starts_with(old)), Fault::FalseStep)?;
            let end = at + old.len();
            if let By::Lemma(used) = by {
                let Lemma { rank, pivot, .. } = lemmas[used];
                let is_shorter = borders[at].follows_a_letter || borders[end].precedes_a_letter;
                let is_lesser = rank < own.rank || rank == own.rank && is_smaller[at + pivot];
                require(is_shorter || is_lesser, Fault::Circular)?;
            }
            let mut between = self.borders(borders[at], new, borders[end]);
            (between[0], between[new.len()]) = (borders[at], borders[end]);
            borders.splice(at..=end, between);
            symbols.splice(at..end, new.iter().copied());
            is_smaller.splice(at..end, vec![false; new.len()]);
        }
        require(symbols == own.right, Fault::FalseStep)
    }

    /// What a fold replaces, and by what.
    pub fn sides<'a>(
        &'a self,
        by: By,
        lemmas: &'a [Lemma],
    ) -> Tested<(&'a [Symbol], &'a [Symbol])> {
        Ok(match by {
            By::Rule(rule) => {
                let rule = item(&self.skeleton.rules, rule)?;
                (&rule.body, std::slice::from_ref(&rule.head))
            }
            By::Lemma(lemma) => {
                let lemma = item(lemmas, lemma)?;
                (&lemma.left, &lemma.right)
            }
        })
    }
}
