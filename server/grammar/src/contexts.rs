//! Finds, on demand, which symbols can finish under which stacks.
//!
//! All that matters about a stack is its *context*: whether it is empty, and else the exits that can pop its top and
//! then finish. A *node* is a symbol with a context, cut down to the exits that the symbol can reach. A node is
//! *alive* if its symbol is in its context, if all parts of one production are alive, or if a push leads to a node
//! that is alive. The context after a push holds the exits whose return is alive, so it grows as the search goes on.
//! Nothing is ever taken back, and there are finitely many nodes, so the search stops.

use std::hash::BuildHasher;
use std::sync::Arc;

use indexmap::IndexSet;
use parikh_sets::{Budget, Exhausted};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::exits::{ExitSet, Flow};
use crate::normal::{Action, Production, Symbol};
use crate::system::{Findings, Node, NodeName, Way};
use crate::{Language, System};

/// The number of an interned set of exits, or [`EMPTY_STACK`].
type Context = u32;
const EMPTY_STACK: Context = u32::MAX;

struct State {
    symbol: Symbol,
    context: Context,
    alive: bool,
    /// Its productions are the sites in this range.
    sites: std::ops::Range<u32>,
    /// The sites to look at again when it comes alive.
    waiting: Vec<u32>,
}

impl State {
    fn name(&self) -> NodeName {
        NodeName {
            symbol: self.symbol,
            context: Some(self.context).filter(|&context| context != EMPTY_STACK),
        }
    }
}

/// A production at a node.
struct Site<'a> {
    node: u32,
    production: &'a Arc<Production>,
    /// The nodes of the parts up to the first that is not alive. For a push, the node under the latest context.
    parts: Vec<u32>,
    /// For a push, where each exit goes on after it has popped the index.
    returns: Vec<(Symbol, u32)>,
    queued: bool,
}

struct Search<'a> {
    language: &'a Language,
    budget: &'a Budget,
    reach: Vec<ExitSet>,
    contexts: IndexSet<Box<[Symbol]>, FxBuildHasher>,
    numbers: FxHashMap<(Symbol, Context), u32>,
    nodes: Vec<State>,
    expanded: usize,
    sites: Vec<Site<'a>>,
    woken: Vec<u32>,
    /// Pushes wait until all else is done, so that fewer contexts are made that a larger one replaces.
    pushes: Vec<u32>,
}

impl Language {
    /// The derivations that can finish. If the budget runs out on the way, the system holds some of them.
    pub fn system(&self, budget: &Budget) -> Result<System, Exhausted> {
        let searching = budget.share(60);
        let mut search = Search {
            language: self,
            budget: &searching,
            reach: self.reachable_exits(budget)?,
            contexts: IndexSet::default(),
            numbers: FxHashMap::default(),
            nodes: Vec::new(),
            expanded: 0,
            sites: Vec::new(),
            woken: Vec::new(),
            pushes: Vec::new(),
        };
        search.node(self.start, EMPTY_STACK);
        let unfinished = search.run().err();
        budget.check()?;
        search.budget = budget;
        let nodes = search.live_nodes(budget)?;
        System::new(self, nodes, search.findings()?, unfinished, budget)
    }

    /// For each symbol, the exits that it could reach if every production could finish.
    fn reachable_exits(&self, budget: &Budget) -> Result<Vec<ExitSet>, Exhausted> {
        let mut flow = Flow::new(self.symbols.len());
        for (symbol, definition) in (0..).zip(&self.symbols) {
            budget.spend(4 * definition.productions.len() + 1)?;
            if !definition.pops.is_empty() {
                flow.exit(symbol, symbol);
            }
            for production in &definition.productions {
                production.symbols().for_each(|part| match production.action {
                    Action::Keep => flow.part(symbol, part),
                    Action::Push(index) => flow.push(symbol, part, index),
                    Action::Reset => {}
                });
            }
        }
        flow.solve(|index, exit| self.definition(exit).after_pop(index), budget)
    }
}

impl Search<'_> {
    fn intern(&mut self, exits: &[Symbol]) -> Context {
        self.contexts
            .get_index_of(exits)
            .unwrap_or_else(|| self.contexts.insert_full(exits.into()).0) as Context
    }

    fn node(&mut self, symbol: Symbol, mut context: Context) -> u32 {
        if let Some(exits) = self.contexts.get_index(context as usize) {
            let reach = &self.reach[symbol as usize];
            // Going through the shorter of the two keeps a wide context cheap for a narrow symbol.
            let cut: Vec<Symbol> = match reach.iter().nth(exits.len() / 4) {
                None => reach.iter().filter(|exit| exits.binary_search(exit).is_ok()).collect(),
                Some(_) => exits.iter().copied().filter(|&exit| reach.contains(exit)).collect(),
            };
            // The loops poll; this only keeps the account right.
            let _ = self.budget.spend(cut.len());
            if cut.len() < exits.len() {
                context = self.intern(&cut);
            }
        }
        *self.numbers.entry((symbol, context)).or_insert_with(|| {
            self.nodes.push(State {
                symbol,
                context,
                alive: false,
                sites: 0..0,
                waiting: Vec::new(),
            });
            self.nodes.len() as u32 - 1
        })
    }

    fn is_exit(&self, node: &State) -> bool {
        self.contexts
            .get_index(node.context as usize)
            .is_some_and(|exits| exits.binary_search(&node.symbol).is_ok())
    }

    fn run(&mut self) -> Result<(), Exhausted> {
        let (mut parked, mut next_sweep) = (Vec::new(), 0);
        loop {
            if let Some(site) = self.woken.pop() {
                self.advance(site)?;
            } else if self.expanded < self.nodes.len() {
                self.expand()?;
            } else if self.pushes.is_empty() || self.nodes.len() > next_sweep {
                // A replaced context can breed exponentially many more, so only pushes that still matter go on.
                parked.append(&mut self.pushes);
                if !parked.is_empty() {
                    let needed = self.needed()?;
                    self.pushes.extend(
                        parked.extract_if(.., |site| {
                            needed[self.sites[*site as usize].node as usize]
                        }),
                    );
                }
                if self.pushes.is_empty() {
                    return Ok(());
                }
                next_sweep = 2 * self.nodes.len() + 1000;
            } else if let Some(site) = self.pushes.pop() {
                self.descend(site)?;
            }
        }
    }

    fn expand(&mut self) -> Result<(), Exhausted> {
        let (node, first) = (self.expanded as u32, self.sites.len() as u32);
        self.expanded += 1;
        let State { symbol, context, .. } = self.nodes[node as usize];
        if self.is_exit(&self.nodes[node as usize]) {
            self.revive(node);
        }
        let productions = self.language.definition(symbol).productions.iter();
        for production in
            productions.filter(|production| !production.needs_empty_stack || context == EMPTY_STACK)
        {
            let (site, mut returns) = (self.sites.len() as u32, Vec::new());
            if let (Action::Push(index), Some(inner)) =
                (production.action, production.symbols().next())
            {
                for exit in self.reach[inner as usize].clone().iter() {
                    self.budget.spend(16)?;
                    if let Some(next) = self.language.definition(exit).after_pop(index) {
                        let target = self.node(next, context);
                        self.wait_for(target, site);
                        returns.push((exit, target));
                    }
                }
            }
            self.sites.push(Site { node, production, parts: Vec::new(), returns, queued: false });
            self.woken.push(site);
        }
        self.nodes[node as usize].sites = first..self.sites.len() as u32;
        self.budget.spend(32)
    }

    /// Tells whether `node` is alive, and if not, has it wake `site` once it is.
    fn wait_for(&mut self, node: u32, site: u32) -> bool {
        let state = &mut self.nodes[node as usize];
        state.waiting.extend((!state.alive).then_some(site));
        state.alive
    }

    fn revive(&mut self, node: u32) {
        let state = &mut self.nodes[node as usize];
        state.alive = true;
        self.woken.extend(std::mem::take(&mut state.waiting));
    }

    fn advance(&mut self, site: u32) -> Result<(), Exhausted> {
        self.budget.spend(16)?;
        let own = &mut self.sites[site as usize];
        let (node, production) = (own.node, own.production);
        if let Action::Push(_) = production.action {
            self.pushes.extend((!std::mem::replace(&mut own.queued, true)).then_some(site));
            if !own.parts.first().is_some_and(|&inner| self.nodes[inner as usize].alive) {
                return Ok(());
            }
        } else {
            let context = if production.action == Action::Reset {
                EMPTY_STACK
            } else {
                self.nodes[node as usize].context
            };
            for symbol in production.symbols().skip(own.parts.len()) {
                let part = self.node(symbol, context);
                self.sites[site as usize].parts.push(part);
                if !self.wait_for(part, site) {
                    return Ok(());
                }
            }
        }
        self.revive(node);
        Ok(())
    }

    fn descend(&mut self, site: u32) -> Result<(), Exhausted> {
        let own = &mut self.sites[site as usize];
        own.queued = false;
        let alive = own.returns.iter().filter(|(_, target)| self.nodes[*target as usize].alive);
        let exits: Vec<Symbol> = alive.map(|(exit, _)| *exit).collect();
        self.budget.spend(16 + own.returns.len())?;
        let (node, symbol) =
            (own.node, own.production.symbols().next().expect("a push has one symbol"));
        let context = self.intern(&exits);
        let inner = self.node(symbol, context);
        if std::mem::replace(&mut self.sites[site as usize].parts, vec![inner]) != [inner]
            && self.wait_for(inner, site)
        {
            self.revive(node);
        }
        Ok(())
    }

    fn sites_of(&self, node: &State) -> &[Site<'_>] {
        &self.sites[node.sites.start as usize..node.sites.end as usize]
    }

    /// The nodes that the start symbol depends on now.
    fn needed(&self) -> Result<Vec<bool>, Exhausted> {
        let mut needed = vec![false; self.nodes.len()];
        let mut pending = vec![0];
        while let Some(node) = pending.pop() {
            self.budget.spend(2)?;
            if !std::mem::replace(&mut needed[node as usize], true) {
                for site in self.sites_of(&self.nodes[node as usize]) {
                    pending.extend(
                        site.parts
                            .iter()
                            .copied()
                            .chain(site.returns.iter().map(|(_, target)| *target)),
                    );
                }
            }
        }
        Ok(needed)
    }

    fn findings(self) -> Result<Findings, Exhausted> {
        let needed = self.nodes.iter().zip(self.needed()?);
        let dead = needed
            .filter(|(state, needed)| *needed && !state.alive)
            .map(|(state, _)| state.name())
            .collect();
        Ok(Findings { contexts: self.contexts.into_iter().collect(), reach: self.reach, dead })
    }

    /// Every node, with the productions whose parts are all alive.
    fn live_nodes(&self, budget: &Budget) -> Result<Vec<Node>, Exhausted> {
        let alive = |node: &u32| self.nodes[*node as usize].alive;
        let node = |state: &State| {
            let sites = self.sites_of(state);
            budget.spend(sites.iter().map(|site| 8 + site.returns.len()).sum())?;
            let done = sites.iter().filter(|site| {
                site.parts.len() == site.production.symbols().count()
                    && site.parts.iter().all(alive)
            });
            let way = |site: &Site| Way {
                production: site.production.clone(),
                parts: site.parts.clone(),
                returns: site.returns.iter().copied().filter(|(_, target)| alive(target)).collect(),
            };
            let fingerprint = FxBuildHasher
                .hash_one((state.symbol, self.contexts.get_index(state.context as usize)));
            let exit = self.is_exit(state).then_some(state.symbol);
            Ok(Node { name: state.name(), fingerprint, exit, ways: done.map(way).collect() })
        };
        self.nodes.iter().map(node).collect()
    }
}
