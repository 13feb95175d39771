//! The assertions and the counters in the comments of a scheme.

use parikh_syntax::Span;

#[derive(Default)]
pub(super) struct Statements {
    pub(super) assertions: Vec<Span>,
    /// The lines that start with `assert`, but are prose or code.
    pub(super) prose: Vec<Span>,
    /// The lines of the counters.
    pub(super) counters: Vec<Span>,
}

impl Statements {
    pub(super) fn of(text: &str, comments: &[Span]) -> Self {
        let mut statements = Self::default();
        for comment in comments {
            // How many braces and parentheses of a counter are open.
            let mut open = 0_usize;
            for line in lines(text, Span::new(comment.start + 2, comment.end - 2)) {
                let own = line.of(text);
                if open == 0 && !starts_counter(own) {
                    let (assertions, prose) = parikh_formats::assertions(text, &[line]);
                    statements.assertions.extend(assertions);
                    statements.prose.extend(prose);
                } else if !own.is_empty() {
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

/// The lines of a comment, without the stars that frame it.
fn lines(text: &str, comment: Span) -> impl Iterator<Item = Span> {
    let mut next = comment.start;
    comment.of(text).split(['\n', '\r']).map(move |line| {
        let end = next + line.len();
        next = end + 1;
        let rest = line.trim_start_matches(|c: char| c.is_whitespace() || c == '*');
        // A star that touches a claim belongs to a regular expression.
        let unframed = rest.trim_end().trim_end_matches('*');
        let kept = if unframed.ends_with(char::is_whitespace) { unframed } else { rest };
        Span::new(end - rest.len(), end - rest.len() + kept.trim_end().len())
    })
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
