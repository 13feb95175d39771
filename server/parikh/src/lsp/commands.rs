//! The commands behind code actions and lenses. They run in the server, so every client has them.

use std::io;
use std::path::{Path, PathBuf};

use parikh_analysis::Effect;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::features::failed;
use super::open::View;
use super::{Server, lock};

const SHOW_GRAMMAR: &str = "parikh.showGrammar";
const SHOW_DERIVATION: &str = "parikh.showDerivation";
const ASSERT_INVARIANTS: &str = "parikh.assertInvariants";
pub(super) const COMMANDS: [&str; 3] = [SHOW_GRAMMAR, SHOW_DERIVATION, ASSERT_INVARIANTS];

impl View {
    /// The only edit that a lens makes is to assert the invariants.
    pub(super) fn command(&self, title: String, effect: &Effect) -> Command {
        let (name, line) = match effect {
            Effect::Edit(_) => (ASSERT_INVARIANTS, None),
            Effect::ShowGrammar => (SHOW_GRAMMAR, None),
            Effect::ShowDerivation(span) => (SHOW_DERIVATION, Some(json!(self.text.position(span.start).line))),
        };
        Command::new(title, name.into(), Some([json!(self.uri)].into_iter().chain(line).collect()))
    }

    fn counterexample_on(&self, line: Option<u64>) -> std::result::Result<String, String> {
        let on_line = |span: parikh_analysis::Span| line == Some(self.text.position(span.start).line.into());
        let at = self.snapshot.assertions().iter().position(|assertion| on_line(assertion.span));
        at.and_then(|at| self.snapshot.counterexample(at))
            .ok_or_else(|| "there is no violated assertion on this line".into())
    }
}

impl Server {
    /// A command that shows a text also answers with it.
    pub(super) async fn execute(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let uri = params.arguments.first().and_then(Value::as_str).and_then(|uri| Url::parse(uri).ok());
        let uri = uri.ok_or_else(|| Error::invalid_params("the first argument is the URI of a document"))?;
        let line = params.arguments.get(1).and_then(Value::as_u64);
        let client = self.client.clone();
        let (text, ending) = match params.command.as_str() {
            SHOW_GRAMMAR => {
                (self.read(&uri, |view| Some(view.snapshot.grammar_of_solutions())).await?, "solutions.ixg")
            }
            SHOW_DERIVATION => {
                (self.read(&uri, move |view| Some(view.counterexample_on(line))).await?, "derivation.txt")
            }
            ASSERT_INVARIANTS => {
                let edit =
                    self.read(&uri, |view| Some(view.workspace_edit(&[view.snapshot.assert_invariants()?]))).await?;
                edit.map(|edit| tokio::spawn(async move { client.apply_edit(edit).await }));
                return Ok(None);
            }
            other => return Err(Error::invalid_params(format!("there is no command {other}"))),
        };
        let text = text.unwrap_or_else(|| Err("the document is not open".into())).map_err(failed)?;
        let path = self
            .write_scratch(&uri, ending, &text)
            .map_err(|error| failed(format!("cannot write a scratch file: {error}")))?;
        match Url::from_file_path(&path).ok().filter(|_| self.abilities().show_document) {
            Some(uri) => {
                let request =
                    ShowDocumentParams { uri, external: Some(false), take_focus: Some(true), selection: None };
                tokio::spawn(async move { client.show_document(request).await });
            }
            None => client.show_message(MessageType::INFO, format!("Written to {}", path.display())).await,
        }
        Ok(Some(text.into()))
    }

    fn write_scratch(&self, about: &Url, ending: &str, text: &str) -> io::Result<PathBuf> {
        let mut scratch = lock(&self.scratch);
        let folder = match scratch.take() {
            Some(folder) => folder,
            None => tempfile::Builder::new().prefix("parikh-").tempdir()?,
        };
        let stem = Path::new(about.path()).file_stem().unwrap_or_default().to_string_lossy();
        let stem: String =
            stem.chars().filter(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_')).take(60).collect();
        let path = scratch.insert(folder).path().join(format!("{stem}.{ending}"));
        std::fs::write(&path, text).map(|()| path)
    }
}
