//! The operators and commands beyond equations, each with a script that has no model and a
//! neighbour that has one.

use crate::parikh;

const DECLARATIONS: &str = "(declare-const x String) (declare-const y String) \
    (declare-const z String) (declare-const m Int) (declare-const n Int)";

fn responses(script: &str) -> String {
    parikh(&["solve", "--steps", "2000000000", "-"], format!("{DECLARATIONS}{script}")).stdout
}

#[test]
fn a_refutation_ends_where_a_model_is_planted() {
    let powers = r#"(str.in_re x (re.* (str.to_re "ab"))) (str.in_re y (re.+ (str.to_re "@")))"#;
    let tiles =
        |top: &str| format!(r#"(str.replace_all (str.replace_all x "1" "{top}") "2" "ba")"#);
    for (formula, without, with) in [
        (r#"(<= 0 n @) (= (str.len (str.++ "v" (str.from_int n))) 5)"#, "999", "1000"),
        ("(<= 0 n @) (> (str.len (str.from_int n)) 3)", "999", "1000"),
        ("(<= @ m) (<= @ n) (< m n) (= (str.from_int m) (str.from_int n))", "0", "(- 2)"),
        (r#"(= (str.to_int (str.++ x "@")) 120)"#, "1", "0"),
        ("(= (str.to_int x) 1234567890123456789012345) (= (str.len x) @)", "24", "30"),
        (
            r#"(<= 0 (str.to_int x)) (distinct (str.to_int (str.++ "@" x)) (str.to_int x))"#,
            "00",
            "01",
        ),
        (
            r#"(<= 0 (str.to_int x)) (distinct (str.to_int (str.++ x "@")) (* 100 (str.to_int x)))"#,
            "00",
            "0",
        ),
        ("(<= 0 (str.to_int y)) (@ (str.to_int (str.++ x y)) (str.to_int x))", "<", "<="),
        (
            "(<= 0 m n) (@ (str.len (str.from_int n)) (str.len (str.from_int m))) (< 100000 m)",
            "<",
            "<=",
        ),
        (
            r#"(< 100000 (str.to_int x)) (distinct (str.from_int (str.to_int x)) x) (not (str.prefixof "@" x))"#,
            "0",
            "00",
        ),
        (r#"(str.in_re x (re.+ (re.range "0" "@"))) (< 1 (str.to_int (str.at x n)))"#, "1", "2"),
        ("(= (str.to_code (str.from_code n)) n @)", "196608", "196607"),
        ("(str.< x y) (str.< y z) (str.< @)", "z x", "x z"),
        (r#"(str.prefixof "@" x) (str.< "m" x "n")"#, "n", "m"),
        (r#"(str.contains (str.replace_re@ x (re.range "<" ">") "") "<")"#, "_all", ""),
        (r#"(= (str.replace_re_all x (re.+ (str.to_re "a")) "@") "bbb") (= x "aaa")"#, "bb", "b"),
        (&format!("{powers} (not (str.contains (str.++ x y x) (str.++ y x x)))"), "abab", "a"),
        (
            &format!(r#"(str.in_re x (re.+ (re.range "1" "2"))) (= {} {})"#, tiles("ab"), {
                r#"(str.replace_all (str.replace_all x "1" "@") "2" "a")"#
            }),
            "bb",
            "abb",
        ),
        (
            "(str.in_re x ((_ re.loop 9 30000) (re.range \"a\" \"b\"))) (< @ (str.len x))",
            "30000",
            "20",
        ),
        (
            r#"(= re.none (re.inter (re.++ re.all (str.to_re "a") ((_ re.^ 40) re.allchar))
            (re.++ re.all (str.to_re "b") ((_ re.^ @) re.allchar))))"#,
            "41",
            "40",
        ),
    ] {
        for (filling, answer) in [(without, "unsat\n"), (with, "sat\n")] {
            let formula = formula.replace('@', filling);
            assert_eq!(responses(&format!("(assert (and {formula}))")), answer, "{formula}");
        }
    }
}

#[test]
fn a_core_has_just_what_is_needed() {
    let script = "(assert (! (= x y) :named |the same|)) (assert (! (< m n) :named apart)) \
        (assert (= n (str.len y))) (assert (! (< (str.len x) 2) :named short)) (check-sat) \
        (get-unsat-core) (check-sat-assuming ((< m 0) (= n 2))) (get-unsat-core) \
        (get-unsat-assumptions)";
    let refusal = "(error \"the last check has not answered `unsat`\")";
    assert_eq!(
        responses(script),
        format!("sat\n{refusal}\nunsat\n(|the same| short)\n((= n 2))\n")
    );
}

#[test]
fn sorts_have_names_of_their_own_that_last_as_long_as_their_level() {
    let script = "(push) (define-sort x () String) (define-sort Second (A B) B) \
        (define-fun r () (RegEx (Second Int x)) re.none) (assert (str.in_re (as x x) r)) \
        (check-sat) (pop) (define-sort x () Int) (assert (< ((as - x) n) 0)) (check-sat) \
        (get-value ((as x x)))";
    let refusal = "(error \"line 1: this has the sort `String`, not `Int`\")";
    assert_eq!(responses(script), format!("unsat\nsat\n{refusal}\n"));
}

#[test]
fn what_is_left_out_is_named() {
    for (command, part) in [
        ("(assert (forall ((k Int)) (< k n)))", "quantifiers"),
        ("(assert (not (exists ((k Int)) (< k n))))", "quantifier"),
        ("(define-fun-rec f ((k Int)) Int (f k))", "recursive functions"),
        ("(declare-fun f (Int) Int)", "uninterpreted functions"),
        ("(declare-const s (Seq Int))", "sequences"),
        ("(assert (= x (as seq.empty String)))", "sequences"),
    ] {
        assert!(responses(command).contains(part), "{command}: {}", responses(command));
    }
}
