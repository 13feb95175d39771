//! Splits the ways in which a claim could fail into cases, and asks the methods about each.
//!
//! A case is a set of literals that makes the claim false. The split goes fact by fact, and stops
//! wherever the literals so far make the claim true, hold a case that is known, or have no word in
//! the hull. So it only meets the cases that matter.

use std::rc::Rc;

use parikh_checker::{Literal, Tested};
use parikh_core::Budget;
use parikh_core::efforts::cases::SMALL_SPLIT;
use parikh_kernel::{Checked, Reading};
use rustc_hash::FxHashMap;

use crate::decide::finding::{Finding, ask};
use crate::decide::systems::Systems;
use crate::known::setting::{Setting, Shared};
use crate::methods::question::{Answer, Question};
use crate::methods::{BY_SUMMARY, Method, QUICK, ask_all};
use crate::space::backing::{Backing, even_late};
use crate::{Claim, Outcome, Proof, Reason, Subject, Verdict, Violation};

/// What ends the split early.
enum Stop {
    Refuted(Box<Violation>),
    Failed(Reason),
}

/// A case that no method has settled so far.
struct OpenCase<'a> {
    literals: Vec<Literal>,
    place: Place<'a>,
    reason: Reason,
}

/// Where the words of a case are.
enum Place<'a> {
    Setting(Rc<Setting<'a>>),
    /// For a case with memberships or identities about the solutions of equations.
    Systems(Systems),
    /// It could not be made.
    Nowhere,
}

pub(crate) struct Split<'a> {
    claim: &'a Claim,
    shared: &'a Shared,
    budget: &'a Budget,
    /// By the memberships that they see to.
    settings: FxHashMap<Vec<Literal>, Result<Rc<Setting<'a>>, Reason>>,
    excluded: Vec<Vec<Literal>>,
    /// The dearest proof so far.
    proof: Proof,
    /// The excluded cases that have evidence.
    backed: Vec<(Vec<Literal>, Backing)>,
    open: Vec<OpenCase<'a>>,
}

impl<'a> Split<'a> {
    pub(crate) fn new(claim: &'a Claim, shared: &'a Shared, budget: &'a Budget) -> Self {
        let (settings, excluded, backed, open) = Default::default();
        Self { claim, shared, budget, settings, excluded, proof: Proof::Hull, backed, open }
    }

    /// Uses this setting for the cases that have only arithmetic literals.
    pub(crate) fn within(mut self, setting: Rc<Setting<'a>>) -> Self {
        self.settings.insert(Vec::new(), Ok(setting));
        self
    }

    /// That setting, if it was given or needed.
    pub(crate) fn whole_setting(&self) -> Option<&Setting<'a>> {
        self.settings.get(&Vec::new())?.as_deref().ok()
    }

    pub(crate) fn run(&mut self, methods: &[Method]) -> Verdict {
        let (quick, slow) = methods.split_at(QUICK.min(methods.len()));
        match self.find_cases(quick).and_then(|()| self.settle_open_cases(slow)) {
            Ok(()) => self.conclude(),
            Err(Stop::Refuted(violation)) => Verdict::new(Outcome::Violated(violation)),
            Err(Stop::Failed(reason)) => Verdict::new(Outcome::Unknown(reason)),
        }
    }

    fn find_cases(&mut self, methods: &[Method]) -> Result<(), Stop> {
        let splitting = self.budget.overtime().with_steps(SMALL_SPLIT);
        let mut pending: Vec<Vec<Literal>> = vec![Vec::new()];
        while let Some(known) = pending.pop() {
            let mut cases = self.excluded.iter().chain(self.open.iter().map(|case| &case.literals));
            let steps = (1 + known.len()) * (8 + self.excluded.len() + self.open.len());
            if splitting.spend(steps).is_err() {
                self.budget.spend(steps).map_err(|stopped| Stop::Failed(stopped.into()))?;
            }
            if cases.any(|case| case.iter().all(|literal| known.contains(literal))) {
                continue;
            }
            match self.claim.formula.value(&known) {
                Ok(true) => {}
                Ok(false) => self.open_case(self.essential(known), methods)?,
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

    fn is_arithmetic(&self, literal: &Literal) -> bool {
        self.claim.facts[literal.fact].is_arithmetic()
    }

    /// Whether the hull has no word for the arithmetic literals alone.
    fn is_pruned(&mut self, literals: &[Literal]) -> Result<bool, Stop> {
        let arithmetic: Vec<Literal> =
            literals.iter().copied().filter(|own| self.is_arithmetic(own)).collect();
        if arithmetic.is_empty() {
            return Ok(false);
        }
        let Ok(setting) = self.setting(Vec::new()) else { return Ok(false) };
        match ask_all(BY_SUMMARY, &Question::new(&setting, self.claim, &arithmetic), self.budget) {
            Ok(Answer::Excluded(proof, backing)) => {
                self.exclude(arithmetic, proof, backing);
                Ok(true)
            }
            Err(reason @ Reason::Rejected(_)) => Err(Stop::Failed(reason)),
            _ => Ok(false),
        }
    }

    fn setting(&mut self, memberships: Vec<Literal>) -> Result<Rc<Setting<'a>>, Reason> {
        let Self { claim, shared, budget, .. } = *self;
        let read = |literals: &Vec<Literal>| {
            Setting::read(&Reading::of(claim, literals), shared, budget).map(Rc::new)
        };
        self.settings.entry(memberships).or_insert_with_key(read).clone()
    }

    fn open_case(&mut self, literals: Vec<Literal>, methods: &[Method]) -> Result<(), Stop> {
        let others: Vec<Literal> =
            literals.iter().copied().filter(|own| !self.is_arithmetic(own)).collect();
        if !others.is_empty() && self.is_pruned(&literals)? {
            return Ok(());
        }
        let place = match &*self.shared.subject {
            Subject::Equations(problem) if !others.is_empty() => {
                Systems::of(problem, self.claim, &others, self.budget).map(Place::Systems)
            }
            _ => self.setting(others).map(Place::Setting),
        };
        let case = match place {
            Ok(place) => OpenCase { literals, place, reason: Reason::NoMethod },
            Err(reason @ Reason::Rejected(_)) => return Err(Stop::Failed(reason)),
            Err(reason) => OpenCase { literals, place: Place::Nowhere, reason },
        };
        self.work_on(case, methods)
    }

    fn settle_open_cases(&mut self, methods: &[Method]) -> Result<(), Stop> {
        for method in methods {
            for case in std::mem::take(&mut self.open) {
                self.work_on(case, std::slice::from_ref(method))?;
            }
        }
        Ok(())
    }

    fn work_on(&mut self, mut case: OpenCase<'a>, methods: &[Method]) -> Result<(), Stop> {
        let Self { claim, shared, budget, .. } = *self;
        let finding = match &mut case.place {
            Place::Setting(setting) => ask(setting, claim, &case.literals, methods, budget),
            Place::Systems(systems) => systems.work_on(claim, &case.literals, shared, budget),
            Place::Nowhere => Ok(Finding::Open),
        };
        match finding {
            Ok(Finding::Excluded(proof, backing)) => {
                self.exclude(case.literals, proof, backing);
                return Ok(());
            }
            Ok(Finding::Refuted(violation)) => return Err(Stop::Refuted(violation)),
            Err(reason @ Reason::Rejected(_)) => return Err(Stop::Failed(reason)),
            Err(reason) if case.reason == Reason::NoMethod => case.reason = reason,
            Ok(Finding::Open) | Err(_) => {}
        }
        self.open.push(case);
        Ok(())
    }

    fn exclude(&mut self, literals: Vec<Literal>, proof: Proof, backing: Option<Backing>) {
        self.proof = self.proof.max(proof);
        if !literals.iter().all(|literal| self.is_arithmetic(literal)) {
            self.proof = self.proof.max(Proof::Automaton);
        }
        self.backed.extend(backing.map(|backing| (literals.clone(), backing)));
        self.excluded.push(literals);
    }

    fn conclude(&mut self) -> Verdict {
        if let Some(case) = self.open.first() {
            return Verdict {
                open_case: case.literals.clone(),
                ..Verdict::new(Outcome::Unknown(case.reason))
            };
        }
        let _phase = tracing::info_span!("check proof").entered();
        let check = even_late(self.budget, |budget| self.check(budget));
        Verdict { cases: self.excluded.clone(), ..Verdict::proved(self.proof, check) }
    }

    /// Takes the proof to the kernel. If some case has no evidence, the rest is still tested.
    fn check(&self, budget: &Budget) -> Tested<Option<Checked>> {
        let Self { claim, shared, .. } = *self;
        let cases: Vec<_> =
            self.backed.iter().map(|(literals, backing)| backing.case(literals)).collect();
        if matches!(*shared.subject, Subject::Grammar(..)) && cases.len() == self.excluded.len() {
            return shared.kernel.verify(claim, cases, budget).map(Some);
        }
        let all: Vec<&[Literal]> = self.excluded.iter().map(Vec::as_slice).collect();
        claim.formula.fails_only_in(&all, budget)?;
        shared.kernel.excludes(claim, &cases, budget).map(|()| None)
    }
}
