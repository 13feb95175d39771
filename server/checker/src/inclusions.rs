//! The inclusions that the summaries of the listed nodes obey, derived from the productions.
//!
//! The summary of a node holds the vectors of the forms that its symbol derives without touching
//! the stack below it, and whose exits all lie in its context. Any sets that obey the inclusions
//! hold the summaries, by induction on the derivation.

use parikh_core::{Budget, Vector};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::certificate::{Action, Contexts, Node, Symbol};
use crate::language::Production;
use crate::{Fault, Language, Locate, Site, Tested, item, require};

/// What the set of a live node must hold. Live nodes are known by their numbers.
#[allow(missing_docs, reason = "the fields are explained with their variants")]
pub enum Inclusion<'a> {
    /// The exit itself.
    Exit(Symbol),
    /// `counts` plus a vector of each part.
    Sum { counts: &'a Vector, parts: Vec<usize> },
    /// `counts` plus a vector of `inner`, with each occurrence of an exit replaced by a vector of
    /// its return. No exit without a return may turn up.
    Push { counts: &'a Vector, inner: usize, returns: FxHashMap<Symbol, usize> },
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Live(usize),
    Dead,
    Unlisted,
}

/// `None` is the empty stack.
type Context<'a> = Option<&'a [Symbol]>;

struct Nodes<'a> {
    language: &'a Language,
    reach: Vec<&'a [Symbol]>,
    listed: FxHashMap<(Symbol, Context<'a>), Status>,
    budget: &'a Budget,
}

impl Language {
    /// Hands `check` each inclusion of each live node with its production, and sees that the dead
    /// ones have none. Returns the node of the start symbol, unless that is dead.
    pub fn check_inclusions<'l>(
        &'l self,
        contexts: &Contexts,
        budget: &Budget,
        mut check: impl FnMut(usize, Inclusion, Option<&'l Production>) -> Tested,
    ) -> Tested<Option<usize>> {
        let reach = self.check_reach(contexts, budget)?;
        let mut nodes = Nodes { language: self, reach, listed: FxHashMap::default(), budget };
        let context_of = |node: &Node| {
            node.context.map(|set| item(&contexts.exit_sets, set as usize)).transpose()
        };
        let live = contexts.live.iter().enumerate();
        let live = live.map(|(at, node)| (node, Status::Live(at), Site::LiveNode(at)));
        let dead = contexts.dead.iter().enumerate();
        let all = live.chain(dead.map(|(at, node)| (node, Status::Dead, Site::DeadNode(at))));
        for (node, status, site) in all.clone() {
            budget.spend(8)?;
            nodes
                .listed
                .insert((node.symbol, context_of(node).at(site)?.map(Vec::as_slice)), status);
        }
        for (node, status, site) in all {
            let context = context_of(node)?.map(Vec::as_slice);
            let mut include = |inclusion: Inclusion, production| match status {
                Status::Live(number) => check(number, inclusion, production),
                _ => Err(Fault::DeadFinishes.into()),
            };
            if context.is_some_and(|exits| exits.binary_search(&node.symbol).is_ok()) {
                include(Inclusion::Exit(node.symbol), None).at(site)?;
            }
            for production in item(&self.productions, node.symbol as usize).at(site)? {
                let included = nodes
                    .inclusion(production, context)
                    .and_then(|own| own.map_or(Ok(()), |own| include(own, Some(production))));
                included.at(site).by_rule(production.rule)?;
            }
        }
        live_or_dead(nodes.status(self.start, None)?).at(Site::Symbol(self.start as usize))
    }

    /// For each symbol, a set that holds every exit of every form that it derives.
    fn check_reach<'a>(
        &self,
        contexts: &'a Contexts,
        budget: &Budget,
    ) -> Tested<Vec<&'a [Symbol]>> {
        require(contexts.reach.len() == self.productions.len(), Fault::SymbolCount)
            .at(Site::Key("reach"))?;
        for (at, set) in contexts.exit_sets.iter().enumerate() {
            require(set.is_sorted_by(|a, b| a < b), Fault::Unsorted).at(Site::ExitSet(at))?;
        }
        let sets = contexts
            .reach
            .iter()
            .map(|&set| Ok(item(&contexts.exit_sets, set as usize)?.as_slice()));
        let reach: Vec<&[Symbol]> = sets.collect::<Tested<_>>().at(Site::Key("reach"))?;
        let mut compared = FxHashSet::default();
        for (head, productions) in self.productions.iter().enumerate() {
            let holds = |exit: &Symbol| reach[head].binary_search(exit).is_ok();
            require(self.pops[head].is_empty() || holds(&(head as Symbol)), Fault::OwnReach)
                .at(Site::Symbol(head))?;
            for production in productions {
                let mut parts: Vec<Symbol> = production.symbols().collect();
                match production.action {
                    Action::Keep => {}
                    Action::Reset => parts.clear(),
                    Action::Push(index) => {
                        let exits = reach[parts[0] as usize];
                        budget.spend(exits.len())?;
                        parts =
                            exits.iter().filter_map(|&exit| self.after_pop(exit, index)).collect();
                    }
                }
                for part in parts.into_iter().map(|part| part as usize) {
                    if compared.insert([contexts.reach[part], contexts.reach[head]]) {
                        budget.spend(reach[part].len())?;
                        require(reach[part].iter().all(holds), Fault::UnlistedReach)
                            .at(Site::Symbol(head))
                            .by_rule(production.rule)?;
                    }
                }
            }
        }
        Ok(reach)
    }
}

fn live_or_dead(status: Status) -> Tested<Option<usize>> {
    match status {
        Status::Live(number) => Ok(Some(number)),
        Status::Dead => Ok(None),
        Status::Unlisted => Err(Fault::NodeMissing.into()),
    }
}

impl Nodes<'_> {
    /// Exits that the symbol cannot reach make no difference to its summary, so they are left out.
    fn status(&self, symbol: Symbol, context: Context) -> Tested<Status> {
        let mut cut = None;
        if let Some(exits) = context {
            let reach = self.reach[symbol as usize];
            let (few, many) =
                if exits.len() < reach.len() { (exits, reach) } else { (reach, exits) };
            self.budget.spend(few.len())?;
            cut = Some(Vec::from_iter(
                few.iter().copied().filter(|exit| many.binary_search(exit).is_ok()),
            ));
        }
        self.budget.spend(8)?;
        Ok(self.listed.get(&(symbol, cut.as_deref())).copied().unwrap_or(Status::Unlisted))
    }

    /// What a production demands in a context. `None` if it cannot finish there.
    fn inclusion<'p>(
        &self,
        production: &'p Production,
        context: Context,
    ) -> Tested<Option<Inclusion<'p>>> {
        if production.needs_empty_stack && context.is_some() {
            return Ok(None);
        }
        let counts = &production.counts;
        if let (Action::Push(index), Some(called)) =
            (production.action, production.symbols().next())
        {
            let (mut exits, mut returns) = (Vec::new(), FxHashMap::default());
            self.budget.spend(self.reach[called as usize].len())?;
            for &exit in self.reach[called as usize] {
                let Some(next) = self.language.after_pop(exit, index) else { continue };
                match self.status(next, context)? {
                    Status::Dead => continue,
                    Status::Live(number) => _ = returns.insert(exit, number),
                    Status::Unlisted => {}
                }
                exits.push(exit);
            }
            let inner = live_or_dead(self.status(called, Some(&exits))?)?;
            return Ok(inner.map(|inner| Inclusion::Push { counts, inner, returns }));
        }
        let context = if production.action == Action::Reset { None } else { context };
        let mut statuses = Vec::new();
        for symbol in production.symbols() {
            match self.status(symbol, context)? {
                Status::Dead => return Ok(None),
                status => statuses.push(status),
            }
        }
        let parts = statuses.into_iter().filter_map(|status| live_or_dead(status).transpose());
        Ok(Some(Inclusion::Sum { counts, parts: parts.collect::<Tested<_>>()? }))
    }
}

/// The live node that replaces `exit`.
pub(crate) fn return_of(returns: &FxHashMap<Symbol, usize>, exit: usize) -> Tested<usize> {
    returns.get(&(exit as Symbol)).copied().ok_or(Fault::NoReturn.into())
}
