//! Checks the inclusions when each live node has linear upper bounds.
//!
//! A derived form is seen as the value of one linear form, in coordinate 0, and then its exits. The most
//! that a direction takes on a sum is the sum of the most on its parts. On a push it is the most on
//! the inner node of the direction in which each exit weighs the most on its return.

use parikh_core::{Budget, Int, Vector};
use rustc_hash::FxHashMap;

use crate::certificate::{Contexts, NodeBounds};
use crate::inclusions::{Inclusion, return_of};
use crate::{Atom, Checked, Language, Rejection, Test, item, require};

impl Language {
    /// Checks that no word meets an inequality.
    pub fn bounds_exclude(
        &self,
        atom: &Atom,
        contexts: &Contexts,
        nodes: &[NodeBounds],
        budget: &Budget,
    ) -> Checked {
        require(nodes.len() == contexts.live.len(), "a live node has no set")?;
        require(atom.test == Test::NotNegative, "an atom is no inequality")?;
        let lemmas = nodes.iter().map(|node| lemmas(node, budget)).collect::<Checked<_>>()?;
        let checker = Checker { form: &atom.form, nodes, lemmas, budget };
        let start = self
            .check_inclusions(contexts, budget, |head, inclusion| checker.check(head, inclusion))?;
        let Some(start) = start else { return Ok(()) };
        let most = checker.most(start, &Vector::unit(0))?;
        require((&most + &atom.constant).is_negative(), "the bounds do not prove the claim")
    }
}

/// What follows from the bounds of a node, for further directions. Exits are never negative, so a
/// direction may weigh them less than the sum of bounds does.
fn lemmas<'a>(node: &'a NodeBounds, budget: &Budget) -> Checked<FxHashMap<&'a Vector, Int>> {
    let mut proved = FxHashMap::default();
    for lemma in &node.lemmas {
        require(lemma.divisor.is_positive(), "a divisor is not positive")?;
        let (mut excess, mut most) = (lemma.direction.times(&-&lemma.divisor), Int::ZERO);
        for (number, times) in lemma.multipliers.iter() {
            require(times.is_positive(), "a multiplier is negative")?;
            let bound = item(&node.bounds, number)?;
            budget.spend(excess.cost() + bound.direction.cost())?;
            excess = excess.plus_times(times, &bound.direction);
            most += &(times * &bound.most);
        }
        require(
            excess.iter().all(|(at, entry)| at > 0 && entry.is_positive()),
            "a lemma does not follow",
        )?;
        proved.insert(&lemma.direction, most.div_floor(&lemma.divisor));
    }
    Ok(proved)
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

    fn most(&self, node: usize, direction: &Vector) -> Checked<Int> {
        self.budget.spend(direction.cost() * (1 + self.nodes[node].exits.len()))?;
        let own = direction.filter(|at| at == 0 || self.has_exit(node, at - 1));
        self.lemmas[node].get(&own).cloned().ok_or(Rejection::Invalid("a lemma is missing"))
    }

    fn check(&self, head: usize, inclusion: Inclusion) -> Checked {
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
        require(
            exits.into_iter().all(|exit| self.has_exit(head, exit)),
            "a node has an exit that is not listed",
        )?;
        for bound in &self.nodes[head].bounds {
            require(
                self.most_derived(&inclusion, &bound.direction)? <= bound.most,
                "a rule breaks a bound",
            )?;
        }
        Ok(())
    }

    fn most_derived(&self, inclusion: &Inclusion, direction: &Vector) -> Checked<Int> {
        let written = |counts: &Vector| direction.get(0) * self.form.dot(counts);
        Ok(match inclusion {
            Inclusion::Exit(exit) => direction.get(1 + *exit as usize),
            Inclusion::Sum { counts, parts } => {
                written(counts)
                    + parts.iter().map(|&part| self.most(part, direction)).sum::<Checked<Int>>()?
            }
            Inclusion::Push { counts, inner, returns } => {
                let mut weights = direction.filter(|at| at == 0);
                for exit in self.nodes[*inner].exits.iter().map(|&exit| exit as usize) {
                    require(weights.get(1 + exit).is_zero(), "an exit is listed twice")?;
                    weights.add_at(1 + exit, self.most(return_of(returns, exit)?, direction)?);
                }
                written(counts) + self.most(*inner, &weights)?
            }
        })
    }
}
