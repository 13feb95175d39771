//! The table of notations.

use std::path::Path;

use parikh_analysis::{Document, Limits};
use parikh_frontends::{Context, Notation};
use parikh_syntax::Topic;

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
    assert!(Notation::of_path(Path::new("src/grammar.json")).is_some());
    for other in ["script.smt2", "package.json", "mygrammar.json", "y", ".y"] {
        assert!(Notation::of_path(Path::new(other)).is_none(), "{other}");
    }
    assert!(Notation::of_language_id("plaintext").is_none());
}

#[test]
fn a_document_keeps_its_kind() {
    for kind in [Topic::Grammar, Topic::Equations] {
        assert_eq!(
            Document::new(Context::default(), Notation::own(kind), "", Limits::default(), || {})
                .snapshot()
                .topic(),
            kind
        );
    }
}

#[test]
fn a_file_in_parikhs_own_notation_keeps_its_meaning_under_any_name() {
    let is_own = |name: &str, text: &str| {
        !Notation::of_path(Path::new(name)).unwrap().for_text(text).is_foreign()
    };
    for name in ["g.cfg", "g.bnf", "g.y", "g.g4", "grammar.json"] {
        assert!(is_own(name, "S -> aSb | ε"), "{name}");
        assert!(is_own(name, "S -> \"(\" S | a*\nassert |w| > 0"), "{name}");
        assert!(is_own(name, "S -> a S b | ε"), "{name}");
        assert!(is_own(name, "S -> T[f]\nT[f] -> a"), "{name}");
        assert!(is_own(name, "XY = YX"), "{name}");
    }
    for text in [
        "S -> 'a' S | 'b'",
        "S -> \"a\" S | id",
        "S -> '//' 'a'",
        "s ::= a [s]",
        "Greeting = word",
        "E -> E + x | id",
        "S -> a S | b\n# parikh dialect nltk",
        "S -> ab\n# assert |w| = 1",
    ] {
        assert!(!is_own("g.cfg", text), "{text}");
    }
}

#[test]
fn a_text_without_a_name_is_known_by_its_marks() {
    let extension = |text: &str| Notation::of_text(text).extensions[0];
    assert_eq!(extension("%token A\n%% /* rules */\ns: A s | ;"), "y");
    assert_eq!(extension("// Sums.\ngrammar Sum;\ns: 'a' s?;"), "g4");
    assert_eq!(extension("parser grammar Sum;\ns: A s?;"), "g4");
    assert_eq!(extension("{\n\"rules\": {\"s\": {\"type\": \"BLANK\"}}}"), "grammar.json");
    // A mark does not take a text away from a notation that reads it.
    assert_eq!(extension("%BEGING\nS -> a.\n%ENDG\n/*\n%%\n*/\n"), "hrs");
    assert_eq!(extension("S -> a |\n  %% S\n"), "ixg");
}
