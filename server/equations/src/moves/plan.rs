//! Chooses a move for each system, so that the graph stays among short systems until a variable
//! goes.
//!
//! A move that looks best can lead to ever longer systems, where another leads to a cycle, so the
//! choice is a [`Game`]. Every move covers all solutions, and makes the variables shorter in total.
//! So the choice can make a graph larger or smaller, but never wrong.

mod common_root;
mod game;
mod offsets;
mod powers;
#[cfg(test)]
mod properties;
mod reduce;

use parikh_core::Exhausted;
use rustc_hash::FxHashMap;

use self::game::Game;
use self::powers::Period;
use crate::moves::nielsen::Facing;
use crate::moves::simplify::Rewriter;
use crate::system::state::{Child, State};

/// The fewest variables that a plan is made for. With fewer, compression is quick and sure.
pub(crate) const FEWEST_VARIABLES: usize = 3;

/// How many more symbols than its root a game allows at first, and how many more after each loss.
/// With more, it is lost less often, and goes further down paths that lead nowhere.
const FIRST_GROWTH: usize = 8;
const GROWTH: usize = 12;

/// The most symbols of a system in any game. With more, plans are sought for longer where there
/// are none, and one step, which cannot be interrupted, takes longer.
const LONGEST_SYSTEM: usize = 150;

/// A move of a game.
#[derive(Clone)]
pub(crate) enum Play {
    Nielsen(Facing),
    /// With the variable that the power gets.
    Power(Period, u16),
}

impl Rewriter<'_> {
    pub(crate) fn play(&mut self, state: &State, play: &Play) -> Result<Vec<Child>, Exhausted> {
        let branches = match play {
            Play::Nielsen(facing) => self.nielsen(state, *facing)?,
            Play::Power(period, power) => {
                self.note(|| period.rule(*power));
                period.branches(state, *power)
            }
        };
        self.reduce(branches)
    }
}

/// The move and the children of each system that a plan has been found for.
type Plan = FxHashMap<State, (Play, Vec<Child>)>;

/// The plans of one search.
#[derive(Default)]
pub(crate) struct Planner {
    plan: Plan,
    /// The game that a budget has interrupted.
    game: Option<Game>,
}

impl Planner {
    /// Whether the children of this system are the planner's to find. The checker has no rule for
    /// compression.
    pub(crate) fn is_for(state: &State, rewriter: &Rewriter) -> bool {
        (rewriter.is_checkable || state.live_variables().count() >= FEWEST_VARIABLES)
            && !state.is_quadratic()
    }

    /// The children of a system whose variables are not empty. After an error it can go on where
    /// it stopped, with the same system.
    pub(crate) fn children(
        &mut self,
        state: &State,
        rewriter: &mut Rewriter,
    ) -> Result<(Play, Vec<Child>), Exhausted> {
        while !self.plan.contains_key(state) {
            let game =
                self.game.get_or_insert_with(|| Game::new(state, state.size() + FIRST_GROWTH));
            if game.longest() > LONGEST_SYSTEM {
                return Err(Exhausted::Size);
            }
            if game.play(&self.plan, rewriter)? {
                self.game.take().expect("it has just been played").add_to(&mut self.plan);
            } else {
                game.restart(game.longest() + GROWTH);
            }
        }
        Ok(self.plan[state].clone())
    }
}
