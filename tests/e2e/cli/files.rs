//! What the command line does with files, links and streams.
#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::os::unix::fs::{MetadataExt, symlink};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::{BINARY, Output, hard_grammar, run};

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// Runs a line of shell in a folder, with `$0` for the binary.
fn shell(folder: &TempDir, line: &str) -> Output {
    run(Command::new("sh").args(["-c", line, BINARY]).current_dir(folder), "")
}

fn text_of(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn a_full_or_closed_standard_error_changes_no_result() {
    let folder = folder_with(&[
        ("one.ixg", "S -> a\n"),
        ("empty.ixg", "S -> S\n"),
        ("broken.ixg", "S->a\nS -> [\n"),
        ("hard.ixg", &hard_grammar()),
        ("hard.weq", "XaYbZXYZ = ZYbXaZYX\n"),
        ("hard.smt2", "(declare-const x String)(assert (= (str.++ x \"ab\") (str.++ \"ba\" x)))"),
    ]);
    for (call, status) in [
        ("words one.ixg --timeout 600", 0),
        ("words empty.ixg --timeout 600", 0),
        ("words hard.ixg --timeout 1e-9", 3),
        ("graph hard.weq --timeout 1e-9", 3),
        ("solve hard.smt2 --timeout 1e-9", 3),
        ("hull broken.ixg", 2),
        ("fmt --check broken.ixg", 2),
        ("check missing.ixg", 2),
        ("no-such-command", 2),
    ] {
        let command = || {
            let mut command = Command::new(BINARY);
            command.args(call.split(' ')).current_dir(&folder);
            command
        };
        let usual = command().output().unwrap();
        assert!(!usual.stderr.is_empty(), "{call} has nothing to say");
        let full = File::options().write(true).open("/dev/full").unwrap();
        let (_, closed) = std::io::pipe().unwrap();
        for stderr in [Stdio::from(full), Stdio::from(closed)] {
            let output = command().stderr(stderr).output().unwrap();
            assert_eq!(output.status.code(), Some(status), "{call}");
            // How far the work gets before a deadline may vary.
            assert_eq!(output.stdout.is_empty(), usual.stdout.is_empty(), "{call}");
        }
    }
    assert_eq!(shell(&folder, "$0 fmt broken.ixg 2>/dev/full").status, 2);
    assert_eq!(text_of(&folder, "broken.ixg"), "S -> a\nS -> [\n");
}

#[test]
fn formatting_keeps_the_file_itself_with_its_links() {
    let folder = folder_with(&[("a.ixg", "S    ->    a\n")]);
    let path = folder.path().join("a.ixg");
    fs::hard_link(&path, folder.path().join("hard")).unwrap();
    symlink("a.ixg", folder.path().join("soft.ixg")).unwrap();
    let before = path.metadata().unwrap();

    assert_eq!(shell(&folder, "$0 fmt soft.ixg").status, 0);
    assert_eq!(text_of(&folder, "hard"), "S -> a\n");
    // The owner, the mode and the extended attributes belong to the inode.
    assert_eq!(path.metadata().unwrap().ino(), before.ino());
    assert_eq!(shell(&folder, "ls -AF").stdout, "a.ixg\nhard\nsoft.ixg@\n");
}

#[test]
fn formatting_without_room_leaves_the_file_as_it_was() {
    // With room for 512 bytes in a file, the first has none to grow and the second none for a copy.
    for lines in [100, 200] {
        let text = "S->a\n".repeat(lines);
        let folder = folder_with(&[("a.ixg", &text)]);
        let output = shell(&folder, "trap '' XFSZ; ulimit -f 1; $0 fmt a.ixg");
        assert_eq!(output.status, 2);
        assert!(output.stderr.starts_with("error: cannot write a.ixg: "), "{}", output.stderr);
        assert_eq!(text_of(&folder, "a.ixg"), text);
        assert_eq!(shell(&folder, "ls -A").stdout, "a.ixg\n");
    }
}

fn checked_files(output: &Output) -> Vec<String> {
    let objects = output.stdout.lines().map(|line| serde_json::from_str(line).unwrap());
    crate::strings(&serde_json::Value::Array(objects.collect()), "file")
}

#[test]
fn a_search_follows_links_and_enters_each_folder_once() {
    let folder = folder_with(&[
        ("in/z.ixg", "S -> a\n"),
        ("in/.hidden/c.ixg", "S -> [\n"),
        ("out/b.ixg", "S -> a\nassert |w| = 0\n"),
    ]);
    for (link, target) in [
        ("in/.first", "../out"),
        ("in/linked", "../out"),
        ("in/linked-again", "../out"),
        ("in/self", "."),
        ("out/back", "../in"),
    ] {
        symlink(target, folder.path().join(link)).unwrap();
    }
    let output = shell(&folder, "$0 check --json --timeout 600 in");
    assert_eq!(checked_files(&output), ["in/linked/b.ixg", "in/z.ixg"]);
    assert_eq!((output.status, output.stderr.as_str()), (1, ""));
}

#[test]
fn a_search_reports_links_that_lead_nowhere() {
    for (link, target, status, said) in [
        ("gone.ixg", "nowhere", 2, "error: cannot follow the link ./gone.ixg"),
        ("self.weq", "self.weq", 2, "error: cannot follow the link ./self.weq"),
        ("models", "nowhere", 0, "warning: cannot follow the link ./models"),
        // Emacs locks a file with such a link.
        (".#z.ixg", "nowhere", 0, ""),
    ] {
        let folder = folder_with(&[("z.ixg", "S -> a\n")]);
        symlink(target, folder.path().join(link)).unwrap();
        for verb in ["check", "fmt"] {
            let output = shell(&folder, &format!("$0 {verb} --json --timeout 600 ."));
            assert_eq!(checked_files(&output), ["./z.ixg"]);
            let without_cause = output.stderr.rsplit_once(": ").unwrap_or_default().0;
            assert_eq!((output.status, without_cause), (status, said), "{}", output.stderr);
        }
    }
}

#[test]
fn an_output_replaces_only_a_file_of_its_own_kind() {
    let kept = [
        ("a.ixg", "S -> a b\n"),
        ("b.ixg", "S -> b a\n"),
        ("empty.ixg", ""),
        ("grammar.txt", "<svg> ::= a\n"),
        ("package.json", "{\"format\": \"other\", \"version\": 1, \"proofs\": 0}"),
        ("page.html", "<!DOCTYPE html>\n<html><svg/></html>"),
    ];
    let folder = folder_with(&kept);
    fs::hard_link(folder.path().join("a.ixg"), folder.path().join("hard.svg")).unwrap();
    symlink("a.ixg", folder.path().join("soft.svg")).unwrap();
    let [check, slice] = ["check --certificate", "slice --svg"];
    let status = |verb, target| shell(&folder, &format!("$0 {verb} {target} b.ixg")).status;
    for target in kept.map(|file| file.0).into_iter().chain(["hard.svg", "soft.svg"]) {
        assert_eq!([check, slice].map(|verb| status(verb, target)), [2; 2], "{target}");
    }
    assert_eq!(kept.map(|file| text_of(&folder, file.0)), kept.map(|file| file.1));

    fs::write(folder.path().join("plot"), "<?xml version=\"1.0\"?>\n<svg/>").unwrap();
    fs::write(folder.path().join("proofs"), "").unwrap();
    for _ in 0..2 {
        assert_eq!([status(check, "proofs"), status(slice, "plot")], [0; 2]);
        assert_eq!([status(check, "plot"), status(slice, "proofs")], [2; 2]);
    }
    assert!(text_of(&folder, "plot").starts_with("<svg xmlns"));
    assert_eq!(status(slice, "/dev/null"), 0);
}

#[test]
fn an_output_without_room_leaves_all_as_it_was() {
    let folder = folder_with(&[("a.ixg", "S -> a b\n"), ("old.svg", "<svg/>")]);
    for target in ["old.svg", "new.svg"] {
        let output = shell(&folder, &format!("ulimit -f 1; $0 slice a.ixg --svg {target}"));
        assert!(output.stderr.starts_with("error: cannot write "), "{}", output.stderr);
    }
    assert_eq!(text_of(&folder, "old.svg"), "<svg/>");
    assert_eq!(shell(&folder, "ls -A").stdout, "a.ixg\nold.svg\n");
}

#[test]
fn an_interrupted_fmt_leaves_whole_files_and_no_backup() {
    use std::os::unix::process::ExitStatusExt;

    let names = Vec::from_iter((1000..1400).map(|number| format!("{number}.ixg")));
    let folder = folder_with(&Vec::from_iter(names.iter().map(|name| (&name[..], "S->a\n"))));
    for _ in 0..8 {
        let next = names.iter().find(|name| text_of(&folder, name) == "S->a\n");
        let Some(next) = next else { break };
        // It waits for standard input after the files, so it is still there for the signal.
        let mut command = Command::new(BINARY);
        command.args(["fmt", "--timeout", "600", ".", "-"]).current_dir(&folder);
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        let _input = child.stdin.take();
        while text_of(&folder, next) == "S->a\n" {
            std::thread::yield_now();
        }
        shell(&folder, &format!("kill -INT {}", child.id()));
        assert_eq!(child.wait().unwrap().signal(), Some(2));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), names.len());
        assert!(names.iter().all(|name| text_of(&folder, name).replace(' ', "") == "S->a\n"));
    }
}

#[test]
fn a_plot_goes_to_standard_output_alone() {
    let folder = folder_with(&[("a.ixg", "S -> a b\n")]);
    let printed = shell(&folder, "$0 slice --timeout 600 - --svg - <a.ixg");
    shell(&folder, "$0 slice --timeout 600 a.ixg --svg a.svg");
    assert_eq!((printed.status, printed.stdout), (0, text_of(&folder, "a.svg")));
    for flag in ["--json", "--smtlib"] {
        let output = shell(&folder, &format!("$0 slice a.ixg --svg - {flag}"));
        assert_eq!((output.status, output.stdout.as_str()), (2, ""));
    }
    assert_eq!(shell(&folder, "ls").stdout, "a.ixg\na.svg\n");
}
