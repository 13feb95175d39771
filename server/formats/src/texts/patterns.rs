//! The texts that a pattern spells out.

use regex_syntax::ast::parse::Parser;
use regex_syntax::ast::{Ast, ClassSet, ClassSetItem, RepetitionKind};

use crate::{Repetition, Texts};

pub(crate) fn texts(pattern: &str) -> Texts {
    match Parser::new().parse(pattern) {
        Ok(tree) => of(&tree),
        // JavaScript takes a lone `{` for itself.
        Err(_) if pattern.len() == 1 => Texts::just(pattern),
        Err(_) => Texts::default(),
    }
}

/// Whether it has a group that may set flags or look around, which [`texts`] does not heed.
pub(crate) fn has_special_group(pattern: &str) -> bool {
    pattern.replace("(?:", "").contains("(?")
}

fn of(tree: &Ast) -> Texts {
    match tree {
        Ast::Empty(_) | Ast::Flags(_) => Texts::just(""),
        Ast::Literal(literal) => Texts::just(&literal.c.to_string()),
        Ast::Group(group) => of(&group.ast),
        Ast::Concat(parts) => parts.asts.iter().map(of).fold(Texts::just(""), Texts::then),
        Ast::Alternation(parts) => parts.asts.iter().map(of).fold(Texts::any_of([]), Texts::or),
        Ast::Repetition(repeated) => match repeated.op.kind {
            RepetitionKind::ZeroOrOne => of(&repeated.ast).repeated(Repetition::Optional),
            RepetitionKind::ZeroOrMore => of(&repeated.ast).repeated(Repetition::Star),
            RepetitionKind::OneOrMore => of(&repeated.ast).repeated(Repetition::Plus),
            RepetitionKind::Range(_) => Texts::default(),
        },
        Ast::ClassBracketed(class) if !class.negated => match &class.kind {
            ClassSet::Item(item) => members(item).map_or(Texts::default(), Texts::any_of),
            ClassSet::BinaryOp(_) => Texts::default(),
        },
        _ => Texts::default(),
    }
}

/// The characters of a set, if it lists them one by one.
fn members(item: &ClassSetItem) -> Option<Vec<String>> {
    match item {
        ClassSetItem::Literal(literal) => Some(vec![literal.c.into()]),
        ClassSetItem::Range(range) if range.start.c == range.end.c => {
            Some(vec![range.end.c.into()])
        }
        ClassSetItem::Union(union) => {
            Some(union.items.iter().map(members).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}
