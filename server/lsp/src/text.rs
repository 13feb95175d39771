//! The text of a document, and positions in it. A position out of range means the nearest place
//! that exists.

use parikh_frontends::Edit;
use parikh_syntax::Span;
use ropey::Rope;
use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent, TextEdit};

#[derive(Clone)]
pub(crate) struct Text {
    pub(crate) rope: Rope,
    /// Whether columns count bytes instead of UTF-16 units.
    pub(crate) utf8: bool,
}

impl Text {
    fn char_index(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else {
            return self.rope.len_chars();
        };
        let ending = line
            .chars_at(line.len_chars())
            .reversed()
            .take_while(|c| matches!(c, '\n' | '\r'))
            .count();
        let column = position.character as usize;
        let column = if self.utf8 {
            line.try_byte_to_char(column)
        } else {
            line.try_utf16_cu_to_char(column)
        };
        self.rope.line_to_char(position.line as usize)
            + column.unwrap_or(usize::MAX).min(line.len_chars() - ending)
    }

    pub(crate) fn offset(&self, position: Position) -> usize {
        self.rope.char_to_byte(self.char_index(position))
    }

    pub(crate) fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.rope.len_bytes());
        let line = self.rope.byte_to_line(offset);
        let units = |offset: usize| {
            if self.utf8 {
                offset
            } else {
                self.rope.char_to_utf16_cu(self.rope.byte_to_char(offset))
            }
        };
        Position::new(line as u32, (units(offset) - units(self.rope.line_to_byte(line))) as u32)
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub(crate) fn text_edit(&self, edit: &Edit) -> TextEdit {
        TextEdit::new(self.range(edit.span), edit.text.clone())
    }

    pub(crate) fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let span = match change.range {
            Some(range) => self.span(range),
            None => Span::new(0, self.rope.len_bytes()),
        };
        let (start, end) = (self.rope.byte_to_char(span.start), self.rope.byte_to_char(span.end));
        self.rope.remove(start..end);
        self.rope.insert(start, &change.text);
    }
}
