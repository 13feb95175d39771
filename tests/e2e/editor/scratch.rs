//! The files in which the server shows derivations and grammars.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::json;
use tempfile::TempDir;

use crate::BINARY;
use crate::client::Client;

const URI: &str = "file:///test.ixg";

/// A client whose server keeps its temporary files in `temporary`.
fn start(temporary: &TempDir) -> Client {
    let mut client = Client::spawn(Command::new(BINARY).env("TMPDIR", temporary.path()));
    client.request(
        "initialize",
        json!({ "capabilities": { "experimental": { "parikhStatus": true } } }),
    );
    client
}

/// Has the server show the derivation of `word`, and returns the file.
fn show(client: &mut Client, uri: &str, word: &str) -> PathBuf {
    client.open(uri, &format!("S -> {word}\nassert |w| = 0\n"));
    client.diagnostics(uri);
    client.log.clear();
    client.request(
        "workspace/executeCommand",
        json!({ "command": "parikh.showDerivation", "arguments": [uri, 1] }),
    );
    let message = client.notification("window/showMessage", |_| true);
    message["message"].as_str().unwrap().strip_prefix("Written to ").unwrap().into()
}

fn last_line(path: &Path) -> String {
    fs::read_to_string(path).unwrap().lines().last().unwrap().into()
}

fn entries(folder: &TempDir) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn each_text_has_a_path_of_its_own() {
    let temporary = tempfile::tempdir().unwrap();
    let mut client = start(&temporary);
    let first = show(&mut client, URI, "a");
    let second = show(&mut client, URI, "b");
    let namesake = show(&mut client, "file:///other/test.ixg", "c");
    assert_eq!(show(&mut client, URI, "b"), second);
    assert_eq!(
        [first, second, namesake].map(|path| last_line(&path)),
        ["S   S -> a", "S   S -> b", "S   S -> c"]
    );
}

#[test]
fn a_file_is_named_after_its_document() {
    let temporary = tempfile::tempdir().unwrap();
    let mut client = start(&temporary);
    let long = format!("file:///{}.ixg", "%CE%B5".repeat(300));
    for (uri, stem) in [
        ("file:///my%20w%C3%B6rter.v2.ixg", "my wörter.v2"),
        ("file:///a%2Fb%0A.ixg", "a_b_"),
        ("untitled:Untitled-1", "Untitled-1"),
        ("file:///", "untitled"),
        (&long, &"ε".repeat(100)),
    ] {
        let path = show(&mut client, uri, "a");
        assert_eq!(path.file_name().unwrap().to_str().unwrap(), format!("{stem}.derivation.txt"));
    }
}

#[test]
fn a_file_is_read_only_and_what_is_saved_all_the_same_is_kept() {
    let temporary = tempfile::tempdir().unwrap();
    let mut client = start(&temporary);
    let [untouched, edited, copied] = ["a", "b", "c"].map(|word| show(&mut client, URI, word));
    assert!(edited.metadata().unwrap().permissions().readonly());
    fs::set_permissions(&edited, fs::Permissions::from_mode(0o600)).unwrap();
    fs::write(&edited, "my notes").unwrap();
    let copy = copied.with_file_name("mine.txt");
    fs::copy(&copied, &copy).unwrap();
    assert_ne!(show(&mut client, URI, "b"), edited);
    client.exit();
    assert_eq!([last_line(&edited), last_line(&copy)], ["my notes", "S   S -> c"]);
    assert!(!untouched.parent().unwrap().exists() && !copied.exists());
}

#[test]
fn a_client_that_shows_the_grammar_itself_gets_no_file() {
    let temporary = tempfile::tempdir().unwrap();
    let mut client = start(&temporary);
    let uri = "file:///test.weq";
    client.open(uri, "aX = Xa\n");
    let command = json!({ "command": "parikh.showGrammar", "arguments": [uri, { "show": false }] });
    let text = client.request("workspace/executeCommand", command);
    assert!(text.as_str().unwrap().contains("start Solutions"));
    assert_eq!(entries(&temporary), Vec::<PathBuf>::new());
}

#[test]
fn the_folder_is_private_and_is_made_again_once_deleted() {
    let temporary = tempfile::tempdir().unwrap();
    let mut client = start(&temporary);
    for _ in 0..2 {
        assert_eq!(last_line(&show(&mut client, URI, "a")), "S   S -> a");
        let folder = &entries(&temporary)[0];
        assert_eq!(folder.metadata().unwrap().permissions().mode() & 0o777, 0o700);
        fs::remove_dir_all(folder).unwrap();
    }
}

#[test]
fn another_folder_under_the_same_name_is_left_alone() {
    let temporary = tempfile::tempdir().unwrap();
    let mut client = start(&temporary);
    show(&mut client, URI, "a");
    let other = entries(&temporary).remove(0);
    fs::remove_dir_all(&other).unwrap();
    fs::create_dir(&other).unwrap();
    assert!(!show(&mut client, URI, "a").starts_with(&other));
    client.exit();
    assert_eq!(entries(&temporary), [other]);
}

#[test]
fn the_folder_goes_however_the_server_is_asked_to_end() {
    let hang_up_interrupt_or_terminate = [Some(1), Some(2), Some(15)];
    for signal in hang_up_interrupt_or_terminate.into_iter().chain([None]) {
        let temporary = tempfile::tempdir().unwrap();
        let mut client = start(&temporary);
        show(&mut client, URI, "a");
        match signal {
            Some(signal) => {
                let line = format!("kill -{signal} {}", client.server.id());
                assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
            }
            None => client.input = None,
        }
        assert_eq!(client.server.wait().unwrap().signal(), signal);
        assert_eq!(entries(&temporary), Vec::<PathBuf>::new(), "{signal:?}");
    }
}
