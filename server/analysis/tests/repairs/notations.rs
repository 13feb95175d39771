//! Repairs keep the spelling of their file.

use crate::{applied, settled};

/// The text after each repair of its last assertion.
fn mended(id: &str, text: &str) -> Vec<String> {
    let (_document, file) = settled(id, text);
    let at = file.assertions().len() - 1;
    let repairs = file.suspects(at).into_iter().flat_map(|suspect| suspect.repairs);
    repairs.map(|repair| applied(id, &file, at, &repair)).collect()
}

/// What stands between `«` and `¦` is the slip, and what follows up to `»` its repair.
const SLIPS: &[(&str, &str)] = &[
    ("ixg", "S -> «bSa¦aSb» | ε\nassert w in a*b*"),
    ("ixg", "S -> \"(\" S«¦ \")\"» | S S | \"(\" \")\"\nassert |w|_\"(\" = |w|_\")\""),
    ("ixg", "S -> A b | c\nA -> a« A¦»\nassert ab in L"),
    ("ixg", "S -> a «S[f f]¦S[f]» | T\nT[f] -> b T\nT[] -> ε\nassert |w|_a = |w|_b"),
    ("ixg", "S -> a «S¦S[f]» | T\nT[f] -> b T\nT[] -> ε\nassert |w|_a = |w|_b"),
    ("yacc", "%token N\n%%\ne: '(' e ')' | '(' N[n]«¦ ')'» {$$=$n;};\n// assert |w|_'(' = |w|_')'"),
    ("yacc", "%%\ns: 'a' s 'b' |«¦ 'a'» /* empty */ ;\n// assert |w|_a = |w|_b + 1"),
    (
        "antlr",
        "grammar G;\ns: '(' s ')' | '[' s ']' | 'f' '(' s «']'¦')'» | 'x';\n// assert |w|_'(' = |w|_')'",
    ),
    ("antlr", "grammar G;\ns: «¦'a' »'b' 'c' | 'a'+ ;\n// assert |w|_a >= |w|_b for every prefix"),
    (
        "bnf",
        "s = \"a\", (* x *) s, (* y *) \"b\"«,¦» (* z *) «\"b\"¦» | ;\n(* assert |w|_a = |w|_b *)",
    ),
    (
        "hrs",
        "%BEGING\nS -> lock («lock¦unlock» e).\n%ENDG\n%BEGINA\nq lock -> h.\nh unlock -> q.\nq e -> .\n%ENDA",
    ),
    (
        "hrs",
        "%BEGING\nS -> «unlock (step (lock¦lock (step (unlock» e)).\n%ENDG\n%BEGINA\nq lock -> h.\nh step -> h.\nh unlock -> q.\nq e -> .\n%ENDA",
    ),
    ("ixg", "S -> aSb | aaS«¦b»b | ε\nassert |w|_a = |w|_b"),
    ("ixg", "S → a S b | «a¦ε»\r\nassert |w|_a = |w|_b\r\n"),
    (
        "ixg",
        "S -> \"(\" S \")\" | \"[\" \"(\" S« ¦ \")\" »| ε // a note\nassert |w|_\"(\" = |w|_\")\"",
    ),
    ("ixg", "ebnf\nS -> (a S b« b¦»)* c?\nassert |w|_a = |w|_b"),
    ("ixg", "S \\to a S b« b¦» \\mid \\varepsilon\nassert |w|_a = |w|_b"),
    (
        "ixg",
        "S -> S[f] | «A[f]¦A» B\nA[f] -> a A\nB[f] -> b B\nA[] -> ε\nB[] -> ε\nassert |w|_a = |w|_b",
    ),
    (
        "ixg",
        "S[..] -> S[f ..] | A[..] «B[f ..]¦B[..]»\nA[f ..] -> a A[..]\nB[f ..] -> b B[..]\nA[] -> ε\nB[] -> ε\nassert |w|_a = |w|_b",
    ),
    ("ixg", "S -> a S | «b a¦a b»\nassert |w|_b = 1\nassert |w|_a >= 1\nassert w in a*b"),
    (
        "yacc",
        "%token X\n%%\ne: X | '(' e ')' { $$ = $2; } | X '(' e« ¦ ')' »{ f(); } ;\n// assert |w|_'(' = |w|_')'",
    ),
    (
        "yacc",
        "%token X\n%%\nl: %empty | '(' m ')' l ;\nm: l | «')'¦%empty» ;\n// assert |w|_'(' = |w|_')'",
    ),
    (
        "antlr",
        "grammar G;\ne: 'x' | '(' e ')' | name='f' '(' arg=e« ¦ ')' »# Call\n ;\n// assert |w|_'(' = |w|_')'",
    ),
    (
        "bnf",
        "<e> ::= \"x\" | \"(\" <e> \")\" | \"f\" \"(\" <e>«¦ \")\"»\n// assert |w|_\"(\" = |w|_\")\"",
    ),
    (
        "bnf",
        "e = \"x\" | \"(\", e, \")\" | \"f\", \"(\", e«¦, \")\"» ;\n(* assert |w|_\"(\" = |w|_\")\" *)",
    ),
    (
        "tree-sitter-grammar",
        r#"{"name": "g", "rules": {"e": {"type": "CHOICE", "members": [{"type": "STRING", "value": "x"},
        {"type": "SEQ", "members": [{"type": "STRING", "value": "("}, {"type": "SYMBOL", "name": "e"}, {"type": "STRING", "value": ")"}]},
        {"type": "SEQ", "members": [{"type": "STRING", "value": "f"}, {"type": "STRING", "value": "("}, {"type": "SYMBOL", "name": "e"}«¦, {"type": "STRING", "value": ")"}»]}]}}}
        // assert |w|_"(" = |w|_")""#,
    ),
    (
        "hrs",
        "%BEGING\nS -> F c.\nF k -> br k (open (F «(close (close k))¦(close k)»)).\n%ENDG\n/* assert |w|_open = |w|_close */",
    ),
    (
        "hrs",
        "%BEGING\nS -> open (F (close c) c).\nF k e -> br k (error «e¦(close e)»).\n%ENDG\n/* assert |w|_open = |w|_close */",
    ),
];

#[test]
fn a_repair_is_spelled_as_its_file_is() {
    let mut wrong = Vec::new();
    for (id, text) in SLIPS {
        let without = |dropped: usize| {
            let pieces = text.split(['«', '¦', '»']).enumerate();
            String::from_iter(pieces.filter(|(at, _)| at % 3 != dropped).map(|piece| piece.1))
        };
        let found = mended(id, &without(2));
        if !found.contains(&without(1)) {
            wrong.push(format!("{text}\n{}", found.join("\n")));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

fn titles(text: &str) -> Vec<String> {
    let (_document, file) = settled("ixg", text);
    file.suspects(0).into_iter().flat_map(|suspect| suspect.repairs).map(|fix| fix.title).collect()
}

#[test]
fn a_repair_that_breaks_another_assertion_is_not_offered() {
    let slip = "S -> a S b b | ε\nassert |w|_a = |w|_b\n";
    assert!(titles(slip)[0].starts_with("Delete one `b`"));
    let others = titles(&format!("{slip}assert |w|_b = 0 mod 2"));
    assert!(
        !others.is_empty() && others.iter().all(|it| it.starts_with("Insert `a`")),
        "{others:?}"
    );
    assert_eq!(titles(&format!("{slip}assert 2|w|_a = |w|_b")), [""; 0]);
    // One that is violated anyway stands in no way.
    assert_eq!(titles(&format!("{slip}assert |w| = 1")), titles(slip));
}

#[test]
fn no_repair_empties_the_language_or_kills_a_rule() {
    for text in [
        "S -> a a a S | a a a\nassert |w| = 0",
        "S -> a S b | Bad | ε\nBad -> a a a a a\nassert w in (a b)*",
        "S -> S[f] | A\nA[f] -> b b b b b A\nA[] -> a\nassert |w|_b = 0",
    ] {
        assert_eq!(titles(text), [""; 0], "{text}");
    }
}

#[test]
fn where_no_single_rule_is_at_fault_the_derivation_is_shown() {
    let (_document, file) = settled("ixg", "S -> a S | b S | ε\nassert |w|_a = |w|_b");
    assert_eq!(file.suspects(0), []);
    let note = file.diagnostics()[0].notes.join("\n");
    assert!(note.contains("no single rule is at fault") && note.contains("S   S -> ε"), "{note}");
}

#[test]
fn a_missing_word_has_suspects_too() {
    let text = "S -> a S b | ε\nassert |w|_a = |w|_b\nassert |w|_c <= 1\nassert acb in L";
    let found = mended("ixg", &format!("terminals a b c\n{text}"));
    assert_eq!(found[0].lines().nth(1), Some("S -> a S b | c"));
}

#[test]
fn the_parts_of_one_rule_are_one_suspect() {
    let text = "grammar G;\ns: '(' s ')' | t;\nt: '('? 'x' ')'?;\n// assert |w|_'(' = |w|_')'";
    let (_document, file) = settled("antlr", text);
    let [suspect] = &file.suspects(0)[..] else { panic!("{:?}", file.suspects(0)) };
    assert_eq!((&*suspect.rule, suspect.repairs.len()), ("t -> '('? 'x' ')'?", 0));
}

#[test]
fn no_repair_gives_a_name_or_a_number_in_an_action_another_meaning() {
    let rules = |rule: &str| {
        format!("%token N\n%%\ne: '(' e ')' | N | {rule};\n// assert |w|_'(' = |w|_')'")
    };
    let found = mended("yacc", &rules("'-' e[n] ')'[q] { $$ = $n; }"));
    let keeps_names = |text: &String| text.contains(" e[n] ") && text.contains("'[q] ");
    assert!(!found.is_empty() && found.iter().all(keeps_names), "{found:?}");
    for (action, is_mended) in [("$$ = -$<n>3;", false), ("$$ = $1;", true)] {
        let found = mended("yacc", &rules(&format!("'-' ')' e {{ {action} }}")));
        assert_eq!(!found.is_empty(), is_mended, "{found:?}");
    }
}

#[test]
fn a_complaint_is_true_of_its_rule() {
    let (_document, file) = settled("ixg", "S -> a b c S | ε\nassert |w| = 0");
    assert_eq!(file.suspects(0)[0].message, "`S -> a b c S` upsets the balance");
    let (_document, file) = settled("ixg", "S -> a \"`\" a S b | ε\nassert |w|_a = |w|_b");
    let markdown = file.explanation(0, None).markdown();
    assert!(markdown.contains("`` S -> a \"`\" a S b `` "), "{markdown}");
}
