//! What is done to every system without branching. It has a solution afterwards if it had one
//! before, and without a window also only then.

use parikh_automata::Supply;
use parikh_core::{Budget, Exhausted};

use super::moves::Stride;
use super::system::{Equation, Facts, Letters, Piece, System};
use crate::system::end::End;

/// How many pieces of each side are kept at each end, or only at one.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub(super) width: usize,
    pub(super) only: Option<End>,
}

/// What the values of a solution are found from.
pub(super) enum Step {
    Substitute(u16, Vec<Piece>),
    /// On each side, the variables at these first and last places take what the other side has.
    Absorb(Equation, [[usize; 2]; 2]),
    /// In an equation about one end, the variable at this place of this side does.
    Cover(Equation, End, usize, usize),
}

pub(super) struct Simplifier<'a> {
    pub(super) letters: &'a Letters,
    pub(super) budget: &'a Budget,
    pub(super) window: Option<Window>,
    /// The most pieces of a system.
    pub(super) largest: usize,
    pub(super) log: Option<Vec<Step>>,
}

/// What one look at an equation comes to.
enum Finding {
    Impossible,
    True,
    Settled,
    Substitute(u16, Vec<Piece>),
}

impl Simplifier<'_> {
    pub(super) fn child(
        &mut self,
        parent: &System,
        stride: Stride,
    ) -> Result<Option<System>, Exhausted> {
        let mut system = parent.clone();
        if let (Some(letter), Some(Piece::Variable(part))) =
            (parent.facts(stride.variable).letter, stride.outer)
        {
            system.facts[usize::from(part)].letter = Some(letter);
        }
        system.facts[usize::from(stride.variable)].is_filled = false;
        if let Some(filled) = stride.filled {
            system.facts[usize::from(filled)].is_filled = true;
        }
        self.substitute(&mut system, stride.variable, stride.image())?;
        self.simplify(system)
    }

    fn note(&mut self, step: impl FnOnce() -> Step) {
        if let Some(log) = &mut self.log {
            log.push(step());
        }
    }

    fn substitute(
        &mut self,
        system: &mut System,
        variable: u16,
        image: Vec<Piece>,
    ) -> Result<(), Exhausted> {
        let (old, mut size) = (Piece::Variable(variable), 0);
        for side in system.equations.iter_mut().flat_map(|equation| &mut equation.sides) {
            let uses = side.iter().filter(|&&piece| piece == old).count();
            size += side.len() + uses * image.len();
            if size > self.largest {
                return Err(Exhausted::Size);
            }
            if uses > 0 {
                let mut new = Vec::with_capacity(side.len() + uses * image.len());
                for part in side.split(|&piece| piece == old) {
                    new.extend(part);
                    new.extend(&image);
                }
                new.truncate(new.len() - image.len());
                *side = new;
            }
        }
        self.note(|| Step::Substitute(variable, image));
        self.budget.spend(2 * size)
    }

    pub(super) fn simplify(&mut self, mut system: System) -> Result<Option<System>, Exhausted> {
        loop {
            self.budget.spend(40 + 2 * system.size() + system.facts.len())?;
            let mut at = 0;
            while let Some(equation) = system.equations.get_mut(at) {
                match self.examine(equation, &mut system.facts)? {
                    Finding::Impossible => return Ok(None),
                    Finding::True => drop(system.equations.remove(at)),
                    Finding::Settled => at += 1,
                    Finding::Substitute(variable, image) => {
                        self.substitute(&mut system, variable, image)?;
                        at = 0;
                    }
                }
            }
            let occurrences = system.occurrences();
            if !self.absorb(&mut system, &occurrences) && !self.narrow(&mut system) {
                for (facts, _) in system.facts.iter_mut().zip(occurrences).filter(|own| own.1 == 0)
                {
                    *facts = Facts::default();
                }
                return Ok(Some(system));
            }
        }
    }

    fn examine(&self, equation: &mut Equation, facts: &mut [Facts]) -> Result<Finding, Exhausted> {
        self.budget.spend(20)?;
        // Commuting at one end can take away the piece at the other, and so lay bare more.
        let mut before = usize::MAX;
        while equation.size() < before {
            before = equation.size();
            for end in equation.ends() {
                if !self.cancel(&mut equation.sides, end, facts)? {
                    return Ok(Finding::Impossible);
                }
            }
        }
        if equation.only.is_some() {
            let is_over = equation.sides.iter().any(Vec::is_empty);
            return Ok(if is_over { Finding::True } else { Finding::Settled });
        }
        let [left, right] = &equation.sides;
        for (own, other) in [(left, right), (right, left)] {
            return Ok(match (&own[..], &other[..]) {
                ([], []) => Finding::True,
                ([], &[Piece::Variable(x), ..]) if !facts[usize::from(x)].is_filled => {
                    Finding::Substitute(x, Vec::new())
                }
                ([], _) => Finding::Impossible,
                (&[only @ Piece::Variable(x)], [_, ..])
                    if facts[usize::from(x)].letter.is_none() && !other.contains(&only) =>
                {
                    Finding::Substitute(x, other.clone())
                }
                _ => continue,
            });
        }
        Ok(if self.counts_can_agree(equation, facts)? {
            Finding::Settled
        } else {
            Finding::Impossible
        })
    }

    /// Takes off what both sides have at one end. Says whether they can agree there.
    fn cancel(
        &self,
        sides: &mut [Vec<Piece>; 2],
        end: End,
        facts: &mut [Facts],
    ) -> Result<bool, Exhausted> {
        while let Some([a, b]) = { end.pairs(sides).next() } {
            self.budget.spend(8 + (sides[0].len() + sides[1].len()) / 16)?;
            let mut rests = [None; 2];
            if let (Piece::Run(a), Piece::Run(b)) = (a, b) {
                let shared = a.len().min(b.len());
                let ([a, a_rest], [b, b_rest]) = (a.split(end, shared), b.split(end, shared));
                self.budget.spend(shared / 16)?;
                if a.map(|own| self.letters.of(own)) != b.map(|own| self.letters.of(own)) {
                    return Ok(false);
                }
                rests = [a_rest, b_rest].map(|rest| rest.map(Piece::Run));
            } else if a != b {
                if (0..2).any(|side| self.commute(sides, side, end, facts)) {
                    continue;
                }
                break;
            }
            for (side, rest) in sides.iter_mut().zip(rests) {
                let at = place(side, end, 0);
                side.splice(at..=at, rest);
            }
        }
        Ok(true)
    }

    /// Cancels the variable `X` at the end of one side against an `X` that the other side has behind
    /// a power `u` of one letter. If `u` is not empty, `X` is a prefix of `uX`, and so a power of
    /// that letter too. Then `uX = Xu`.
    fn commute(
        &self,
        sides: &mut [Vec<Piece>; 2],
        side: usize,
        end: End,
        facts: &mut [Facts],
    ) -> bool {
        let Some(&Piece::Variable(variable)) = end.nth(&sides[side], 0) else { return false };
        let mut letter = facts[usize::from(variable)].letter;
        let mut is_power = letter.is_some();
        for depth in 0.. {
            let own = match end.nth(&sides[1 - side], depth) {
                Some(&Piece::Variable(own)) if own == variable && is_power => {
                    facts[usize::from(variable)].letter = letter;
                    sides[side].remove(place(&sides[side], end, 0));
                    sides[1 - side].remove(place(&sides[1 - side], end, depth));
                    return true;
                }
                Some(&Piece::Variable(own)) => {
                    is_power |= facts[usize::from(own)].is_filled;
                    facts[usize::from(own)].letter
                }
                Some(&Piece::Run(run)) => {
                    is_power = true;
                    let first = self.letters.of(run)[0];
                    (self.letters.repeats(end, run, first) == run.len()).then_some(first)
                }
                None => None,
            };
            if own.is_none_or(|own| own != *letter.get_or_insert(own)) {
                break;
            }
        }
        false
    }

    /// Whether, for each letter, the variables can make up for what one side lacks of it.
    fn counts_can_agree(&self, equation: &Equation, facts: &[Facts]) -> Result<bool, Exhausted> {
        let signed = || {
            equation
                .sides
                .iter()
                .zip([1, -1])
                .flat_map(|(side, sign)| side.iter().map(move |&own| (own, sign)))
        };
        let mut surplus = vec![0i64; facts.len()];
        for (piece, sign) in signed() {
            if let Piece::Variable(variable) = piece {
                surplus[usize::from(variable)] += sign;
            }
        }
        self.budget.spend(2 * facts.len())?;
        let supply = |letter: Option<u16>| {
            let able = surplus
                .iter()
                .zip(facts)
                .filter(|own| own.1.letter.is_none() || own.1.letter == letter);
            Supply::of(able.map(|(&times, _)| times.into()))
        };
        if supply(None).is_unlimited() {
            return Ok(true);
        }
        let mut lacking = vec![0i64; self.letters.alphabet];
        for (piece, sign) in signed() {
            if let Piece::Run(run) = piece {
                self.budget.spend(run.len())?;
                self.letters.of(run).iter().for_each(|&own| lacking[usize::from(own)] -= sign);
            }
        }
        for (letter, &count) in (0..).zip(&lacking).filter(|own| *own.1 != 0) {
            self.budget.spend(2 * facts.len())?;
            if !supply(Some(letter)).covers(&count.into()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Uses variables that occur once and may be any word. With one on each side, only what is
    /// outside the outermost ones must agree. Says whether an equation has changed.
    fn absorb(&mut self, system: &mut System, occurrences: &[usize]) -> bool {
        let facts = &system.facts;
        let is_free = |piece: &Piece| matches!(*piece, Piece::Variable(x) if occurrences[usize::from(x)] == 1 && facts[usize::from(x)].letter.is_none());
        let (mut has_changed, mut added) = (false, Vec::new());
        for equation in &mut system.equations {
            let places = equation.sides.each_ref().map(|side| {
                Some([side.iter().position(is_free)?, side.iter().rposition(is_free)?])
            });
            match (equation.only, places) {
                (None, [Some(left), Some(right)]) => {
                    self.note(|| Step::Absorb(equation.clone(), [left, right]));
                    let [a, b] = &mut equation.sides;
                    let sides = [a.split_off(left[1] + 1), b.split_off(right[1] + 1)];
                    added.push(Equation { sides, only: Some(End::Right) });
                    a.truncate(left[0]);
                    b.truncate(right[0]);
                    equation.only = Some(End::Left);
                }
                (Some(end), _) if let Some(side) = places.iter().position(Option::is_some) => {
                    let [first, last] = places[side].unwrap_or_default();
                    let (at, kept) = match end {
                        End::Left => (first, first),
                        End::Right => (last, equation.sides[side].len() - last - 1),
                    };
                    self.note(|| Step::Cover(equation.clone(), end, side, at));
                    keep(&mut equation.sides[side], end, kept);
                }
                _ => continue,
            }
            has_changed = true;
        }
        system.equations.extend(added);
        has_changed
    }

    /// Drops what is outside the window, and says whether there was anything.
    fn narrow(&self, system: &mut System) -> bool {
        let Some(Window { width, only }) = self.window else { return false };
        let is_wide = |equation: &Equation| {
            equation.sides.iter().any(|side| side.len() > width)
                || only.is_some() && equation.only != only
        };
        let wide: Vec<Equation> = system.equations.extract_if(.., |own| is_wide(own)).collect();
        for equation in &wide {
            for end in equation.ends().filter(|&end| only.is_none_or(|own| own == end)) {
                let mut sides = equation.sides.clone();
                sides.iter_mut().for_each(|side| keep(side, end, width));
                system.equations.push(Equation { sides, only: Some(end) });
            }
        }
        !wide.is_empty()
    }
}

/// The index of the piece that is `depth` places from an end.
fn place(side: &[Piece], end: End, depth: usize) -> usize {
    if end == End::Left { depth } else { side.len() - 1 - depth }
}

/// Keeps at most so many pieces at one end.
fn keep(side: &mut Vec<Piece>, end: End, count: usize) {
    match end {
        End::Left => side.truncate(count),
        End::Right => drop(side.drain(..side.len().saturating_sub(count))),
    }
}
