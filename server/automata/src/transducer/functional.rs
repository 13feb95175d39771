//! Whether a transducer has at most one value for each word.
//!
//! Run two copies side by side and note the difference of their sums. The integers form a group, so
//! the transducer is functional exactly when each pair of states that can still accept is only ever
//! reached with one difference, and that difference is 0 at the end.

use std::collections::VecDeque;

use indexmap::IndexSet;
use parikh_core::{Budget, Int, id};
use rustc_hash::FxBuildHasher;

use super::{Fault, Machine, Step};
use crate::{Blowup, Letter, MAX_STATES};

/// The most pairs of states. With more, larger transducers are checked, in more memory.
const MAX_PAIRS: usize = 50 * MAX_STATES;

id! {
    /// A state of each copy.
    PairId
}

id! {
    /// The position of a [`Link`] among all.
    LinkId
}

/// A move of both copies, or a silent move of one.
struct Link {
    from: PairId,
    letter: Option<Letter>,
    adds: [Int; 2],
    to: PairId,
}

/// How a pair was first reached.
#[derive(Default)]
struct Arrival {
    difference: Int,
    link: Option<LinkId>,
}

/// The start of a shortest way from a pair to one that accepts.
#[derive(Clone, Copy, PartialEq)]
enum Onward {
    Nowhere,
    Accepts,
    By(LinkId),
}

/// Two runs on one word.
#[derive(Default)]
struct Twin {
    word: Vec<Letter>,
    sums: [Int; 2],
}

impl Twin {
    fn follow(&mut self, link: &Link) {
        self.word.extend(link.letter);
        self.sums[0] += &link.adds[0];
        self.sums[1] += &link.adds[1];
    }
}

/// The product of a machine with itself.
#[derive(Default)]
struct Square {
    pairs: IndexSet<[usize; 2], FxBuildHasher>,
    /// By pair.
    arrivals: Vec<Arrival>,
    links: Vec<Link>,
}

impl Machine {
    pub(super) fn check_functional(&self, budget: &Budget) -> Result<(), Fault> {
        let square = Square::of(self, budget)?;
        let mut ends = Vec::new();
        for (pair, &[p, q]) in PairId::enumerate(&square.pairs) {
            if self.accepting[p] && self.accepting[q] {
                ends.push(pair);
            }
        }
        let faulty = square.suspects(&ends).into_iter().filter(|twin| twin.sums[0] != twin.sums[1]);
        let Some(Twin { word, mut sums }) = faulty.min_by_key(|twin| twin.word.len()) else {
            return Ok(());
        };
        sums.sort();
        let [low, high] = sums;
        Err(Fault::TwoValues(word, low, high))
    }
}

impl Square {
    fn of(machine: &Machine, budget: &Budget) -> Result<Self, Blowup> {
        let mut square = Self::default();
        for &p in &machine.initial {
            square.pairs.extend(machine.initial.iter().map(|&q| [p, q]));
        }
        square.arrivals.resize_with(square.pairs.len(), Arrival::default);
        let stay = |to| Step { letter: None, add: Int::ZERO, to };
        let mut from = PairId(0);
        while let Some(&[p, q]) = square.pairs.get_index(from.index()) {
            let (left, right) = (&machine.steps[p], &machine.steps[q]);
            budget.spend((left.len() + 1) * (right.len() + 1) * 4)?;
            for a in left {
                for b in right {
                    square.link(from, a, b);
                }
            }
            for a in left {
                square.link(from, a, &stay(q));
            }
            for b in right {
                square.link(from, &stay(p), b);
            }
            from.0 += 1;
            if from.index() > MAX_PAIRS {
                return Err(Blowup::States);
            }
        }
        Ok(square)
    }

    /// Adds the move of two steps, if they read the same.
    fn link(&mut self, from: PairId, a: &Step, b: &Step) {
        if a.letter != b.letter {
            return;
        }
        let (to, is_new) = self.pairs.insert_full([a.to, b.to]);
        let adds = [a.add.clone(), b.add.clone()];
        let link = Link { from, letter: a.letter, adds, to: PairId::new(to) };
        if is_new {
            let difference = self.difference_after(&link);
            self.arrivals.push(Arrival { difference, link: Some(LinkId::new(self.links.len())) });
        }
        self.links.push(link);
    }

    fn difference_after(&self, link: &Link) -> Int {
        &(&self.arrivals[link.from].difference + &link.adds[0]) - &link.adds[1]
    }

    /// Accepting runs, of which one has two values unless the machine is functional.
    fn suspects(&self, ends: &[PairId]) -> Vec<Twin> {
        let mut suspects = Vec::new();
        if let Some(&end) = ends.iter().find(|&&end| !self.arrivals[end].difference.is_zero()) {
            suspects.push(self.runs_to(end));
        }
        let onward = self.shortest_ways(ends);
        let clashes = |link: &&Link| {
            onward[link.to] != Onward::Nowhere
                && self.difference_after(link) != self.arrivals[link.to].difference
        };
        if let Some(clash) = self.links.iter().find(clashes) {
            let mut other = self.runs_to(clash.from);
            other.follow(clash);
            for mut twin in [self.runs_to(clash.to), other] {
                let mut at = clash.to;
                while let Onward::By(link) = onward[at] {
                    twin.follow(&self.links[link]);
                    at = self.links[link].to;
                }
                suspects.push(twin);
            }
        }
        suspects
    }

    /// The runs that first reached a pair.
    fn runs_to(&self, mut pair: PairId) -> Twin {
        let mut path = Vec::new();
        while let Some(link) = self.arrivals[pair].link {
            path.push(link);
            pair = self.links[link].from;
        }
        let mut twin = Twin::default();
        for link in path.into_iter().rev() {
            twin.follow(&self.links[link]);
        }
        twin
    }

    fn shortest_ways(&self, ends: &[PairId]) -> Vec<Onward> {
        let mut incoming = vec![Vec::new(); self.pairs.len()];
        for (id, link) in LinkId::enumerate(&self.links) {
            incoming[link.to].push(id);
        }
        let mut onward = vec![Onward::Nowhere; self.pairs.len()];
        for &end in ends {
            onward[end] = Onward::Accepts;
        }
        let mut pending: VecDeque<PairId> = ends.iter().copied().collect();
        while let Some(pair) = pending.pop_front() {
            for &link in &incoming[pair] {
                let from = self.links[link].from;
                if onward[from] == Onward::Nowhere {
                    onward[from] = Onward::By(link);
                    pending.push_back(from);
                }
            }
        }
        onward
    }
}
