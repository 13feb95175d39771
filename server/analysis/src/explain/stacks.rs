//! A proof that goes stack by stack.

use indexmap::IndexSet;
use parikh_checker::certificate::{NodeBounds, Symbol, Tables};
use parikh_core::{Int, Vector};
use parikh_frontends::show;

use super::entries::WIDTH;
use super::nodes::{Meaning, Nodes, Symbols};
use super::weight::{Quantity, number};
use crate::markup::Markup;

/// The most rows that are written out. The certificate has all.
const MOST_ROWS: usize = 60;
/// The most members of a set that are.
const MOST_MEMBERS: usize = 12;

pub(super) struct Stacks<'a> {
    pub(super) symbols: &'a Symbols<'a>,
    pub(super) nodes: &'a Nodes<'a>,
}

impl Stacks<'_> {
    /// The start, and the nodes that a push leads to. The rules give the rows of all others.
    fn entrances(&self) -> IndexSet<usize> {
        let ways = self.nodes.ways.iter().flatten().filter(|way| way.returns.is_some());
        self.nodes.start.into_iter().chain(ways.map(|way| way.parts[0])).collect()
    }

    /// A node that only pushes once more is named after where that leads.
    fn name(&self, mut node: usize) -> Option<String> {
        for _ in 0..self.nodes.live.len() {
            let symbol = self.nodes.live[node].symbol;
            if self.symbols.meaning(symbol) != Meaning::Piece {
                return self.symbols.caption(symbol);
            }
            node = *self.nodes.ways[node].first()?.parts.first()?;
        }
        None
    }

    fn stack(&self, node: usize, given: Vec<String>) -> String {
        match self.nodes.live[node].context {
            None => "on the empty stack".into(),
            Some(_) if given.is_empty() => "on any other stack".into(),
            Some(_) => show::clipped(&format!("where {}", given.join(", ")), WIDTH),
        }
    }

    fn write(&self, mut rows: Vec<Vec<String>>, markup: &mut Markup) {
        if rows.len() > MOST_ROWS {
            let more = rows.drain(MOST_ROWS..).count();
            rows.push(vec![format!("… and {more} more, which the certificate lists")]);
        }
        markup.table(rows).line().prose(
            "Each row follows from the rules, by induction on derivations: wherever a rule pushes, \
             it makes a stack that some row covers.",
        );
    }

    /// `nodes` bound `sign` times the weight from above.
    pub(super) fn of_bounds(
        &self,
        weight: &Quantity,
        sign: &Int,
        nodes: &[NodeBounds],
        markup: &mut Markup,
    ) {
        let relation = if sign.is_negative() { "≥" } else { "≤" };
        markup.prose("Call ").code(&weight.label).quoting(
            " the weight of a word. `⟨A⟩` is the weight of what an `A` derives by popping the stack \
             at hand. A stack matters only by bounds on those, and these rows cover all stacks:",
        );
        let bound = |most: &Int| format!("{relation} {}", number(&(most * sign)));
        let mut rows = IndexSet::new();
        for node in self.entrances() {
            let Some(name) = self.name(node) else { continue };
            for own in &nodes[node].bounds {
                let exits =
                    nodes[node].exits.iter().filter(|&&it| self.symbols.caption(it).is_some());
                let given = exits.map(|&exit| {
                    format!(
                        "{} {}",
                        self.symbols.waiting(exit),
                        bound(&own.direction.get(1 + exit as usize))
                    )
                });
                rows.insert(vec![
                    format!("{name} {}", bound(&own.most)),
                    self.stack(node, given.collect()),
                ]);
            }
        }
        self.write(rows.into_iter().collect(), markup);
    }

    /// `what` says which values the tables have.
    pub(super) fn of_tables(
        &self,
        what: &str,
        value: &dyn Fn(&Vector) -> String,
        tables: &Tables,
        markup: &mut Markup,
    ) {
        markup.quoting(&format!(
            "Look only at {what}. `⟨A⟩` has those that an `A` derives by popping the stack at hand. \
             A stack matters only by these sets, and these rows cover all stacks:"
        ));
        let set = |number: usize| {
            let members = &tables.sets[number];
            let mut shown = Vec::from_iter(members.iter().take(MOST_MEMBERS).map(value));
            if members.len() > MOST_MEMBERS {
                shown.push(format!("and {} more", members.len() - MOST_MEMBERS));
            }
            if shown.is_empty() { "∅".into() } else { format!("{{{}}}", shown.join(", ")) }
        };
        let mut rows = Vec::new();
        for node in self.entrances() {
            let Some(name) = self.name(node) else { continue };
            let table = &tables.nodes[node];
            for row in &table.rows {
                let given = |(&exit, &own): (&Symbol, &usize)| {
                    format!("{} ⊆ {}", self.symbols.waiting(exit), set(own))
                };
                let given = table.exits.iter().zip(&row.given).map(given).collect();
                rows.push(vec![format!("{name} ⊆ {}", set(row.values)), self.stack(node, given)]);
            }
        }
        self.write(rows, markup);
    }
}
