//! Compares a grammar with another. The client sends both texts, since neither need be open.

use parikh_analysis::{Document, Limits};
use parikh_frontends::{Code, Context};
use serde::Deserialize;
use tower_lsp::lsp_types::{TextDocumentItem, Url};

use crate::host::{Folder, Host};
use crate::open::notation_of;

/// A text, and where it is from.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Given {
    uri: Url,
    text: String,
    #[serde(default)]
    language_id: String,
    /// What it is called in the answer.
    label: String,
}

impl Given {
    fn open(&self, context: Context, host: &dyn Host, limits: Limits) -> Document {
        let item =
            TextDocumentItem::new(self.uri.clone(), self.language_id.clone(), 0, self.text.clone());
        let folder = host.folder(&self.uri);
        let context = Context { neighbours: folder.map(Folder::neighbours), ..context };
        Document::new(context, notation_of(&item).for_text(&self.text), &self.text, limits, || {})
    }
}

/// The answer for people. `Err` says why there is none.
pub(super) fn compare(
    own: &Given,
    model: &Given,
    host: &dyn Host,
    limits: Limits,
) -> Result<String, String> {
    let read = model.open(Context::default(), host, limits).snapshot().as_model();
    let context = Context {
        model: Some(read.map_err(|why| format!("{}: {why}", model.label))?),
        ..Context::default()
    };
    let document = own.open(context, host, limits);
    let snapshot = document.snapshot();
    snapshot.as_model().map_err(|why| format!("{}: {why}", own.label))?;
    let mut text = format!(
        "L is {}, and the model is {}.\n\n{}\n",
        own.label,
        model.label,
        snapshot.explanation(0, None).plain()
    );
    for remark in snapshot.input_diagnostics().iter().filter(|own| own.code == Code::Ambiguous) {
        text += &format!("Note: {}.\n", remark.message);
    }
    if snapshot.has_other_precedences() {
        text += "Their precedences differ, so a word may have another tree.\n";
    }
    Ok(text)
}
