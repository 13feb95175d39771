//! The files that a command writes beside its result. Each replaces only one of its own kind.

pub(crate) mod overwrite;

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use overwrite::{overwrite, without_interruption};
use parikh_frontends::Notation;

use super::input::is_smtlib;

/// A kind of output.
pub(super) struct Kind {
    /// With its article.
    pub(super) name: &'static str,
    /// Whether a file is of this kind.
    pub(super) describes: fn(&mut dyn BufRead) -> bool,
}

impl Kind {
    /// Says why an output of this kind must not go to `path`, if it must not.
    pub(super) fn admit(&self, path: &Path) -> Result<(), String> {
        let (kind, name) = (self.name, path.display());
        if Notation::of_path(path).is_some() || is_smtlib(path) {
            return Err(format!("{name} is the name of an input, so {kind} cannot go there"));
        }
        // A pipe, a device or an empty file has nothing to lose.
        if !path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0) {
            return Ok(());
        }
        let file = File::open(path).map_err(|error| format!("cannot read {name}: {error}"))?;
        if !(self.describes)(&mut BufReader::new(file)) {
            return Err(format!("{name} is not {kind}, so it is not replaced; name another file"));
        }
        Ok(())
    }
}

/// Writes to a path that was admitted. If that fails, all is as before.
pub(super) fn write(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let written = match path.metadata() {
        Ok(found) if found.is_file() => fs::read(path).and_then(|old| overwrite(path, &old, bytes)),
        Ok(_) => fs::write(path, bytes),
        Err(_) => without_interruption(|| create(path, bytes)),
    };
    written.map_err(|error| format!("cannot write {}: {error}", path.display()))
}

fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(bytes).inspect_err(|_| drop(path.canonicalize().and_then(fs::remove_file)))
}
