//! Checks the proofs about equations.

use std::rc::Rc;

use parikh_automata::Problem;
use parikh_checker::{Fault, Hull, Literal, Locate, Site, Tested, item, require};
use parikh_core::Budget;
use parikh_covering::{Family, Fit, Paths};

use super::{Checked, Kernel};
use crate::{
    Claim, Exclusion, FamilyProof, Ground, HullProof, Obeyed, Solved, Subject, SystemCase,
    SystemProof, Systems, about_paths,
};

/// What the checker has made of a survey.
struct Surveyed {
    problem: Problem,
    paths: Paths,
    hulls: Option<Vec<Hull>>,
}

/// The check of one proof, which goes through each survey once.
struct Inspection<'a> {
    kernel: &'a Kernel,
    proof: &'a SystemProof,
    known: Vec<Option<Rc<Surveyed>>>,
    budget: &'a Budget,
}

impl Kernel {
    fn problem(&self) -> Tested<&Problem> {
        match &*self.subject {
            Subject::Equations(problem) => Ok(problem),
            Subject::Grammar(..) => Err(Fault::OtherClaim.into()).at(Site::Key("surveys")),
        }
    }

    /// Checks that `claim` can fail in no other case, and that none of them has a solution.
    pub(super) fn lacks_solutions(
        &self,
        claim: &Claim,
        proof: &SystemProof,
        budget: &Budget,
    ) -> Tested {
        let literals = Vec::from_iter(proof.cases.iter().map(|case| &case.literals[..]));
        claim.formula.fails_only_in(&literals, budget)?;
        let mut inspection = Inspection::of(self, proof, budget);
        for (number, case) in proof.cases.iter().enumerate() {
            inspection.case(claim, case).in_case(number)?;
        }
        Ok(())
    }

    /// Checks that every solution obeys the relations.
    pub fn obeys(
        &self,
        HullProof { relations, proof }: &HullProof,
        budget: &Budget,
    ) -> Tested<Checked> {
        let fits = proof.cases.len() == relations.len()
            && proof.cases.iter().all(|case| case.literals == Obeyed::FAILS);
        require(fits, Fault::CaseMissing).at(Site::Key("relations"))?;
        let (problem, mut inspection) = (self.problem()?, Inspection::of(self, proof, budget));
        for (number, (relation, case)) in relations.iter().zip(&proof.cases).enumerate() {
            relation
                .claim(problem)
                .and_then(|claim| inspection.case(&claim, case))
                .in_case(number)?;
        }
        Ok(self.accept(&Claim::all_of(Vec::new(), Vec::new()), Vec::new()))
    }

    /// Checks that the members of some families which meet the constraints are all solutions.
    pub fn families(&self, proof: &FamilyProof, budget: &Budget) -> Tested<(Checked, Vec<Solved>)> {
        let problem = self.problem()?;
        let paths = Paths::of(problem, &proof.covering, budget)?;
        let solved =
            self.narrowed(proof.parametrization.check(problem, &paths, budget)?, budget)?;
        Ok((self.accept(&Claim::all_of(Vec::new(), Vec::new()), Vec::new()), solved))
    }

    /// Those of the families that are made of solutions, once the constraints are met.
    pub fn solving(&self, families: &[Family], budget: &Budget) -> Tested<Vec<Solved>> {
        let mut sound = Vec::new();
        for family in families {
            sound.extend(family.solves(self.problem()?, budget)?.then(|| family.clone()));
        }
        self.narrowed(&sound, budget)
    }

    /// Leaves out each family whose members all break one constraint, and likewise the value 0 of an
    /// exponent.
    fn narrowed(&self, families: &[Family], budget: &Budget) -> Tested<Vec<Solved>> {
        let (problem, mut solved) = (self.problem()?, Vec::new());
        for family in families {
            let mut family = Family(family.0[..problem.variables()].to_vec());
            let Some(mut constrained) = conditions(&family, problem, budget)? else { continue };
            for exponent in family.parameters()[1]
                .iter()
                .filter(|_| problem.constraints.iter().any(Option::is_some))
            {
                let [zero, more] = family.split(*exponent, budget)?;
                if conditions(&zero, problem, budget)?.is_none()
                    && let Some(left) = conditions(&more, problem, budget)?
                {
                    (family, constrained) = (more, left);
                }
            }
            solved.push(Solved { family, constrained });
        }
        Ok(solved)
    }
}

/// The variables whose constraints some members may break. `None` if all break one.
fn conditions(family: &Family, problem: &Problem, budget: &Budget) -> Tested<Option<Vec<usize>>> {
    let mut constrained = Vec::new();
    for (variable, constraint) in problem.constraints.iter().enumerate() {
        match constraint.as_ref().map(|own| family.fit(variable, own, budget)).transpose()? {
            Some(Fit::Never) => return Ok(None),
            Some(Fit::Perhaps) => constrained.push(variable),
            Some(Fit::Always) | None => {}
        }
    }
    Ok(Some(constrained))
}

impl<'a> Inspection<'a> {
    fn of(kernel: &'a Kernel, proof: &'a SystemProof, budget: &'a Budget) -> Self {
        Self { kernel, proof, known: vec![None; proof.surveys.len()], budget }
    }

    fn survey(&mut self, number: usize, problem: Problem) -> Tested<Rc<Surveyed>> {
        let survey = item(&self.proof.surveys, number).at(Site::Key("survey"))?;
        if let Some(known) = self.known[number].as_ref().filter(|known| known.problem == problem) {
            return Ok(known.clone());
        }
        let paths = Paths::of(&problem, &survey.covering, self.budget)?;
        let hulls =
            survey.cosets.as_ref().map(|cosets| paths.hulls(cosets, self.budget)).transpose()?;
        Ok(self.known[number].insert(Rc::new(Surveyed { problem, paths, hulls })).clone())
    }

    fn case(&mut self, claim: &Claim, case: &SystemCase) -> Tested {
        for &Literal { fact, .. } in &case.literals {
            require(fact < claim.facts.len(), Fault::OtherClaim).at(Site::Fact(fact))?;
        }
        let systems = Systems::of(self.kernel.problem()?, claim, &case.literals, self.budget)?;
        let mut are_powers = Vec::new();
        for (symbols, root) in systems.symbols().iter().zip(&case.roots) {
            if let Some(number) = *root {
                let paths = &self.survey(number, systems.positive.clone())?.paths;
                require(paths.have_one_root(symbols, self.budget)?, Fault::NoCommonRoot)
                    .at(Site::Key("roots"))?;
            }
            are_powers.push(root.is_some());
        }
        let problems = systems.split(&are_powers, self.budget)?;
        require(problems.len() == case.exclusions.len(), Fault::CaseMissing)
            .at(Site::Key("exclusions"))?;
        for (problem, exclusion) in problems.iter().zip(&case.exclusions) {
            self.exclusion(problem, claim, &case.literals, exclusion)?;
        }
        Ok(())
    }

    fn exclusion(
        &mut self,
        whole: &Problem,
        claim: &Claim,
        literals: &[Literal],
        Exclusion { variables, survey, ground }: &Exclusion,
    ) -> Tested {
        let are_own = variables.is_sorted_by(|a, b| a < b)
            && variables.iter().all(|&x| x < whole.variables());
        require(are_own, Fault::Unsorted).at(Site::Key("variables"))?;
        let (surveyed, budget) = (self.survey(*survey, whole.part(variables))?, self.budget);
        let Surveyed { problem, paths, hulls } = &*surveyed;
        let denial = || {
            claim
                .denial(literals, variables)
                .ok_or(Fault::OtherClaim.into())
                .at(Site::Key("variables"))
        };
        match ground {
            Ground::NoPath => require(paths.is_empty(), Fault::PathLeft).at(Site::Key("ground")),
            Ground::Cosets(arguments) => {
                let hulls = hulls.as_ref().ok_or(Fault::NoSet.into()).at(Site::Key("cosets"))?;
                paths.excludes(hulls, denial()?.denied_counts(problem), arguments, budget)
            }
            Ground::Grammar(certificate) => {
                let (subject, claim) =
                    about_paths(problem, paths, &denial()?, budget).at(Site::Key("ground"))?;
                let cases = certificate
                    .cases("")
                    .ok_or(Fault::CaseMissing.into())
                    .at(Site::Key("ground"))??;
                Kernel::new(subject.into(), self.kernel.origin)
                    .verify(&claim, cases, budget)
                    .map(drop)
            }
        }
    }
}
