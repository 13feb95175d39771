//! Checks the inclusions when each live node has linear upper bounds.
//!
//! A derived form is seen as the value of one linear form, in coordinate 0, and then its exits. The most
//! that a direction takes on a sum is the sum of the most on its parts. On a push it is the most on
//! the inner node of the direction in which each exit weighs the most on its return.

use parikh_core::{Budget, Int, Vector};
use rustc_hash::FxHashMap;

use crate::certificate::{Contexts, Lemma, NodeBounds};
use crate::inclusions::{Inclusion, return_of};
use crate::{Atom, Fault, Language, Locate, Site, Tested, item, require};

impl Language {
    /// Checks that no word meets this sum of `atoms`.
    pub fn bounds_exclude(
        &self,
        atoms: &[Atom],
        sum: &Vector,
        contexts: &Contexts,
        nodes: &[NodeBounds],
        budget: &Budget,
    ) -> Tested {
        require(nodes.len() == contexts.live.len(), Fault::NoSet).at(Site::Key("nodes"))?;
        let atom = Atom::sum(atoms, sum)?;
        let of_node = |(at, node)| lemmas(node, budget).at(Site::LiveNode(at));
        let lemmas = nodes.iter().enumerate().map(of_node).collect::<Tested<_>>()?;
        let checker = Checker { form: &atom.form, nodes, lemmas, budget };
        let start = self.check_inclusions(contexts, budget, |head, inclusion, _| {
            checker.check(head, inclusion)
        })?;
        let Some(start) = start else { return Ok(()) };
        let most = checker.most(start, &Vector::unit(0))?;
        require((&most + &atom.constant).is_negative(), Fault::BoundsMeet).at(Site::LiveNode(start))
    }
}

/// What follows from the bounds of a node, for further directions.
fn lemmas<'a>(node: &'a NodeBounds, budget: &Budget) -> Tested<FxHashMap<&'a Vector, Int>> {
    let mut proved = FxHashMap::default();
    for (at, lemma) in node.lemmas.iter().enumerate() {
        proved.insert(&lemma.direction, most_by(lemma, node, budget).at(Site::Lemma(at))?);
    }
    Ok(proved)
}

/// Exits are never negative, so a direction may weigh them less than the sum of bounds does.
fn most_by(lemma: &Lemma, node: &NodeBounds, budget: &Budget) -> Tested<Int> {
    require(lemma.divisor.is_positive(), Fault::BadDivisor)?;
    let (mut excess, mut most) = (lemma.direction.times(&-&lemma.divisor), Int::ZERO);
    for (number, times) in lemma.multipliers.iter() {
        require(times.is_positive(), Fault::NegativeMultiplier)?;
        let bound = item(&node.bounds, number)?;
        budget.spend(excess.cost() + bound.direction.cost())?;
        excess = excess.plus_times(times, &bound.direction);
        most += &(times * &bound.most);
    }
    require(excess.iter().all(|(at, entry)| at > 0 && entry.is_positive()), Fault::BadLemma)?;
    Ok(most.div_floor(&lemma.divisor))
}

struct Checker<'a> {
    form: &'a Vector,
    nodes: &'a [NodeBounds],
    lemmas: Vec<FxHashMap<&'a Vector, Int>>,
    budget: &'a Budget,
}

impl Checker<'_> {
    fn has_exit(&self, node: usize, exit: usize) -> bool {
        self.nodes[node].exits.iter().any(|&own| own as usize == exit)
    }

    fn most(&self, node: usize, direction: &Vector) -> Tested<Int> {
        self.budget.spend(direction.cost() * (1 + self.nodes[node].exits.len()))?;
        let own = direction.filter(|at| at == 0 || self.has_exit(node, at - 1));
        self.lemmas[node]
            .get(&own)
            .cloned()
            .ok_or(Fault::LemmaMissing.into())
            .at(Site::LiveNode(node))
    }

    fn check(&self, head: usize, inclusion: Inclusion) -> Tested {
        let exits_of = |node: usize| self.nodes[node].exits.iter().map(|&exit| exit as usize);
        let mut exits = Vec::new();
        match &inclusion {
            Inclusion::Exit(exit) => exits.push(*exit as usize),
            Inclusion::Sum { parts, .. } => {
                exits.extend(parts.iter().flat_map(|&part| exits_of(part)))
            }
            Inclusion::Push { inner, returns, .. } => {
                for exit in exits_of(*inner) {
                    exits.extend(exits_of(return_of(returns, exit)?));
                }
            }
        }
        require(exits.into_iter().all(|exit| self.has_exit(head, exit)), Fault::UnlistedExit)?;
        for (at, bound) in self.nodes[head].bounds.iter().enumerate() {
            let most = self.most_derived(&inclusion, &bound.direction)?;
            require(most <= bound.most, Fault::BoundBroken).at(Site::Bound(at))?;
        }
        Ok(())
    }

    fn most_derived(&self, inclusion: &Inclusion, direction: &Vector) -> Tested<Int> {
        let written = |counts: &Vector| direction.get(0) * self.form.dot(counts);
        Ok(match inclusion {
            Inclusion::Exit(exit) => direction.get(1 + *exit as usize),
            Inclusion::Sum { counts, parts } => {
                written(counts)
                    + parts.iter().map(|&part| self.most(part, direction)).sum::<Tested<Int>>()?
            }
            Inclusion::Push { counts, inner, returns } => {
                let mut weights = direction.filter(|at| at == 0);
                for exit in self.nodes[*inner].exits.iter().map(|&exit| exit as usize) {
                    require(weights.get(1 + exit).is_zero(), Fault::ExitTwice)?;
                    weights.add_at(1 + exit, self.most(return_of(returns, exit)?, direction)?);
                }
                written(counts) + self.most(*inner, &weights)?
            }
        })
    }
}
