//! Applies the rules of a covering, node by node.
//!
//! Each rule leaves every solution in some child, and none makes it larger. The first rule of each
//! node but the root makes it smaller, and no branch leads to the root. So a solution cannot go
//! round for ever, and it ends at a leaf that is solved, open, or has a common root.

use parikh_automata::{Equation, Problem};
use parikh_checker::{Fault, Locate, Site, Tested, require};

use crate::languages::{ANY, FILLED, Languages};
use crate::system::{Change, Child, System};
use crate::{Covering, Rule, Step};

/// Where a branch ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// At the system of this node.
    Node(usize),
    /// With no equation left.
    Solved,
    /// Where all symbols are powers of one word.
    CommonRoot,
    /// Where only the letter counts are followed further.
    Open,
    /// At ends that cannot agree.
    Clash,
    /// At lengths or counts that cannot agree.
    Imbalance,
    /// At a word that a constraint does not allow.
    Constraint,
}

/// A leaf of a node's tree, for showing.
#[derive(Clone, Debug)]
pub struct Branch {
    /// The substitutions on the way to it.
    pub steps: Vec<Step>,
    /// Where it ends.
    pub ending: Ending,
}

/// A node, for showing.
#[derive(Clone, Debug)]
pub struct Node {
    /// Those of its system.
    pub equations: Vec<Equation>,
    /// The variables that cannot be empty.
    pub filled: Vec<u16>,
    /// The variables that have a further constraint.
    pub constrained: Vec<u16>,
    /// All its leaves.
    pub branches: Vec<Branch>,
}

/// A leaf that may have solutions.
pub(crate) struct Leaf {
    pub(crate) node: usize,
    pub(crate) child: Child,
    pub(crate) ending: Ending,
}

pub(crate) struct Replay<'a> {
    pub(crate) languages: Languages<'a>,
    systems: Vec<System>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) leaves: Vec<Leaf>,
}

impl<'a> Replay<'a> {
    pub(crate) fn of(
        problem: &Problem,
        covering: &Covering,
        mut languages: Languages<'a>,
    ) -> Tested<Self> {
        let root = root(problem, covering.is_relaxed, &mut languages)?;
        let mut replay = Self {
            languages,
            systems: Vec::from_iter(root),
            nodes: Vec::new(),
            leaves: Vec::new(),
        };
        while replay.nodes.len() < replay.systems.len() {
            let node = replay.nodes.len();
            let rules = covering.nodes.get(node).ok_or(Fault::NodeMissing.into());
            rules.and_then(|rules| replay.node(node, rules)).at(Site::Node(node))?;
        }
        Ok(replay)
    }

    fn node(&mut self, node: usize, rules: &[Rule]) -> Tested {
        require(node == 0 || rules.first().is_none_or(Rule::shrinks), Fault::NoProgress)?;
        let system = self.systems[node].clone();
        let mut shown = self.shown(&system);
        let mut pending = vec![Child { system, changes: Vec::new() }];
        for (number, rule) in rules.iter().enumerate() {
            let child = pending.pop().ok_or(Fault::FalseRule.into()).at(Site::Step(number))?;
            self.languages.budget.spend(8 * child.changes.len())?;
            let steps = substitutions(&child.changes);
            let ending = match self.leaf(rule, &child.system).at(Site::Step(number))? {
                Some(ending) => {
                    self.leaves.push(Leaf { node, child, ending });
                    ending
                }
                None => {
                    let children = child.apply(rule, &mut self.languages).at(Site::Step(number))?;
                    if !children.is_empty() {
                        pending.extend(children.into_iter().rev());
                        continue;
                    }
                    match rule {
                        Rule::Clash => Ending::Clash,
                        Rule::Define { .. } | Rule::Peel { .. } | Rule::Levi { .. } => {
                            Ending::Constraint
                        }
                        _ => Ending::Imbalance,
                    }
                }
            };
            shown.branches.push(Branch { steps, ending });
        }
        self.nodes.push(shown);
        require(pending.is_empty(), Fault::BranchMissing)
    }

    /// Where the rule ends its branch, if it may leave solutions there.
    fn leaf(&mut self, rule: &Rule, system: &System) -> Tested<Option<Ending>> {
        let (applies, ending) = match *rule {
            Rule::Solved => (system.variables().is_empty(), Ending::Solved),
            Rule::CommonRoot => (system.has_common_root(&self.languages)?, Ending::CommonRoot),
            Rule::Open => (true, Ending::Open),
            Rule::Node(node) => {
                if node == self.systems.len() {
                    self.systems.push(system.clone());
                }
                require(node > 0 && self.systems.get(node) == Some(system), Fault::OtherSystem)?;
                (true, Ending::Node(node))
            }
            _ => return Ok(None),
        };
        require(applies, Fault::FalseRule).map(|()| Some(ending))
    }

    fn shown(&self, system: &System) -> Node {
        let (mut filled, mut constrained) = (Vec::new(), Vec::new());
        for (variable, language) in (0..).zip(&system.languages) {
            let Some(language) = *language else { continue };
            if !self.languages.facts(language).shortest.is_empty() {
                filled.push(variable);
            }
            if ![ANY, FILLED].contains(&language) {
                constrained.push(variable);
            }
        }
        Node { equations: system.equations.clone(), filled, constrained, branches: Vec::new() }
    }
}

/// The problem, with one more variable for powers. `None` if a constraint allows no word.
fn root(problem: &Problem, is_relaxed: bool, languages: &mut Languages) -> Tested<Option<System>> {
    let mut system = System { equations: Vec::new(), languages: Vec::new() };
    for constraint in &problem.constraints {
        let language = match constraint {
            Some(dfa) if !is_relaxed => languages.add(dfa.clone())?,
            _ => Some(ANY),
        };
        if language.is_none() {
            return Ok(None);
        }
        system.languages.push(language);
    }
    system.languages.push(None);
    problem.equations.iter().for_each(|equation| system.add(equation.clone()));
    Ok(Some(system))
}

fn substitutions(changes: &[Change]) -> Vec<Step> {
    let step = |change: &Change| match change {
        Change::Substitute(variable, image) => Some(Step::Substitute(*variable, image.clone())),
        Change::Free(..) => None,
    };
    changes.iter().filter_map(step).collect()
}
