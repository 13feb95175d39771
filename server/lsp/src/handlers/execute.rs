//! Runs the commands. They run in the server, so every client has them.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{
    ExecuteCommandParams, MessageType, ShowDocumentParams, TextEdit, Url, WorkspaceEdit,
};

use super::commands::{
    APPLY_EDIT, ASSERT_INVARIANTS, COMPARE, EXPLAIN, SHOW_DERIVATION, SHOW_GRAMMAR,
};
use super::compare::{Given, compare};
use crate::convert::failed;
use crate::host::{Generated, Waits};
use crate::server::Server;
use crate::uri::file_name;
use crate::view::View;

impl Server {
    /// A command that shows a text also answers with it.
    pub(crate) async fn execute(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let Some(uri) = document_of(&params.arguments) else {
            return Err(Error::invalid_params("the first argument is the URI of a document"));
        };
        match params.command.as_str() {
            SHOW_GRAMMAR => {
                let make = |view: &View| view.snapshot.grammar_of_solutions().map_err(failed);
                let text = self.text_about(&uri, make).await?;
                if params.arguments.get(1).is_none_or(|options| options["show"] != false) {
                    self.show(&uri, "solutions.ixg", &text).await?;
                }
                Ok(Some(text.into()))
            }
            SHOW_DERIVATION => {
                let line = params.arguments.get(1).and_then(Value::as_u64);
                let text = self.text_about(&uri, move |view| counterexample_on(view, line)).await?;
                self.show(&uri, "derivation.txt", &text).await?;
                Ok(Some(text.into()))
            }
            EXPLAIN => {
                let line = params.arguments.get(1).and_then(Value::as_u64);
                let text = self.text_about(&uri, move |view| explanation_on(view, line)).await?;
                self.show(&uri, "explanation.txt", &text).await?;
                Ok(Some(text.into()))
            }
            COMPARE => {
                let given =
                    |at: usize| params.arguments.get(at).and_then(|it| Given::deserialize(it).ok());
                let Some((own, model)) = given(1).zip(given(2)) else {
                    return Err(Error::invalid_params(
                        "after the URI come two texts, each with `uri`, `text` and `label`",
                    ));
                };
                let (host, limits) = (self.host.clone(), self.host.limits(self.settings().timeout));
                let work = move || compare(&own, &model, &*host, limits);
                let text = self.host.result_of(Waits::ToTheEnd, work).await;
                let text = text.ok_or_else(Error::internal_error)?.map_err(failed)?;
                if params.arguments.get(3).is_none_or(|options| options["show"] != false) {
                    self.show(&uri, "comparison.txt", &text).await?;
                }
                Ok(Some(text.into()))
            }
            ASSERT_INVARIANTS => self.assert_invariants(&uri).await,
            APPLY_EDIT => self.apply_offered_edit(uri, &params.arguments).await,
            other => Err(Error::invalid_params(format!("there is no command {other}"))),
        }
    }

    async fn assert_invariants(&self, uri: &Url) -> Result<Option<Value>> {
        let edit = self
            .read_latest(uri, |view| {
                Some(view.workspace_edit(&[view.snapshot.assert_invariants()?]))
            })
            .await?;
        match edit {
            Some(edit) => self.apply(edit),
            None => Ok(None),
        }
    }

    async fn apply_offered_edit(&self, uri: Url, arguments: &[Value]) -> Result<Option<Value>> {
        let misuse = || Error::invalid_params("the arguments are a URI, a version and a text edit");
        let [_, version, edit] = arguments else { return Err(misuse()) };
        let (Ok(version), Ok(edit)) = (i32::deserialize(version), TextEdit::deserialize(edit))
        else {
            return Err(misuse());
        };
        if self.read_latest(&uri, |view| Some(view.version)).await? != Some(version) {
            return Err(Error::content_modified());
        }
        self.apply(WorkspaceEdit::new(HashMap::from([(uri, vec![edit])])))
    }

    fn apply(&self, edit: WorkspaceEdit) -> Result<Option<Value>> {
        if !self.abilities().apply_edit {
            return Err(failed("this editor does not take edits from a command".into()));
        }
        let client = self.client.clone();
        self.host.start(async move { client.apply_edit(edit).await });
        Ok(None)
    }

    async fn text_about(
        &self,
        uri: &Url,
        make: impl FnOnce(&View) -> Result<String> + Send + 'static,
    ) -> Result<String> {
        let text = self.read_waiting(Waits::ToTheEnd, uri, |view| Some(make(view))).await?;
        text.unwrap_or_else(|| Err(failed("the document is not open".into())))
    }

    /// Writes a text about a document to a scratch file, and has the client show that.
    async fn show(&self, about: &Url, ending: &'static str, text: &str) -> Result<()> {
        let written = self.host.write_generated(about.as_str(), &file_name(about), ending, text);
        let Generated { path, uri } =
            written.map_err(|error| failed(format!("cannot write a scratch file: {error}")))?;
        if self.abilities().show_document {
            let request = ShowDocumentParams {
                uri,
                external: Some(false),
                take_focus: Some(true),
                selection: None,
            };
            let client = self.client.clone();
            self.host.start(async move { client.show_document(request).await });
        } else {
            self.client
                .show_message(MessageType::INFO, format!("Written to {}", path.display()))
                .await;
        }
        Ok(())
    }
}

fn document_of(arguments: &[Value]) -> Option<Url> {
    Url::parse(arguments.first()?.as_str()?).ok()
}

fn assertion_on(view: &View, line: Option<u64>) -> Option<usize> {
    let starts_on_line = |start| line == Some(view.text.position(start).line.into());
    view.snapshot.assertions().iter().position(|assertion| starts_on_line(assertion.span.start))
}

fn counterexample_on(view: &View, line: Option<u64>) -> Result<String> {
    let text = assertion_on(view, line).and_then(|at| view.snapshot.counterexample(at));
    text.ok_or_else(|| {
        failed("there is no violated assertion and no derived word on this line".into())
    })
}

fn explanation_on(view: &View, line: Option<u64>) -> Result<String> {
    let at = assertion_on(view, line)
        .ok_or_else(|| failed("there is no assertion on this line".into()))?;
    Ok(view.snapshot.explanation(at, None).plain() + "\n")
}
