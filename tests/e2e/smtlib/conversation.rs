//! `parikh solve -` as a tool uses it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use crate::{BINARY, parikh};

/// Only there to end a test that would hang.
const PATIENCE: Duration = Duration::from_secs(120);

/// Waits for each response before it sends the next text, and gives the exit status.
fn converse(turns: &[(&[u8], &str)]) -> i32 {
    let mut command = Command::new(BINARY);
    command.args(["solve", "--timeout", "600", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(output).lines().try_for_each(|line| sender.send(line.unwrap()))
    });
    for (text, expected) in turns {
        input.write_all(text).unwrap();
        for line in expected.lines() {
            let heard = lines.recv_timeout(PATIENCE);
            assert_eq!(heard.as_deref(), Ok(line), "{}", String::from_utf8_lossy(text));
        }
    }
    // The input is still open, so it is `exit` that ends it.
    assert_eq!(lines.recv_timeout(PATIENCE), Err(mpsc::RecvTimeoutError::Disconnected));
    child.wait().unwrap().code().unwrap()
}

#[test]
fn each_command_is_answered_as_it_arrives() {
    let status = converse(&[
        (b"(set-option :print-success true)", "success"),
        (b"(set-option :colour blue)", "unsupported"),
        (b"(get-info :error-behavior)", "(:error-behavior continued-execution)"),
        (b"(declare-const |let| String) ; a comment with (\n(declare-const p ", "success"),
        (b"Bool) (echo \"a \"\")\"\" b\")", "success\n\"a \"\")\"\" b\""),
        (b"(echo \"\") (assert (=> p (= |let| \"\xc3", "\"\""),
        (b"\xa9\")))", "success"),
        (b"(check-sat-assuming (p))", "sat"),
        (b"(get-value (|let| (str.len |let|)))", r#"((|let| "\u{e9}") ((str.len |let|) 1))"#),
        (b"(assert (= |let| \"\"))", "success"),
        (b"(check-sat-assuming (p)) (check-sat-assuming ((not p)))", "unsat\nsat"),
        (b"(push 2) (get-info :assertion-stack-levels)", "success\n(:assertion-stack-levels 2)"),
        (b"(exit)", "success"),
    ]);
    assert_eq!(status, 0);
}

#[test]
fn no_sat_ignores_an_assertion_that_has_failed() {
    let status = converse(&[
        (b"(declare-const x String) (push)\r\n", ""),
        (
            b"(assert (= (str.rev x) x))\n",
            "(error \"line 2: the operator `str.rev` is not supported\")",
        ),
        (b"(check-sat)", "unknown"),
        (
            b"(get-info :reason-unknown)",
            "(:reason-unknown \"a command has failed, and what it asserts is missing\")",
        ),
        (b"(push) (pop) (check-sat) (assert false) (check-sat)", "unknown\nunsat"),
        (b"(pop) (check-sat)", "sat"),
        (b"(asert false)", "(error \"line 3: the command `asert` is not supported\")"),
        (b"(check-sat) (reset-assertions) (check-sat) (exit)", "unknown\nsat"),
    ]);
    assert_eq!(status, 2);
}

#[test]
fn declarations_last_as_the_standard_says() {
    let global = "(set-option :global-declarations true)";
    let cases = [
        ("", "(pop)", false),
        ("", "(reset-assertions)", false),
        (global, "(pop)", true),
        (global, "(reset-assertions)", true),
        (global, "(reset)", false),
    ];
    for (option, command, lasts) in cases {
        let script = format!(
            "{option} (push) (declare-const p Bool) (define-fun q () Bool p) (assert (not p)) \
             {command} (assert q) (check-sat)"
        );
        let output = parikh(&["solve", "-"], &script);
        assert_eq!((output.stdout == "sat\n", output.status == 0), (lasts, lasts), "{script}");
    }
}

#[test]
fn a_file_goes_on_after_an_error_too() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("two.smt2");
    std::fs::write(&file, "(check-sat)\n(define-fun f () Int true)\n(check-sat)").unwrap();
    let output = parikh(&["solve", file.to_str().unwrap()], "");
    let expected = "sat\n(error \"line 2: this has the sort `Bool`, not `Int`\")\nsat\n";
    assert_eq!((output.stdout.as_str(), output.status), (expected, 2));
    assert!(output.stderr.contains("two.smt2:2:22"), "{}", output.stderr);
}

#[test]
fn broken_input_ends_with_an_error() {
    for script in [&b"(check-sat) (assert \xff)"[..], b"(check-sat) (assert", b"(check-sat) \""] {
        let output = parikh(&["solve", "-"], script);
        assert!(output.stdout.starts_with("sat\n(error \"line 1: ") && output.status == 2);
    }
    let unsat = parikh(&["solve", "-"], "(assert false) (check-sat) (get-value (1))");
    assert_eq!(
        (unsat.stdout.as_str(), unsat.status),
        ("unsat\n(error \"there is no model\")\n", 2)
    );
}

/// The responses other than errors.
fn answers(script: impl AsRef<[u8]>) -> String {
    let output = parikh(&["solve", "-"], script).stdout;
    Vec::from_iter(output.lines().filter(|line| !line.starts_with("(error"))).join(" ")
}

#[test]
fn no_refused_command_leads_to_a_wrong_answer() {
    let deep =
        format!("(define-fun true () Bool {}false{})", "(and ".repeat(5001), ")".repeat(5001));
    for (script, expected) in [
        ("(push 15000)(push 15000)(assert false)(pop 30000)", "sat"),
        ("(push 30000)(assert false)(pop 1)", "sat"),
        ("(push 99999999999999999999999)(assert false)(pop 1)", "unknown"),
        ("(push)(push x)(assert false)(pop)(assert false)(pop)", "unknown"),
        ("(push)(assert false)(pop 1 1)", "unknown"),
        ("(push)(assert false)(Pop 1)", "unknown"),
        ("(push)(assert false) pop", "unknown"),
        ("(assert false)(reset all)", "unknown"),
        ("(assert false)(reset-assertions 0)", "unknown"),
        ("(assert false)(pop x)(reset-assertions)", "sat"),
        ("(assert false)(pop 99999999999999999999999)", "unsat"),
        ("(declare-fun str.len (String) Int)(assert (< (str.len \"\") 0))", "unknown"),
        ("(define-fun abs ((x Int)) Int (str.to_int 1))(assert (< (abs 1) 0))", "unknown"),
        ("(define-fun-rec abs ((x Int)) Int (- 1))(assert (< (abs 1) 0))", "unknown"),
        ("(declare-const -1 Real)(assert (> -1 0))", "unknown"),
        ("(define-sort Int () Real)(declare-const x Int)(assert (< 0 x 1))", "unknown"),
        ("(declare-datatypes ((T 0)) (((true) (b))))(assert (distinct true true))", "unknown"),
        ("(assert (! (missing) :named false))(assert false)", "unknown"),
        ("(define-const k Int 1)(define-const k Int 2)(assert (= k 2))", "unknown"),
        (&format!("{deep}(assert (not true))"), "unknown"),
        ("(declare-const x Int)(declare-fun x () Int)(assert (< x x))", "unsat"),
        ("(declare-const x Real)(declare-datatype T ((c (s Int))))(assert false)", "unsat"),
        ("(check-sat)(check-sat-assuming (missing))(get-value (1))", "sat sat"),
    ] {
        assert_eq!(answers(format!("{script}(check-sat)")), expected, "{script:.200}");
    }
}

#[test]
fn a_comment_may_hold_any_bytes_and_a_name_or_a_string_may_not() {
    let file = tempfile::Builder::new().suffix(".smt2").tempfile().unwrap();
    let path = file.path().to_str().unwrap();
    let start = b"; caf\xe9\n(set-info :source |M\xfcller|)(declare-const x ; \xff\xc3\nString)";
    for (rest, status) in [
        (&b"(assert (= x \"\\u{fffd}\")) ; \xe2\x82"[..], 0),
        (b"(assert (= x \"\xe9\"))", 2),
        (b"(declare-const |\xe9| Int)", 2),
    ] {
        let script = [start, rest].concat();
        std::fs::write(&file, &script).unwrap();
        for call in
            [&["solve", "-"][..], &["solve", path], &["solve", "--json", "-"], &["hull", path]]
        {
            let output = parikh(call, &script);
            let says_why = (output.stdout + &output.stderr).contains("save the file as UTF-8");
            assert_eq!((output.status, says_why), (status, status == 2), "{call:?} {rest:?}");
        }
    }
}
