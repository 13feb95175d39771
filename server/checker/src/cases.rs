//! Checks that some cases leave no way for a claim to fail.

use parikh_core::Budget;
use serde::{Deserialize, Serialize};

use crate::{Fault, Locate, Site, Tested};

/// A Boolean combination of numbered facts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// The fact of this number.
    Fact(usize),
    /// The opposite.
    Not(Box<Formula>),
    /// All of these.
    And(Vec<Formula>),
    /// One of these.
    Or(Vec<Formula>),
    /// Both or neither.
    Iff(Box<[Formula; 2]>),
}

/// A fact, or its opposite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Literal {
    /// The number of the fact.
    pub fact: usize,
    /// Whether it holds.
    pub holds: bool,
}

impl Formula {
    /// Its value where the `literals` hold, or else the first fact that it still depends on.
    pub fn value(&self, literals: &[Literal]) -> Result<bool, usize> {
        match self {
            Self::Fact(fact) => literals
                .iter()
                .find(|known| known.fact == *fact)
                .map(|known| known.holds)
                .ok_or(*fact),
            Self::Not(inner) => Ok(!inner.value(literals)?),
            Self::Iff(sides) => Ok(sides[0].value(literals)? == sides[1].value(literals)?),
            Self::And(parts) | Self::Or(parts) => {
                let decisive = matches!(self, Self::Or(_));
                let mut open = None;
                for part in parts {
                    match part.value(literals) {
                        Ok(value) if value == decisive => return Ok(decisive),
                        Ok(_) => {}
                        Err(fact) => open = open.or(Some(fact)),
                    }
                }
                open.map_or(Ok(!decisive), Err)
            }
        }
    }

    /// Checks that wherever it fails, all literals of one of the `cases` hold.
    pub fn fails_only_in(&self, cases: &[&[Literal]], budget: &Budget) -> Tested {
        let mut pending: Vec<Vec<Literal>> = vec![Vec::new()];
        while let Some(known) = pending.pop() {
            budget.spend((1 + known.len()) * (8 + cases.len()))?;
            if cases.iter().any(|case| case.iter().all(|literal| known.contains(literal))) {
                continue;
            }
            match self.value(&known) {
                Ok(true) => {}
                Ok(false) => {
                    let site =
                        known.last().map_or(Site::Key("claims"), |last| Site::Fact(last.fact));
                    return Err(Fault::CaseMissing.into()).at(site);
                }
                Err(fact) => pending.extend(
                    [true, false].map(|holds| [&known[..], &[Literal { fact, holds }]].concat()),
                ),
            }
        }
        Ok(())
    }
}
