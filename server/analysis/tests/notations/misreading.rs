//! Text in other tools' files whose misreading would prove a claim that is false as it was meant.

use parikh_analysis::State::{Holds, Violated};
use parikh_frontends::Edit;

use crate::{assert_round_trip, doubted, listed, open, states};

const TREE_SITTER: &str = "tree-sitter-grammar";
const SCHEME: &str = "%BEGING\nS -> a (b c).\n%ENDG\n";

fn string(text: &str) -> String {
    format!(r#"{{"type": "STRING", "value": "{text}"}}"#)
}

fn token(content: &str) -> String {
    format!(r#"{{"type": "TOKEN", "content": {content}}}"#)
}

/// A grammar whose one word is `text` twice, and then the token `a`.
fn beside_token(text: &str, body: &str) -> String {
    let members = format!(r#"{0}, {0}, {{"type": "SYMBOL", "name": "a"}}"#, string(text));
    format!(r#"{{"rules": {{"s": {{"type": "SEQ", "members": [{members}]}}, "a": {body}}}}}"#)
}

#[test]
fn a_string_in_a_claim_is_the_literal_before_the_token() {
    let files = [
        ("yacc", "%token a\n%%\ns: 'a' 'a' a;".to_string(), "a"),
        ("yacc", "%token a B \"a\"\n%%\ns: \"a\" B a;".into(), "a"),
        ("antlr", "grammar G; s: 'A' 'A' A; A: [0-9];".into(), "A"),
        ("antlr", "grammar G; s: 'A' B A; B: 'A'; A: [0-9];".into(), "A"),
        (TREE_SITTER, beside_token("a", r#"{"type": "PATTERN", "value": "x+"}"#), "a"),
    ];
    for (id, rules, name) in files {
        let claims = ["|w|_'N' = 1", "|w|_'N' = 2", "|w|_\"N\" = 2", "|w|_N = 1", "'N' 'N' N in L"];
        let lines = claims.map(|claim| format!("\n// assert {}", claim.replace('N', name)));
        let text = rules + &lines.concat();
        assert_eq!(states(id, &text), [Violated, Holds, Holds, Holds, Holds], "{text}");
        assert!(doubted(id, &text).is_empty(), "{text}");
        assert_round_trip(&open(id, &text).snapshot(), 3);
    }
    let unused = "%token a 'a'\n%%\ns: a;\n// assert |w|_'a' = 0";
    assert_eq!(states("yacc", unused), [Holds]);
    let file = open("yacc", "%token a\n%%\ns: 'a' a;").snapshot();
    assert_eq!(file.with_letters(&["\"a\"", "a"]).unwrap().coordinates(), ["|w|_\"'a'\"", "|w|_a"]);
}

#[test]
fn bison_has_two_tokens_for_a_character_and_a_string() {
    let aliased = "%token PLUS \"+\"\n%%\ns: \"+\" \"+\" '+';\n// assert |w|_'+' = 3\n\
                   // assert |w|_PLUS = 2|w|_\"'+'\"";
    assert_eq!(states("yacc", aliased), [Holds, Holds]);
    assert_eq!(listed("yacc", "%%\ns: \"b\" 'b';", 2), "''b'' 'b'");
    let shown_quoted = "%token _x\n%%\ns: _x \"_x\";\n// assert |w|_\"_x\" = |w|_'_x'";
    assert_eq!(doubted("yacc", shown_quoted), ["\"_x\""]);
}

#[test]
fn the_relatives_of_a_format_are_named() {
    let files = [
        ("yacc", "%token_type {int}\nsum ::= sum PLUS NUM.", "Lemon"),
        ("yacc", "%token A\n%rule pair(X): X X;\n%%\ns: pair(A);", "Lrama"),
        ("yacc", "%token A\n%%\ns: A+;", "Lrama"),
        ("yacc", "class Sums\nrule\n  sum: NUM\nend", "Racc"),
        ("ixg", "list = _{ \"[\" ~ item* ~ \"]\" }", "pest"),
        ("weq", "sign = { \"+\" | \"-\" }", "pest"),
    ];
    for (id, text, name) in files {
        let file = open(id, text).snapshot();
        assert!(file.has_faults() && file.input_diagnostics()[0].message.contains(name), "{text}");
    }
}

#[test]
fn a_string_counts_the_tokens_of_tree_sitter_that_spell_it() {
    let list = |kind: &str, parts: [&str; 2]| {
        token(&format!(r#"{{"type": "{kind}", "members": [{}]}}"#, parts.map(string).join(", ")))
    };
    let ranked = format!(r#"{{"type": "PREC", "value": 1, "content": {}}}"#, string("(*"));
    let aliased = r#"{"type": "ALIAS", "named": false, "value": "(*",
                      "content": {"type": "PATTERN", "value": "\\(\\*+"}}"#;
    let twins = [
        token(&string("(*")),
        token(&ranked),
        list("SEQ", ["(", "*"]),
        r#"{"type": "PATTERN", "value": "[(]\\*"}"#.into(),
        aliased.into(),
    ];
    let claiming = |text: &str, body: &str| {
        format!("{}\n// assert |w|_'{text}' = 3", beside_token(text, body))
    };
    for body in twins {
        assert_eq!(states(TREE_SITTER, &claiming("(*", &body)), [Holds], "{body}");
        assert_eq!(states(TREE_SITTER, &claiming("(", &body)), [Violated], "{body}");
    }
    assert_eq!(doubted(TREE_SITTER, &claiming("(*", &list("CHOICE", ["[", "(*"]))), ["'(*'"]);
}

#[test]
fn a_wrapped_assertion_is_in_doubt_and_prose_is_not() {
    let wrapped = [
        ("|w|_c = 1", "for every prefix"),
        ("|w|_c = 1", "for all suffixes."),
        ("|w|_c = 1", "and |w|_a = 2"),
        ("|w|_c = 1", "or not (w in a+), as said"),
        ("|w|_c = 1", "implies |w|_a ="),
        ("|w|_c = 1", "<= 0"),
        ("|w|_c = 1", "+ |w|_a"),
        ("|w|_c = 1", "mod 2"),
        ("w in a b c", "| (a b+)"),
        ("w in a b", "c"),
    ];
    let prose = [
        ("|w|_c = 1", "and that is all"),
        ("|w|_c = 1", "and |w|_a counts the first letter"),
        ("|w|_c = 1", "or w would be too long"),
        ("|w|_c = 1", "for every word has one leaf"),
        ("|w|_c = 1", "= the number of leaves"),
        ("|w|_c = 1", "- 1 is the least"),
        ("|w|_c = 1", "assert |w|_a = 1"),
        ("w in a b c", "a word has three letters"),
        ("w in a b c", "------"),
    ];
    let layouts = [
        ("hrs", format!("{SCHEME}/* assert FIRST\n   NEXT */")),
        ("hrs", format!("{SCHEME}/* assert FIRST */\r\n/* NEXT */")),
        ("yacc", "%token a b c\n%%\n/*\n * assert FIRST\n *\n * NEXT\n */\ns: a b c;".into()),
        ("antlr", "grammar G;\n// assert FIRST\n// NEXT\ns: 'a' 'b' 'c';".into()),
        ("bnf", "s = 'a', 'b', 'c';\n(* assert FIRST\n NEXT *)".into()),
        ("bnf", "# assert FIRST\n# NEXT\n<s> ::= 'a' 'b' 'c'".into()),
    ];
    for (id, layout) in layouts {
        let text = |first, next| layout.replace("FIRST", first).replace("NEXT", next);
        for (first, next) in wrapped {
            assert_eq!(doubted(id, &text(first, next)), [next], "{layout}");
        }
        for (first, next) in prose {
            assert_eq!(doubted(id, &text(first, next)), [""; 0], "{layout}");
        }
    }
    // The next line is a rule's, and no comment.
    assert_eq!(doubted("yacc", "%%\ns: 'a' // assert w in 'a'\n | 'a';"), [""; 0]);
    let counter = "/* counter f = positions x where a(x)\n or b(x) */";
    assert_eq!(doubted("hrs", &format!("{SCHEME}{counter}")), ["or b(x)"]);
}

#[test]
fn bnf_that_has_two_readings_gets_no_result_until_a_fix_settles_it() {
    let text = "<s> ::= 0 <s> 1 | 001\n# assert |w|_0 = |w|_1";
    assert_eq!(doubted("bnf", text), ["001"]);
    let file = open("bnf", text).snapshot();
    let fixes = &file.input_diagnostics()[0].fixes;
    let mended = fixes.iter().map(|fix| Edit::apply(&fix.edits, text));
    let verdicts = Vec::from_iter(mended.flat_map(|text| states("bnf", &text)));
    assert_eq!(verdicts, [Violated, Holds]);
    let quiet = [
        "<e> ::= <id> | | <id> < x > <id>",
        r#"s ::= "\n" "\u" "\\x41" "||" "a"* "b" "a"*"b""#,
        r#"s = 2*"a", 3 * "b";"#,
        "<p> ::= <type> *<name>",
    ];
    for text in quiet {
        assert_eq!(doubted("bnf", text), [""; 0], "{text}");
    }
}
