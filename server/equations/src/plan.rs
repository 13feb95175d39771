//! Chooses an end for each system, so that Nielsen's moves stay among short systems until a
//! variable goes.
//!
//! An end that looks best can lead to ever longer systems, where another leads to a cycle. So this
//! is a game: the plan picks an end, and the solution picks a child. A system is *lost* if each end
//! has a child that is too long or lost. Every end covers all solutions, so the choice can make a
//! graph larger or smaller, but never wrong.

mod offsets;
#[cfg(test)]
mod properties;
mod reduce;

use indexmap::IndexMap;
use parikh_sets::{Exhausted, id};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::simplify::Rewriter;
use crate::state::{Child, State};

/// The fewest variables that a plan is made for. With fewer, compression is quick and sure.
pub(crate) const FEWEST_VARIABLES: usize = 3;

/// How many more symbols than its root the first game allows. With more, fewer games are lost, and
/// each has more systems.
const FIRST_GROWTH: usize = 8;

/// The same for the last game. With more, plans are sought for longer where there are none.
const LAST_GROWTH: usize = 100;

/// The most symbols of a system in any game. With more, longer equations are tried, and one step,
/// which cannot be interrupted, takes longer.
const LONGEST_SYSTEM: usize = 300;

id! {
    /// A system, numbered in the order in which the game has met it.
    PositionId
}

/// The children of each system that a plan has been found for.
type Plan = FxHashMap<State, Vec<Child>>;

/// The plans of one search.
#[derive(Default)]
pub(crate) struct Planner {
    plan: Plan,
    /// The game that a budget has interrupted.
    game: Option<Game>,
}

impl Planner {
    /// Whether the children of this system are the planner's to find.
    pub(crate) fn is_for(state: &State) -> bool {
        state.live_variables().count() >= FEWEST_VARIABLES && !state.is_quadratic()
    }

    /// The children of a system whose variables are not empty. After an error it can go on where
    /// it stopped, with the same system.
    pub(crate) fn children(
        &mut self,
        state: &State,
        rewriter: &mut Rewriter,
    ) -> Result<Vec<Child>, Exhausted> {
        while !self.plan.contains_key(state) {
            let game = self.game.get_or_insert_with(|| Game::new(state, FIRST_GROWTH));
            if game.growth > LAST_GROWTH || game.longest > LONGEST_SYSTEM {
                return Err(Exhausted::Size);
            }
            if game.play(&self.plan, rewriter)? {
                self.game.take().expect("it has just been played").add_to(&mut self.plan);
            } else {
                *game = Game::new(state, game.growth + game.growth / 2);
            }
        }
        Ok(self.plan[state].clone())
    }
}

/// The children at one end.
struct Choice {
    /// Those that the game goes on from.
    open: Vec<Child>,
    /// Those with fewer variables, the quadratic ones, and those that have a plan already.
    done: Vec<Child>,
}

#[derive(Default)]
struct Position {
    /// The ends that are not known to lose, the present one first. `None` until it is looked at.
    choices: Option<Vec<Choice>>,
    /// The systems whose present end has led here.
    parents: Vec<PositionId>,
}

impl Position {
    fn is_lost(&self) -> bool {
        self.choices.as_ref().is_some_and(Vec::is_empty)
    }
}

/// The search for a plan from one system.
struct Game {
    /// How many more symbols than the root a system may have.
    growth: usize,
    longest: usize,
    positions: IndexMap<State, Position, FxBuildHasher>,
    /// The systems that have no end yet, or whose end has just lost.
    pending: Vec<PositionId>,
}

impl Game {
    fn new(root: &State, growth: usize) -> Self {
        let positions = IndexMap::from_iter([(root.clone(), Position::default())]);
        Self { growth, longest: root.size() + growth, positions, pending: vec![PositionId::new(0)] }
    }

    /// Whether the root is won. After an error it can go on where it stopped.
    fn play(&mut self, known: &Plan, rewriter: &mut Rewriter) -> Result<bool, Exhausted> {
        while let Some(&at) = self.pending.last() {
            let (state, position) = self.positions.get_index(at.index()).expect("it has been met");
            if position.choices.is_none() {
                self.positions[at.index()].choices = Some(self.choices(state, known, rewriter)?);
            }
            rewriter.budget.spend(20 * self.longest)?;
            self.pending.pop();
            self.choose(at);
            if self.positions[0].is_lost() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The ends of a system that have no child which is too long.
    fn choices(
        &self,
        state: &State,
        known: &Plan,
        rewriter: &mut Rewriter,
    ) -> Result<Vec<Choice>, Exhausted> {
        let is_open = |Child { state: child, .. }: &Child| {
            child.live_variables().count() == state.live_variables().count()
                && !child.is_quadratic()
                && !known.contains_key(child)
        };
        let mut choices = Vec::new();
        for facing in state.facings() {
            let branches = rewriter.nielsen(state, facing)?;
            let (open, done) = rewriter.reduce(branches)?.into_iter().partition(is_open);
            let choice = Choice { open, done };
            if choice.open.iter().all(|child| child.state.size() <= self.longest) {
                choices.push(choice);
            }
        }
        Ok(choices)
    }

    /// Takes the end whose new children are shortest, or tells the parents that none is left.
    fn choose(&mut self, at: PositionId) {
        let mut choices = self.positions[at.index()].choices.take().unwrap_or_default();
        let position = |child: &Child| self.positions.get(&child.state);
        choices.retain(|choice| !choice.open.iter().filter_map(position).any(Position::is_lost));
        choices.sort_by_cached_key(|choice| {
            let new = choice.open.iter().filter(|child| position(child).is_none());
            let mut sizes: Vec<usize> = new.map(|child| child.state.size()).collect();
            sizes.sort_unstable_by(|a, b| b.cmp(a));
            sizes
        });
        match choices.first() {
            Some(choice) => choice.open.iter().for_each(|child| self.follow(at, &child.state)),
            None => self.pending.append(&mut self.positions[at.index()].parents),
        }
        self.positions[at.index()].choices = Some(choices);
    }

    fn follow(&mut self, parent: PositionId, child: &State) {
        if !self.positions.contains_key(child) {
            self.pending.push(PositionId::new(self.positions.len()));
            self.positions.insert(child.clone(), Position::default());
        }
        let parents = &mut self.positions[child].parents;
        if !parents.contains(&parent) {
            parents.push(parent);
        }
    }

    /// Adds the present end of each system that is not lost. None of those leads to a lost one.
    fn add_to(self, plan: &mut Plan) {
        for (state, position) in self.positions {
            if let Some(Choice { open, done }) = position.choices.into_iter().flatten().next() {
                plan.insert(state, open.into_iter().chain(done).collect());
            }
        }
    }
}
