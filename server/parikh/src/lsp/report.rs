//! `parikh/report`: all that a panel shows, as it stands now.

use std::time::Instant;

use parikh_analysis::AssertionReport;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::TextDocumentIdentifier;

use super::server::Server;
use super::view::View;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Params {
    text_document: TextDocumentIdentifier,
    axes: Option<[usize; 2]>,
}

impl Server {
    pub(super) async fn report(&self, params: Params) -> Result<Option<Value>> {
        self.read(&params.text_document.uri, move |view| Some(view.report(params.axes))).await
    }
}

impl View {
    fn report(&self, axes: Option<[usize; 2]>) -> Value {
        let snapshot = &self.snapshot;
        let coordinates = snapshot.coordinates();
        let (state, message) = snapshot.state();
        let axes = match axes {
            Some([x, y]) if x < coordinates.len() && y < coordinates.len() => [x, y],
            _ => [0, usize::from(coordinates.len() > 1)],
        };
        // With this deadline, nothing is waited for.
        let now = Some(Instant::now());
        let hull = snapshot.hull(now, false);
        let closure = snapshot.closure(now);
        let polynomials = snapshot.known_polynomials();
        let (mut counterexamples, mut derivations) = (Vec::new(), Vec::new());
        for (at, assertion) in snapshot.assertions().iter().enumerate() {
            if let Some(witness) = &assertion.witness {
                counterexamples.extend(self.derived(at, assertion, &witness.brief));
            } else if let Some(word) = snapshot.derived_word(at) {
                derivations.extend(self.derived(at, assertion, &word));
            }
        }
        json!({
            "version": self.version,
            "state": state.name(),
            "message": message,
            "coordinates": coordinates,
            "axes": axes,
            "hull": {
                "status": hull.status.name(),
                "relations": hull.relations,
                "text": hull.text,
            },
            "polynomials": {
                "degree": polynomials.degree(),
                "status": polynomials.status.name(),
                "relations": polynomials.relations(),
                "text": polynomials.text(),
            },
            "inequalities": snapshot.inequalities(),
            "closure": { "status": closure.status.name(), "text": closure.text },
            "plot": snapshot.plot(axes, None),
            "counterexamples": counterexamples,
            "derivations": derivations,
        })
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
        Some(json!({
            "assertion": assertion.text,
            "line": self.text.position(assertion.span.start).line,
            "word": word,
            "within": self.snapshot.enclosing_word(at).map(|whole| whole.brief),
            "text": self.snapshot.counterexample(at)?,
            "complete": complete,
            "steps": steps,
        }))
    }
}
