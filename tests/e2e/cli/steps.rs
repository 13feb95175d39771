//! `--steps` and `--jobs`.

use std::process::Command;

use crate::{BINARY, Output, hard_grammar, inputs, repository, run, strings};

fn limited(arguments: &[&str], steps: &str, jobs: &str, input: &str) -> Output {
    let limits = ["--json", "--steps", steps, "--jobs", jobs];
    run(Command::new(BINARY).current_dir(repository()).args(arguments).args(limits), input)
}

#[test]
fn the_output_does_not_depend_on_the_jobs() {
    let mut unfinished = 0;
    for path in inputs("tests/cases") {
        // So few steps that many runs end halfway, and enough for several rounds.
        for (command, steps) in [("check", "2000"), ("check", "1000000"), ("slice", "20000")] {
            let arguments = [command, path.to_str().unwrap()];
            let [alone, shared] = ["1", "2"].map(|jobs| limited(&arguments, steps, jobs, ""));
            assert_eq!((alone.status, &alone.stdout), (shared.status, &shared.stdout));
            unfinished += usize::from(alone.status == 3);
        }
    }
    assert!(unfinished > 20, "only {unfinished} runs have used up their steps");
}

#[test]
fn each_assertion_has_steps_of_its_own() {
    let hard = "assert |X|_a * |Y|_b != 1000003 * |Z|_a + 999331\n".repeat(5);
    let text = format!("XabY = YbaZ\n{hard}assert |X| = |Z|\n");
    let found = limited(&["check", "-"], "300000", "1", &text).json();
    assert_eq!(strings(&found["assertions"], "verdict").last().unwrap(), "holds");
    let found = limited(&["check", "-"], "300000", "2", &hard_grammar());
    assert_eq!(found.status, 3);
    assert!(found.stdout.contains("steps"), "{}", found.stdout);
}
