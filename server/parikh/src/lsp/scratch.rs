//! The folder for generated documents.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fs, io};

use same_file::Handle;
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

use super::uri::file_name;

/// In bytes. It leaves room for the ending in the 255 that a name may have.
const LONGEST_STEM: usize = 200;

#[derive(Default)]
pub(super) struct Scratch {
    /// Made for the first document.
    folder: Option<Folder>,
    /// How many files have been written.
    count: u64,
    latest: HashMap<Topic, PathBuf>,
}

#[derive(PartialEq, Eq, Hash)]
struct Topic {
    about: Url,
    ending: &'static str,
}

impl Scratch {
    /// A folder that is removed even if a signal ends the process.
    pub(super) fn shared() -> Arc<Mutex<Self>> {
        let scratch = Arc::default();
        #[cfg(unix)]
        remove_on_signal(Arc::downgrade(&scratch));
        scratch
    }

    /// A new text gets a new path, since an editor need not read a file again that it has open.
    pub(super) fn write(
        &mut self,
        about: &Url,
        ending: &'static str,
        text: &str,
    ) -> io::Result<PathBuf> {
        let folder = self.folder()?;
        let topic = Topic { about: about.clone(), ending };
        if let Some(path) = self.latest.get(&topic)
            && fs::read_to_string(path).is_ok_and(|written| written == text)
        {
            return Ok(path.clone());
        }
        self.count += 1;
        let subfolder = folder.join(self.count.to_string());
        fs::create_dir(&subfolder)?;
        let path = subfolder.join(format!("{}.{ending}", stem(about)));
        fs::write(&path, text)?;
        self.latest.insert(topic, path.clone());
        Ok(path)
    }

    pub(super) fn remove(&mut self) {
        self.latest.clear();
        if let Some(mut folder) = self.folder.take() {
            folder.directory.disable_cleanup(!folder.is_there());
        }
    }

    fn folder(&mut self) -> io::Result<PathBuf> {
        if let Some(folder) = &self.folder
            && folder.is_there()
        {
            return Ok(folder.directory.path().into());
        }
        self.remove();
        Ok(self.folder.insert(Folder::create()?).directory.path().into())
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        self.remove();
    }
}

struct Folder {
    /// Tells it from a folder that someone else has made under its name since.
    identity: Handle,
    directory: TempDir,
}

impl Folder {
    fn create() -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let directory = builder.prefix("parikh-").tempdir()?;
        Ok(Self { identity: Handle::from_path(directory.path())?, directory })
    }

    /// The system may clear its temporary files while the server runs.
    fn is_there(&self) -> bool {
        Handle::from_path(self.directory.path()).is_ok_and(|found| found == self.identity)
    }
}

#[cfg(unix)]
fn remove_on_signal(scratch: std::sync::Weak<Mutex<Scratch>>) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGTERM]) else {
        return;
    };
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        let scratch = scratch.upgrade().unwrap_or_default();
        // It stays locked, so that no request makes the folder again.
        let mut scratch = super::lock::lock(&scratch);
        scratch.remove();
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    });
}

/// The document's name without its extension, and without what some system forbids in a name.
fn stem(uri: &Url) -> String {
    let is_forbidden = |c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c);
    let name = file_name(uri).replace(is_forbidden, "_");
    let Some(stem) = Path::new(&name).file_stem() else { return "untitled".into() };
    let stem = stem.to_string_lossy();
    stem[..stem.floor_char_boundary(LONGEST_STEM)].into()
}
