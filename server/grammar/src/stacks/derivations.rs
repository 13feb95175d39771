//! From how a value has come about to a derivation.

use std::rc::Rc;
use std::sync::Arc;

use parikh_core::{Budget, Exhausted, Int, Vector, deep};
use rustc_hash::FxHashMap;

use crate::normal::Symbol;
use crate::system::{NodeId, WayId};
use crate::witness::{Derivation, Pick};
use crate::{System, Witness};

/// A place in the list of steps. A step refers to earlier ones only.
pub(super) type StepId = usize;

pub(super) enum Step {
    /// The exit has this member of its set.
    Exit { exit: Symbol, member: usize },
    /// A right side, before its first symbol.
    Begin { place: (NodeId, WayId) },
    /// One more symbol of it.
    Then { before: StepId, part: StepId },
    /// For each return, there is a step for each member of its set.
    Push { place: (NodeId, WayId), inner: StepId, returns: Rc<[Rc<[StepId]>]> },
}

/// So many occurrences of an exit in a row must get this member of its set.
#[derive(Clone)]
struct Demand {
    exit: Symbol,
    member: usize,
    times: Int,
}

struct Form {
    derivation: Arc<Derivation>,
    /// By rising exit, and then in the order in which occurrences are dealt.
    demands: Vec<Demand>,
}

pub(super) struct Derivations<'a> {
    system: &'a System,
    steps: &'a [Step],
    budget: &'a Budget,
    known: FxHashMap<StepId, Option<Rc<Form>>>,
}

/// A form with its slot, and how often it is taken there.
type Taken = (u32, Rc<Form>, Int);

impl<'a> Derivations<'a> {
    pub(super) fn new(system: &'a System, steps: &'a [Step], budget: &'a Budget) -> Self {
        Self { system, steps, budget, known: FxHashMap::default() }
    }

    /// `None` if a return lacks the value that is demanded of it.
    pub(super) fn witness(mut self, step: StepId) -> Result<Option<Witness>, Exhausted> {
        Ok(self.form(step)?.map(|form| Witness::new(&form.derivation, self.system)))
    }

    fn form(&mut self, step: StepId) -> Result<Option<Rc<Form>>, Exhausted> {
        if let Some(known) = self.known.get(&step) {
            return Ok(known.clone());
        }
        let form = deep(|| self.new_form(step))?.map(Rc::new);
        self.known.insert(step, form.clone());
        Ok(form)
    }

    fn new_form(&mut self, mut step: StepId) -> Result<Option<Form>, Exhausted> {
        let (steps, mut parts) = (self.steps, Vec::new());
        let (mut taken, mut called) = (Vec::new(), None);
        let (node, way) = loop {
            match &steps[step] {
                &Step::Exit { exit, member } => {
                    let counts = Vector::unit(self.system.dimension + exit as usize);
                    let demands = vec![Demand { exit, member, times: Int::ONE }];
                    return Ok(Some(Form { derivation: Derivation::exit(counts).into(), demands }));
                }
                Step::Then { before, part } => {
                    parts.push(*part);
                    step = *before;
                }
                Step::Begin { place } => break *place,
                Step::Push { place, inner, returns } => {
                    let Some(inner) = self.form(*inner)? else { return Ok(None) };
                    let way = &self.system.nodes[place.0].ways[place.1];
                    for Demand { exit, member, times } in &inner.demands {
                        let slot = way.return_slot(*exit).expect("each exit has a return");
                        let Some(&step) = returns[slot].get(*member) else { return Ok(None) };
                        let Some(form) = self.form(step)? else { return Ok(None) };
                        taken.push((*exit, form, times.clone()));
                    }
                    called = Some(inner.derivation.clone());
                    break *place;
                }
            }
        };
        for (slot, &part) in (0..).zip(parts.iter().rev()) {
            let Some(form) = self.form(part)? else { return Ok(None) };
            taken.push((slot, form, Int::ONE));
        }
        let production = self.system.nodes[node].ways[way].production.clone();
        let mut counts = production.counts.clone();
        if let Some(inner) = &called {
            counts = &counts + &inner.counts.filter(|at| at < self.system.dimension);
        }
        let mut picks = Vec::new();
        for (slot, form, times) in &taken {
            self.budget.spend(32 + counts.cost())?;
            counts = counts.plus_times(times, &form.derivation.counts);
            let derivation = form.derivation.clone();
            picks.push(Pick { slot: *slot, derivation, times: times.clone() });
        }
        let derivation =
            Derivation { counts, production: Some(production), way, inner: called, picks };
        Ok(Some(Form { derivation: derivation.into(), demands: self.demands(&taken)? }))
    }

    fn demands(&self, taken: &[Taken]) -> Result<Vec<Demand>, Exhausted> {
        let mut all = Vec::new();
        for (_, form, times) in taken {
            for runs in form.demands.chunk_by(|a, b| a.exit == b.exit) {
                if let [only] = runs {
                    all.push(Demand { times: &only.times * times, ..only.clone() });
                    continue;
                }
                for _ in 0..times.to_usize().ok_or(Exhausted::Steps)? {
                    self.budget.spend(4 * runs.len())?;
                    all.extend_from_slice(runs);
                }
            }
        }
        all.sort_by_key(|demand| demand.exit);
        all.dedup_by(|next, last| {
            let is_same = (next.exit, next.member) == (last.exit, last.member);
            if is_same {
                last.times += &next.times;
            }
            is_same
        });
        Ok(all)
    }
}
