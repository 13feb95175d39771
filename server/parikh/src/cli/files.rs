//! Finding the files that a command names.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use parikh_frontends::Notation;
use walkdir::WalkDir;

use super::input::Source;
use super::terminal;

/// What a folder is searched for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// Parikh's own files, and other tools' that have an assertion.
    Claims,
    /// All that claims can be added to.
    Subjects,
    Grammars,
}

/// The files that the paths name, with folders searched. `Err` says what could not be searched.
pub(super) fn files(paths: &[PathBuf], wanted: Wanted) -> Vec<Result<PathBuf, String>> {
    let mut files = Vec::new();
    for path in paths {
        if path == Path::new("-") || !path.is_dir() {
            files.push(Ok(path.clone()));
            continue;
        }
        let found = search(path, wanted);
        if found.is_empty() && wanted != Wanted::Claims {
            files.push(Err(format!("there is no grammar in {}", path.display())));
        } else if found.is_empty() {
            let (extensions, folder) = (extensions(false), path.display());
            files.push(Err(format!(
                "there is no {extensions} file in {folder}, and no other grammar with an assertion"
            )));
        }
        files.extend(found);
    }
    files
}

/// `.ixg or .weq`, or those of other tools' files.
pub(super) fn extensions(are_foreign: bool) -> String {
    let notations = Notation::all().iter().filter(|notation| notation.is_foreign() == are_foreign);
    let all: Vec<&str> = notations.flat_map(|notation| notation.extensions).copied().collect();
    let (last, others) = all.split_last().expect("there is a notation");
    format!(".{} or .{last}", others.join(", ."))
}

/// Goes in alphabetical order, follows links, and passes over hidden entries.
fn search(folder: &Path, wanted: Wanted) -> Vec<Result<PathBuf, String>> {
    let mut found = Vec::new();
    // Links can lead to one folder in exponentially many ways.
    let mut searched = HashSet::new();
    let mut entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    while let Some(entry) = entries.next() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                if let Some(message) = fault(&error) {
                    found.push(Err(message));
                }
                continue;
            }
        };
        let path = entry.path();
        let is_hidden = entry.depth() > 0 && is_hidden(path);
        if entry.file_type().is_dir() {
            if is_hidden || !searched.insert(path.canonicalize().unwrap_or_else(|_| path.into())) {
                entries.skip_current_dir();
            }
        } else if !is_hidden && entry.file_type().is_file() && concerns_us(path, wanted) {
            found.push(Ok(entry.into_path()));
        }
    }
    found
}

/// Another tool's file counts only if it has an assertion. One that cannot be read may have one.
fn concerns_us(path: &Path, wanted: Wanted) -> bool {
    match Notation::of_path(path) {
        Some(notation) if wanted == Wanted::Grammars => {
            notation.is_foreign()
                || std::ptr::eq(notation, Notation::own(parikh_syntax::Topic::Grammar))
        }
        Some(notation) if notation.is_foreign() && wanted == Wanted::Claims => {
            Source::read(path).map_or(true, |source| notation.concerns_us(&source.text))
        }
        found => found.is_some(),
    }
}

/// The message for a failed step of the search, if that must fail the command.
fn fault(error: &walkdir::Error) -> Option<String> {
    // A cycle leads to a folder that is being searched already.
    if error.loop_ancestor().is_some() {
        return None;
    }
    let (Some(path), Some(cause)) = (error.path(), error.io_error()) else {
        return Some(error.to_string());
    };
    if error.depth() > 0 && is_hidden(path) {
        return None;
    }
    if !path.is_symlink() || path.exists() {
        return Some(format!("cannot read {}: {cause}", path.display()));
    }
    let message = format!("cannot follow the link {}: {cause}", path.display());
    if Notation::of_path(path).is_some_and(|notation| !notation.is_foreign()) {
        return Some(message);
    }
    // It may have led to a folder of inputs, or to something that is no concern of ours.
    terminal::warn(&message);
    None
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
