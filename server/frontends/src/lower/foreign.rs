//! The front end for other tools' grammars, which `parikh-formats` reads.

use std::sync::Arc;

use parikh_core::{Grammar, Item, Rule};
use parikh_formats::{Characters, Expr, Format, Reading, Remark, RemarkKind, Surroundings, Symbol};
use parikh_kernel::{Fact, Piece, Set};
use parikh_syntax::{Kind, Parse, Span, Topic};
use unicode_normalization::is_nfc;

use super::expansion::Expansion;
use super::{LastTree, Lowering, Source};
use crate::model::{Assertion, Lowered, Model, RulePlace, Subject};
use crate::name::quoted;
use crate::{Code, Context, Diagnostic, Edit, Fix, Severity, Sort, ebnf};

pub(crate) fn read(source: &Source, format: Format) -> Lowered {
    let model = source.context.model.as_ref();
    read_beside(source, format, &model.map_or(Vec::new(), |it| it.lowered.characters(it.format)))
}

/// The model with its classes of characters split as those of `other` are. That has been read beside
/// the model, so each terminal of one is then a terminal of the other, or shares no character with any.
pub(crate) fn split_like(
    model: &Arc<Model>,
    other: &Lowered,
    format: Option<Format>,
) -> Arc<Model> {
    let reading = model.lowered.reading.as_deref().filter(|it| has_classes(it));
    let (Some(reading), Some(own)) = (reading, model.format) else { return model.clone() };
    let context =
        Context { start: Some(reading.nonterminals[reading.start].clone()), ..Context::default() };
    let last_tree = LastTree::default();
    let source = Source { context: &context, ..Source::new(&model.text, &last_tree) };
    let lowered = Arc::new(read_beside(&source, own, &other.characters(format)));
    Arc::new(Model { lowered, ..Model::clone(model) })
}

/// Whether a terminal stands for several characters.
fn has_classes(reading: &Reading) -> bool {
    reading.terminals.iter().any(|terminal| terminal.characters.is_some())
}

fn read_beside(source: &Source, format: Format, told_apart: &[Characters]) -> Lowered {
    let text = source.own_text();
    let neighbour = |name: &str| source.context.neighbours.as_ref()?(name);
    let (start, claims) = (source.context.start.as_deref(), &source.text[text.len()..]);
    let reading =
        format.read(text, Surroundings { start, neighbour: &neighbour, claims, told_apart });
    let tree = claims_of(source, &reading.assertions);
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
    lowering.doubt_wrapped_lines(text.len());
    if has_classes(&reading) {
        assertions.iter().for_each(|assertion| lowering.refuse_copies(assertion));
    }
    if format.spells_characters() {
        // A claim is read in Unicode's normal form, and these grammars code by code.
        for assertion in assertions.iter().filter(|it| !is_nfc(it.span.of(source.text))) {
            let message = "this claim has characters that Unicode also writes in another way, and \
                           the grammar tells the two apart; name each terminal as `parikh hull` does";
            lowering.report(Code::Ambiguous, assertion.span, message);
        }
    }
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
    } else if text.starts_with('<') && text.contains("<structure>") {
        Some(Format::Jflap)
    } else if text.lines().any(|line| line.starts_with("%import common")) {
        Some(Format::Lark)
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

/// The tree of the assertions at their places, each on a line of its own, and of the added claims.
pub(super) fn claims_of(source: &Source, assertions: &[Span]) -> Parse {
    let (text, mut kept) = (source.own_text(), String::new());
    for assertion in assertions {
        if !kept.is_empty() {
            kept.push('\n');
        }
        kept += &" ".repeat(assertion.start - kept.len());
        kept += assertion.of(text);
    }
    if source.context.added > 0 {
        kept += &" ".repeat(text.len() - kept.len());
        kept += &source.text[text.len()..];
    }
    parikh_syntax::parse_assertions(&kept)
}

/// Adds each word variable of a pattern, and adds it twice if a power may repeat it.
fn words_of(pattern: &[Piece], is_repeated: bool, words: &mut Vec<usize>) {
    for piece in pattern {
        match piece {
            Piece::Letter(_) => {}
            Piece::Word(word) => words.extend(vec![*word; 1 + usize::from(is_repeated)]),
            Piece::Reversed(inner) => words_of(inner, is_repeated, words),
            Piece::Power(inner, _) => words_of(inner, true, words),
        }
    }
}

impl Lowering<'_> {
    /// An arrow makes a line a rule, which would here go unread.
    pub(super) fn refuse_rules(&mut self) {
        for rule in self.sound(Kind::Rules) {
            let message = "an implication is written `implies`, and a comment cannot hold a rule";
            self.report(Code::Syntax, rule.span(), message);
        }
    }

    /// A terminal that stands for many characters equals itself where those differ. Only a set
    /// that copies or equates words can tell.
    fn refuse_copies(&mut self, assertion: &Assertion) {
        for set in assertion.claim.comparison().iter().flat_map(|it| &it.sets) {
            let Set::Described(description) = set else { continue };
            let mut words = Vec::new();
            words_of(&description.pattern, false, &mut words);
            words.sort_unstable();
            let mut facts = description.conditions.iter().flat_map(|condition| &condition.facts);
            if words.windows(2).any(|pair| pair[0] == pair[1])
                || facts.any(|fact| matches!(fact, Fact::Identity(_)))
            {
                let message = "a set cannot repeat or equate words here, since a class of the file \
                               is too large to tell its characters apart";
                self.report(Code::Limit, assertion.span, message);
            }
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
