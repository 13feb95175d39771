//! Carries messages between the service and standard input and output.
//!
//! tower-lsp's own transport ends at the first message that does not decode, and goes on waiting
//! after `exit`. So this one drives the service directly.

use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{io, thread};

use futures_util::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use super::wire::{self, Message};
use super::{handshake, uri};

/// How often the client's process is looked for.
const WATCH: Duration = Duration::from_secs(1);
/// How long a client that does not read its last replies keeps the server alive.
const LINGER: Duration = Duration::from_secs(1);

enum Incoming {
    Body(Vec<u8>),
    ClientGone,
}

enum Outgoing {
    Message(Value),
    End,
}

type Inbox = UnboundedSender<Incoming>;

#[derive(Clone)]
struct Outbox(mpsc::Sender<Outgoing>);

impl Outbox {
    fn send(&self, message: impl Serialize) {
        match serde_json::to_value(message) {
            Ok(message) => _ = self.0.send(Outgoing::Message(message)),
            Err(_) => self.end(),
        }
    }

    fn end(&self) {
        let _ = self.0.send(Outgoing::End);
    }
}

pub(super) fn run(service: LspService<impl LanguageServer>, socket: ClientSocket) -> ExitCode {
    let Ok(runtime) = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(16)
        .build()
    else {
        return ExitCode::FAILURE;
    };
    let (inbox, incoming) = unbounded_channel();
    let (outbox, outgoing) = mpsc::channel();
    let outbox = Outbox(outbox);
    start_reader(inbox.clone());
    let writer = start_writer(outgoing, inbox.clone());

    let status = runtime.block_on(serve(service, socket, incoming, &inbox, &outbox));
    runtime.shutdown_background();

    outbox.end();
    let deadline = Instant::now() + LINGER;
    while !writer.is_finished() && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(1));
    }
    status
}

fn start_reader(inbox: Inbox) {
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Ok(Some(body)) = wire::read(&mut input) {
            if inbox.send(Incoming::Body(body)).is_err() {
                return;
            }
        }
        let _ = inbox.send(Incoming::ClientGone);
    });
}

fn start_writer(outgoing: mpsc::Receiver<Outgoing>, inbox: Inbox) -> thread::JoinHandle<()> {
    thread::spawn(move || {
        while let Ok(Outgoing::Message(mut message)) = outgoing.recv() {
            uri::restore_spelling(&mut message);
            if wire::write(&mut io::stdout().lock(), &message.to_string()).is_err() {
                break;
            }
        }
        let _ = inbox.send(Incoming::ClientGone);
    })
}

/// The end is a success only if the client has asked for `shutdown`.
async fn serve(
    mut service: LspService<impl LanguageServer>,
    socket: ClientSocket,
    mut incoming: UnboundedReceiver<Incoming>,
    inbox: &Inbox,
    outbox: &Outbox,
) -> ExitCode {
    let (mut own_requests, mut responses) = socket.split();
    let forward = outbox.clone();
    tokio::spawn(async move {
        while let Some(request) = own_requests.next().await {
            forward.send(request);
        }
    });

    let mut status = ExitCode::FAILURE;
    while let Some(Incoming::Body(body)) = incoming.recv().await {
        let request = match wire::decode(&body) {
            Message::Request(request) => request,
            Message::Response(response) => {
                // A reply that nobody waits for any more makes the socket panic.
                let _ = AssertUnwindSafe(responses.send(response)).catch_unwind().await;
                // Whoever asked goes first, or pulled settings would replace those sent after them.
                tokio::task::yield_now().await;
                continue;
            }
            Message::Invalid(reply) => {
                outbox.send(reply);
                continue;
            }
        };
        match request.method() {
            "exit" => break,
            "shutdown" => status = ExitCode::SUCCESS,
            "initialize" => watch_client(&request, inbox.clone()),
            _ => {}
        }
        if std::future::poll_fn(|context| service.poll_ready(context)).await.is_err() {
            break;
        }
        dispatch(&mut service, handshake::wrap(request), outbox.clone());
    }
    status
}

fn dispatch(service: &mut LspService<impl LanguageServer>, request: Request, outbox: Outbox) {
    let id = request.id().cloned();
    let handler = AssertUnwindSafe(service.call(request)).catch_unwind();
    let mut task = Box::pin(async move {
        let outcome = handler.await;
        let Some(id) = id else { return };
        match outcome {
            Ok(Ok(Some(response))) => outbox.send(response),
            // tower-lsp takes an unknown `$/` request for a notification.
            Ok(Ok(None)) => outbox.send(Response::from_error(id, Error::method_not_found())),
            Ok(Err(_exited)) => {}
            Err(_panic) => outbox.send(Response::from_error(id, Error::internal_error())),
        }
    });
    // Running each handler up to its first wait here keeps edits and requests in order.
    if (&mut task).now_or_never().is_none() {
        tokio::spawn(task);
    }
}

/// Ends the server when the client's process has gone, where the system shows processes as files.
fn watch_client(initialize: &Request, inbox: Inbox) {
    let Some(params) = initialize.params() else { return };
    let Some(id) = params["processId"].as_u64() else { return };
    let process = PathBuf::from(format!("/proc/{id}"));
    if !process.exists() {
        return;
    }
    tokio::spawn(async move {
        while process.exists() {
            tokio::time::sleep(WATCH).await;
        }
        let _ = inbox.send(Incoming::ClientGone);
    });
}
