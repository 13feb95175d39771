//! The operators of EBNF in a file without the line `ebnf`, and terminals that look like them in a
//! file with it.

use std::collections::BTreeMap;

use parikh_syntax::{Kind, Span};

use super::rows::{Role, Row, Rows, Symbol, joins_head, operands};
use super::{BAR, Doubt, Doubts, Other, TERMINAL, ends, quote};
use crate::lower::prepend_line;
use crate::{Edit, Sort};

const POSTFIX: &str = "*+?∗⁺";

const EBNF: Other = Other { meaning: "an operator of EBNF", title: "Read the rules as EBNF" };

/// The signs that would be operators, with what the line `ebnf` has for each.
pub(super) type Operators = BTreeMap<Span, &'static str>;

pub(super) fn find(rows: &Rows, doubts: &mut Doubts) {
    let mut operators = Operators::new();
    for row in rows.all() {
        for alternative in &row.alternatives {
            let symbols = &alternative.symbols;
            for at in 0..symbols.len() {
                if symbols[at].is(POSTFIX) && !is_plain(rows, row, symbols, at) {
                    add_postfix(&symbols[at - 1], &symbols[at], &mut operators);
                }
                doubts.add(like_operator(rows, symbols, at));
                doubts.add(
                    like_infix(rows, symbols, at).or_else(|| like_terminal(rows, row, symbols, at)),
                );
            }
        }
        brackets(rows, row, &mut operators);
    }
    operators.retain(|&span, _| !doubts.covers(span));
    let mut meant = as_ebnf(rows, &operators, doubts);
    for span in operators.into_keys() {
        doubts.add(Doubt::at(rows.text, &[span], EBNF).or(EBNF, std::mem::take(&mut meant)));
    }
}

/// The edits after which just these signs are operators.
pub(super) fn as_ebnf(rows: &Rows, operators: &Operators, doubts: &Doubts) -> Vec<Edit> {
    let mut meant = Vec::from_iter(operators.iter().map(|(&span, &sign)| Edit::new(span, sign)));
    let Some(first) = operators.keys().next() else { return meant };
    let mut lines = rows.lowering.sound(Kind::Declaration);
    if !lines.any(|line| line.has("ebnf") && line.span() < *first) {
        meant.push(prepend_line(rows.lowering.root, rows.text, "ebnf"));
        // The line must not change what the other signs mean.
        for sign in rows.symbols().filter(|it| it.is("()*+?'")) {
            if !operators.contains_key(&sign.span) && !doubts.covers(sign.span) {
                meant.push(quote(rows.text, sign.span));
            }
        }
    }
    meant
}

fn add_postfix(before: &Symbol, sign: &Symbol, operators: &mut Operators) {
    if before.is("^") {
        operators.insert(before.span, "");
    }
    operators.insert(
        sign.span,
        if sign.is("*∗") {
            "*"
        } else if sign.is("?") {
            "?"
        } else {
            "+"
        },
    );
}

/// Whether the postfix sign at `at` has nothing to repeat, or would say next to nothing in EBNF.
fn is_plain(rows: &Rows, row: &Row, symbols: &[Symbol], at: usize) -> bool {
    let (sign, after) = (&symbols[at], symbols.get(at + 1));
    let Some(before) = symbols[..at].last() else { return true };
    let is_tight = before.touches(sign);
    let is_operand = !before.is_sign() || before.is(")}") || is_tight && !before.is("({<");
    // Signs such as `++` and `*=` are in doubt as one terminal.
    let is_joined = is_tight && before.text == sign.text
        || after.is_some_and(|it| sign.touches(it) && (it.text == sign.text || it.is("=")));
    if !is_operand || is_joined {
        return true;
    }
    let near = &symbols[at.saturating_sub(8)..symbols.len().min(at + 8)];
    let is_alone = |operand: &Symbol| {
        let mut others = row.alternatives.iter().take(8);
        others.any(|other| matches!(other.symbols[..], [only] if only.text == operand.text))
    };
    let is_infix = after.is_some_and(|after| {
        is_tight == sign.touches(after) && !after.is(")") && !before.is("^") && !sign.is("⁺")
    });
    match symbols[..] {
        // `R -> R*`, `S -> S S +`, `F -> P* | P` and `E -> E T +`.
        _ if near.iter().all(|it| it.role == Role::Head || it.is_sign() && !it.is("^")) => true,
        [operand, _] if operand.is_nonterminal() && is_alone(&operand) => true,
        [first, _, _] if first.role == Role::Head && !is_tight && before.is_nonterminal() => true,
        _ if sign.is("?") => is_infix && symbols[at..].iter().take(8).any(|it| it.text == ":"),
        _ => is_infix && (!is_tight || rows.is_arithmetical),
    }
}

/// Adds the brackets that hold alternatives or are repeated, and the braces of Wirth's `T { + T }`.
fn brackets(rows: &Rows, row: &Row, operators: &mut Operators) {
    // Each with the number of its alternative, and its place there.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for (number, alternative) in row.alternatives.iter().enumerate() {
        let symbols = &alternative.symbols;
        for (at, closing) in symbols.iter().enumerate() {
            if closing.is("({") {
                open.push((number, at));
            }
            let Some((first, start)) = open.pop_if(|_| closing.is(")}")) else { continue };
            let own = &row.alternatives[first].symbols;
            let opening = &own[start];
            // In `B -> (BB | )`, a bracket is a whole alternative.
            let is_apart = rows.text[..closing.span.start].ends_with(char::is_whitespace);
            let is_whole = symbols.len() == 1 && (is_apart || own.len() == 1);
            let has_choice = first < number && !is_whole;
            let postfix = symbols.get(at + 1).filter(|it| closing.touches(it) && it.is(POSTFIX));
            let is_repeated =
                symbols.get(at + 1).is_some_and(|it| operators.contains_key(&it.span));
            if opening.is("(") && closing.is(")") && (has_choice || is_repeated) {
                operators.extend([(opening.span, "("), (closing.span, ")")]);
                postfix.inspect(|sign| add_postfix(closing, sign, operators));
            } else if opening.is("{") && closing.is("}") {
                let repeats = first == number
                    && (rows.is_ebnf || is_list(rows, &own[..start], &own[start + 1..at]));
                if has_choice || repeats || is_repeated {
                    let end = if is_repeated { ")" } else { ")*" };
                    operators.extend([(opening.span, "("), (closing.span, end)]);
                }
            }
        }
    }
}

/// Braces are plain around what a block would hold, as in `{ Statements }` and `{S}`.
fn is_list(rows: &Rows, before: &[Symbol], inside: &[Symbol]) -> bool {
    let (Some(first), Some(last)) = (inside.first(), inside.last()) else { return false };
    let comes_again = before.last().is_some_and(|it| it.text == last.text && it.role != Role::Head);
    let has_only_letters = inside.iter().take(8).all(|it| !it.is_nonterminal() && !it.is("{}"));
    let starts_with_operator = first.is_sign() && !first.is("({") && inside.len() > 1;
    comes_again && !last.is_sign()
        || starts_with_operator
        || has_only_letters && (rows.is_compact || last.is("0123456789"))
}

/// After `ebnf`, the `**` of `X ** F`, the `+=` of `V += E`, and the `+` of `E E +`.
fn like_operator(rows: &Rows, symbols: &[Symbol], at: usize) -> Option<Doubt> {
    let (before, sign) = (symbols[..at].last()?, &symbols[at]);
    if sign.role != Role::Operator || !rows.text[..sign.span.start].ends_with(char::is_whitespace) {
        return None;
    }
    let span = match symbols.get(at + 1) {
        Some(next) if sign.touches(next) && [sign.text, "="].contains(&next.text) => {
            sign.span.to(next.span)
        }
        None if before.role == Role::Head && at > 1 => sign.span,
        _ => return None,
    };
    let postfix = if sign.text == "?" { "?".into() } else { format!("^{} ", sign.text) };
    let kept = Edit::new(Span::new(before.span.end, sign.span.end), postfix);
    Some(taken_as_ebnf(Doubt::at(rows.text, &[span], TERMINAL), kept))
}

/// After `ebnf`, the `+` of `E + T` would repeat `E`, and that of `(a+b)*` may be a union.
fn like_infix(rows: &Rows, symbols: &[Symbol], at: usize) -> Option<Doubt> {
    let (before, sign, after) = (symbols[..at].last()?, &symbols[at], symbols.get(at + 1)?);
    if sign.role != Role::Operator || rows.text[..sign.span.start].ends_with(['^', '{']) {
        return None;
    }
    let is_spaced = !before.touches(sign) && !sign.touches(after);
    let is_tight = before.touches(sign) && sign.touches(after) && after.role != Role::Operator;
    let is_infix = operands(symbols, at).is_some() && joins_head(symbols, at);
    let last = &symbols[symbols.len() - 1];
    let fills_group = rows.text[..symbols[0].span.start].trim_end().ends_with('(')
        && rows.text[last.span.end..].trim_start().starts_with(')');
    let is_union =
        sign.text == "+" && (is_spaced || is_tight) && fills_group && last.text != "+" && !is_infix;
    let is_asked = match sign.text {
        "?" => is_spaced && symbols[at..].iter().take(8).any(|it| it.is(":")),
        _ => is_spaced || is_infix || is_union,
    };
    let doubt = Doubt::at(rows.text, &[sign.span], if is_union { BAR } else { TERMINAL });
    let doubt = if is_union { doubt.written("|") } else { doubt };
    let kept = Edit::new(Span::new(before.span.end, after.span.start), format!("{} ", sign.text));
    is_asked.then(|| taken_as_ebnf(doubt, kept))
}

/// After `ebnf`, the parentheses of `(E)` and `f()` do nothing.
fn like_terminal(rows: &Rows, row: &Row, symbols: &[Symbol], at: usize) -> Option<Doubt> {
    let group = &symbols[at];
    let inside = group.text.strip_prefix('(')?.strip_suffix(')')?.trim();
    let is_repeated = symbols.get(at + 1).is_some_and(|it| it.role == Role::Operator)
        || rows.text[group.span.end..].starts_with('^');
    let is_call = symbols[..at].last().is_some_and(|it| it.role == Role::Bare);
    let is_letter = rows.lowering.alphabet.is_none() && rows.has(Sort::Letter, inside);
    // In `E -> ( E Op E )`, nothing but terminals would be worth writing them for.
    let is_recursive = || {
        let heads = inside.split_whitespace().filter(|word| *word == row.head.name);
        heads.count() > 1 && !row.is_group
    };
    let is_void = rows.has(Sort::Nonterminal, inside.trim_end_matches(['*', '+', '?']))
        || is_letter
        || (is_call || symbols.len() == 1 && is_recursive()) && !inside.contains(['|', '(']);
    if is_repeated || !is_void {
        return None;
    }
    let kept = format!(" {} ", if inside.is_empty() { "\"\"" } else { inside });
    Some(taken_as_ebnf(
        Doubt::at(rows.text, &ends(group.span), TERMINAL),
        Edit::new(group.span, kept),
    ))
}

/// Here the quotes give the other reading, and `kept` the one that stands.
fn taken_as_ebnf(mut doubt: Doubt, kept: Edit) -> Doubt {
    let quoted = std::mem::replace(&mut doubt.kept, vec![kept]);
    Doubt { literally: "EBNF".into(), ..doubt.or(TERMINAL, quoted) }
}
