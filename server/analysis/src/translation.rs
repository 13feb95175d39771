//! The grammars of a recursion scheme's paths. Each is a task, since it can take long to make.

use std::sync::Arc;

use parikh_core::{Budget, Exhausted};
use parikh_prover::{Bounds, Claim, Prover, Runner, Subject, Task, Verdict, Violation};
use parikh_schemes::{Choice, Paths, Run, Scheme, Specialisation, Translation};

/// One kind of paths.
pub(crate) struct Language {
    /// Grammars for some of the paths, and for all and more.
    pub(crate) bounds: Bounds,
    /// For each rule of the lower bound.
    pub(crate) choices: Vec<Option<Choice>>,
    /// See [`Translation::rejected_part`].
    pub(crate) rejected_part: Option<(usize, String)>,
}

impl Language {
    /// The calls that make a path of the lower bound.
    pub(crate) fn run(&self, scheme: &Scheme, path: &Violation) -> Option<Run> {
        scheme
            .replay(&Vec::from_iter(path.derivation.iter().filter_map(|&rule| self.choices[rule])))
    }
}

pub(crate) struct Translated {
    pub(crate) scheme: Arc<Scheme>,
    /// Its copy of order 2.
    pub(crate) specialisation: Task<Result<Specialisation, Exhausted>>,
    languages: [Task<Result<Arc<Language>, Exhausted>>; 3],
    terminals: usize,
    runner: Arc<Runner>,
}

impl Translated {
    pub(crate) fn new(scheme: &Arc<Scheme>, terminals: usize, runner: &Arc<Runner>) -> Self {
        let specialisation = Task::of(runner, {
            let scheme = scheme.clone();
            move |budget| Some(scheme.specialise(budget))
        });
        let languages = [Paths::ToLeaves, Paths::Prefixes, Paths::Rejected].map(|paths| {
            let (scheme, specialisation) = (scheme.clone(), specialisation.clone());
            Task::of(runner, move |budget| match &*specialisation.needed(budget, |_| false)? {
                Ok(copy) => Some(translate(&scheme, copy, paths, budget)),
                Err(reason) => Some(Err(*reason)),
            })
        });
        Self {
            scheme: scheme.clone(),
            specialisation,
            languages,
            terminals,
            runner: runner.clone(),
        }
    }

    pub(crate) fn task(&self, paths: Paths) -> &Task<Result<Arc<Language>, Exhausted>> {
        &self.languages[paths as usize]
    }

    /// One kind of paths, if it has been made.
    pub(crate) fn known(&self, paths: Paths) -> Option<Arc<Language>> {
        self.task(paths).peek().value()?.as_ref().clone().ok()
    }

    /// Waits for it.
    pub(crate) fn language(&self, paths: Paths) -> Result<Arc<Language>, Exhausted> {
        self.task(paths).finish(None).value().ok_or(Exhausted::Cancelled)?.as_ref().clone()
    }

    pub(crate) fn prover(&self, paths: Paths) -> Prover {
        let task = self.task(paths).clone();
        Prover::between(self.terminals, &self.runner, move |budget| {
            let language = task.needed(budget, |_| false)?.as_ref().clone();
            Some(language.map(|language| language.bounds.clone()))
        })
    }

    pub(crate) fn verdict(&self, claim: Claim, paths: Paths) -> Task<Verdict> {
        let (scheme, specialisation) = (self.scheme.clone(), self.specialisation.clone());
        // That no path is rejected proves nothing of an automaton that has a choice.
        let is_enough = !(paths == Paths::Rejected && scheme.has_disjunction());
        let are_exact = move |budget: &Budget| {
            let copy = specialisation.needed(budget, |_| false)?;
            Some(is_enough && copy.as_ref().as_ref().is_ok_and(Specialisation::is_exact))
        };
        self.prover(paths).into_verdict(claim, are_exact, move |budget| {
            Ok(paths == Paths::Rejected && scheme.proves_automaton(budget)?)
        })
    }

    pub(crate) fn cancel(&self) {
        self.specialisation.cancel();
        self.languages.iter().for_each(Task::cancel);
    }
}

fn translate(
    scheme: &Scheme,
    copy: &Specialisation,
    paths: Paths,
    budget: &Budget,
) -> Result<Arc<Language>, Exhausted> {
    let grammars = copy.grammars(scheme, paths, budget)?;
    let subject = |grammar| Arc::new(Subject::Grammar(grammar, None));
    let Translation { grammar, choices, rejected_part } = grammars.lower;
    let bounds = Bounds { lower: subject(grammar), upper: grammars.upper.map(subject) };
    Ok(Arc::new(Language { bounds, choices, rejected_part }))
}
