//! The sets of a certificate, projected onto the weight.
//!
//! The projection is linear and keeps the exits, so it keeps each inclusion that the checker has tested.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use parikh_checker::certificate::{Argument, Bound, Cosets, Extremes, NodeBounds, Symbol};
use parikh_checker::{Atom, Test, Tested};
use parikh_core::{Budget, Int, Vector};
use parikh_frontends::show;
use parikh_kernel::Evidence;
use parikh_sets::{Coset, Hull, Lattice, vanishing_polynomials};

use super::facts::{Facts, Sets};
use super::nodes::Symbols;
use super::weight::{Atoms, Quantity, linear, number};
use crate::markup::ticked;

pub(super) struct Projection<'a> {
    pub(super) atoms: Atoms<'a>,
    pub(super) symbols: &'a Symbols<'a>,
    /// That of the vectors of words.
    pub(super) dimension: usize,
    pub(super) budget: &'a Budget,
}

impl Projection<'_> {
    pub(super) fn facts(&self, evidence: &Evidence, start: usize) -> Tested<Facts> {
        let written = self.atoms.written;
        Ok(match evidence {
            Evidence::Hull { hulls, argument } => self.of_cosets(&hulls.cosets, argument, start)?,
            Evidence::Extremes { sum: None, extremes, .. } => self.of_points(written, extremes),
            Evidence::Extremes { sum: Some(sum), extremes, .. } => {
                self.of_points(&[Atom::sum(written, sum)?], extremes)
            }
            Evidence::Bounds { sum, nodes, .. } => self.of_bounds(&Atom::sum(written, sum)?, nodes),
            Evidence::Spans { spans, .. } => {
                let first_exit = self.atoms.conditions.as_polynomials().0.len();
                self.of_spans(&spans.variables, spans.degree, &spans.points, first_exit)?
            }
            // These are no induction with a fact for each node.
            Evidence::Tables { .. }
            | Evidence::Factors { .. }
            | Evidence::Consequences { .. }
            | Evidence::Derivation(_) => Facts::new(Vec::new(), Sets::Sentences(Vec::new())),
        })
    }

    /// The entries of the weight, and then the exits that `vector` counts from `first_exit` on.
    /// Those outside a prefix, suffix or factor are dropped if nothing there has any weight.
    fn point(
        &self,
        entries: Vec<Int>,
        vector: &Vector,
        first_exit: usize,
        drops_outside: bool,
    ) -> Vector {
        let size = entries.len();
        let exits =
            vector.iter().filter_map(|(at, count)| Some((at.checked_sub(first_exit)?, count)));
        let exits =
            exits.filter(|it| !drops_outside || self.symbols.caption(it.0 as Symbol).is_some());
        entries
            .into_iter()
            .enumerate()
            .chain(exits.map(|(exit, count)| (size + exit, count.clone())))
            .collect()
    }

    fn of_cosets(&self, sets: &Cosets, argument: &Argument, start: usize) -> Tested<Facts> {
        let (own, shared) = (&sets.cosets[start], sets.shared.clone().unwrap_or_default());
        let rows = [&sets.lattices[own.lattice][..], &shared].concat();
        let (weight, modulus) = self.atoms.needed_by(argument, &own.base, &rows, self.dimension);
        let project = |vector: &Vector| {
            let entries = weight.iter().map(|it| it.form.dot(vector)).collect();
            self.point(entries, vector, self.dimension, weight.len() == 1)
        };
        let mut common = Lattice::default();
        for row in shared.iter().map(project).chain(modulus.map(|it| Vector::dense([it]))) {
            common.insert(row, self.budget)?;
        }
        let mut lattices = vec![common; sets.lattices.len()];
        for (lattice, rows) in lattices.iter_mut().zip(&sets.lattices) {
            for row in rows {
                lattice.insert(project(row), self.budget)?;
            }
        }
        let mut cosets = Vec::new();
        for coset in &sets.cosets {
            let base = project(&coset.base);
            let others =
                Vec::from_iter(lattices[coset.lattice].basis().iter().map(|row| &base + row));
            cosets
                .extend(Hull::of([base].into_iter().chain(others), self.budget)?.coset().cloned());
        }
        if weight.len() != 1 {
            let sentences = cosets.iter().map(|coset| self.relations(coset, &weight));
            let sets = Sets::Sentences(sentences.collect::<Tested<_>>()?);
            return Ok(Facts::new(weight, sets));
        }
        let has_directions = cosets.iter().any(|coset| !coset.lattice.basis().is_empty());
        let mut facts = Facts::new(weight, Sets::Cosets(cosets));
        facts
            .legend
            .extend(has_directions.then(|| "`ℤ` stands for any integer, each time anew.".into()));
        Ok(facts)
    }

    /// Some points with just the coordinates that they need, and the name of each of those.
    fn packed(&self, points: &[Vector], weight: &[Quantity]) -> (Vec<Vector>, Vec<String>) {
        let used = points.iter().flat_map(|point| point.iter().map(|it| it.0));
        let used = Vec::from_iter(BTreeSet::from_iter((0..weight.len()).chain(used)));
        let label = |&at: &usize| match at.checked_sub(weight.len()) {
            Some(exit) => self.symbols.waiting(exit as Symbol),
            None => weight[at].label.clone(),
        };
        let pack = |point: &Vector| Vector::dense(used.iter().map(|&at| point.get(at)));
        (points.iter().map(pack).collect(), used.iter().map(label).collect())
    }

    fn relations(&self, coset: &Coset, weight: &[Quantity]) -> Tested<String> {
        let (points, labels) = self.packed(&Vec::from_iter(coset.points()), weight);
        let hull = Hull::of(points, self.budget)?;
        let relations =
            hull.coset().map(|it| it.relations(labels.len(), self.budget)).transpose()?;
        let lines = show::relations(&relations.unwrap_or_default(), &labels, show::number);
        Ok(sentence(lines, &labels[weight.len()..]))
    }

    fn of_points(&self, excluded: &[Atom], extremes: &Extremes) -> Facts {
        let (weight, signs): (Vec<Quantity>, Vec<Int>) =
            excluded.iter().map(|atom| self.atoms.quantity(&atom.form)).unzip();
        let project = |point: &Vector| {
            let entries =
                signs.iter().enumerate().map(|(at, sign)| sign * &point.get(at)).collect();
            self.point(entries, point, signs.len(), true)
        };
        let points = extremes.points.iter().map(|points| points.iter().map(project).collect());
        let slack = |(atom, sign): (&Atom, &Int)| match atom.test {
            Test::NotNegative => Int::ZERO.cmp(sign),
            _ => Ordering::Equal,
        };
        let slacks = Vec::from_iter(excluded.iter().zip(&signs).map(slack));
        let mut legend = Vec::new();
        for (Quantity { label, .. }, slack) in weight.iter().zip(&slacks) {
            if weight.len() > 1 && slack.is_ne() {
                let way = if slack.is_lt() { "smaller" } else { "larger" };
                legend.push(format!(
                    "Each weight also stands for those with a {way} {}.",
                    ticked(label)
                ));
            }
        }
        let mut too_heavy = None;
        if let Some(limit) = &extremes.limit
            && let Some((sign, most)) = excluded[limit.atom].limit()
        {
            let sum = self.atoms.as_it_is(&excluded[limit.atom].form.times(&sign)).label;
            let most = number(&most);
            legend.push(format!(
                "Call heavy what cannot finish with {}. A sum with a heavy part is heavy.",
                ticked(&format!("{sum} ≤ {most}"))
            ));
            too_heavy = Some(format!("{sum} > {most}"));
        }
        let idle = (0..).zip(&extremes.idle).filter(|it| *it.1).map(|it| it.0).collect();
        Facts { weight, sets: Sets::Points(points.collect(), slacks), legend, idle, too_heavy }
    }

    fn of_bounds(&self, excluded: &Atom, nodes: &[NodeBounds]) -> Facts {
        let (quantity, sign) = self.atoms.quantity(&excluded.form);
        let of_node = |node: &NodeBounds| {
            let mut lines = Vec::new();
            for Bound { direction, most } in &node.bounds {
                // The first coordinate is the excluded sum, and each other counts an exit.
                if direction.iter().all(|(at, it)| at > 0 && it.is_negative())
                    && !most.is_negative()
                {
                    continue;
                }
                let opposite =
                    |it: &Bound| (&it.direction + direction).is_zero() && it.most == -most;
                let first = direction
                    .leading()
                    .map(|(at, it)| if at == 0 { it * &sign } else { it.clone() });
                let (turn, relation) = match first.is_some_and(|it| it.is_negative()) {
                    true => (Int::from(-1), "≥"),
                    false => (Int::ONE, "≤"),
                };
                let relation = if node.bounds.iter().any(opposite) { "=" } else { relation };
                let sum = direction.iter().map(|(at, factor)| match at.checked_sub(1) {
                    Some(exit) => (factor * &turn, self.symbols.waiting(exit as Symbol)),
                    None => (factor * &(&turn * &sign), "weight".into()),
                });
                let line = format!("{} {relation} {}", linear(sum), number(&(most * &turn)));
                if !lines.contains(&line) {
                    lines.push(line);
                }
            }
            sentence(
                lines,
                &Vec::from_iter(node.exits.iter().map(|&exit| self.symbols.waiting(exit))),
            )
        };
        Facts::new(vec![quantity], Sets::Sentences(nodes.iter().map(of_node).collect()))
    }

    pub(super) fn of_spans(
        &self,
        variables: &[usize],
        degree: usize,
        nodes: &[Vec<Vector>],
        first_exit: usize,
    ) -> Tested<Facts> {
        let (atoms, terms) = (&self.atoms, self.atoms.conditions.terms.len());
        let forms = atoms.conditions.as_polynomials().0;
        let quantity = |&variable: &usize| match variable.checked_sub(terms) {
            None => atoms.as_it_is(&Vector::unit(variable)),
            Some(atom) if atom < atoms.written.len() => {
                let Quantity { label, form } = atoms.as_it_is(&atoms.written[atom].form);
                Quantity { label: format!("({label})"), form }
            }
            Some(_) => atoms.coordinate(forms[variable].leading().map_or(0, |it| it.0)),
        };
        let weight = Vec::from_iter(variables.iter().map(quantity));
        let project = |point: &Vector| {
            self.point(
                variables.iter().map(|&it| point.get(it)).collect(),
                point,
                first_exit,
                false,
            )
        };
        let mut sentences = Vec::new();
        for points in nodes {
            let (points, labels) =
                self.packed(&Vec::from_iter(points.iter().map(project)), &weight);
            let variables = Vec::from_iter(0..labels.len());
            let equations = vanishing_polynomials(&points, &variables, degree, self.budget)?;
            let lines = equations.iter().map(|it| show::equation(it, &labels, show::number));
            sentences.push(sentence(lines.collect(), &labels[weight.len()..]));
        }
        Ok(Facts::new(weight, Sets::Sentences(sentences)))
    }
}

/// Each of the exits is named, since one that is not does not occur.
fn sentence(mut relations: Vec<String>, exits: &[String]) -> String {
    for exit in exits {
        if !relations.iter().any(|relation| relation.contains(exit)) {
            relations.push(format!("{exit} ≥ 0"));
        }
    }
    if relations.is_empty() { "anything".into() } else { relations.join(",  ") }
}
