//! Shares the one thread between the conversation, its offloaded work and the tasks.
//!
//! Brief work may interrupt a run. Long work may not, since it could wait for that very run: the run
//! is recalled, and the work gets the next turn.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use futures_executor::LocalPool;
use futures_util::task::LocalSpawnExt;
use parikh_analysis::{Instant, Limits, Scheduler};
use parikh_lsp::{Incoming, Outgoing};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};

use crate::files;
use crate::host::{AGENDA, Browser};
use crate::worker::{self, Channel};

/// A run sees to the conversation so often. With less, an edit is heard sooner and the run is slower.
const SLICE: Duration = Duration::from_millis(4);
/// Reading the clock is a call out of the module, so just one poll in so many does.
const POLLS_PER_LOOK: u32 = 8;

/// When the next turn is due.
pub(crate) enum Next {
    After(Duration),
    OnMessage,
    Never,
}

struct Conversation {
    futures: LocalPool,
    inbox: UnboundedSender<Incoming>,
    outbox: mpsc::Receiver<Outgoing>,
}

thread_local! {
    static CONVERSATION: RefCell<Option<Conversation>> = const { RefCell::new(None) };
    static HAS_ENDED: Cell<bool> = const { Cell::new(false) };
    static IS_IN_BRIEF_WORK: Cell<bool> = const { Cell::new(false) };
    static POLLS: Cell<u32> = const { Cell::new(0) };
    static SLICE_END: Cell<Duration> = const { Cell::new(Duration::ZERO) };
    /// Whether long work was waiting when the conversation was last seen to.
    static IS_RECALLED: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn begin(steps: Option<u64>) {
    let ((inbox, incoming), (outgoing, outbox)) = (unbounded_channel(), mpsc::channel());
    let host = Arc::new(Browser { steps });
    let server = parikh_lsp::serve(host, Limits::default().timeout, incoming, outgoing);
    let futures = LocalPool::new();
    let _ = futures.spawner().spawn_local(async {
        server.await;
        HAS_ENDED.set(true);
    });
    CONVERSATION.set(Some(Conversation { futures, inbox, outbox }));
}

pub(crate) fn turn() -> Next {
    see_to_conversation();
    if HAS_ENDED.get() {
        return Next::Never;
    }
    if let Some(work) = AGENDA.with_borrow_mut(|agenda| agenda.long_work.pop_front()) {
        work();
    } else if !Scheduler::shared(None).step_until(Rc::new(|| IS_RECALLED.get())) {
        let alarm = AGENDA.with_borrow(|agenda| agenda.alarms.iter().map(|alarm| alarm.0).min());
        let now = Instant::now();
        return alarm
            .map_or(Next::OnMessage, |end| Next::After(end.saturating_duration_since(now)));
    }
    Next::After(Duration::ZERO)
}

/// For the polls of a run.
pub(crate) fn attend() {
    POLLS.set((POLLS.get() + 1) % POLLS_PER_LOOK);
    if POLLS.get() == 0 && worker::now() >= SLICE_END.get() {
        worker::pause();
        see_to_conversation();
    }
}

/// Goes on until all that is left waits for a message, an alarm or a task.
fn see_to_conversation() {
    loop {
        CONVERSATION.with_borrow_mut(|own| own.as_mut().expect("it has begun").advance());
        // Brief work that runs a task comes here again. It ends soon, and the rest keeps its order.
        if IS_IN_BRIEF_WORK.get() {
            break;
        }
        let Some(work) = AGENDA.with_borrow_mut(|agenda| agenda.brief_work.pop_front()) else {
            break;
        };
        IS_IN_BRIEF_WORK.set(true);
        work();
        IS_IN_BRIEF_WORK.set(false);
    }
    IS_RECALLED.set(HAS_ENDED.get() || AGENDA.with_borrow(|agenda| !agenda.long_work.is_empty()));
    SLICE_END.set(worker::now() + SLICE);
}

impl Conversation {
    fn advance(&mut self) {
        files::receive();
        while let Some(body) = worker::receive(Channel::Protocol) {
            let _ = self.inbox.send(Incoming::Body(body));
        }
        let now = Instant::now();
        AGENDA.with_borrow_mut(|agenda| {
            agenda.alarms.retain(|(end, alarm)| *end > now && !alarm.is_closed());
        });
        loop {
            self.futures.run_until_stalled();
            let spawned = AGENDA.with_borrow_mut(|agenda| std::mem::take(&mut agenda.spawned));
            if spawned.is_empty() {
                break;
            }
            for future in spawned {
                let _ = self.futures.spawner().spawn_local(future);
            }
        }
        while let Ok(Outgoing::Message(message)) = self.outbox.try_recv() {
            worker::send(Channel::Protocol, &message.to_string());
        }
    }
}
