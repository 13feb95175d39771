//! Carries messages between the service and the host.
//!
//! tower-lsp's own transport ends at the first message that does not decode, and goes on waiting
//! after `exit`. So this one drives the service directly.

pub(crate) mod wire;

use std::panic::AssertUnwindSafe;
use std::pin::Pin;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use futures_util::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc::UnboundedReceiver;
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_service::Service;
use wire::Message;

use crate::handlers::handshake;
use crate::host::Host;
use crate::server::Server;
use crate::uri;

/// What the host passes on from the client.
pub enum Incoming {
    /// One message, without its frame.
    Body(Vec<u8>),
    /// No more will come.
    ClientGone,
}

/// What the host is to pass on to the client.
pub enum Outgoing {
    /// One message.
    Message(Value),
    /// No more will come.
    End,
}

#[derive(Clone)]
struct Outbox(mpsc::Sender<Outgoing>);

impl Outbox {
    fn send(&self, message: impl Serialize) {
        let _ = self.0.send(serde_json::to_value(message).map_or(Outgoing::End, |mut message| {
            uri::restore_spelling(&mut message);
            Outgoing::Message(message)
        }));
    }
}

/// Serves until the client says `exit` or goes away, and tells whether it has asked for `shutdown`.
/// `timeout` holds until the client sets another.
pub fn serve(
    host: Arc<dyn Host>,
    timeout: Duration,
    incoming: UnboundedReceiver<Incoming>,
    outgoing: mpsc::Sender<Outgoing>,
) -> Pin<Box<dyn Future<Output = bool>>> {
    Box::pin(converse(host, timeout, incoming, Outbox(outgoing)))
}

async fn converse(
    host: Arc<dyn Host>,
    timeout: Duration,
    mut incoming: UnboundedReceiver<Incoming>,
    outbox: Outbox,
) -> bool {
    let (mut service, socket) =
        LspService::build(|client| Server::new(client, host.clone(), timeout))
            .custom_method("parikh/report", Server::report)
            .finish();
    let (mut own_requests, mut responses) = socket.split();
    let forward = outbox.clone();
    host.start(async move {
        while let Some(request) = own_requests.next().await {
            forward.send(request);
        }
    });

    let mut is_shut_down = false;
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
            "shutdown" => is_shut_down = true,
            "initialize" => {
                let process = request.params().and_then(|params| params["processId"].as_u64());
                process.into_iter().for_each(|process| host.watch_client(process));
            }
            _ => {}
        }
        if std::future::poll_fn(|context| service.poll_ready(context)).await.is_err() {
            break;
        }
        dispatch(&*host, &mut service, handshake::wrap(request), outbox.clone());
    }
    is_shut_down
}

fn dispatch(host: &dyn Host, service: &mut LspService<Server>, request: Request, outbox: Outbox) {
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
        host.spawn(task);
    }
}
