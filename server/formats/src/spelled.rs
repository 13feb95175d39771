//! The formats whose rules spell their words character by character, and what those share.

pub(crate) mod abnf;
pub(crate) mod gbnf;
pub(crate) mod jflap;

use parikh_syntax::Span;

use crate::builder::{Alphabet, Builder, Count};
use crate::characters::Characters;
use crate::reading::{Outcome, malformed};
use crate::{Expr, Fix, Remark, RemarkKind, Rule, Symbol};

/// A symbol of a right side, as it is written.
#[derive(Clone, Debug)]
enum Written {
    /// A rule.
    Name(String),
    /// Any one of the characters.
    Class(Characters),
    Counted(Count, Box<Expr<Written>>),
    /// What ABNF says in words.
    Prose(String),
}

fn character(character: char, span: Span) -> Expr<Written> {
    Expr::symbol(Written::Class(Characters::one(character)), span)
}

/// Codes that are no characters are left out, since no text has them.
fn class(codes: Characters, span: Span) -> Outcome<Expr<Written>> {
    let characters = codes.without(&[]);
    if characters.size() == 0 {
        return malformed(span, "no character of Unicode matches this");
    }
    Ok(Expr::symbol(Written::Class(characters), span))
}

fn counted(count: Count, part: Expr<Written>, span: Span) -> Expr<Written> {
    match count.most {
        // What it names need not exist, as in RFC 3986's `0<pchar>`.
        Some(0) => Expr::empty(span),
        _ => Expr::symbol(Written::Counted(count, Box::new(part)), span),
    }
}

/// Calls `visit` with each symbol, also within counts.
fn each_written<'a>(parts: &'a [Expr<Written>], visit: &mut dyn FnMut(&'a Written, Span)) {
    for part in parts {
        part.each_symbol(&mut |written, span| match written {
            Written::Counted(_, inner) => each_written(std::slice::from_ref(inner), visit),
            _ => visit(written, span),
        });
    }
}

/// Asks which of some readings is meant. Each has a title, and the edit that settles on it.
fn doubt<const N: usize>(
    span: Span,
    message: impl Into<String>,
    readings: [(&str, Span, String); N],
) -> Remark {
    let fix =
        |(title, place, new): (&str, _, _)| Fix { title: title.into(), edits: vec![(place, new)] };
    Remark { fixes: readings.map(fix).into(), ..Remark::new(RemarkKind::Doubt, span, message) }
}

/// What a name, or prose, turns out to be.
type Names<'n> = &'n mut dyn FnMut(&mut Builder, &Written, Span) -> Outcome<Symbol>;

fn fill(builder: &mut Builder, rules: &[Rule<Written>], names: Names) -> Outcome {
    let mut classes = Vec::new();
    for rule in rules {
        each_written(&rule.alternatives, &mut |written, _| {
            if let Written::Class(characters) = written {
                classes.push(characters.clone());
            }
        });
    }
    let mut alphabet = Alphabet::new(builder, &classes)?;
    for &Rule { head, head_span, ref alternatives } in rules {
        let meant = alternatives.iter().map(|it| meaning(builder, &mut alphabet, names, head, it));
        let alternatives = meant.collect::<Outcome<_>>()?;
        builder.rules.push(Rule { head, head_span, alternatives });
    }
    Ok(())
}

fn meaning(
    builder: &mut Builder,
    alphabet: &mut Alphabet,
    names: Names,
    head: usize,
    part: &Expr<Written>,
) -> Outcome<Expr<Symbol>> {
    part.try_substitute(&mut |written, span| match written {
        Written::Class(characters) => {
            let name = span.of(builder.text);
            Ok(Expr::choice(alphabet.terminals(builder, characters, name, span)?, span))
        }
        Written::Counted(count, inner) => {
            let inner = meaning(builder, alphabet, names, head, inner)?;
            builder.counted(head, inner, *count, span)
        }
        Written::Name(_) | Written::Prose(_) => {
            builder.spend(1, span)?;
            Ok(Expr::symbol(names(builder, written, span)?, span))
        }
    })
}

/// For a format whose names are just as they are written.
fn by_name(builder: &mut Builder, written: &Written, span: Span) -> Outcome<Symbol> {
    let (Written::Name(name) | Written::Prose(name)) = written else {
        unreachable!("classes and counts name nothing")
    };
    let undefined = || Remark::new(RemarkKind::Undefined, span, format!("`{name}` heads no rule"));
    builder.nonterminal(name).map(Symbol::Nonterminal).ok_or_else(undefined)
}
