//! The rules as a dialect has read them.

use parikh_syntax::Span;

use super::trial::{Trial, Written};
use crate::terminals::printable;
use crate::{Expr, Repetition, Shape};

/// A place that two trials read in two ways, with a phrase for each.
pub(super) struct Difference {
    pub(super) span: Span,
    pub(super) left: String,
    pub(super) right: String,
}

pub(super) fn first_difference(left: &Trial, right: &Trial) -> Option<Difference> {
    for at in 0..left.rules.len().max(right.rules.len()) {
        let rules = [left, right].map(|trial| trial.rules.get(at));
        let names = [(left, rules[0]), (right, rules[1])]
            .map(|(trial, rule)| rule.map(|rule| &trial.heads[rule.head]));
        let (Some(one), Some(other), true) = (rules[0], rules[1], names[0] == names[1]) else {
            let [left, right] = names.map(|name| {
                name.map_or("no head".into(), |name| format!("the head `{}`", printable(name)))
            });
            return Some(Difference { span: rules[0].or(rules[1])?.head_span, left, right });
        };
        let parts = one.alternatives.iter().zip(&other.alternatives);
        if let Some((one, other)) = parts.filter_map(|(one, other)| apart(one, other)).next() {
            let span = one.span.min(other.span).to(Span::at(one.span.end.max(other.span.end)));
            return Some(Difference { span, left: phrase(left, one), right: phrase(right, other) });
        }
        if one.alternatives.len() != other.alternatives.len() {
            let [left, right] =
                [one, other].map(|rule| format!("{} alternatives", rule.alternatives.len()));
            return Some(Difference { span: one.head_span, left, right });
        }
    }
    None
}

type Pair<'e> = (&'e Expr<Written>, &'e Expr<Written>);

/// The first parts that differ in more than their places.
fn apart<'e>(one: &'e Expr<Written>, other: &'e Expr<Written>) -> Option<Pair<'e>> {
    match (&one.shape, &other.shape) {
        (Shape::Symbol(left), Shape::Symbol(right)) if left == right => None,
        (Shape::Repeat(left, one), Shape::Repeat(right, other)) if left == right => {
            apart(one, other)
        }
        (Shape::Sequence(left), Shape::Sequence(right))
        | (Shape::Choice(left), Shape::Choice(right)) => {
            let inside = left.iter().zip(right).find_map(|(one, other)| apart(one, other));
            inside.or((left.len() != right.len()).then_some((one, other)))
        }
        _ => Some((one, other)),
    }
}

fn phrase(trial: &Trial, expr: &Expr<Written>) -> String {
    match &expr.shape {
        Shape::Symbol(Written::Rule(head)) => {
            format!("the nonterminal `{}`", printable(&trial.heads[*head]))
        }
        Shape::Symbol(Written::Terminal(text) | Written::Name(text) | Written::Special(text)) => {
            format!("the terminal `{}`", printable(text))
        }
        Shape::Symbol(Written::Missing(_)) => "a nonterminal that has no rule and no word".into(),
        Shape::Symbol(Written::Class(_)) => "a class of characters".into(),
        Shape::Symbol(Written::Difference(_) | Written::NonEmpty(_)) => "a difference".into(),
        Shape::Repeat(Repetition::Optional, _) => "an option".into(),
        Shape::Repeat(..) | Shape::Symbol(Written::Times(..)) => "a repetition".into(),
        Shape::Sequence(parts) if parts.is_empty() => "the empty word".into(),
        Shape::Sequence(parts) => format!("a sequence of {}", parts.len()),
        Shape::Choice(parts) => format!("a choice among {}", parts.len()),
    }
}

/// For each nonterminal, whether it derives the empty word or, `with_terminals`, any word.
///
/// Each part of a rule is a gate that opens once so many of its inputs have, so this is linear.
pub(super) fn deriving(trial: &Trial, with_terminals: bool) -> Vec<bool> {
    let mut waiting = vec![1; trial.heads.len()];
    let mut outputs = vec![Vec::new(); trial.heads.len()];
    let mut opened = Vec::new();
    let mut pending = Vec::new();
    for rule in &trial.rules {
        pending.extend(rule.alternatives.iter().map(|part| (part, rule.head)));
    }
    while let Some((part, output)) = pending.pop() {
        if let Shape::Symbol(Written::Rule(head)) = part.shape {
            outputs[head].push(output);
            continue;
        }
        let (needed, inputs) = gate(part, with_terminals);
        if needed == 0 {
            opened.push(waiting.len());
        }
        pending.extend(inputs.iter().map(|input| (input, waiting.len())));
        waiting.push(needed);
        outputs.push(vec![output]);
    }
    while let Some(gate) = opened.pop() {
        for &output in &outputs[gate] {
            if waiting[output] == 1 {
                opened.push(output);
            }
            waiting[output] = usize::saturating_sub(waiting[output], 1);
        }
    }
    waiting[..trial.heads.len()].iter().map(|&left| left == 0).collect()
}

/// The inner parts of what is no nonterminal, and how many of them must derive such a word.
pub(super) fn gate(part: &Expr<Written>, with_terminals: bool) -> (usize, &[Expr<Written>]) {
    match &part.shape {
        Shape::Sequence(parts) => (parts.len(), parts),
        Shape::Choice(parts) => (1, parts),
        Shape::Symbol(Written::Times(0, _)) => (0, &[]),
        Shape::Repeat(Repetition::Plus, inner) | Shape::Symbol(Written::Times(_, inner)) => {
            (1, std::slice::from_ref(inner))
        }
        Shape::Repeat(_, inner) => (0, std::slice::from_ref(inner)),
        Shape::Symbol(Written::Missing(_)) => (1, &[]),
        Shape::Symbol(_) => (usize::from(!with_terminals), &[]),
    }
}
