//! The names of the commands behind code actions and lenses.

pub(super) const SHOW_GRAMMAR: &str = "parikh.showGrammar";
pub(super) const SHOW_DERIVATION: &str = "parikh.showDerivation";
pub(super) const ASSERT_INVARIANTS: &str = "parikh.assertInvariants";

pub(super) const ALL: [&str; 3] = [SHOW_GRAMMAR, SHOW_DERIVATION, ASSERT_INVARIANTS];
