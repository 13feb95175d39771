//! The exact Parikh image as a union of linear sets, by Newton's method.
//!
//! Each step solves the rules with all children but one fixed at what the last step has found. For
//! `n` nonterminals that need each other, `n` steps find everything (Esparza, Kiefer and Luttenberger).

use std::collections::BTreeMap;

use parikh_core::{Budget, Exhausted, Vector};
use parikh_sets::{LinearSet, Semilinear};
use rustc_hash::FxHashSet;

use super::{ParikhImage, Rule};
use crate::System;
use crate::normal::Symbol;
use crate::system::NodeId;

impl System {
    /// The values that some forms, which are never negative, take on its words. `None` if ever more
    /// exits that add to them turn up in one form.
    pub fn linear_sets(
        &self,
        forms: &[Vector],
        budget: &Budget,
    ) -> Result<Option<Vec<LinearSet>>, Exhausted> {
        let values = |counts: &Vector| Vector::dense(forms.iter().map(|form| form.dot(counts)));
        let silent = self.silent_exits(&|counts| values(counts).is_zero(), budget)?;
        let Some(image) = self.image_without(silent, budget)? else { return Ok(None) };
        let mut rules_of = vec![Vec::new(); image.pairs.len()];
        image.rules.iter().for_each(|rule| rules_of[rule.head].push(rule));
        let mut newton = Newton {
            rules_of,
            known: vec![Semilinear::default(); image.pairs.len()],
            values: &values,
            budget,
        };
        for group in image.groups() {
            newton.solve(&group)?;
        }
        Ok(Some(newton.known.swap_remove(0).0))
    }

    /// The exits below which nothing counts, whatever they pop.
    fn silent_exits(
        &self,
        is_silent: &dyn Fn(&Vector) -> bool,
        budget: &Budget,
    ) -> Result<FxHashSet<Symbol>, Exhausted> {
        let (mut loud_nodes, mut loud_exits) = (FxHashSet::default(), FxHashSet::default());
        loop {
            let before = loud_nodes.len() + loud_exits.len();
            for (number, node) in NodeId::enumerate(self.nodes.iter()) {
                budget.spend(8 * (1 + node.ways.len()))?;
                let returns = node.ways.iter().flat_map(|way| &way.returns);
                loud_exits
                    .extend(returns.filter(|it| loud_nodes.contains(&it.node)).map(|it| it.exit));
                if node.exit.is_some_and(|exit| loud_exits.contains(&exit))
                    || node.ways.iter().any(|way| !is_silent(&way.production.counts))
                    || node.dependencies().any(|other| loud_nodes.contains(&other))
                {
                    loud_nodes.insert(number);
                }
            }
            if loud_nodes.len() + loud_exits.len() == before {
                let exits = self.nodes.iter().filter_map(|node| node.exit);
                return Ok(exits.filter(|exit| !loud_exits.contains(exit)).collect());
            }
        }
    }
}

impl ParikhImage {
    /// What the start reaches, in groups that need each other. Each comes after those that it needs.
    fn groups(&self) -> Vec<Vec<usize>> {
        let (mut children, mut parents) =
            (vec![Vec::new(); self.pairs.len()], vec![Vec::new(); self.pairs.len()]);
        for rule in &self.rules {
            for child in &rule.children {
                children[rule.head].push(child.nonterminal);
                parents[child.nonterminal].push(rule.head);
            }
        }
        // Kosaraju's algorithm.
        let (mut is_open, mut finished, mut path) =
            (vec![false; children.len()], Vec::new(), vec![0]);
        is_open[0] = true;
        while let Some(&last) = path.last() {
            match children[last].pop() {
                Some(child) => {
                    path.extend((!std::mem::replace(&mut is_open[child], true)).then_some(child))
                }
                None => finished.extend(path.pop()),
            }
        }
        let mut groups = Vec::new();
        for first in finished.into_iter().rev() {
            let (mut group, mut pending) = (Vec::new(), vec![first]);
            while let Some(next) = pending.pop() {
                if std::mem::take(&mut is_open[next]) {
                    group.push(next);
                    pending.extend(&parents[next]);
                }
            }
            groups.extend((!group.is_empty()).then_some(group));
        }
        groups.reverse();
        groups
    }
}

struct Newton<'a> {
    rules_of: Vec<Vec<&'a Rule>>,
    known: Vec<Semilinear>,
    values: &'a dyn Fn(&Vector) -> Vector,
    budget: &'a Budget,
}

/// A right side of a linear equation: the factor of each member of a group, and under `None` the rest.
type Row = BTreeMap<Option<usize>, Semilinear>;

impl Newton<'_> {
    fn solve(&mut self, group: &[usize]) -> Result<(), Exhausted> {
        let places =
            BTreeMap::from_iter(group.iter().enumerate().map(|(at, &member)| (member, at)));
        let inner = |rule: &&Rule| {
            rule.children.iter().filter(|it| places.contains_key(&it.nonterminal)).count()
        };
        let is_linear =
            group.iter().flat_map(|&member| &self.rules_of[member]).all(|rule| inner(rule) <= 1);
        for _ in 0..if is_linear { 1 } else { group.len() + 1 } {
            let rows =
                group.iter().map(|&member| self.row(member, &places)).collect::<Result<_, _>>()?;
            let mut has_grown = false;
            for (&member, found) in group.iter().zip(self.eliminate(rows)?) {
                let all = self.known[member].union(&found, self.budget)?;
                has_grown |= std::mem::replace(&mut self.known[member], all) != self.known[member];
            }
            if !has_grown {
                break;
            }
        }
        Ok(())
    }

    fn row(&self, member: usize, places: &BTreeMap<usize, usize>) -> Result<Row, Exhausted> {
        let mut row = Row::new();
        for rule in &self.rules_of[member] {
            let place = |at: usize| places.get(&rule.children[at].nonterminal).copied();
            let open = (0..rule.children.len()).filter(|&at| place(at).is_some());
            for open in open.map(Some).chain([None]) {
                let mut factor = Semilinear::point((self.values)(&rule.counts));
                for (_, child) in rule.children.iter().enumerate().filter(|it| Some(it.0) != open) {
                    factor = factor.plus(&self.known[child.nonterminal], self.budget)?;
                }
                self.add(&mut row, open.and_then(place), &factor)?;
            }
        }
        Ok(row)
    }

    fn add(&self, row: &mut Row, key: Option<usize>, more: &Semilinear) -> Result<(), Exhausted> {
        if !more.0.is_empty() {
            let own = row.entry(key).or_default();
            *own = own.union(more, self.budget)?;
        }
        Ok(())
    }

    /// The least solution, by Gauss's elimination.
    fn eliminate(&self, mut rows: Vec<Row>) -> Result<Vec<Semilinear>, Exhausted> {
        for at in (0..rows.len()).rev() {
            let mut row = std::mem::take(&mut rows[at]);
            let again = row.remove(&Some(at)).unwrap_or_default().sums(self.budget)?;
            for factor in row.values_mut() {
                *factor = factor.plus(&again, self.budget)?;
            }
            self.budget.spend(4 * at)?;
            for other in &mut rows[..at] {
                let Some(through) = other.remove(&Some(at)) else { continue };
                for (&key, factor) in &row {
                    self.add(other, key, &through.plus(factor, self.budget)?)?;
                }
            }
            rows[at] = row;
        }
        let mut solution: Vec<Semilinear> = Vec::new();
        for row in rows {
            let mut all = Semilinear::default();
            for (key, factor) in row {
                let own =
                    key.map_or(Ok(factor.clone()), |at| factor.plus(&solution[at], self.budget))?;
                all = all.union(&own, self.budget)?;
            }
            solution.push(all);
        }
        Ok(solution)
    }
}
