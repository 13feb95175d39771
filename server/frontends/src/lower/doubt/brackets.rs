//! Square brackets after a nonterminal, which may hold an option of EBNF or be terminals, and
//! parentheses that mark an option as linguists do.

use parikh_syntax::{Kind, Node, Span};
use rustc_hash::FxHashSet;

use super::ebnf::{Operators, as_ebnf};
use super::rows::{Role, Rows, Symbol};
use super::{Doubt, Doubts, Other, TERMINAL, ends, quote};
use crate::lower::stack::brackets;
use crate::model::Occurrence;
use crate::{Edit, Sort};

const OPTION: Other = Other { meaning: "the start of an option", title: "Make it an option" };

pub(super) fn find(rows: &Rows, doubts: &mut Doubts) {
    let mut found = stacks(rows, doubts);
    found.extend(parentheses(rows));
    found.retain(|doubt| !doubts.covers(doubt.extent));
    let mut operators = Operators::new();
    for doubt in &found {
        let [opening, closing] = ends(doubt.extent);
        operators.extend([(opening, " ("), (closing, ")?")]);
    }
    let mut meant = as_ebnf(rows, &operators, doubts);
    for mut doubt in found {
        doubt.meant.insert(0, (OPTION.title, std::mem::take(&mut meant)));
        doubts.add(doubt);
    }
}

/// A bracket is plain if each of its indices is popped somewhere, or it looks like no other thing.
fn stacks(rows: &Rows, doubts: &mut Doubts) -> Vec<Doubt> {
    let lowering = rows.lowering;
    if lowering.statements(Kind::Declaration).any(|line| line.has("indices")) {
        return Vec::new();
    }
    let mut indices: Vec<&Occurrence> =
        lowering.occurrences.iter().filter(|it| it.entity.sort == Sort::Index).collect();
    indices.sort_by_key(|it| it.span);
    let within = |span: Span| {
        let first = indices.partition_point(|it| it.span.start < span.start);
        &indices[first..indices.partition_point(|it| it.span.start < span.end)]
    };
    let sides = || lowering.sound(Kind::Rules).flat_map(Node::nodes).flat_map(Node::nodes);
    let heads = sides().filter(|side| side.kind() == Kind::Head);
    let popped: FxHashSet<usize> =
        heads.flat_map(|head| within(head.span())).map(|it| it.entity.number).collect();
    let has_stacks_in_heads =
        sides().any(|side| side.kind() == Kind::Head && side.node(Kind::Stack).is_some());
    let mut found = Vec::new();
    for stack in brackets(sides().filter(|side| side.kind() != Kind::Head)) {
        let span = stack.span();
        let gap = Span::new(rows.text[..span.start].trim_end().len(), span.start);
        let is_spaced = gap.start < gap.end;
        let is_bare = |index: &Occurrence| !index.span.of(rows.text).starts_with(['"', '\'', '“']);
        let is_unlike_an_index = |index: &&Occurrence| {
            let name = &lowering.names[Sort::Index as usize][index.entity.number];
            let is_letter = rows.has(Sort::Letter, name);
            let is_odd = match is_bare(index) {
                true if rows.has(Sort::Nonterminal, name) => true,
                true if popped.is_empty() => is_spaced || is_letter,
                true => is_spaced && is_letter,
                false => is_spaced,
            };
            is_odd && !popped.contains(&index.entity.number)
        };
        // `Type -> Type[]`, where no stack ever holds anything.
        if indices.is_empty() && !has_stacks_in_heads && span.of(rows.text) == "[]" {
            let doubt = Doubt::at(rows.text, &[span], TERMINAL).written(" \"[\" \"]\"");
            let kept = vec![Edit::new(span, " ")];
            doubts.add(Doubt { literally: "the empty stack".into(), kept, ..doubt });
        }
        if !within(span).iter().any(is_unlike_an_index) {
            continue;
        }
        let mut kept = vec![Edit::new(gap, "")];
        kept.extend(
            within(span).iter().filter(|it| is_bare(it)).map(|it| quote(rows.text, it.span)),
        );
        let doubt = Doubt::at(rows.text, &ends(span)[..1], OPTION).within(span);
        let doubt = doubt.or(TERMINAL, ends(span).map(|end| quote(rows.text, end)).into());
        found.push(Doubt { literally: "the start of a stack".into(), kept, ..doubt });
    }
    found
}

/// `NP -> (Det) N`: among nonterminals alone, and apart from them.
fn parentheses(rows: &Rows) -> Vec<Doubt> {
    let mut found = Vec::new();
    if rows.is_compact || rows.is_arithmetical {
        return found;
    }
    let is_phrase = |it: &Symbol| it.role == Role::Nonterminal || it.is("()");
    for symbols in rows.alternatives().map(|it| &it.symbols) {
        if symbols.len() < 4 || !symbols.iter().all(is_phrase) {
            continue;
        }
        for (at, three) in symbols.windows(3).enumerate() {
            let [opening, inner, closing] = three else { continue };
            let is_tight = opening.touches(inner) && inner.touches(closing);
            let is_apart = symbols[..at].last().is_none_or(|it| !it.touches(opening))
                && symbols.get(at + 3).is_none_or(|it| !closing.touches(it));
            if opening.is("(") && inner.is_nonterminal() && closing.is(")") && is_tight && is_apart
            {
                let doubt = Doubt::at(rows.text, &[opening.span, closing.span], OPTION);
                found.push(Doubt { span: opening.span, literally: "a letter".into(), ..doubt });
            }
        }
    }
    found
}
