//! Shows what a fix changes.

use std::time::{Duration, Instant};

use annotate_snippets::{Group, Level, Patch, Snippet};
use parikh_frontends::Fix;
use parikh_syntax::Span;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use crate::cli::input::{Place, Source, common_ends};
use crate::inert;

/// The most lines that are shown for one fix.
const MOST_LINES: usize = 3;
/// The most characters that are shown of a change, and on each side of it.
const WIDTH: usize = 60;
/// After this, lines that stay may be shown among those that change.
const PATIENCE: Duration = Duration::from_millis(100);

/// A line that changes, comes or goes.
struct Change<'a> {
    /// How many of the old lines stand before it.
    offset: usize,
    old: Option<&'a str>,
    new: Option<&'a str>,
}

pub(crate) fn help(source: &Source, fix: &Fix) -> Group<'static> {
    let mut title = fix.title.chars();
    let title: String =
        title.next().into_iter().flat_map(char::to_lowercase).chain(title).collect();
    let mut group = Group::with_title(Level::HELP.secondary_title(inert::line(&title)));
    let whole = fix.as_one_edit(&source.text);
    let Some(edit) = whole.and_then(|edit| source.placed(&edit)) else { return group };
    let (around, first) = match source.argument(edit.span.start) {
        Some((number, claim)) => (claim, number),
        None => (source.lines_around(edit.span), source.line(edit.span.start)),
    };
    let before = Span::new(around.start, edit.span.start).of(&source.text);
    let after = Span::new(edit.span.end, around.end).of(&source.text);
    let old = with_line_feeds(around.of(&source.text));
    let new = with_line_feeds(&[before, &edit.text, after].concat());
    let changes = changes(&old, &new);
    for change in changes.iter().take(MOST_LINES) {
        let is_argument = matches!(source.place(edit.span.start), Place::Argument { .. });
        let line = if is_argument { first } else { first + change.offset };
        group = group.element(change.snippet().line_start(line));
    }
    if changes.len() > MOST_LINES {
        let message = format!("{} lines change in all", changes.len());
        group = group.element(Level::NOTE.message(message));
    }
    group
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn changes<'a>(old: &'a str, new: &'a str) -> Vec<Change<'a>> {
    let (old, new) = (Vec::from_iter(old.lines()), Vec::from_iter(new.lines()));
    let deadline = Some(Instant::now() + PATIENCE);
    let mut changes = Vec::new();
    for run in capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline) {
        let (tag, gone, come) = run.as_tag_tuple();
        if tag == DiffTag::Equal {
            continue;
        }
        for at in 0..gone.len().max(come.len()) {
            changes.push(Change {
                offset: gone.start + at,
                old: old[gone.clone()].get(at).copied(),
                new: new[come.clone()].get(at).copied(),
            });
        }
    }
    changes
}

impl Change<'_> {
    fn snippet(&self) -> Snippet<'static, Patch<'static>> {
        let (old, new) = (self.old.unwrap_or_default(), self.new.unwrap_or_default());
        let (start, end) = common_ends(old, new);
        let (before, after) = (last_part(&old[..start]), first_part(&old[old.len() - end..]));
        let gone = first_part(&old[start..old.len() - end]);
        let mut come = first_part(&new[start..new.len() - end]);
        if self.old.is_none() {
            come.push('\n');
        }
        let patch = Patch::new(before.len()..before.len() + gone.len(), come);
        Snippet::source(format!("{before}{gone}{after}\n")).patch(patch)
    }
}

fn first_part(text: &str) -> String {
    text.char_indices().nth(WIDTH).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}

fn last_part(text: &str) -> String {
    let cut = text.char_indices().rev().nth(WIDTH);
    cut.map_or(text.into(), |(at, cut)| format!("…{}", &text[at + cut.len_utf8()..]))
}

#[cfg(test)]
mod tests {
    use annotate_snippets::Renderer;
    use parikh_frontends::Edit;

    use super::*;

    fn shown(text: &str, span: Span, new: &str) -> String {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let fix = Fix { title: "Écrire".into(), edits: vec![Edit { span, text: new.into() }] };
        Renderer::plain().render(&[help(&Source::read(file.path()).unwrap(), &fix)])
    }

    #[test]
    fn only_the_lines_that_change_are_shown() {
        let old = "S -> A\nA -> B\nB -> b\nB -> c\nC -> d\n";
        let new = "terminals b\nS -> A\nA -> B\nB -> x\nC -> d\n";
        let expected = "\
help: écrire
  |
1 + terminals b
  |
3 - B -> b
3 + B -> x
  |
4 - B -> c
  |";
        assert_eq!(shown(old, Span::new(0, old.len()), new), expected);
    }

    #[test]
    fn any_fix_is_shown_in_a_few_short_lines() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let long = "x".repeat(500);
        let pieces = ["a", "é", "字", " ", "\t", "\n", "\r\n", "\r", "\u{1b}", &long];
        for _ in 0..2000 {
            let [before, gone, after, new] = [(); 4].map(|()| {
                String::from_iter((0..rng.usize(..8)).map(|_| pieces[rng.usize(..pieces.len())]))
            });
            let span = Span::new(before.len(), before.len() + gone.len());
            let text = shown(&[before, gone, after].concat(), span, &new);
            assert!(text.lines().count() < 20 && !text.contains('\u{1b}'), "{text}");
            assert!(text.lines().all(|line| line.chars().count() < 5 * WIDTH), "{text}");
        }
    }
}
