//! Parses only the statements that an edit can have changed.
//!
//! How a statement is read depends on the text from its start on, and on the [`Conventions`].
//! Only a broken counter looks past its own last line.

use rowan::NodeOrToken;

use super::{Conventions, Parser, is_too_large, parse};
use crate::{Element, Kind, Parse, Span, SyntaxError, Topic};

/// The same as [`parse`] of `text`, given that `old` is that of `old_text`.
pub fn reparse(old: &Parse, old_text: &str, text: &str, kind: Topic) -> Parse {
    let mut parser = Parser::new(text, kind, Conventions::of(text, kind));
    if is_too_large(text)
        || is_too_large(old_text)
        || Conventions::of(old_text, kind) != parser.conventions
    {
        return parse(text, kind);
    }
    let prefix = old_text.bytes().zip(text.bytes()).take_while(|(a, b)| a == b).count();
    let suffix = old_text.bytes().rev().zip(text.bytes().rev()).take_while(|(a, b)| a == b).count();
    // Where each statement starts, its place among the children of the root, and whether it has
    // looked ahead.
    let statements: Vec<(usize, usize, bool)> = (old.root().elements().enumerate())
        .filter_map(|(child, element)| {
            let Element::Node(node) = element else { return None };
            let looks_ahead =
                matches!(node.kind(), Kind::Transducer | Kind::Positions) && node.is_broken();
            Some((node.span().start, child, looks_ahead))
        })
        .collect();
    let before = &statements[..statements.partition_point(|statement| statement.0 < prefix)];
    let (start, first, _) =
        before.iter().find(|statement| statement.2).or(before.last()).copied().unwrap_or_default();
    let (mut end, mut last) = (usize::MAX, old.tree.children().len());
    parser.done = start;
    while parser.next_line() {
        let left = text.len() - parser.done;
        if left <= suffix
            && old_text.len() - left >= start
            && let Ok(at) =
                statements.binary_search_by_key(&(old_text.len() - left), |statement| statement.0)
        {
            (end, last, _) = statements[at];
            break;
        }
        parser.statement();
    }
    let middle = parser.finish();
    let moved = |offset: usize| offset + text.len() - old_text.len();
    let earlier = old.errors.iter().filter(|error| error.span.start < start).cloned();
    let later =
        old.errors.iter().filter(|error| error.span.start >= end).map(|error| SyntaxError {
            span: Span::new(moved(error.span.start), moved(error.span.end)),
            ..error.clone()
        });
    Parse {
        tree: old
            .tree
            .splice_children(first..last, middle.tree.children().map(NodeOrToken::to_owned)),
        errors: earlier.chain(middle.errors).chain(later).collect(),
    }
}
