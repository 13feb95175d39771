//! A word can be pasted into a claim as Parikh prints it.

use parikh_analysis::State::{Holds, Violated};
use parikh_frontends::{Code, Edit};

use crate::{assert_round_trip, open, states};

#[test]
fn a_word_may_have_powers() {
    let cases = [
        ("S -> aSb | ε", "a^2 b^2", "a^2 b^3"),
        ("S -> aSb | ε", "aa^2b^{3}", "ab^2"),
        ("S -> aSb | ε", "a¹² b^12", "a^0 b"),
        ("S -> 0S1 | ε", "0^10 1^10", "0^10 1"),
        ("S -> abbS | c", "(a b^2)^3 c", "(ab)^2 c"),
        ("S -> abbS | c", "((abb)^2)^2 ε^3 c", "abb^2 c"),
        ("S -> (S) | ε", "(^4 )^4", "(^4 )^3"),
        ("Start -> open Start close | ε", "open^2 close^2", "open^2 close"),
        // Here `^` is a terminal.
        ("S -> a \"^\" 2", "a^2", "aa"),
    ];
    for (rules, member, other) in cases {
        let text = format!("{rules}\nassert {member} in L\nassert {other} in L");
        assert_eq!(states("ixg", &text), [Holds, Violated], "{text}");
    }
}

#[test]
fn a_power_that_is_unclear_or_too_large_is_one_error() {
    let cases = [
        ("S -> a", "a^99999999999999999999999", Code::Limit),
        ("S -> a", "(a^40)^40", Code::Limit),
        ("S -> a", "a^2^2", Code::Syntax),
        ("S -> a", "(a^2", Code::Syntax),
        ("S -> a", "z^0", Code::Undefined),
        ("S -> ()S | ε", "(())^50", Code::Ambiguous),
    ];
    for (rules, word, code) in cases {
        let file = open("ixg", &format!("{rules}\nassert {word} not in L")).snapshot();
        let codes: Vec<Code> = file.input_diagnostics().iter().map(|it| it.code).collect();
        assert_eq!(codes, [code], "{word}");
    }
}

#[test]
fn a_run_of_terminals_is_a_word_in_every_notation() {
    let claims = ["abc in L", "acb in L", "|w|_{ab} = 1", "|w|_{ba} = 1", "w in ab*c"];
    let files = [
        ("hrs", "%BEGING\nS -> a (b c).\n%ENDG", ["/* ", " */"]),
        ("yacc", "%%\ns: 'a' 'b' 'c';", ["// ", ""]),
        ("ixg", "Start -> a b c", ["", ""]),
    ];
    for (id, rules, [opening, closing]) in files {
        let lines = claims.map(|claim| format!("\n{opening}assert {claim}{closing}"));
        let text = rules.to_string() + &lines.concat();
        assert_eq!(states(id, &text), [Holds, Violated, Holds, Violated, Holds], "{text}");
        assert_round_trip(&open(id, &text).snapshot(), 3);
    }
    // A terminal of that name comes first.
    assert_eq!(states("ixg", "Start -> \"ab\" | a b b\nassert ab in L"), [Holds]);
}

#[test]
fn a_fix_for_a_word_keeps_its_letters() {
    let cases: [(&str, &str, &[&str]); 7] = [
        ("ixg", "\"ab\" in L", &["ab in L"]),
        ("ixg", "|w|_\"ab\" = 1", &["|w|_{ab} = 1"]),
        ("ixg", "w in \"ab\"*", &[]),
        ("ixg", "w in a{2}b", &["w in a^{2}b"]),
        ("ixg", "w in a{2,3}", &[]),
        ("weq", "|XY| = 3", &[]),
        ("weq", "|Xa| = 3", &[]),
    ];
    for (id, claim, expected) in cases {
        let subject = if id == "ixg" { "S -> ab\nassert " } else { "aXY = YXa\nassert " };
        let text = format!("{subject}{claim}");
        let file = open(id, &text).snapshot();
        let [error] = file.input_diagnostics() else { panic!("{claim}") };
        let fixed = Vec::from_iter(
            error.fixes.iter().map(|fix| Edit::apply(&fix.edits, &text).replace(subject, "")),
        );
        assert_eq!(fixed, expected, "{claim}");
    }
}
