//! `parikh solve`.

mod conversation;
mod theory;

use fastrand::Rng;

use crate::{parikh, repository};

const DECLARATIONS: &str = "(declare-const x String) (declare-fun y () String) (declare-const z String) (declare-const n Int)\n";

fn answers(script: &str) -> String {
    parikh(&["solve", "-"], format!("{DECLARATIONS}{script}")).stdout
}

#[test]
fn every_operator_has_its_standard_meaning() {
    let cases = [
        (r#"(= (str.++ "a" x) (str.++ x "b"))"#, "unsat"),
        (r#"(and (= (str.++ "ab" x) (str.++ x "ab")) (= (str.len x) (+ (* 2 n) 1)))"#, "unsat"),
        (
            r#"(and (= (str.++ x y) (str.++ y x)) (distinct x y "") (> (str.len x) (str.len y) 2))"#,
            "sat",
        ),
        (r#"(and (distinct x y z) (= 1 (str.len x) (str.len y) (str.len z)))"#, "sat"),
        (
            r#"(and (distinct x y z) (str.in_re (str.++ x y z) ((_ re.^ 3) (re.range "a" "b"))) (= 1 (str.len x) (str.len y)))"#,
            "unsat",
        ),
        (r#"(and (not (str.in_re x (re.* (re.range "a" "z")))) (str.in_re x re.allchar))"#, "sat"),
        (
            r#"(str.in_re x (re.inter (re.+ (str.to_re "ab")) (re.comp ((_ re.loop 1 3) (str.to.re "ab"))) (re.diff re.all (re.++ (str.to_re "ababab") re.all))))"#,
            "unsat",
        ),
        (
            r#"(let ((u (str.++ x x))) (or (= u "aba") (and (= u y) (not (= (str.len y) (* (str.len x) 2))))))"#,
            "unsat",
        ),
        (r#"(not (= "\u{41}""\u0042" (str.++ (_ char #x41) "\u{22}" "B")))"#, "unsat"),
        (r#"(not (= (str.len "\u{110000}\n") 12))"#, "unsat"),
        (
            r#"(and (=> (< n 0) (= x "a")) (xor (= x "a") true) (ite (>= n 0) (< (- n) (- 5)) false))"#,
            "sat",
        ),
        (r#"(and (= (str.++ x y) (str.++ y x)) (not (= (str.++ x x y) (str.++ y x x))))"#, "unsat"),
    ];
    for (formula, answer) in cases {
        assert_eq!(
            answers(&format!("(assert {formula}) (check-sat)")),
            format!("{answer}\n"),
            "{formula}"
        );
    }
}

/// Each term with its value by the standard. Once it is evaluated, and once each argument is hidden
/// in a variable, so that the searches must find the value and refute all others.
#[test]
fn functions_have_their_standard_values_at_the_edges() {
    let cases = [
        ("str.at", r#""abc" 2"#, r#""c""#),
        ("str.at", r#""abc" 3"#, r#""""#),
        ("str.at", r#""abc" -1"#, r#""""#),
        ("str.substr", r#""abc" 1 5"#, r#""bc""#),
        ("str.substr", r#""abc" -1 3"#, r#""""#),
        ("str.substr", r#""abc" 1 0"#, r#""""#),
        ("str.indexof", r#""abab" "ab" 1"#, "2"),
        ("str.indexof", r#""ab" "" 2"#, "2"),
        ("str.indexof", r#""ab" "" 3"#, "(- 1)"),
        ("str.indexof", r#""ab" "a" -1"#, "(- 1)"),
        ("str.contains", r#""" """#, "true"),
        ("str.contains", r#""aba" "aa""#, "false"),
        ("str.prefixof", r#""ab" "abc""#, "true"),
        ("str.prefixof", r#""abc" "ab""#, "false"),
        ("str.suffixof", r#""bc" "abc""#, "true"),
        ("str.replace", r#""aaa" "aa" "b""#, r#""ba""#),
        ("str.replace", r#""ab" "" "c""#, r#""cab""#),
        ("str.replace_all", r#""aaaaa" "aa" "a""#, r#""aaa""#),
        ("str.replace_all", r#""ab" "" "c""#, r#""ab""#),
        ("abs", "-7", "7"),
    ];
    for (function, arguments, value) in cases {
        let call = format!("({function} {arguments})");
        assert_eq!(
            answers(&format!("(check-sat) (get-value ({call}))")),
            format!("sat\n(({call} {value}))\n")
        );
        let (mut script, mut names) = (String::new(), String::new());
        for (at, argument) in arguments.split(' ').enumerate() {
            let sort = if argument.starts_with('"') { "String" } else { "Int" };
            let hidden = format!("(or (= v{at} {argument}) (< (str.len x) 0))");
            script += &format!("(declare-const v{at} {sort}) (assert {hidden})");
            names += &format!(" v{at}");
        }
        let same = format!("(= ({function}{names}) {value})");
        script += &format!("(check-sat-assuming ({same})) (check-sat-assuming ((not {same})))");
        assert_eq!(answers(&script), "sat\nunsat\n", "{call}");
    }
}

#[test]
fn what_programs_ask_is_decided() {
    let cases = [
        ("(and (= (div n (- 2)) 4) (= (mod n (- 2)) 1) (distinct n (- 7)))", "unsat"),
        ("(= (* 6 n) (+ (* 4 (str.len x)) (* 10 (str.len y)) 1))", "unsat"),
        (r#"(str.contains (str.substr x 0 (str.indexof x "/" 0)) "/")"#, "unsat"),
        ("(and (str.contains x y) (str.contains y z) (not (str.contains x z)))", "unsat"),
        ("(and (str.prefixof x y) (str.suffixof y x) (distinct x y))", "unsat"),
        (r#"(and (= (str.indexof x "ab" 3) 700) (= (str.at x 2) "a"))"#, "sat"),
        (r#"(and (str.in_re x (re.* (re.range "0" "9"))) (= (str.at x n) "a"))"#, "unsat"),
        (r#"(= (ite (< n 0) x (str.++ x "a")) (str.replace x "b" "cc") "bcc")"#, "unsat"),
        (r#"(and (str.in_re x (re.+ (str.to_re y))) (= (str.len x) 6) (= y "ab"))"#, "sat"),
        (r#"(and (str.in_re "abab" (re.+ (str.to_re y))) (distinct y "ab" "abab"))"#, "unsat"),
        (r#"(distinct (re.* (re.* (str.to_re "a"))) (re.opt (re.+ (str.to_re "a"))))"#, "unsat"),
        (r#"(= re.allchar (re.range "\u{0}" "\u{2fffe}"))"#, "unsat"),
        (r#"(str.in_re x (re.++ re.all (str.to_re "a") ((_ re.^ 30) re.allchar)))"#, "sat"),
    ];
    for (formula, answer) in cases {
        assert_eq!(answers(&format!("(assert {formula})")), format!("{answer}\n"), "{formula}");
    }
}

#[test]
fn a_language_can_be_a_constant() {
    let answers = |script: &str| answers(&format!("(declare-const r RegLan) {script}"));
    let defined = r#"(assert (= r (re.+ (str.to_re "ab")))) (assert (str.in_re x r))"#;
    assert_eq!(answers(&format!("{defined} (assert (= (str.len x) 3))")), "unsat\n");
    assert!(
        answers(&format!("{defined} (check-sat) (get-model)"))
            .contains(r#"(define-fun r () RegLan (re.+ (str.to_re "ab")))"#)
    );
    let free = "(assert (str.in_re x r)) (assert (str.in_re y (re.comp r)))";
    assert_eq!(
        answers(&format!("{free} (check-sat) (check-sat-assuming ((= x y)))")),
        "sat\nunsat\n"
    );
}

#[test]
fn the_length_of_a_replacement_counts() {
    let count = "(define-fun lost ((s String) (part String)) Int \
                   (- (str.len s) (str.len (str.replace_all s part \"\"))))";
    let commutes = r#"(assert (= (str.++ "aab" x) (str.++ x "aab")))"#;
    let cases = [
        (r#"(distinct (lost x "a") (* 2 (lost x "b")))"#, "unsat"),
        (r#"(distinct (lost x "aa") (lost x "ab"))"#, "unsat"),
        (r#"(> (lost x "ba") (lost x "ab"))"#, "unsat"),
        (r#"(= (lost x "ba") 200)"#, "sat"),
        (r#"(= 1 (mod (lost (str.replace_all x "ab" "a") "a") 2))"#, "unsat"),
        (r#"(str.contains (str.replace_all x "aa" "") "a")"#, "unsat"),
    ];
    for (formula, answer) in cases {
        let script = format!("{count} {commutes} (assert {formula})");
        assert_eq!(answers(&script), format!("{answer}\n"), "{formula}");
    }
}

#[test]
fn conflicts_are_learnt() {
    // Without learning, the choices before the contradiction make 2⁶⁰ cases.
    let mut script = String::new();
    for at in 0..60 {
        script += &format!("(declare-const s{at} String)");
        script += &format!(r#"(assert (or (= (str.++ s{at} "a") y) (= (str.++ s{at} "b") y)))"#);
    }
    script += r#"(assert (or (= (str.++ x "a") (str.++ "b" x)) (= (str.++ x x) "aba")))"#;
    assert_eq!(answers(&script), "unsat\n");
}

#[test]
fn old_scripts_are_read_as_meant_or_refused() {
    let solve = |script: &str| parikh(&["solve", "-"], script);
    let same = r#"(assert (= "\x41\n\101" "A\u{a}A")) (check-sat)"#;
    assert_eq!(solve(&format!("(set-info :smt-lib-version 2.5) {same}")).stdout, "sat\n");
    let new = solve(&format!("(set-info :smt-lib-version 2.6) {same}"));
    assert_eq!((new.stdout.as_str(), new.stderr.as_str()), ("unsat\n", ""));
    let unstated = solve(same);
    assert!(unstated.stdout == "unsat\n" && unstated.stderr.contains("is read as 4 here"));

    let old = r#"(assert (str.in.re "b" (re.complement (re.loop (str.to.re "a") 1 2))))"#;
    assert_eq!(solve(old).stdout, "sat\n");
    for doubtful in [format!("{old} {same}"), same.replace("(check-sat)", old) + "(check-sat)"] {
        let output = solve(&doubtful);
        assert!(output.stdout.starts_with("(error") && output.stdout.ends_with(")\nunknown\n"));
    }
    // An old name shows the age of a script even if its operator is not supported.
    let unsupported = same.replace("(check-sat)", r#"(assert (= (str.to.int "1") 1)) (check-sat)"#);
    assert!(solve(&unsupported).stdout.ends_with(")\nunknown\n"));
    assert_eq!(solve(r#"(set-info :smt-lib-version 2.5) (assert (= "\q" "q"))"#).status, 2);
}

#[test]
fn commands_keep_their_standard_meaning() {
    let cases = [
        ("(declare-const |0| Int) (assert (distinct |0| 0))", "sat"),
        ("(assert (let ((|1| 2)) (= 1 2)))", "unsat"),
        ("(assert (! (= x y) :named same)) (assert (not same))", "unsat"),
        ("(check-sat) (assert (= x y)) (get-model)", "sat\n(error \"there is no model\")"),
        (
            "(push 3) (assert false) (pop 1) (check-sat) (assert false) (pop 0) (check-sat) (pop 2) (check-sat)",
            "sat\nunsat\nsat",
        ),
        ("(push 0) (assert false) (push 2) (pop 1) (push) (pop 2) (check-sat)", "unsat"),
    ];
    for (script, expected) in cases {
        assert_eq!(answers(script), format!("{expected}\n"), "{script}");
    }
}

#[test]
fn a_long_file_has_every_response_but_few_excerpts() {
    let folder = tempfile::tempdir().unwrap();
    let solve = |script: String| {
        let path = folder.path().join("long.smt2");
        std::fs::write(&path, script).unwrap();
        parikh(&["solve", "--timeout", "0.1", path.to_str().unwrap()], "")
    };
    let faulty = solve("(assert missing)".repeat(300));
    assert_eq!(faulty.stdout.matches("(error").count(), 300);
    assert_eq!(faulty.stderr.matches("error[").count(), 20);
    let incremental = solve("(assert true) (check-sat)\n".repeat(6000));
    assert_eq!(incremental.stdout.lines().count(), 6000);
    assert!(!incremental.stdout.contains("error"));
}

#[test]
fn a_model_too_long_to_check_is_not_claimed() {
    let sides = format!("(assert (= (str.++ {}) (str.++ {})))", "x ".repeat(500), "y ".repeat(500));
    for script in
        ["(assert (= (str.len x) 1000001))", &format!("(assert (= (str.len x) 900000)) {sides}")]
    {
        let found =
            parikh(&["solve", "--json", "--timeout", "3", "-"], format!("{DECLARATIONS}{script}"))
                .json();
        assert_eq!(found["answers"][0], "unknown");
    }
}

#[test]
fn a_wide_disjunction_is_split_one_case_at_a_time() {
    let names = |stem: &str| (0..8000).map(|i| format!("{stem}{i} ")).collect::<String>();
    let declarations: String = (names("p") + &names("q"))
        .split_whitespace()
        .map(|name| format!("(declare-const {name} Bool)"))
        .collect();
    assert_eq!(
        answers(&format!(
            "{declarations} (assert (and {})) (assert (or {}))",
            names("p"),
            names("q")
        )),
        "sat\n"
    );
}

#[test]
fn a_model_is_printed_with_escapes() {
    let script = r#"(define-fun twice ((s String)) String (str.++ s s)) (assert (= (twice x) "é""é""")) (assert (= (- n) (str.len x))) (check-sat) (get-model)"#;
    let model = answers(script);
    assert!(
        model.starts_with("sat\n(\n  (define-fun x () String \"\\u{e9}\"\"\")\n")
            && model.contains("(define-fun n () Int (- 2))"),
        "{model}"
    );
}

#[test]
fn the_example_gets_the_answers_in_its_comments() {
    let text =
        std::fs::read_to_string(repository().join("grammar-spec/examples/conjugacy.smt2")).unwrap();
    let noted: String = text
        .lines()
        .filter_map(|line| line.strip_prefix("(check-sat) ; "))
        .map(|answer| format!("{answer}\n"))
        .collect();
    assert!(!noted.is_empty() && parikh(&["solve", "-"], &text).stdout.starts_with(&noted));
}

#[test]
fn another_operator_is_named_with_its_line() {
    let output = parikh(&["solve", "-"], format!("{DECLARATIONS}\n(assert (= x (str.rev x)))"));
    assert_eq!(
        (output.stdout.as_str(), output.status),
        ("(error \"line 3: the operator `str.rev` is not supported\")\n", 2)
    );
    assert!(
        answers("(assert (not (exists ((k Int)) (= k n))))")
            .contains("`exists` is not supported under a negation")
    );
}

#[test]
fn a_conjunction_has_a_hull_with_the_letters_that_it_never_mentions() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("commute.smt2");
    let hull = |assertion: &str| {
        std::fs::write(
            &file,
            format!("(declare-const x String) (assert (= (str.++ \"ab\" x) (str.++ x \"ab\"))) {assertion}"),
        )
        .unwrap();
        parikh(&["hull", "--json", file.to_str().unwrap()], "")
    };
    assert_eq!(hull("").json()["relations"], serde_json::json!(["|x|_a = |x|_b", "|x|_other = 0"]));
    assert_eq!(hull("(assert (> (str.len x) 1))").status, 2);
}

type Test = Box<dyn Fn(&[String; 2]) -> bool>;

/// A formula over `x` and `y`, and its truth by the definition.
fn formula(rng: &mut Rng, depth: usize) -> (String, Test) {
    let word = |rng: &mut Rng| {
        let parts: Vec<&str> =
            (0..rng.usize(1..4)).map(|_| ["x", "y", "\"a\"", "\"b\""][rng.usize(..4)]).collect();
        let text = format!("(str.++ {} \"\")", parts.join(" "));
        let part = |part: &&str, values: &[String; 2]| {
            ["x", "y"]
                .iter()
                .position(|name| name == part)
                .map_or(part.replace('"', ""), |at| values[at].clone())
        };
        (text, move |values: &[String; 2]| {
            parts.iter().map(|own| part(own, values)).collect::<String>()
        })
    };
    let ((left, u), (right, v)) = (word(rng), word(rng));
    match rng.usize(..if depth == 0 { 4 } else { 9 }) {
        0 | 1 => (format!("(= {left} {right})"), Box::new(move |values| u(values) == v(values))),
        2 => (
            format!("(< (str.len {left}) (str.len {right}))"),
            Box::new(move |values| u(values).len() < v(values).len()),
        ),
        3 => (
            format!("(str.in_re {left} (re.* (str.to_re \"ab\")))"),
            Box::new(move |values| u(values).replace("ab", "").is_empty()),
        ),
        choice => match (choice, formula(rng, depth - 1), formula(rng, depth - 1)) {
            (4 | 5, (text, test), _) => {
                (format!("(not {text})"), Box::new(move |values| !test(values)))
            }
            (6, a, b) => (
                format!("(or {} {})", a.0, b.0),
                Box::new(move |values| a.1(values) || b.1(values)),
            ),
            (_, a, b) => (
                format!("(and {} {})", a.0, b.0),
                Box::new(move |values| a.1(values) && b.1(values)),
            ),
        },
    }
}

#[test]
fn answers_agree_with_exhaustive_search_on_random_formulas() {
    let mut rng = Rng::with_seed(1);
    let words: Vec<String> = (0..=3)
        .flat_map(|length| {
            (0..3usize.pow(length))
                .map(move |n| (0..length).map(|i| ['a', 'b', 'c'][n / 3usize.pow(i) % 3]).collect())
        })
        .collect();
    let mut counts = [0; 2];
    for _ in 0..150 {
        let (text, test) = formula(&mut rng, 3);
        let script = format!("{DECLARATIONS}(assert {text}) (check-sat) (get-model)");
        let found = parikh(&["solve", "--json", "--timeout", "1", "-"], script).json();
        if found["answers"][0] == "sat" {
            counts[0] += 1;
            assert!(
                test(
                    &["x", "y"].map(|name| found["model"][name].as_str().unwrap().replace('"', ""))
                ),
                "{text}"
            );
        } else if found["answers"][0] == "unsat" {
            counts[1] += 1;
            assert!(
                !words.iter().any(|x| words.iter().any(|y| test(&[x.clone(), y.clone()]))),
                "{text}"
            );
        }
    }
    assert!(counts[0] > 50 && counts[1] > 20, "{counts:?}");
}
