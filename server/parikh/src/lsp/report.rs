//! `parikh/report`: all that a panel shows, as it stands now.

use std::time::Instant;

use parikh_analysis::{AssertionReport, DerivationStep};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::TextDocumentIdentifier;

use super::Server;
use super::open::View;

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
        let (snapshot, now) = (&self.snapshot, Some(Instant::now()));
        let (coordinates, (state, message)) = (snapshot.coordinates(), snapshot.state());
        let axes = axes
            .filter(|axes| axes.iter().all(|&axis| axis < coordinates.len()))
            .unwrap_or([0, usize::from(coordinates.len() > 1)]);
        let (hull, closure) = (snapshot.hull(now, false), snapshot.closure(now));
        let counterexamples = snapshot
            .assertions()
            .into_iter()
            .enumerate()
            .filter_map(|(at, assertion)| self.counterexample(at, assertion));
        json!({
            "version": self.version,
            "state": state.name(),
            "message": message,
            "coordinates": coordinates,
            "axes": axes,
            "hull": { "status": hull.status.name(), "relations": hull.relations, "text": hull.text },
            "closure": { "status": closure.status.name(), "text": closure.text },
            "plot": snapshot.plot(axes, None),
            "counterexamples": counterexamples.collect::<Value>(),
        })
    }

    fn counterexample(&self, at: usize, assertion: AssertionReport) -> Option<Value> {
        let (steps, complete) =
            self.snapshot.derivation(at).map_or((Vec::new(), true), |tree| (tree.steps, tree.complete));
        let step = |step: &DerivationStep| json!({ "label": step.label, "rule": step.rule, "parent": step.parent, "range": self.text.range(step.span) });
        Some(json!({
            "assertion": assertion.text,
            "line": self.text.position(assertion.span.start).line,
            "word": assertion.witness?.brief,
            "text": self.snapshot.counterexample(at)?,
            "complete": complete,
            "steps": steps.iter().map(step).collect::<Value>(),
        }))
    }
}
