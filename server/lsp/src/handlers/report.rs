//! `parikh/report`: all that a panel shows, as it stands now.

use parikh_analysis::{AssertionReport, Instant, Status, SuspectReport};
use parikh_frontends::Severity;
use parikh_syntax::Topic;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::TextDocumentIdentifier;

use crate::server::Server;
use crate::view::View;

/// The most errors that are listed.
const MOST_ERRORS: usize = 20;
/// The most proofs that are explained.
const MOST_EXPLAINED: usize = 50;
/// The most rows in each of their tables.
const MOST_ROWS: usize = 200;

/// The most solutions that are listed, and the most lines of their families.
const MOST_SOLUTIONS: usize = 200;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Params {
    text_document: TextDocumentIdentifier,
    axes: Option<[usize; 2]>,
    /// A client that shows no plot can spare the work on it.
    plot: Option<bool>,
}

impl Server {
    pub(crate) async fn report(&self, params: Params) -> Result<Option<Value>> {
        let Params { text_document, axes, plot } = params;
        self.read_latest(&text_document.uri, move |view| {
            Some(view.report(axes, plot != Some(false)))
        })
        .await
    }
}

impl View {
    fn report(&self, axes: Option<[usize; 2]>, wants_plot: bool) -> Value {
        let snapshot = &self.snapshot;
        let coordinates = snapshot.coordinates();
        let (state, message) = snapshot.state();
        let axes = match axes {
            Some([x, y]) if x < coordinates.len() && y < coordinates.len() => [x, y],
            _ => [0, usize::from(coordinates.len() > 1)],
        };
        // With this deadline, nothing is waited for.
        let now = Some(Instant::now());
        let hull = snapshot.hull(now);
        let closure = snapshot.closure(now);
        let polynomials = match snapshot.decide(now) {
            true => snapshot.polynomials(now),
            false => snapshot.known_polynomials(),
        };
        let (mut counterexamples, mut derivations) = (Vec::new(), Vec::new());
        let mut explanations = Vec::new();
        for (at, assertion) in snapshot.assertions().iter().enumerate() {
            if explanations.len() < MOST_EXPLAINED && snapshot.has_written_proof(at) {
                explanations.push(json!({
                    "assertion": assertion.text,
                    "line": self.text.position(assertion.span.start).line,
                    "text": snapshot.explanation(at, now).abridged(MOST_ROWS).plain(),
                }));
            }
            if let Some(witness) = &assertion.witness {
                counterexamples.extend(self.derived(at, assertion, &witness.brief));
            } else if let Some(word) = snapshot.derived_word(at) {
                derivations.extend(self.derived(at, assertion, &word));
            }
        }
        let has_plot = wants_plot && hull.status != Status::Empty;
        json!({
            "version": self.version,
            "state": state.name(),
            "message": message,
            "errors": self.errors(),
            "coordinates": coordinates,
            "axes": axes,
            "hull": {
                "status": hull.status.name(),
                "relations": hull.relations(),
                "text": hull.text(),
            },
            "polynomials": {
                "degree": polynomials.degree(),
                "status": polynomials.status.name(),
                "relations": polynomials.relations(),
                "text": polynomials.text(),
            },
            "inequalities": snapshot.inequalities(),
            "closure": { "status": closure.status.name(), "text": closure.text() },
            "plot": if has_plot { snapshot.plot(axes, None, now) } else { None },
            "counterexamples": counterexamples,
            "derivations": derivations,
            "explanations": explanations,
            "solutions": self.solutions(wants_plot),
        })
    }

    fn solutions(&self, wants_drawing: bool) -> Option<Value> {
        if self.snapshot.topic() != Topic::Equations || self.snapshot.has_faults() {
            return None;
        }
        let found = self.snapshot.solutions(Some(Instant::now()));
        Some(json!({
            "status": found.status.name(),
            "text": found.markup(MOST_SOLUTIONS).plain(),
            "first": self.snapshot.first_solutions(MOST_SOLUTIONS),
            "graph": if wants_drawing { found.drawing() } else { None },
        }))
    }

    fn errors(&self) -> Vec<Value> {
        let found = self.snapshot.input_diagnostics().iter();
        let mut errors: Vec<_> = found.filter(|it| it.severity == Severity::Error).collect();
        errors.sort_by_key(|error| error.span);
        errors.truncate(MOST_ERRORS);
        let mut entries = Vec::new();
        for error in errors {
            entries.push(json!({ "message": error.message, "range": self.text.range(error.span) }));
        }
        entries
    }

    /// A word that proves or refutes an assertion, with its derivation.
    fn derived(&self, at: usize, assertion: &AssertionReport, word: &str) -> Option<Value> {
        let mut steps = Vec::new();
        let mut complete = true;
        if let Some(tree) = self.snapshot.derivation(at) {
            complete = tree.complete;
            for step in tree.steps {
                steps.push(json!({
                    "label": step.label,
                    "rule": step.rule,
                    "parent": step.parent,
                    "range": self.text.range(step.span),
                }));
            }
        }
        let suspect = |found: &SuspectReport| {
            let repairs = Vec::from_iter(found.repairs.iter().map(|repair| &repair.title));
            json!({ "message": found.message, "range": self.text.range(found.span), "repairs": repairs })
        };
        Some(json!({
            "assertion": assertion.text,
            "line": self.text.position(assertion.span.start).line,
            "word": word,
            "within": self.snapshot.enclosing_word(at).map(|whole| whole.brief),
            "text": self.snapshot.counterexample(at)?,
            "complete": complete,
            "steps": steps,
            "suspects": Vec::from_iter(self.snapshot.suspects(at).iter().map(suspect)),
            "note": self.snapshot.lack_of_a_suspect(at),
        }))
    }
}
