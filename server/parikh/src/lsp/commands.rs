//! The names of the commands behind code actions and lenses.

pub(super) const SHOW_GRAMMAR: &str = "parikh.showGrammar";
pub(super) const SHOW_DERIVATION: &str = "parikh.showDerivation";
pub(super) const ASSERT_INVARIANTS: &str = "parikh.assertInvariants";
/// Carries the edit of a code action for a client that takes only commands.
pub(super) const APPLY_EDIT: &str = "parikh.applyEdit";
