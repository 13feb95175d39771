//! Derivation trees of the context-free grammar, with shared parts and cycles that repeat.

use std::sync::Arc;

use parikh_core::{Int, deep};
use rustc_hash::FxHashMap;

use super::{Edge, ParikhImage, Role};
use crate::Witness;
use crate::witness::pump::{Pump, Pumps, address};
use crate::witness::{Derivation, Pick};

/// A cycle that repeats for at most this many steps is written out, which is simpler to show.
const WRITTEN_OUT: usize = 2_000;
/// The repetitions of a cycle that are written out for the first steps of a longer derivation.
const PREVIEWED: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TreeId(usize);

/// An edge of a path, with trees for all the children of its rule. That of the edge's own child is
/// not looked at.
pub(super) struct Link {
    pub(super) edge: Edge,
    pub(super) children: Vec<TreeId>,
}

enum Tree {
    Rule(usize, Vec<TreeId>),
    /// A cycle, so many times, above a tree of the nonterminal that it starts at.
    Repeat {
        cycle: Vec<Link>,
        times: Int,
        base: TreeId,
    },
}

#[derive(Default)]
pub(super) struct Trees(Vec<Tree>);

impl Trees {
    pub(super) fn rule(&mut self, rule: usize, children: Vec<TreeId>) -> TreeId {
        self.0.push(Tree::Rule(rule, children));
        TreeId(self.0.len() - 1)
    }

    pub(super) fn repeat(&mut self, cycle: Vec<Link>, times: Int, base: TreeId) -> TreeId {
        self.0.push(Tree::Repeat { cycle, times, base });
        TreeId(self.0.len() - 1)
    }

    /// The word of a tree of the start symbol.
    pub(super) fn witness(&self, image: &ParikhImage, tree: TreeId) -> Witness {
        let translator = |is_preview| Translator {
            image,
            trees: self,
            is_preview,
            known: FxHashMap::default(),
            pumps: FxHashMap::default(),
        };
        let mut whole = translator(false);
        let mut witness = Witness::new(&whole.derivation(tree), &image.system);
        if !whole.pumps.is_empty() {
            let preview = translator(true).derivation(tree);
            witness.pumps = Some(Arc::new(Pumps { by_marker: whole.pumps, preview }));
        }
        witness
    }
}

/// Makes derivations of the system out of trees.
struct Translator<'a> {
    image: &'a ParikhImage,
    trees: &'a Trees,
    /// Whether long repetitions are cut short.
    is_preview: bool,
    known: FxHashMap<TreeId, Arc<Derivation>>,
    pumps: FxHashMap<usize, Pump>,
}

impl Translator<'_> {
    fn derivation(&mut self, tree: TreeId) -> Arc<Derivation> {
        if let Some(known) = self.known.get(&tree) {
            return known.clone();
        }
        let derivation = deep(|| match &self.trees.0[tree.0] {
            Tree::Rule(rule, children) => {
                let children = children.iter().map(|&child| self.derivation(child)).collect();
                self.apply(*rule, children)
            }
            Tree::Repeat { cycle, times, base } => self.repeat(cycle, times, *base),
        });
        self.known.insert(tree, derivation.clone());
        derivation
    }

    fn repeat(&mut self, cycle: &[Link], times: &Int, base: TreeId) -> Arc<Derivation> {
        let base = self.derivation(base);
        let few =
            times.to_usize().filter(|times| *times <= PREVIEWED.max(WRITTEN_OUT / cycle.len()));
        if few.is_some() || self.is_preview {
            return (0..few.unwrap_or(PREVIEWED)).fold(base, |below, _| self.around(cycle, below));
        }
        // A copy marks the one place where the cycle closes.
        let hole = Arc::new(Derivation::clone(&base));
        let turn = self.around(cycle, hole.clone());
        let counts = base.counts.plus_times(times, &(&turn.counts - &base.counts));
        let marker = Arc::new(Derivation::exit(counts));
        self.pumps.insert(address(&marker), Pump { turn, hole, base, times: times.clone() });
        marker
    }

    fn around(&mut self, cycle: &[Link], mut below: Arc<Derivation>) -> Arc<Derivation> {
        for Link { edge, children } in cycle.iter().rev() {
            let child = |(at, &tree): (usize, &TreeId)| {
                if at == edge.position { below.clone() } else { self.derivation(tree) }
            };
            let children = children.iter().enumerate().map(child).collect();
            below = self.apply(edge.rule, children);
        }
        below
    }

    fn apply(&self, rule: usize, children: Vec<Arc<Derivation>>) -> Arc<Derivation> {
        let (rule, system) = (&self.image.rules[rule], &self.image.system);
        let mut made = Derivation::exit(rule.counts.clone());
        for (child, derivation) in rule.children.iter().zip(children) {
            made.counts = &made.counts + &derivation.counts.filter(|at| at < system.dimension);
            match child.role {
                Role::Inner => made.inner = Some(derivation),
                Role::Slot(slot) => made.picks.push(Pick { slot, derivation, times: Int::ONE }),
                Role::Earlier => {
                    (made.inner, made.picks) = (derivation.inner.clone(), derivation.picks.clone())
                }
            }
        }
        if let Some(pair) = &self.image.pairs[rule.head] {
            made.counts = &made.counts + &pair.exits.shifted(system.dimension);
            if let Some(way) = rule.way {
                made.way = way;
                made.production = Some(system.nodes[pair.node].ways[way].production.clone());
            }
        }
        Arc::new(made)
    }
}
