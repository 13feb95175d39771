//! Texts that look alike and mean different things. None may lead to a "holds".

use crate::parikh;

/// The exit status of a command on files with these names and texts.
fn status(command: &[&str], files: &[(&str, &str)]) -> i32 {
    let folder = tempfile::tempdir().unwrap();
    let mut paths = Vec::new();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
        paths.push(folder.path().join(name).to_str().unwrap().to_owned());
    }
    let arguments = command.iter().copied().chain(paths.iter().map(String::as_str));
    parikh(&Vec::from_iter(arguments), "").status
}

#[test]
fn a_literal_is_not_what_it_spells() {
    for (literal, other) in [
        (r#"start: "\\n""#, ("y.lark", r#"start: "\n""#)),
        (r#"start: "\\r\\n""#, ("y.lark", r#"start: "\r\n""#)),
        (r#"start: "\\t""#, ("y.gbnf", r#"root ::= "\t""#)),
        (r#"start: "[^a]""#, ("y.gbnf", "root ::= [^a]")),
    ] {
        assert_eq!(status(&["compare"], &[("x.lark", literal), other]), 1, "{literal}");
    }
    let both = [("x.lark", r#"start: "\\n" "\n""#)];
    assert_eq!(status(&["check", "--assert", r#"|w|_"\n" = 1"#], &both), 0);
}

#[test]
fn a_claim_on_characters_is_not_normalised_in_silence() {
    let file = [("x.gbnf", "root ::= \"\u{212a}\" | \"KK\"")];
    assert_eq!(status(&["check", "--assert", "\"\u{212a}\" not in L"], &file), 2);
    assert_eq!(status(&["check", "--assert", "K not in L"], &file), 0);
}

#[test]
fn an_image_does_not_swallow_another() {
    for rules in ["h(a) = ab and h(b) = a", "h(a) = h(b) = ab", "h(a) = a h(b)"] {
        let output = parikh(&["check", "-"], format!("axiom a\nc -> c\n{rules}\n"));
        assert!(output.stdout.contains("an image is a word"), "{rules}: {}", output.stdout);
    }
}
