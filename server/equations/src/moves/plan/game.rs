//! The search for a plan: it picks a move, and the solution picks a child. A system is *lost* if
//! each move has a child that is too long or lost.

use indexmap::IndexMap;
use parikh_core::{Exhausted, id};
use rustc_hash::FxBuildHasher;

use super::{Plan, Play};
use crate::moves::simplify::Rewriter;
use crate::system::domain::Domain;
use crate::system::state::{Child, State};

id! {
    /// A system, numbered in the order in which the game has met it.
    PositionId
}

const ROOT: PositionId = PositionId(0);

/// The children of one move.
struct Choice {
    play: Play,
    /// Those that the game goes on from.
    open: Vec<Child>,
    /// Those with fewer variables than the root, the quadratic ones, and those that have a plan.
    done: Vec<Child>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Standing {
    #[default]
    Unreached,
    Pending,
    /// This choice is not known to lose.
    Chosen(usize),
    Lost,
}

#[derive(Default)]
struct Position {
    /// `None` until it is looked at.
    choices: Option<Vec<Choice>>,
    standing: Standing,
    /// The systems whose choice has led here.
    parents: Vec<PositionId>,
}

pub(super) struct Game {
    /// The most symbols that a system may have.
    longest: usize,
    /// How many variables the root has. A power may add one.
    variables: usize,
    positions: IndexMap<State, Position, FxBuildHasher>,
    /// The systems that have no choice yet, or whose choice may have lost.
    pending: Vec<PositionId>,
}

impl Game {
    pub(super) fn new(root: &State, longest: usize) -> Self {
        let positions = IndexMap::from_iter([(root.clone(), Position::default())]);
        Self { longest, variables: root.live_variables().count(), positions, pending: vec![ROOT] }
    }

    pub(super) fn longest(&self) -> usize {
        self.longest
    }

    /// Starts again with another limit. The children that are known stay so.
    pub(super) fn restart(&mut self, longest: usize) {
        for position in self.positions.values_mut() {
            position.standing = Standing::Unreached;
            position.parents.clear();
        }
        (self.longest, self.pending) = (longest, vec![ROOT]);
    }

    /// Whether the root is won. After an error it can go on where it stopped.
    pub(super) fn play(
        &mut self,
        known: &Plan,
        rewriter: &mut Rewriter,
    ) -> Result<bool, Exhausted> {
        while let Some(&at) = self.pending.last() {
            let (state, position) = self.positions.get_index(at.index()).expect("it has been met");
            if position.choices.is_none() {
                self.positions[at.index()].choices = Some(self.choices(state, known, rewriter)?);
            }
            rewriter.budget.spend(20 * self.longest)?;
            self.pending.pop();
            self.choose(at);
            if self.positions[ROOT.index()].standing == Standing::Lost {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn choices(
        &self,
        state: &State,
        known: &Plan,
        rewriter: &mut Rewriter,
    ) -> Result<Vec<Choice>, Exhausted> {
        let is_open = |Child { state: child, .. }: &Child| {
            child.live_variables().count() >= self.variables
                && !child.is_quadratic()
                && !known.contains_key(child)
        };
        let mut plays =
            Vec::from_iter(state.facings(rewriter.budget)?.into_iter().map(Play::Nielsen));
        if state.live_variables().count() == self.variables
            && let Some(power) = state.domains.iter().rposition(|&domain| domain == Domain::Gone)
        {
            let periods = state.periods();
            rewriter.budget.spend(100 * periods.len() * state.size())?;
            plays.extend(periods.into_iter().map(|period| Play::Power(period, power as u16)));
        }
        let mut choices = Vec::new();
        for play in plays {
            let (open, done) = rewriter.play(state, &play)?.into_iter().partition(is_open);
            let choice = Choice { play, open, done };
            if choice.open.is_empty() {
                return Ok(vec![choice]);
            }
            choices.push(choice);
        }
        Ok(choices)
    }

    fn standing(&self, child: &Child) -> Standing {
        self.positions.get(&child.state).map_or(Standing::Unreached, |own| own.standing)
    }

    /// Takes the move whose new children are shortest, or tells the parents that none is left.
    fn choose(&mut self, at: PositionId) {
        let choices = self.positions[at.index()].choices.take().expect("it has been looked at");
        let loses = |child: &Child| {
            child.state.size() > self.longest || self.standing(child) == Standing::Lost
        };
        // Short equations beside a long one are a help, so they do not count.
        let longest_equation =
            |child: &Child| child.state.equations.iter().map(|own| own.len()).max();
        let new_sizes = |choice: &Choice| {
            let new = choice.open.iter().filter(|own| self.standing(own) == Standing::Unreached);
            let mut sizes: Vec<usize> = new.filter_map(longest_equation).collect();
            sizes.sort_unstable_by(|a, b| b.cmp(a));
            sizes
        };
        let left = (0..choices.len()).filter(|&own| !choices[own].open.iter().any(loses));
        let best = left.min_by_key(|&own| new_sizes(&choices[own]));
        let position = &mut self.positions[at.index()];
        position.standing = best.map_or(Standing::Lost, Standing::Chosen);
        match best {
            Some(best) => choices[best].open.iter().for_each(|child| self.follow(at, &child.state)),
            None => self.pending.append(&mut position.parents),
        }
        self.positions[at.index()].choices = Some(choices);
    }

    fn follow(&mut self, parent: PositionId, child: &State) {
        let entry = self.positions.entry(child.clone());
        let at = PositionId::new(entry.index());
        let position = entry.or_default();
        if position.standing == Standing::Unreached {
            position.standing = Standing::Pending;
            self.pending.push(at);
        }
        if !position.parents.contains(&parent) {
            position.parents.push(parent);
        }
    }

    /// Adds the choices of a game that is won. None of them leads to a lost system.
    pub(super) fn add_to(self, plan: &mut Plan) {
        for (state, position) in self.positions {
            if let (Standing::Chosen(at), Some(mut choices)) = (position.standing, position.choices)
            {
                let Choice { play, open, done } = choices.swap_remove(at);
                plan.insert(state, (play, open.into_iter().chain(done).collect()));
            }
        }
    }
}
