//! The half of the grammar that pushes a path.
//!
//! It goes down the graph once, pushing the backward stages and skipping the forward ones, of which
//! it remembers the ends. Then it comes back up and fills in the forward stages, last step first.

use indexmap::IndexSet;
use parikh_core::{Budget, Exhausted, Item, Rule};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::pop::Popper;
use super::{Draft, Index, Nonterminal, Slot, Stage};
use crate::Graph;
use crate::graph::{Edge, ROOT, SOLVED, StepId, Vertex};
use crate::system::state::Step;

/// The first and the last vertex of a forward stage.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Skipped {
    first: Vertex,
    last: Vertex,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Pusher {
    Start,
    /// Pushes the backward stage that follows the `skipped` ones. It begins with a definition.
    Down {
        skipped: Vec<Skipped>,
        vertex: Vertex,
        begun: bool,
    },
    /// Pushes the last of the `skipped` stages from its end.
    Up {
        skipped: Vec<Skipped>,
        vertex: Vertex,
    },
}

pub(super) struct PathWriter<'a> {
    graph: &'a Graph,
    pattern: &'a [Slot],
    budget: &'a Budget,
    incoming: Vec<Vec<Edge>>,
    /// For a vertex, all that a forward stage reaches from it.
    reached: FxHashMap<Vertex, IndexSet<Vertex, FxBuildHasher>>,
}

impl<'a> PathWriter<'a> {
    pub(super) fn new(graph: &'a Graph, pattern: &'a [Slot], budget: &'a Budget) -> Self {
        Self { graph, pattern, budget, incoming: graph.incoming(), reached: FxHashMap::default() }
    }

    pub(super) fn add_rules(
        &mut self,
        draft: &mut Draft,
        head: usize,
        pusher: Pusher,
    ) -> Result<(), Exhausted> {
        let mut bodies = Vec::new();
        match pusher {
            Pusher::Start => self.skip_stage(draft, &mut bodies, &[], ROOT, ROOT)?,
            Pusher::Down { skipped, vertex: SOLVED, .. } => {
                self.skip_stage(draft, &mut bodies, &skipped, SOLVED, SOLVED)?;
            }
            Pusher::Down { skipped, vertex, begun } => {
                self.go_down(draft, &mut bodies, &skipped, vertex, begun)?
            }
            Pusher::Up { skipped, vertex } => self.go_up(draft, &mut bodies, &skipped, vertex)?,
        }
        self.budget.spend(60 * bodies.len())?;
        draft.rules.extend(bodies.into_iter().map(|body| Rule::plain(head, body)));
        Ok(())
    }

    fn go_down(
        &mut self,
        draft: &mut Draft,
        bodies: &mut Vec<Vec<Item>>,
        skipped: &[Skipped],
        vertex: Vertex,
        begun: bool,
    ) -> Result<(), Exhausted> {
        let graph = self.graph;
        for &Edge { step, to, .. } in &graph.edges[vertex] {
            if !begun && !defines(graph, step) {
                continue;
            }
            if nests(graph, step) {
                self.skip_stage(draft, bodies, skipped, vertex, to)?;
            } else {
                let next = Pusher::Down { skipped: skipped.to_vec(), vertex: to, begun: true };
                bodies.push(go(draft, next, step.map(Index::Backward).as_slice()));
            }
        }
        Ok(())
    }

    /// Ends the backward stage, if there is one, and guesses the end of a forward stage that starts
    /// at `first` and passes `via`.
    fn skip_stage(
        &mut self,
        draft: &mut Draft,
        bodies: &mut Vec<Vec<Item>>,
        earlier: &[Skipped],
        first: Vertex,
        via: Vertex,
    ) -> Result<(), Exhausted> {
        let graph = self.graph;
        for &last in self.reach(via)? {
            let skipped = || [earlier, &[Skipped { first, last }]].concat();
            let (next, top) = if last == SOLVED {
                (Pusher::Up { skipped: skipped(), vertex: last }, Index::Solved)
            } else if graph.edges[last].iter().any(|edge| defines(graph, edge.step)) {
                (Pusher::Down { skipped: skipped(), vertex: last, begun: false }, Index::Close)
            } else {
                continue;
            };
            let mut push = vec![top];
            if !earlier.is_empty() {
                push.push(Index::Open(Stage(earlier.len())));
            }
            bodies.push(go(draft, next, &push));
        }
        Ok(())
    }

    fn go_up(
        &mut self,
        draft: &mut Draft,
        bodies: &mut Vec<Vec<Item>>,
        skipped: &[Skipped],
        vertex: Vertex,
    ) -> Result<(), Exhausted> {
        let (stage, earlier) = skipped.split_last().expect("a stage is being pushed");
        for Edge { step, from, .. } in self.incoming[vertex].clone() {
            if !defines(self.graph, step) && self.reach(stage.first)?.contains(&from) {
                let next = Pusher::Up { skipped: skipped.to_vec(), vertex: from };
                bodies.push(go(draft, next, step.map(Index::Forward).as_slice()));
            }
        }
        if vertex != stage.first {
            return Ok(());
        }
        bodies.push(match earlier.last() {
            Some(previous) => {
                let next = Pusher::Up { skipped: earlier.to_vec(), vertex: previous.last };
                go(draft, next, &[Index::Gap(Stage(earlier.len()))])
            }
            None => self.spell_pattern(draft),
        });
        Ok(())
    }

    fn spell_pattern(&self, draft: &mut Draft) -> Vec<Item> {
        let item = |slot: &Slot| match *slot {
            Slot::Terminal(terminal) => Item::Terminal(terminal),
            Slot::Value { variable, offset } => Popper::variable(variable, offset).call(draft),
        };
        self.pattern.iter().map(item).collect()
    }

    fn reach(&mut self, from: Vertex) -> Result<&IndexSet<Vertex, FxBuildHasher>, Exhausted> {
        let reached = self.reached.entry(from).or_default();
        let mut done = reached.len();
        reached.insert(from);
        while let Some(&vertex) = reached.get_index(done) {
            self.budget.spend(4 * self.graph.edges[vertex].len())?;
            for &Edge { step, to, .. } in &self.graph.edges[vertex] {
                if !defines(self.graph, step) {
                    reached.insert(to);
                }
            }
            done += 1;
        }
        Ok(reached)
    }
}

fn go(draft: &mut Draft, next: Pusher, push: &[Index]) -> Vec<Item> {
    vec![draft.call(Nonterminal::Pusher(next), push)]
}

fn defines(graph: &Graph, step: Option<StepId>) -> bool {
    step.is_some_and(|step| matches!(graph.step(step), Step::Define(_)))
}

/// Whether the step puts one variable into another.
fn nests(graph: &Graph, step: Option<StepId>) -> bool {
    let Some(Step::Substitute(variable, image)) = step.map(|step| graph.step(step)) else {
        return false;
    };
    image.iter().filter_map(|symbol| symbol.variable()).any(|other| other != *variable)
}
