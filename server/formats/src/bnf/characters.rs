//! Character classes, ranges and differences. Each becomes a choice among its terminals.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use parikh_syntax::Span;
use rustc_hash::FxHashMap;

use super::parser::Written;
use crate::builder::{Builder, deeper};
use crate::reading::{Outcome, malformed};
use crate::{Expr, RemarkKind, Rule, Shape, Symbol};

/// The most characters of a class that each become a terminal. More keeps larger classes exact, and
/// adds as many coordinates.
const LARGEST_CLASS: usize = 256;

#[derive(Clone)]
pub(super) struct Class {
    ranges: Vec<RangeInclusive<u32>>,
    is_negated: bool,
}

impl Class {
    pub(super) fn range(first: char, last: char) -> Self {
        Self { ranges: vec![first.into()..=last.into()], is_negated: false }
    }

    /// Reads `#x20`, `[a-z#x41]` or `[^"]`.
    pub(super) fn parse(text: &str, span: Span) -> Outcome<Self> {
        let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text);
        let is_negated = inside.len() > 1 && inside.starts_with('^');
        let mut rest = &inside[usize::from(is_negated)..];
        let mut ranges = Vec::new();
        while let Some(first) = character(&mut rest) {
            let mut last = first;
            if let Some(after) = rest.strip_prefix('-').filter(|after| !after.is_empty()) {
                rest = after;
                last = character(&mut rest).unwrap_or(first);
            }
            if first > last || last > char::MAX.into() {
                return malformed(span, "this is no range of characters");
            }
            ranges.push(first..=last);
        }
        Ok(Self { ranges, is_negated })
    }

    /// Its characters, unless they are too many.
    fn members(&self) -> Option<BTreeSet<String>> {
        let size: usize = self.ranges.iter().map(|it| (it.end() - it.start()) as usize + 1).sum();
        if self.is_negated || size > LARGEST_CLASS {
            return None;
        }
        let codes = self.ranges.iter().cloned().flatten();
        Some(codes.filter_map(char::from_u32).map(String::from).collect())
    }
}

/// Takes the first character of a class.
fn character(rest: &mut &str) -> Option<u32> {
    if let Some(code) = rest.strip_prefix("#x") {
        let length = code.find(|c: char| !c.is_ascii_hexdigit()).unwrap_or(code.len());
        if length > 0 {
            *rest = &code[length..];
            return Some(u32::from_str_radix(&code[..length], 16).unwrap_or(u32::MAX));
        }
    }
    for (escape, c) in [("\\t", '\t'), ("\\n", '\n'), ("\\r", '\r'), ("\\\\", '\\')] {
        if let Some(after) = rest.strip_prefix(escape) {
            *rest = after;
            return Some(c.into());
        }
    }
    let first = rest.chars().next()?;
    *rest = &rest[first.len_utf8()..];
    Some(first.into())
}

/// Finds the terminals of an expression whose words are single terminals.
pub(super) struct Sets<'r> {
    bodies: FxHashMap<usize, Vec<&'r Expr<Written>>>,
}

impl<'r> Sets<'r> {
    pub(super) fn new(rules: &'r [Rule<Written>]) -> Self {
        let mut bodies: FxHashMap<usize, Vec<_>> = FxHashMap::default();
        for rule in rules {
            bodies.entry(rule.head).or_default().extend(&rule.alternatives);
        }
        Self { bodies }
    }

    /// The choice that a class or a difference stands for.
    pub(super) fn expression(
        &self,
        builder: &mut Builder,
        written: &Written,
        span: Span,
    ) -> Outcome<Expr<Symbol>> {
        if let Some(members) = self.of_symbol(builder, written, span, 0)? {
            let terminal = |text: &String| super::terminal(builder, text, span);
            return Ok(Expr::choice(members.iter().map(terminal).collect(), span));
        }
        if matches!(written, Written::Difference(_)) {
            let message = "a difference need not be context-free; it is read only between lists \
                           of single terminals";
            return malformed(span, message);
        }
        let message = format!(
            "a class of more than {LARGEST_CLASS} characters is read as one terminal, so the count \
             of a character leaves out what the class matches"
        );
        builder.remark(RemarkKind::Doubt, span, message);
        Ok(super::terminal(builder, span.of(builder.text), span))
    }

    fn of_symbol(
        &self,
        builder: &mut Builder,
        written: &Written,
        span: Span,
        depth: usize,
    ) -> Outcome<Option<BTreeSet<String>>> {
        let members = match written {
            Written::Name(name) if let Some(head) = builder.nonterminal(name) => {
                // A rule that leads back to itself ends here too.
                let Ok(depth) = deeper(depth, span) else { return Ok(None) };
                self.union(builder, self.bodies[&head].iter().copied(), depth)?
            }
            Written::Name(name) | Written::Word(name) if super::is_empty_word(name) => None,
            Written::Name(text) | Written::Word(text) | Written::String(text) => {
                Some(BTreeSet::from([text.clone()]))
            }
            Written::Class(class) => class.members(),
            Written::Difference(sides) => {
                let Ok(depth) = deeper(depth, span) else { return Ok(None) };
                let Some(all) = self.union(builder, [&sides[0]], depth)? else { return Ok(None) };
                self.union(builder, [&sides[1]], depth)?.map(|excluded| &all - &excluded)
            }
        };
        builder.spend(1 + members.as_ref().map_or(0, BTreeSet::len), span)?;
        Ok(members)
    }

    fn union<'e>(
        &self,
        builder: &mut Builder,
        parts: impl IntoIterator<Item = &'e Expr<Written>>,
        depth: usize,
    ) -> Outcome<Option<BTreeSet<String>>> {
        let mut union = BTreeSet::new();
        let mut pending: Vec<_> = parts.into_iter().collect();
        while let Some(part) = pending.pop() {
            match &part.shape {
                Shape::Symbol(written) => {
                    match self.of_symbol(builder, written, part.span, depth)? {
                        Some(members) => union.extend(members),
                        None => return Ok(None),
                    }
                }
                Shape::Choice(inner) => pending.extend(inner),
                Shape::Sequence(_) | Shape::Repeat(..) => return Ok(None),
            }
        }
        Ok(Some(union))
    }
}
