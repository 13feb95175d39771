//! The layout of equations as a paper prints them.

use parikh_syntax::{Kind, Node, Span};

use super::{Doubt, Doubts, Other};
use crate::Edit;
use crate::lower::{Lowering, newline};

const LABEL: Other = Other { meaning: "the number of the equation", title: "Remove the number" };
const BREAK: Other = Other { meaning: "the gap between two equations", title: "Start a new line" };
const CHAIN: Other = Other { meaning: "more of the equation above", title: "Join the two lines" };

pub(super) fn find(lowering: &Lowering, doubts: &mut Doubts) {
    let mut above: Option<Node> = None;
    for equation in lowering.sound(Kind::Equation) {
        doubts.add(label(lowering.text, equation.span()));
        let sides = Vec::from_iter(equation.nodes());
        for side in sides.iter().skip(1).take(sides.len().saturating_sub(2)) {
            doubts.add(wide_gap(lowering.text, side.span()));
        }
        doubts.add(
            above.and_then(|above| continuation(lowering.text, above.span(), equation.span())),
        );
        above = Some(equation);
    }
}

/// The `(2)`, `(E1)` or `(ii)` before or after an equation. As a group it would do nothing.
fn label(text: &str, equation: Span) -> Option<Doubt> {
    let (first, _) = equation.of(text).split_once(char::is_whitespace)?;
    let (_, last) = equation.of(text).rsplit_once(char::is_whitespace)?;
    let ends = [
        Span::new(equation.start, equation.start + first.len()),
        Span::new(equation.end - last.len(), equation.end),
    ];
    ends.into_iter().find_map(|span| {
        let inside = span.of(text).strip_prefix('(')?.strip_suffix(')')?;
        let has_digit = inside.contains(|c: char| c.is_ascii_digit());
        let is_label = inside.len() == 1
            || ["ii", "iii", "iv"].contains(&inside)
            || inside.len() < 4 && has_digit && inside.contains(char::is_alphabetic);
        let is_side = text[equation.start..span.start].trim_end().ends_with('=')
            || text[span.end..equation.end].trim_start().starts_with('=');
        let doubt = Doubt::at(text, &[span], LABEL).written("");
        let kept = vec![Edit::new(span, inside)];
        (is_label && !is_side).then(|| Doubt { literally: "a word".into(), kept, ..doubt })
    })
}

/// In `XY = YX    YZ = ZY`, within a side between two others.
fn wide_gap(text: &str, side: Span) -> Option<Doubt> {
    let at = side.of(text).find("   ")?;
    let (before, after) = side.of(text).split_at(at);
    let gap = Span::new(side.start + before.trim_end().len(), side.end - after.trim_start().len());
    let doubt = Doubt::at(text, &[gap], BREAK).written(newline(text));
    Some(Doubt {
        literally: "a space within a word".into(),
        kept: vec![Edit::new(gap, " ")],
        ..doubt
    })
}

/// A line that starts with `=`.
fn continuation(text: &str, above: Span, equation: Span) -> Option<Doubt> {
    let sign = Span::new(equation.start, equation.start + 1);
    let gap = Span::new(above.end, equation.start);
    if !equation.of(text).starts_with('=') || !gap.of(text).trim().is_empty() {
        return None;
    }
    let doubt = Doubt::at(text, &[sign], CHAIN).or(CHAIN, vec![Edit::new(gap, " ")]);
    let kept = vec![Edit::new(Span::at(sign.start), "\"\" ")];
    Some(Doubt { literally: "after the empty word".into(), kept, ..doubt })
}
