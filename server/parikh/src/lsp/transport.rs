//! Messages on standard input and output, and every workaround that tower-lsp needs.
//!
//! Its own transport ends at the first message that does not decode, rejects `"params": null`, and goes on waiting after
//! `exit`. So this one drives the service directly.

use std::io::{self, BufRead, Read, Write};
use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use futures_util::{FutureExt, SinkExt, StreamExt};
use serde_json::Value;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

/// How often the client's process is looked for.
const WATCH: Duration = Duration::from_secs(1);

/// `None` says that the client has gone.
type Inbox = UnboundedSender<Option<Vec<u8>>>;

pub(super) fn run(service: LspService<impl LanguageServer>, socket: ClientSocket) -> ExitCode {
    let Ok(runtime) = tokio::runtime::Builder::new_current_thread().enable_time().max_blocking_threads(16).build()
    else {
        return ExitCode::FAILURE;
    };
    let (outbox, outgoing) = std::sync::mpsc::channel::<Option<Value>>();
    let (inbox, mut incoming) = unbounded_channel();
    let (reader, writer) = (inbox.clone(), inbox.clone());
    std::thread::spawn(move || {
        let _ = read(&mut io::stdin().lock(), &reader);
        let _ = reader.send(None);
    });
    let writer = std::thread::spawn(move || {
        let _ = outgoing.iter().map_while(|message| message).try_for_each(|message| write(&message.to_string()));
        let _ = writer.send(None);
    });
    let sender = outbox.clone();
    let send = move |message: serde_json::Result<Value>| _ = sender.send(message.ok());
    let orderly = runtime.block_on(async {
        let (mut service, (requests, mut responses), mut shut_down) = (service, socket.split(), false);
        let forward = send.clone();
        tokio::spawn(requests.map(move |request| forward(serde_json::to_value(request))).collect::<()>());
        while let Some(Some(bytes)) = incoming.recv().await {
            let request = match decode(&bytes) {
                Ok(Message::Request(request)) => request,
                Ok(Message::Response(response)) => {
                    // A reply that nobody waits for any more makes the socket panic.
                    let _ = AssertUnwindSafe(responses.send(response)).catch_unwind().await;
                    continue;
                }
                Err((id, code)) => {
                    send(serde_json::to_value(Response::from_error(id, Error::new(code))));
                    continue;
                }
            };
            match request.method() {
                "exit" => break,
                "shutdown" => shut_down = true,
                "initialize" => watch(request.params().and_then(|params| params["processId"].as_u64()), inbox.clone()),
                _ => {}
            }
            if std::future::poll_fn(|context| service.poll_ready(context)).await.is_err() {
                break;
            }
            let (id, send) = (request.id().cloned(), send.clone());
            let mut reply = Box::pin(AssertUnwindSafe(service.call(request)).catch_unwind().map(move |outcome| {
                let response = outcome.map_or_else(
                    |_| id.map(|id| Response::from_error(id, Error::internal_error())),
                    |reply| reply.ok().flatten(),
                );
                response.into_iter().for_each(|response| send(serde_json::to_value(response)));
            }));
            // Running each handler up to its first wait here keeps edits and requests in order.
            if (&mut reply).now_or_never().is_none() {
                tokio::spawn(reply);
            }
        }
        shut_down
    });
    runtime.shutdown_background();
    let _ = outbox.send(None);
    // A client that does not read its last replies must not keep the server alive.
    let deadline = std::time::Instant::now() + WATCH;
    while !writer.is_finished() && std::time::Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(1));
    }
    if orderly { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Passes on the body of each message. A header without a length is skipped.
fn read(input: &mut impl BufRead, inbox: &Inbox) -> io::Result<()> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(1 << 16).read_until(b'\n', &mut line)? == 0 {
            return Ok(());
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if let Some(length) = length.take_if(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            inbox.send(Some(body)).map_err(io::Error::other)?;
        }
    }
}

fn write(body: &str) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

/// Ends the server when the client's process has gone, where the system shows processes as files.
fn watch(process: Option<u64>, inbox: Inbox) {
    let Some(path) = process.map(|id| format!("/proc/{id}")).filter(|path| Path::new(path).exists()) else { return };
    tokio::spawn(async move {
        while Path::new(&path).exists() {
            tokio::time::sleep(WATCH).await;
        }
        inbox.send(None)
    });
}

enum Message {
    Request(Request),
    Response(Response),
}

/// `Err` is the reply to a message that makes no sense.
fn decode(bytes: &[u8]) -> Result<Message, (Id, ErrorCode)> {
    let text = String::from_utf8_lossy(bytes);
    let parsed = serde_json::from_str(&text).or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    let mut value: Value = parsed.map_err(|_| (Id::Null, ErrorCode::ParseError))?;
    let id = value.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
    if let Some(object) = value.as_object_mut() {
        let bare = object.get("method").is_some_and(|method| method == "shutdown");
        object.retain(|key, value| key != "params" || !(bare || value.is_null()));
    }
    let message = if value.get("method").is_some() {
        serde_json::from_value(value).map(Message::Request)
    } else {
        serde_json::from_value(value).map(Message::Response)
    };
    message.map_err(|_| (id, ErrorCode::InvalidRequest))
}

/// An editor can hold half a surrogate pair, which Rust cannot. U+FFFD is as wide, so the edit is not lost.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| text.strip_prefix("\\u").and_then(|digits| u16::from_str_radix(digits.get(..4)?, 16).ok());
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (length, keep) = match unit(rest) {
            Some(0xd800..0xdc00) if matches!(unit(&rest[6..]), Some(0xdc00..0xe000)) => (12, true),
            Some(0xd800..0xe000) => (6, false),
            _ => (1 + usize::from(rest[1..].starts_with('\\')), true),
        };
        mended += if keep { &rest[..length] } else { "\\ufffd" };
        rest = &rest[length..];
    }
    mended + rest
}
