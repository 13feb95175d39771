//! Output for people: diagnostics in the manner of rustc, and a spinner.

use std::time::Duration;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use indicatif::{ProgressBar, ProgressStyle};
use parikh_analysis::{Code, Diagnostic, Severity, Span};

use super::input::Source;

/// Work that is quicker than this shows no spinner.
const PATIENCE: Duration = Duration::from_millis(300);

pub(super) fn error(message: &str) -> String {
    Renderer::styled().render(&[Group::with_title(Level::ERROR.primary_title(message))])
}

/// The 1-based line and column, in characters.
pub(super) fn position(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    let lines = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    (lines + 1, before.rsplit(['\n', '\r']).next().map_or(0, |line| line.chars().count()) + 1)
}

pub(super) fn diagnostic(source: &Source, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::NOTE,
    };
    // The renderer does not know a lone CR as a line end. The offsets stay the same.
    let text = if source.text.contains('\n') { source.text.clone() } else { source.text.replace('\r', "\n") };
    let range = |span: Span| span.start..span.end;
    let snippet = || Snippet::source(&text).path(&source.name);
    let title = level.primary_title(&diagnostic.message).id(diagnostic.code.name());
    let mut group =
        Group::with_title(title).element(snippet().annotation(AnnotationKind::Primary.span(range(diagnostic.span))));
    group = group.elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(note)));
    group = group.elements(
        diagnostic.fixes.iter().map(|fix| Level::HELP.message(fix.title[..1].to_lowercase() + &fix.title[1..])),
    );
    let mut groups = vec![group];
    if let [(_, first), others @ ..] = &diagnostic.related[..] {
        let heading =
            if diagnostic.code == Code::Violated && !others.is_empty() { "the word uses these rules" } else { first };
        let places = diagnostic.related.iter().map(|(span, _)| AnnotationKind::Context.span(range(*span)));
        groups.push(Group::with_title(Level::NOTE.secondary_title(heading)).element(snippet().annotations(places)));
    }
    Renderer::styled().render(&groups) + "\n\n"
}

/// Runs `work`, with a spinner on standard error if that is a terminal and the work takes a while.
pub(super) fn with_progress<T>(message: String, work: impl FnOnce() -> T) -> T {
    if !std::io::IsTerminal::is_terminal(&std::io::stderr()) {
        return work();
    }
    let (done, waiting) = std::sync::mpsc::channel::<()>();
    let pending = move |time| waiting.recv_timeout(time) == Err(std::sync::mpsc::RecvTimeoutError::Timeout);
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{spinner} {wide_msg} {elapsed}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner());
            let spinner = ProgressBar::new_spinner().with_style(style).with_message(message);
            let mut wait = PATIENCE;
            while pending(std::mem::replace(&mut wait, PATIENCE / 3)) {
                spinner.tick();
            }
            spinner.finish_and_clear();
        });
        let _done = done;
        work()
    })
}
