//! Jeż's recompression: guessing an end letter, and compressing pairs. Variables are not empty and have no constraints.
//!
//! For a given solution, the branch that matches its first and last letters leaves no pair across the boundary of a
//! variable, so compressing the system and compressing the solution agree.

use std::ops::ControlFlow;

use parikh_sets::Exhausted;
use rustc_hash::FxHashMap;

use crate::domain::Domain;
use crate::nielsen::Facing;
use crate::simplify::Workshop;
use crate::state::{Branch, Child, End, Move, State, Step};
use crate::{Equation, Symbol};

/// Receives the children of an operation one by one, and may call it off.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&mut Workshop, Child) -> Progress;
pub(crate) type Progress = Result<ControlFlow<()>, Exhausted>;

/// Disjoint sets of letters. A letter of the first followed by one of the second is a pair to compress.
pub(crate) type Cut = [Vec<u16>; 2];

impl State {
    /// How often each two letters are written side by side, in a fixed order.
    pub(crate) fn pairs(&self) -> Vec<([u16; 2], usize)> {
        let mut counts: FxHashMap<[u16; 2], usize> = FxHashMap::default();
        for window in
            self.equations.iter().flat_map(|equation| &equation.0).flat_map(|side| side.windows(2))
        {
            if let [Symbol::Letter(a), Symbol::Letter(b)] = *window {
                *counts.entry([a, b]).or_default() += 1;
            }
        }
        let mut pairs: Vec<_> = counts.into_iter().collect();
        pairs.sort_unstable();
        pairs
    }

    /// Whether the variable is ever written next to a variable or to one of `letters`, at that end.
    pub(crate) fn is_exposed(&self, variable: u16, end: End, letters: &[u16]) -> bool {
        let mut windows =
            self.equations.iter().flat_map(|equation| &equation.0).flat_map(|side| side.windows(2));
        windows.any(|window| {
            window[1 - end as usize] == Symbol::Variable(variable)
                && window[end as usize].letter().is_none_or(|a| letters.contains(&a))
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
pub(crate) fn greedy_cut(pairs: &[([u16; 2], usize)]) -> (Cut, usize) {
    let mut letters: Vec<u16> =
        pairs.iter().filter(|([a, b], _)| a != b).flat_map(|pair| pair.0).collect();
    letters.sort_unstable();
    letters.dedup();
    let mut cut = Cut::default();
    for letter in letters {
        let links = |set: &[u16]| -> usize {
            pairs
                .iter()
                .filter(|([a, b], _)| {
                    *a == letter && set.contains(b) || *b == letter && set.contains(a)
                })
                .map(|pair| pair.1)
                .sum()
        };
        cut[usize::from(links(&cut[0]) > links(&cut[1]))].push(letter);
    }
    let covered = |cut: &Cut| {
        pairs
            .iter()
            .filter(|([a, b], _)| cut[0].contains(a) && cut[1].contains(b))
            .map(|pair| pair.1)
            .sum()
    };
    let mirrored = [cut[1].clone(), cut[0].clone()];
    [cut, mirrored]
        .into_iter()
        .map(|cut| {
            let count = covered(&cut);
            (cut, count)
        })
        .max_by_key(|found| found.1)
        .unwrap_or_default()
}

impl Workshop<'_> {
    fn deliver(&mut self, branch: Branch, sink: Sink) -> Progress {
        self.simplify(branch)?.map_or(Ok(ControlFlow::Continue(())), |child| sink(self, child))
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

    /// Compresses what can cross the boundary of no variable. That needs no branching, and makes many systems alike.
    pub(crate) fn compress_inner(
        &mut self,
        (mut moves, mut state): Child,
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
                return Ok(Some((moves, state)));
            }
            let Some((later, simpler)) = self.simplify(branch)? else { return Ok(None) };
            moves.extend(later);
            state = simpler;
        }
    }

    /// Two facing variables have the same letter at that end: a written one, or one that the system does not know.
    pub(crate) fn guess(
        &mut self,
        state: &State,
        facing: Facing,
        other: u16,
        sink: Sink,
    ) -> Progress {
        let fresh = state.unused_letter(self.domains.letters())?;
        let branches = state.letters().into_iter().chain([fresh]).flat_map(|letter| {
            let mut start = Branch::of(state);
            start.moves.extend((letter == fresh).then_some(Move::Fresh(fresh)));
            let images = move |x: u16| {
                [
                    vec![Symbol::Letter(letter)],
                    facing.end.attach(Symbol::Letter(letter), Symbol::Variable(x)),
                ]
            };
            let firsts = images(facing.variable).map(|image| start.with(facing.variable, image));
            firsts
                .into_iter()
                .flat_map(move |first| images(other).map(|image| first.with(other, image)))
        });
        self.deliver_all(branches, sink)
    }

    /// Each exposed end pops a letter that would pair up across it, or is barred from having one. Then pairs merge.
    pub(crate) fn compress_pairs(&mut self, state: &State, cut: &Cut, sink: Sink) -> Progress {
        let ends = state.live_variables().flat_map(|variable| End::BOTH.map(|end| (variable, end)));
        let exposed: Vec<(u16, End)> = ends
            .filter(|&(variable, end)| state.is_exposed(variable, end, &cut[end as usize]))
            .collect();
        let unused = state.unused_letter(self.domains.letters())?;
        let mut pending = vec![(Branch::of(state), 0)];
        while let Some((mut branch, done)) = pending.pop() {
            if self.is_hopeless(&branch)? {
                continue;
            }
            let Some(&(variable, end)) = exposed.get(done) else {
                merge_pairs(&mut branch, cut, unused);
                if self.deliver(branch, sink)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
                continue;
            };
            if branch.domain(variable) != Domain::Gone {
                let letters = &cut[1 - end as usize];
                for letter in letters.iter().map(|&letter| Symbol::Letter(letter)) {
                    let images = [vec![letter], end.attach(letter, Symbol::Variable(variable))];
                    pending.extend(images.map(|image| (branch.with(variable, image), done + 1)));
                }
                branch.bars.extend(letters.iter().map(|&letter| (variable, end, letter)));
            }
            pending.push((branch, done + 1));
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// Two neighbouring letters such that no variable follows the first or a variable, and none precedes the second.
fn inner_pair(equations: &[Equation]) -> Option<[u16; 2]> {
    let windows =
        || equations.iter().flat_map(|equation| &equation.0).flat_map(|side| side.windows(2));
    let (mut before, mut after) = (Vec::new(), Vec::new());
    for window in windows() {
        match *window {
            [Symbol::Variable(_), Symbol::Variable(_)] => return None,
            [Symbol::Letter(a), Symbol::Variable(_)] => before.push(a),
            [Symbol::Variable(_), Symbol::Letter(b)] => after.push(b),
            _ => {}
        }
    }
    let mut pairs = windows().filter_map(|window| Some([window[0].letter()?, window[1].letter()?]));
    pairs.find(|[a, b]| !before.contains(a) && !after.contains(b))
}

/// The letter for `word` among those `made` from `unused` on.
fn name(made: &mut Vec<(u16, Vec<u16>)>, word: Vec<u16>, unused: u16) -> u16 {
    let known = made.iter().position(|meaning| meaning.1 == word);
    let letter = unused + known.unwrap_or(made.len()) as u16;
    made.extend(known.is_none().then_some((letter, word)));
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
    let mut made: Vec<(u16, Vec<u16>)> = Vec::new();
    for side in branch.changed.iter_mut().flat_map(|equation| &mut equation.0) {
        for symbol in std::mem::take(side) {
            match (side.last_mut(), symbol) {
                (Some(Symbol::Letter(a)), Symbol::Letter(b))
                    if cut[0].contains(a) && cut[1].contains(&b) =>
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
