//! What `--timeout` covers, and the reasons for `unknown`.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::{BINARY, hard_grammar, parikh};

#[test]
fn an_input_that_never_ends_gives_no_result() {
    let children = ["check", "hull", "slice", "words", "fmt", "solve"].map(|verb| {
        let mut command = Command::new(BINARY);
        command.args([verb, "--json", "--timeout", "0.1", "-"]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap()
    });
    for mut child in children {
        let _open = child.stdin.take();
        let output = child.wait_with_output().unwrap();
        let object: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(object["reason"], "the time budget of 0.1 s ran out while reading the input");
        assert_eq!(output.status.code(), Some(3));
    }
}

#[test]
fn an_unknown_names_the_time_only_if_that_ran_out() {
    let late = parikh(&["check", "--timeout", "0.2", "-"], hard_grammar());
    assert!(late.stdout.contains("the time budget of 0.2 s ran out"), "{}", late.stdout);
    // No square but 0 is twice a square, which takes number theory to see.
    let squares = "S -> P Q\nP -> P[f] | A\nQ -> Q[f] | B\n\
                   A[f] -> A C C a\nC[f] -> C a\nB[f] -> B D D b\nD[f] -> D b\n\
                   A[] -> ε\nB[] -> ε\nC[] -> ε\nD[] -> ε\n\
                   assert |w|_a = 2|w|_b implies |w| = 0\n";
    let open = parikh(&["check", "-"], squares);
    assert_eq!(open.status, 3);
    assert!(open.stdout.contains("no method"), "{}", open.stdout);
    assert!(!open.stdout.contains("ran out"), "{}", open.stdout);
}
