//! Editor features, with `$` for the cursor.

use expect_test::{Expect, expect};
use parikh_analysis::{Document, Effect, Limits};
use parikh_frontends::{Context, Edit, Notation};
use parikh_syntax::Span;

use crate::{cursor, with};

fn hover(text: &str, expected: Expect) {
    let (text, offset) = cursor(text);
    let ready = |markdown: &String| !markdown.to_lowercase().contains("still");
    expected.assert_eq(&with(&text, |file| {
        std::iter::repeat_with(|| file.hover(offset).unwrap().1.markdown()).find(ready).unwrap()
    }));
}

#[test]
fn hover_on_a_nonterminal_follows_the_stacks_that_it_gets() {
    hover(
        "S -> S[ff] | $A b\nA[f] -> a A\nA[] -> ε",
        expect![[r#"
        **The words of** `A`, under the stacks that it gets in finished derivations

        Every word obeys:

        ```text
        |w|_b = 0
        ```

        The hull has dimension 1, of 2. For example: `ε`, `a`"#]],
    );
}

#[test]
fn hover_on_a_variable_and_on_an_assertion() {
    hover(
        "ab$X = Xab\nY = Xa",
        expect![[r#"
        **The values of** `X`

        Every solution obeys:

        ```text
        |X|_a = |X|_b = |Y|_b
        |X|_a + 1 = |Y|_a
        ```

        For example: `ε`, `ab`"#]],
    );
    hover(
        "S -> aSbb | ε\nassert$ |w| = 0 mod 2",
        expect![[r#"
            **Violated** by `abb`

            The word is derived so:

            ```text
            S   S -> aSbb
            S   S -> ε
            ```

            **Suspect:** `S -> aSbb` writes one `b` too many.

            Repair: Delete one `b` from the rule for `S`.

            Repair: Delete one `a` from the rule for `S`.

            Its terms always obey:

            ```text
            |w| = 0 mod 3
            ```

            Every word obeys:

            ```text
            2|w|_a = |w|_b
            ```

            The hull has dimension 1, of 2. For example: `ε`, `abb`"#]],
    );
}

#[test]
fn names_cannot_break_out_of_a_hover() {
    hover(
        "S -> \"```<b>\" S | ε\nassert$ |w|_\"```<b>\" >= 0",
        expect![[r#"
            **Holds.** It holds for every word, by the hull.

            **Proof.** Call ```` |w|_"```<b>" ```` the weight of a word. `ℤ` stands for any integer, each time anew. This is what each nonterminal weighs:

            ```text
            S   ∈ ℤ
            ```

            By induction on derivations, since each rule keeps that:

            ````text
            S -> "```<b>" S   1 + ℤ ⊆ ℤ
            S -> ε            0 ∈ ℤ
            ````

            For each word this gives ```` |w|_"```<b>" ∈ ℤ ````. So each word has ```` |w|_"```<b>" >= 0 ````.

            The letter counts obey no linear equation or congruence.

            The hull has dimension 1, of 1. For example: `ε`, ```` ```<b> ````"#]],
    );
}

#[test]
fn renaming_spaces_out_and_declares_only_when_it_must() {
    let cases = [
        ("S -> a$Sb | ε", "T", Ok("T -> aTb | ε")),
        ("S -> a$Sb | ε\nw in ab*", "Start", Ok("Start -> a Start b | ε\nw in a b*")),
        ("S -> 0$A1\nA -> a", "S1", Ok("S -> 0S11\nS1 -> a")),
        ("S -> S1$A\nA -> a", "S1", Ok("S -> S 1 S1\nS1 -> a")),
        (
            "S -> $aSb | ε\nassert |w|_a = 0",
            "open",
            Ok("terminals open b\nS -> openSb | ε\nassert |w|_open = 0"),
        ),
        ("S -> $aS | ε", "|", Ok("S -> \"|\"S | ε")),
        ("S -> A[$ff]\nA[f] -> a", "top", Ok("S -> A[top top]\nA[top] -> a")),
        ("indices f\n$S -> Af\nAf -> a", "Start", Ok("indices f\nStart -> A[f]\nA[f] -> a")),
        ("ab$X = Xab", "Left", Ok("variables Left\nabLeft = Leftab")),
        ("\"ab\"X = X$ab", "go", Ok("alphabet go b\n\"\" go \"b\"X = Xgob")),
        ("S -> a$A\nA -> b", "S", Err("`S` is in use")),
        (
            "Start -> a $Next\nNext -> b",
            "a",
            Err("renaming to `a` would change what the file means"),
        ),
        ("$S -> a", "two words", Err("`two words` cannot be a name")),
    ];
    for (text, name, expected) in cases {
        let (text, offset) = cursor(text);
        let renamed =
            with(&text, |file| file.rename(offset, name)).map(|edits| Edit::apply(&edits, &text));
        assert_eq!(renamed.as_deref().map_err(String::as_str), expected);
    }
}

#[test]
fn completion_fits_the_place() {
    let cases = [
        ("S -> A[f]\nA[$", "f"),
        ("S -> aA\nA -> b $", "S A a b ε"),
        ("abX = Yab\nassert |$", "X Y"),
        ("S -> ( a\nassert |w|_$", "\"(\" a"),
        ("S -> a\ncounter c = positions x where a(x)\nassert 1 = $", "c |w| |w|_a mod"),
        ("S -> a // $", ""),
    ];
    for (text, expected) in cases {
        let (text, offset) = cursor(text);
        assert_eq!(
            with(&text, |file| file
                .completions(offset)
                .1
                .into_iter()
                .map(|item| item.label)
                .collect::<Vec<_>>()
                .join(" ")),
            expected
        );
    }
}

#[test]
fn a_violated_assertion_is_replaced_by_the_nearest_true_relation() {
    let cases = [
        ("S -> aSb | a\nassert |w|_b >= |w|_a", "|w|_b + 1 = |w|_a"),
        ("S -> aSbb | ε\nassert |w|_a = |w|_b", "2|w|_a = |w|_b"),
        ("S -> aaS | bbS | ε\nassert |w|_a = |w|_b", "|w|_a = |w|_b mod 2"),
        ("S -> aSb | cS | ε\nassert |w|_a = |w|_c", "|w|_a = |w|_b"),
        ("S -> aSbcc | ε\nassert |w|_a = |w|_b = |w|_c", "|w|_a = |w|_b and 2|w|_a = |w|_c"),
        ("S -> aSbcc | ε\nassert |w|_a + |w|_c = |w|_b", "2|w|_a = |w|_c and |w|_a = |w|_b"),
        ("S -> aSb | ccS | ε\nassert |w|_a = |w|_b = |w|_c", "|w|_a = |w|_b and |w|_c = 0 mod 2"),
        ("S -> aSb | cSd | ε\nassert |w|_a = |w|_b <= |w|_c", "|w|_a = |w|_b and |w|_c = |w|_d"),
    ];
    for (text, expected) in cases {
        let actions = with(text, |file| file.actions(Span::at(text.len())));
        let replacement = actions.into_iter().find(|it| it.title.starts_with("Replace with"));
        let Some(Effect::Edit(edit)) = replacement.map(|it| it.effect) else { panic!("{text}") };
        assert_eq!(edit.text, expected);
        assert!(with(&Edit::apply(&[edit], text), |file| file.diagnostics().is_empty()));
    }
}

#[test]
fn a_replacement_names_the_terms_that_it_lacks() {
    let text = "S -> aSb | cS | ε\nassert |w|_a = |w|_b = |w|_c";
    assert_eq!(
        with(text, |file| file.actions(Span::at(text.len())).remove(0).title),
        "Replace with |w|_a = |w|_b (no relation is known for |w|_c)"
    );
}

#[test]
fn only_invariants_that_do_not_follow_from_true_assertions_are_added() {
    let cases = [
        ("S -> aSb | ε", "|w|_{b} - |w|_a == 0", ""),
        ("S -> aSb | ε", "|w| = 2|w|_a and |w| >= 0", ""),
        ("S -> aSb | ε", "|w|_a = |w|_b mod 2", "|w|_a = |w|_b"),
        ("S -> aSb | ε", "|w|_a = |w|_b or |w| = 0", "|w|_a = |w|_b"),
        ("S -> aSb | ε", "|w|_b = |w|_a = 0", "|w|_a = |w|_b"),
        ("S -> aSbc | ε", "|w|_b = |w|_a", "|w|_a = |w|_c"),
        ("S -> aaS | bbS | ε", "|w| = 2 mod 2 and |w|_a = |w|_b + 4 mod 2", "|w|_a = 0 mod 2"),
        ("S -> aaS | bbS | ε", "|w| = 0 mod 2 and |w|_b = 0 (mod 2)", ""),
        ("abX = Xba", "|X|_b + 1 = |X|_a", ""),
    ];
    for (subject, claim, expected) in cases {
        let added = with(&format!("{subject}\nassert {claim}\n"), |file| {
            file.hull(None);
            file.assert_invariants().map(|edit| edit.text).unwrap_or_default()
        });
        assert_eq!(added.trim().trim_start_matches("assert "), expected, "{claim}");
    }
}

#[test]
fn a_polynomial_equation_is_not_offered_in_another_spelling() {
    let squares = "S -> S[f] | A Q\nA[f] -> a A\nQ[f] -> Q B B b\nB[f] -> b B\n\
                   A[] -> ε\nQ[] -> ε\nB[] -> ε";
    for (claim, is_offered) in [
        ("|w|_a * |w|_a = |w|_b", false),
        ("2|w| = 2|w|_a^2 + 2|w|_a", false),
        ("|w|_a^2 >= |w|_b", true),
    ] {
        let actions = with(&format!("{squares}\nassert {claim}"), |file| {
            file.polynomials(None);
            file.actions(Span::at(0))
        });
        let found = actions.iter().any(|action| action.title == "Assert |w|_b = |w|_a^2");
        assert_eq!(found, is_offered, "{claim}");
    }
}

#[test]
fn no_chain_in_a_hover_repeats_a_term() {
    for text in ["$XZ = ZY\nX in (ab)+", "XZ = Z$Y\nX in (ab)+", "$XY = YX\nX in (abc)+\nZ = X"] {
        let (text, offset) = cursor(text);
        let hover = with(&text, |file| {
            file.hull(None);
            file.hover(offset).unwrap().1.plain()
        });
        let chains = hover.lines().map(|line| Vec::from_iter(line.trim().split(" = ")));
        let longest = chains.max_by_key(Vec::len).unwrap();
        let distinct = std::collections::BTreeSet::from_iter(&longest);
        assert!(longest.len() >= 3 && distinct.len() == longest.len(), "{hover}");
    }
}

#[test]
fn the_invariants_stand_after_the_start_rule_of_another_tool() {
    let cases = [
        ("a.y", "%token A\n%%\ns: A { f(); }\n | s A\n ;$\nt: A;\n// assert |w| > 0\n"),
        ("a.y", "%token A\n%%\ns: A | s A { f(); };$\r\n// assert |w| > 0\n"),
        ("a.g4", "grammar a;\ns : 'a' (t | 'b')* EOF ;$\nt : 'c' ;\n// assert |w| > 0\n"),
        ("a.bnf", "<s> ::= \"a\" <s>\n  | \"b\"$\n; assert |w| > 0\n"),
        ("a.hrs", "%BEGING\nS -> a\n  (F c).$\nF x -> x.\n%ENDG\n"),
    ];
    for (name, text) in cases {
        let (text, offset) = cursor(text);
        let notation = Notation::of_path(name.as_ref()).unwrap().for_text(&text);
        let document = Document::new(Context::default(), notation, &text, Limits::default(), || {});
        assert_eq!(document.snapshot().hints()[0].span.end, offset, "{text}");
    }
}

#[test]
fn a_snippet_is_offered_only_where_it_can_stand() {
    let cases = [
        (
            "$",
            "grammar morphism push pop assert assertmod assertset assertnested counter positions",
        ),
        ("gr$", "grammar"),
        ("S -> a\ngr$", ""),
        ("S -> a\n  p$\nT -> b", "push pop positions"),
        ("S -> a\nC$", ""),
        ("S -> a c$", ""),
        ("S -> a\n$T -> b", ""),
        ("S -> a\n$\n | b", ""),
        ("S -> a\n// c$", ""),
        ("S -> a\ncounter n {\n  p$\n}", ""),
        ("S -> a\ncounter n {\n  start p\n  p$", ""),
        ("XY = YX\nco$", "constraint counter"),
    ];
    for (text, expected) in cases {
        let (text, offset) = cursor(text);
        let items = with(&text, |file| file.completions(offset).1);
        let snippets = items.iter().filter(|item| item.template.is_some());
        assert_eq!(Vec::from_iter(snippets.map(|item| &*item.label)).join(" "), expected, "{text}");
    }
}

#[test]
fn a_derivation_shows_its_stacks() {
    let text = "S -> R[z]\nR -> R[f] | U U\nU[f] -> U a\nU[z] -> ε\nassert |w| = 0";
    expect![[r#"
        L violates |w| = 0: aa has |w| = 2

        S[]         S -> R[z]
        R[z]        R -> R[f]
        R[f z]      R -> U U
        ├─ U[f z]   U[f] -> U a
        │  U[z]     U[z] -> ε
        └─ U[f z]   U[f] -> U a
           U[z]     U[z] -> ε
    "#]]
    .assert_eq(&with(text, |file| file.counterexample(0).unwrap()));
}

#[test]
fn the_formatter_aligns_arrows_and_keeps_comments_and_broken_lines() {
    let text = "\n\n  S->aT [ f ]|ε ,T->S// why\n|b\n# note\nT[f]  ->  a   b\n\n\n\nT -> [oops\ncounter c {\nstart p\n   final p\np->p on a add - 1\nqq->p on b\n  }\nassert -2|w|_a+( c( w )-1 )>=0";
    expect![[r#"
        S    -> aT [f] | ε, T -> S  // why
              | b
        # note
        T[f] -> a b

        T -> [oops
        counter c {
          start p
          final p
          p  -> p on a add -1
          qq -> p on b
        }
        assert -2|w|_a + (c(w) - 1) >= 0
    "#]]
    .assert_eq(&with(text, |file| file.formatted()));
}
