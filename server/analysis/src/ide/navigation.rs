//! Definitions, references and how runs were split.

use parikh_frontends::Sort;
use parikh_syntax::Span;

use crate::Snapshot;

impl Snapshot {
    /// Every place of the name at `offset`, and whether it is defined there. A name that is neither
    /// declared nor the head of a rule counts as defined where it first stands.
    pub fn references(&self, offset: usize) -> Vec<(Span, bool)> {
        let Some(here) = self.lowered.occurrence_at(offset) else { return Vec::new() };
        let all = self.lowered.occurrences_of(here.entity);
        let implicit = !all.clone().any(|found| found.defines);
        all.enumerate()
            .map(|(at, found)| (found.span, found.defines || implicit && at == 0))
            .collect()
    }

    /// Every name in the order of the text, with its sort and whether it is defined there. Another
    /// tool's file has its own colours, so there it is only those in assertions.
    pub fn symbols(&self) -> impl Iterator<Item = (Span, Sort, bool)> {
        let is_shown = |span: Span| {
            !self.notation.is_foreign()
                || self.lowered.assertions.iter().any(|it| it.span.touches(span))
        };
        let shown = self.lowered.occurrences.iter().filter(move |found| is_shown(found.span));
        shown.map(|found| (found.span, found.entity.sort, found.defines))
    }
}
