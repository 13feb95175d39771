//! Changes what a file holds, and nothing else about it.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;

use tempfile::NamedTempFile;

/// Replaces `old` by `new` in the file itself, since a new file would not have its hard links,
/// owner or attributes. A copy of `old` is on the disk for as long as the file is not whole.
pub(super) fn overwrite(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.permissions().readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let mut file = File::options().write(true).open(path)?;
    let backup = back_up(path, old)?;
    let Err(error) = fill(&mut file, new) else { return Ok(()) };
    if fill(&mut file, old).is_ok() {
        return Err(error);
    }
    let (_, kept) = backup.keep()?;
    Err(io::Error::other(format!("{error}; its old text is in {}", kept.display())))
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
