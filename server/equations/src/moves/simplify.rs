//! What is done at every node without branching. It keeps the solutions, and either removes a
//! variable or makes the system no longer, so a quadratic system stays quadratic and bounded.

mod counts;
mod cuts;

use std::cell::RefCell;
use std::sync::Arc;

use parikh_core::{Budget, Exhausted};
use parikh_covering::Rule;

pub(crate) use self::cuts::scatter;
use crate::moves::one_variable::{self, Values};
use crate::system::domain::{Domain, Domains};
use crate::system::end::End;
use crate::system::state::{Bar, Branch, Child, Move, State};
use crate::{Equation, Problem, Symbol};

/// The most symbols that one substitution may write. With more, chains of definitions get further,
/// and one step, which cannot be interrupted, takes more time and memory.
const LARGEST_SYSTEM: usize = 20_000_000;

/// Applies the rules of the graph to systems.
pub(crate) struct Rewriter<'a> {
    pub(crate) domains: &'a mut Domains,
    pub(crate) budget: &'a Budget,
    /// Whether variables may have regular constraints, which compression cannot carry.
    pub(crate) carries_constraints: bool,
    /// Whether it keeps to what the checker has a rule for.
    pub(crate) is_checkable: bool,
    /// Gets the rules that it applies, in the order in which the checker takes them.
    pub(crate) log: Option<&'a RefCell<Vec<Rule>>>,
}

/// What one look at an equation comes to.
enum Finding {
    Impossible,
    Settled,
    /// It follows from these.
    Pieces(Vec<Equation>),
    /// These variables are empty.
    Empty(Vec<u16>),
    Substitute(u16, Vec<Symbol>),
    /// It says just that the variable is in this domain.
    Constraint(u16, Domain),
}

impl<'a> Rewriter<'a> {
    pub(crate) fn new(
        domains: &'a mut Domains,
        budget: &'a Budget,
        carries_constraints: bool,
    ) -> Self {
        Self { domains, budget, carries_constraints, is_checkable: false, log: None }
    }

    pub(crate) fn note(&self, rule: impl FnOnce() -> Rule) {
        if let Some(log) = self.log {
            log.borrow_mut().push(rule());
        }
    }

    /// Ends a branch at a child, whose number whoever keeps the log fills in.
    pub(crate) fn note_child(&self) {
        self.note(|| Rule::Node(0));
    }

    /// The simplified problem, unless it is seen to have no solution.
    pub(crate) fn root(&mut self, problem: &Problem) -> Result<Option<Child>, Exhausted> {
        let mut domains = Vec::new();
        for constraint in &problem.constraints {
            let domain = match constraint {
                Some(dfa) if self.carries_constraints => self.domains.intern(dfa.clone()),
                _ => Some(Domain::Any),
            };
            let Some(domain) = domain else { return Ok(None) };
            domains.push(domain);
        }
        let state = State { equations: Vec::new(), domains, compressed: false };
        self.simplify(Branch { changed: problem.equations.clone(), ..Branch::of(&state) })
    }

    /// The children that survive simplification.
    pub(crate) fn simplify_all(&mut self, branches: Vec<Branch>) -> Result<Vec<Child>, Exhausted> {
        let mut children = Vec::new();
        for branch in branches {
            children.extend(self.simplify(branch)?.inspect(|_| self.note_child()));
        }
        Ok(children)
    }

    pub(crate) fn simplify(&mut self, mut branch: Branch) -> Result<Option<Child>, Exhausted> {
        while let Some(mut equation) = branch.changed.pop() {
            self.budget.spend(60 + 6 * equation.len() + branch.domains.len() / 4)?;
            cancel(&mut equation);
            match self.examine(&equation, &branch)? {
                Finding::Impossible => return Ok(None),
                Finding::Settled => branch.settled.push(Arc::new(equation)),
                Finding::Pieces(pieces) => branch.changed.extend(pieces),
                Finding::Empty(variables) => {
                    branch.changed.push(equation);
                    for variable in variables {
                        self.note(|| Rule::Erase(variable));
                        self.substitute(&mut branch, variable, Vec::new())?;
                    }
                }
                Finding::Substitute(variable, image) => {
                    branch.changed.push(equation);
                    self.substitute(&mut branch, variable, image)?;
                }
                Finding::Constraint(variable, domain) => {
                    let both = self.domains.meet(branch.domain(variable), domain, self.budget)?;
                    let Some(both) = both else { return Ok(None) };
                    branch.restrict(variable, both);
                }
            }
        }
        let child = self.canonical(branch)?;
        self.note(|| Rule::Tidy);
        if child.state.equations.len() > 1 && !self.counts_can_agree(&child.state)? {
            return Ok(None);
        }
        Ok(Some(child))
    }

    fn substitute(
        &self,
        branch: &mut Branch,
        variable: u16,
        image: Vec<Symbol>,
    ) -> Result<(), Exhausted> {
        let uses =
            branch.equations().flat_map(Equation::variables).filter(|&x| x == variable).count();
        if uses.saturating_mul(image.len()) > LARGEST_SYSTEM {
            return Err(Exhausted::Size);
        }
        let size: usize = branch.equations().map(Equation::len).sum();
        self.budget.spend(uses * image.len() + size / 2)?;
        branch.substitute(variable, image);
        Ok(())
    }

    /// Sorts the settled equations, and frees the variables that none of them has.
    fn canonical(&self, branch: Branch) -> Result<Child, Exhausted> {
        let Branch { settled, domains, mut moves, .. } = branch;
        let mut state = State { equations: settled, domains, compressed: false };
        self.budget.spend(40 + state.size() + state.domains.len())?;
        for equation in &mut state.equations {
            if equation.0[0] > equation.0[1] {
                Arc::make_mut(equation).0.swap(0, 1);
            }
        }
        state.equations.sort_unstable();
        state.equations.dedup();
        for (variable, count) in (0..).zip(state.occurrences()) {
            if count == 0 && state.domain(variable) != Domain::Gone {
                moves.push(Move::Free(variable, state.domain(variable)));
                state.domains[usize::from(variable)] = Domain::Gone;
            }
        }
        Ok(Child { moves, state })
    }

    /// Whether the ends or the letter counts of one equation rule the branch out.
    pub(crate) fn is_hopeless(&self, branch: &Branch) -> Result<bool, Exhausted> {
        for equation in branch.equations() {
            self.budget.spend(30 + 3 * equation.len())?;
            if self.ends_clash(equation, branch) || self.forced_empty(equation, branch).is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn examine(&mut self, equation: &Equation, branch: &Branch) -> Result<Finding, Exhausted> {
        if equation.len() == 0 {
            return Ok(Finding::Pieces(Vec::new()));
        }
        if self.ends_clash(equation, branch) {
            self.note(|| Rule::Clash);
            return Ok(Finding::Impossible);
        }
        match self.forced_empty(equation, branch) {
            None => {
                self.note(|| Rule::Imbalance);
                return Ok(Finding::Impossible);
            }
            Some(empty) if !empty.is_empty() => return Ok(Finding::Empty(empty)),
            Some(_) => {}
        }
        for variable in equation.variables() {
            if let Some(word) = self.domains.only_word(branch.domain(variable)) {
                self.note(|| Rule::OnlyWord(variable));
                let image = word.iter().map(|&letter| Symbol::Letter(letter as u16));
                return Ok(Finding::Substitute(variable, image.collect()));
            }
        }
        if let Some(finding) = self.definition(equation, branch) {
            return Ok(finding);
        }
        if let Some(pieces) = self.split(equation, branch) {
            return Ok(Finding::Pieces(pieces));
        }
        let mut variables = equation.variables();
        match variables.next().filter(|_| self.carries_constraints && !self.is_checkable) {
            Some(only) if variables.all(|other| other == only) => self.solve_for(only, equation),
            _ => Ok(Finding::Settled),
        }
    }

    /// Solves an equation that has no other variable.
    fn solve_for(&mut self, variable: u16, equation: &Equation) -> Result<Finding, Exhausted> {
        Ok(match one_variable::solve(equation, self.domains.letters(), self.budget)? {
            Values::None => Finding::Impossible,
            Values::One(word) => {
                Finding::Pieces(vec![Equation([vec![Symbol::Variable(variable)], word])])
            }
            Values::Many(dfa) => match self.domains.intern(dfa) {
                Some(domain) => Finding::Constraint(variable, domain),
                None => Finding::Impossible,
            },
            Values::TooLong => Finding::Settled,
        })
    }

    fn ends_clash(&self, equation: &Equation, branch: &Branch) -> bool {
        End::BOTH.into_iter().any(|end| match end.pairs(&equation.0).find(|[a, b]| a != b) {
            Some([Symbol::Letter(_), Symbol::Letter(_)]) => true,
            Some(
                [Symbol::Letter(letter), Symbol::Variable(variable)]
                | [Symbol::Variable(variable), Symbol::Letter(letter)],
            ) => {
                let domain = branch.domain(variable);
                let is_barred = !self.domains.allows(domain, letter, Some(end))
                    || branch.bars.contains(&Bar { variable, end, letter });
                is_barred && self.domains.shortest(domain) > 0
            }
            _ => false,
        })
    }

    /// `X = t`, where `t` is sure to lie in the domain of `X` or sure not to.
    fn definition(&self, equation: &Equation, branch: &Branch) -> Option<Finding> {
        for (variable, image) in definitions(equation) {
            if let Some(lies_in) = self.lies_in(image, branch.domain(variable), branch) {
                self.note(|| Rule::Define { variable, image: image.clone() });
                return Some(match lies_in {
                    true => Finding::Substitute(variable, image.clone()),
                    false => Finding::Impossible,
                });
            }
        }
        None
    }

    /// Whether the value of `image` lies in `domain`. `None` if that is not plain to see.
    fn lies_in(&self, image: &[Symbol], domain: Domain, branch: &Branch) -> Option<bool> {
        if image.iter().all(|symbol| symbol.letter().is_some()) {
            let letters = image.iter().map(|symbol| symbol.letter().map_or(0, usize::from));
            return Some(self.domains.accepts(domain, letters));
        }
        let is_not_empty = |symbol: &Symbol| {
            symbol.variable().is_none_or(|x| self.domains.shortest(branch.domain(x)) > 0)
        };
        let is_sure = match (domain, image) {
            (Domain::Any, _) => true,
            (_, &[Symbol::Variable(other)]) if branch.domain(other) == domain => true,
            (Domain::NonEmpty, _) => image.iter().any(is_not_empty),
            _ => false,
        };
        is_sure.then_some(true)
    }
}

/// The ways to read an equation as `X = t` with `X` not in `t`.
pub(crate) fn definitions(equation: &Equation) -> impl Iterator<Item = (u16, &Vec<Symbol>)> {
    [(0, 1), (1, 0)].into_iter().filter_map(|(own, other)| match equation.0[own][..] {
        [symbol @ Symbol::Variable(variable)] if !equation.0[other].contains(&symbol) => {
            Some((variable, &equation.0[other]))
        }
        _ => None,
    })
}

fn cancel(equation: &mut Equation) {
    let [left, right] = &mut equation.0;
    let shared = left.iter().rev().zip(right.iter().rev()).take_while(|(a, b)| a == b).count();
    left.truncate(left.len() - shared);
    right.truncate(right.len() - shared);
    let shared = left.iter().zip(&*right).take_while(|(a, b)| a == b).count();
    left.drain(..shared);
    right.drain(..shared);
}
