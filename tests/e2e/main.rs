//! Tests that drive the real binary, as a user or an editor does.

mod cases;
mod certificates;
mod claims;
mod cli;
mod client;
mod editor;
mod layout;
mod notations;
mod promises;
mod restrictions;
mod schemes;
mod smtlib;
mod solutions;
mod tutorial;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

const BINARY: &str = env!("CARGO_BIN_EXE_parikh");

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The grammars and equations in a folder of the repository.
fn inputs(folder: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(repository().join(folder))
        .sort_by_file_name()
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let found: Vec<PathBuf> = entries
        .filter(|path| path.extension().is_some_and(|ending| ending == "ixg" || ending == "weq"))
        .collect();
    assert!(!found.is_empty(), "{folder} has no inputs");
    found
}

struct Output {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Output {
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("no JSON in {:?}, with {:?}", self.stdout, self.stderr))
    }
}

fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Output {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that does not read its input may be gone already.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Output {
        status: output.status.code().expect("it was not killed"),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// Runs `parikh` with `input` on standard input. Unless the arguments set a timeout, it is too long to matter.
fn parikh(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let patience: &[&str] =
        if arguments.contains(&"--timeout") { &[] } else { &["--timeout", "600"] };
    run(Command::new(BINARY).current_dir(repository()).args(arguments).args(patience), input)
}

/// A grammar with `2 · 3 · 5 · … · 47` contexts, which no budget is enough for.
fn hard_grammar() -> String {
    let primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47];
    let mut text = format!(
        "Start -> Grow[f]\nGrow -> Grow[f] | a {}\n",
        primes.map(|p| format!("Mod{p}r0")).join(" ")
    );
    for p in primes {
        text.extend((0..p).map(|r| format!("Mod{p}r{r}[f] -> Mod{p}r{}\n", (r + 1) % p)));
        text += &format!("Mod{p}r0[] -> ε\n");
    }
    text + "assert |w|_a = 1\n"
}

fn strings(values: &Value, key: &str) -> Vec<String> {
    values.as_array().unwrap().iter().map(|value| value[key].as_str().unwrap().into()).collect()
}
