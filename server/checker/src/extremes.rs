//! Checks that no word meets some atoms, by the forms that come nearest.
//!
//! A point stands for itself plus any *slack*: a lower value for an inequality, or more idle exits.
//! Slack never helps to meet the atoms, and idle exits only ever turn into slack. If an atom limits
//! a sum of counts, a form that is already past the limit needs no point at all.

use parikh_core::{Budget, Int, Vector};
use rustc_hash::FxHashMap;

use crate::certificate::{Contexts, Extremes, Limit};
use crate::points::{Closure, Member, values};
use crate::{Atom, Fault, Language, Locate, Site, Test, Tested, item, require};

impl Language {
    /// Checks that no word meets all of `atoms`.
    pub fn excludes(
        &self,
        atoms: &[Atom],
        contexts: &Contexts,
        sets: &Extremes,
        budget: &Budget,
    ) -> Tested {
        let forms: Vec<Vector> = atoms.iter().map(|atom| atom.form.clone()).collect();
        let limit = sets.limit.as_ref().map(|limit| self.check_limit(atoms, limit)).transpose()?;
        let slack = Slack { atoms, idle: &sets.idle, limit, budget };
        require(sets.idle.len() == self.productions.len(), Fault::SymbolCount)
            .at(Site::Key("idle"))?;
        for symbol in (0..sets.idle.len()).filter(|&symbol| sets.idle[symbol]) {
            let productions = &self.productions[symbol];
            let parts = productions.iter().flat_map(|production| production.symbols());
            let mut later = parts.chain(self.pops[symbol].values().copied());
            let adds_slack =
                productions.iter().all(|own| slack.is_slack(&values(&forms, &own.counts)));
            let stays_idle = later.all(|next| sets.idle[next as usize]);
            require(stays_idle && adds_slack, Fault::NotIdle).at(Site::Symbol(symbol))?;
        }
        let Some((start, points)) =
            self.check_points(&slack, &forms, contexts, &sets.points, budget)?
        else {
            return Ok(());
        };
        let meets =
            |point: &Vector| atoms.iter().enumerate().all(|(at, atom)| atom.allows(&point.get(at)));
        require(!points.iter().any(meets), Fault::ExtremesMeet).at(Site::LiveNode(start))
    }

    /// A form over points that never falls as a derivation goes on, and the most that it may be.
    fn check_limit(&self, atoms: &[Atom], limit: &Limit) -> Tested<(Vector, Int)> {
        let site = Site::Atom(limit.atom);
        let atom = item(atoms, limit.atom).at(site)?;
        let (sign, most) = atom.limit().ok_or(Fault::NoLimit.into()).at(site)?;
        require(limit.heavy.len() == self.productions.len(), Fault::SymbolCount)
            .at(Site::Key("heavy"))?;
        let is_heavy = |symbol: u32| limit.heavy[symbol as usize];
        let mut weights = vec![(limit.atom, sign)];
        for symbol in (0..limit.heavy.len()).filter(|&symbol| limit.heavy[symbol]) {
            let adds = self.productions[symbol]
                .iter()
                .all(|own| !atom.form.dot(&own.counts).is_zero() || own.symbols().any(is_heavy));
            let stays_heavy = self.pops[symbol].values().copied().all(is_heavy);
            require(adds && stays_heavy, Fault::NotHeavy).at(Site::Symbol(symbol))?;
            weights.push((atoms.len() + symbol, Int::ONE));
        }
        Ok((weights.into_iter().collect(), most))
    }
}

struct Slack<'a> {
    atoms: &'a [Atom],
    idle: &'a [bool],
    limit: Option<(Vector, Int)>,
    budget: &'a Budget,
}

impl Slack<'_> {
    fn has_slack(&self, coordinate: usize) -> bool {
        match self.atoms.get(coordinate) {
            Some(atom) => atom.test == Test::NotNegative,
            None => self.idle.get(coordinate - self.atoms.len()) == Some(&true),
        }
    }

    fn is_slack(&self, vector: &Vector) -> bool {
        vector
            .iter()
            .all(|(at, entry)| self.has_slack(at) && entry.is_negative() == (at < self.atoms.len()))
    }
}

impl Closure for Slack<'_> {
    /// The points, by their entries in the coordinates that have no slack.
    type Set = FxHashMap<Vector, Vec<Vector>>;

    fn insert(&self, points: &mut Self::Set, point: Vector) -> Tested<bool> {
        self.budget.spend(8 * point.cost())?;
        if self.limit.as_ref().is_some_and(|(weights, most)| point.dot(weights) > *most) {
            return Ok(false);
        }
        let rivals = points.entry(point.filter(|at| !self.has_slack(at))).or_default();
        self.budget.spend(point.cost() * rivals.len())?;
        if rivals.iter().any(|rival| self.is_slack(&(&point - rival))) {
            return Ok(false);
        }
        rivals.retain(|rival| !self.is_slack(&(rival - &point)));
        rivals.push(point);
        Ok(true)
    }

    fn members(&self, points: &Self::Set) -> Vec<Member> {
        points.values().flatten().map(|point| Member { point: point.clone(), level: 0 }).collect()
    }

    fn top_level(&self) -> usize {
        0
    }
}
