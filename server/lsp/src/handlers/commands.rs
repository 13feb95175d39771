//! The names of the commands behind code actions and lenses.

pub(crate) const SHOW_GRAMMAR: &str = "parikh.showGrammar";
pub(crate) const SHOW_DERIVATION: &str = "parikh.showDerivation";
pub(crate) const EXPLAIN: &str = "parikh.explain";
pub(crate) const COMPARE: &str = "parikh.compare";
pub(crate) const ASSERT_INVARIANTS: &str = "parikh.assertInvariants";
/// Carries the edit of a code action for a client that takes only commands.
pub(crate) const APPLY_EDIT: &str = "parikh.applyEdit";
