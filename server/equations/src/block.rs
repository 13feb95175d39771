//! Compression of the runs of one letter.
//!
//! Each exposed end of a variable pops its whole run, whose length is a new parameter. Every maximal run in the system
//! then has a length that is linear in the parameters. Runs of equal length become one new letter, so the branches are
//! the ways in which runs can be equal. The least solutions of those equalities are edges, and their Hilbert basis
//! gives loops.

use std::ops::ControlFlow;

use parikh_sets::{Exhausted, Int, NaturalSolutions, Vector, natural_solutions};

use crate::compress::{Progress, Sink};
use crate::domain::Domain;
use crate::simplify::Workshop;
use crate::state::{Branch, End, Move, State, Step};
use crate::{Equation, Symbol};

/// The longest run that an edge may spell.
const LONGEST_RUN: usize = 100_000;

/// What a variable does: at which ends it pops a run, and whether that run is all of it.
#[derive(Clone, Copy, Default)]
struct Pops {
    ends: [bool; 2],
    whole: bool,
}

/// A length `constant + form · parameters`. Parameter `2x + end` is one less than the run at that end of `x`.
#[derive(Clone, PartialEq)]
struct Run {
    form: Vector,
    constant: Int,
}

impl Run {
    fn equality(&self, other: &Run) -> (Vector, Int) {
        (&self.form - &other.form, &other.constant - &self.constant)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Item {
    Symbol(Symbol),
    Run(usize),
}

/// The system once every variable has popped.
struct Layout<'a> {
    state: &'a State,
    letter: u16,
    pops: &'a [Pops],
    bars: &'a [(u16, End, u16)],
    runs: Vec<Run>,
    sides: Vec<[Vec<Item>; 2]>,
}

impl Workshop<'_> {
    pub(crate) fn compress_runs(&mut self, state: &State, letter: u16, sink: Sink) -> Progress {
        let variables: Vec<u16> = state.live_variables().collect();
        let mut pending = vec![(Vec::new(), vec![Pops::default(); state.domains.len()], 0)];
        while let Some((mut bars, pops, done)) = pending.pop() {
            self.budget.spend(100 + 20 * state.size())?;
            let layout = Layout::new(state, letter, &pops, &bars);
            // A variable that has yet to pop may lengthen the runs beside it, so only the ends can be judged.
            let Some(equalities) = layout.facing_runs(done == variables.len()) else { continue };
            let Some(&variable) = variables.get(done) else {
                if self.classify(&layout, equalities, sink)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
                continue;
            };
            let exposed = End::BOTH.map(|end| state.is_exposed(variable, end, &[letter]));
            let mut choose = |bars: &Vec<_>, own: Pops| {
                let mut pops = pops.clone();
                pops[usize::from(variable)] = own;
                pending.push((bars.clone(), pops, done + 1));
            };
            if exposed.contains(&true) {
                choose(&bars, Pops { ends: [true, false], whole: true });
            }
            bars.extend(
                End::BOTH
                    .into_iter()
                    .filter(|&end| exposed[end as usize])
                    .map(|end| (variable, end, letter)),
            );
            for ends in [[false, false], [true, false], [false, true], [true, true]] {
                if (0..2).all(|end| exposed[end] || !ends[end]) {
                    choose(&bars, Pops { ends, whole: false });
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Goes through the ways in which the runs can be equal.
    fn classify(
        &mut self,
        layout: &Layout,
        equalities: Vec<(Vector, Int)>,
        sink: Sink,
    ) -> Progress {
        let unknowns = 2 * layout.pops.len();
        let solutions = natural_solutions(&equalities, unknowns, self.budget)?;
        // For each run so far, the first run of its class.
        let mut pending = vec![(Vec::<usize>::new(), equalities, solutions)];
        while let Some((leaders, equalities, solutions)) = pending.pop() {
            self.budget
                .spend(20 * leaders.len() * (1 + solutions.least.len() + solutions.basis.len()))?;
            let same = |a: usize, b: usize| {
                let (form, value) = layout.runs[a].equality(&layout.runs[b]);
                solutions.least.iter().all(|point| form.dot(point) == value)
                    && solutions.basis.iter().all(|step| form.dot(step).is_zero())
            };
            let classes: Vec<usize> =
                (0..leaders.len()).filter(|&run| leaders[run] == run).collect();
            // Classes that are bound to be equal are dealt with where they are one.
            if solutions.least.is_empty()
                || classes.iter().any(|&a| classes.iter().any(|&b| a < b && same(a, b)))
            {
                continue;
            }
            let run = leaders.len();
            if run == layout.runs.len() {
                if self.emit(layout, &leaders, &solutions, sink)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
                continue;
            }
            let joined = |leader: usize| [&leaders[..], &[leader]].concat();
            if let Some(&leader) = classes.iter().find(|&&leader| same(leader, run)) {
                pending.push((joined(leader), equalities, solutions));
                continue;
            }
            for &leader in &classes {
                let (form, value) = layout.runs[leader].equality(&layout.runs[run]);
                if !form.is_zero() {
                    let equalities = [&equalities[..], &[(form, value)]].concat();
                    let solutions = natural_solutions(&equalities, unknowns, self.budget)?;
                    pending.push((joined(leader), equalities, solutions));
                }
            }
            pending.push((joined(run), equalities, solutions));
        }
        Ok(ControlFlow::Continue(()))
    }

    fn emit(
        &mut self,
        layout: &Layout,
        leaders: &[usize],
        solutions: &NaturalSolutions,
        sink: Sink,
    ) -> Progress {
        let unused = layout.state.unused_letter(self.domains.letters())?;
        let symbol = |item: &Item| match *item {
            Item::Symbol(symbol) => symbol,
            Item::Run(run) => Symbol::Letter(unused + leaders[run] as u16),
        };
        let mut branch = Branch { settled: Vec::new(), ..Branch::of(layout.state) };
        branch.changed = layout
            .sides
            .iter()
            .map(|sides| Equation(sides.each_ref().map(|side| side.iter().map(symbol).collect())))
            .collect();
        let classes = (0..leaders.len())
            .filter(|&run| leaders[run] == run)
            .map(|run| (unused + run as u16, &layout.runs[run]));
        branch.bars = layout
            .bars
            .iter()
            .flat_map(|&(x, end, _)| classes.clone().map(move |class| (x, end, class.0)))
            .collect();
        let whole = layout.state.live_variables().filter(|&x| layout.pops[usize::from(x)].whole);
        whole.clone().for_each(|x| branch.domains[usize::from(x)] = Domain::Gone);
        let Some((later, child)) = self.simplify(branch)? else {
            return Ok(ControlFlow::Continue(()));
        };

        // The first steps start each run; those of a loop lengthen them.
        let steps = |point: &Vector, first: bool| -> Result<Vec<Step>, Exhausted> {
            let power = |length: Int| {
                length
                    .to_usize()
                    .filter(|&n| n <= LONGEST_RUN)
                    .map(|n| vec![layout.letter; n])
                    .ok_or(Exhausted::Size)
            };
            let mut steps = Vec::new();
            for x in layout.state.live_variables() {
                let popped = |end: usize| {
                    power(
                        point.get(2 * usize::from(x) + end)
                            + Int::from(u32::from(first && layout.pops[usize::from(x)].ends[end])),
                    )
                };
                let [left, right] =
                    [popped(0)?, popped(1)?].map(|run| run.into_iter().map(Symbol::Letter));
                let image: Vec<Symbol> = left.chain([Symbol::Variable(x)]).chain(right).collect();
                steps.extend((image.len() > 1).then_some(Step::Substitute(x, image)));
            }
            let meaning = |(letter, run): (u16, &Run)| match first {
                true => Ok((letter, power(&run.constant + &run.form.dot(point))?)),
                false => Ok((letter, [vec![letter], power(run.form.dot(point))?].concat())),
            };
            steps.push(Step::Define(
                classes.clone().map(meaning).collect::<Result<_, Exhausted>>()?,
            ));
            Ok(steps)
        };
        let used = |step: &&Vector| {
            step.iter().all(|(parameter, _)| layout.pops[parameter / 2].ends[parameter % 2])
        };
        let loops: Vec<Vec<Step>> = solutions
            .basis
            .iter()
            .filter(used)
            .map(|step| steps(step, false))
            .collect::<Result<_, _>>()?;
        for least in &solutions.least {
            let mut moves: Vec<Move> = steps(least, true)?.into_iter().map(Move::Step).collect();
            moves.extend((!loops.is_empty()).then(|| Move::Pump(loops.clone())));
            moves.extend(whole.clone().map(|x| Move::Step(Step::Substitute(x, Vec::new()))));
            if sink(self, ([moves, later.clone()].concat(), child.clone()))?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

impl<'a> Layout<'a> {
    fn new(state: &'a State, letter: u16, pops: &'a [Pops], bars: &'a [(u16, End, u16)]) -> Self {
        let mut runs: Vec<Run> = Vec::new();
        let mut lay = |side: &Vec<Symbol>| {
            let (mut items, mut open) = (Vec::new(), None::<Run>);
            let mut close = |items: &mut Vec<Item>, open: &mut Option<Run>| {
                let Some(run) = open.take() else { return };
                items.push(Item::Run(runs.iter().position(|known| *known == run).unwrap_or_else(
                    || {
                        runs.push(run);
                        runs.len() - 1
                    },
                )));
            };
            let lengthen = |open: &mut Option<Run>, form: Vector| {
                let run = open.get_or_insert(Run { form: Vector::ZERO, constant: Int::ZERO });
                *run = Run { form: &run.form + &form, constant: &run.constant + &Int::ONE };
            };
            for &symbol in side {
                let (own, at) = symbol
                    .variable()
                    .map_or((Pops::default(), 0), |x| (pops[usize::from(x)], 2 * usize::from(x)));
                if symbol == Symbol::Letter(letter) || own.ends[0] {
                    lengthen(&mut open, if own.ends[0] { Vector::unit(at) } else { Vector::ZERO });
                }
                if symbol != Symbol::Letter(letter) && !own.whole {
                    close(&mut items, &mut open);
                    items.push(Item::Symbol(symbol));
                }
                if own.ends[1] {
                    lengthen(&mut open, Vector::unit(at + 1));
                }
            }
            close(&mut items, &mut open);
            items
        };
        let sides =
            state.equations.iter().map(|equation| equation.0.each_ref().map(&mut lay)).collect();
        Self { state, letter, pops, bars, runs, sides }
    }

    /// The equalities of runs that face each other at the ends, or `None` at a clash. Until the runs are `maximal`, the
    /// walk stops at the first two.
    fn facing_runs(&self, maximal: bool) -> Option<Vec<(Vector, Int)>> {
        let mut equalities = Vec::new();
        for ([left, right], end) in
            self.sides.iter().flat_map(|sides| End::BOTH.map(|end| (sides, end)))
        {
            for pair in
                (0..).map_while(|depth| Some([*end.nth(left, depth)?, *end.nth(right, depth)?]))
            {
                match pair {
                    [Item::Run(a), Item::Run(b)] if maximal => {
                        equalities.extend((a != b).then(|| self.runs[a].equality(&self.runs[b])))
                    }
                    [Item::Symbol(a), Item::Symbol(b)] if a == b => {}
                    [Item::Run(_), Item::Symbol(Symbol::Variable(x))]
                    | [Item::Symbol(Symbol::Variable(x)), Item::Run(_)]
                        if self.bars.contains(&(x, end, self.letter)) =>
                    {
                        return None;
                    }
                    [
                        Item::Run(_) | Item::Symbol(Symbol::Letter(_)),
                        Item::Symbol(Symbol::Letter(_)),
                    ]
                    | [Item::Symbol(Symbol::Letter(_)), Item::Run(_)] => return None,
                    _ => break,
                }
            }
        }
        Some(equalities)
    }
}
