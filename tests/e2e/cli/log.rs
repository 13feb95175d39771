//! The log, on standard error and in the editor.

use std::process::Command;

use serde_json::json;

use crate::client::{Client, range};
use crate::{BINARY, Output, parikh, run};

const GRAMMAR: &str = "S -> a S b | ε\nassert |w|_a = |w|_b\n";

fn check_with_variable(value: &str) -> Output {
    run(Command::new(BINARY).args(["check", "-"]).env("PARIKH_LOG", value), GRAMMAR)
}

/// The line of a finished phase, which starts with its name and its sizes.
fn has_phase(log: &str, phase: &str) -> bool {
    log.lines().any(|line| line.contains(&format!("> {phase}")) && line.ends_with(" ms"))
}

#[test]
fn the_log_has_the_phases_with_their_sizes_and_changes_no_result() {
    let (quiet, verbose) =
        (parikh(&["check", "-"], GRAMMAR), parikh(&["check", "-v", "-"], GRAMMAR));
    assert_eq!(quiet.stderr, "");
    assert_eq!((&verbose.stdout, verbose.status), (&quiet.stdout, quiet.status));
    let reading = format!("reading (bytes={})", GRAMMAR.len());
    for phase in [&reading, "contexts (nodes=", "verdict", "preparing the output"] {
        assert!(has_phase(&verbose.stderr, phase), "{phase} in {}", verbose.stderr);
    }
    assert!(!verbose.stderr.contains("begins"));
    assert!(parikh(&["check", "-vv", "-"], GRAMMAR).stderr.contains("begins"));
}

#[test]
fn equations_and_scripts_have_phases_of_their_own() {
    let log = parikh(&["hull", "-v", "-"], "abX = Xba").stderr;
    assert!(has_phase(&log, "solution graph (variables=1"), "{log}");
    let log = parikh(&["solve", "-v", "grammar-spec/examples/conjugacy.smt2"], "").stderr;
    assert!(has_phase(&log, "check-sat (assertions="), "{log}");
}

#[test]
fn the_variable_sets_the_level_and_a_wrong_one_is_passed_over() {
    assert!(has_phase(&check_with_variable("INFO").stderr, "verdict"));
    assert_eq!(check_with_variable("off").stderr, "");
    let wrong = check_with_variable("loud");
    assert!(wrong.stderr.contains("takes off, info, debug or trace"), "{}", wrong.stderr);
    assert_eq!(wrong.status, 0);
}

#[test]
fn the_editor_gets_the_log_once_it_asks() {
    let (mut client, uri) = (Client::start(), "file:///brackets.ixg");
    client.open(uri, GRAMMAR);
    client.diagnostics(uri);
    assert!(client.log.iter().all(|message| message["method"] != "window/logMessage"));
    let settings = json!({ "settings": { "parikh": { "log": true } } });
    client.notify("workspace/didChangeConfiguration", settings);
    client.edit(uri, range((0, 5), (0, 5)), "a ");
    for phase in ["reading (bytes=", "verdict"] {
        client.notification("window/logMessage", |params| {
            let line = params["message"].as_str().unwrap();
            line.contains("] brackets.ixg > ") && has_phase(line, phase)
        });
    }
    client.exit();
}
