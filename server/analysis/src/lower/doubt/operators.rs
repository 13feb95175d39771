//! The operators of EBNF in a file without the line `ebnf`, and terminals that look like them in a
//! file with it.

use parikh_syntax::{Element, Kind, Node, Span};
use rustc_hash::FxHashSet;

use super::survey::{Role, Row, Survey, Symbol};
use super::{Site, Sites};
use crate::Edit;
use crate::lower::{Lowering, prepend_line};
use crate::name::in_quotes;

const POSTFIX: [&str; 5] = ["*", "+", "?", "∗", "⁺"];

/// The signs that would be operators, with what EBNF writes for each.
type Operators = Vec<(Span, &'static str)>;

pub(super) fn find(survey: &Survey, sites: &mut Sites) {
    let is_arithmetical = survey.is_arithmetical();
    // The signs that raise the doubt, and all that would be operators with them.
    let (mut causes, mut operators) = (Vec::new(), Operators::new());
    for row in &survey.rows {
        let before = causes.len();
        for symbols in &row.alternatives {
            if !is_expression(symbols, row) {
                let postfix =
                    (1..symbols.len()).filter(|&at| is_postfix(symbols, at, is_arithmetical));
                causes.extend(postfix.map(|at| symbols[at].span));
            }
            causes.extend(list_in_braces(symbols, &mut operators));
        }
        causes.extend(
            groups(row).into_iter().filter(|group| group.has_choice).map(|group| group.opening),
        );
        let found = causes.split_off(before);
        causes.extend(found.into_iter().filter(|&span| !sites.covers(span)));
        if causes.len() > before {
            as_ebnf(row, &mut operators);
        }
    }
    if causes.is_empty() {
        return;
    }
    let mut meant = vec![prepend_line(survey.lowering.root, survey.text, "ebnf")];
    meant.extend(operators.iter().map(|&(span, sign)| Edit::new(span, sign)));
    // The line must not change what the other signs mean.
    let taken: FxHashSet<Span> = operators.iter().map(|operator| operator.0).collect();
    for symbol in survey.symbols().filter(|it| !taken.contains(&it.span) && !sites.covers(it.span))
    {
        if ["(", ")", "*", "+", "?", "'"].contains(&symbol.text) {
            meant.push(Edit::new(symbol.span, in_quotes(symbol.text)));
        }
    }
    let mut meant = Some(("Read the rules as EBNF", meant));
    let causes: FxHashSet<Span> = causes.into_iter().collect();
    let mut spans: Vec<Span> = causes.union(&taken).copied().collect();
    spans.sort_unstable();
    for span in spans {
        let mut site =
            Site::of_letters(survey.text, &[span], "groups and repetition need a line `ebnf`");
        if !sites.covers(span) {
            site.meant.extend(meant.take());
            sites.add(site);
        }
    }
}

/// A grammar of regular or postfix expressions has `R -> R*`, `R -> (R)*`, `S -> S S +` and
/// `F -> P* | P`. In EBNF those would say next to nothing.
fn is_expression(symbols: &[Symbol], row: &Row) -> bool {
    let has_plain_twin = |operand: &Symbol| {
        row.alternatives
            .iter()
            .take(8)
            .any(|other| matches!(other[..], [only] if only.text == operand.text))
    };
    symbols.iter().all(|symbol| symbol.role == Role::Head || symbol.is_sign())
        || matches!(symbols, [operand, _] if operand.is_nonterminal() && has_plain_twin(operand))
        || matches!(symbols, [first, .., before, last] if first.role == Role::Head && !before.touches(last) && last.is_any(&["*", "+"]) && before.is_nonterminal())
}

fn ends_operand(symbol: &Symbol) -> bool {
    !symbol.is_sign() || symbol.is_any(&[")", "^"])
}

/// An infix operator has an operand after it too, and as much space on one side as on the other.
fn is_postfix(symbols: &[Symbol], at: usize, is_arithmetical: bool) -> bool {
    let (before, sign, after) = (&symbols[at - 1], &symbols[at], symbols.get(at + 1));
    let is_doubled =
        after.is_some_and(|after| sign.touches(after) && (after.is(sign.text) || after.is("=")));
    if !sign.is_any(&POSTFIX) || !ends_operand(before) || is_doubled {
        return false;
    }
    if sign.is("?") {
        return !symbols[at..].iter().take(8).any(|symbol| symbol.text == ":");
    }
    let Some(after) = after.filter(|after| !after.is(")")) else { return true };
    if sign.is("⁺") || before.is("^") {
        return true;
    }
    if !before.touches(sign) || !sign.touches(after) {
        return before.touches(sign) && !(before.role == Role::Head && at == 1);
    }
    // `a*b` and `(ab)+c`, unless the grammar is one of sums and products.
    let is_binary = before.role == Role::Head
        || after.role == Role::Head
            && (sign.is("+") || symbols.len() == 3 && before.is_nonterminal())
        || before.is_nonterminal() && after.is_nonterminal()
        || sign.is("+") && (before.is_nonterminal() || after.is_nonterminal())
        || before.token.end - before.token.start == after.token.end - after.token.start
            && before.text == after.text;
    !is_arithmetical && !is_binary
}

/// A pair of parentheses.
struct Group {
    opening: Span,
    closing: Span,
    /// Whether alternatives begin and end inside. In `B -> (BB | )` they only seem to.
    has_choice: bool,
    is_repeated: bool,
}

fn groups(row: &Row) -> Vec<Group> {
    let mut groups = Vec::new();
    // Each with its alternative, and whether anything follows it there.
    let mut open: Vec<(Span, usize, bool)> = Vec::new();
    for (number, symbols) in row.alternatives.iter().enumerate() {
        for (at, symbol) in symbols.iter().enumerate() {
            if symbol.is("(") {
                open.push((symbol.span, number, at + 1 < symbols.len()));
            } else if symbol.is(")")
                && let Some((opening, first, is_filled)) = open.pop()
            {
                let after = symbols.get(at + 1);
                groups.push(Group {
                    opening,
                    closing: symbol.span,
                    has_choice: first < number && is_filled && at > 0,
                    is_repeated: after.is_some_and(|it| {
                        symbol.touches(it) && (it.is_any(&POSTFIX) || it.is("^"))
                    }),
                });
            }
        }
    }
    groups
}

/// The operators of a row that is taken for EBNF.
fn as_ebnf(row: &Row, operators: &mut Operators) {
    for group in groups(row).into_iter().filter(|group| group.has_choice || group.is_repeated) {
        operators.extend([(group.opening, "("), (group.closing, ")")]);
    }
    for symbols in &row.alternatives {
        for at in 1..symbols.len() {
            let (before, sign) = (&symbols[at - 1], &symbols[at]);
            let is_tight = before.touches(sign) && ends_operand(before) && !sign.is("+");
            if !sign.is_any(&POSTFIX)
                || !(is_tight || is_postfix(symbols, at, true) || is_postfix(symbols, at, false))
            {
                continue;
            }
            if before.is("^") {
                operators.push((before.span, ""));
            }
            let plain = match sign.text {
                "*" | "∗" => "*",
                "?" => "?",
                _ => "+",
            };
            operators.push((sign.span, plain));
        }
    }
}

/// `T { + T }` is Wirth's way to write a list. Other braces, as in `{ Statements }`, are terminals.
fn list_in_braces(symbols: &[Symbol], operators: &mut Operators) -> Option<Span> {
    let opening = symbols.iter().position(|symbol| symbol.is("{"))?;
    let closing = opening + symbols[opening..].iter().position(|symbol| symbol.is("}"))?;
    let item = symbols[..opening].last()?;
    let [_, .., last] = &symbols[opening + 1..closing] else { return None };
    if last.text != item.text || item.is_sign() {
        return None;
    }
    operators.extend([(symbols[opening].span, "("), (symbols[closing].span, ")*")]);
    Some(symbols[opening].span)
}

/// After `ebnf`, the `+` of `E + T` repeats `E`, and the parentheses of `(E)` do nothing.
pub(super) fn find_in_ebnf(lowering: &Lowering, sites: &mut Sites) {
    if lowering.statements(Kind::Declaration).any(|line| line.has("ebnf")) {
        for line in lowering.sound(Kind::Rules) {
            visit(lowering, line, sites);
        }
    }
}

fn visit(lowering: &Lowering, node: Node, sites: &mut Sites) {
    node.nodes().for_each(|inner| visit(lowering, inner, sites));
    if node.kind() != Kind::Alternative {
        return;
    }
    let text = lowering.text;
    let site = |signs: &[Span], kept: Vec<Edit>| {
        let mut site = Site::of_letters(text, signs, "after `ebnf`, such a terminal needs quotes");
        site.reading = format!("`{}` is read as an operator", signs[0].of(text));
        site.meant.push(("Make it a terminal", std::mem::replace(&mut site.kept, kept)));
        site
    };
    let (start, end) = (node.span().start, node.span().end);
    for element in node.elements() {
        match element {
            Element::Token(sign) if (sign.is("+") || sign.is("*")) && sign.span.end < end => {
                let operand =
                    Span::new(start + text[start..sign.span.start].trim_end().len(), sign.span.end);
                if operand.start < sign.span.start && text[sign.span.end..].starts_with(' ') {
                    sites.add(site(&[sign.span], vec![Edit::new(operand, sign.text)]));
                }
            }
            Element::Node(group) if group.kind() == Kind::Group && group.span() == node.span() => {
                let inside = text[start + 1..end - 1].trim();
                if lowering.find(crate::Sort::Nonterminal, inside).is_some() {
                    let signs = [Span::new(start, start + 1), Span::new(end - 1, end)];
                    sites.add(site(&signs, vec![Edit::new(group.span(), inside)]));
                }
            }
            _ => {}
        }
    }
}
