//! The assertions and the counters in the comments of a scheme.

use parikh_syntax::Span;

use crate::Diagnostic;
use crate::lower::foreign::diagnostic;

#[derive(Default)]
pub(super) struct Statements {
    pub(super) assertions: Vec<Span>,
    /// The lines that start with `assert`, but are prose or code.
    pub(super) prose: Vec<Span>,
    /// The lines of the counters.
    pub(super) counters: Vec<Span>,
    /// About the assertions whose last star has two readings.
    pub(super) questions: Vec<Diagnostic>,
}

impl Statements {
    pub(super) fn of(text: &str, comments: &[Span]) -> Self {
        let mut statements = Self::default();
        for comment in comments {
            // How many braces and parentheses of a counter are open.
            let mut open = 0_usize;
            let inside = Span::new(comment.start + 2, comment.end - 2);
            let (lines, questions) = parikh_formats::unframed(text, &[inside]);
            statements.questions.extend(questions.iter().map(diagnostic));
            for line in lines {
                let own = line.of(text);
                if open == 0 && !starts_counter(own) {
                    let (assertions, prose) = parikh_formats::assertions(text, &[line]);
                    statements.assertions.extend(assertions);
                    statements.prose.extend(prose);
                } else {
                    statements.counters.push(line);
                    open += own.matches(['{', '(']).count();
                    open = open.saturating_sub(own.matches(['}', ')']).count());
                }
            }
        }
        statements
    }

    pub(super) fn lines(&self) -> Vec<Span> {
        let mut lines = [&self.assertions[..], &self.counters].concat();
        lines.sort_unstable();
        lines
    }
}

/// Whether a line starts with `counter NAME {` or `counter NAME = positions`.
fn starts_counter(line: &str) -> bool {
    let Some(rest) = line.strip_prefix("counter ") else { return false };
    let rest = rest.trim_start().trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    match rest.trim_start().strip_prefix('=') {
        Some(definition) => definition.trim_start().starts_with("positions"),
        None => rest.trim_start().starts_with('{'),
    }
}
