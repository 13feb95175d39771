//! Recursion schemes on the command line.

use std::fs;

use serde_json::{Value, json};

use crate::{parikh, repository, strings};

/// The paths `br^(n+1) a^(2^n) c`. The closures grow, and they take functions.
const POWERS: &str = "%BEGING
S -> Grow (_fun f -> f c) a.
Grow k f -> br (k f) (Grow (_fun g -> k (Twice g)) f).
Twice f x -> f (f x).
%ENDG
";

/// Runs a command on a text in a `.hrs` file.
fn on(text: &str, arguments: &[&str]) -> crate::Output {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("scheme.hrs");
    fs::write(&file, text).unwrap();
    parikh(&[&[arguments[0], file.to_str().unwrap()], &arguments[1..]].concat(), "")
}

fn verdicts(text: &str, claims: &[&str]) -> Vec<String> {
    let mut arguments = vec!["check", "--json"];
    arguments.extend(claims.iter().flat_map(|claim| ["--assert", claim]));
    strings(&on(text, &arguments).json()["assertions"], "verdict")
}

fn example(name: &str) -> String {
    fs::read_to_string(repository().join("grammar-spec/examples").join(name)).unwrap()
}

#[test]
fn the_examples_get_the_verdicts_in_their_comments() {
    for name in ["handles.hrs", "locks.hrs", "exception.hrs"] {
        let text = example(name);
        let mut noted = Vec::from_iter(text.contains("%BEGINA").then_some("holds"));
        noted.extend(text.lines().filter_map(|line| Some(line.split_once("  // ")?.1)));
        let found = on(&text, &["check", "--json"]).json();
        assert_eq!(strings(&found["assertions"], "verdict"), noted, "{found}");
        assert!(strings(&found["diagnostics"], "code").iter().all(|code| code == "violated"));
    }
}

#[test]
fn every_kind_of_claim_works() {
    let text = "%BEGING S -> F c. F x -> br x (a (F (b x))). %ENDG
                /* counter turns = positions x where a(x) and exists y: y = x + 1 and br(y) */";
    let cases = [
        ("|w|_a = |w|_b", "holds"),
        ("|w|_a >= |w|_b for every prefix", "holds"),
        ("|w|_a >= |w|_b for every suffix", "violated"),
        ("|w|_c <= 1 for every factor", "holds"),
        ("|w|_a = 0 or w in .* b c", "holds"),
        ("turns(w) = |w|_b", "holds"),
        ("br a br b c in L", "holds"),
        ("br a br c in L", "violated"),
        ("br a br c not in L", "holds"),
    ];
    assert_eq!(verdicts(text, &cases.map(|case| case.0)), cases.map(|case| case.1));
}

#[test]
fn prefixes_and_the_automaton_see_the_paths_that_never_end() {
    let text = "%BEGING S -> br c Loop. Loop -> a Loop. %ENDG %BEGINA q br -> q q. q c -> . %ENDA";
    let found = verdicts(text, &["|w|_a = 0", "|w|_a <= 5 for every prefix"]);
    assert_eq!(found, ["violated", "holds", "violated"]);
}

#[test]
fn growing_closures_that_get_data_are_still_exact() {
    let hull = on(&example("exception.hrs"), &["hull", "--json"]).json();
    assert_eq!(hull["status"], "exact");
    let relations = hull["relations"].as_array().unwrap();
    assert!(relations.contains(&json!("|w|_begin = |w|_abort + |w|_commit")), "{hull}");
    assert_eq!(on(&example("exception.hrs"), &["words", "--json"]).json()["status"], "exact");
}

#[test]
fn bounds_prove_only_what_is_true_and_refute_only_by_real_paths() {
    // The lower bound has neither the far word nor the long prefix. In the upper one, the number
    // of `a`s is a power of 2, but after a few rounds not always the right one.
    let cases = [
        ("|w|_c = 1", "holds"),
        ("|w|_a <= 4", "violated"),
        ("|w|_br <= 100000", "unknown"),
        ("|w|_br <= 100000 for every prefix", "unknown"),
        ("|w|_a != 6", "holds"),
        ("br br a a c in L", "holds"),
        ("br br a a a c in L", "violated"),
        ("br br br a a a a a a a a c in L", "violated"),
        ("br br br br br br a a a a a a a a c in L", "unknown"),
        ("br br a a c not in L", "violated"),
        ("br br a a a c not in L", "holds"),
        ("br br br br br br a a a a a a a a c not in L", "unknown"),
    ];
    let found = verdicts(POWERS, &cases.map(|case| case.0));
    for ((claim, expected), verdict) in cases.iter().zip(found) {
        assert_eq!(verdict, *expected, "{claim}");
    }
    let words = on(POWERS, &["words", "--json", "--count", "3"]).json();
    assert_eq!(words["status"], "exact");
    assert_eq!(on(POWERS, &["words", "--json", "--count", "6"]).json()["status"], "partial");
    assert_eq!(strings(&words["words"], "text"), ["br a c", "br br a a c", "br br br a a a a c"]);
    // Both bounds have the same closure.
    assert_eq!(on(POWERS, &["slice", "--json"]).json()["status"], "exact");
    assert_eq!(on(POWERS, &["convert"]).status, 2);
}

#[test]
fn a_hull_is_not_exact_while_a_late_path_is_missing() {
    // Only after 2^32 calls, each of a shape of its own, does the `b` come.
    let text = "%BEGING
        S -> br c (Two3 Two2 Two1 Wrap Late a).
        Two3 f g h k x -> f (f (f (f (f g)))) h k x.
        Two2 f g k x -> f (f g) k x.
        Two1 f k x -> f (f k) x.
        Wrap k f -> k (Twice f).
        Twice f x -> f (f x).
        Late f -> b c.
        %ENDG";
    let hull = on(text, &["hull", "--json"]).json();
    assert_eq!(hull["status"], "partial", "{hull}");
    assert_eq!(on(text, &["slice", "--json"]).json()["status"], "partial");
    assert_eq!(on(text, &["hull", "--json", "--degree", "2"]).json()["status"], "partial");
    assert_eq!(on(text, &["words", "--json"]).json()["status"], "partial");
    let claims = ["|w|_b = 0", "|w|_b * |w|_c = 0", "br b c not in L", "br b c in L"];
    assert_eq!(verdicts(text, &claims), ["unknown"; 4]);
}

#[test]
fn a_polynomial_that_both_bounds_obey_is_exact() {
    let text = "%BEGING
        S -> br (Square I I) (Grow (_fun f -> c) a).
        Square f g -> br (f (g c)) (Square (Both a f) (Both f (Both f (Both b g)))).
        Grow k f -> br (k f) (Grow (_fun g -> k (Both g g)) f).
        Both f g x -> f (g x).
        I x -> x.
        %ENDG";
    let hull = on(text, &["hull", "--json", "--degree", "2"]).json();
    assert_eq!(hull["status"], "exact", "{hull}");
    let claims = ["|w|_a = |w|_b^2", "|w|_a = |w|_b"];
    assert_eq!(verdicts(text, &claims), ["holds", "violated"]);
    assert_eq!(on(text, &["convert"]).status, 2, "it has only bounds");
}

#[test]
fn rewriting_finds_a_path_far_below_the_copies() {
    // Each of the 2^40 ways to the `bad` has shapes of its own.
    let mut text = String::from("%BEGING S -> F0 (_fun f -> f c).\n");
    for level in 0..40 {
        let next = level + 1;
        text += &format!("F{level} k -> br (F{next} (L k)) (F{next} (R k)).\n");
    }
    text += "F40 k -> k bad. L k f -> k (Both a f). R k f -> k (Both b f).
             Both f g x -> f (g x). %ENDG
             %BEGINA q br -> q q. q a -> q. q b -> q. q c -> . %ENDA";
    let claims = ["|w|_bad = 0", "|w|_bad = 0 for every prefix", "|w|_c = 1"];
    assert_eq!(verdicts(&text, &claims), ["violated", "violated", "violated", "holds"]);
    assert!(on(&text, &["check"]).stdout.contains("`q` has no transition for `bad`"));
}

#[test]
fn data_that_keeps_growing_does_not_hold_up_the_automaton() {
    let rules = "%BEGING S -> F 0. F x -> br (a (F (x, 0))) (b c). %ENDG";
    let automaton = "%BEGINA q br -> q q. q a -> p. p br -> p p. p a -> p. q b -> top.";
    assert_eq!(verdicts(&format!("{rules} {automaton} %ENDA"), &[]), ["violated"]);
    assert_eq!(verdicts(&format!("{rules} {automaton} p b -> top. %ENDA"), &[]), ["holds"]);
}

#[test]
fn a_certificate_about_bounds_is_checked_against_the_right_one() {
    let folder = tempfile::tempdir().unwrap();
    let certificate = folder.path().join("proof.json");
    let certificate = certificate.to_str().unwrap();
    let claims = "/* assert |w|_c = 1
        assert br br a a c in L
        assert br br a a a c not in L
        assert |w|_c <= 1 for every prefix */";
    let text = format!("{POWERS}{claims}");
    assert_eq!(on(&text, &["check", "--certificate", certificate]).status, 0);
    assert_eq!(on(&text, &["verify", certificate]).status, 0);
    let thrice = text.replace("f (f x)", "f (f (f x))");
    let found = on(&thrice, &["verify", certificate, "--json"]).json();
    for at in [1, 2] {
        assert_eq!(found["assertions"][at]["certified"], false, "{found}");
    }
}

#[test]
fn the_finite_model_proves_an_automaton_without_a_certificate() {
    // A power of 2 is no multiple of 3.
    let modulo_three =
        "%BEGINA r0 br -> r0 r0. r0 a -> r1. r1 a -> r2. r2 a -> r0. r1 c -> . r2 c -> . %ENDA";
    let found = on(&format!("{POWERS}{modulo_three}"), &["check", "--json"]).json();
    let automaton = &found["assertions"][0];
    assert_eq!((&automaton["verdict"], &automaton["checked"]), (&json!("holds"), &json!(false)));
    let planted = modulo_three.replace("r2 c -> .", "");
    assert_eq!(verdicts(&format!("{POWERS}{planted}"), &[]), ["violated"]);
}

#[test]
fn a_certificate_no_longer_verifies_once_the_scheme_leaks() {
    let folder = tempfile::tempdir().unwrap();
    let certificate = folder.path().join("proof.json");
    let certificate = certificate.to_str().unwrap();
    let text = "%BEGING S -> F c. F k -> br k (open (F (close k))). %ENDG
        /* assert |w|_open = |w|_close
           assert |w|_close <= |w|_open for every prefix */";
    assert_eq!(on(text, &["check", "--certificate", certificate]).status, 0);
    assert_eq!(on(text, &["verify", certificate]).status, 0);
    let leaking = text.replace("(close k)", "(close (close k))");
    let found = on(&leaking, &["verify", certificate, "--json"]).json();
    let certified: Vec<&Value> =
        found["assertions"].as_array().unwrap().iter().map(|own| &own["certified"]).collect();
    assert_eq!(certified, [false, false]);
}

#[test]
fn the_converted_grammar_has_the_same_words_and_verdicts() {
    let text = example("handles.hrs");
    let grammar = on(&text, &["convert"]).stdout;
    let words = |output: crate::Output| strings(&output.json()["words"], "text");
    assert_eq!(
        words(parikh(&["words", "--json", "-"], &grammar)),
        words(on(&text, &["words", "--json"]))
    );
    let checked = parikh(&["check", "--json", "-"], &grammar).json();
    assert_eq!(strings(&checked["assertions"], "verdict"), ["violated", "holds"]);
}

#[test]
fn the_content_decides_where_the_name_cannot() {
    let piped = parikh(&["words", "-"], "%BEGING\nS -> F c.\nF x -> a x.\n%ENDG\n");
    assert_eq!(piped.stdout, "ac\n");
    assert_eq!(on("S -> a b", &["words"]).stdout, "ab\n");
    assert_eq!(on(POWERS, &["fmt", "--check"]).status, 0);
}

#[test]
fn an_automaton_with_formulas_is_proved_refuted_or_unknown() {
    let pairs = "S -> br (a c) (a d).";
    let chain = "S -> F c. F x -> br x (F (a (a x))).";
    let parity = "even a -> (1, odd). odd a -> (1, even). even c -> true.";
    for (rules, transitions, verdict) in [
        (pairs, "q br -> (1,p) /\\ (2,p). p a -> (1,p). p c -> true.", "violated"),
        (pairs, "q br -> (1,p) \\/ (2,p). p a -> (1,p). p c -> true.", "holds"),
        (pairs, "q br -> (1,p) \\/ (2,p). p a -> (1,p).", "violated"),
        (pairs, "q br -> true \\/ true /\\ false.", "holds"),
        (pairs, "q br -> (1,top).", "holds"),
        (pairs, "q br -> (1,top). top a -> false.", "violated"),
        (chain, &format!("q br -> ((1,even) \\/ (1,odd)) /\\ (2,q). {parity}"), "holds"),
        (chain, &format!("q br -> (1,odd) \\/ (2,p). p br -> (1,odd). {parity}"), "violated"),
        // Each tree is accepted, but in a state that depends on the choice.
        (
            "S -> a C. C -> c. C -> d.",
            "q a -> (1,p) \\/ (1,r). p c -> true. r d -> true.",
            "unknown",
        ),
    ] {
        let text = format!("%BEGING {rules} %ENDG %BEGINATA {transitions} %ENDATA");
        assert_eq!(verdicts(&text, &[]), [verdict], "{text}");
    }
}

#[test]
fn top_and_true_are_states_where_they_head_a_transition() {
    for (transitions, verdict) in [
        ("top a -> p.", "violated"),
        ("top c -> .", "violated"),
        ("q a -> top. top a -> top.", "holds"),
        ("q a -> (1,q). q c -> true.", "holds"),
        ("q a -> true.", "holds"),
        ("q a -> true. true a -> q.", "violated"),
    ] {
        let text = format!("%BEGING S -> a c. %ENDG %BEGINA {transitions} %ENDA");
        assert_eq!(verdicts(&text, &[]), [verdict], "{text}");
    }
}

#[test]
fn a_star_at_the_end_of_an_assertion_is_never_lost() {
    let rules = "%BEGING S -> a (a c). %ENDG\n";
    assert_eq!(verdicts(rules, &["w in (a | c) *", "w in (a|c)*"]), ["holds"; 2]);
    for (comment, verdict) in [
        ("/* assert w in (a|c) * */", "holds"),
        ("/* assert w in (a|c)**/", "holds"),
        ("/*\n * assert w in (a|c)*\n */", "holds"),
        ("/*\n * assert w in (a|c) * *\n */", "holds"),
        ("/*\n * assert |w| = 3 *\n */", "holds"),
        ("/** assert |w| = 3**/", "holds"),
        ("/*** assert w in (a|c) ***/", "violated"),
        ("/*assert w in (a|c)*/", "violated"),
    ] {
        assert_eq!(verdicts(&format!("{rules}{comment}"), &[]), [verdict], "{comment}");
    }
    for comment in [
        "/* assert w in (a|c)*/",
        "/* assert w in (a|c) **/",
        "/** assert w in (a|c)**/",
        "/*\n * assert w in (a|c) *\n */",
    ] {
        let text = format!("{rules}{comment}");
        let found = on(&text, &["check", "--json"]).json();
        assert_eq!(strings(&found["diagnostics"], "code"), ["ambiguous"], "{comment}");
        for (fix, verdict) in ["holds", "violated"].into_iter().enumerate() {
            let edit = &found["diagnostics"][0]["fixes"][fix]["edits"][0];
            let at = |key: &str| edit[key].as_u64().unwrap() as usize - 1;
            let mut lines = Vec::from_iter(text.lines().map(String::from));
            lines[at("line")]
                .replace_range(at("column")..at("end_column"), edit["text"].as_str().unwrap());
            assert_eq!(verdicts(&lines.join("\n"), &[]), [verdict], "{comment}");
        }
    }
}
