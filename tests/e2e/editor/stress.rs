//! Clients that misbehave, and long sessions.

use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use fastrand::Rng;
use parikh_analysis::{Document, Limits};
use parikh_frontends::{Context, Notation};
use parikh_syntax::Topic;
use serde_json::{Value, json};

use crate::client::{Client, at, range};
use crate::{BINARY, hard_grammar, inputs, strings};

#[test]
fn nonsense_gets_an_error_and_the_session_goes_on() {
    let (mut client, uri) = (Client::start(), "untitled:Untitled-1");
    client.open(uri, "abX = Xab\n");
    for (body, code) in [
        (&b"{ not json"[..], -32700),
        (b"\xff\xfe", -32700),
        (b"[1, 2]", -32600),
        (br#"{"jsonrpc":"2.0","id":0,"method":7}"#, -32600),
    ] {
        client.send_raw(body);
        assert_eq!(client.receive(|message| message.get("error").is_some())["error"]["code"], code);
    }
    client.input.as_mut().unwrap().write_all(b"no header\r\n\r\n").unwrap();
    client.send_raw(br#"{"jsonrpc":"2.0","id":987,"result":null}"#);
    assert_eq!(client.reply("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(
        client.reply("textDocument/hover", json!({ "position": 3 }))["error"]["code"],
        -32602
    );
    assert_eq!(client.request("textDocument/hover", at("file:///unknown.ixg", 0, 0)), Value::Null);
    assert_eq!(client.request("textDocument/hover", at(uri, 99, 99)), Value::Null);
    client.edit("file:///unknown.ixg", range((0, 0), (0, 0)), "a");

    // Half a surrogate pair in a comment, then a range that is reversed and out of bounds.
    let change = r#"{"range":{"start":{"line":0,"character":999},"end":{"line":0,"character":999}},"text":" // \\ud83d \ud83d"}"#;
    let params =
        format!(r#"{{"textDocument":{{"uri":"{uri}","version":1}},"contentChanges":[{change}]}}"#);
    client.send_raw(
        format!(r#"{{"jsonrpc":"2.0","method":"textDocument/didChange","params":{params}}}"#)
            .as_bytes(),
    );
    client.edit(uri, range((99, 5), (50, 0)), "assert |X| = 0");
    assert_eq!(client.diagnostics(uri)[0]["range"], range((1, 7), (1, 14)));
    let edit = client.request(
        "textDocument/formatting",
        json!({ "textDocument": { "uri": uri }, "options": { "tabSize": 2, "insertSpaces": true } }),
    );
    assert_eq!(strings(&edit, "newText"), ["abX = Xab  // \\ud83d \u{fffd}\nassert |X| = 0\n"]);
    client.exit();
}

#[test]
fn the_server_ends_when_its_input_is_closed_in_the_middle_of_work() {
    let mut client = Client::start();
    client.open("file:///hard.ixg", &hard_grammar());
    client.input.take().unwrap().write_all(b"Content-Length: 100\r\n\r\n{").unwrap();
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn the_server_ends_when_nobody_reads_its_output() {
    let mut server = Command::new(BINARY)
        .arg("lsp")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    drop(server.stdout.take());
    let mut input = server.stdin.take().unwrap();
    input.write_all(b"Content-Length: 1\r\n\r\n{").unwrap();
    assert_eq!(server.wait().unwrap().code(), Some(1));
}

#[test]
#[cfg(unix)]
fn the_server_ends_when_the_clients_process_has_gone() {
    let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut client = Client::with(json!({}), json!({ "processId": editor.id() }));
    drop(editor.stdin.take());
    editor.wait().unwrap();
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

/// Every task holds the document's callback, so the channel closes only once all results and threads are gone.
#[test]
fn a_closed_document_stops_its_work_and_frees_its_results() {
    let finished =
        ["S -> a S b | ε\nassert |w|_a = 1\nassert |w|_a <= 9\n", "aX = Xa\nassert |X| = 0\n"];
    for (text, finishes) in [(finished[0], true), (finished[1], true), (&hard_grammar(), false)] {
        let (sender, receiver) = mpsc::channel();
        let limits = Limits { timeout: Duration::MAX, ..Limits::default() };
        let document = Document::new(
            Context::default(),
            Notation::own(Topic::of_text(text)),
            text,
            limits,
            move || _ = sender.send(()),
        );
        document.snapshot().start();
        assert_eq!(document.snapshot().settle((!finishes).then(Instant::now)), finishes);
        document.snapshot().look_ahead();
        drop(document);
        let end = std::iter::repeat_with(|| receiver.recv_timeout(Duration::from_secs(30)))
            .find_map(Result::err);
        assert_eq!(end, Some(RecvTimeoutError::Disconnected), "{text}");
    }
}

const SNIPPETS: &[&str] = &[
    "a",
    "b",
    "S",
    "X",
    " ",
    "|",
    "[f]",
    "[",
    "ε",
    "😀",
    "\n",
    "\r\n",
    "// ",
    " -> ",
    "=",
    "1",
    "",
    "",
    "",
    "\nassert |w|_a = 1\n",
];

fn position(text: &str, offset: usize) -> (u32, u32) {
    (
        text[..offset].matches('\n').count() as u32,
        text[..offset].rsplit('\n').next().unwrap().encode_utf16().count() as u32,
    )
}

/// A random place that is not inside a line end.
fn place(rng: &mut Rng, text: &str) -> usize {
    let offset = text.floor_char_boundary(rng.usize(..=text.len()));
    offset - usize::from(text[..offset].ends_with('\r'))
}

#[cfg(target_os = "linux")]
fn resident_kilobytes(client: &Client) -> usize {
    let status = std::fs::read_to_string(format!("/proc/{}/status", client.server.id())).unwrap();
    status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))
        .unwrap()
        .trim()
        .trim_end_matches(" kB")
        .parse()
        .unwrap()
}

#[test]
fn ten_thousand_edits_across_fifty_files_end_like_a_fresh_open() {
    let (mut rng, mut client) = (Rng::with_seed(1), Client::start());
    let examples: Vec<_> = inputs("grammar-spec/examples")
        .into_iter()
        .filter(|path| !path.ends_with("squares.ixg") && !path.ends_with("powers.weq"))
        .collect();
    // Each file's name, its text, and the edits that take it back to where it began.
    let mut files = Vec::new();
    for (number, path) in examples.iter().cycle().take(50).enumerate() {
        let (uri, text) = (
            format!("file:///{number}.{}", path.extension().unwrap().display()),
            std::fs::read_to_string(path).unwrap(),
        );
        client.open(&uri, &text);
        files.push((uri, text, Vec::<(usize, usize, String)>::new()));
    }
    let mut memory = Vec::new();
    for round in 1..=10_000 {
        let (uri, text, undo) = &mut files[rng.usize(..50)];
        // Without undoing, every file would soon be broken for good and never saturated.
        let (start, end, new) = if undo.len() > rng.usize(..3) {
            undo.pop().unwrap()
        } else {
            let (start, new) = (place(&mut rng, text), SNIPPETS[rng.usize(..SNIPPETS.len())]);
            let end = start
                + text[start..]
                    .chars()
                    .take(rng.usize(..3))
                    .take_while(|c| !c.is_control())
                    .map(char::len_utf8)
                    .sum::<usize>();
            undo.push((start, start + new.len(), text[start..end].into()));
            (start, end, new.into())
        };
        client.edit(uri, range(position(text, start), position(text, end)), &new);
        text.replace_range(start..end, &new);
        let (line, character) = position(text, place(&mut rng, text));
        let method = [
            "hover",
            "completion",
            "definition",
            "documentHighlight",
            "prepareRename",
            "semanticTokens/full",
            "codeLens",
        ][rng.usize(..7)];
        let id = client.ask(&format!("textDocument/{method}"), at(uri, line, character));
        if rng.bool() {
            client.notify("$/cancelRequest", json!({ "id": id }));
        }
        if round % 5 == 0 {
            let reply =
                client.receive(|message| message["id"] == id && message.get("method").is_none());
            assert!(
                reply.get("result").is_some() || reply["error"]["code"] == -32800,
                "{method} on {text:?}: {reply}"
            );
        }
        #[cfg(target_os = "linux")]
        memory.extend((round % 2500 == 0).then(|| resident_kilobytes(&client)));
    }
    let mut sound = 0;
    for (uri, text, _) in &files {
        let edited = client.diagnostics(uri);
        client.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
        client.open(uri, text);
        assert_eq!(edited, client.diagnostics(uri), "{text}");
        sound += usize::from(strings(&edited, "code").contains(&"violated".into()));
    }
    assert!(sound >= 10, "only {sound} files ended with a verdict to compare");
    if let [_, half, _, end] = memory[..] {
        assert!(end < 2 * half + 50_000, "memory grew from {half} kB to {end} kB");
    }
    client.exit();
}
