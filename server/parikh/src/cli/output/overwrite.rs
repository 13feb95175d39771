//! Changes what a file holds, and nothing else about it.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::TERM_SIGNALS;
use signal_hook::flag;
use tempfile::NamedTempFile;

/// Replaces `old` by `new` in the file itself, since a new file would not have its hard links,
/// owner or attributes. A copy of `old` is on the disk for as long as the file is not whole.
pub(crate) fn overwrite(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.permissions().readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let mut file = File::options().write(true).open(path)?;
    without_interruption(|| {
        let backup = back_up(path, old)?;
        let Err(error) = fill(&mut file, new) else { return Ok(()) };
        if fill(&mut file, old).is_ok() {
            return Err(error);
        }
        let (_, kept) = backup.keep()?;
        Err(io::Error::other(format!("{error}; its old text is in {}", kept.display())))
    })
}

/// Runs `work`, which one thread at a time may do. Ctrl-C and its kin take effect only after it.
pub(crate) fn without_interruption<T>(work: impl FnOnce() -> T) -> T {
    struct Signals {
        are_obeyed: Arc<AtomicBool>,
        /// The last one that came, or 0.
        pending: Arc<AtomicUsize>,
    }
    static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
        let (are_obeyed, pending) = (Arc::new(AtomicBool::new(true)), Arc::default());
        for &signal in TERM_SIGNALS {
            let _ = flag::register_usize(signal, Arc::clone(&pending), signal as usize);
            let _ = flag::register_conditional_default(signal, are_obeyed.clone());
        }
        // With a handler, a file that passes `ulimit -f` is a failed write like any other.
        #[cfg(unix)]
        let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
        Signals { are_obeyed, pending }
    });
    SIGNALS.are_obeyed.store(false, SeqCst);
    let result = work();
    SIGNALS.are_obeyed.store(true, SeqCst);
    if let signal @ 1.. = SIGNALS.pending.load(SeqCst) {
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
    result
}

/// The copy goes beside the file, where it is found after a crash, if that folder allows it.
fn back_up(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix("parikh-").suffix(".bak");
    let mut backup = match builder.tempfile_in(path.parent().unwrap_or(path)) {
        Ok(backup) => backup,
        Err(_) => builder.tempfile()?,
    };
    fill(backup.as_file_mut(), bytes)?;
    Ok(backup)
}

/// The file is cut only at the end, so a failed write has not given away the room for the old text.
fn fill(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    // Some file systems tell of a full disk only now.
    file.sync_data()
}
