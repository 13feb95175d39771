//! Finds certificates for what is already known of equations.
//!
//! The quick searches use rules that the checker lacks, such as compression. So once they have a
//! result, it is proved again from coverings, within an allowance. A result stays unchecked if that
//! fails, but not if the kernel refuses what is found.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use parikh_checker::certificate::Argument;
use parikh_checker::{Atom, Literal, Rejection, Tested};
use parikh_core::efforts::covering::{LEAST_STEPS, QUADRATIC_STEPS};
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_covering::{Coset, Covering, Paths, Rule};
use parikh_equations::{Coverings, Problem, hulls};
use parikh_kernel::{
    Certificate, Checked, Exclusion, Ground, HullProof, Kernel, Obeyed, Reasoning, Survey,
    SystemCase, SystemProof, Systems, about_paths,
};
use parikh_sets::{Hull, components, refute};

use super::examination::Examination;
use crate::decide::decide;
use crate::known::setting::Shared;
use crate::{Claim, Context, Outcome, Subject, Summary, Verdict};

/// How often a polyhedron is split, as in the method of the hull.
const BRANCHES: usize = 100;

/// A covering, with what the checker makes of it.
struct Surveyed {
    covering: Covering,
    paths: Paths,
    /// That of each vertex, once they are needed.
    hulls: OnceCell<Vec<Hull>>,
}

/// The coverings of one system so far, smallest first.
struct Part {
    coverings: Coverings,
    surveyed: Vec<Rc<Surveyed>>,
    is_spent: bool,
}

struct Certifier<'a> {
    problem: &'a Problem,
    parts: IndexMap<Problem, Part>,
    /// The surveys of the proof.
    used: Vec<Rc<Surveyed>>,
    budget: Budget,
    allowance: u64,
}

/// The verdict on a claim about equations. `None` if the work is cancelled.
pub(super) fn certified_verdict(own: &Claim, shared: &Shared, budget: &Budget) -> Option<Verdict> {
    let mut verdict = decide(own, shared, budget)?;
    if let Outcome::Holds(_) = verdict.outcome {
        let effort =
            budget.spent() + shared.summary.peek().value().map_or(0, |summary| summary.effort);
        match claim(&shared.kernel, own, &verdict.cases, effort, budget) {
            Ok(checked) => verdict.checked = Some(checked),
            Err(Rejection::Exhausted(_)) => {}
            Err(refused) => verdict = Verdict::new(Outcome::Unknown(refused.into())),
        }
    }
    (budget.check() != Err(Exhausted::Cancelled)).then_some(verdict)
}

/// The summary of equations, with the proof of its hull if that is exact. Verdicts do not wait for it.
pub(super) fn certified(
    mut summary: Summary,
    kernel: &Kernel,
    context: &Context<Summary>,
) -> Option<Summary> {
    if summary.unfinished.is_none() {
        context.publish(summary.clone());
        match hull(kernel, &summary, &context.budget) {
            Ok(proof) => (summary.is_checked, summary.proof) = (true, Some(Arc::new(proof))),
            Err(Rejection::Exhausted(_)) => {}
            Err(refused) => summary = Summary::failed(summary.dimension, refused.into()),
        }
    }
    (context.budget.check() != Err(Exhausted::Cancelled)).then_some(summary)
}

/// The checked proof that none of the `cases` of a claim has a solution. `effort` is what it has
/// cost to know that.
fn claim(
    kernel: &Kernel,
    claim: &Claim,
    cases: &[Vec<Literal>],
    effort: u64,
    budget: &Budget,
) -> Tested<Checked> {
    let _phase = tracing::info_span!("certificate").entered();
    let mut certifier = Certifier::new(kernel, effort, budget)?;
    let cases =
        cases.iter().map(|literals| certifier.case(claim, literals)).collect::<Tested<_>>()?;
    kernel.follow(claim, Reasoning::Systems(certifier.proof(cases)), budget)
}

/// Likewise for the relations of a summary. Without a solution, the one relation is `0 = 1`.
fn hull(kernel: &Kernel, summary: &Summary, budget: &Budget) -> Tested<HullProof> {
    let _phase = tracing::info_span!("certificate").entered();
    let mut certifier = Certifier::new(kernel, summary.effort, budget)?;
    let mut relations = Vec::from_iter(summary.relations.iter().map(|own| Obeyed {
        form: own.form.clone(),
        value: own.value.clone(),
        modulus: own.modulus.clone(),
    }));
    relations.extend(summary.is_empty().then_some(Obeyed {
        form: Vector::ZERO,
        value: Int::ONE,
        modulus: None,
    }));
    // Each relation takes the system apart anew, so with thousands it is plain that they are too many.
    if relations.len().saturating_mul(cost_of_parts(certifier.problem)) as u64 > certifier.allowance
    {
        return Err(Exhausted::Steps.into());
    }
    let mut cases = Vec::new();
    for relation in &relations {
        cases.push(certifier.case(&relation.claim(certifier.problem)?, &Obeyed::FAILS)?);
    }
    let proof = HullProof { relations, proof: certifier.proof(cases) };
    kernel.obeys(&proof, budget).map(|_| proof)
}

/// The steps for finding the independent parts of a system.
fn cost_of_parts(problem: &Problem) -> usize {
    8 * (problem.variables() + problem.equations.len())
}

/// The checked proof that a problem has no solution.
pub fn refutation(problem: Problem, effort: u64, budget: &Budget) -> Tested<Checked> {
    let kernel = Kernel::new(Subject::Equations(problem).into(), parikh_kernel::Origin::Written);
    let falsity =
        Claim { formula: crate::Formula::Or(Vec::new()), ..Claim::all_of(Vec::new(), Vec::new()) };
    claim(&kernel, &falsity, &[Vec::new()], effort, budget)
}

impl<'a> Certifier<'a> {
    fn new(kernel: &'a Kernel, effort: u64, budget: &Budget) -> Result<Self, Exhausted> {
        let Subject::Equations(problem) = &**kernel.subject() else { return Err(Exhausted::Size) };
        let least = if problem.is_quadratic() { QUADRATIC_STEPS } else { LEAST_STEPS };
        let allowance = least.saturating_add(effort.saturating_mul(2));
        let (parts, used) = Default::default();
        Ok(Self { problem, parts, used, budget: budget.with_steps(allowance), allowance })
    }

    fn proof(&self, cases: Vec<SystemCase>) -> SystemProof {
        let coset = |hull: &Hull| {
            hull.coset()
                .map(|own| Coset { base: own.base.clone(), rows: own.lattice.basis().to_vec() })
        };
        let survey = |own: &Rc<Surveyed>| Survey {
            covering: own.covering.clone(),
            cosets: own.hulls.get().map(|hulls| hulls.iter().map(coset).collect()),
        };
        SystemProof { surveys: self.used.iter().map(survey).map(Arc::new).collect(), cases }
    }

    fn number(&mut self, surveyed: &Rc<Surveyed>) -> usize {
        self.used.iter().position(|own| Rc::ptr_eq(own, surveyed)).unwrap_or_else(|| {
            self.used.push(surveyed.clone());
            self.used.len() - 1
        })
    }

    /// The covering with this number, unless the searches have fewer.
    fn survey(&mut self, problem: &Problem, level: usize) -> Tested<Option<Rc<Surveyed>>> {
        if !self.parts.contains_key(problem) {
            let part = Part {
                coverings: Coverings::new(problem.clone()),
                surveyed: Vec::new(),
                is_spent: false,
            };
            self.parts.insert(problem.clone(), part);
        }
        let part = &mut self.parts[problem];
        let mut is_first = part.surveyed.is_empty();
        while part.surveyed.len() <= level && !part.is_spent {
            part.advance(std::mem::take(&mut is_first), self.allowance, &self.budget)?;
        }
        Ok(part.surveyed.get(level).cloned())
    }

    fn case(&mut self, claim: &Claim, literals: &[Literal]) -> Tested<SystemCase> {
        let systems = Systems::of(self.problem, claim, literals, &self.budget)?;
        let mut roots = Vec::new();
        for symbols in systems.symbols() {
            let (mut level, mut root, until) = (0, None, self.budget.spent() + self.allowance / 3);
            while root.is_none()
                && self.budget.spent() < until
                && let Some(surveyed) = self.survey(&systems.positive, level)?
            {
                if surveyed.paths.have_one_root(&symbols, &self.budget)? {
                    root = Some(self.number(&surveyed));
                } else if surveyed.paths.is_closed() {
                    break;
                }
                level += 1;
            }
            roots.push(root);
        }
        let are_powers = Vec::from_iter(roots.iter().map(Option::is_some));
        let mut exclusions = Vec::new();
        for problem in systems.split(&are_powers, &self.budget)? {
            exclusions.push(self.exclusion(&problem, claim, literals)?);
        }
        Ok(SystemCase { literals: literals.to_vec(), roots, exclusions })
    }

    /// The part that the terms are about takes turns with the others, which may have no solution.
    fn exclusion(
        &mut self,
        whole: &Problem,
        claim: &Claim,
        literals: &[Literal],
    ) -> Tested<Exclusion> {
        self.budget.spend(cost_of_parts(whole))?;
        let counts = literals.iter().any(|literal| claim.facts[literal.fact].is_arithmetic());
        let mut items = vec![if counts { claim.counted_variables() } else { Vec::new() }];
        items.extend((0..whole.variables()).map(|variable| vec![variable]));
        items.extend(whole.equations.iter().map(|own| own.variables().map(usize::from).collect()));
        let variables = |group: Vec<usize>| {
            Vec::from_iter(
                group
                    .into_iter()
                    .filter_map(|item| item.checked_sub(1))
                    .filter(|&x| x < whole.variables()),
            )
        };
        let mut open: Vec<(Vec<usize>, usize)> =
            components(&items).into_iter().map(|group| (variables(group), 0)).collect();
        let mut turn = 0;
        while !open.is_empty() {
            let (variables, level) = &mut open[turn];
            self.budget.spend(4 * whole.equations.len())?;
            let part = whole.part(variables);
            let Some(surveyed) = self.survey(&part, *level)? else {
                open.remove(turn);
                turn %= open.len().max(1);
                continue;
            };
            let denial = claim.denial(literals, variables).filter(|_| counts);
            if let Some(ground) = self.ground(&part, &surveyed, denial)? {
                let variables = std::mem::take(variables);
                return Ok(Exclusion { variables, survey: self.number(&surveyed), ground });
            }
            *level += 1;
            // Most often the first closed graph of the first part is enough.
            if turn > 0 || *level > 1 {
                turn = (turn + 1) % open.len();
            }
        }
        Err(Exhausted::Size.into())
    }

    fn ground(
        &self,
        part: &Problem,
        surveyed: &Surveyed,
        denial: Option<Claim>,
    ) -> Tested<Option<Ground>> {
        let (paths, budget) = (&surveyed.paths, &self.budget);
        if paths.is_empty() {
            return Ok(Some(Ground::NoPath));
        }
        let atoms = denial.as_ref().map_or(Vec::new(), |own| own.denied_counts(part));
        if !atoms.is_empty()
            && let Some(arguments) = surveyed.chase(atoms, self.allowance / 32, budget)?
        {
            return Ok(Some(Ground::Cosets(arguments)));
        }
        let Some(denial) =
            denial.filter(|own| paths.is_closed() && (paths.is_relaxed || !own.facts.is_empty()))
        else {
            return Ok(None);
        };
        let (subject, claim) = about_paths(part, paths, &denial, budget)?;
        let verdict =
            Examination::for_evidence(subject.into(), self.allowance / 2).verdict(claim, budget)?;
        let mut certificate = Certificate::default();
        verdict.certify("", &mut certificate);
        Ok(certificate.cases("").is_some().then_some(Ground::Grammar(certificate)))
    }
}

impl Surveyed {
    /// The arguments for the goals of some atoms. Those after the root's get so many steps in all.
    fn chase(
        &self,
        atoms: Vec<Atom>,
        steps: u64,
        budget: &Budget,
    ) -> Tested<Option<Vec<Option<Argument>>>> {
        if self.hulls.get().is_none() {
            let found = hulls(&self.paths, budget)?;
            self.hulls.get_or_init(|| found);
        }
        let (hulls, mut arguments) =
            (self.hulls.get().expect("they have just been set"), Vec::new());
        let (dimension, hurried) =
            (self.paths.variables * self.paths.letters, budget.with_steps(steps));
        let is_ruled_out = |vertex: usize, atoms: &[Atom]| {
            let budget = if arguments.is_empty() { budget } else { &hurried };
            budget.spend(200)?;
            let coset = hulls[vertex].coset().expect("each vertex has a path");
            arguments.push(refute(coset, dimension, atoms, BRANCHES, budget)?);
            Ok(matches!(arguments.last(), Some(Some(_))))
        };
        match self.paths.chase(atoms, budget, is_ruled_out) {
            Ok(is_done) => Ok(is_done.then_some(arguments)),
            Err(Rejection::Exhausted(Exhausted::Steps)) => Ok(budget.check().map(|()| None)?),
            Err(reason) => Err(reason),
        }
    }
}

impl Part {
    /// One round. Before the first, the equations are taken as they stand.
    fn advance(&mut self, is_first: bool, allowance: u64, budget: &Budget) -> Tested {
        let covering = match is_first {
            true => Covering { is_relaxed: false, nodes: vec![vec![Rule::Open]] },
            false => match self.coverings.closed(budget) {
                Ok(Some(closed)) => closed,
                Ok(None) => self.coverings.open(budget)?,
                Err(Exhausted::Size) => {
                    self.is_spent = true;
                    return Ok(());
                }
                Err(reason) => return Err(reason.into()),
            },
        };
        // The counts that an open leaf allows can have a large Hilbert basis.
        let is_open = covering.nodes.iter().any(|rules| rules.contains(&Rule::Open));
        let own = if is_open { budget.with_steps(allowance / 16) } else { budget.clone() };
        match Paths::of(self.coverings.problem(), &covering, &own) {
            Ok(paths) => {
                self.surveyed.push(Rc::new(Surveyed { covering, paths, hulls: OnceCell::new() }))
            }
            Err(Rejection::Exhausted(_)) => budget.check()?,
            Err(refused) => return Err(refused),
        }
        Ok(())
    }
}
