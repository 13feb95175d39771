//! Jeż's recompression: guessing an end letter, and compressing pairs. Variables are not empty and
//! have no constraints.
//!
//! For a given solution, the branch that matches its first and last letters leaves no pair across
//! the boundary of a variable, so compressing the system and compressing the solution agree.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use parikh_core::Exhausted;
use rustc_hash::FxHashMap;

use crate::moves::nielsen::Facing;
use crate::moves::simplify::Rewriter;
use crate::system::domain::Domain;
use crate::system::end::End;
use crate::system::state::{Bar, Branch, Child, Meaning, Move, State, Step};
use crate::{Equation, Symbol};

/// Receives the children of an operation one by one, and may call it off.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&mut Rewriter, Child) -> Progress;
pub(crate) type Progress = Result<ControlFlow<()>, Exhausted>;

/// Disjoint sets of letters, in rising order. A letter of the first followed by one of the second
/// is a pair to compress.
pub(crate) type Cut = [Vec<u16>; 2];

/// Whether a rising list has a letter.
fn has(letters: &[u16], letter: u16) -> bool {
    letters.binary_search(&letter).is_ok()
}

/// Two letters, and how often they are written side by side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pair {
    pub(crate) first: u16,
    pub(crate) second: u16,
    pub(crate) times: usize,
}

/// Every two neighbouring symbols.
fn neighbours<'a>(
    equations: impl Iterator<Item = &'a Equation>,
) -> impl Iterator<Item = [Symbol; 2]> {
    let sides = equations.flat_map(|equation| &equation.0);
    sides.flat_map(|side| side.windows(2)).map(|window| [window[0], window[1]])
}

impl State {
    fn neighbours(&self) -> impl Iterator<Item = [Symbol; 2]> {
        neighbours(self.equations.iter().map(|equation| &**equation))
    }

    /// The pairs that are written, in a fixed order.
    pub(crate) fn pairs(&self) -> Vec<Pair> {
        let mut counts: FxHashMap<[u16; 2], usize> = FxHashMap::default();
        for neighbours in self.neighbours() {
            if let [Symbol::Letter(first), Symbol::Letter(second)] = neighbours {
                *counts.entry([first, second]).or_default() += 1;
            }
        }
        let pair = |([first, second], times): ([u16; 2], usize)| Pair { first, second, times };
        let mut pairs: Vec<Pair> = counts.into_iter().map(pair).collect();
        pairs.sort_unstable();
        pairs
    }

    /// Whether the variable is ever written next to a variable or to one of `letters`, at that end.
    pub(crate) fn is_exposed(&self, variable: u16, end: End, letters: &[u16]) -> bool {
        self.neighbours().any(|[left, right]| {
            let (outer, inner) = if end == End::Left { (left, right) } else { (right, left) };
            inner == Symbol::Variable(variable)
                && outer.letter().is_none_or(|a| letters.contains(&a))
        })
    }

    /// The first letter that is neither real nor written.
    pub(crate) fn unused_letter(&self, real: usize) -> Result<u16, Exhausted> {
        let unused = self.letters().last().map_or(0, |&last| usize::from(last) + 1).max(real);
        // Room for a new letter in every place.
        if unused + 4 * self.size() < usize::from(u16::MAX) {
            Ok(unused as u16)
        } else {
            Err(Exhausted::Size)
        }
    }
}

/// A cut that covers at least a quarter of the pairs of different letters, and how many it covers.
pub(crate) fn greedy_cut(pairs: &[Pair]) -> (Cut, usize) {
    // For each letter, the others that it is written next to, and how often.
    let mut links: BTreeMap<u16, Vec<(u16, usize)>> = BTreeMap::new();
    for pair in pairs.iter().filter(|pair| pair.first != pair.second) {
        links.entry(pair.first).or_default().push((pair.second, pair.times));
        links.entry(pair.second).or_default().push((pair.first, pair.times));
    }
    let (mut one, mut other) = (Vec::new(), Vec::new());
    for (letter, links) in links {
        let to = |set: &[u16]| -> usize {
            links.iter().filter(|link| has(set, link.0)).map(|link| link.1).sum()
        };
        if to(&one) > to(&other) {
            other.push(letter);
        } else {
            one.push(letter);
        }
    }
    let covered = |firsts: &[u16], seconds: &[u16]| -> usize {
        let is_covered = |pair: &&Pair| has(firsts, pair.first) && has(seconds, pair.second);
        pairs.iter().filter(is_covered).map(|pair| pair.times).sum()
    };
    let (forwards, backwards) = (covered(&one, &other), covered(&other, &one));
    if forwards > backwards { ([one, other], forwards) } else { ([other, one], backwards) }
}

impl Rewriter<'_> {
    fn deliver(&mut self, branch: Branch, sink: Sink) -> Progress {
        match self.simplify(branch)? {
            Some(child) => sink(self, child),
            None => Ok(ControlFlow::Continue(())),
        }
    }

    pub(crate) fn deliver_all(
        &mut self,
        branches: impl IntoIterator<Item = Branch>,
        sink: Sink,
    ) -> Progress {
        for branch in branches {
            if self.deliver(branch, sink)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Compresses what can cross the boundary of no variable. That needs no branching, and makes
    /// many systems alike.
    pub(crate) fn compress_inner(
        &mut self,
        Child { mut moves, mut state }: Child,
    ) -> Result<Option<Child>, Exhausted> {
        loop {
            let mut branch = Branch::of(&state);
            branch.unsettle(|_| true);
            let mut unused = state.unused_letter(self.domains.letters())?;
            while let Some(pair) = inner_pair(&branch.changed) {
                self.budget.spend(4 * state.size())?;
                unused += if pair[0] == pair[1] {
                    merge_runs(&mut branch, pair[0], unused)
                } else {
                    merge_pairs(&mut branch, &pair.map(|letter| vec![letter]), unused)
                };
            }
            if branch.moves.is_empty() {
                return Ok(Some(Child { moves, state }));
            }
            let Some(simpler) = self.simplify(branch)? else { return Ok(None) };
            moves.extend(simpler.moves);
            state = simpler.state;
        }
    }

    /// Two facing variables have the same letter at that end: a written one, or one that the system
    /// does not know.
    pub(crate) fn guess(
        &mut self,
        state: &State,
        facing: Facing,
        other: u16,
        sink: Sink,
    ) -> Progress {
        let fresh = state.unused_letter(self.domains.letters())?;
        for letter in state.letters().into_iter().chain([fresh]) {
            let mut start = Branch::of(state);
            if letter == fresh {
                start.moves.push(Move::Fresh(fresh));
            }
            for first in popped(&start, facing.variable, facing.end, letter) {
                if self.deliver_all(popped(&first, other, facing.end, letter), sink)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Each exposed end pops a letter that would pair up across it, or is barred from having one.
    /// Then pairs merge.
    pub(crate) fn compress_pairs(&mut self, state: &State, cut: &Cut, sink: Sink) -> Progress {
        let ends = state.live_variables().flat_map(|variable| End::BOTH.map(|end| (variable, end)));
        let unused = state.unused_letter(self.domains.letters())?;
        let (mut exposed, size) = (Vec::new(), state.size());
        for (variable, end) in ends {
            self.budget.spend(size / 2)?;
            if state.is_exposed(variable, end, &cut[end as usize]) {
                exposed.push((variable, end));
            }
        }
        let mut pending = vec![(Branch::of(state), 0)];
        while let Some((mut branch, done)) = pending.pop() {
            if self.is_hopeless(&branch)? {
                continue;
            }
            let Some(&(variable, end)) = exposed.get(done) else {
                let made = merge_pairs(&mut branch, cut, unused);
                self.budget.spend(usize::from(made) * size / 16)?;
                if self.deliver(branch, sink)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
                continue;
            };
            if branch.domain(variable) != Domain::Gone {
                let letters = &cut[end.opposite() as usize];
                for &letter in letters {
                    self.budget.spend(size)?;
                    pending
                        .extend(popped(&branch, variable, end, letter).map(|own| (own, done + 1)));
                }
                branch.bars.extend(letters.iter().map(|&letter| Bar { variable, end, letter }));
            }
            pending.push((branch, done + 1));
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// The two ways to have `letter` at one end: the variable is just that, or it has more.
fn popped(branch: &Branch, variable: u16, end: End, letter: u16) -> [Branch; 2] {
    let letter = Symbol::Letter(letter);
    [vec![letter], end.attach(letter, Symbol::Variable(variable))]
        .map(|image| branch.with(variable, image))
}

/// Two neighbouring letters such that no variable follows the first or a variable, and none
/// precedes the second.
fn inner_pair(equations: &[Equation]) -> Option<[u16; 2]> {
    let (mut before, mut after) = (Vec::new(), Vec::new());
    for pair in neighbours(equations.iter()) {
        match pair {
            [Symbol::Variable(_), Symbol::Variable(_)] => return None,
            [Symbol::Letter(a), Symbol::Variable(_)] => before.push(a),
            [Symbol::Variable(_), Symbol::Letter(b)] => after.push(b),
            _ => {}
        }
    }
    let mut pairs =
        neighbours(equations.iter()).filter_map(|[a, b]| Some([a.letter()?, b.letter()?]));
    pairs.find(|[a, b]| !before.contains(a) && !after.contains(b))
}

/// The letter for `word` among those `made` from `unused` on.
fn name(made: &mut Vec<Meaning>, word: Vec<u16>, unused: u16) -> u16 {
    if let Some(known) = made.iter().find(|meaning| meaning.word == word) {
        return known.letter;
    }
    let letter = unused + made.len() as u16;
    made.push(Meaning { letter, word });
    letter
}

/// Turns each run of two or more into a letter, and returns how many letters that makes.
fn merge_runs(branch: &mut Branch, letter: u16, unused: u16) -> u16 {
    let (mut made, own) = (Vec::new(), Symbol::Letter(letter));
    for side in branch.changed.iter_mut().flat_map(|equation| &mut equation.0) {
        let merged = |run: &[Symbol]| match run {
            [single] => *single,
            _ => Symbol::Letter(name(&mut made, vec![letter; run.len()], unused)),
        };
        *side = side.chunk_by(|&a, &b| a == own && b == own).map(merged).collect();
    }
    let count = made.len() as u16;
    branch.moves.push(Move::Step(Step::Define(made)));
    count
}

/// Turns each pair of the cut into a letter, and returns how many letters that makes.
fn merge_pairs(branch: &mut Branch, cut: &Cut, unused: u16) -> u16 {
    branch.unsettle(|_| true);
    let mut made = Vec::new();
    for side in branch.changed.iter_mut().flat_map(|equation| &mut equation.0) {
        for symbol in std::mem::take(side) {
            match (side.last_mut(), symbol) {
                (Some(Symbol::Letter(a)), Symbol::Letter(b))
                    if has(&cut[0], *a) && has(&cut[1], b) =>
                {
                    *a = name(&mut made, vec![*a, b], unused);
                }
                _ => side.push(symbol),
            }
        }
    }
    let count = made.len() as u16;
    branch.moves.push(Move::Step(Step::Define(made)));
    count
}
