//! ANTLR 4: what the symbols of the parser rules mean, and where the grammar starts.

mod parser;

use indexmap::IndexSet;
use parikh_syntax::Span;

use crate::builder::Builder;
use crate::reading::Outcome;
use crate::{Expr, RemarkKind, Rule, Symbol};
use parser::{File, Written};

/// Stands for the tokens of a lexer in another file that the parser never names.
const OTHER_TOKEN: &str = "<other>";

pub(crate) fn read(builder: &mut Builder) -> Outcome {
    let file = parser::parse(builder)?;
    choose_start(builder, &file.rules);
    let mut vocabulary: IndexSet<usize> = file.visible_tokens.iter().copied().collect();
    for alternative in file.rules.iter().flat_map(|rule| &rule.alternatives) {
        alternative.each_symbol(&mut |written, span| match written {
            Written::AnyBut(excluded) => {
                vocabulary.extend(excluded.iter().filter_map(|it| token(builder, it, span)));
            }
            _ => vocabulary.extend(token(builder, written, span)),
        });
    }
    builder.resolve(&file.rules, |builder, written, span| {
        meaning(builder, &file, &vocabulary, written, span)
    })
}

fn token(builder: &mut Builder, written: &Written, span: Span) -> Option<usize> {
    match written {
        Written::Token(name) => Some(builder.token(name, span)),
        Written::Literal(string) => Some(builder.string(string, span)),
        Written::Rule(_) | Written::End | Written::AnyBut(_) => None,
    }
}

fn meaning(
    builder: &mut Builder,
    file: &File,
    vocabulary: &IndexSet<usize>,
    written: &Written,
    span: Span,
) -> Outcome<Expr<Symbol>> {
    let terminal = |token: usize| Expr::symbol(Symbol::Terminal(token), span);
    match written {
        Written::Rule(name) => {
            if let Some(number) = builder.nonterminal(name) {
                return Ok(Expr::symbol(Symbol::Nonterminal(number), span));
            }
            let hint = if file.has_imports { "; imported grammars are not read" } else { "" };
            builder.remark(RemarkKind::Undefined, span, format!("`{name}` heads no rule{hint}"));
        }
        Written::AnyBut(excluded) => {
            builder.spend(vocabulary.len(), span)?;
            let mut tokens = vocabulary.clone();
            for written in excluded {
                token(builder, written, span).map(|token| tokens.shift_remove(&token));
            }
            if file.has_lexer_elsewhere {
                let message = format!(
                    "the lexer is in another file, so `{OTHER_TOKEN}` stands for the tokens that \
                     this one never names"
                );
                builder.remark(RemarkKind::Doubt, span, message);
                tokens.insert(builder.token(OTHER_TOKEN, span));
            }
            return Ok(Expr::choice(tokens.into_iter().map(terminal).collect(), span));
        }
        Written::Literal(text) if file.has_lexer_elsewhere && !builder.is_alias(text) => {
            let message = "the lexer is in another file, so a literal is a terminal of its own, \
                           apart from any token that has its text";
            builder.remark(RemarkKind::Doubt, span, message);
        }
        Written::Literal(_) | Written::Token(_) | Written::End => {}
    }
    Ok(token(builder, written, span).map_or(Expr::empty(span), terminal))
}

/// ANTLR has no start symbol. It is taken to be the first rule, unless that is part of another one
/// and some rule that is part of none reads up to `EOF`.
fn choose_start(builder: &mut Builder, rules: &[Rule<Written>]) {
    let mut is_part = vec![false; rules.len()];
    let mut reads_to_end = vec![false; rules.len()];
    for rule in rules {
        for alternative in &rule.alternatives {
            alternative.each_symbol(&mut |written, _| match written {
                Written::End => reads_to_end[rule.head] = true,
                Written::Rule(name) => {
                    if let Some(part) = builder.nonterminal(name).filter(|&it| it != rule.head) {
                        is_part[part] = true;
                    }
                }
                _ => {}
            });
        }
    }
    if !is_part[0] || reads_to_end[0] {
        return;
    }
    let Some(rule) = rules.iter().find(|rule| reads_to_end[rule.head] && !is_part[rule.head])
    else {
        return;
    };
    builder.start = rule.head;
    let name = rule.head_span.of(builder.text);
    let message = format!("`{name}` is taken as the start symbol, since it reads up to `EOF`");
    builder.remark(RemarkKind::Choice, rule.head_span, message);
}
