//! Hovers.

mod counter;

use std::time::Duration;

use parikh_core::Budget;
use parikh_frontends::model::Entity;
use parikh_frontends::{Sort, show};
use parikh_prover::{Fact, Progress, Subject, Summary};
use parikh_sets::Relation;
use parikh_syntax::{Span, Topic};

use crate::markup::Markup;
use crate::{Snapshot, State, Status};

/// The most lines in one listing. More shows more relations, and covers more of the text.
const LINES: usize = 12;
/// How long after its start a computation is waited for. More spares some "still working", and
/// delays each hover over a slow one.
pub(super) const GRACE: Duration = Duration::from_millis(120);
/// What the relations of one variable may cost. More finds them in larger systems, in a slower
/// hover.
const STEPS: u64 = 500_000;

impl Snapshot {
    /// What there is to say at `offset`, and the range that it is about. It may wait briefly for a
    /// young computation.
    pub fn hover(&self, offset: usize) -> Option<(Span, Markup)> {
        let lowered = &self.lowered;
        let here = Span::at(offset);
        let found = lowered.occurrence_at(offset);
        if let Some(found) = found
            && found.entity.sort == Sort::Variable
            && offset < found.span.end
        {
            return Some((found.span, self.hover_entity(found.entity)));
        }
        if let Some(at) =
            lowered.assertions.iter().position(|assertion| assertion.statement.touches(here))
        {
            return Some((lowered.assertions[at].statement, self.hover_assertion(at)));
        }
        let constraints = lowered.constraints.iter().map(|(span, _)| span);
        if let Some(&statement) =
            lowered.equations.iter().chain(constraints).find(|span| span.touches(here))
        {
            return Some((statement, self.hover_whole()));
        }
        if lowered.system.is_some() && lowered.anchor.touches(here) {
            return Some((lowered.anchor, self.hover_whole()));
        }
        let found = found?;
        Some((found.span, self.hover_entity(found.entity)))
    }

    fn hover_entity(&self, entity: Entity) -> Markup {
        if let Some(mut typed) = self.hover_type(entity) {
            match entity {
                Entity { sort: Sort::Nonterminal, number: 0 } => typed.append(self.hover_whole()),
                Entity { sort: Sort::Nonterminal, .. } => {
                    typed.line().strong("The whole scheme").append(self.whole_hull())
                }
                _ => &mut typed,
            };
            return typed;
        }
        match (entity.sort, &*self.lowered.subject) {
            (Sort::Nonterminal, Subject::Grammar(grammar, _)) if entity.number == grammar.start => {
                self.hover_whole()
            }
            (Sort::Letter, _) if self.lowered.system.is_some() => {
                self.hover_name(entity).append(self.hover_whole()).clone()
            }
            (Sort::Nonterminal, _) => self.hover_nonterminal(entity.number),
            (Sort::Variable, _) => self.hover_variable(entity.number),
            (Sort::Counter, _) => {
                self.hover_name(entity).append(self.relations_of_counter(entity.number)).clone()
            }
            _ => self.hover_name(entity),
        }
    }

    fn whole_hull(&self) -> Markup {
        let task = self.saturation.summary();
        self.describe_hull(&if self.has_faults() { task.peek() } else { task.soon(GRACE) }, LINES)
    }

    /// Nothing where the hull is about to say the same.
    fn families(&self) -> Markup {
        let task = self.saturation.solutions();
        let found =
            self.solutions_at(&if self.has_faults() { task.peek() } else { task.soon(GRACE) });
        match found.status {
            Status::Error | Status::Empty => Markup::default(),
            _ => found.markup(LINES),
        }
    }

    fn hover_whole(&self) -> Markup {
        let (mut markup, shared) = (Markup::default(), &self.saturation);
        match &*self.lowered.subject {
            _ if self.lowered.system.is_some() => markup.strong("The words of the L-system"),
            Subject::Grammar(grammar, _) => markup
                .strong("The language of")
                .prose(" ")
                .code(self.lowered.name(Entity { sort: Sort::Nonterminal, number: grammar.start })),
            Subject::Equations(_) => {
                markup.strong("The solutions of the system").append(self.families())
            }
        };
        markup.append(self.whole_hull());
        match self.hull_status(&shared.summary().peek()).0 {
            Status::Error | Status::Empty => &mut markup,
            Status::Working => markup.line().prose("The slice closure is computed after the hull."),
            _ => {
                // All start before any is waited for, so that they share one grace.
                self.start_polynomials();
                shared.inequalities().start();
                let closure = self.describe_closure(&shared.closure().soon(GRACE), LINES);
                let inequalities = shared.inequalities().soon(GRACE);
                markup.append(self.polynomials_soon(GRACE).describe(LINES));
                markup.append(self.describe_inequalities(inequalities, LINES)).append(closure)
            }
        };
        markup
    }

    fn hover_nonterminal(&self, number: usize) -> Markup {
        let mut markup = Markup::default();
        markup
            .strong("The words of")
            .prose(" ")
            .code(&self.lowered.names[Sort::Nonterminal][number])
            .prose(", under the stacks that it gets in finished derivations");
        let whole = self.saturation.summary();
        if self.has_faults() || whole.soon(GRACE).is_running() {
            return markup.append(self.describe_hull(&Progress::Running(None), LINES)).clone();
        }
        let progress = self.saturation.yields(number).soon(2 * GRACE);
        match self.hull_status(&progress).0 {
            Status::Empty => markup.line().prose("It takes part in no finished derivation."),
            _ => markup.append(self.describe_hull(&progress, LINES)),
        };
        markup
    }

    fn hover_variable(&self, variable: usize) -> Markup {
        let (names, mut markup) = (&self.lowered.names, Markup::default());
        markup.strong("The values of").prose(" ").code(&names[Sort::Variable][variable]);
        let (whole, progress) = (self.whole_hull(), self.saturation.summary().peek());
        let Some(summary) = progress
            .clone()
            .value()
            .filter(|summary| !self.has_faults() && !summary.examples.is_empty())
        else {
            return markup.append(whole).clone();
        };
        let letters = names[Sort::Letter].len();
        let own_counts = |relation: &Relation| {
            relation.form.iter().filter(|(count, _)| count / letters == variable).count()
        };
        let alone = relations_of_projection(&summary, |count| count / letters == variable);
        let exact = self.hull_status(&progress).0 == Status::Exact && alone.is_some();
        // First what it obeys alone, and then what ties it to other variables.
        let mut relations = alone.unwrap_or_default();
        relations.retain(|relation| own_counts(relation) > 0);
        for relation in &summary.relations {
            if (1..relation.form.support()).contains(&own_counts(relation)) {
                relations.push(relation.clone());
            }
        }
        let lines = show::relations(&relations, &self.lowered.names.coordinates(), show::number);
        match (exact, lines.is_empty()) {
            (true, true) => {
                markup.line().prose("Its letter counts obey no linear equation or congruence.")
            }
            (true, false) => markup.line().prose("Every solution obeys:").listing(lines, LINES),
            (false, true) => markup.line().prose("No relation is proved so far."),
            (false, false) => markup
                .line()
                .prose("So far it is proved that every solution obeys:")
                .listing(lines, LINES),
        };
        let values = summary.examples.iter().map(|example| {
            show::word(&names[Sort::Letter], &example.words()[variable], show::SHORT)
        });
        markup
            .line()
            .prose("For example: ")
            .codes(values.collect::<indexmap::IndexSet<_>>().into_iter().take(Summary::SHOWN))
            .clone()
    }

    fn hover_assertion(&self, at: usize) -> Markup {
        let (hull, mut markup) = (self.whole_hull(), Markup::default());
        if !self.has_faults() {
            self.verdicts[at].soon(GRACE);
        }
        let report = self.assertion(at);
        let title = match report.state {
            State::Holds => "Holds",
            State::Violated => "Violated",
            State::Vacuous => "Holds vacuously",
            State::Working => "Still working",
            State::Unknown => "Unknown",
            State::Ready | State::Error => "Not checked",
        };
        match (&report.witness, self.cause(at)) {
            (Some(witness), _) => self.show_witness(at, &witness.brief, markup.strong(title)),
            (None, Some(cause)) if matches!(report.state, State::Violated | State::Unknown) => {
                markup.strong(title).prose(format!(": {cause}."));
            }
            _ => {
                let rest = report.message.strip_prefix(&self.quoted_claim(at)).unwrap_or_default();
                markup.strong(format!("{title}.")).prose(format!(" It{rest}."));
            }
        }
        if let Some(caveat) = self.caveat(at).filter(|_| report.state == State::Violated) {
            markup.line().prose(format!("Note: {caveat}."));
        }
        if let Some((state, _)) = report.stale {
            markup.prose(format!(" Its state before the last edit: {}.", state.name()));
        }
        if self.has_written_proof(at) {
            self.proofs[at].soon(GRACE);
        }
        if self.has_written_proof(at)
            || self.derivation(at).is_some()
            || report.state == State::Violated
        {
            markup.append(self.reasons(at).abridged(2 * LINES));
        }
        let own = self.term_relations(at, show::number);
        if report.state != State::Holds
            && !own.is_empty()
            && !own.iter().all(|line| hull.plain().contains(line))
        {
            markup.line().prose("Its terms always obey:").listing(own, LINES);
        }
        markup.append(hull);
        if self.lowered.assertions[at]
            .claim
            .facts
            .iter()
            .any(|fact| matches!(fact, Fact::Polynomial(_)))
        {
            markup.append(self.polynomials_soon(GRACE).describe(LINES));
        }
        markup
    }

    fn show_witness(&self, at: usize, witness: &str, markup: &mut Markup) {
        if let Some(word) = self.enclosing_word(at) {
            let part = format!(" by the {} ", self.range_noun(at));
            markup.prose(part).code(witness).prose(" of ").code(word.brief);
            return;
        }
        let by = match self.comparison(at).and_then(|own| own.difference) {
            Some(kind) => format!(" by the {kind} word "),
            None if self.topic() == Topic::Grammar => " by ".into(),
            None => " by the solution ".into(),
        };
        markup.prose(by).code(witness);
    }

    fn hover_name(&self, entity: Entity) -> Markup {
        let noun = match entity.sort {
            Sort::Letter if self.lowered.system.is_some() => "Symbol",
            Sort::Index if self.lowered.system.is_some() => "Table",
            Sort::Letter if self.topic() == Topic::Grammar => "Terminal",
            Sort::Letter => "Letter",
            Sort::Index => "Index",
            Sort::Counter => "Counter",
            Sort::State => "State",
            _ => "Bound variable",
        };
        let uses = self.lowered.occurrences_of(entity).filter(|found| !found.defines).count();
        Markup::default()
            .strong(noun)
            .prose(" ")
            .code(self.lowered.name(entity))
            .prose(format!(", used {}", show::count(uses, "time")))
            .clone()
    }
}

/// What the kept counts obey among themselves, which may only follow from several relations.
fn relations_of_projection(
    summary: &Summary,
    is_kept: impl Fn(usize) -> bool,
) -> Option<Vec<Relation>> {
    let budget = Budget::unlimited().with_steps(STEPS);
    let projection = summary.upper.as_ref()?.image(|point| point.filter(&is_kept), &budget).ok()?;
    projection.coset()?.relations(summary.dimension, &budget).ok()
}
