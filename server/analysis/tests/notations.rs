//! The table of notations.

use std::path::Path;

use parikh_analysis::{Document, FileKind, Limits, Notation};

#[test]
fn each_extension_and_language_id_finds_its_own_row() {
    for notation in Notation::all() {
        for extension in notation.extensions {
            let path = format!("folder/file.{}", extension.to_uppercase());
            assert!(std::ptr::eq(Notation::of_path(Path::new(&path)).unwrap(), notation), "{path}");
        }
        for id in notation.language_ids {
            assert!(std::ptr::eq(Notation::of_language_id(id).unwrap(), notation), "{id}");
        }
    }
    assert!(Notation::of_path(Path::new("script.smt2")).is_none());
    assert!(Notation::of_language_id("plaintext").is_none());
}

#[test]
fn a_document_keeps_its_kind() {
    for kind in [FileKind::Grammar, FileKind::Equations] {
        assert_eq!(Document::new(kind, "", Limits::default(), || {}).snapshot().kind(), kind);
    }
}
