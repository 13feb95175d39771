//! Verdicts, messages, explanations and certificates.

use parikh_analysis::{Certificate, Snapshot, State};
use parikh_frontends::{Context, Edit};

use crate::opened;

const BLOCKS: &str = "S -> S[f] | A B\nA[f] -> a A\nB[f] -> b B\nA[] -> ε\nB[] -> ε";
const SQUARES: &str =
    "S -> S[f] | A Q\nA[f] -> a A\nQ[f] -> Q B B b\nB[f] -> b B\nA[] -> ε\nQ[] -> ε\nB[] -> ε";
const COPY: &str = "S -> T[z]\nT -> T[f] | T[g] | U U\nU[f] -> a U\nU[g] -> b U\nU[z] -> ε";

/// All that `check` and `explain` say.
fn said(file: &Snapshot) -> String {
    let notes =
        file.diagnostics().into_iter().flat_map(|own| [vec![own.message], own.notes].concat());
    let explanation = (!file.has_faults())
        .then(|| [file.assertions()[0].message.clone(), file.explanation(0, None).plain()]);
    Vec::from_iter(notes.chain(explanation.into_iter().flatten())).join("\n")
}

#[test]
fn each_way_to_prove_is_explained_and_falls_to_a_planted_word() {
    for (grammar, claim, part, planted) in [
        ("S -> a S b S | b S a S | ε", "L = { w : |w|_a = |w|_b }", "⊆ S b", "S -> a^40"),
        ("S -> a S b | ε", "L <= a*b*", "About w in the set", "S -> a^40 b a"),
        ("S -> b S | S b | a S a | ε", "L = b*(ab*ab*)*", "derives all of R", "S -> a^41"),
        (COPY, "L = { u u : u in (a|b)* }", "Read z as the bottom", "S -> a^41"),
        (SQUARES, "L = { a^n b^(n^2) }", "by one word for each count", "S -> a^40"),
        (
            "S -> a S b | A | B\nA -> a A | a\nB -> b B | b",
            "L = { a^i b^j : i != j }",
            "holds",
            "S -> a^40 b^40",
        ),
        ("S -> a^31 S | a^37 S | ε", "L >= { a^n : n > 1079 }", "by counting blocks", ""),
        (
            "S -> O S C | x\nO -> a c\nC -> d b",
            "w is nested by a b, c d",
            "O   a c",
            "S -> a^40 c b d b^39",
        ),
        (BLOCKS, "w is nested by a b", "About |w|_a >= |w|_b", "S -> a^40 b^41 a"),
        (
            "S -> A A\nA -> a A b | a",
            "|w|_a = |w|_b + 1 for every word of A",
            "Start from A",
            "A -> a^40",
        ),
        (BLOCKS, "|w|_b = 0 for every word of A", "holds", "A[f f f f f f f f f f f f] -> b A"),
    ] {
        let spelled = |text: &str| {
            let word = |word: &str| {
                word.split_once('^')
                    .map_or(word.into(), |(a, n)| format!("{a} ").repeat(n.parse().unwrap()))
            };
            Vec::from_iter(text.split(' ').map(word)).join(" ")
        };
        let (_document, file) =
            opened("ixg", &format!("{}\nassert {claim}", spelled(grammar)), Context::default());
        assert!(
            file.assertions()[0].state == State::Holds && said(&file).contains(part),
            "{}",
            said(&file)
        );
        let stored: Certificate =
            serde_json::from_str(&serde_json::to_string(&file.certificate()).unwrap()).unwrap();
        assert_eq!(file.verify(&stored)[0].is_ok(), file.trusted(0).is_some(), "{claim}");
        let claim = if planted.is_empty() { claim.replace("1079", "1078") } else { claim.into() };
        let text = format!("{}\n{}\nassert {claim}", spelled(grammar), spelled(planted));
        let (_document, file) = opened("ixg", &text, Context::default());
        assert!(
            file.assertions()[0].state == State::Violated && file.verify(&stored)[0].is_err(),
            "{}",
            said(&file)
        );
    }
}

#[test]
fn a_message_says_what_is_known() {
    for (text, part) in [
        ("S -> a S b | a b\nassert L = { a^n b^n }", "it misses the word ε"),
        ("S -> a S | a\nassert L >= { a^n b }", "no word of L begins with `b`"),
        (
            "S -> a S b | c\nM -> a M b | c | a d\nassert L = L(M)",
            "L gets as far as `a`, and `d` cannot follow",
        ),
        ("S -> a S b | c\nM -> a M b | c | a d\nassert L = L(M)", "L(M) makes it by `M -> a d`"),
        ("S -> a S b b | ε\nassert L = { a^n b^n }", "S -> a S b b writes one b too many"),
        ("S -> a S | ε\nassert L <= { a^(n*m + 2) : n*n = m + 1 }", "no verdict"),
        (
            "S -> a\nT -> b\nassert |w| = 7 for every word of T",
            "no finished derivation has that nonterminal",
        ),
        ("S -> a S | ε\nw in aa\nassert |w| = 1 for every word of S", "without a line `w in …`"),
        ("S -> a S b | S S | ε\nassert (ab)^2000 a^3000 b^3000 in L", "holds, by a derivation"),
        (&format!("{BLOCKS}\nassert a^1001 in L"), "the limit of 1000 letters"),
        ("S -> 0 S 1 | ε\nassert L = {0^n1^n|n>=0}", "holds"),
        ("S -> 0 S | ε\nassert L = { 0^n1 }", "could be one exponent"),
        ("S -> a S | ε\nassert L <= { a^n : n < 10^12 }", "the extra word a^1000000000000"),
        ("S -> ε\nassert L = {}", "the extra word ε"),
        ("S -> ε\nassert L = ∅", "the extra word ε"),
        ("S -> X S X | a\nX -> a | b\nassert L = { u a v : |u| = |v| }", "holds"),
        ("S -> a b\nassert w is nested by a b, a b", "just one pair"),
    ] {
        let (_document, file) = opened("ixg", text, Context::default());
        assert!(said(&file).contains(part), "{text}\n{}", said(&file));
    }
}

#[test]
fn the_rules_of_a_compared_nonterminal_are_used() {
    let (_document, file) =
        opened("ixg", "S -> a S | ε\nM -> M a | ε\nN -> a\nassert L = L(M)", Context::default());
    let unused = Vec::from_iter(file.diagnostics().into_iter().map(|own| own.message));
    assert!(matches!(&unused[..], [only] if only.contains("N -> a")), "{unused:?}");
}

#[test]
fn a_set_is_formatted_and_its_names_are_renamed() {
    let text =
        "S -> a S b | ε\nassert L={a^n b^(n+m):n>=0,m=0}\nassert L (S)<={u reverse(u)|u in a*}\n";
    let (_document, file) = opened("ixg", text, Context::default());
    let expected = "S -> a S b | ε\nassert L = { a^n b^(n + m) : n >= 0, m = 0 }\nassert L(S) <= { u reverse(u) | u in a* }\n";
    assert_eq!(file.formatted(), expected);
    let renamed = Edit::apply(&file.rename(text.find('m').unwrap(), "k").unwrap(), text);
    assert_eq!(renamed, text.replace('m', "k"));
}

#[test]
fn terminals_are_matched_by_name_or_by_text() {
    let yacc = "%token NUM\n%token PLUS \"+\"\n%left PLUS\n%%\ne: e PLUS e | NUM;";
    let model = opened("yacc", yacc, Context::default()).1.as_model().unwrap();
    for (id, text, state, has_other_trees) in [
        ("antlr", "grammar G;\ne: NUM ('+' NUM)*;\nNUM: [0-9]+;", State::Holds, true),
        ("bnf", "<e> ::= \"NUM\" | <e> \"-\" \"NUM\"", State::Violated, true),
        ("yacc", &yacc.replace("e PLUS e", "e \"+\" NUM"), State::Holds, false),
    ] {
        let (_document, file) =
            opened(id, text, Context { model: Some(model.clone()), ..Context::default() });
        assert_eq!(
            (file.assertions()[0].state, file.has_other_precedences()),
            (state, has_other_trees),
            "{}",
            said(&file)
        );
    }
}

#[test]
fn a_name_is_no_text_and_a_class_is_its_characters() {
    let compared = |id: &str, model: &str, text: &str| {
        let model = opened(id, model, Context::default()).1.as_model().unwrap();
        said(&opened(id, text, Context { model: Some(model), ..Context::default() }).1)
    };
    for (model, text, part) in [
        ("s: ID; ID: [a-z]+;", "s: 'ID';", "violates"),
        ("s: 'A' 'B';", "s: A B; A: 'B'; B: 'A';", "violates"),
        ("s: 'A' 'B';", "s: B A; A: 'B'; B: 'A';", "holds"),
        ("s: OP; OP: '+';", "s: OP; OP: '-';", "violates"),
        ("s: N; N: '0';", "s: N; N: [0-9]+;", "though written otherwise in the model: `N`"),
        ("s: N; N: [0-7]+;", "s: N; N: [0-9]+;", "though written otherwise in the model: `N`"),
    ] {
        let said = compared("antlr", &format!("grammar G; {model}"), &format!("grammar G; {text}"));
        assert!(said.contains(part), "{said}");
    }
    assert!(compared("bnf", "s ::= [^a]", "s ::= [^a] | \"b\"").contains("holds"));
    let json = |rule: &str, pattern: &str| {
        let members = format!(
            r#"[{{"type": "STRING", "value": "x"}}, {{"type": "PATTERN", "value": "{pattern}"}}]"#
        );
        format!(
            r#"{{"name": "g", "rules": {{"{rule}": {{"type": "SEQ", "members": {members}}}}}}}"#
        )
    };
    assert!(
        compared("tree-sitter-grammar", &json("old", "a+"), &json("new", "a+")).contains("holds")
    );
    for rule in ["old", "new"] {
        let said = compared("tree-sitter-grammar", &json("old", "a+"), &json(rule, "b+"));
        assert!(said.contains("violates"), "{said}");
    }
    let with_token = |kind: &str, members: &str| {
        let token = format!(r#"{{"type": "TOKEN", "content": {{"type": "{kind}", {members}}}}}"#);
        json("s", "a").replace(r#"{"type": "PATTERN", "value": "a"}"#, &token)
    };
    let written =
        r#""members": [{"type": "PATTERN", "value": "é+"}, {"type": "STRING", "value": "b"}]"#;
    let turned =
        r#""members":[{"value":"b","type":"STRING"},{"type":"PATTERN","value":"\u00e9+"}]"#;
    for (kind, verdict) in [("CHOICE", "holds"), ("SEQ", "violates")] {
        let said =
            compared("tree-sitter-grammar", &with_token(kind, written), &with_token(kind, turned));
        assert!(said.contains(verdict), "{said}");
    }
}
