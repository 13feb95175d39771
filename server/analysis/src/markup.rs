//! Text with a little structure, which can be written as Markdown or as plain text.
//!
//! Whatever comes from a file goes into a code span or a code block, so it can never turn into
//! markup.

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Prose(String),
    Strong(String),
    Code(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Block {
    Line(Vec<Part>),
    Listing(Vec<String>),
}

/// The content of a hover.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Markup(Vec<Block>);

/// A fence of at least `least` backticks that `text` does not hold.
fn fence(text: &str, least: usize) -> String {
    "`".repeat(text.split(|c| c != '`').map(|run| run.len() + 1).fold(least, usize::max))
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
        self.0.push(Block::Listing(lines.collect()));
        self
    }

    pub(crate) fn append(&mut self, other: Markup) -> &mut Self {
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
            Part::Code(text) => {
                let pad = if text.contains('`') { " " } else { "" };
                format!("{0}{pad}{text}{pad}{0}", fence(text, 1))
            }
        };
        let block = |block: &Block| match block {
            Block::Line(parts) => parts.iter().map(part).collect(),
            Block::Listing(lines) => {
                format!("{0}text\n{1}\n{0}", fence(&lines.join("\n"), 3), lines.join("\n"))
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
            Block::Listing(lines) => {
                lines.iter().map(|line| format!("    {line}")).collect::<Vec<_>>().join("\n")
            }
        };
        self.0.iter().map(block).collect::<Vec<String>>().join("\n")
    }
}
