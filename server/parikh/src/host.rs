//! The native host of the language server: standard input and output, threads and files.

mod scratch;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};
use std::{io, thread};

use parikh_analysis::Limits;
use parikh_lsp::{Host, Incoming, Outgoing, read_frame, write_frame};
use scratch::Scratch;
use tokio::sync::mpsc::{Sender, UnboundedSender, unbounded_channel};

use crate::folder::Folder;

/// How often the client's process is looked for.
const WATCH: Duration = Duration::from_secs(1);
/// How long a client that does not read its last replies keeps the server alive.
const LINGER: Duration = Duration::from_secs(1);

type Inbox = UnboundedSender<Incoming>;

struct Native {
    inbox: Inbox,
    scratch: Arc<Mutex<Scratch>>,
}

impl Native {
    fn scratch(&self) -> MutexGuard<'_, Scratch> {
        self.scratch.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Host for Native {
    fn limits(&self, timeout: Duration) -> Limits {
        Limits { timeout, memory: Some(crate::memory::limit()), ..Limits::default() }
    }

    fn folder(&self, file: &Path) -> Option<Arc<dyn parikh_lsp::Folder>> {
        Some(Folder::of(file)?)
    }

    fn write_generated(
        &self,
        uri: &str,
        name: &str,
        ending: &'static str,
        text: &str,
    ) -> io::Result<PathBuf> {
        self.scratch().write(uri, name, ending, text)
    }

    fn remove_generated(&self) {
        self.scratch().remove();
    }

    fn send_log_to(&self, editor: Option<Sender<String>>) {
        crate::log::send_to(editor);
    }

    /// This works where the system shows processes as files.
    fn watch_client(&self, process: u64) {
        let (process, inbox) = (PathBuf::from(format!("/proc/{process}")), self.inbox.clone());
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
}

/// Runs the server. The end is a success only if the client has asked for `shutdown`.
pub(crate) fn serve(timeout: Duration) -> ExitCode {
    let Ok(runtime) = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(16)
        .build()
    else {
        return ExitCode::FAILURE;
    };
    let (inbox, incoming) = unbounded_channel();
    let (outbox, outgoing) = mpsc::channel();
    start_reader(inbox.clone());
    let writer = start_writer(outgoing, inbox.clone());
    let host = Arc::new(Native { inbox, scratch: Scratch::shared() });
    let is_shut_down =
        runtime.block_on(parikh_lsp::serve(host.clone(), timeout, incoming, outbox.clone()));
    runtime.shutdown_background();
    host.remove_generated();

    let _ = outbox.send(Outgoing::End);
    let deadline = Instant::now() + LINGER;
    while !writer.is_finished() && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(1));
    }
    if is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn start_reader(inbox: Inbox) {
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Ok(Some(body)) = read_frame(&mut input) {
            if inbox.send(Incoming::Body(body)).is_err() {
                return;
            }
        }
        let _ = inbox.send(Incoming::ClientGone);
    });
}

fn start_writer(outgoing: mpsc::Receiver<Outgoing>, inbox: Inbox) -> thread::JoinHandle<()> {
    thread::spawn(move || {
        while let Ok(Outgoing::Message(message)) = outgoing.recv() {
            if write_frame(&mut io::stdout().lock(), &message.to_string()).is_err() {
                break;
            }
        }
        let _ = inbox.send(Incoming::ClientGone);
    })
}
