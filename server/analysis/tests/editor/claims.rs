//! What claims mean, and the editor features on them.

use parikh_analysis::State;
use parikh_frontends::Edit;
use parikh_syntax::Span;

use crate::{cursor, with};

fn states(text: &str) -> Vec<State> {
    with(text, |file| {
        assert!(!file.has_faults(), "{:?}", file.diagnostics());
        file.assertions().iter().map(|assertion| assertion.state).collect()
    })
}

#[test]
fn each_form_means_what_it_says_of_a_single_word() {
    let cases = [
        ("w = ab^2 and (ab)^1 b == w", true),
        ("w ≠ abb", false),
        ("w ∉ a* ∧ w ∈ ab+", true),
        ("not w not in a*", false),
        ("|w| = 3 or |w| = 0 and |w| = 1", true),
        ("|w| = 0 implies |w| = 1 implies |w| = 2", true),
        ("(|w| = 0 implies |w| = 1) implies |w| = 2", false),
        ("|w| = 0 iff |w| = 1 iff |w| = 3", true),
        ("not 0 < |w| < 2", true),
        ("|w| = 1 mod 2 and |w|_b = 0 (mod 2)", true),
        ("w in ε|a.* for every prefix", true),
        ("w in ε|a.* for every suffix", false),
        ("w != b FOR EVERY FACTOR", false),
        ("a b·b ∈ L", true),
        ("abb ∉ L", false),
    ];
    for (claim, holds) in cases {
        let expected = if holds { State::Holds } else { State::Violated };
        assert_eq!(states(&format!("S -> abb\nassert {claim}")), [expected], "{claim}");
    }
}

#[test]
fn terminals_and_counters_may_be_named_like_keywords() {
    let text = "Expr -> x or x\ncounter not = positions p where x(p)\nassert not (w) = 2\n\
                assert x or x in L\nassert w = x \"or\" x and not not(w) = |w|_or";
    assert_eq!(states(text), [State::Holds; 3]);
}

#[test]
fn a_lone_chain_may_pass_the_limit_on_facts() {
    assert_eq!(states(&format!("S -> a\nassert 1{}", " = |w|".repeat(1_500))), [State::Holds]);
}

#[test]
fn only_a_lone_comparison_is_replaced_by_the_nearest_relation() {
    for (claim, is_offered) in [
        ("|w|_a = |w|_b + 1", true),
        ("|w|_a = |w|_b + 1 or w = a", false),
        ("|w|_a = |w|_b + 1 and |w| >= 0", false),
        ("|w|_a = |w|_b + 1 for every prefix", false),
    ] {
        let text = format!("S -> aSb | ε\nassert {claim}");
        let actions = with(&text, |file| file.actions(Span::at(text.len())));
        let found = actions.iter().any(|action| action.title.starts_with("Replace"));
        assert_eq!(found, is_offered, "{claim}");
    }
}

#[test]
fn hints_name_the_part_and_offer_the_derivation() {
    let text = "S -> ab\nassert w != a for every prefix\nassert ab in L\nassert a in L";
    let hints = with(text, |file| file.hints());
    let found: Vec<_> =
        hints[1..].iter().map(|hint| (&*hint.label, hint.action.is_some())).collect();
    let expected = [("✗ violated by the prefix a", true), ("✓ holds", true), ("✗ violated", false)];
    assert_eq!(found, expected);
}

#[test]
fn completion_follows_the_fact_at_the_cursor() {
    let cases = [
        ("S -> ab\nassert |w| = 0 $", "implies", "w"),
        ("S -> ab\nassert w in a|b or $", "|w|_a", "or"),
        ("S -> ab\nassert not ($", "|w|", "and"),
        ("S -> ab\nassert w in a|$", "b", "w"),
        ("S -> ab\nassert w in a* $", "for every", "|w|"),
        ("S -> ab\nassert w in a* for every p$", "prefix", "a"),
        ("S -> ab\nassert ab not in $", "L", "a"),
        ("Expr -> x or\nassert w in $", "\"or\"", "or"),
        ("XY = YX\nassert X = $", "Y", "for every"),
    ];
    for (text, present, absent) in cases {
        let (text, offset) = cursor(text);
        let items = with(&text, |file| file.completions(offset).1);
        let has = |label: &str| items.iter().any(|item| item.label == label);
        assert!(has(present) && !has(absent), "{text}: {items:?}");
    }
}

#[test]
fn formatting_spaces_out_connectives() {
    let text = "S -> ab\nassert ¬( w∈a*∨-|w|<0 )and  w!=(ab)^2  for  every prefix\nassert a  b∉L\n";
    let expected =
        "S -> ab\nassert ¬(w ∈ a* ∨ -|w| < 0) and w != (ab)^2 for every prefix\nassert a b ∉ L\n";
    assert_eq!(with(text, |file| file.formatted()), expected);
}

#[test]
fn renaming_reaches_into_claims() {
    let cases = [
        ("$XY = YX\nassert X in a* or XX != Y", "Z", "ZY = YZ\nassert Z in a* or ZZ != Y"),
        ("S -> $ab\nassert ab in L\nassert w = a", "c", "S -> cb\nassert cb in L\nassert w = c"),
        ("Expr -> $a\nassert w in a*", "or", "Expr -> or\nassert w in \"or\"*"),
    ];
    for (text, name, expected) in cases {
        let (text, offset) = cursor(text);
        let edits = with(&text, |file| file.rename(offset, name)).unwrap();
        assert_eq!(Edit::apply(&edits, &text), expected);
    }
}
