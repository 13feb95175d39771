//! Text with a little structure, which can be written as Markdown, as LaTeX or as plain text.
//!
//! Whatever comes from a file goes into a code span or a code block, so it can never turn into
//! markup.

pub(crate) mod latex;

use unicode_width::UnicodeWidthStr;

/// The widest that a column of a table gets. A longer cell pushes the rest of its row aside.
const WIDEST_COLUMN: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Prose(String),
    Strong(String),
    Code(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Block {
    Line(Vec<Part>),
    /// Rows of cells.
    Listing(Vec<Vec<String>>),
}

/// The content of a hover or an explanation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Markup(Vec<Block>);

/// A fence of at least `least` backticks that `text` does not hold.
fn fence(text: &str, least: usize) -> String {
    "`".repeat(text.split(|c| c != '`').map(|run| run.len() + 1).fold(least, usize::max))
}

/// In backticks, as Markdown and [`Markup::quoting`] read them.
pub(crate) fn ticked(text: &str) -> String {
    let pad = if text.contains('`') { " " } else { "" };
    format!("{0}{pad}{text}{pad}{0}", fence(text, 1))
}

/// As text in an SVG picture.
pub(crate) fn xml(text: &str) -> String {
    let visible = text.chars().filter(|c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}'));
    visible
        .collect::<String>()
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// The rows of a table as lines. A column that is empty throughout takes no room.
pub(crate) fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows.iter().filter(|row| row.len() > 1) {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().clamp(*width, WIDEST_COLUMN);
        }
    }
    let line = |row: &Vec<String>| {
        let [first @ .., last] = &row[..] else { return String::new() };
        let mut line = String::new();
        for (cell, width) in first.iter().zip(&widths).filter(|(_, width)| **width > 0) {
            line.extend(
                [cell, &" ".repeat(3 + width.saturating_sub(cell.width()))].map(String::as_str),
            );
        }
        if last.is_empty() { line.trim_end().into() } else { line + last }
    };
    rows.iter().map(line).collect()
}

impl Markup {
    /// Starts a new paragraph.
    pub(crate) fn line(&mut self) -> &mut Self {
        self.0.push(Block::Line(Vec::new()));
        self
    }

    fn part(&mut self, part: Part) -> &mut Self {
        match self.0.last_mut() {
            Some(Block::Line(parts)) => parts.push(part),
            _ => self.0.push(Block::Line(vec![part])),
        }
        self
    }

    pub(crate) fn prose(&mut self, text: impl Into<String>) -> &mut Self {
        self.part(Part::Prose(text.into()))
    }

    /// Starts another sentence of the paragraph.
    pub(crate) fn then(&mut self, text: impl Into<String>) -> &mut Self {
        let goes_on = matches!(self.0.last(), Some(Block::Line(parts)) if !parts.is_empty());
        self.prose(if goes_on { " " } else { "" }).prose(text)
    }

    pub(crate) fn strong(&mut self, text: impl Into<String>) -> &mut Self {
        self.part(Part::Strong(text.into()))
    }

    pub(crate) fn code(&mut self, text: impl Into<String>) -> &mut Self {
        self.part(Part::Code(text.into()))
    }

    /// Code spans with commas between them.
    pub(crate) fn codes(&mut self, texts: impl IntoIterator<Item = String>) -> &mut Self {
        texts.into_iter().enumerate().fold(self, |markup, (at, text)| {
            markup.prose(if at == 0 { "" } else { ", " }).code(text)
        })
    }

    /// A code block of at most `most` of the lines, each cut off if there is such a limit.
    pub(crate) fn listing(&mut self, mut lines: Vec<String>, most: usize) -> &mut Self {
        if lines.len() > most {
            let more = lines.drain(most - 1..).count();
            lines.push(format!("… and {more} more"));
        }
        let lines =
            lines.iter().map(|line| parikh_frontends::show::clipped(line, most.saturating_mul(20)));
        self.table(lines.map(|line| vec![line]).collect())
    }

    /// A code block with columns.
    pub(crate) fn table(&mut self, rows: Vec<Vec<String>>) -> &mut Self {
        self.0.extend((!rows.is_empty()).then_some(Block::Listing(rows)));
        self
    }

    /// A sentence in which what comes from a file is [`ticked`].
    pub(crate) fn quoting(&mut self, mut text: &str) -> &mut Self {
        while let Some(start) = text.find('`') {
            let inside = text[start..].trim_start_matches('`');
            let fence = &text[start..text.len() - inside.len()];
            let Some((code, rest)) = inside.split_once(fence) else { break };
            self.prose(&text[..start]).code(if fence.len() > 1 { code.trim() } else { code });
            text = rest;
        }
        self.prose(text)
    }

    /// With at most so many rows in each table, and twice as many blocks.
    pub fn abridged(mut self, most: usize) -> Self {
        for block in &mut self.0 {
            if let Block::Listing(rows) = block
                && rows.len() > most
            {
                let more = rows.drain(most - 1..).count();
                rows.push(vec![format!("… and {more} more")]);
            }
        }
        if self.0.len() > 2 * most {
            self.0.truncate(2 * most);
            self.line().prose("…");
        }
        self
    }

    /// Adds the blocks of another.
    pub fn append(&mut self, other: Markup) -> &mut Self {
        self.0.extend(other.0);
        self
    }

    /// As Markdown.
    pub fn markdown(&self) -> String {
        let escaped = |text: &str| {
            text.chars()
                .flat_map(|c| "\\`*_[]<>&|~$".contains(c).then_some('\\').into_iter().chain([c]))
                .collect::<String>()
        };
        let part = |part: &Part| match part {
            Part::Prose(text) => escaped(text),
            Part::Strong(text) => format!("**{}**", escaped(text)),
            Part::Code(text) => ticked(text),
        };
        let block = |block: &Block| match block {
            Block::Line(parts) => parts.iter().map(part).collect(),
            Block::Listing(rows) => {
                let lines = aligned(rows).join("\n");
                format!("{0}text\n{lines}\n{0}", fence(&lines, 3))
            }
        };
        self.0.iter().map(block).collect::<Vec<String>>().join("\n\n")
    }

    /// As plain text.
    pub fn plain(&self) -> String {
        let block = |block: &Block| match block {
            Block::Line(parts) => parts
                .iter()
                .map(|(Part::Prose(text) | Part::Strong(text) | Part::Code(text))| text.as_str())
                .collect(),
            Block::Listing(rows) => aligned(rows)
                .iter()
                .map(|line| format!("    {line}"))
                .collect::<Vec<_>>()
                .join("\n"),
        };
        self.0.iter().map(block).collect::<Vec<String>>().join("\n")
    }
}
