//! Texts that look alike and mean different things. None may lead to a "holds".

use crate::{Output, parikh};

fn status(command: &[&str], files: &[(&str, &str)]) -> i32 {
    on_files(command, files).status
}

/// Runs a command on files with these names and texts.
fn on_files(command: &[&str], files: &[(&str, &str)]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let mut paths = Vec::new();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
        paths.push(folder.path().join(name).to_str().unwrap().to_owned());
    }
    let arguments = command.iter().copied().chain(paths.iter().map(String::as_str));
    parikh(&Vec::from_iter(arguments), "")
}

/// Requires this exit status of `compare`, with either file as the model.
fn assert_compared(one: (&str, &str), other: (&str, &str), expected: i32) {
    let names = [format!("x.{}", one.0), format!("y.{}", other.0)];
    let files = [(&*names[0], one.1), (&*names[1], other.1)];
    let statuses = [files, [files[1], files[0]]].map(|files| status(&["compare"], &files));
    assert_eq!(statuses, [expected; 2], "{one:?} and {other:?}");
}

/// Each format spells each text, as a literal or as a token that is named like another of the texts.
#[test]
fn two_texts_are_one_terminal_just_if_they_are_the_same() {
    const TEXTS: [&str; 12] = [
        "\n", "\\n", "\\u{a}", "\times", "\\times", "a\n", "a\\n", "X", "\u{c5}", "\u{212b}",
        "A\u{30a}", "'X'",
    ];
    let spellings = |text: &str| {
        let codes = String::from_iter(text.chars().map(|c| format!("\\u{:04X}", u32::from(c))));
        let mut all = vec![
            ("lark", format!("start: \"{codes}\"")),
            ("g4", format!("grammar G; s: X; X: '{codes}';")),
            (
                "grammar.json",
                format!(
                    r#"{{"name": "g", "rules": {{"s": {{"type": "SEQ", "members": [{{"type": "STRING", "value": "{codes}"}}]}}}}}}"#
                ),
            ),
        ];
        all.extend((text.chars().count() == 1).then(|| ("gbnf", format!("root ::= \"{codes}\""))));
        all
    };
    let mut rng = fastrand::Rng::with_seed(1);
    for (at, one) in TEXTS.iter().enumerate() {
        for other in &TEXTS[at..] {
            let [mine, theirs] = [one, other].map(|text| rng.choice(spellings(text)).unwrap());
            assert_compared((mine.0, &mine.1), (theirs.0, &theirs.1), i32::from(one != other));
        }
    }
}

#[test]
fn a_text_a_name_and_a_pattern_are_not_taken_for_each_other() {
    for (one, other) in [
        (("lark", r#"start: "[^a]""#), ("gbnf", "root ::= [^a]")),
        (("ebnf", r#"s ::= "[^a]""#), ("ebnf", "s ::= [^a]")),
        (("bnf", r#"<s> ::= "/a+/""#), ("lark", "start: /a+/")),
        (("lark", "start: N\nN: /[0-9]+/"), ("gbnf", r#"root ::= "N""#)),
        (("y", "%token A \"a\"\n%%\ns: A;"), ("abnf", r#"s = %s"A""#)),
        (("lark", "start: PLUS\nPLUS: \"+\""), ("bnf", r#"<s> ::= "PLUS""#)),
        (("lark", "start: \"+\"\nOP: \"+\""), ("lark", "start: \"-\"\nOP: \"-\"")),
        (("ebnf", "/* parikh dialect w3c */\ns ::= \"\\n\""), ("ebnf", "s ::= #xA")),
    ] {
        assert_compared(one, other, 1);
    }
    for (one, other) in [
        (("lark", "start: PLUS\nPLUS: \"+\""), ("bnf", "<s> ::= PLUS")),
        (("lark", "start: PLUS\nPLUS: \"+\""), ("ixg", "terminals PLUS\nS -> PLUS")),
        (("lark", "start: N\nN: /[0-9]+/"), ("bnf", r#"<s> ::= "N""#)),
        (("lark", "start: N\nN: /[0-9]+/"), ("lark", "start: /[0-9]+/")),
        (("lark", r#"start: "if"i"#), ("lark", "start: IF\nIF: \"IF\"i")),
        (("y", "%token N \"number\"\n%%\ns: N;"), ("y", "%token N \"numeral\"\n%%\ns: N;")),
        (("lark", r#"start: "a\r\n""#), ("bnf", r#"<s> ::= "a\r\n""#)),
    ] {
        assert_compared(one, other, 0);
    }
}

/// A grammar of tree-sitter with `x` and one more member, and a token `k` for digits.
fn tree_sitter(member: &str) -> String {
    let members = format!(r#"[{{"type": "STRING", "value": "x"}}, {member}]"#);
    let token = r#""k": {"type": "PATTERN", "value": "[0-9]+"}"#;
    format!(
        r#"{{"name": "g", "rules": {{"s": {{"type": "SEQ", "members": {members}}}, {token}}}}}"#
    )
}

#[test]
fn a_token_in_any_case_or_under_an_alias_is_not_its_text() {
    let pattern = |text: &str, flags: &str| {
        format!(r#"{{"type": "PATTERN", "value": "{text}", "flags": "{flags}"}}"#)
    };
    let aliased = |text: &str| {
        let content = pattern(text, "");
        tree_sitter(&format!(
            r#"{{"type": "ALIAS", "named": false, "value": "if", "content": {content}}}"#
        ))
    };
    let any_case = [
        ("grammar.json", tree_sitter(&pattern("iF", "i"))),
        ("g4", "grammar G; options { caseInsensitive = true; } s: X 'If'; X options { caseInsensitive = false; }: 'x';".into()),
        ("g4", "grammar G; s: 'x' K; K options { caseInsensitive = true; }: 'IF';".into()),
        ("lark", r#"start: "x" "if"i"#.into()),
    ];
    for (id, text) in &any_case {
        assert_compared((id, text), ("lark", r#"start: "x" "if""#), 1);
        assert_compared((id, text), ("lark", r#"start: "x" "IF"i"#), 0);
    }
    assert_compared(("grammar.json", &aliased("a+")), ("grammar.json", &aliased("b+")), 1);
    assert_compared(("grammar.json", &aliased("a+")), ("lark", r#"start: "x" "if""#), 1);
}

#[test]
fn an_empty_name_is_no_terminal() {
    let symbol = tree_sitter(r#"{"type": "SYMBOL", "name": ""}"#);
    let rule = tree_sitter(r#"{"type": "BLANK"}"#).replace(r#""k":"#, r#""":"#);
    for text in [symbol, rule] {
        assert!(on_files(&["check"], &[("x.grammar.json", &text)]).stdout.contains("needs a name"));
    }
}

#[test]
fn a_long_token_keeps_its_text_or_is_refused() {
    for (length, expected) in [(999, 1), (1000, 2)] {
        let [one, other] =
            ['b', 'c'].map(|last| format!("start: A\nA: /{}{last}/", "a".repeat(length)));
        assert_compared(("lark", &one), ("lark", &other), expected);
    }
}

#[test]
fn a_file_equals_its_conversion_however_its_names_and_texts_cross() {
    for (id, text) in [
        ("g4", "grammar G; s: 'ID' ID; ID: [a-z]+;".into()),
        ("lark", "start: A B\nA: \"B\"\nB: \"A\"".into()),
        ("lark", r#"start: /a+/ "/a+/""#.into()),
        ("lark", r#"start: "if"i "IF"i"#.into()),
        ("g4", "grammar G; s: 'a' | empty_; empty_: ;".into()),
        ("y", "%token a\n%%\ns: 'a' a;".into()),
        ("ebnf", r#"s ::= [^a] "[^a]""#.into()),
        (
            "grammar.json",
            tree_sitter(r#"{"type": "STRING", "value": "k"}, {"type": "SYMBOL", "name": "k"}"#),
        ),
    ] {
        let converted = on_files(&["convert"], &[(&format!("x.{id}"), &text)]).stdout;
        assert_compared((id, &text), ("ixg", &converted), 0);
    }
}

#[test]
fn a_string_in_a_claim_counts_just_its_text() {
    for (rule, claim) in [
        (r#"start: "\\n" "\n""#, r#"|w|_"\n" = 1"#),
        (r#"start: "\\times" "\times""#, r#"|w|_"\times" = 1 and |w|_"\u{9}imes" = 1"#),
        (r#"start: "é" "\n""#, r#"|w|_"\u{E9}" = |w|_"\u{00a}" = 1"#),
        (r#"start: "(".."(" "(""#, r#"|w|_"(" = 2"#),
    ] {
        assert_eq!(status(&["check", "--assert", claim], &[("x.lark", rule)]), 0, "{rule}");
    }
}

#[test]
fn a_claim_on_a_large_class_means_the_same_beside_another() {
    let file = [("x.gbnf", "root ::= [^a]")];
    for (claim, alone, beside) in [
        ("L >= { x }", 1, 1),
        ("L <= { x }", 0, 0),
        ("L >= { x x }", 2, 2),
        ("x in L", 0, 0),
        ("b in L", 0, 0),
        (r#"|w|_"[^a]" = 1"#, 0, 2),
        (r#"|w|_"[^a]-[x]" + |w|_x = 1"#, 0, 0),
    ] {
        assert_eq!(status(&["check", "--assert", claim], &file), alone, "{claim}");
        let both = ["check", "--assert", claim, "--assert", "|w|_x <= 1"];
        assert_eq!(status(&both, &file), beside, "{claim}");
    }
}

#[test]
fn a_claim_on_characters_is_not_normalised_in_silence() {
    let file = [("x.gbnf", "root ::= \"\u{212a}\" | \"KK\"")];
    assert_eq!(status(&["check", "--assert", "\"\u{212a}\" not in L"], &file), 2);
    assert_eq!(status(&["check", "--assert", "K not in L"], &file), 0);
}

#[test]
fn an_image_does_not_swallow_another() {
    for rules in ["h(a) = ab and h(b) = a", "h(a) = h(b) = ab", "h(a) = a h(b)"] {
        let output = parikh(&["check", "-"], format!("axiom a\nc -> c\n{rules}\n"));
        assert!(output.stdout.contains("an image is a word"), "{rules}: {}", output.stdout);
    }
}
