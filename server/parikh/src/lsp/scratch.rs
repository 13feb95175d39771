//! The folder for generated documents.

use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

#[derive(Default)]
pub(super) struct Scratch {
    /// Made for the first document.
    folder: Option<TempDir>,
}

impl Scratch {
    pub(super) fn write(&mut self, about: &Url, ending: &str, text: &str) -> io::Result<PathBuf> {
        let folder = match self.folder.take() {
            Some(folder) => folder,
            None => tempfile::Builder::new().prefix("parikh-").tempdir()?,
        };
        let path = self.folder.insert(folder).path().join(format!("{}.{ending}", stem(about)));
        fs::write(&path, text)?;
        Ok(path)
    }

    pub(super) fn remove(&mut self) {
        self.folder = None;
    }
}

fn stem(uri: &Url) -> String {
    let stem = Path::new(uri.path()).file_stem().unwrap_or_default().to_string_lossy();
    stem.chars().filter(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_')).take(60).collect()
}
