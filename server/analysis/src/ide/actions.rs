//! Code actions.

use parikh_sets::{Int, Relation, Vector};
use parikh_syntax::Span;

use super::hover::GRACE;
use crate::lower::newline;
use crate::model::{Shape, Term};
use crate::{Edit, Snapshot, Topic, show};
use parikh_prover::{Fact, Outcome};

/// The most characters of a relation in a title. More shows more of it, in a wider menu.
const TITLE_WIDTH: usize = 80;
/// The most polynomial equations that get an action. More offers more, in a longer menu.
const MOST_POLYNOMIALS: usize = 5;

/// What an action does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Changes the text.
    Edit(Edit),
    /// Opens the indexed grammar of the solutions.
    ShowGrammar,
    /// Opens the derivation that proves or refutes the assertion at this place.
    ShowDerivation(Span),
}

/// Something that the user can have done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    /// What it does, as an imperative.
    pub title: String,
    /// How.
    pub effect: Effect,
    /// For a quick fix: the place of the diagnostic that it mends, or of the line that it adds.
    pub mends: Option<Span>,
}

impl Action {
    fn new(title: &str, effect: Effect) -> Self {
        Self { title: title.into(), effect, mends: None }
    }
}

fn whole_lines(text: &str, range: Span) -> Span {
    let start = text[..range.start].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    let end = text[range.end..].find(['\n', '\r']).map_or(text.len(), |at| range.end + at);
    Span::new(start, end)
}

impl Snapshot {
    /// The actions for the lines of a range.
    pub fn actions(&self, range: Span) -> Vec<Action> {
        let lines = whole_lines(&self.text, range);
        let mut actions = Vec::new();
        for diagnostic in
            self.lowered.diagnostics.iter().filter(|diagnostic| diagnostic.span.touches(lines))
        {
            for fix in &diagnostic.fixes {
                let Some(effect) = fix.as_one_edit(&self.text).map(Effect::Edit) else { continue };
                actions.push(Action {
                    title: fix.title.clone(),
                    effect,
                    mends: Some(diagnostic.span),
                });
            }
        }
        if self.has_faults() {
            return actions;
        }
        let mut on_subject = self.lowered.anchor.touches(lines)
            || self.lowered.equations.iter().any(|span| span.touches(lines));
        for (at, assertion) in self.lowered.assertions.iter().enumerate() {
            if !assertion.statement.touches(lines) {
                continue;
            }
            on_subject = true;
            if let Some(relation) = self.nearest_relation(at) {
                let title = format!("Replace with {}", show::clipped(&relation, TITLE_WIDTH));
                let effect = Effect::Edit(Edit::new(assertion.span, relation));
                actions.push(Action { title, effect, mends: Some(assertion.span) });
            }
            if self.derivation(at).is_some() {
                let title = match assertion.shape {
                    Shape::Word => "Show the word's derivation",
                    _ => "Show the counterexample's derivation",
                };
                actions.push(Action::new(title, Effect::ShowDerivation(assertion.span)));
            }
        }
        if !on_subject {
            return actions;
        }
        if let Some(edit) = self.assert_invariants() {
            actions.push(Action::new("Assert the discovered invariants", Effect::Edit(edit)));
        }
        for relation in self.unasserted_polynomials() {
            let title = format!("Assert {}", show::clipped(&relation, TITLE_WIDTH));
            let edit = self.append_assertions(&[relation]);
            actions.push(Action { title, mends: Some(edit.span), effect: Effect::Edit(edit) });
        }
        if self.topic() == Topic::Equations {
            actions.push(Action::new(
                "Open the indexed grammar of the solutions",
                Effect::ShowGrammar,
            ));
        }
        actions
    }

    /// Appends the proved linear relations that the file does not assert in the same words.
    pub fn assert_invariants(&self) -> Option<Edit> {
        if self.has_faults() {
            return None;
        }
        let summary = self.saturation.summary().peek().value()?;
        let mut relations =
            show::relations(&summary.relations, &self.lowered.names.coordinates(), Int::to_string);
        relations.retain(|relation| !self.asserts(relation));
        (!relations.is_empty()).then(|| self.append_assertions(&relations))
    }

    fn asserts(&self, relation: &str) -> bool {
        self.lowered.assertions.iter().any(|assertion| assertion.span.of(&self.text) == relation)
    }

    fn append_assertions(&self, relations: &[String]) -> Edit {
        let end = newline(&self.text);
        let mut lines = String::from(if self.text.ends_with(['\n', '\r']) { "" } else { end });
        for relation in relations {
            lines += &match self.lowered.comment {
                Some([opening, closing]) => format!("{opening}assert {relation}{closing}"),
                None => (self.notation.assertion_line)(relation),
            };
            lines += end;
        }
        Edit::new(Span::at(self.text.len()), lines)
    }

    /// The first few polynomial equations that the file does not assert in the same words.
    fn unasserted_polynomials(&self) -> Vec<String> {
        // Editors ask for actions unbidden, and that must not take time from a verdict.
        let is_busy = self.saturation.summary().peek().is_running()
            || self.verdicts.iter().any(|verdict| verdict.peek().is_running());
        let known = if is_busy { self.known_polynomials() } else { self.polynomials_soon(GRACE) };
        let unasserted = known.relations().into_iter().filter(|relation| !self.asserts(relation));
        unasserted.take(MOST_POLYNOMIALS).collect()
    }

    /// For a violated linear assertion, the true relation that is most like it: the same form with
    /// another constant, a relation among the same terms, the same form modulo a number, or else a
    /// relation that shares the most letter counts.
    fn nearest_relation(&self, at: usize) -> Option<String> {
        let (verdict, assertion) = (self.verdict(at)?, &self.lowered.assertions[at]);
        // In place of any other claim, a relation would drop its other facts or its range.
        if assertion.shape != Shape::Comparison || !matches!(verdict.outcome, Outcome::Violated(_))
        {
            return None;
        }
        let write = |relation: &Relation, labels: &[String]| {
            show::relations(std::slice::from_ref(relation), labels, Int::to_string).pop()
        };
        let facts = &assertion.claim.facts;
        if facts.iter().any(|fact| matches!(fact, Fact::Polynomial(_))) {
            return None;
        }
        let Fact::Linear(atom) = facts.first()? else { return None };
        let (form, (value, step)) = (&atom.form, verdict.residue.clone()?);
        let sign = Int::from(if form.leading()?.1.is_negative() { -1 } else { 1 });
        let (form, value) = (form.times(&sign), value * sign);
        if step.is_zero() {
            return write(&Relation { form, value, modulus: None }, &assertion.labels);
        }
        let weakened = (!step.is_one()).then(|| Relation {
            value: value.modulo(&step),
            form,
            modulus: Some(step),
        });
        let (equations, congruences): (Vec<_>, Vec<_>) =
            verdict.relations.iter().partition(|relation| relation.modulus.is_none());
        if let Some(relation) = equations.into_iter().chain(&weakened).chain(congruences).next() {
            return write(relation, &assertion.labels);
        }
        let letters = self.lowered.subject.letters();
        let counts = |term: &Term| match term {
            Term::Count(variable, letter) => vec![variable * letters + letter],
            Term::Length(variable) => (variable * letters..(variable + 1) * letters).collect(),
            _ => Vec::new(),
        };
        let named: Vector =
            assertion.claim.terms.iter().flat_map(counts).map(|count| (count, Int::ONE)).collect();
        let shared = |relation: &&Relation| {
            relation.form.iter().filter(|entry| !named.get(entry.0).is_zero()).count()
        };
        let summary = self.saturation.summary().peek().value()?;
        write(
            summary
                .relations
                .iter()
                .rev()
                .filter(|relation| shared(relation) > 0)
                .max_by_key(shared)?,
            &self.lowered.names.coordinates(),
        )
    }
}
