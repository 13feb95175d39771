//! The log: one line for each phase of the work, with its sizes and its time.

use std::sync::{Mutex, Once, PoisonError};

use parikh_lsp::Phases;
use tokio::sync::mpsc::Sender;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::layer::SubscriberExt;

use crate::{inert, stderr};

const VARIABLE: &str = "PARIKH_LOG";

/// Who reads the log.
#[derive(Clone)]
struct Readers {
    /// The level on standard error.
    stderr: LevelFilter,
    /// An editor, which gets the level `info`.
    editor: Option<Sender<String>>,
}

static READERS: Mutex<Readers> = Mutex::new(Readers { stderr: LevelFilter::OFF, editor: None });

/// Logs to standard error, at the higher of the levels that `-v` and the environment ask for.
/// `Err` says that the environment makes no sense, and was passed over.
pub(crate) fn start(verbosity: u8) -> Result<(), String> {
    let by_flag = match verbosity {
        0 => LevelFilter::OFF,
        1 => LevelFilter::INFO,
        2 => LevelFilter::DEBUG,
        _ => LevelFilter::TRACE,
    };
    let by_environment = level_in_environment();
    let level = by_flag.max(by_environment.clone().unwrap_or(LevelFilter::OFF));
    change(|readers| readers.stderr = level);
    by_environment.map(drop)
}

/// Also sends the lines to `editor`, or stops that.
pub(crate) fn send_to(editor: Option<Sender<String>>) {
    change(|readers| readers.editor = editor);
}

fn level_in_environment() -> Result<LevelFilter, String> {
    let value = std::env::var_os(VARIABLE).unwrap_or_default();
    match value.to_string_lossy().to_lowercase().as_str() {
        "" | "off" => Ok(LevelFilter::OFF),
        "info" => Ok(LevelFilter::INFO),
        "debug" => Ok(LevelFilter::DEBUG),
        "trace" => Ok(LevelFilter::TRACE),
        _ => Err(format!("{VARIABLE} is {value:?}, but it takes off, info, debug or trace")),
    }
}

fn change(edit: impl FnOnce(&mut Readers)) {
    static INSTALL: Once = Once::new();
    edit(&mut READERS.lock().unwrap_or_else(PoisonError::into_inner));
    if level() != LevelFilter::OFF {
        INSTALL.call_once(|| {
            let subscriber = tracing_subscriber::registry().with(Phases::new(level, write));
            let _ = tracing::subscriber::set_global_default(subscriber);
        });
    }
    // Each span remembers whether it is wanted, which is why an unread log costs nothing.
    tracing::callsite::rebuild_interest_cache();
}

fn readers() -> Readers {
    READERS.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

/// The highest level that anyone reads.
fn level() -> LevelFilter {
    let Readers { stderr, editor } = readers();
    if editor.is_some() { stderr.max(LevelFilter::INFO) } else { stderr }
}

fn write(level: LevelFilter, line: String) {
    let (readers, line) = (readers(), inert::line(&line));
    if level <= readers.stderr {
        stderr::write(&format!("{line}\n"));
    }
    if let Some(editor) = readers.editor
        && level <= LevelFilter::INFO
    {
        // An editor that falls behind loses lines, and does not hold up the work.
        let _ = editor.try_send(line);
    }
}
