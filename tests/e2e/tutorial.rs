//! Follows `docs/tutorial.md`: saves its files, runs its commands, and compares their output.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{BINARY, repository, run};

/// Runs each `$ parikh …` of a `console` block, and returns how many there are.
fn follow(block: &str, folder: &Path) -> usize {
    let block = format!("\n{block}");
    let steps: Vec<&str> = block.split("\n$ parikh ").skip(1).collect();
    for step in &steps {
        let (arguments, expected) = step.split_once('\n').unwrap_or((step, ""));
        let script = format!("\"$0\" --timeout 600 {arguments} 2>&1");
        let output = run(Command::new("sh").args(["-c", &script, BINARY]).current_dir(folder), "");
        assert_eq!(output.stdout.trim_end(), expected.trim_end(), "parikh {arguments}");
    }
    steps.len()
}

#[test]
#[cfg(unix)]
fn the_commands_print_what_the_tutorial_shows() {
    let page = fs::read_to_string(repository().join("docs/tutorial.md")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut commands = 0;
    for pair in page.split("```").collect::<Vec<_>>().chunks_exact(2) {
        let (prose, (language, block)) = (pair[0], pair[1].split_once('\n').unwrap());
        if language == "console" {
            commands += follow(block, folder.path());
        } else {
            // The text before a file ends in its name, between backquotes.
            let name = prose.trim_end().strip_suffix("`:").unwrap().rsplit('`').next().unwrap();
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, block).unwrap();
        }
    }
    assert_eq!(commands, page.matches("\n$ ").count());
    assert!(commands > 0);
}
