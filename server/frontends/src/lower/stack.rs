//! Brackets. How one is read depends on the others in the file.

use parikh_syntax::{Kind, Node, Span, Token};
use rustc_hash::FxHashSet;

use super::Lowering;
use super::runs::{Piece, Splitter, join};
use crate::name::{is_empty_word, units};
use crate::{Code, Severity, Sort};

/// The indices beside a nonterminal, top first.
pub(super) struct Bracket {
    pub(super) indices: Vec<usize>,
    /// Whether it has a marker for the rest of the stack.
    pub(super) spells_rest: bool,
    is_whole_stack: bool,
}

impl Bracket {
    /// For indices that follow a nonterminal directly.
    pub(super) fn attached() -> Self {
        Self { indices: Vec::new(), spells_rest: false, is_whole_stack: false }
    }
}

/// Which end of a bracket is the top of the stack.
#[derive(Clone, Copy)]
struct Direction {
    /// The first bracket that shows it.
    shown_at: Span,
    top_is_right: bool,
}

/// The conventions of one file.
#[derive(Default)]
pub(super) struct Stacks {
    pub(super) linear: bool,
    /// Whether any bracket has a marker.
    spelled_out: bool,
    direction: Option<Direction>,
    /// The indices that are declared, or that stand alone as one letter.
    known: FxHashSet<String>,
    /// Declared indices that would otherwise be markers.
    not_markers: Vec<&'static str>,
}

const MARKERS: [&str; 9] = ["..", "...", "··", "⋅⋅", "∘∘", "…", "σ", "sigma", "*"];

pub(super) fn is_marker_text(text: &str) -> bool {
    MARKERS.contains(&text) || text.starts_with('σ') || text.ends_with('σ')
}

/// The brackets below some nodes, in the order of the text.
pub(super) fn brackets<'a>(nodes: impl Iterator<Item = Node<'a>>) -> Vec<Node<'a>> {
    fn gather<'a>(node: Node<'a>, found: &mut Vec<Node<'a>>) {
        if node.kind() == Kind::Stack {
            found.push(node);
        }
        node.nodes().for_each(|inner| gather(inner, found));
    }
    let mut found = Vec::new();
    nodes.for_each(|node| gather(node, &mut found));
    found
}

impl Stacks {
    pub(super) fn survey(lowering: &mut Lowering, declared: &Splitter) -> Self {
        let linear = lowering.statements(Kind::Declaration).any(|line| line.has("linear"));
        let not_markers = MARKERS.into_iter().filter(|marker| declared.knows(marker)).collect();
        let known = lowering.names[Sort::Index as usize].iter().cloned().collect();
        let mut stacks = Self { linear, known, not_markers, ..Self::default() };
        let mut first_empty = None;
        let mut first_unmarked = None;
        for stack in brackets(lowering.sound(Kind::Rules)) {
            let items = stacks.items(stack);
            let marker = items.iter().position(|item| stacks.is_marker(item));
            stacks.spelled_out |= marker.is_some();
            match marker {
                Some(marker) if items.len() > 1 => {
                    stacks.direction.get_or_insert(Direction {
                        shown_at: stack.span(),
                        top_is_right: marker == 0,
                    });
                }
                Some(_) => {}
                None if items.is_empty() => first_empty = first_empty.or(Some(stack.span())),
                None => first_unmarked = first_unmarked.or(Some(stack.span())),
            }
            for item in &items {
                if item.name.chars().nth(1).is_none() && !stacks.known.contains(&*item.name) {
                    stacks.known.insert(item.name.to_string());
                }
            }
        }
        // A bracket with indices shows the convention better than `[]`.
        if stacks.spelled_out
            && let Some(span) = first_unmarked.or(first_empty)
        {
            let message = "this file spells out the rest of the stack, so a bracket \
                 without a marker is the whole stack";
            lowering.report(Code::Ambiguous, span, message).severity = Severity::Information;
        }
        stacks
    }

    fn is_marker(&self, piece: &Piece) -> bool {
        !piece.is_quoted
            && MARKERS.contains(&&*piece.name)
            && !self.not_markers.contains(&&*piece.name)
    }

    /// The markers and runs of a bracket. A `σ` at the end of a run is a marker of its own.
    fn items<'a>(&self, stack: Node<'a>) -> Vec<Piece<'a>> {
        let mut items = Vec::new();
        for token in stack.tokens().filter(|token| token.kind.is_atom()) {
            let part = |start: usize, end: usize| {
                Piece::whole(Token {
                    text: &token.text[start..end],
                    span: Span::new(token.span.start + start, token.span.start + end),
                    ..token
                })
            };
            match self.marker_boundary(token) {
                Some(cut) => items.extend([part(0, cut), part(cut, token.text.len())]),
                None => items.push(Piece::whole(token)),
            }
        }
        items.retain(|item| {
            if item.is_quoted { !item.name.is_empty() } else { !is_empty_word(&item.name) }
        });
        items
    }

    /// Where in a run such as `fσ` the indices and the marker meet.
    fn marker_boundary(&self, run: Token) -> Option<usize> {
        if run.kind != Kind::Name
            || run.text == "σ"
            || self.not_markers.contains(&"σ")
            || self.known.contains(run.text)
        {
            return None;
        }
        if let Some(indices) = run.text.strip_suffix('σ') {
            return Some(indices.len());
        }
        run.text.starts_with('σ').then_some('σ'.len_utf8())
    }

    /// A run is several indices if each of its characters is known as one.
    fn split<'a>(&self, item: &Piece<'a>, text: &'a str) -> Vec<Piece<'a>> {
        if !item.is_quoted && !self.known.contains(&*item.name) {
            let pieces: Vec<Piece> =
                units(item.span.of(text), item.span.start).chunks(1).map(join).collect();
            if !pieces.is_empty() && pieces.iter().all(|piece| self.known.contains(&*piece.name)) {
                return pieces;
            }
        }
        vec![item.clone()]
    }

    pub(super) fn read(&self, lowering: &mut Lowering, stack: Node) -> Option<Bracket> {
        let items = self.items(stack);
        let (mut indices, mut marker) = (Vec::new(), None);
        for (at, item) in items.iter().enumerate() {
            if self.is_marker(item) {
                if marker.replace(at).is_some() || at > 0 && at + 1 < items.len() {
                    return lowering.reject(
                        Code::Syntax,
                        item.span,
                        "the rest of the stack stands once in a bracket, at one end",
                    );
                }
                lowering.mark(Sort::Notation, 0, item.span, false);
                continue;
            }
            for piece in self.split(item, lowering.text) {
                let number = lowering.intern(Sort::Index, &piece.name);
                indices.push(lowering.mark(Sort::Index, number, piece.span, false));
            }
        }
        if let Some(Direction { shown_at, top_is_right }) = self.direction {
            if marker.is_some_and(|marker| items.len() > 1 && (marker == 0) != top_is_right) {
                let [here, there] =
                    if top_is_right { ["left", "right"] } else { ["right", "left"] };
                let message = format!(
                    "the top of the stack is on the {here} here, but on the \
                     {there} earlier in the file"
                );
                lowering
                    .report(Code::Ambiguous, stack.span(), message)
                    .related
                    .push((shown_at, format!("the top is on the {there} here")));
                return None;
            }
            if top_is_right {
                indices.reverse();
            }
        }
        Some(Bracket {
            indices,
            spells_rest: marker.is_some(),
            is_whole_stack: marker.is_none() && (self.spelled_out || items.is_empty()),
        })
    }

    /// The indices of a nonterminal, and whether nothing lies below them.
    pub(super) fn meaning(&self, bracket: Option<&Bracket>) -> (Vec<usize>, bool) {
        match bracket {
            Some(bracket) => (bracket.indices.clone(), bracket.is_whole_stack),
            None => (Vec::new(), self.linear),
        }
    }
}
