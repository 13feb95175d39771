//! What the searches have in common: each works in turns of so many steps.

use parikh_core::{Budget, Exhausted};

use crate::evaluate::Model;

/// What a turn of a search comes to.
pub(crate) enum Finding {
    Model(Model),
    /// It is proved that there is no model.
    Refuted,
    /// A longer turn may tell.
    Open,
    /// No turn will.
    Stuck,
}

pub(crate) trait Search {
    fn turn(&mut self, steps: u64, budget: &Budget) -> Result<Finding, Exhausted>;

    /// Whether all that is left is one piece of work that each turn would start anew.
    fn is_down_to_one_system(&self) -> bool {
        false
    }
}
