//! A subject that takes long to make, so that making it is a task too.

use std::sync::Arc;

use parikh_core::{Budget, Grammar};

use crate::prover::indirect::Indirect;
use crate::schedule::Context;
use crate::{
    Claim, Closure, Inequality, Invariants, Outcome, Prover, Reason, Runner, Subject, Summary,
    Task, Verdict,
};

pub(crate) struct Deferred {
    /// For all words over the terminals, which are known from the start.
    all_words: Prover,
    made: Task<Result<Prover, Reason>>,
}

impl Deferred {
    pub(crate) fn new(
        terminals: usize,
        runner: &Arc<Runner>,
        make: impl Fn(&Budget) -> Option<Result<Prover, Reason>> + Send + 'static,
    ) -> Self {
        let subject = Subject::Grammar(Grammar::of_all_words(terminals), None);
        let all_words = Prover::new(subject.into(), Arc::default(), runner);
        Self { all_words, made: Task::of(runner, make) }
    }

    fn terminals(&self) -> usize {
        self.all_words.shared.subject.letters()
    }

    /// The result of a task of the real prover, or what `failed` makes of the lack of one.
    fn result<T: Send + Sync + 'static>(
        &self,
        task: impl FnOnce(&Prover) -> Task<T>,
        failed: impl FnOnce(Reason) -> T,
        budget: &Budget,
    ) -> Option<Arc<T>> {
        match &*self.made.needed(budget, |_| false)? {
            Ok(prover) => task(prover).needed(budget, |_| false),
            Err(reason) => Some(failed(*reason).into()),
        }
    }
}

impl Indirect for Deferred {
    fn upper(&self) -> &Prover {
        &self.all_words
    }

    fn counting(&self, coordinates: &[usize]) -> Arc<dyn Indirect> {
        let (made, coordinates) = (self.made.clone(), coordinates.to_vec());
        let make = move |budget: &Budget| match &*made.needed(budget, |_| false)? {
            Ok(whole) => Some(Ok(whole.counting(&coordinates))),
            Err(reason) => Some(Err(*reason)),
        };
        Arc::new(Self::new(self.terminals(), &self.all_words.runner, make))
    }

    fn summary(&self, context: &Context<Summary>) -> Option<Arc<Summary>> {
        let failed = |reason| Summary::failed(self.terminals(), reason);
        self.result(|prover| prover.summary().clone(), failed, &context.budget)
    }

    fn closure(&self, _: &Summary, budget: &Budget) -> Option<Arc<Closure>> {
        let failed = |reason| Closure { unfinished: Some(reason), ..Closure::default() };
        self.result(|prover| prover.closure().clone(), failed, budget)
    }

    fn invariants(&self, _: &Summary, degree: usize, budget: &Budget) -> Option<Arc<Invariants>> {
        let failed = |reason| Invariants { unfinished: Some(reason), ..Invariants::default() };
        self.result(|prover| prover.invariants(degree), failed, budget)
    }

    fn inequalities(&self, budget: &Budget) -> Option<Arc<Vec<Inequality>>> {
        self.result(|prover| prover.inequalities().clone(), |_| Vec::new(), budget)
    }

    fn direct(&self, budget: &Budget) -> Option<Prover> {
        let made = self.made.needed(budget, |_| false)?;
        made.as_ref().as_ref().ok().filter(|prover| prover.indirect.is_none()).map(Prover::copy)
    }

    fn verdict(&self, claim: &Claim, budget: &Budget) -> Option<Verdict> {
        match &*self.made.needed(budget, |_| false)? {
            Ok(prover) => prover.decide(claim, budget),
            Err(reason) => Some(Verdict::new(Outcome::Unknown(*reason))),
        }
    }

    fn cancel(&self) {
        self.made.cancel();
        if let Some(Ok(prover)) = self.made.peek().value().as_deref() {
            prover.cancel();
        }
    }
}
