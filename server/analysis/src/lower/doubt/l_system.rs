//! L-systems, which rewrite all symbols at once and have no terminals to end in.

use parikh_grammar::{Grammar, Item, Rule};
use parikh_syntax::{Kind, Node};

use crate::lower::{Lowering, newline, prepend_line};
use crate::name::in_quotes;
use crate::{Code, Diagnostic, Edit, Severity, Sort};

/// Warns if each nonterminal has one rule, no rule ends a derivation, and some rule branches.
pub(super) fn warn(lowering: &mut Lowering, grammar: &Grammar) {
    let calls = |rule: &Rule| rule.body.iter().filter(|it| matches!(it, Item::Call { .. })).count();
    let names = &lowering.names[Sort::Nonterminal as usize];
    if grammar.rules.len() != names.len()
        || grammar.nonterminals != names.len()
        || lowering.alphabet.is_some()
        || !lowering.names[Sort::Index as usize].is_empty()
        || lowering.diagnostics.iter().any(Diagnostic::is_fault)
        || grammar.rules.iter().any(|rule| calls(rule) == 0)
        || grammar.rules.iter().all(|rule| calls(rule) < 2)
    {
        return;
    }
    let lines: Vec<Node> = lowering.statements(Kind::Rules).collect();
    let (first, last) = (lines[0].span(), lines[lines.len() - 1].span());
    let mut fixes = Vec::new();
    // Other statements must not get lost between the rules, or name another start.
    let is_plain = |line: Node| {
        line.kind() != Kind::Declaration
            && (line.kind() == Kind::Rules || !first.to(last).touches(line.span()))
    };
    if lowering.root.nodes().all(is_plain) {
        let edit =
            Edit::new(first.to(last), in_step(lowering, grammar).join(newline(lowering.text)));
        fixes.push(("Rewrite all symbols at once, with a stack for the rounds", edit));
    }
    let letters: Vec<String> =
        lowering.names[Sort::Letter as usize].iter().map(|it| in_quotes(it)).collect();
    if !letters.is_empty() {
        let line = format!("terminals {}", letters.join(" "));
        fixes.push((
            "Keep this reading, and declare the terminals",
            prepend_line(lowering.root, lowering.text, &line),
        ));
    }
    let message = "these rules are read as a grammar, in which no derivation ends; \
                   an L-system needs a stack that counts its rounds";
    let warning = lowering.report(Code::Ambiguous, first, message);
    warning.severity = Severity::Warning;
    for (title, edit) in fixes {
        warning.fix(title, edit);
    }
}

/// The indexed grammar of the L-system's words. Each symbol gets the same stack, one index for each
/// round, and becomes a letter when that is used up.
fn in_step(lowering: &Lowering, grammar: &Grammar) -> Vec<String> {
    let names = &lowering.names[Sort::Nonterminal as usize];
    let mut start = String::from("Rounds");
    while names.contains(&start) {
        start.push('\'');
    }
    let mut lines = vec![format!("{start} -> {start}[round] | {}", names[grammar.start])];
    for rule in &grammar.rules {
        let symbol = |item: &Item| match *item {
            Item::Terminal(letter) => in_quotes(&lowering.names[Sort::Letter as usize][letter]),
            Item::Call { target, .. } => names[target].clone(),
        };
        let (head, body) = (&names[rule.head], rule.body.iter().map(symbol).collect::<Vec<_>>());
        lines.push(format!("{head}[round] -> {}", body.join(" ")));
        lines.push(format!("{head}[] -> {}", in_quotes(head)));
    }
    lines
}
