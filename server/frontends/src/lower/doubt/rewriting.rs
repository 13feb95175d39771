//! Files that are rewriting systems of another kind: L-systems, and context-sensitive grammars.

use parikh_syntax::{Kind, Span};
use rustc_hash::FxHashSet;

use super::rows::{Alternative, Role, Row, Rows};
use super::{Doubt, Other};
use crate::lower::grammar::axiom::ADD_AXIOM;
use crate::lower::prepend_line;
use crate::{Edit, Sort};

/// The most rules of an L-system. The search for a derivation that ends takes their square.
const MOST_RULES: usize = 200;
/// The most characters in the head of a context-sensitive rule.
const LONGEST_CONTEXT: usize = 4;

const L_SYSTEM: Other =
    Other { meaning: "a symbol of an L-system, which needs a line `axiom`", title: ADD_AXIOM };
const CONTEXT: Other =
    Other::unread("the left side of a context-sensitive rule, which Parikh does not read");

pub(super) fn find(rows: &Rows) -> Option<Doubt> {
    let doubt = l_system(rows).or_else(|| context_sensitive(rows))?;
    Some(Doubt { literally: "a nonterminal".into(), ..doubt })
}

/// Each head has one rule, and no derivation ends although the words branch out.
fn l_system(rows: &Rows) -> Option<Doubt> {
    let Rows { lowering, text, rules, .. } = rows;
    let heads = &lowering.names[Sort::Nonterminal as usize];
    let is_simple = |row: &Row| {
        row.alternatives.len() == 1
            && text[row.head.span.end..].starts_with([' ', '\t', '-', '→', ':'])
    };
    if rows.is_ebnf
        || rules.len() != heads.len()
        || heads.len() > MOST_RULES
        || !rules.iter().all(is_simple)
    {
        return None;
    }
    let are_characters = heads.iter().all(|head| head.chars().nth(1).is_none());
    let mut images: Vec<Vec<&str>> = Vec::new();
    for body in rules.iter().map(|row| &row.alternatives[0]) {
        let mut image = Vec::new();
        for symbol in body.symbols.iter().filter(|it| it.role != Role::EmptyWord) {
            let written = symbol.span.of(text);
            match symbol.role {
                // Capitals with small letters among them are a grammar that is not finished yet.
                Role::Meant | Role::Operator => return None,
                Role::Bare if written == "/" => return None,
                Role::Bare
                    if (rows.is_compact || !are_characters)
                        && written.starts_with(char::is_lowercase) =>
                {
                    return None;
                }
                _ if are_characters => image.extend(written.matches(|c: char| !c.is_whitespace())),
                _ => image.push(written),
            }
        }
        images.push(image);
    }
    let calls =
        |image: &[&str]| Vec::from_iter(image.iter().filter_map(|it| heads.get_index_of(*it)));
    let calls: Vec<Vec<usize>> = images.iter().map(|image| calls(image)).collect();
    let mut ends = vec![false; heads.len()];
    for _ in 0..heads.len() {
        ends = calls.iter().map(|called| called.iter().all(|&head| ends[head])).collect();
    }
    let has_small_heads = are_characters && !rows.is_compact;
    let branches = calls.iter().any(|called| called.len() > 1);
    // Rules that never finish are just what a claim about runs is for.
    let is_about_runs =
        |line: parikh_syntax::Node| line.node(Kind::Quantifier).is_some_and(|it| it.has("run"));
    let is_grammar =
        lowering.alphabet.is_some() || lowering.statements(Kind::Assertion).any(is_about_runs);
    if *ends.first()? || !branches && !has_small_heads || is_grammar {
        return None;
    }
    let first = rules[0].head.span;
    let meant = vec![prepend_line(lowering.root, text, &format!("axiom {}", heads[0]))];
    // A second alternative that adds no word makes it plainly a grammar.
    let kept =
        vec![Edit::new(Span::at(rules[0].alternatives[0].span.end), format!(" | {}", heads[0]))];
    Some(Doubt { kept, ..Doubt::at(text, &[first], L_SYSTEM).or(L_SYSTEM, meant) })
}

/// In a file that starts like a compact one, a short head such as `aB` or `CB` whose characters the
/// right sides write elsewhere. It is plainly a name if a rule calls it, unless it only exchanges
/// nonterminals.
fn context_sensitive(rows: &Rows) -> Option<Doubt> {
    let is_capital = |name: &str| {
        name.starts_with(char::is_uppercase) && name.chars().skip(1).all(|c| !c.is_alphabetic())
    };
    let is_short = |name: &str| name.chars().count() <= LONGEST_CONTEXT && !name.contains('_');
    let has_start = rows.lowering.statements(Kind::Declaration).any(|line| line.has("start"));
    let are_short = rows.rules.iter().all(|row| is_short(&row.head.name));
    if rows.is_compact || has_start || !are_short || !is_capital(&rows.rules.first()?.head.name) {
        return None;
    }
    let called: FxHashSet<&str> = rows.symbols().map(|symbol| symbol.text).collect();
    let written: FxHashSet<char> = called.iter().flat_map(|name| name.chars()).collect();
    let has_context = |row: &&Row| {
        let head = &*row.head.name;
        let is_exchanged =
            |body: &Alternative| body.span.of(rows.text).chars().rev().eq(head.chars());
        !is_capital(head)
            && head.chars().nth(1).is_some()
            && head.chars().all(|c| written.contains(&c))
            && (!called.contains(head) || row.alternatives.iter().any(is_exchanged))
    };
    let head = &rows.rules.iter().find(has_context)?.head;
    let number = rows.lowering.find(Sort::Nonterminal, &head.name)?;
    let mut kept = Vec::new();
    for found in &rows.lowering.occurrences {
        if found.entity.sort == Sort::Nonterminal && found.entity.number == number {
            kept.push(Edit::new(Span::at(found.span.end), "_rule"));
        }
    }
    Some(Doubt { kept, ..Doubt::at(rows.text, &[head.span], CONTEXT) })
}
