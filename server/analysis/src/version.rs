//! What the tasks that speak of one version of a text work from.

use std::sync::Arc;

use parikh_core::{Budget, Exhausted};
use parikh_frontends::model::{Assertion, Lowered};
use parikh_frontends::{Context, LastTree, Notation, Source};
use parikh_prover::{Summary, Task, Verdict};

use crate::translation::Translated;

/// What reading a byte is taken to cost.
const STEPS_PER_BYTE: usize = 20;
/// Reading cannot be interrupted, so a longer text is not read again within a task.
const LONGEST_REREAD: usize = 2 << 20;

pub(crate) struct Version {
    pub(crate) text: Arc<str>,
    pub(crate) notation: &'static Notation,
    pub(crate) context: Context,
    pub(crate) lowered: Arc<Lowered>,
}

impl Version {
    /// What another text would mean in its place, unless that has errors or is too long.
    pub(crate) fn reread(&self, text: &str, budget: &Budget) -> Result<Option<Lowered>, Exhausted> {
        if text.len() > LONGEST_REREAD {
            return Ok(None);
        }
        budget.spend(STEPS_PER_BYTE * (1000 + text.len()))?;
        let (text, last_tree) = (text.into(), LastTree::default());
        let source = Source { context: &self.context, ..Source::new(&text, &last_tree) };
        let lowered = self.notation.read_in_context(&source);
        let is_sound = !lowered.has_faults();
        Ok(Some(lowered)
            .filter(|it| is_sound && it.assertions.len() == self.lowered.assertions.len()))
    }
}

/// One assertion, with the tasks that decide it.
#[derive(Clone)]
pub(crate) struct Asked {
    pub(crate) version: Arc<Version>,
    /// Its number.
    pub(crate) at: usize,
    pub(crate) verdict: Task<Verdict>,
    pub(crate) summary: Task<Summary>,
    pub(crate) translated: Option<Arc<Translated>>,
    /// A claim that its proof rests on, while that is explained.
    pub(crate) premise: Option<Arc<Assertion>>,
}

impl Asked {
    pub(crate) fn assertion(&self) -> &Assertion {
        self.premise.as_deref().unwrap_or(&self.version.lowered.assertions[self.at])
    }
}
