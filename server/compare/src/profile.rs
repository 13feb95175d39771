//! What is quick to know about each symbol of a grammar.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use parikh_core::efforts::comparison::LONGEST_WITNESS;
use parikh_core::{Exhausted, Letter};
use parikh_inclusion::{Skeleton, Symbol};
use rustc_hash::FxBuildHasher;

/// How many levels of rules the finest [`colours`] see.
pub(crate) const DEPTHS: usize = 6;

/// A set of letters, and perhaps more, since letters share the bits.
pub(crate) type Mask = u128;

pub(crate) fn mask(letter: Letter) -> Mask {
    1 << (letter % 128)
}

/// Of some words.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Profile {
    pub(crate) first: Mask,
    last: Mask,
    letters: Mask,
    /// The least length, or `usize::MAX`.
    pub(crate) shortest: usize,
}

impl Profile {
    /// `false` proves that some of its words is not among the other's.
    pub(crate) fn may_lie_in(&self, other: &Self) -> bool {
        (self.first & !other.first) | (self.last & !other.last) | (self.letters & !other.letters)
            == 0
            && self.shortest >= other.shortest
    }
}

pub(crate) struct Profiles {
    pub(crate) of: Vec<Profile>,
    /// For each nonterminal that can finish, the first rule of a shortest word.
    pub(crate) shortest_rule: Vec<Option<usize>>,
}

/// For each symbol, each place where a rule that can finish has it.
pub(crate) fn uses(skeleton: &Skeleton) -> Vec<Vec<(usize, usize)>> {
    let mut uses = vec![Vec::new(); skeleton.symbols()];
    for &rule in skeleton.rules_of.iter().flatten() {
        for (at, &symbol) in skeleton.rules[rule].body.iter().enumerate() {
            uses[symbol].push((rule, at));
        }
    }
    uses
}

impl Profiles {
    pub(crate) fn new(skeleton: &Skeleton) -> Self {
        let none = Profile { shortest: usize::MAX, ..Profile::default() };
        let (of, shortest_rule) = (vec![none; skeleton.symbols()], vec![None; skeleton.symbols()]);
        let (mut own, uses) = (Self { of, shortest_rule }, uses(skeleton));
        own.find_shortest(skeleton, &uses);
        let mut pending = Vec::from_iter(0..skeleton.terminals);
        for &letter in &pending {
            let mask = mask(letter);
            own.of[letter] = Profile { first: mask, last: mask, letters: mask, shortest: 1 };
        }
        let solid = |rule: &parikh_inclusion::Production| {
            let is_solid = |&symbol: &Symbol| !skeleton.is_nullable(symbol);
            let first = rule.body.iter().position(is_solid).unwrap_or(usize::MAX);
            (first, rule.body.iter().rposition(is_solid).unwrap_or(0))
        };
        let solid = Vec::from_iter(skeleton.rules.iter().map(solid));
        while let Some(symbol) = pending.pop() {
            let part = own.of[symbol];
            for &(rule, at) in &uses[symbol] {
                let head = &mut own.of[skeleton.rules[rule].head];
                let before = *head;
                head.letters |= part.letters;
                head.first |= if at <= solid[rule].0 { part.first } else { 0 };
                head.last |= if at >= solid[rule].1 { part.last } else { 0 };
                pending.extend((*head != before).then_some(skeleton.rules[rule].head));
            }
        }
        own
    }

    fn find_shortest(&mut self, skeleton: &Skeleton, uses: &[Vec<(usize, usize)>]) {
        let mut lacking = Vec::from_iter(skeleton.rules.iter().map(|rule| (rule.body.len(), 0)));
        let mut ready =
            BinaryHeap::from_iter((0..skeleton.terminals).map(|it| Reverse((1, it, None))));
        for (number, rule) in skeleton.rules.iter().enumerate().filter(|it| it.1.body.is_empty()) {
            ready.push(Reverse((0, rule.head, Some(number))));
        }
        let mut is_done = vec![false; skeleton.symbols()];
        while let Some(Reverse((length, symbol, rule))) = ready.pop() {
            if std::mem::replace(&mut is_done[symbol], true) {
                continue;
            }
            (self.of[symbol].shortest, self.shortest_rule[symbol]) = (length, rule);
            for &(rule, _) in &uses[symbol] {
                let (left, sum) = &mut lacking[rule];
                (*left, *sum) = (*left - 1, length.saturating_add(*sum));
                if *left == 0 {
                    ready.push(Reverse((*sum, skeleton.rules[rule].head, Some(rule))));
                }
            }
        }
    }

    pub(crate) fn of_form(&self, form: &[Symbol]) -> Profile {
        let mut whole = Profile::default();
        for part in form.iter().map(|&symbol| self.of[symbol]) {
            whole.first |= if whole.shortest == 0 { part.first } else { 0 };
            whole.last = part.last | if part.shortest == 0 { whole.last } else { 0 };
            whole.letters |= part.letters;
            whole.shortest = whole.shortest.saturating_add(part.shortest);
        }
        whole
    }

    /// Appends a shortest word of some symbols that can finish.
    pub(crate) fn write(
        &self,
        skeleton: &Skeleton,
        form: &[Symbol],
        word: &mut Vec<Letter>,
    ) -> Result<(), Exhausted> {
        if self.of_form(form).shortest.saturating_add(word.len()) > LONGEST_WITNESS {
            return Err(Exhausted::Size);
        }
        let mut pending = Vec::from_iter(form.iter().rev().copied());
        while let Some(symbol) = pending.pop() {
            match self.shortest_rule[symbol] {
                _ if self.of[symbol].shortest == 0 => {}
                Some(rule) => pending.extend(skeleton.rules[rule].body.iter().rev()),
                None => word.push(symbol),
            }
        }
        Ok(())
    }
}

/// For each nonterminal that the start reaches, the last step of a shortest context around it.
pub(crate) struct Contexts(Vec<Option<(usize, usize)>>);

impl Contexts {
    pub(crate) fn new(skeleton: &Skeleton, profiles: &Profiles) -> Self {
        let (mut steps, mut is_done) =
            (vec![None; skeleton.symbols()], vec![false; skeleton.symbols()]);
        let mut ready = BinaryHeap::from([Reverse((0_usize, skeleton.start, None))]);
        while let Some(Reverse((length, symbol, step))) = ready.pop() {
            if std::mem::replace(&mut is_done[symbol], true) {
                continue;
            }
            steps[symbol] = step;
            for &rule in &skeleton.rules_of[symbol] {
                let body = &skeleton.rules[rule].body;
                let whole = length.saturating_add(profiles.of_form(body).shortest);
                for (at, &part) in body.iter().enumerate().filter(|it| !skeleton.is_terminal(*it.1))
                {
                    ready.push(Reverse((
                        whole - profiles.of[part].shortest,
                        part,
                        Some((rule, at)),
                    )));
                }
            }
        }
        Self(steps)
    }

    /// The symbols before and after a nonterminal in its context.
    pub(crate) fn around(&self, skeleton: &Skeleton, mut symbol: Symbol) -> [Vec<Symbol>; 2] {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        while let Some((rule, at)) = self.0[symbol] {
            let rule = &skeleton.rules[rule];
            before.extend(rule.body[..at].iter().rev());
            after.extend(&rule.body[at + 1..]);
            symbol = rule.head;
        }
        before.reverse();
        [before, after]
    }
}

/// For each depth and each symbol, a hash of its rules down to that depth. Neither the order of the
/// rules nor the numbers of the nonterminals matter to it.
pub(crate) fn colours(skeleton: &Skeleton) -> Vec<Vec<u64>> {
    let mut all =
        vec![Vec::from_iter((0..skeleton.symbols()).map(|it| it.min(skeleton.terminals) as u64))];
    for depth in 0..DEPTHS {
        let finer = |symbol: Symbol| {
            let mut bodies =
                Vec::from_iter(skeleton.bodies(symbol).map(|body| colour(&all[depth], body)));
            bodies.sort_unstable();
            bodies.dedup();
            FxBuildHasher.hash_one((all[0][symbol], bodies))
        };
        all.push((0..skeleton.symbols()).map(finer).collect());
    }
    all
}

/// That of some symbols in a row.
pub(crate) fn colour(colours: &[u64], form: &[Symbol]) -> u64 {
    form.iter()
        .fold(form.len() as u64, |hash, &symbol| FxBuildHasher.hash_one((hash, colours[symbol])))
}
