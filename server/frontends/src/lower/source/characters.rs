//! Characters that show that a file was not saved as text that can be read.

use parikh_syntax::{LOST, LOST_MESSAGE, NUL_MESSAGE, Span};

use crate::lower::Lowering;
use crate::{Code, Diagnostic};

impl Lowering<'_> {
    /// Refuses each name with a lost character, since two different ones would be taken for one.
    pub(crate) fn refuse_lost_characters(&mut self) {
        let text = self.text;
        if let Some(at) = text.find('\0')
            && self.diagnostics.iter().any(Diagnostic::is_fault)
        {
            // The other errors would only be its consequences.
            self.diagnostics.clear();
            self.report(Code::Syntax, Span::new(at, at + 1), NUL_MESSAGE);
            return;
        }
        let lost = Vec::from_iter(text.match_indices(LOST).map(|(at, _)| at));
        let first_within = |span: Span| {
            let &at = lost.get(lost.partition_point(|&at| at < span.start))?;
            (at < span.end.max(span.start + 1)).then(|| Span::new(at, at + LOST.len_utf8()))
        };
        let mut places =
            Vec::from_iter(self.occurrences.iter().filter_map(|name| first_within(name.span)));
        // An error at a word with such a character is explained by it.
        self.diagnostics.retain(|found| {
            let is_word = |_: &Span| !found.span.of(text).contains(char::is_whitespace);
            let place = first_within(found.span).filter(|_| found.is_fault()).filter(is_word);
            places.extend(place);
            place.is_none()
        });
        for place in places {
            self.report(Code::Syntax, place, LOST_MESSAGE);
        }
    }
}
