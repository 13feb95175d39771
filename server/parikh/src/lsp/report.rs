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
        let mut counterexamples = Vec::new();
        for (at, assertion) in snapshot.assertions().into_iter().enumerate() {
            counterexamples.extend(self.counterexample(at, assertion));
        }
        json!({
            "version": self.version,
            "state": state.name(),
            "message": message,
            "coordinates": coordinates,
            "axes": axes,
            "hull": { "status": hull.status.name(), "relations": hull.relations, "text": hull.text },
            "closure": { "status": closure.status.name(), "text": closure.text },
            "plot": snapshot.plot(axes, None),
            "counterexamples": counterexamples,
        })
    }

    fn counterexample(&self, at: usize, assertion: AssertionReport) -> Option<Value> {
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
            "word": assertion.witness?.brief,
            "text": self.snapshot.counterexample(at)?,
            "complete": complete,
            "steps": steps,
        }))
    }
}
