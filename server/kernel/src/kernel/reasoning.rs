//! Checks the proofs that are no split into cases: a derivation, and that one set lies in another.

use std::sync::Arc;

use parikh_automata::Dfa;
use parikh_checker::{Fault, Locate, Site, Tested, require};
use parikh_core::{Budget, Exhausted};
use parikh_inclusion::{Guesses, Pair, Skeleton, Table};

use super::{Checked, Kernel, Trust};
use crate::{Argument, Claim, Comparison, Inclusion, Reasoning, Scope, Set, Side};

impl Argument {
    /// What must be proved of each word of `small` for this to show that it lies in `large`.
    pub fn premises(&self, small: &Side, large: &Side, budget: &Budget) -> Tested<Vec<Claim>> {
        let within = |automaton: Dfa| Claim::within(Arc::new(automaton));
        Ok(match self {
            Self::Claims => large.set.claims(budget)?.ok_or(Fault::OtherClaim)?,
            Self::Remainders(_) => Vec::new(),
            Self::Lemmas(_) | Self::Simulation { .. } => {
                Vec::from_iter(large.restriction().cloned().map(within))
            }
            Self::Guesses { between, .. } => {
                let letters = small.grammar().ok_or(Fault::OtherClaim)?.terminals;
                let between = between.automaton(letters, budget)?;
                let is_itself = matches!(&small.set, Set::Regular(own) if **own == between);
                Vec::from_iter((!is_itself).then(|| within(between)))
            }
        })
    }
}

impl Kernel {
    /// Checks that `reasoning` proves `claim`.
    pub fn follow(&self, claim: &Claim, reasoning: Reasoning, budget: &Budget) -> Tested<Checked> {
        let mut checked = self.accept(claim, Vec::new());
        match (&claim.scope, &reasoning) {
            (Scope::Derivable(word), Reasoning::Derivation(rules)) => {
                let derived = self.grammar()?.word_of(rules, budget)?;
                let is_allowed = self.subject.restriction().is_none_or(|only| only.accepts(word));
                require(derived.as_ref() == Some(word) && is_allowed, Fault::NoDerivation)
                    .at(Site::Key("derivation"))?;
            }
            (Scope::Compared(comparison), Reasoning::Inclusions(inclusions)) => {
                self.compare(comparison, inclusions, budget)?;
                for set in &comparison.sets {
                    checked.trusted.extend(match set {
                        Set::Described(_) => Some(Trust::Description),
                        Set::Regular(_) => Some(Trust::Automata),
                        Set::Other(other) => other.1.as_ref().map(|_| Trust::Automata),
                        _ => None,
                    });
                }
                checked.trusted.dedup();
            }
            (Scope::Whole, Reasoning::Systems(proof)) => {
                self.lacks_solutions(claim, proof, budget)?
            }
            _ => return Err(Fault::OtherClaim.into()).at(Site::Key("reasonings")),
        }
        Ok(Checked { reasoning: Some(reasoning), ..checked })
    }

    fn compare(
        &self,
        comparison: &Comparison,
        inclusions: &[Inclusion],
        budget: &Budget,
    ) -> Tested {
        require(inclusions.len() == comparison.directions.len(), Fault::CaseMissing)
            .at(Site::Key("inclusions"))?;
        for (number, (direction, inclusion)) in
            comparison.directions.iter().zip(inclusions).enumerate()
        {
            self.includes(direction.order(comparison.sets.each_ref()), inclusion, budget)
                .in_case(number)?;
        }
        Ok(())
    }

    /// Checks that the first set lies in the second.
    fn includes(&self, sets: [&Set; 2], inclusion: &Inclusion, budget: &Budget) -> Tested {
        let is_mirrored =
            matches!(inclusion.argument, Argument::Simulation { is_mirrored: true, .. });
        let [small, large] = sets.map(|set| Side::of(set, &self.subject, is_mirrored, budget));
        let (small, large) = (small?, large?);
        let (subject, left) =
            small.subject.as_ref().zip(small.grammar()).ok_or(Fault::OtherClaim)?;
        let premises = inclusion.argument.premises(&small, &large, budget)?;
        require(premises.len() == inclusion.premises.len(), Fault::CaseMissing)
            .at(Site::Key("premises"))?;
        let other = (small.set != Set::Language).then(|| Self::new(subject.clone(), self.origin));
        for (claim, proof) in premises.iter().zip(&inclusion.premises) {
            let cases = proof.cases("").ok_or(Fault::CaseMissing)??;
            other.as_ref().unwrap_or(self).verify(claim, cases, budget)?;
        }
        match (&inclusion.argument, &large.set, large.grammar()) {
            (Argument::Claims, ..) => Ok(()),
            (Argument::Remainders(remainders), Set::Nested(brackets), _) => {
                brackets.check(&Skeleton::of(left), remainders, budget)
            }
            (Argument::Lemmas(lemmas), _, Some(right)) => {
                Pair::of(left, right).check(lemmas, budget)
            }
            (Argument::Simulation { simulation, .. }, _, Some(right)) => {
                simulation.check(left, right, budget)
            }
            (Argument::Guesses { between, guesses }, _, Some(right)) if right.is_context_free() => {
                let between = between.automaton(right.terminals, budget)?;
                if let Some(only) = large.restriction() {
                    let allowed = between.intersection(only, budget).map_err(Exhausted::from)?;
                    require(allowed == between, Fault::OtherClaim).at(Site::Key("between"))?;
                }
                let skeleton = &Skeleton::of(right);
                require(guesses.len() == skeleton.symbols(), Fault::SymbolCount)
                    .at(Site::Key("guesses"))?;
                let automaton = |table: &Table| table.automaton(right.terminals, budget);
                let automata =
                    guesses.iter().map(|guess| guess.as_ref().map(automaton).transpose());
                Guesses { skeleton, automata: automata.collect::<Tested<_>>()? }
                    .check(&between, budget)
            }
            _ => Err(Fault::OtherClaim.into()).at(Site::Key("argument")),
        }
    }
}
