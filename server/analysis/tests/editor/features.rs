//! Editor features, with `$` for the cursor.

use expect_test::{Expect, expect};
use parikh_analysis::{Edit, Effect, Span};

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
    ];
    for (text, expected) in cases {
        let Effect::Edit(edit) =
            with(text, |file| file.actions(Span::at(text.len())).remove(0).effect)
        else {
            panic!("{text}")
        };
        assert_eq!(edit.text, expected);
        assert!(with(&Edit::apply(&[edit], text), |file| file.diagnostics().is_empty()));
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
