//! Finds, on demand, which symbols can finish under which stacks.
//!
//! All that matters about a stack is its *context*: whether it is empty, and else the exits that
//! can pop its top and then finish. A *node* is a symbol with a context, cut down to the exits that
//! the symbol can reach. A node is *alive* if its symbol is in its context, if all parts of one
//! production are alive, or if a push leads to a node that is alive. The context after a push holds
//! the exits whose return is alive, so it grows as the search goes on. Nothing is ever taken back,
//! and there are finitely many nodes, so the search stops.

mod outcome;

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use parikh_core::efforts::grammar::{NODES_BETWEEN_REVIEWS, SEARCH_SHARE};
use parikh_core::{Budget, Exhausted, id};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::exits::{ExitSet, Flow};
use crate::normal::{Action, Production, Symbol};
use crate::system::{NodeId, Return, START};
use crate::{Language, System};

id! {
    /// An interned set of exits, or [`EMPTY_STACK`].
    ContextId
}

id! {
    /// The position of a [`Site`] among all.
    SiteId
}

const EMPTY_STACK: ContextId = ContextId(u32::MAX);

/// What is known about a node so far.
struct State {
    symbol: Symbol,
    context: ContextId,
    alive: bool,
    /// Its productions.
    sites: Range<SiteId>,
    /// The sites to look at again when it comes alive.
    waiting: Vec<SiteId>,
}

/// A production at a node.
struct Site<'a> {
    node: NodeId,
    production: &'a Arc<Production>,
    /// The nodes of the parts up to the first that is not alive. For a push, the node under the
    /// latest context.
    parts: Vec<NodeId>,
    /// For a push, also those that are not alive.
    returns: Vec<Return>,
    /// Whether it is a push whose context is due to be worked out again.
    queued: bool,
}

struct Search<'a> {
    language: &'a Language,
    budget: &'a Budget,
    /// For each symbol, the exits that its contexts are cut down to.
    reach: Vec<ExitSet>,
    contexts: IndexSet<Box<[Symbol]>, FxBuildHasher>,
    ids: FxHashMap<(Symbol, ContextId), NodeId>,
    nodes: Vec<State>,
    /// How many nodes have their sites.
    expanded: usize,
    sites: Vec<Site<'a>>,
    /// The sites that are new, or of which a part or a return has come alive.
    woken: Vec<SiteId>,
    /// Pushes wait until all else is done, so that fewer contexts are made that a larger one
    /// replaces.
    pushes: Vec<SiteId>,
}

impl Language {
    /// The derivations that can finish. If the budget runs out on the way, the system holds some of
    /// them.
    pub fn system(&self, budget: &Budget) -> Result<System, Exhausted> {
        let searching = budget.share(SEARCH_SHARE);
        let mut search = Search {
            language: self,
            budget: &searching,
            reach: self.reachable_exits(budget)?,
            contexts: IndexSet::default(),
            ids: FxHashMap::default(),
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
        let nodes = search.system_nodes()?;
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
                for part in production.symbols() {
                    match production.action {
                        Action::Keep => flow.part(symbol, part),
                        Action::Push(index) => flow.push(symbol, part, index),
                        Action::Reset => {}
                    }
                }
            }
        }
        flow.solve(|index, exit| self.definition(exit).after_pop(index), budget)
    }
}

impl Search<'_> {
    fn run(&mut self) -> Result<(), Exhausted> {
        let mut set_aside = Vec::new();
        let mut next_review = 0;
        loop {
            if let Some(site) = self.woken.pop() {
                self.advance(site)?;
            } else if self.expanded < self.nodes.len() {
                self.expand_next()?;
            } else if self.pushes.is_empty() || self.nodes.len() > next_review {
                self.review_pushes(&mut set_aside)?;
                if self.pushes.is_empty() {
                    return Ok(());
                }
                next_review = 2 * self.nodes.len() + NODES_BETWEEN_REVIEWS;
            } else if let Some(site) = self.pushes.pop() {
                self.descend(site)?;
            }
        }
    }

    /// Leaves only the pushes that still matter in the queue, since a replaced context can breed
    /// exponentially many more.
    fn review_pushes(&mut self, set_aside: &mut Vec<SiteId>) -> Result<(), Exhausted> {
        set_aside.append(&mut self.pushes);
        if !set_aside.is_empty() {
            let needed = self.needed()?;
            self.pushes.extend(set_aside.extract_if(.., |site| needed[self.sites[*site].node]));
        }
        Ok(())
    }

    /// Gives the next node its sites. By the first rule, it is alive if it is in its own context.
    fn expand_next(&mut self) -> Result<(), Exhausted> {
        let node = NodeId::new(self.expanded);
        self.expanded += 1;
        if self.is_exit(&self.nodes[node]) {
            self.mark_alive(node);
        }
        let State { symbol, context, .. } = self.nodes[node];
        let first = SiteId::new(self.sites.len());
        for production in &self.language.definition(symbol).productions {
            if production.needs_empty_stack && context != EMPTY_STACK {
                continue;
            }
            let site = SiteId::new(self.sites.len());
            let returns = self.returns(production, context, site)?;
            self.sites.push(Site { node, production, parts: Vec::new(), returns, queued: false });
            self.woken.push(site);
        }
        self.nodes[node].sites = first..SiteId::new(self.sites.len());
        self.budget.spend(32)
    }

    /// For a push of `f`, the node `(C/f, context)` of each exit `C`. Each one wakes `site`.
    fn returns(
        &mut self,
        production: &Production,
        context: ContextId,
        site: SiteId,
    ) -> Result<Vec<Return>, Exhausted> {
        let mut returns = Vec::new();
        let Action::Push(index) = production.action else { return Ok(returns) };
        for exit in self.reach[called(production) as usize].clone().iter() {
            self.budget.spend(16)?;
            if let Some(popped) = self.language.definition(exit).after_pop(index) {
                let node = self.node(popped, context);
                self.wait_for(node, site);
                returns.push(Return { exit, node });
            }
        }
        Ok(returns)
    }

    fn advance(&mut self, site: SiteId) -> Result<(), Exhausted> {
        self.budget.spend(16)?;
        let Site { node, production, .. } = self.sites[site];
        let finishes = match production.action {
            Action::Keep => self.parts_are_alive(site, self.nodes[node].context),
            Action::Reset => self.parts_are_alive(site, EMPTY_STACK),
            Action::Push(_) => {
                self.queue_push(site);
                self.sites[site].parts.first().is_some_and(|&inner| self.nodes[inner].alive)
            }
        };
        if finishes {
            self.mark_alive(node);
        }
        Ok(())
    }

    /// The second rule. It goes on from where it stopped, to the next part that is not alive.
    fn parts_are_alive(&mut self, site: SiteId, context: ContextId) -> bool {
        let production = self.sites[site].production;
        for symbol in production.symbols().skip(self.sites[site].parts.len()) {
            let part = self.node(symbol, context);
            self.sites[site].parts.push(part);
            if !self.wait_for(part, site) {
                return false;
            }
        }
        true
    }

    fn queue_push(&mut self, site: SiteId) {
        if !self.sites[site].queued {
            self.sites[site].queued = true;
            self.pushes.push(site);
        }
    }

    /// The third rule: a push calls its symbol in the context of the exits whose return is alive.
    fn descend(&mut self, site: SiteId) -> Result<(), Exhausted> {
        self.sites[site].queued = false;
        let Site { node, production, ref returns, .. } = self.sites[site];
        let alive = returns.iter().filter(|target| self.nodes[target.node].alive);
        let exits: Vec<Symbol> = alive.map(|target| target.exit).collect();
        self.budget.spend(16 + returns.len())?;
        let context = self.intern(&exits);
        let inner = self.node(called(production), context);
        if self.sites[site].parts == [inner] {
            return Ok(());
        }
        self.sites[site].parts = vec![inner];
        if self.wait_for(inner, site) {
            self.mark_alive(node);
        }
        Ok(())
    }

    /// Tells whether `node` is alive, and if not, has it wake `site` once it is.
    fn wait_for(&mut self, node: NodeId, site: SiteId) -> bool {
        let state = &mut self.nodes[node];
        if !state.alive {
            state.waiting.push(site);
        }
        state.alive
    }

    fn mark_alive(&mut self, node: NodeId) {
        let state = &mut self.nodes[node];
        state.alive = true;
        self.woken.extend(std::mem::take(&mut state.waiting));
    }

    fn node(&mut self, symbol: Symbol, context: ContextId) -> NodeId {
        let context = self.cut_down(context, symbol);
        *self.ids.entry((symbol, context)).or_insert_with(|| {
            let (sites, waiting) = Default::default();
            self.nodes.push(State { symbol, context, alive: false, sites, waiting });
            NodeId::new(self.nodes.len() - 1)
        })
    }

    /// The exits of `context` that `symbol` can reach.
    fn cut_down(&mut self, context: ContextId, symbol: Symbol) -> ContextId {
        let Some(exits) = self.exits(context) else { return context };
        let reach = &self.reach[symbol as usize];
        // Going through the shorter of the two keeps a wide context cheap for a narrow symbol.
        let is_narrow = reach.iter().nth(exits.len() / 4).is_none();
        let cut: Vec<Symbol> = if is_narrow {
            reach.iter().filter(|exit| exits.binary_search(exit).is_ok()).collect()
        } else {
            exits.iter().copied().filter(|&exit| reach.contains(exit)).collect()
        };
        // The loops poll; this only keeps the account right.
        let _ = self.budget.spend(cut.len());
        if cut.len() < exits.len() { self.intern(&cut) } else { context }
    }

    fn intern(&mut self, exits: &[Symbol]) -> ContextId {
        match self.contexts.get_index_of(exits) {
            Some(known) => ContextId::new(known),
            None => ContextId::new(self.contexts.insert_full(exits.into()).0),
        }
    }

    /// `None` for the empty stack.
    fn exits(&self, context: ContextId) -> Option<&[Symbol]> {
        Some(self.contexts.get_index(context.index())?)
    }

    fn is_exit(&self, node: &State) -> bool {
        self.exits(node.context).is_some_and(|exits| exits.binary_search(&node.symbol).is_ok())
    }

    fn sites_of(&self, node: &State) -> &[Site<'_>] {
        &self.sites[node.sites.start.index()..node.sites.end.index()]
    }

    /// For each node, whether the start symbol depends on it now.
    fn needed(&self) -> Result<Vec<bool>, Exhausted> {
        let mut needed = vec![false; self.nodes.len()];
        let mut pending = vec![START];
        while let Some(node) = pending.pop() {
            self.budget.spend(2)?;
            if needed[node] {
                continue;
            }
            needed[node] = true;
            for site in self.sites_of(&self.nodes[node]) {
                pending.extend(&site.parts);
                pending.extend(site.returns.iter().map(|target| target.node));
            }
        }
        Ok(needed)
    }
}

fn called(push: &Production) -> Symbol {
    push.symbols().next().expect("a push has one symbol")
}
