//! The folder of a file, from which a grammar takes its imports, and for ANTLR its lexer.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use encoding_rs::UTF_8;
use parikh_frontends::Neighbours;
use parikh_syntax::MAX_FILE_SIZE;

/// When a file was written, and its size. Nothing if there is no such file.
type Stamp = Option<(Option<SystemTime>, u64)>;

pub(crate) struct Folder {
    path: PathBuf,
    asked_for: Mutex<HashMap<PathBuf, Stamp>>,
}

impl Folder {
    pub(crate) fn of(file: &Path) -> Option<Arc<Self>> {
        Some(Arc::new(Self { path: file.parent()?.into(), asked_for: Mutex::default() }))
    }
}

impl parikh_lsp::Folder for Folder {
    fn neighbours(self: Arc<Self>) -> Neighbours {
        Arc::new(move |name| {
            let path = self.path.join(name);
            let stamp = stamp(&path);
            self.asked_for
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(path.clone(), stamp);
            let mut bytes = Vec::new();
            // Enough to know that a file is too large, even in UTF-16.
            let mut file =
                File::open(stamp.map(|_| path)?).ok()?.take(2 * MAX_FILE_SIZE as u64 + 8);
            file.read_to_end(&mut bytes).ok().map(|_| UTF_8.decode(&bytes).0.into_owned())
        })
    }

    fn has_changed(&self) -> Option<bool> {
        let mut asked_for = self.asked_for.lock().unwrap_or_else(PoisonError::into_inner);
        let mut has_changed = None;
        for (path, known) in asked_for.iter_mut() {
            let now = stamp(path);
            *has_changed.get_or_insert(false) |= std::mem::replace(known, now) != now;
        }
        has_changed
    }
}

/// A pipe or a device of that name could block the reader, and counts as missing.
fn stamp(path: &Path) -> Stamp {
    let file = path.metadata().ok().filter(|file| file.is_file())?;
    Some((file.modified().ok(), file.len()))
}
