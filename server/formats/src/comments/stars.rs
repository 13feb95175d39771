//! The stars at the end of an assertion, which may repeat something or frame the comment.

use parikh_syntax::Span;

use crate::{Fix, Remark, RemarkKind};

/// The lines of these comments that say something, without the stars that frame them, and a
/// question for each star that can be read both ways.
pub fn unframed(text: &str, comments: &[Span]) -> (Vec<Span>, Vec<Remark>) {
    let (mut lines, mut questions) = (Vec::new(), Vec::new());
    for line in comments.iter().flat_map(|&inside| Line::all(text, inside)) {
        lines.push(line.unframed(text).unwrap_or_else(|question| {
            questions.push(question);
            line.words
        }));
    }
    (lines, questions)
}

/// A line of a comment that says something.
struct Line {
    /// What it says, without stars at either end.
    words: Span,
    /// The stars that end it, other than that of `*/`.
    stars: Span,
    /// Whether it starts with a star.
    is_framed: bool,
    /// Whether `*/` follows without a space.
    touches_end: bool,
    /// Whether its comment starts with `/*` and a space, and so would end with a space and `*/`.
    is_spaced: bool,
}

impl Line {
    /// Those of a comment, whose `inside` is without its delimiters.
    fn all(text: &str, inside: Span) -> impl Iterator<Item = Self> {
        let is_spaced = inside.of(text).trim_start_matches('*').starts_with(char::is_whitespace);
        let is_block = ["*/", "*)"].iter().any(|end| text[inside.end..].starts_with(end));
        let mut next = inside.start;
        inside.of(text).split(['\n', '\r']).filter_map(move |line| {
            let end = next + line.len();
            next = end + 1;
            let rest = line.trim_start_matches(|c: char| c.is_whitespace() || c == '*');
            let (start, said) = (end - rest.len(), rest.trim_end());
            let unstarred = said.trim_end_matches('*');
            (!rest.is_empty()).then(|| Self {
                words: Span::new(start, start + unstarred.trim_end().len()),
                stars: Span::new(start + unstarred.len(), start + said.len()),
                is_framed: line.trim_start().starts_with('*'),
                touches_end: is_block && start + said.len() == inside.end,
                is_spaced,
            })
        })
    }

    /// The line without its frame. `Err` asks, where a star can be read both ways.
    fn unframed(&self, text: &str) -> Result<Span, Remark> {
        let stars = self.stars.end - self.stars.start;
        let touches_words = self.words.end == self.stars.start;
        let with_stars = self.words.to(self.stars);
        if !self.touches_end && (touches_words || stars == 1 && !self.is_framed) {
            return Ok(with_stars);
        }
        if !self.can_repeat(text) || stars == 0 && !self.is_spaced {
            return Ok(self.words);
        }
        match (stars, self.is_framed, touches_words) {
            (1.., false, true) => Ok(with_stars),
            (2.., true, false) => Ok(self.words),
            _ => Err(self.question()),
        }
    }

    /// Whether one more star would make it another sound assertion.
    fn can_repeat(&self, text: &str) -> bool {
        let words = self.words.of(text);
        !words.ends_with('*')
            && !words.trim_start_matches('/').contains("//")
            && !super::assertions(text, &[self.words]).0.is_empty()
            && parikh_syntax::parse_assertions(&format!("{words}*")).errors.is_empty()
    }

    fn question(&self) -> Remark {
        let first = Span::new(self.stars.start, self.stars.start + 1);
        let message = "this `*` may repeat what stands before it, or belong to the comment";
        let end = Span::new(self.words.end, self.stars.end);
        let gap = if self.touches_end { " " } else { "" };
        let fix = |title: &str, new: String| Fix { title: title.into(), edits: vec![(end, new)] };
        let fixes = vec![
            fix("Read it as a repetition", format!("*{gap}")),
            fix("Leave it out of the assertion", gap.into()),
        ];
        Remark { fixes, ..Remark::new(RemarkKind::Doubt, first, message) }
    }
}
