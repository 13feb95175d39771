//! Checks that a grammar lacks one word, without a product with that word.

use std::sync::Arc;

use parikh_checker::certificate::{Contexts, Tables};
use parikh_checker::{Factors, Fault, Locate, Site, Tested};
use parikh_core::{Budget, Letter};

use super::Kernel;
use crate::{Audit, Case, Claim, Fact, Scope};

impl Kernel {
    /// The word that a case says `w` is, and the language that is to lack it.
    pub fn absent_word(
        &self,
        claim: &Claim,
        case: &Case,
        budget: &Budget,
    ) -> Tested<(Vec<Letter>, Arc<Audit>)> {
        let word =
            case.literals.iter().find_map(|literal| match claim.facts.get(literal.fact)? {
                Fact::Member(_, language) if literal.holds => language.only_word(),
                _ => None,
            });
        let word = word.filter(|_| claim.scope == Scope::Whole);
        let word = word.ok_or(Fault::OtherClaim.into()).at(Site::Key("literals"))?;
        let uncounted = Claim::all_of(Vec::new(), Vec::new());
        Ok((word, self.language(&uncounted, &[], &[], &case.symbols, budget)?))
    }

    pub(super) fn lacks_word(
        &self,
        claim: &Claim,
        case: &Case,
        (contexts, tables): (&Contexts, &Tables),
        budget: &Budget,
    ) -> Tested {
        let (word, audit) = self.absent_word(claim, case, budget)?;
        let factors = Factors::of(&word);
        audit.language().tables_exclude(&factors, |it| factors.is_met(it), contexts, tables, budget)
    }
}
