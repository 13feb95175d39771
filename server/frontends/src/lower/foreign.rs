//! The front end for other tools' grammars, which `parikh-formats` reads.

use std::sync::Arc;

use parikh_core::{Grammar, Item, Rule};
use parikh_formats::{Expr, Format, Reading, Remark, RemarkKind, Surroundings, Symbol};
use parikh_syntax::{Kind, Span, Topic};

use super::expansion::Expansion;
use super::{Lowering, Source};
use crate::model::{Lowered, RulePlace, Subject};
use crate::name::quoted;
use crate::{Code, Diagnostic, Edit, Fix, Severity, Sort, ebnf};

pub(crate) fn read(source: &Source, format: Format) -> Lowered {
    let neighbour = |name: &str| source.context.neighbours.as_ref()?(name);
    let surroundings =
        Surroundings { start: source.context.start.as_deref(), neighbour: &neighbour };
    let reading = format.read(source.text, surroundings);
    let tree = parikh_syntax::parse_assertions(&assertions_only(source.text, &reading.assertions));
    let mut lowering = Lowering::new(source, &tree, Topic::Grammar);
    lowering.diagnostics.extend(reading.remarks.iter().map(diagnostic));
    lowering.refuse_rules();
    for name in &reading.nonterminals {
        lowering.intern(Sort::Nonterminal, name);
    }
    let letters = lowering.name_terminals(&reading, &tree);
    let expansion = lowering.foreign_rules(&reading, &letters);
    lowering.open = false;
    // Without the rules, each letter of a claim would be one more error.
    let assertions = if reading.rules.is_empty() { Vec::new() } else { lowering.claims() };
    lowering.doubt_wrapped_lines();
    let start = reading.rules.iter().find(|rule| rule.head == reading.start);
    let anchor = start.map_or(Span::at(0), |rule| rule.head_span);
    let grammar = Grammar {
        terminals: lowering.letters(),
        nonterminals: expansion.nonterminals.max(1),
        start: reading.start,
        rules: expansion.rules,
    };
    lowering.occurrences.retain(|occurrence| !reading.imports.contains(&occurrence.span));
    // A range or a wildcard puts many terminals at one place.
    lowering.occurrences.sort_by_key(|occurrence| occurrence.span);
    lowering.occurrences.dedup_by_key(|occurrence| occurrence.span);
    Lowered {
        rules: expansion.places,
        symbols: expansion.symbols,
        bodies: expansion.bodies,
        comment: Some(reading.comment),
        reading: Some(Arc::new(reading)),
        ..lowering.into_lowered(Subject::Grammar(grammar, None), assertions, anchor)
    }
}

pub(crate) fn syntax_errors(source: &Source, format: Format) -> Vec<Diagnostic> {
    let remarks = format.read(source.text, Surroundings::NONE).remarks;
    let malformed = remarks.iter().filter(|remark| remark.kind == RemarkKind::Malformed);
    malformed.map(diagnostic).collect()
}

/// The format that a text shows by a mark which each of its files has. BNF has no such mark.
pub(crate) fn marked_format(text: &str) -> Option<Format> {
    let text = text.trim_start_matches('\u{feff}').trim_start();
    let is_antlr_header = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().collect();
        matches!(words[..], ["grammar", name, ..] | ["parser", "grammar", name, ..]
            if name.ends_with(';'))
    };
    if text.starts_with('{') && text.contains("\"rules\"") {
        Some(Format::TreeSitter)
    } else if text.lines().any(|line| line.split_whitespace().next() == Some("%%")) {
        Some(Format::Yacc)
    } else {
        text.lines().any(is_antlr_header).then_some(Format::Antlr)
    }
}

pub(super) fn diagnostic(remark: &Remark) -> Diagnostic {
    let (code, severity) = match remark.kind {
        RemarkKind::Malformed => (Code::Syntax, Severity::Error),
        RemarkKind::Undefined => (Code::Undefined, Severity::Error),
        RemarkKind::Limit => (Code::Limit, Severity::Error),
        RemarkKind::Doubt => (Code::Ambiguous, Severity::Error),
        RemarkKind::Choice => (Code::Ambiguous, Severity::Information),
        RemarkKind::Ignored => (Code::Ignored, Severity::Information),
    };
    let mut diagnostic = Diagnostic::new(code, remark.span, &remark.message);
    for fix in &remark.fixes {
        let edits = fix.edits.iter().map(|(span, new)| Edit::new(*span, new));
        diagnostic.fixes.push(Fix::new(&fix.title, edits));
    }
    Diagnostic { severity, ..diagnostic }
}

/// The assertions at their places, each on a line of its own, with spaces for all else.
pub(super) fn assertions_only(text: &str, assertions: &[Span]) -> String {
    let mut kept = String::new();
    for assertion in assertions {
        if !kept.is_empty() {
            kept.push('\n');
        }
        kept += &" ".repeat(assertion.start - kept.len());
        kept += assertion.of(text);
    }
    kept
}

impl Lowering<'_> {
    /// An arrow makes a line a rule, which would here go unread.
    pub(super) fn refuse_rules(&mut self) {
        for rule in self.sound(Kind::Rules) {
            let message = "an implication is written `implies`, and a comment cannot hold a rule";
            self.report(Code::Syntax, rule.span(), message);
        }
    }

    fn foreign_rules(&mut self, reading: &Reading, letters: &[Option<usize>]) -> Expansion {
        let shown: Vec<String> =
            self.names[Sort::Letter as usize].iter().map(|name| quoted(name)).collect();
        let describe = |body: &Expr<Item>| {
            ebnf::abbreviated(body, &|item| match item {
                Item::Terminal(letter) => &shown[*letter],
                Item::Call { target, .. } => &reading.nonterminals[*target],
            })
        };
        let mut expansion = Expansion::new(reading.nonterminals.len());
        for rule in &reading.rules {
            self.mark(Sort::Nonterminal, rule.head, rule.head_span, true);
            let head = Rule::plain(rule.head, Vec::new());
            for alternative in &rule.alternatives {
                let body = alternative.substitute(&mut |symbol, span| {
                    let item = match *symbol {
                        Symbol::Nonterminal(number) => {
                            Item::call(self.mark(Sort::Nonterminal, number, span, false))
                        }
                        Symbol::Terminal(number) => {
                            let letter = letters[number].expect("a rule mentions it");
                            Item::Terminal(self.mark(Sort::Letter, letter, span, false))
                        }
                    };
                    Expr::symbol(item, span)
                });
                let span = alternative.span;
                let place = RulePlace { head: rule.head_span, body: span, span, parent: None };
                expansion.add(&head, place, &body, Some(&describe));
            }
        }
        expansion
    }
}
