//! Checks the inclusions when each live node has a table: if its exits have these values, then its
//! forms have those.
//!
//! A row stands for all stacks on which the exits derive only what it gives them. A row that a rule
//! needs must be listed, so the tables cover every stack that turns up.

use parikh_core::{Budget, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use super::monoid::Monoid;
use crate::certificate::{Contexts, Part, Row, Symbol, Tables};
use crate::inclusions::{Inclusion, return_of};
use crate::{Fault, Language, Locate, Production, Site, Tested, item, require};

impl Language {
    /// Checks that no word has a value that `is_met`.
    pub fn tables_exclude(
        &self,
        monoid: &impl Monoid<Element = Vector>,
        is_met: impl Fn(&Vector) -> bool,
        contexts: &Contexts,
        tables: &Tables,
        budget: &Budget,
    ) -> Tested {
        require(tables.nodes.len() == contexts.live.len(), Fault::NoSet).at(Site::Key("nodes"))?;
        let mut rows = FxHashMap::default();
        for (node, table) in tables.nodes.iter().enumerate() {
            for row in &table.rows {
                budget.spend(8 + row.given.len())?;
                rows.insert((node, row.given.clone()), row.values);
            }
        }
        let sets = tables.sets.iter().map(|set| set.iter().collect()).collect();
        let checker = Checker { monoid, tables, sets, rows, budget };
        let start = self.check_inclusions(contexts, budget, |head, inclusion, production| {
            let mut rows = tables.nodes[head].rows.iter();
            rows.try_for_each(|row| checker.check(head, row, &inclusion, production))
        })?;
        let Some(start) = start else { return Ok(()) };
        let words = checker.values(start, |_| Err(Fault::UnlistedExit.into()))?;
        let meets = item(&tables.sets, words).at(Site::LiveNode(start))?.iter().any(is_met);
        require(!meets, Fault::TablesMeet).at(Site::LiveNode(start))
    }
}

struct Checker<'a, M> {
    monoid: &'a M,
    tables: &'a Tables,
    sets: Vec<FxHashSet<&'a Vector>>,
    rows: FxHashMap<(usize, Vec<usize>), usize>,
    budget: &'a Budget,
}

impl<M: Monoid<Element = Vector>> Checker<'_, M> {
    /// The set of a node, if each exit has this one.
    fn values(&self, node: usize, given: impl Fn(Symbol) -> Tested<usize>) -> Tested<usize> {
        let exits = &self.tables.nodes[node].exits;
        self.budget.spend(8 + exits.len() * exits.len())?;
        let given = exits.iter().map(|&exit| given(exit)).collect::<Tested<_>>()?;
        let row = self.rows.get(&(node, given)).copied();
        row.ok_or(Fault::RowMissing.into()).at(Site::LiveNode(node))
    }

    fn check(
        &self,
        head: usize,
        row: &Row,
        inclusion: &Inclusion,
        production: Option<&Production>,
    ) -> Tested {
        let given = |exit: Symbol| {
            let exits = &self.tables.nodes[head].exits;
            let at = exits.iter().position(|&own| own == exit).ok_or(Fault::UnlistedExit)?;
            item(&row.given, at).copied()
        };
        let derived = match inclusion {
            Inclusion::Exit(exit) => item(&self.tables.sets, given(*exit)?)?.clone(),
            Inclusion::Sum { counts, parts } => {
                let (mut so_far, mut nodes) =
                    (Vec::from_iter(self.monoid.counted(counts)), parts.iter());
                for part in &production.expect("a sum has a production").parts {
                    so_far = match *part {
                        Part::Terminal(letter) => {
                            self.products(&so_far, self.monoid.letter(letter).as_slice())?
                        }
                        Part::Symbol(_) => {
                            let node = *nodes.next().expect("each symbol has a node");
                            let set = self.values(node, given)?;
                            self.products(&so_far, item(&self.tables.sets, set)?)?
                        }
                    };
                }
                so_far
            }
            Inclusion::Push { counts, inner, returns } => {
                let returned = |exit| self.values(return_of(returns, exit as usize)?, given);
                let set = item(&self.tables.sets, self.values(*inner, returned)?)?;
                self.products(self.monoid.counted(counts).as_slice(), set)?
            }
        };
        let own = item(&self.sets, row.values)?;
        self.budget.spend(4 * derived.len())?;
        require(derived.iter().all(|value| own.contains(value)), Fault::ValueMissing)
    }

    fn products(&self, lefts: &[Vector], rights: &[Vector]) -> Tested<Vec<Vector>> {
        let mut products = FxHashSet::default();
        for left in lefts {
            self.budget.spend(rights.len() * (4 + left.cost()))?;
            products.extend(rights.iter().filter_map(|right| self.monoid.times(left, right)));
        }
        Ok(products.into_iter().collect())
    }
}
