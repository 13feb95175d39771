//! Files that are not plain UTF-8.

use std::fs;

use crate::{Output, parikh};

/// A file in each notation. A text in place of `@` is a comment, and one in place of `¹` or `²` has
/// a meaning.
const FILES: &[(&str, &str)] = &[
    ("a.ixg", "// @\nS -> \"x¹\" | \"x²\"\nassert |w| = 1\n"),
    ("a.ixg", "// @\nS -> ¹ | ²\nassert |w| > 0\n"),
    ("a.ixg", "// @\nS -> \"x¹\"\nassert |w|_\"x²\" = 1\n"),
    ("a.weq", "// @\nX \"¹\" = \"²\" X\nassert |X| >= 0\n"),
    ("a.hrs", "/* @ */\n%BEGING\nS -> x¹ (x² e).\n%ENDG\n/* assert |w| > 0 */\n"),
    ("a.bnf", "/* @ */\n<s> ::= <x¹>\n<x²> ::= \"a\"\n/* assert |w| = 1 */\n"),
    ("a.bnf", "/* @ */\n<s> ::= \"¹\" | \"²\"\n/* assert |w| = 1 */\n"),
    ("a.ebnf", "/* @ */\ns ::= [a¹] | [b²]\n/* assert |w| = 1 */\n"),
    ("a.cfg", "# @\nS -> '¹' | '²'\n# assert |w| = 1\n"),
    ("a.y", "/* @ */\n%token A \"¹\"\n%%\ns: \"²\";\n// assert |w| = 1\n"),
    ("a.g4", "// @\ngrammar a;\ns: '¹' | '²';\n// assert |w| = 1\n"),
    (
        "grammar.json",
        "// @\n{\"name\": \"a\", \"rules\": {\"s\": {\"type\": \"SYMBOL\", \"name\": \"x¹\"}, \
         \"x²\": {\"type\": \"STRING\", \"value\": \"a\"}}}\n// assert |w| = 1\n",
    ),
    ("a.smt2", "; @\n(assert (= \"¹\" \"²\"))\n(check-sat)\n"),
    ("a.smt2", "; @\n(declare-const |¹| Bool)(assert |²|)\n(check-sat)\n"),
];

fn on(name: &str, command: &str, bytes: &[u8]) -> (Output, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join(name);
    fs::write(&file, bytes).unwrap();
    let command = if name.ends_with(".smt2") { "solve" } else { command };
    (parikh(&[command, "--json", file.to_str().unwrap()], ""), fs::read(file).unwrap())
}

/// The file with a byte of Latin-1 in its comment, and these bytes in its two other places.
fn filled(text: &str, bytes: [u8; 2]) -> Vec<u8> {
    let byte = |c| match c {
        '@' => 0xe9,
        '¹' => bytes[0],
        '²' => bytes[1],
        _ => c as u8,
    };
    text.chars().map(byte).collect()
}

fn wide(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn assert_refused(name: &str, bytes: &[u8]) {
    let (output, _) = on(name, "check", bytes);
    let names_cause = output.stdout.contains("save the file as UTF-8");
    let has_verdict = ["\"holds\"", "\"sat\""].iter().any(|word| output.stdout.contains(word));
    assert!(output.status == 2 && names_cause && !has_verdict, "{name}: {}", output.stdout);
}

#[test]
fn a_lost_character_is_an_error_except_in_a_comment() {
    for (name, text) in FILES {
        let (output, _) = on(name, "check", &filled(text, *b"qq"));
        assert_eq!(output.status, 0, "{text}: {}", output.stdout);
        assert_refused(name, &filled(text, [0xe9, 0xe8]));
    }
}

#[test]
fn utf_16_needs_its_byte_order_mark() {
    for (name, text) in FILES {
        let text = text.replace(['¹', '²'], "q");
        let (output, _) = on(name, "check", &wide(&format!("\u{feff}{text}")));
        assert_eq!(output.status, 0, "{text}: {}", output.stdout);
        assert_refused(name, &wide(&text));
    }
    assert_refused("a.ixg", b"\xff\xfe\0\0S\0\0\0");
}

#[test]
fn a_script_in_utf_16_can_come_through_a_pipe() {
    let script = wide("\u{feff}(assert (= (str.len \"é\") 1)) (check-sat)");
    assert_eq!(parikh(&["solve", "-"], script).stdout, "sat\n");
}

#[test]
fn formatting_leaves_a_file_that_it_cannot_read_as_it_is() {
    let half_a_pair = [wide("\u{feff}S->a // "), vec![0x3d, 0xd8], wide("\n")].concat();
    let odd = [wide("\u{feff}S->a // "), vec![b'x']].concat();
    for bytes in [b"S->a\nS->\"\xe9\"\n".to_vec(), wide("S->a\r\nS->b\r\n"), half_a_pair, odd] {
        let (output, after) = on("a.ixg", "fmt", &bytes);
        assert_eq!((output.status, after), (2, bytes));
    }
}
