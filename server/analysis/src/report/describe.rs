//! The hull and the slice closure for people. Hovers and the command line share these.

use parikh_core::Vector;
use parikh_frontends::show;
use parikh_prover::{Closure, Progress, Summary};
use parikh_syntax::Topic;

use crate::markup::Markup;
use crate::{Snapshot, Status};

impl Snapshot {
    /// The relations, the dimension and some examples, in at most `most` lines for each.
    pub(crate) fn describe_hull(&self, progress: &Progress<Summary>, most: usize) -> Markup {
        let (names, mut markup) = (&self.lowered.names, Markup::default());
        let ((status, reason), summary) =
            (self.hull_status(progress), progress.clone().value().unwrap_or_default());
        let (noun, coordinates) = (names.noun(), self.coordinates());
        let relations = show::relations(
            &summary.relations,
            &names.coordinates(),
            if most == usize::MAX { ToString::to_string } else { show::number },
        );
        let is_unchecked = names.topic == Topic::Equations && !summary.is_checked;
        let caveat = if is_unchecked { " (the proof is not checked)" } else { "" };
        match status {
            Status::Error => {
                return markup.prose("Nothing is computed while the file has errors.").clone();
            }
            Status::Empty if self.lowered.scheme.is_some() => {
                let text = "No path ends in a leaf, so there are no letter counts to relate. The \
                            automaton and claims about prefixes cover the endless paths.";
                return markup.prose(text).clone();
            }
            Status::Empty => {
                return markup
                    .prose(format!("There is no {noun}{caveat}, so every relation holds."))
                    .clone();
            }
            Status::Working => markup.strong("Still working.").prose(" "),
            Status::Partial => {
                markup.strong("Partial").prose(format!(": {}. ", reason.unwrap_or_default()))
            }
            Status::Exact => &mut markup,
        };
        match (status, relations.is_empty()) {
            (Status::Exact, true) => {
                let counts = if names.terms.is_empty() { "letter counts" } else { "terms" };
                markup.prose(format!("The {counts} obey no linear equation or congruence."))
            }
            (Status::Exact, false) => {
                markup.prose(format!("Every {noun} obeys{caveat}:")).listing(relations, most)
            }
            (_, true) => markup.prose("No relation is proved so far."),
            (_, false) => markup
                .prose(format!("So far it is proved that every {noun} obeys:"))
                .listing(relations, most),
        };
        let Some(coset) = summary.lower.coset() else { return markup };
        let (rank, at_least) =
            (coset.lattice.basis().len(), if status == Status::Exact { "" } else { "at least " });
        markup
            .line()
            .prose(format!("The hull has dimension {at_least}{rank}, of {}.", coordinates.len()));
        let examples = summary
            .examples
            .iter()
            .take(Summary::SHOWN)
            .map(|example| names.example(example.words(), show::SHORT));
        match names.topic {
            Topic::Grammar => markup.prose(" For example: ").codes(examples),
            Topic::Equations => markup.prose(" For example:").listing(examples.collect(), most),
        };
        markup
    }

    pub(crate) fn describe_closure(&self, progress: &Progress<Closure>, most: usize) -> Markup {
        self.describe_sets("slice closure", progress, most)
    }

    pub(super) fn describe_sets(
        &self,
        noun: &str,
        progress: &Progress<Closure>,
        most: usize,
    ) -> Markup {
        let mut markup = Markup::default();
        let ((status, reason), closure) =
            (self.closure_status(progress), progress.clone().value().unwrap_or_default());
        match status {
            Status::Error => {
                return markup.prose("Nothing is computed while the file has errors.").clone();
            }
            Status::Empty => return markup.prose(format!("The {noun} is empty.")).clone(),
            Status::Working => {
                return markup.prose(format!("The {noun} is still being computed.")).clone();
            }
            Status::Partial if closure.sets.is_empty() => {
                return markup
                    .prose(format!(
                        "Nothing is known of the {noun}: {}.",
                        reason.unwrap_or_default()
                    ))
                    .clone();
            }
            Status::Partial => markup
                .strong(format!("Part of the {noun}"))
                .prose(format!(" ({}), over ", reason.unwrap_or_default())),
            Status::Exact => markup.strong(noun[..1].to_uppercase() + &noun[1..]).prose(", over "),
        };
        let coordinates = self.coordinates();
        let sign = |at: usize| {
            if closure.sets.len() == 1 {
                ""
            } else if at == 0 {
                "  "
            } else {
                "∪ "
            }
        };
        let is_wide = coordinates.len() > show::MANY_COUNTS;
        let names = self.lowered.names.units();
        let vector = |vector: &Vector| {
            if is_wide { show::by_name(vector, &names) } else { show::tuple(&self.entries(vector)) }
        };
        let line = |(at, set)| {
            if at < most {
                format!("{}{}", sign(at), show::linear_set(set, vector))
            } else {
                String::new()
            }
        };
        if is_wide {
            markup.prose(format!("{} counts, with those that are 0 left out:", coordinates.len()));
        } else {
            let header = format!("({})", coordinates.join(", "));
            markup.code(show::clipped(&header, most.saturating_mul(20))).prose(":");
        }
        markup.listing(closure.sets.iter().enumerate().map(line).collect(), most).clone()
    }
}
