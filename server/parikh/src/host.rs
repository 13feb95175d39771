//! The native host of the language server: standard input and output, threads and files.

mod scratch;

use std::process::ExitCode;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};
use std::{io, thread};

use parikh_analysis::Limits;
use parikh_lsp::{
    BoxFuture, Generated, Host, Incoming, Outgoing, Url, Waits, read_frame, write_frame,
};
use process_alive::{Pid, State};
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
    fn spawn(&self, task: BoxFuture<'static, ()>) {
        tokio::spawn(task);
    }

    fn sleep_until(&self, end: Instant) -> BoxFuture<'static, ()> {
        Box::pin(tokio::time::sleep_until(end.into()))
    }

    fn offload(&self, _: Waits, work: Box<dyn FnOnce() + Send>) {
        tokio::task::spawn_blocking(work);
    }

    fn limits(&self, timeout: Duration) -> Limits {
        Limits { timeout, memory: Some(crate::memory::limit()), ..Limits::default() }
    }

    fn folder(&self, document: &Url) -> Option<Arc<dyn parikh_lsp::Folder>> {
        Some(Folder::of(&document.to_file_path().ok()?)?)
    }

    fn write_generated(
        &self,
        uri: &str,
        name: &str,
        ending: &'static str,
        text: &str,
    ) -> io::Result<Generated> {
        let path = std::path::absolute(self.scratch().write(uri, name, ending, text)?)?;
        let uri = Url::from_file_path(&path).map_err(|()| io::ErrorKind::InvalidFilename)?;
        Ok(Generated { path, uri })
    }

    fn remove_generated(&self) {
        self.scratch().remove();
    }

    fn send_log_to(&self, editor: Option<Sender<String>>) {
        crate::log::send_to(editor);
    }

    /// A process that is not there from the start is on another machine, or in another container.
    fn watch_client(&self, process: u64) {
        let Ok(process @ 1..) = i32::try_from(process) else { return };
        let has_gone =
            move || process_alive::state(Pid::from(process.cast_unsigned())) != State::Alive;
        let inbox = self.inbox.clone();
        if has_gone() {
            return;
        }
        tokio::spawn(async move {
            while !has_gone() {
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
