//! Formatting and renaming keep the answers, and no text makes a feature panic.

use fastrand::Rng;
use parikh_analysis::{Document, Limits, Snapshot, State};
use parikh_frontends::{Context, Edit, Notation};
use parikh_syntax::{Span, Topic};

use crate::with;

fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

/// Tokens with random gaps, some of them none.
fn spaced(rng: &mut Rng, tokens: &[&str]) -> String {
    tokens.iter().flat_map(|token| [token, pick(rng, &["", "", " ", "  ", "\t"])]).collect()
}

fn file(rng: &mut Rng) -> String {
    let word = |rng: &mut Rng, symbols: &[&str]| {
        let tokens: Vec<&str> = (0..rng.usize(0..4)).map(|_| pick(rng, symbols)).collect();
        spaced(rng, &tokens)
    };
    let end = pick(rng, &["\n", "\r\n", " // note\n", "\n\n% note\n"]);
    let mut lines = Vec::new();
    if rng.bool() {
        let symbols = ["a", "b", "1", "ε", "\"a\"", "S", "A", "A[f]", "S[ff]", "A1", "/"];
        for head in ["S", "A", "A[f]", "A1"] {
            let parts = [word(rng, &symbols), word(rng, &symbols)];
            let tokens = [
                head,
                pick(rng, &["->", "→"]),
                &parts[0],
                pick(rng, &["|", "\n|", ", S ->"]),
                &parts[1],
                "| ab",
            ];
            lines.push(spaced(rng, &tokens));
        }
        lines.extend(
            rng.bool().then(|| spaced(rng, &["w in ", "(", "ab", "|", ".", ".", ")", "*"])),
        );
        lines.push(spaced(rng, &["assert ", "|w|_a", "-", "2", "|w|_{ab}", "=", "-", "1"]));
        lines.push(spaced(rng, &["assert ", "|w|", "=", "0", "(", "mod 2", ")"]));
    } else {
        let sides: Vec<String> =
            (0..4).map(|_| word(rng, &["a", "b", "\"ab\"", "(ba)^2", "·"])).collect();
        lines.push(spaced(
            rng,
            &[&sides[0], "X", &sides[1], "Y_1", "=", "Y₁", &sides[2], "X", &sides[3]],
        ));
        lines
            .extend(rng.bool().then(|| spaced(rng, &["X in ", "{", "a", ",", "b", "}", "a", "*"])));
        lines.push("counter c = positions x where a(x) and exists y:y=x+1".into());
        lines.push(spaced(rng, &["assert ", "|X|_a", "=", "c", "(", "Y1", ")", "+", "0", "|X|_b"]));
    }
    lines.join(end)
}

/// What must not change. Renaming can reorder the coordinates, so the hull is given by what does not depend on that.
fn answers(file: &Snapshot) -> (Vec<State>, usize, Vec<String>) {
    let lengths = file
        .words(6, 8)
        .words
        .into_iter()
        .map(|word| word.counts.into_iter().sum::<parikh_core::Int>().to_string());
    (
        file.assertions().iter().map(|assertion| assertion.state).collect(),
        file.hull(None).directions().count(),
        lengths.collect(),
    )
}

#[test]
fn formatting_is_idempotent_and_keeps_the_answers() {
    let (mut rng, mut sound) = (Rng::with_seed(1), 0);
    for _ in 0..150 {
        let text = file(&mut rng);
        let full = |file: &Snapshot| {
            (!file.has_faults()).then(|| (answers(file), file.hull(None).relations()))
        };
        let (formatted, before) = with(&text, |file| (file.formatted(), full(file)));
        assert_eq!(
            with(&formatted, |file| (file.formatted(), full(file))),
            (formatted.clone(), before.clone()),
            "{text}"
        );
        assert_eq!(formatted.matches("note").count(), text.matches("note").count());
        sound += usize::from(before.is_some());
    }
    assert!(sound > 100, "only {sound} files were sound");
}

#[test]
fn renaming_keeps_the_answers() {
    let (mut rng, mut renamed) = (Rng::with_seed(2), 0);
    for _ in 0..200 {
        let text = file(&mut rng);
        let name = pick(&mut rng, &["B", "S1", "Long", "c", "ab", "word", "1", "+", "Z_2", "eps1"]);
        let attempt = with(&text, |file| {
            let (span, ..) = rng.choice(file.symbols().collect::<Vec<_>>())?;
            file.rename(span.start, name)
                .ok()
                .map(|edits| (Edit::apply(&edits, &text), answers(file)))
        });
        if let Some((after, before)) = attempt {
            assert_eq!(with(&after, answers), before, "{text}\n=>\n{after}");
            renamed += 1;
        }
    }
    assert!(renamed > 100, "only {renamed} renamings went through");
}

#[test]
fn no_feature_panics_on_a_mangled_file_and_formatting_stays_idempotent() {
    let mut rng = Rng::with_seed(3);
    let junk = [
        "[",
        "]",
        "(",
        ")",
        "\"",
        "#",
        "_",
        "{",
        "}",
        "^",
        "σ",
        "..",
        "😀",
        "\r",
        "\n",
        "counter k {\n",
        "indices f\n",
        "'",
        "₁",
        "-",
        " ",
    ];
    for round in 0..1500 {
        let mut text = file(&mut rng);
        for _ in 0..rng.usize(1..4) {
            let at = text.floor_char_boundary(rng.usize(..=text.len()));
            text.replace_range(
                at..text.ceil_char_boundary((at + rng.usize(..4)).min(text.len())),
                pick(&mut rng, &junk),
            );
        }
        let kind = if round % 10 == 0 { Topic::Equations } else { Topic::of_text(&text) };
        let open = |text: &str| {
            Document::new(Context::default(), Notation::own(kind), text, Limits::default(), || {})
        };
        let (document, offset) = (open(&text), text.floor_char_boundary(rng.usize(..=text.len())));
        let file = document.snapshot();
        let spans = file
            .diagnostics()
            .into_iter()
            .map(|found| found.span)
            .chain(file.symbols().map(|symbol| symbol.0));
        let spans = spans
            .chain(file.outline().into_iter().map(|entry| entry.span))
            .chain(file.folds().into_iter().map(|fold| fold.0));
        assert!(
            spans
                .chain([file.completions(offset).0])
                .all(|span| text.get(span.start..span.end).is_some()),
            "{text:?}"
        );
        assert!(
            file.symbols().zip(file.symbols().skip(1)).all(|(a, b)| a.0.end <= b.0.start),
            "{text:?}"
        );
        let _ = (file.actions(Span::at(offset)), file.hints(), file.rename(offset, "New"));
        let formatted = file.formatted();
        let again = open(&formatted).snapshot();
        assert_eq!(
            (again.formatted(), again.has_faults()),
            (formatted, file.has_faults()),
            "{text:?}"
        );
    }
}
