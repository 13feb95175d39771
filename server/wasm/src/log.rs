//! The log, which only the editor can read.

use std::cell::RefCell;

use parikh_lsp::Phases;
use tokio::sync::mpsc::Sender;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::layer::SubscriberExt;

thread_local! {
    static EDITOR: RefCell<Option<Sender<String>>> = const { RefCell::new(None) };
}

pub(crate) fn send_to(editor: Option<Sender<String>>) {
    EDITOR.set(editor);
    // Only the first call has an effect.
    let subscriber = tracing_subscriber::registry().with(Phases::new(level, write));
    let _ = tracing::subscriber::set_global_default(subscriber);
    tracing::callsite::rebuild_interest_cache();
}

fn level() -> LevelFilter {
    if EDITOR.with_borrow(Option::is_some) { LevelFilter::INFO } else { LevelFilter::OFF }
}

fn write(level: LevelFilter, line: String) {
    if let Some(editor) = EDITOR.with_borrow(Clone::clone)
        && level <= LevelFilter::INFO
    {
        // An editor that falls behind loses lines, and does not hold up the work.
        let _ = editor.try_send(line);
    }
}
