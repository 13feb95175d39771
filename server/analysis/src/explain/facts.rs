//! What is true of each node, and how that is written.
//!
//! A point has the entries of the weight, and then counts the exits.

use std::cmp::Ordering;

use parikh_checker::certificate::Symbol;
use parikh_core::{Int, Vector};
use parikh_sets::Coset;

use super::weight::{Quantity, bracketed, linear, number};

/// How an exit is written.
pub(super) type Exits<'a> = &'a dyn Fn(Symbol) -> String;

/// One for each node.
pub(super) enum Sets {
    Cosets(Vec<Coset>),
    /// With the way in which each entry of a real weight may differ from that of a point.
    Points(Vec<Vec<Vector>>, Vec<Ordering>),
    /// Relations between the entries and the numbers of exits, which do not add up as sets do.
    Sentences(Vec<String>),
}

pub(super) struct Facts {
    pub(super) weight: Vec<Quantity>,
    pub(super) sets: Sets,
    /// What the reader must know to read them.
    pub(super) legend: Vec<String>,
    /// The exits that may turn up more often than a point says.
    pub(super) idle: Vec<Symbol>,
    /// What makes a word *too heavy* to need a point, such as `|w| > 4`.
    pub(super) too_heavy: Option<String>,
}

impl Facts {
    pub(super) fn new(weight: Vec<Quantity>, sets: Sets) -> Self {
        Self { weight, sets, legend: Vec::new(), idle: Vec::new(), too_heavy: None }
    }

    pub(super) fn are_sets(&self) -> bool {
        !matches!(self.sets, Sets::Sentences(_))
    }

    /// The weight of a vector of a word.
    pub(super) fn weigh(&self, counts: &Vector) -> String {
        let weight = Vector::dense(self.weight.iter().map(|it| it.form.dot(counts)));
        self.point(&weight, &|_| String::new())
    }

    fn point(&self, point: &Vector, exits: Exits) -> String {
        let size = self.weight.len();
        let mut terms = Vec::new();
        if size == 1 {
            terms.push((point.get(0), String::new()));
        } else if point.leading().is_none_or(|(at, _)| at < size) {
            let entries = Vec::from_iter(point.to_dense(size).iter().map(number));
            terms.push((Int::ONE, format!("({})", entries.join(", "))));
        }
        for (at, count) in point.iter().filter(|it| it.0 >= size) {
            let exit = exits((at - size) as Symbol);
            let is_bare = count.is_one() || exit.starts_with(['(', '⟨']);
            terms.push((count.clone(), if is_bare { exit } else { format!("·{exit}") }));
        }
        linear(terms)
    }

    /// The one point of a node, if it has no more.
    pub(super) fn only_point(&self, node: usize) -> Option<&Vector> {
        match &self.sets {
            Sets::Cosets(cosets) if cosets[node].lattice.basis().is_empty() => {
                Some(&cosets[node].base)
            }
            Sets::Points(points, _) if let [only] = &points[node][..] => Some(only),
            _ => None,
        }
    }

    /// The sign that stands between a weight and the fact of a node.
    pub(super) fn relation(&self, node: usize) -> &'static str {
        match &self.sets {
            Sets::Cosets(cosets) if cosets[node].lattice.basis().is_empty() => "=",
            Sets::Points(_, slacks) if slacks[..] == [Ordering::Less] => "≤",
            Sets::Points(_, slacks) if slacks[..] == [Ordering::Greater] => "≥",
            Sets::Cosets(_) | Sets::Points(..) => "∈",
            Sets::Sentences(_) => "",
        }
    }

    /// What follows the name of a node in a true sentence. `heavy` says that it is too heavy.
    pub(super) fn statement(&self, node: usize, exits: Exits, heavy: &str) -> String {
        let fact = format!("{} {}", self.relation(node), self.of_node(node, exits));
        match (&self.sets, &self.too_heavy) {
            (Sets::Points(points, _), Some(_)) if points[node].is_empty() => heavy.into(),
            (_, Some(_)) => format!("{fact} or {heavy}"),
            _ => fact.trim().into(),
        }
    }

    pub(super) fn of_node(&self, node: usize, exits: Exits) -> String {
        match &self.sets {
            Sets::Cosets(cosets) => self.coset(&cosets[node], exits),
            Sets::Points(points, _) => {
                let mut all = Vec::from_iter(points[node].iter().map(|it| self.point(it, exits)));
                all.sort_by_key(|text| (text.len(), text.clone()));
                all.dedup();
                match self.relation(node) {
                    _ if all.is_empty() && self.too_heavy.is_some() => "heavy".into(),
                    _ if all.is_empty() => "∅".into(),
                    "≤" | "≥" if all.len() == 1 => all.remove(0),
                    "≤" => format!("max({})", all.join(", ")),
                    "≥" => format!("min({})", all.join(", ")),
                    // An exit has been replaced by a set.
                    _ if all.iter().any(|it| it.contains('{')) => {
                        let set = |it: &String| match it.contains('{') {
                            true if all.len() > 1 => bracketed(it),
                            true => it.clone(),
                            false => format!("{{{it}}}"),
                        };
                        Vec::from_iter(all.iter().map(set)).join(" ∪ ")
                    }
                    _ => format!("{{{}}}", all.join(", ")),
                }
            }
            Sets::Sentences(sentences) => sentences.get(node).cloned().unwrap_or_default(),
        }
    }

    /// The weight has one entry.
    fn coset(&self, Coset { base, lattice }: &Coset, exits: Exits) -> String {
        let mut parts = Vec::new();
        if !base.is_zero() || lattice.basis().is_empty() {
            parts.push(self.point(base, exits));
        }
        for row in lattice.basis() {
            parts.push(match row.iter().next_back() {
                Some((0, step)) => linear([(step.clone(), "ℤ".into())]),
                _ => format!("ℤ({})", self.point(row, exits)),
            });
        }
        parts.join(" + ")
    }
}
