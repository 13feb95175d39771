//! The inequalities between two letter counts.

use parikh_prover::{Inequality, Progress};

use crate::Snapshot;
use crate::markup::Markup;

fn written(inequality: &Inequality, coordinates: &[String]) -> String {
    let (greater, lesser) = (&coordinates[inequality.greater], &coordinates[inequality.lesser]);
    let times = if inequality.times == 1 { String::new() } else { inequality.times.to_string() };
    let scope = if inequality.is_of_factors { " for every factor" } else { "" };
    match &inequality.gap {
        gap if gap.is_zero() => format!("{times}{greater} >= {lesser}{scope}"),
        gap if gap.is_negative() => format!("{times}{greater} + {} >= {lesser}{scope}", gap.abs()),
        gap => format!("{times}{greater} >= {lesser} + {gap}{scope}"),
    }
}

impl Snapshot {
    /// The proved inequalities between two letter counts, in the syntax of assertions. This starts
    /// the work on them, and gives `None` until that has ended.
    pub fn inequalities(&self) -> Option<Vec<String>> {
        if self.has_faults() {
            return Some(Vec::new());
        }
        let task = self.saturation.inequalities();
        task.start();
        self.written_inequalities(task.peek())
    }

    /// Whether the work on the inequalities has ended. This does not start it.
    pub fn has_inequalities(&self) -> bool {
        !self.saturation.inequalities().peek().is_running()
    }

    fn written_inequalities(&self, progress: Progress<Vec<Inequality>>) -> Option<Vec<String>> {
        if progress.is_running() {
            return None;
        }
        let (found, coordinates) =
            (progress.value().unwrap_or_default(), self.lowered.names.coordinates());
        Some(found.iter().map(|inequality| written(inequality, &coordinates)).collect())
    }

    pub(crate) fn describe_inequalities(
        &self,
        progress: Progress<Vec<Inequality>>,
        most: usize,
    ) -> Markup {
        let mut markup = Markup::default();
        match self.written_inequalities(progress) {
            None => markup.prose("Still working on the inequalities."),
            Some(lines) if lines.is_empty() => &mut markup,
            Some(lines) => markup.prose("These inequalities are proved:").listing(lines, most),
        };
        markup
    }
}
