//! Other tools' files.

use fastrand::Rng;
use parikh_analysis::State;
use parikh_frontends::{Code, Edit, Notation};
use parikh_syntax::Span;

use crate::{assert_round_trip, doubted, listed, open, states};

/// A language id, a file, and its words of up to three terminals.
const FILES: [(&str, &str, &str); 30] = [
    ("yacc", "%%\ns: 'ab';", "ab"),
    ("bnf", "s = ( '0'-'2' ), '5' ;", "0 5 | 1 5 | 2 5"),
    ("bnf", "<s> ::= \"0\"-\"2\" | a - b", "0 | 1 | 2 | a - b"),
    ("bnf", "% start T\nS -> 'a'\nT -> S S", "a a"),
    (
        "antlr",
        "grammar G; s: ~A; A: 'a'; B: 'b' -> channel(0); C: 'c' -> type(W); W: ' ' -> skip; H: 'h' -> channel(HIDDEN);",
        "B | W",
    ),
    (
        "tree-sitter-grammar",
        r#"{"rules": {"s": {"type": "SEQ", "members": [{"type": "PATTERN", "value": "a"},
            {"type": "PATTERN", "value": "a", "flags": "i"}]}}}"#,
        "s_token1 s_token2",
    ),
    ("bnf", "s ::= [a-b-] [_0-1]", "- 0 | - 1 | - _ | a 0 | a 1 | a _ | b 0 | b 1 | b _"),
    ("bnf", "<e> ::= <e> + <t> | <t>\n<t> ::= ( <e> ) | x", "x | ( x ) | x + x"),
    ("bnf", "; lists\n<l> ::= <an item> {, <an item>}\n<an item> ::= a", "a | a , a"),
    ("bnf", "<s> ::= <n> := <n> | <n> = <s>\n<n> ::= s", "s := s"),
    ("bnf", "<s> ::= \"a\"+ | <missing> | \"\"", " | a | missing | a a | a a a"),
    ("bnf", "two words = 2 * 'a', [ last one ] | ? any ? ;", "any | a a | a a last one"),
    (
        "bnf",
        "s = (: 'a' / 'b' :)-, 'c' ; (* a (* nested *) one *)",
        "a c | b c | a a c | a b c | b a c | b b c",
    ),
    ("bnf", "s = d - '1' ; d = '0' | '1' | '2' ;", "0 | 2"),
    ("bnf", "S = \"a\" … \"c\" [ \"\"\"\" ] .", "a | b | c | a \" | b \" | c \""),
    ("bnf", "[1] s ::= [0-1] #x41? /* c */ [ wfc: Any ]\n[2] t ::= s", "0 | 1 | 0 A | 1 A"),
    ("bnf", "s ::= [eE] | t t?\nt ::= '\\'", "E | \\ | e | \\ \\"),
    ("bnf", "%start VP/NP\nV -> 'saw' [0.5] | \\\n 'ate' [0.5]\nVP/NP -> V |", " | ate | saw"),
    ("yacc", "%token A \"a\" B\n%%\ns: \"a\" t t: B | '\\n' | %empty", "A | A B | A \\n"),
    ("yacc", "%token a\n%%\ns: a 'a' | error a ;", "a 'a'"),
    (
        "yacc",
        "%token T_1 T1\n%%\ns[r]: T_1[x] <int>{ f('}', \"{\"); /* } */ } T1 %?{ p } %dprec 1;",
        "T_1 T1",
    ),
    (
        "yacc",
        "%token <v<int>> eps 300 _(\"e\")\n%start s\n%%\nt: error; s: \"e\" | t;\n%%\n/* '",
        "eps",
    ),
    (
        "antlr",
        "grammar G; s: x=A (y+='b' | ~(A | 'b'))?? EOF; A: 'a'; C: [\\]']; W: ' ' -> skip;",
        "A | A C | A b",
    ),
    (
        "antlr",
        "grammar G; e: <assoc=right> e '^' e #P | {p}? N #Q; all: e EOF; N: '0'..'9'; H: '^';",
        "N | N H N",
    ),
    (
        "antlr",
        "parser grammar P; options { tokenVocab=L; } s[int a] locals [int b] @init {}: (options {a=b;}: A)+?; finally {}",
        "A | A A | A A A",
    ),
    ("antlr", "grammar G; tokens { T } s: . 'x'; fragment F: 'x';", "T x | x x"),
    ("antlr", "grammar G; s: A {a \\{} A {b \\}} B;", "A A B"),
    (
        "yacc",
        "#line 1 \"a.y\"\n%token A, END 0 \"end\"\n%%\ns: A %prec B \"end\" | B | YYEOF A;",
        "A | B",
    ),
    (
        "tree-sitter-grammar",
        r#"{"rules": {"_s": {"type": "SEQ", "members": [{"type": "SYMBOL", "name": "number"},
            {"type": "STRING", "value": "number"}, {"type": "PATTERN", "value": "x"}]},
            "number": {"type": "PREC", "value": 1, "content": {"type": "PATTERN", "value": "1"}}}}"#,
        "number 'number' _s",
    ),
    (
        "tree-sitter-grammar",
        r#"{"rules": {"s": {"type": "SEQ", "members": [{"type": "PATTERN", "value": "a"},
            {"type": "IMMEDIATE_TOKEN", "content": {"type": "STRING", "value": "\n"}},
            {"type": "TOKEN", "content": {"type": "PATTERN", "value": "b"}}]}}}"#,
        "s_token1 \\n s_token2",
    ),
];

#[test]
fn each_file_has_its_words_and_converts_to_the_same() {
    for (id, text, expected) in FILES {
        assert_eq!(listed(id, text, 3), expected, "{text}");
        for line_end in ["\n", "\r\n", "\r"] {
            let text = format!("\u{feff}{text}\n// assert |w| > 1").replace('\n', line_end);
            assert_eq!(states(id, &text).len(), 1, "{text}");
            assert_round_trip(&open(id, &text).snapshot(), 3);
        }
    }
}

#[test]
fn a_claim_may_call_a_terminal_as_the_file_does() {
    let text = "%token IF \"if\" INT_32 _END UNUSED\n%%\ns: \"if\" '+' INT_32 _END;\n\
                /* assert |w|_\"if\" = |w|_'+' */ /* assert |w|_INT_32 = |w|__END */\n\
                /**\n * Prose.\n * assert |w|_UNUSED = 0\n **/\n%%\n// assert |w|_IF = 2";
    assert_eq!(states("yacc", text), [State::Holds, State::Holds, State::Holds, State::Violated]);
    assert_round_trip(&open("yacc", text).snapshot(), 4);
}

#[test]
fn a_comment_gives_all_of_its_claim_or_asks() {
    let with = |comment: &str| format!("%token A B\n%%\ns: t | A; t: A B B;\n{comment}");
    let asked = [
        ("/*****\n * assert w in A B *\n *****/", "*"),
        ("/* assert w not in A B*/", "*"),
        ("// assert |w|_A = 1\n// (for every prefix)", "(for every prefix)"),
        ("// @assert |w|_A = 1\n// in any suffix", "in any suffix"),
        ("// assert |w|_A = 1\n// unless |w| = 1", "unless |w| = 1"),
    ];
    for (comment, place) in asked {
        assert_eq!(doubted("yacc", &with(comment)), [place], "{comment}");
    }
    let two = with("// assert |w|_A >= 0\n// |w|_B = 0");
    let join = open("yacc", &two).snapshot().input_diagnostics()[0].fixes[0].clone();
    assert_eq!(states("yacc", &Edit::apply(&join.edits, &two)), [State::Violated]);
    let holding = [
        "/* assert w in A B* */",
        "// assert w in A B*",
        "/*****\n * assert |w|_A = 1 *\n *****/",
        "// parikh: assert |w|_A = 1\n// assert(w != NULL);",
        "/* - assert |w|_B = 2\n parikh start=t */",
        "// @assert |w|_B = 2\n// parikh --start t // the inner rule",
    ];
    for comment in holding {
        assert_eq!(states("yacc", &with(comment)), [State::Holds], "{comment}");
    }
}

#[test]
fn a_string_counts_a_token_however_its_text_is_written() {
    let claim = "\n// assert |w|_'(' = 2";
    let tree_sitter = |other: &str| {
        format!(
            r#"{{"externals": [{{"type": "SYMBOL", "name": "e"}}], "rules": {{
            "s": {{"type": "SEQ", "members": [{{"type": "STRING", "value": "("}}, {other}]}},
            "e": {{"type": "STRING", "value": "("}}}}}}{claim}"#
        )
    };
    let pattern = |it: &str| tree_sitter(&format!(r#"{{"type": "PATTERN", "value": {it:?}}}"#));
    for it in [r"\x28", r"(\()", r"[\(]", r"(?:\u0028)"] {
        assert_eq!(states("tree-sitter-grammar", &pattern(it)), [State::Holds], "{it}");
    }
    for it in [r"\(|\[", r"\s*\(", r"[(<]"] {
        assert_eq!(doubted("tree-sitter-grammar", &pattern(it)), ["'('"], "{it}");
    }
    let external = tree_sitter(r#"{"type": "SYMBOL", "name": "e"}"#);
    assert_eq!(states("tree-sitter-grammar", &external), [State::Holds]);
    let antlr = format!("grammar G; s: '(' L; mode M; L: [\\u0028];{claim}");
    assert_eq!(states("antlr", &antlr), [State::Holds]);
    assert_eq!(listed("yacc", "%token A \"a\"\n%token A \"b\"\n%%\ns: \"a\" \"b\";", 2), "A b");
}

#[test]
fn only_a_claim_in_a_comment_makes_a_file_ours() {
    let concerns = |text: &str| Notation::of_language_id("yacc").unwrap().concerns_us(text);
    assert!(concerns("%%\ns: ; // assert |w| = 0"));
    assert!(concerns("%%\ns: { never closed\n// assert |w| = 0"));
    assert!(concerns("%%\ns: ; // assert |x|_a = "));
    assert!(concerns("%%\ns: ; /* Assert |w| = 0 */"));
    assert!(!concerns("%%\ns: ; /* Assert that L is sorted. */"));
    assert!(!concerns("%%\ns: { assert(w); puts(\"// assert |w| = 0\"); };"));
    assert!(!concerns("%%\ns: ; /* assert(p != NULL); */ // assert that it ends\n// asserts w"));
}

#[test]
fn invariants_are_asserted_in_a_comment_of_the_dialect() {
    let cases =
        [("s = 'a' ;", "\n(* assert |w|_a = 1 *)\n"), ("S -> 'a'", "\n# assert |w|_a = 1\n")];
    for (text, expected) in cases {
        let document = open("bnf", text);
        document.snapshot().hull(None);
        let edit = document.snapshot().assert_invariants().unwrap();
        assert_eq!(edit.text, expected);
        assert_eq!(states("bnf", &Edit::apply(&[edit], text)), [State::Holds]);
    }
}

#[test]
fn a_large_class_holds_the_characters_that_a_claim_counts() {
    let claims = ["|w|_'(' = |w|_')'", "|w|_')' = 1", "|w|_x = 0", "|w| >= 2", "|w| = 2"];
    let lines = claims.map(|claim| format!("\n// assert {claim}")).concat();
    let (holds, violated) = (State::Holds, State::Violated);
    let found = states("bnf", &format!("s ::= '(' [^)]* ')'{lines}"));
    assert_eq!(found, [violated, holds, violated, holds, violated]);
}

#[test]
fn a_derivation_points_into_the_original() {
    let text = "grammar G;\nlist: '(' (item (',' item)*)? ')';\nitem: X;\n// assert |w|_X < 2";
    let document = open("antlr", text);
    document.snapshot().settle(None);
    let steps = document.snapshot().derivation(0).unwrap().steps;
    let shown: Vec<_> = steps.iter().map(|it| (&*it.rule, it.span.of(text), it.parent)).collect();
    let list = ("list -> \"(\" (item (\",\" item)*)? \")\"", "'(' (item (',' item)*)? ')'", None);
    assert_eq!(shown, [list, ("item -> X", "X", Some(0)), ("item -> X", "X", Some(0))]);
}

#[test]
fn depth_and_size_meet_a_limit() {
    let nested = |open: &str, inner: &str, close: &str| {
        format!("{}{inner}{}", open.repeat(50_000), close.repeat(50_000))
    };
    let repeats = |depth: usize| {
        let opening = r#"{"type": "REPEAT", "content": "#.repeat(depth);
        format!(r#"{{"rules": {{"s": {opening}{{"type": "BLANK"}}{}}}}}"#, "}".repeat(depth))
    };
    let tokens: String = (0..1_000).map(|number| format!("T{number} . ")).collect();
    let files = [
        ("ixg", format!("ebnf\nS -> {}", nested("(", "a", ")"))),
        ("bnf", format!("s = {} ;", nested("{", "'a'", "}"))),
        ("bnf", "s = 99999999999999999999999 * 'a' ;".into()),
        ("bnf", "s = 999 * (999 * (999 * ())) ;".into()),
        ("antlr", format!("grammar G; s: {};", nested("(", "A", ")"))),
        ("antlr", format!("grammar G; s: {tokens};")),
        ("tree-sitter-grammar", repeats(100)),
        ("tree-sitter-grammar", repeats(50_000)),
    ];
    for (id, text) in files {
        let document = open(id, &text);
        let codes: Vec<Code> = document.snapshot().diagnostics().iter().map(|it| it.code).collect();
        assert_eq!(codes, [Code::Limit], "{}", &text[..30]);
    }
    assert_eq!(listed("ixg", &format!("ebnf\nS -> a{}", "+?".repeat(50_000)), 1), " | a");
}

#[test]
fn a_damaged_file_gets_diagnostics_within_its_text() {
    let mut rng = Rng::with_seed(0);
    let mut faulty = 0;
    for (id, text, _) in FILES.iter().cycle().take(2_000) {
        let mut cut = || text.floor_char_boundary(rng.usize(..=text.len()));
        let (first, second) = (cut(), cut());
        let text = format!("{}{}\n// assert |w| = 1", &text[..first], &text[second..]);
        let file = open(id, &text).snapshot();
        let is_inside = |span: Span| text.get(span.start..span.end).is_some();
        assert!(file.diagnostics().iter().all(|found| is_inside(found.span)), "{text}");
        faulty += usize::from(file.has_faults());
    }
    assert!((500..1_900).contains(&faulty), "{faulty} of the damaged files have an error");
}
