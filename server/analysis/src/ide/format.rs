//! The formatter. It changes spaces and blank lines only, and never separates or joins two symbols, so the meaning stays.

use parikh_syntax::{Element, Kind, Node, Span, Token};
use unicode_width::UnicodeWidthStr;

use crate::lower::newline;
use crate::{Edit, Snapshot};

/// Heads wider than this do not push the arrows of their neighbours out.
const WIDEST_HEAD: usize = 24;

#[derive(Default)]
struct Line {
    indent: String,
    code: String,
    /// Where in `code` the first arrow is, or the `|` of a continuation.
    pivot: Option<usize>,
    comment: Option<String>,
}

/// Whether a space goes between two tokens of a line, each given with its node. `None` keeps what was written.
fn space_between((left_node, left): (Kind, Token), (right_node, right): (Kind, Token), is_unary: bool) -> Option<bool> {
    let spaced = |node: Kind, token: Token| match token.kind {
        Kind::Arrow | Kind::Relation => true,
        Kind::Keyword => !matches!(token.text, "¬" | "∃" | "∀"),
        Kind::Operator => matches!(node, Kind::Rule | Kind::Sum | Kind::Position | Kind::Transducer),
        _ => false,
    };
    if right.is(",")
        || right.is(";")
        || right.is(":")
        || right.is("]")
        || left.is("[")
        || right.is(")")
        || left.is("(")
        || is_unary
    {
        Some(false)
    } else if spaced(left_node, left)
        || spaced(right_node, right)
        || left.is(":")
        || (left.is(",") || left.is(";")) && left_node != Kind::Braces
    {
        Some(true)
    } else {
        None
    }
}

impl Snapshot {
    /// The formatted text. Statements with a syntax error stay as they are, and so does a file
    /// that is not in one of Parikh's own notations.
    pub fn formatted(&self) -> String {
        let Some(root) = self.root() else { return self.text.to_string() };
        if root.token(Kind::Unparsed).is_some() {
            return self.text.to_string();
        }
        let mut lines = vec![Line::default()];
        for element in root.elements() {
            match element {
                Element::Node(statement) if statement.is_broken() => {
                    lines.last_mut().expect("there is a line").code = statement.span().of(&self.text).into();
                }
                Element::Node(statement) => lay_out(statement, &mut lines),
                Element::Token(token) => trivia(token, &mut lines),
            }
        }
        for block in lines.chunk_by_mut(|a, b| {
            a.indent == b.indent
                && [a, b].iter().all(|line| line.pivot.is_some() || line.code.is_empty() && line.comment.is_some())
        }) {
            align(block);
        }
        lines.dedup_by(|a, b| [a, b].iter().all(|line| line.code.is_empty() && line.comment.is_none()));
        let text = |line: &Line| match &line.comment {
            Some(comment) if line.code.is_empty() => format!("{}{comment}", line.indent),
            Some(comment) => format!("{}{}  {comment}", line.indent, line.code),
            None if line.code.is_empty() => String::new(),
            None => format!("{}{}", line.indent, line.code),
        };
        let (end, mark) = (newline(&self.text), if self.text.starts_with('\u{feff}') { "\u{feff}" } else { "" });
        let body = lines.iter().map(text).collect::<Vec<_>>().join(end);
        match body.trim_matches(['\n', '\r']) {
            "" => mark.into(),
            body => format!("{mark}{body}{end}"),
        }
    }

    /// The formatting as one edit that leaves the common start and end alone, if there is anything to do.
    pub fn format(&self) -> Option<Edit> {
        let (old, new) = (&*self.text, self.formatted());
        let lines = |text: &'_ str| text.split_inclusive('\n').map(String::from).collect::<Vec<_>>();
        let (before, after) = (lines(old), lines(&new));
        let start = before.iter().zip(&after).take_while(|(a, b)| a == b).count();
        let end: usize = before[start..]
            .iter()
            .rev()
            .zip(after[start..].iter().rev())
            .take_while(|(a, b)| a == b)
            .map(|(line, _)| line.len())
            .sum();
        let start: usize = before[..start].iter().map(String::len).sum();
        (old != new).then(|| Edit::new(Span::new(start, old.len() - end), &new[start..new.len() - end]))
    }
}

fn trivia(token: Token, lines: &mut Vec<Line>) {
    match (token.kind, lines.last_mut()) {
        (Kind::Newline, _) => lines.push(Line::default()),
        (Kind::Comment, Some(line)) => line.comment = Some(token.text.trim_end().into()),
        _ => {}
    }
}

fn lay_out(statement: Node, lines: &mut Vec<Line>) {
    let (first_line, mut previous, mut is_unary) = (lines.len(), None::<(Kind, Token)>, false);
    statement.walk(&mut |node, token| {
        let continued = lines.len() > first_line;
        if token.kind.is_trivia() {
            trivia(token, lines);
            previous = previous.filter(|_| token.kind != Kind::Newline);
            // A formula keeps the indentation that it was given, which shows its structure.
            if let Some(line) = lines.last_mut().filter(|line| line.code.is_empty() && line.comment.is_none()) {
                line.indent = if statement.kind() == Kind::Positions && token.kind == Kind::Space {
                    token.text.into()
                } else {
                    String::new()
                };
            }
            if let Some(line) = lines
                .last_mut()
                .filter(|line| statement.kind() == Kind::Transducer && continued && line.code.is_empty())
            {
                line.indent = "  ".into();
            }
            return;
        }
        let (own, line) = ((node.kind(), token), lines.last_mut().expect("there is a line"));
        if statement.kind() == Kind::Transducer && previous.is_none() {
            line.indent = if continued && !token.is("}") { "  " } else { "" }.into();
        }
        if previous.is_some_and(|left| space_between(left, own, is_unary).unwrap_or(left.1.span.end < token.span.start))
        {
            line.code.push(' ');
        }
        if line.pivot.is_none() && (token.kind == Kind::Arrow || previous.is_none() && node.kind() == Kind::Rule) {
            line.pivot = Some(line.code.len());
        }
        line.code += token.text;
        let follows_operand = previous.is_some_and(|(node, left)| {
            !matches!(left.kind, Kind::Keyword | Kind::Relation) && node != Kind::Sum && !left.is("(")
        });
        is_unary =
            token.kind == Kind::Operator && matches!(node.kind(), Kind::Sum | Kind::Transition) && !follows_operand;
        previous = Some(own);
    });
}

/// Puts the arrows of neighbouring rules under each other, and the `|` of a continuation under the arrow's tip.
fn align(block: &mut [Line]) {
    let head = |line: &Line| line.pivot.map(|pivot| line.code[..pivot].width());
    let column = block.iter().filter_map(head).filter(|&width| width <= WIDEST_HEAD).max().unwrap_or(0);
    let mut tip = column;
    for line in block {
        let (Some(pivot), Some(width)) = (line.pivot, head(line)) else { continue };
        if pivot > 0 {
            tip = column.max(width) + line.code[pivot..].split(' ').next().map_or(1, UnicodeWidthStr::width) - 1;
        }
        line.code.insert_str(pivot, &" ".repeat(if pivot == 0 { tip } else { column.saturating_sub(width) }));
    }
}
