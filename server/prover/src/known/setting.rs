//! Where a case is worked on: a language in which every term of the claim is a linear form.

use std::cell::OnceCell;
use std::sync::Arc;

use parikh_automata::Weighted;
use parikh_checker::certificate::Contexts;
use parikh_core::{Budget, Exhausted};
use parikh_equations::{Graph, Problem, Reader};
use parikh_grammar::{Language, ParikhImage, Witness};
use parikh_kernel::{Kernel, Layout, Reading};

use crate::space::Space;
use crate::{Closure, Example, Reason, Subject, Summary, Task};

/// The tasks that all claims about a subject share.
#[derive(Clone)]
pub(crate) struct Shared {
    pub(crate) subject: Arc<Subject>,
    pub(crate) kernel: Arc<Kernel>,
    pub(crate) summary: Task<Summary>,
    pub(crate) closure: Task<Closure>,
    pub(crate) graph: Task<Explored>,
    pub(crate) wish: Wish,
}

/// How much a certificate is worth to whoever asks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wish {
    /// No further search.
    Verdict,
    /// For equations, a second search once the verdict is known.
    Certificate,
    /// A proof without one is passed over.
    OnlyCertificate,
}

/// A solution graph, and why it is open if it is.
pub(crate) struct Explored(pub(crate) Result<(Graph, Option<Exhausted>), Reason>);

impl Explored {
    pub(crate) fn closed(&self) -> Result<&Graph, Reason> {
        match &self.0 {
            Ok((graph, None)) => Ok(graph),
            Ok((_, Some(reason))) => Err((*reason).into()),
            Err(reason) => Err(*reason),
        }
    }

    /// Waits for the graph, and makes a language of it.
    pub(crate) fn space(
        task: &Task<Self>,
        readers: &[Reader],
        budget: &Budget,
    ) -> Result<Space, Reason> {
        let explored = task.needed(budget, |_| false).ok_or(Exhausted::Cancelled)?;
        let (graph, open) = explored.0.as_ref().map_err(|reason| *reason)?;
        Space::of_graph(graph, *open, readers, budget)
    }
}

pub(crate) struct Setting<'a> {
    pub(crate) summary: Arc<Summary>,
    pub(crate) layout: Layout,
    /// The facts that its automaton keeps track of.
    pub(crate) tracked: Vec<usize>,
    pub(crate) shared: &'a Shared,
    /// Whether this is the subject as it stands, whose tasks can be used.
    is_shared: bool,
    /// For what is made once and kept, which no method's allowance should cut short.
    budget: &'a Budget,
    space: OnceCell<Result<Arc<Space>, Reason>>,
    contexts: OnceCell<Arc<Contexts>>,
    image: OnceCell<Option<ParikhImage>>,
    closure: OnceCell<Arc<Closure>>,
}

impl<'a> Setting<'a> {
    /// The subject as it stands. A claim about letter counts needs no saturation of its own.
    pub(crate) fn plain(summary: Arc<Summary>, shared: &'a Shared, budget: &'a Budget) -> Self {
        let layout = Layout { letters: shared.subject.letters(), counters_from: summary.dimension };
        let (tracked, space, contexts, image, closure) = Default::default();
        Self {
            summary,
            layout,
            tracked,
            shared,
            is_shared: true,
            budget,
            space,
            contexts,
            image,
            closure,
        }
    }

    /// The subject as `reading` reads it.
    pub(crate) fn read(
        reading: &Reading,
        shared: &'a Shared,
        budget: &'a Budget,
    ) -> Result<Self, Reason> {
        if reading.is_plain() {
            let summary = shared.summary.needed(budget, |_| false).ok_or(Exhausted::Cancelled)?;
            return Ok(Self::plain(summary, shared, budget));
        }
        let space = match &*shared.subject {
            Subject::Grammar(grammar, restriction) => {
                let automaton =
                    reading.automaton(restriction.as_ref(), grammar.terminals, budget)?;
                Space::of_subject(
                    &shared.kernel,
                    automaton,
                    reading.counters(grammar.terminals),
                    budget,
                )?
            }
            Subject::Equations(_) => Explored::space(&shared.graph, &reading.readers, budget)?,
        };
        Ok(Self::of_space(space, shared, budget))
    }

    pub(crate) fn of_space(space: Space, shared: &'a Shared, budget: &'a Budget) -> Self {
        let layout =
            Layout { letters: shared.subject.letters(), counters_from: space.counters_from };
        let summary = Arc::new(Summary::of_space(space, None, budget));
        Self { layout, is_shared: false, ..Self::plain(summary, shared, budget) }
    }

    /// The same with another automaton, which keeps track of these facts.
    pub(crate) fn tracking<'b>(
        &'b self,
        tracked: Vec<usize>,
        automaton: Weighted,
        budget: &'b Budget,
    ) -> Result<Setting<'b>, Reason> {
        let space =
            self.space()?.tracking(tracked.clone(), automaton, &self.shared.kernel, budget)?;
        Ok(Setting { tracked, ..Setting::of_space(space, self.shared, budget) })
    }

    /// The language. For equations, this may wait for their graph to close.
    pub(crate) fn space(&self) -> Result<&Space, Reason> {
        let build = || match &self.summary.space {
            Some(space) => Ok(space.clone()),
            None if self.is_shared => {
                Explored::space(&self.shared.graph, &[], self.budget).map(Arc::new)
            }
            None => Err(self.summary.unfinished.unwrap_or(Reason::NoMethod)),
        };
        self.space.get_or_init(build).as_deref().map_err(|reason| *reason)
    }

    /// For equations: a problem that has all the solutions of this setting.
    pub(crate) fn problem(&self) -> Option<&Problem> {
        let encoding = self.summary.space.as_ref().and_then(|space| space.encoding.as_ref());
        match (encoding, &*self.shared.subject) {
            (Some(encoding), _) => Some(encoding.problem()),
            (None, Subject::Equations(problem)) => Some(problem),
            (None, Subject::Grammar(..)) => None,
        }
    }

    /// Whether each solution of that problem is one of this setting, with just its counts as its vector.
    pub(crate) fn is_read_by_counts(&self) -> bool {
        let is_whole = |problem: &Problem| self.summary.dimension == problem.dimension();
        self.tracked.is_empty() && self.problem().is_some_and(is_whole)
    }

    /// A language with some of the words, if one can be had without waiting.
    pub(crate) fn language_so_far(&self) -> Option<&Language> {
        match self.space_so_far() {
            Some(space) => Some(&space.language),
            None => Some(&self.summary.graph.as_deref()?.1.language),
        }
    }

    /// What a word of [`Self::language_so_far`] stands for.
    pub(crate) fn example_so_far(&self, witness: &Witness) -> Option<Example> {
        if let Some(space) = self.space_so_far() {
            return Some(space.example(witness));
        }
        let solution = self.summary.graph.as_deref()?.1.solution(witness);
        Some(Example::solution(solution, witness.counts().clone()))
    }

    fn space_so_far(&self) -> Option<&Arc<Space>> {
        self.summary.space.as_ref().or_else(|| self.space.get()?.as_ref().ok())
    }

    /// The nodes of its system, as the checker takes them.
    pub(crate) fn contexts(&self) -> Result<Arc<Contexts>, Reason> {
        if let Some(hulls) = &self.summary.hulls {
            return Ok(hulls.contexts.clone());
        }
        let system = &self.space()?.system;
        Ok(self.contexts.get_or_init(|| Arc::new(system.contexts())).clone())
    }

    /// A context-free grammar with the same vectors, unless the forms hold too many exits.
    pub(crate) fn image(&self, budget: &Budget) -> Result<Option<&ParikhImage>, Reason> {
        if self.image.get().is_none() {
            let _phase = tracing::info_span!("Parikh image").entered();
            let image = self.space()?.system.parikh_image(budget)?;
            self.image.get_or_init(|| image);
        }
        Ok(self.image.get().and_then(Option::as_ref))
    }

    /// The slice closure of the language.
    pub(crate) fn closure(&self) -> Result<&Closure, Reason> {
        if self.closure.get().is_none() {
            let closure = if self.is_shared {
                self.shared.closure.needed(self.budget, |_| false).ok_or(Exhausted::Cancelled)?
            } else {
                Arc::new(Closure::of(&self.summary, || Err(Reason::NoMethod), self.budget))
            };
            self.closure.get_or_init(|| closure);
        }
        let closure = self.closure.get().expect("it has just been set");
        match closure.unfinished {
            Some(reason) => Err(reason),
            None => Ok(closure),
        }
    }
}
