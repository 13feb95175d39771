//! Where a case is worked on: a language in which every term of the claim is a linear form.

use std::cell::OnceCell;
use std::sync::Arc;

use parikh_equations::{Graph, Reader};
use parikh_sets::{Budget, Exhausted};

use crate::reading::{Layout, Reading};
use crate::space::{Audit, Space};
use crate::task::Context;
use crate::{Closure, Reason, Subject, Summary, Task, Verdict};

/// The tasks that all claims about a subject share.
#[derive(Clone)]
pub(crate) struct Shared {
    pub(crate) subject: Arc<Subject>,
    pub(crate) summary: Task<Summary>,
    pub(crate) closure: Task<Closure>,
    pub(crate) graph: Task<Explored>,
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
    pub(crate) fn space<T>(
        task: &Task<Self>,
        readers: &[Reader],
        context: &Context<T>,
    ) -> Result<Space, Reason> {
        let explored = context.need(task, |_| false).ok_or(Exhausted::Cancelled)?;
        let (graph, open) = explored.0.as_ref().map_err(|reason| *reason)?;
        Space::of_graph(graph, *open, readers, &context.budget)
    }
}

pub(crate) struct Setting<'a> {
    pub(crate) summary: Arc<Summary>,
    pub(crate) layout: Layout,
    /// Set if this is the subject as it stands, whose tasks can be used.
    shared: Option<&'a Shared>,
    context: &'a Context<'a, Verdict>,
    space: OnceCell<Result<Arc<Space>, Reason>>,
    closure: OnceCell<Arc<Closure>>,
}

impl<'a> Setting<'a> {
    /// The subject as it stands. A claim about letter counts needs no saturation of its own.
    pub(crate) fn plain(
        summary: Arc<Summary>,
        shared: &'a Shared,
        context: &'a Context<'a, Verdict>,
    ) -> Self {
        let layout = Layout { letters: shared.subject.letters(), counters_from: summary.dimension };
        Self {
            summary,
            layout,
            shared: Some(shared),
            context,
            space: OnceCell::new(),
            closure: OnceCell::new(),
        }
    }

    /// The subject as `reading` reads it.
    pub(crate) fn read(
        reading: &Reading,
        shared: &Shared,
        context: &'a Context<'a, Verdict>,
    ) -> Result<Self, Reason> {
        let budget = &context.budget;
        let space = match &*shared.subject {
            Subject::Grammar(grammar, restriction) => {
                let automaton = reading.automaton(restriction.as_ref(), budget)?;
                Space::of_grammar(grammar, automaton.as_ref(), reading.readers.len(), budget)?
            }
            Subject::Equations(_) => Explored::space(&shared.graph, &reading.readers, context)?,
        };
        Ok(Self::of_space(space, shared.subject.letters(), context, budget))
    }

    pub(crate) fn of_space(
        space: Space,
        letters: usize,
        context: &'a Context<'a, Verdict>,
        budget: &Budget,
    ) -> Self {
        let layout = Layout { letters, counters_from: space.counters_from };
        let summary = Arc::new(Summary::of_space(space, None, budget));
        Self {
            summary,
            layout,
            shared: None,
            context,
            space: OnceCell::new(),
            closure: OnceCell::new(),
        }
    }

    /// The language. For equations, this may wait for their graph to close.
    pub(crate) fn space(&self) -> Result<&Space, Reason> {
        let build = || match (&self.summary.space, self.shared) {
            (Some(space), _) => Ok(space.clone()),
            (None, Some(shared)) => Explored::space(&shared.graph, &[], self.context).map(Arc::new),
            (None, None) => Err(self.summary.unfinished.unwrap_or(Reason::NoMethod)),
        };
        self.space.get_or_init(build).as_deref().map_err(|reason| *reason)
    }

    /// A language with some of the words, if one can be had without waiting.
    pub(crate) fn space_so_far(&self, budget: &Budget) -> Option<Arc<Space>> {
        if let Some(space) =
            self.summary.space.as_ref().or(self.space.get().and_then(|built| built.as_ref().ok()))
        {
            return Some(space.clone());
        }
        let (graph, _) = self.summary.graph.as_deref()?;
        Space::of_graph(graph, Some(Exhausted::Steps), &[], budget).ok().map(Arc::new)
    }

    /// The checker's version of the language. Equations have none.
    pub(crate) fn audit(&self) -> Option<&Audit> {
        self.summary.space.as_ref()?.audit()
    }

    /// The slice closure of the language.
    pub(crate) fn closure(&self) -> Result<&Closure, Reason> {
        if self.closure.get().is_none() {
            let closure = match self.shared {
                Some(shared) => {
                    self.context.need(&shared.closure, |_| false).ok_or(Exhausted::Cancelled)?
                }
                None => Arc::new(Closure::of(
                    &self.summary,
                    || Err(Reason::NoMethod),
                    &self.context.budget,
                )),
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
