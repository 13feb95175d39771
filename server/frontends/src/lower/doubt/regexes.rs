//! The operators of regular expressions, where they may be a union as textbooks write it, or a
//! terminal of the grammar.

use parikh_syntax::{Element, Kind, Node, Span, Token, Topic};

use super::{BAR, Doubt, Doubts, Other, TERMINAL, ends, quote};
use crate::lower::Lowering;
use crate::name::is_empty_word;
use crate::{Edit, Sort};

/// How many characters on each side of a `+` are compared.
const NEAR: usize = 8;

/// What the rest of a statement shows about its writer.
#[derive(Default)]
struct Habits {
    /// It has a `|`, or a `+` that nothing follows.
    repeats_with_plus: bool,
    has_strings: bool,
}

pub(super) fn find(lowering: &Lowering, doubts: &mut Doubts) {
    let kinds = [Kind::Assertion, Kind::Constraint, Kind::Equation];
    let controls = lowering.sound(Kind::Declaration).filter(|line| line.has("control"));
    for statement in kinds.into_iter().flat_map(|kind| lowering.sound(kind)).chain(controls) {
        // No terminal can stand among tables.
        let mut habits = Habits { has_strings: statement.has("control"), ..Habits::default() };
        statement.walk(&mut |parent, token| {
            let ends_sequence =
                parent.kind() == Kind::Sequence && parent.span().end == token.span.end;
            habits.repeats_with_plus |=
                token.is("|") && parent.kind() == Kind::Union || token.is("+") && ends_sequence;
            habits.has_strings |= token.kind == Kind::Quoted;
        });
        visit(lowering, &habits, statement, false, doubts);
    }
}

fn visit(lowering: &Lowering, habits: &Habits, node: Node, is_grouped: bool, doubts: &mut Doubts) {
    if node.kind() == Kind::Sequence {
        let is_part = |it: &Element| !matches!(it, Element::Token(token) if token.kind.is_trivia());
        let parts = Vec::from_iter(node.elements().filter(is_part));
        let is_terminal = |sign: &str| {
            let is_known = lowering.find(Sort::Letter, sign).is_some()
                || lowering.strings.exact.contains_key(sign);
            is_known && !habits.has_strings && lowering.topic == Topic::Grammar
        };
        for (at, part) in parts.iter().enumerate() {
            let (before, after) = (parts[..at].last(), parts.get(at + 1));
            match *part {
                Element::Node(group) if is_void(group, after) && is_terminal("(") => {
                    doubts.add(parentheses(lowering.text, group.span()));
                }
                Element::Node(power) if after.is_some_and(is_power) => {
                    doubts.add(long_exponent(lowering, power));
                }
                Element::Token(sign) if sign.kind == Kind::Operator => {
                    let (Some(before), Some(after)) = (before, after) else { continue };
                    let place = Infix { text: lowering.text, before, sign, after };
                    if is_terminal(sign.text) {
                        doubts.add(place.as_terminal());
                    }
                    let is_suspect = is_grouped || place.parts_like_words(node.span());
                    doubts.add(place.as_union(is_suspect && !habits.repeats_with_plus));
                }
                _ => {}
            }
        }
    }
    for inner in node.nodes() {
        visit(lowering, habits, inner, is_grouped || node.kind() == Kind::Sequence, doubts);
    }
}

fn span(part: &Element) -> Span {
    match part {
        Element::Node(node) => node.span(),
        Element::Token(token) => token.span,
    }
}

fn is_power(part: &Element) -> bool {
    matches!(part, Element::Node(node) if node.kind() == Kind::Power)
}

/// The `21` of `0^21^2`, whose last digit LaTeX would set as a letter.
fn long_exponent(lowering: &Lowering, power: Node) -> Option<Doubt> {
    let number = power.token(Kind::Number).filter(|_| power.has("^") && !power.has("{"))?;
    let (exponent, letter) = number.text.split_at_checked(number.text.len() - 1)?;
    let other = Other { meaning: "an exponent and a letter", title: "Set the letter apart" };
    let doubt =
        Doubt::at(lowering.text, &[number.span], other).written(format!("{exponent} {letter}"));
    let kept = vec![Edit::new(number.span, format!("{{{}}}", number.text))];
    (!exponent.is_empty()).then(|| Doubt { literally: "one exponent".into(), kept, ..doubt })
}

fn is_operand(part: &Element) -> bool {
    match part {
        Element::Node(node) => node.kind() != Kind::Power,
        Element::Token(token) => token.kind.is_atom() || token.is("."),
    }
}

/// Whether these are parentheses that neither hold a choice nor are repeated.
fn is_void(group: Node, after: Option<&Element>) -> bool {
    let has_choice = group
        .node(Kind::Union)
        .is_some_and(|union| union.has("|") || union.nodes().any(|part| part.has("&")));
    group.kind() == Kind::Group && !has_choice && after.is_none_or(is_operand)
}

fn parentheses(text: &str, group: Span) -> Doubt {
    let ends = ends(group);
    let kept = vec![Edit::new(Span::at(group.end), "^1 ")];
    let doubt = Doubt::at(text, &ends[..1], TERMINAL);
    let doubt = doubt.or(TERMINAL, ends.map(|end| quote(text, end)).into());
    Doubt { literally: "the start of a group".into(), kept, ..doubt }
}

/// An operator with something on each side.
struct Infix<'s, 'a> {
    text: &'a str,
    before: &'s Element<'a>,
    sign: Token<'a>,
    after: &'s Element<'a>,
}

impl Infix<'_, '_> {
    /// Whether it has spaces around it, if it stands midway before an operand.
    fn is_spaced(&self) -> Option<bool> {
        let is_spaced = span(self.before).end < self.sign.span.start;
        let is_even = is_spaced == (self.sign.span.end < span(self.after).start);
        let is_raised = self.text[..self.sign.span.start].ends_with(['^', '{']);
        (is_even && is_operand(self.after) && !is_raised).then_some(is_spaced)
    }

    fn doubt(&self, other: Other) -> Doubt {
        let gap = Span::new(span(self.before).end, self.sign.span.end);
        let (literally, kept) = match self.sign.text {
            "." => ("any letter", Edit::new(self.sign.span, ".^1 ")),
            sign => ("a repetition", Edit::new(gap, format!("^{sign}"))),
        };
        let doubt = Doubt::at(self.text, &[self.sign.span], other);
        Doubt { literally: literally.into(), kept: vec![kept], ..doubt }
    }

    /// `a+a`, where `+` is a terminal.
    fn as_terminal(&self) -> Option<Doubt> {
        self.is_spaced()?;
        let follows_letter = matches!(self.before, Element::Token(token) if token.kind.is_atom());
        let is_asked = follows_letter && ["+", "*", "."].contains(&self.sign.text);
        is_asked.then(|| self.doubt(TERMINAL).or(TERMINAL, vec![quote(self.text, self.sign.span)]))
    }

    /// Whether the two sides in this sequence are as in `ab+ba`, `0+1` or `a+ε`.
    fn parts_like_words(&self, sequence: Span) -> bool {
        let left = self.text[sequence.start..self.sign.span.start].chars().rev();
        let right = self.text[self.sign.span.end..sequence.end].chars();
        let near = |side: &mut dyn Iterator<Item = char>| {
            String::from_iter(side.take(NEAR).filter(|c| c.is_alphanumeric()))
        };
        let (left, right) = (near(&mut { left }), near(&mut { right }));
        let are_digits = left.chars().chain(right.chars()).all(|c| c.is_ascii_digit());
        let are_alike = left.len() > 1 && right.len() > 1 && left.contains(|c| right.contains(c));
        is_empty_word(&left)
            || is_empty_word(&right)
            || are_digits && !right.is_empty()
            || are_alike
    }

    /// `a + b`, `a*+b*`, and `(a+b)*` where nothing else shows what `+` means.
    fn as_union(&self, is_suspect: bool) -> Option<Doubt> {
        let is_asked = self.is_spaced()? || is_suspect || span(self.before).of(self.text) == "*";
        (is_asked && self.sign.is("+")).then(|| self.doubt(BAR).written("|"))
    }
}
