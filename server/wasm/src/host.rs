//! The host of the language server. It only notes what is to be done, and the turns do it.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use parikh_analysis::{Instant, Limits};
use parikh_lsp::{BoxFuture, Folder, Generated, Host, Url, Waits};
use tokio::sync::mpsc::Sender;
use tokio::sync::oneshot;

use crate::{files, log, memory};

pub(crate) type Work = Box<dyn FnOnce() + Send>;

#[derive(Default)]
pub(crate) struct Agenda {
    /// The futures that have not been polled yet.
    pub(crate) spawned: Vec<BoxFuture<'static, ()>>,
    /// Dropping a sender wakes its sleeper.
    pub(crate) alarms: Vec<(Instant, oneshot::Sender<()>)>,
    pub(crate) brief_work: VecDeque<Work>,
    /// The work that waits for tasks to end.
    pub(crate) long_work: VecDeque<Work>,
}

thread_local! {
    pub(crate) static AGENDA: RefCell<Agenda> = RefCell::default();
}

pub(crate) struct Browser {
    /// For each computation, in place of its time.
    pub(crate) steps: Option<u64>,
}

impl Host for Browser {
    fn spawn(&self, task: BoxFuture<'static, ()>) {
        AGENDA.with_borrow_mut(|agenda| agenda.spawned.push(task));
    }

    fn sleep_until(&self, end: Instant) -> BoxFuture<'static, ()> {
        let (alarm, rung) = oneshot::channel();
        AGENDA.with_borrow_mut(|agenda| agenda.alarms.push((end, alarm)));
        rung.map(drop).boxed()
    }

    fn offload(&self, waits: Waits, work: Work) {
        AGENDA.with_borrow_mut(|agenda| match waits {
            Waits::Briefly => agenda.brief_work.push_back(work),
            Waits::ToTheEnd => agenda.long_work.push_back(work),
        });
    }

    fn limits(&self, timeout: Duration) -> Limits {
        Limits { timeout, steps: self.steps, memory: Some(memory::LIMIT), ..Limits::default() }
    }

    fn folder(&self, document: &Url) -> Option<Arc<dyn Folder>> {
        Some(files::Folder::of(document)?)
    }

    fn write_generated(&self, _: &str, _: &str, _: &str, _: &str) -> io::Result<Generated> {
        Err(io::Error::other("a server in WebAssembly has no files"))
    }

    fn remove_generated(&self) {}

    fn send_log_to(&self, editor: Option<Sender<String>>) {
        log::send_to(editor);
    }

    /// A worker ends with its client.
    fn watch_client(&self, _: u64) {}
}
