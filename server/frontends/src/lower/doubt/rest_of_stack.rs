//! A letter for the rest of the stack, as in `S[r] -> a S[f r]`.

use indexmap::IndexSet;
use parikh_syntax::{Kind, Node, Span, Token};

use super::{Doubt, Doubts, Other};
use crate::lower::Lowering;
use crate::lower::stack::{brackets, is_marker_text};
use crate::name::in_quotes;
use crate::{Edit, Sort};

/// The most letters that are tried. Each takes a pass over the rules.
const MOST_TRIED: usize = 4;

const REST: Other = Other { meaning: "the rest of the stack", title: "Write `..`" };

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum End {
    Right,
    Left,
}

/// A place of the letter, and the run that it is part of.
struct Mention<'a> {
    span: Span,
    run: Token<'a>,
}

pub(super) fn find(lowering: &Lowering, doubts: &mut Doubts) {
    if lowering.names[Sort::Index as usize].is_empty()
        || lowering.statements(Kind::Declaration).any(|line| line.has("indices"))
    {
        return;
    }
    let rules = lowering.sound(Kind::Rules).flat_map(Node::nodes);
    let mut candidates = IndexSet::new();
    for stack in rules.filter_map(|rule| rule.node(Kind::Head)?.node(Kind::Stack)).take(MOST_TRIED)
    {
        let runs: Vec<Token> = atoms(stack).collect();
        let (Some(first), Some(last)) = (runs.first(), runs.last()) else { continue };
        let last_letter = &last.text[last.text.floor_char_boundary(last.text.len() - 1)..];
        candidates.extend([
            (last.text, End::Right),
            (last_letter, End::Right),
            (first.text, End::Left),
        ]);
    }
    let mut found = candidates.into_iter().filter_map(|(name, end)| mentions(lowering, name, end));
    for Mention { span, run } in found.next().unwrap_or_default() {
        let doubt = Doubt::at(lowering.text, &[span], REST).written("..");
        let kept = vec![Edit::new(run.span, in_quotes(run.text))];
        doubts.add(Doubt { literally: "an index".into(), kept, ..doubt });
    }
}

fn atoms<'a>(stack: Node<'a>) -> impl Iterator<Item = Token<'a>> {
    stack.tokens().filter(|token| token.kind.is_atom())
}

/// All places of a letter, if it behaves like the rest of the stack: it stands only at one end of a
/// bracket, and is handed on but never pushed anew. A bottom marker is
/// pushed by some rule that does not pop it.
fn mentions<'a>(lowering: &Lowering<'a>, name: &str, end: End) -> Option<Vec<Mention<'a>>> {
    if !name.starts_with(char::is_alphabetic) {
        return None;
    }
    let mut mentions = Vec::new();
    let (mut head_has_it, mut is_handed_on) = (false, false);
    for side in lowering.sound(Kind::Rules).flat_map(Node::nodes).flat_map(Node::nodes) {
        let is_head = side.kind() == Kind::Head;
        head_has_it &= !is_head;
        for stack in brackets(std::iter::once(side)) {
            let mut others: Vec<Token> = atoms(stack).collect();
            if others.iter().any(|run| is_marker_text(run.text)) {
                return None;
            }
            if end == End::Left {
                others.reverse();
            }
            let Some(run) = others.pop() else { continue };
            if others.iter().any(|other| other.text == name) {
                return None;
            }
            // In `fα` the letter is part of a run, but the last letter of `push` is not.
            let is_short = run.text.chars().count() <= 3 && end == End::Right;
            if run.text != name && !(is_short && run.text.ends_with(name)) {
                continue;
            }
            if !is_head && !head_has_it {
                return None;
            }
            head_has_it = true;
            is_handed_on |= !is_head;
            mentions
                .push(Mention { span: Span::new(run.span.end - name.len(), run.span.end), run });
        }
    }
    let stands_alone = mentions.iter().any(|mention| mention.run.text == name);
    (is_handed_on && stands_alone).then_some(mentions)
}
