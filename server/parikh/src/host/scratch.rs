//! The folder for generated documents. They are read-only, and whatever a user saves there all the
//! same is never deleted.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fs, io};

use same_file::Handle;

/// In bytes. It leaves room for the ending in the 255 that a name may have.
const LONGEST_STEM: usize = 200;

#[derive(Default)]
pub(super) struct Scratch {
    /// Made for the first document.
    folder: Option<Folder>,
    latest: HashMap<Topic, PathBuf>,
}

#[derive(PartialEq, Eq, Hash)]
struct Topic {
    about: String,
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
        about: &str,
        name: &str,
        ending: &'static str,
        text: &str,
    ) -> io::Result<PathBuf> {
        let topic = Topic { about: about.into(), ending };
        if self.folder.as_ref().is_some_and(Folder::is_there)
            && let Some(path) = self.latest.get(&topic)
            && has_text(path, text)
        {
            return Ok(path.clone());
        }
        let path = self.folder()?.add(&format!("{}.{ending}", stem(name)), text)?;
        self.latest.insert(topic, path.clone());
        Ok(path)
    }

    pub(super) fn remove(&mut self) {
        self.latest.clear();
        if let Some(folder) = self.folder.take().filter(Folder::is_there) {
            folder.remove();
        }
    }

    fn folder(&mut self) -> io::Result<&mut Folder> {
        let folder = match self.folder.take().filter(Folder::is_there) {
            Some(folder) => folder,
            None => Folder::create()?,
        };
        Ok(self.folder.insert(folder))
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
    path: PathBuf,
    /// Each file that was written, with its text.
    files: Vec<(PathBuf, String)>,
}

impl Folder {
    fn create() -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let path = builder.prefix("parikh-").tempdir()?.keep();
        Ok(Self { identity: Handle::from_path(&path)?, path, files: Vec::new() })
    }

    fn add(&mut self, name: &str, text: &str) -> io::Result<PathBuf> {
        let subfolder = self.path.join((self.files.len() + 1).to_string());
        fs::create_dir_all(&subfolder)?;
        let path = subfolder.join(name);
        fs::write(&path, text)?;
        self.files.push((path.clone(), text.into()));
        let mut permissions = path.metadata()?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions)?;
        Ok(path)
    }

    /// Removes the files that are as they were written, and the folders that are then empty.
    fn remove(self) {
        for (path, text) in &self.files {
            if has_text(path, text) {
                let _ = fs::remove_file(path);
            }
            let _ = path.parent().map(fs::remove_dir);
        }
        let _ = fs::remove_dir(&self.path);
    }

    /// The system may clear its temporary files while the server runs.
    fn is_there(&self) -> bool {
        Handle::from_path(&self.path).is_ok_and(|found| found == self.identity)
    }
}

fn has_text(path: &Path, text: &str) -> bool {
    fs::read(path).is_ok_and(|found| found == text.as_bytes())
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
        let mut scratch = scratch.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        scratch.remove();
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    });
}

/// The document's name without its extension, and without what some system forbids in a name.
fn stem(name: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c);
    let name = name.replace(is_forbidden, "_");
    let Some(stem) = Path::new(&name).file_stem() else { return "untitled".into() };
    let stem = stem.to_string_lossy();
    stem[..stem.floor_char_boundary(LONGEST_STEM)].into()
}
