//! Compression of the runs of one letter.
//!
//! Each exposed end of a variable pops its whole run, whose length is a new parameter. Every
//! maximal run in the system then has a length that is linear in the parameters. Runs of equal
//! length become one new letter, so the branches are the ways in which runs can be equal. The least
//! solutions of those equalities are edges, and their Hilbert basis gives loops.

mod layout;

use std::ops::ControlFlow;

use parikh_core::{Exhausted, Int, Vector};
use parikh_sets::{NaturalSolutions, natural_solutions};

use self::layout::{Equality, Item, Layout, Pops, RunId, parameter};
use crate::moves::compress::{Progress, Sink};
use crate::moves::simplify::Rewriter;
use crate::system::domain::Domain;
use crate::system::end::End;
use crate::system::state::{Bar, Branch, Child, Meaning, Move, State, Step};
use crate::{Equation, Symbol};

/// The longest run that an edge may spell. With more, larger exponents are solved, and each edge
/// may take more memory.
const LONGEST_RUN: usize = 100_000;

/// What the first few variables pop.
#[derive(Clone)]
struct Choice {
    /// How many have chosen.
    done: usize,
    pops: Vec<Pops>,
    bars: Vec<Bar>,
}

/// Which of the first few runs are equal.
struct Partition {
    /// For each of them, the first run of its class.
    leaders: Vec<RunId>,
    equalities: Vec<Equality>,
    solutions: NaturalSolutions,
}

impl Partition {
    /// The leader of each class.
    fn classes(&self) -> impl Iterator<Item = RunId> {
        RunId::enumerate(&self.leaders).filter(|(run, leader)| run == *leader).map(|(run, _)| run)
    }

    fn implies(&self, (form, value): Equality) -> bool {
        self.solutions.least.iter().all(|point| form.dot(point) == value)
            && self.solutions.basis.iter().all(|step| form.dot(step).is_zero())
    }

    /// Puts the next run into the class of `leader`, which may be that run itself.
    fn with(mut self, leader: RunId) -> Self {
        self.leaders.push(leader);
        self
    }
}

impl Rewriter<'_> {
    pub(crate) fn compress_runs(&mut self, state: &State, letter: u16, sink: Sink) -> Progress {
        let variables: Vec<u16> = state.live_variables().collect();
        let pops = vec![Pops::default(); state.domains.len()];
        let mut pending = vec![Choice { done: 0, pops, bars: Vec::new() }];
        while let Some(choice) = pending.pop() {
            self.budget.spend(100 + 20 * state.size())?;
            let layout = Layout::new(state, letter, &choice.pops, &choice.bars);
            let next = variables.get(choice.done);
            // A variable that has yet to pop may lengthen the runs beside it, so only the ends can
            // be judged.
            let Some(equalities) = layout.facing_runs(next.is_none()) else { continue };
            if let Some(&variable) = next {
                pending.extend(choice.continuations(state, variable, letter));
            } else if self.classify(&layout, equalities, sink)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Goes through the ways in which the runs can be equal.
    fn classify(&mut self, layout: &Layout, equalities: Vec<Equality>, sink: Sink) -> Progress {
        let mut pending = vec![self.partition(layout, Vec::new(), equalities)?];
        while let Some(partition) = pending.pop() {
            let NaturalSolutions { least, basis } = &partition.solutions;
            self.budget.spend(20 * partition.leaders.len() * (1 + least.len() + basis.len()))?;
            let same = |a: RunId, b: RunId| partition.implies(layout.equality(a, b));
            let classes: Vec<RunId> = partition.classes().collect();
            // Classes that are bound to be equal are dealt with where they are one.
            if least.is_empty()
                || classes.iter().any(|&a| classes.iter().any(|&b| a < b && same(a, b)))
            {
                continue;
            }
            let run = RunId::new(partition.leaders.len());
            if run.index() == layout.runs.len() {
                if self.emit(layout, &partition, sink)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
                continue;
            }
            if let Some(&leader) = classes.iter().find(|&&leader| same(leader, run)) {
                pending.push(partition.with(leader));
                continue;
            }
            for &leader in &classes {
                let (form, value) = layout.equality(leader, run);
                if !form.is_zero() {
                    let equalities = [&partition.equalities[..], &[(form, value)]].concat();
                    let leaders = partition.leaders.clone();
                    pending.push(self.partition(layout, leaders, equalities)?.with(leader));
                }
            }
            pending.push(partition.with(run));
        }
        Ok(ControlFlow::Continue(()))
    }

    fn partition(
        &self,
        layout: &Layout,
        leaders: Vec<RunId>,
        equalities: Vec<Equality>,
    ) -> Result<Partition, Exhausted> {
        let solutions = natural_solutions(&equalities, 2 * layout.pops.len(), self.budget)?;
        Ok(Partition { leaders, equalities, solutions })
    }

    /// Delivers the system in which each class is a letter, once for each least solution.
    fn emit(&mut self, layout: &Layout, partition: &Partition, sink: Sink) -> Progress {
        let unused = layout.state.unused_letter(self.domains.letters())?;
        let compression = Compression { layout, partition, unused };
        let Some(child) = self.simplify(compression.branch())? else {
            return Ok(ControlFlow::Continue(()));
        };
        let mut loops = Vec::new();
        for step in &partition.solutions.basis {
            if step.iter().all(|(parameter, _)| layout.uses(parameter)) {
                loops.push(compression.steps(step, Growth::Lengthen)?);
            }
        }
        for least in &partition.solutions.least {
            let steps = compression.steps(least, Growth::Start)?;
            let mut moves: Vec<Move> = steps.into_iter().map(Move::Step).collect();
            if !loops.is_empty() {
                moves.push(Move::Pump(loops.clone()));
            }
            for variable in layout.whole_variables() {
                moves.push(Move::Step(Step::Substitute(variable, Vec::new())));
            }
            moves.extend_from_slice(&child.moves);
            if sink(self, Child { moves, state: child.state.clone() })?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

impl Choice {
    /// All that the next variable can do.
    fn continuations(mut self, state: &State, variable: u16, letter: u16) -> Vec<Choice> {
        let exposed = End::BOTH.map(|end| state.is_exposed(variable, end, &[letter]));
        let mut choices = Vec::new();
        if exposed.contains(&true) {
            choices.push(self.then(variable, Pops { ends: [true, false], whole: true }));
        }
        for end in End::BOTH {
            if exposed[end as usize] {
                self.bars.push(Bar { variable, end, letter });
            }
        }
        for ends in [[false, false], [true, false], [false, true], [true, true]] {
            if (0..2).all(|end| exposed[end] || !ends[end]) {
                choices.push(self.then(variable, Pops { ends, whole: false }));
            }
        }
        choices
    }

    fn then(&self, variable: u16, pops: Pops) -> Choice {
        let mut next = self.clone();
        next.pops[usize::from(variable)] = pops;
        next.done += 1;
        next
    }
}

/// What some steps do to the runs.
#[derive(Clone, Copy, PartialEq)]
enum Growth {
    Start,
    Lengthen,
}

/// A layout in which each class of runs becomes a letter, from `unused` on.
struct Compression<'a> {
    layout: &'a Layout<'a>,
    partition: &'a Partition,
    unused: u16,
}

impl Compression<'_> {
    fn letter_of(&self, run: RunId) -> u16 {
        self.unused + self.partition.leaders[run].0 as u16
    }

    fn branch(&self) -> Branch {
        let symbol = |item: &Item| match *item {
            Item::Symbol(symbol) => symbol,
            Item::Run(run) => Symbol::Letter(self.letter_of(run)),
        };
        let mut branch = Branch { settled: Vec::new(), ..Branch::of(self.layout.state) };
        for sides in &self.layout.sides {
            let sides = sides.each_ref().map(|side| side.iter().map(symbol).collect());
            branch.changed.push(Equation(sides));
        }
        for &bar in self.layout.bars {
            for class in self.partition.classes() {
                branch.bars.push(Bar { letter: self.letter_of(class), ..bar });
            }
        }
        for variable in self.layout.whole_variables() {
            branch.domains[usize::from(variable)] = Domain::Gone;
        }
        branch
    }

    /// The steps that start the runs with these values of the parameters, or add these values.
    fn steps(&self, parameters: &Vector, growth: Growth) -> Result<Vec<Step>, Exhausted> {
        let mut steps = Vec::new();
        for variable in self.layout.state.live_variables() {
            let mut image = self.popped(variable, End::Left, parameters, growth)?;
            image.push(Symbol::Variable(variable));
            image.extend(self.popped(variable, End::Right, parameters, growth)?);
            if image.len() > 1 {
                steps.push(Step::Substitute(variable, image));
            }
        }
        let mut meanings = Vec::new();
        for class in self.partition.classes() {
            let (letter, run) = (self.letter_of(class), &self.layout.runs[class]);
            let added = run.form.dot(parameters);
            let word = match growth {
                Growth::Start => self.power(&run.constant + &added)?,
                Growth::Lengthen => [vec![letter], self.power(added)?].concat(),
            };
            meanings.push(Meaning { letter, word });
        }
        steps.push(Step::Define(meanings));
        Ok(steps)
    }

    fn popped(
        &self,
        variable: u16,
        end: End,
        parameters: &Vector,
        growth: Growth,
    ) -> Result<Vec<Symbol>, Exhausted> {
        let own = parameter(variable, end);
        let mut length = parameters.get(own);
        if growth == Growth::Start && self.layout.uses(own) {
            length += &Int::ONE;
        }
        Ok(self.power(length)?.into_iter().map(Symbol::Letter).collect())
    }

    fn power(&self, length: Int) -> Result<Vec<u16>, Exhausted> {
        match length.to_usize() {
            Some(length) if length <= LONGEST_RUN => Ok(vec![self.layout.letter; length]),
            _ => Err(Exhausted::Size),
        }
    }
}
