//! Splits the ways in which a claim could fail into cases, and asks the methods about each.
//!
//! A case is a set of literals that makes the claim false. The split goes fact by fact, and stops
//! wherever the literals so far make the claim true, hold a case that is known, or have no word in
//! the hull. So it only meets the cases that matter.

use parikh_checker::Literal;
use parikh_sets::{Budget, Exhausted};

use crate::certificate::Case;
use crate::methods::{BY_SUMMARY, Method, QUICK};
use crate::question::{Answer, Question};
use crate::setting::Setting;
use crate::{Claim, Example, Proof, Reason};

/// A split of so few steps is finished even if the time is up, since the hull may settle its cases.
const SMALL_SPLIT: u64 = 10_000;

pub(crate) enum Finding {
    /// With its cases, if the checker has accepted them all.
    Proved(Proof, Option<Vec<Case>>),
    Refuted(Example),
    Open(Reason),
}

/// What ends the split early.
enum Stop {
    Refuted(Box<Example>),
    Failed(Reason),
}

/// A case that no method has settled so far.
struct OpenCase {
    literals: Vec<Literal>,
    reason: Reason,
}

struct Split<'a> {
    claim: &'a Claim,
    setting: &'a Setting<'a>,
    budget: &'a Budget,
    excluded: Vec<Vec<Literal>>,
    /// The dearest proof so far.
    proof: Proof,
    /// The excluded cases that the checker has accepted.
    certified: Vec<Case>,
    open: Vec<OpenCase>,
}

pub(crate) fn split(
    claim: &Claim,
    setting: &Setting,
    methods: &[Method],
    budget: &Budget,
) -> Finding {
    let (excluded, certified, open) = Default::default();
    let mut split = Split { claim, setting, budget, excluded, proof: Proof::Hull, certified, open };
    let (quick, slow) = methods.split_at(QUICK.min(methods.len()));
    match split.find_cases(quick).and_then(|()| split.settle_open_cases(slow)) {
        Ok(()) => split.conclude(),
        Err(Stop::Refuted(example)) => Finding::Refuted(*example),
        Err(Stop::Failed(reason)) => Finding::Open(reason),
    }
}

impl Split<'_> {
    fn find_cases(&mut self, methods: &[Method]) -> Result<(), Stop> {
        let splitting = self.budget.overtime().with_steps(SMALL_SPLIT);
        let mut pending: Vec<Vec<Literal>> = vec![Vec::new()];
        while let Some(known) = pending.pop() {
            let mut cases = self.excluded.iter().chain(self.open.iter().map(|case| &case.literals));
            let steps = (1 + known.len()) * (8 + self.excluded.len() + self.open.len());
            if splitting.spend(steps).is_err() {
                self.budget.check().map_err(|stopped| Stop::Failed(stopped.into()))?;
            }
            if cases.any(|case| case.iter().all(|literal| known.contains(literal))) {
                continue;
            }
            match self.claim.formula.value(&known) {
                Ok(true) => {}
                Ok(false) => {
                    let case =
                        OpenCase { literals: self.essential(known), reason: Reason::NoMethod };
                    self.work_on(case, methods)?;
                }
                Err(_) if self.is_pruned(&known)? => {}
                Err(fact) => {
                    for holds in [true, false] {
                        pending.push([&known[..], &[Literal { fact, holds }]].concat());
                    }
                }
            }
        }
        Ok(())
    }

    /// Drops the literals that the claim fails without. Some methods only take short cases.
    fn essential(&self, mut literals: Vec<Literal>) -> Vec<Literal> {
        for at in (0..literals.len()).rev() {
            let literal = literals.remove(at);
            if self.claim.formula.value(&literals) != Ok(false) {
                literals.insert(at, literal);
            }
        }
        literals
    }

    /// Whether the hull has no word for literals that do not settle the claim yet.
    fn is_pruned(&mut self, literals: &[Literal]) -> Result<bool, Stop> {
        if literals.is_empty() {
            return Ok(false);
        }
        match BY_SUMMARY[0].ask(&self.question(literals), self.budget) {
            Ok(answer @ Answer::Excluded(..)) => self.record(literals, answer),
            Err(reason @ Reason::Rejected(_)) => Err(Stop::Failed(reason)),
            _ => Ok(false),
        }
    }

    fn settle_open_cases(&mut self, methods: &[Method]) -> Result<(), Stop> {
        for method in methods {
            for case in std::mem::take(&mut self.open) {
                self.work_on(case, std::slice::from_ref(method))?;
            }
        }
        Ok(())
    }

    fn work_on(&mut self, mut case: OpenCase, methods: &[Method]) -> Result<(), Stop> {
        for method in methods {
            match method.ask(&self.question(&case.literals), self.budget) {
                Ok(answer) => {
                    if self.record(&case.literals, answer)? {
                        return Ok(());
                    }
                }
                Err(reason @ Reason::Rejected(_)) => return Err(Stop::Failed(reason)),
                // A method that has used up its own allowance has simply had its turn.
                Err(Reason::Exhausted(Exhausted::Steps)) => {}
                Err(reason) if case.reason == Reason::NoMethod => case.reason = reason,
                Err(_) => {}
            }
        }
        self.open.push(case);
        Ok(())
    }

    fn question(&self, literals: &[Literal]) -> Question<'_> {
        Question { setting: self.setting, atoms: self.setting.layout.atoms(self.claim, literals) }
    }

    /// Tells whether the answer excludes the literals.
    fn record(&mut self, literals: &[Literal], answer: Answer) -> Result<bool, Stop> {
        let (proof, evidence) = match answer {
            Answer::Open => return Ok(false),
            Answer::Met(example) => return Err(Stop::Refuted(Box::new(example))),
            Answer::Excluded(proof, evidence) => (proof, evidence),
        };
        self.excluded.push(literals.to_vec());
        self.proof = self.proof.max(proof);
        if let (Some(evidence), Some(audit)) = (evidence, self.setting.audit()) {
            self.certified.push(Case {
                literals: literals.to_vec(),
                symbols: audit.symbols.clone(),
                evidence,
            });
        }
        Ok(true)
    }

    fn conclude(self) -> Finding {
        if let Some(case) = self.open.first() {
            return Finding::Open(case.reason);
        }
        let cases: Vec<&[Literal]> = self.excluded.iter().map(Vec::as_slice).collect();
        let budget =
            if self.budget.check().is_ok() { self.budget.clone() } else { self.budget.overtime() };
        if let Err(rejection) = self.claim.formula.fails_only_in(&cases, &budget) {
            return Finding::Open(rejection.into());
        }
        let is_certified =
            self.setting.audit().is_some() && self.certified.len() == self.excluded.len();
        Finding::Proved(self.proof, is_certified.then_some(self.certified))
    }
}
