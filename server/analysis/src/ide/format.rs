//! The formatter. It changes spaces and blank lines only, and never separates or joins two symbols,
//! so the meaning stays.

use parikh_frontends::{Diagnostic, Edit, newline};
use parikh_syntax::{Element, Kind, Node, Span, Token};
use unicode_width::UnicodeWidthStr;

use crate::Snapshot;

/// Heads wider than this do not push the arrows of their neighbours out. More aligns more
/// rules, and lets one long head pad all the others.
const WIDEST_HEAD: usize = 24;

#[derive(Default)]
struct Line {
    indent: String,
    code: String,
    /// Where in `code` the first arrow is, or the `|` of a continuation.
    pivot: Option<usize>,
    comment: Option<String>,
}

impl Line {
    fn is_blank(&self) -> bool {
        self.code.is_empty() && self.comment.is_none()
    }

    /// A comment between two rules does not end their block.
    fn can_be_aligned(&self) -> bool {
        self.pivot.is_some() || self.code.is_empty() && self.comment.is_some()
    }

    fn text(&self) -> String {
        let Self { indent, code, .. } = self;
        match &self.comment {
            Some(comment) if code.is_empty() => format!("{indent}{comment}"),
            Some(comment) => format!("{indent}{code}  {comment}"),
            None if code.is_empty() => String::new(),
            None => format!("{indent}{code}"),
        }
    }
}

/// A token, with the kind of the node that holds it.
#[derive(Clone, Copy)]
struct Leaf<'a> {
    parent: Kind,
    token: Token<'a>,
}

impl Leaf<'_> {
    fn is_any(self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.token.is(text))
    }

    fn stands_between_spaces(self) -> bool {
        match self.token.kind {
            Kind::Arrow | Kind::Relation => true,
            Kind::Keyword => !matches!(self.token.text, "¬" | "∃" | "∀"),
            Kind::Operator => {
                matches!(self.parent, Kind::Rule | Kind::Sum | Kind::Position | Kind::Transducer)
                    || self.parent == Kind::Description && !self.token.is(",")
            }
            _ => false,
        }
    }

    fn ends_operand(self) -> bool {
        !matches!(self.token.kind, Kind::Keyword | Kind::Relation)
            && self.parent != Kind::Sum
            && !self.is_any(&["(", "{", ","])
    }

    fn is_sign(self) -> bool {
        self.token.kind == Kind::Operator && matches!(self.parent, Kind::Sum | Kind::Transition)
    }
}

/// Whether a space goes between two tokens of a line. Where no rule applies, it stays as written.
fn has_space_between(left: Leaf, right: Leaf) -> bool {
    if matches!(left.parent, Kind::Language | Kind::Call) && right.token.is("(") {
        return false;
    }
    if right.parent == Kind::Description && right.token.kind == Kind::Relation {
        return true;
    }
    if right.is_any(&[",", ";", ":", "]", ")"]) || left.is_any(&["[", "("]) {
        return false;
    }
    let is_separator =
        left.token.is(":") || left.is_any(&[",", ";"]) && left.parent != Kind::Braces;
    is_separator
        || left.stands_between_spaces()
        || right.stands_between_spaces()
        || left.token.span.end < right.token.span.start
}

impl Snapshot {
    /// The formatted text. Statements with a syntax error stay as they are, and so does a file
    /// that is not in one of Parikh's own notations. So does one with two readings, since a space could pick one.
    pub fn formatted(&self) -> String {
        let Some(root) = self.root() else { return self.text.to_string() };
        let has_doubt = self.lowered.diagnostics.iter().any(Diagnostic::is_doubt);
        if root.token(Kind::Unparsed).is_some() || has_doubt {
            return self.text.to_string();
        }
        let mut lines = vec![Line::default()];
        for element in root.elements() {
            match element {
                Element::Node(statement) if statement.is_broken() => {
                    lines.last_mut().expect("there is a line").code =
                        statement.span().of(&self.text).into();
                }
                Element::Node(statement) => lay_out(statement, &mut lines),
                Element::Token(token) => trivia(token, &mut lines),
            }
        }
        for block in lines
            .chunk_by_mut(|a, b| a.indent == b.indent && a.can_be_aligned() && b.can_be_aligned())
        {
            align(block);
        }
        lines.dedup_by(|a, b| a.is_blank() && b.is_blank());
        let (end, mark) =
            (newline(&self.text), if self.text.starts_with('\u{feff}') { "\u{feff}" } else { "" });
        let body = lines.iter().map(Line::text).collect::<Vec<_>>().join(end);
        let new = match body.trim_matches(['\n', '\r']) {
            "" => mark.into(),
            body => format!("{mark}{body}{end}"),
        };
        // Some text is plain only by its spacing.
        let raises_doubt = new != *self.text
            && self.notation.read_afresh(&new).diagnostics.iter().any(Diagnostic::is_doubt);
        if raises_doubt { self.text.to_string() } else { new }
    }

    /// The formatting as one edit that leaves the common start and end alone, if there is anything
    /// to do.
    pub fn format(&self) -> Option<Edit> {
        let (old, new) = (&*self.text, self.formatted());
        if old == new {
            return None;
        }
        let start = common_length(old.split_inclusive('\n'), new.split_inclusive('\n'));
        let end = common_length(
            old[start..].split_inclusive('\n').rev(),
            new[start..].split_inclusive('\n').rev(),
        );
        Some(Edit::new(Span::new(start, old.len() - end), &new[start..new.len() - end]))
    }
}

/// The bytes in the lines that both start with.
fn common_length<'a>(
    old: impl Iterator<Item = &'a str>,
    new: impl Iterator<Item = &'a str>,
) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
}

fn trivia(token: Token, lines: &mut Vec<Line>) {
    match (token.kind, lines.last_mut()) {
        (Kind::Newline, _) => lines.push(Line::default()),
        (Kind::Comment, Some(line)) => line.comment = Some(token.text.trim_end().into()),
        _ => {}
    }
}

fn lay_out(statement: Node, lines: &mut Vec<Line>) {
    let first_line = lines.len();
    let is_transducer = statement.kind() == Kind::Transducer;
    // The token before this one on its line.
    let mut previous: Option<Leaf> = None;
    let mut follows_unary_sign = false;
    statement.walk(&mut |node, token| {
        let is_inside_transducer = is_transducer && lines.len() > first_line;
        trivia(token, lines);
        let line = lines.last_mut().expect("there is a line");
        if token.kind.is_trivia() {
            if token.kind == Kind::Newline {
                previous = None;
            }
            if is_inside_transducer && line.code.is_empty() {
                line.indent = "  ".into();
            } else if line.is_blank() {
                // A formula keeps the indentation that it was given, which shows its structure.
                let is_kept = statement.kind() == Kind::Positions && token.kind == Kind::Space;
                line.indent = if is_kept { token.text } else { "" }.into();
            }
            return;
        }
        let leaf = Leaf { parent: node.kind(), token };
        if is_transducer && previous.is_none() {
            line.indent = if is_inside_transducer && !token.is("}") { "  " } else { "" }.into();
        }
        if !follows_unary_sign && previous.is_some_and(|left| has_space_between(left, leaf)) {
            line.code.push(' ');
        }
        if line.pivot.is_none()
            && (token.kind == Kind::Arrow || previous.is_none() && node.kind() == Kind::Rule)
        {
            line.pivot = Some(line.code.len());
        }
        line.code += token.text;
        follows_unary_sign = leaf.is_sign() && !previous.is_some_and(Leaf::ends_operand);
        previous = Some(leaf);
    });
}

/// Puts the arrows of neighbouring rules under each other, and the `|` of a continuation under the
/// arrow's tip.
fn align(block: &mut [Line]) {
    let head = |line: &Line| line.pivot.map(|pivot| line.code[..pivot].width());
    let column =
        block.iter().filter_map(head).filter(|&width| width <= WIDEST_HEAD).max().unwrap_or(0);
    let mut tip = column;
    for line in block {
        let (Some(pivot), Some(width)) = (line.pivot, head(line)) else { continue };
        if pivot > 0 {
            tip = column.max(width)
                + line.code[pivot..].split(' ').next().map_or(1, UnicodeWidthStr::width)
                - 1;
        }
        line.code.insert_str(
            pivot,
            &" ".repeat(if pivot == 0 { tip } else { column.saturating_sub(width) }),
        );
    }
}
