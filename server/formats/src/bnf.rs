//! BNF and the dialects of EBNF. The sign after the first head tells them apart.

mod characters;
mod doubts;
mod lexer;
mod operators;
mod parser;

use indexmap::IndexSet;
use parikh_syntax::Span;

use crate::builder::{Builder, listed, printable};
use crate::cursor::Cursor;
use crate::reading::Outcome;
use crate::{Expr, RemarkKind, Symbol};
use parser::Written;

/// The most names without a rule that a note lists.
const MOST_LISTED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Dialect {
    /// `<list> ::= <item> | <item> , <list>`
    Angles,
    /// `list = item, { ",", item };` of ISO 14977, and `list = item { "," item }.` of Wirth.
    Iso,
    /// `list ::= item (',' item)*`
    W3c,
    /// `List -> Item | Item ',' List`
    Nltk,
}

impl Dialect {
    /// Whether punctuation may be a terminal without quotes.
    fn has_bare_terminals(self) -> bool {
        matches!(self, Self::Angles | Self::Nltk)
    }
}

pub(crate) fn read(builder: &mut Builder) -> Outcome {
    let mut cursor = Cursor::new(builder.text);
    let lexed = lexer::lex(&mut cursor);
    builder.comments = cursor.comments;
    let lexed = lexed?;
    builder.comment_marks = match lexed.dialect {
        Dialect::Iso => ["(* ", " *)"],
        Dialect::W3c => ["/* ", " */"],
        Dialect::Angles | Dialect::Nltk => ["# ", ""],
    };
    let start = lexed.start;
    let rules = parser::parse(builder, lexed)?;
    if let Some(span) = start {
        builder.set_start(span, span.of(builder.text));
    }
    let sets = characters::Sets::new(&rules);
    let mut without_rule = IndexSet::new();
    let mut first_without_rule = None;
    builder.resolve(&rules, |builder, written, span| {
        let name = match written {
            Written::Name(name) => match builder.nonterminal(name) {
                Some(number) => return Ok(Expr::symbol(Symbol::Nonterminal(number), span)),
                None => name,
            },
            Written::Word(word) => word,
            Written::String(text) => return Ok(terminal(builder, text, span)),
            Written::Class(_) | Written::Difference(_) => {
                return sets.expression(builder, written, span);
            }
        };
        if is_empty_word(name) {
            return Ok(Expr::empty(span));
        }
        if ["empty", "nothing", "lambda"].contains(&&*name.to_lowercase()) {
            let message = format!(
                "`{name}` has no rule, so it is a terminal; write \"\" for the empty word, \
                 or \"{name}\" for the terminal"
            );
            builder.remark(RemarkKind::Doubt, span, message);
        } else if matches!(written, Written::Name(_)) {
            without_rule.insert(format!("`{}`", printable(name)));
            first_without_rule.get_or_insert(span);
        }
        Ok(terminal(builder, name, span))
    })?;
    if let Some(span) = first_without_rule {
        builder.remark(RemarkKind::Choice, span, without_rule_note(&without_rule));
    }
    Ok(())
}

/// A name without a rule and a string with the same text are one terminal.
fn terminal(builder: &mut Builder, text: &str, span: Span) -> Expr<Symbol> {
    Expr::symbol(Symbol::Terminal(builder.literal(text, span)), span)
}

fn is_empty_word(name: &str) -> bool {
    ["ε", "ϵ", "λ", "eps", "epsilon"].contains(&&*name.to_lowercase())
}

/// A slip in a name would otherwise go unseen.
fn without_rule_note(names: &IndexSet<String>) -> String {
    let mut shown: Vec<&str> = names.iter().take(MOST_LISTED).map(String::as_str).collect();
    let more = format!("{} more", names.len() - shown.len());
    if names.len() > shown.len() {
        shown.push(&more);
    }
    match names.len() {
        1 => format!("{} has no rule, so it is a terminal", shown[0]),
        _ => format!("{} have no rule, so they are terminals", listed(&shown)),
    }
}
