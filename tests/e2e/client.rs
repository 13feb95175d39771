//! A small LSP client for the real server.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::BINARY;

/// This only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Client {
    pub(crate) server: Child,
    pub(crate) input: Option<ChildStdin>,
    messages: Receiver<Value>,
    next_id: u64,
    versions: HashMap<String, i64>,
    /// Every notification and request from the server so far.
    pub(crate) log: Vec<Value>,
    /// The answer when the server asks for its settings.
    pub(crate) settings: Value,
}

pub(crate) fn range(from: (u32, u32), to: (u32, u32)) -> Value {
    json!({ "start": { "line": from.0, "character": from.1 }, "end": { "line": to.0, "character": to.1 } })
}

pub(crate) fn at(uri: &str, line: u32, character: u32) -> Value {
    json!({ "textDocument": { "uri": uri }, "position": { "line": line, "character": character } })
}

impl Client {
    pub(crate) fn start() -> Self {
        let text_document = json!({
            "hover": { "contentFormat": ["markdown"] },
            "publishDiagnostics": { "relatedInformation": true },
        });
        Self::with(json!({ "textDocument": text_document }), json!({}))
    }

    pub(crate) fn with(mut capabilities: Value, mut parameters: Value) -> Self {
        let mut client = Self::spawn(&mut Command::new(BINARY));
        capabilities["experimental"] = json!({ "parikhStatus": true });
        parameters["capabilities"] = capabilities;
        assert_eq!(client.request("initialize", parameters)["serverInfo"]["name"], "parikh");
        client.notify("initialized", json!({}));
        client
    }

    /// Starts the server, and sends it nothing yet.
    pub(crate) fn spawn(binary: &mut Command) -> Self {
        let mut server = binary
            .args(["lsp", "--timeout", "600"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            loop {
                let mut header = String::new();
                (0..2).try_for_each(|_| output.read_line(&mut header).ok().map(drop))?;
                let mut body =
                    vec![0; header.trim().strip_prefix("Content-Length: ")?.parse().ok()?];
                output.read_exact(&mut body).ok()?;
                if sender.send(serde_json::from_slice(&body).unwrap()).is_err() {
                    return Some(());
                }
            }
        });
        Self {
            input: server.stdin.take(),
            server,
            messages,
            next_id: 0,
            versions: HashMap::new(),
            log: Vec::new(),
            settings: Value::Null,
        }
    }

    pub(crate) fn send_raw(&mut self, body: &[u8]) {
        let input = self.input.as_mut().unwrap();
        input
            .write_all(
                &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
            )
            .unwrap();
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send_raw(
            json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string().as_bytes(),
        );
    }

    /// Sends a request without waiting, and returns its id.
    pub(crate) fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.next_id += 1;
        self.send_raw(
            json!({ "jsonrpc": "2.0", "id": self.next_id, "method": method, "params": params })
                .to_string()
                .as_bytes(),
        );
        self.next_id
    }

    /// The next message that passes `test`. The server's requests are granted on the way.
    pub(crate) fn receive(&mut self, test: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.messages.recv_timeout(PATIENCE).expect("the server answers");
            if message.get("method").is_some() {
                if let Some(id) = message.get("id") {
                    let wants_settings = message["method"] == "workspace/configuration";
                    let result = if wants_settings { json!([self.settings]) } else { Value::Null };
                    self.send_raw(
                        json!({ "jsonrpc": "2.0", "id": id, "result": result })
                            .to_string()
                            .as_bytes(),
                    );
                }
                self.log.push(message.clone());
            }
            if test(&message) {
                return message;
            }
        }
    }

    pub(crate) fn reply(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.receive(|message| message["id"] == id && message.get("method").is_none())
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let reply = self.reply(method, params);
        reply.get("result").unwrap_or_else(|| panic!("{method} failed: {reply}")).clone()
    }

    /// The latest notification of a kind that passes `test`, or else the next one.
    pub(crate) fn notification(&mut self, method: &str, test: impl Fn(&Value) -> bool) -> Value {
        let fits = |message: &Value| message["method"] == method && test(&message["params"]);
        self.log
            .iter()
            .rfind(|message| fits(message))
            .cloned()
            .unwrap_or_else(|| self.receive(fits))["params"]
            .clone()
    }

    pub(crate) fn open(&mut self, uri: &str, text: &str) {
        let version =
            *self.versions.entry(uri.into()).and_modify(|version| *version += 1).or_insert(1);
        self.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": uri, "languageId": "", "version": version, "text": text } }),
        );
    }

    pub(crate) fn edit(&mut self, uri: &str, range: Value, text: &str) {
        let version =
            *self.versions.entry(uri.into()).and_modify(|version| *version += 1).or_insert(1);
        let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [{ "range": range, "text": text }] });
        self.notify("textDocument/didChange", params);
    }

    /// The diagnostics of the current version, once its state passes `test`.
    pub(crate) fn diagnostics_when(&mut self, uri: &str, test: impl Fn(&Value) -> bool) -> Value {
        let version = self.versions[uri];
        let current = |params: &Value| params["uri"] == uri && params["version"] == version;
        self.notification("parikh/status", |params| current(params) && test(params));
        self.notification("textDocument/publishDiagnostics", current)["diagnostics"].clone()
    }

    /// The final diagnostics of the current version.
    pub(crate) fn diagnostics(&mut self, uri: &str) -> Value {
        self.diagnostics_when(uri, |status| status["settled"] == true)
    }

    /// The hover at a place, once it no longer speaks of work that goes on.
    pub(crate) fn hover(&mut self, uri: &str, line: u32, character: u32) -> String {
        let hovers = std::iter::repeat_with(|| {
            self.request("textDocument/hover", at(uri, line, character))["contents"]["value"]
                .as_str()
                .unwrap()
                .to_string()
        });
        hovers
            .take(100_000)
            .find(|text| !text.to_lowercase().contains("still"))
            .expect("the work ends")
    }

    pub(crate) fn exit(mut self) {
        assert_eq!(self.request("shutdown", Value::Null), Value::Null);
        self.notify("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
