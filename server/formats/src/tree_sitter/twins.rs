//! Tokens that spell out a string which the rules also use. The two are different terminals, so the
//! count of the string leaves the token out.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Written;
use crate::builder::{Builder, printable};
use crate::{Expr, RemarkKind, Shape};

pub(super) fn warn(
    builder: &mut Builder,
    bodies: &IndexMap<&str, Expr<Written>>,
    left_out: &FxHashSet<&str>,
) {
    let (mut strings, mut tokens) = (FxHashSet::default(), Vec::new());
    for (rule, body) in bodies.iter().filter(|(rule, _)| !left_out.contains(*rule)) {
        body.each_symbol(&mut |written, span| match written {
            Written::String(text) => {
                strings.insert(*text);
            }
            Written::Token(token) => tokens.push((rule, token, span)),
            Written::Name(_) => {}
        });
    }
    for (rule, token, span) in tokens {
        if let Some(text) = token.texts.iter().find(|text| strings.contains(text.as_str())) {
            let message = format!(
                "this token of `{}` matches \"{}\", but is a terminal of its own, so the count of \
                 that string leaves it out",
                printable(rule),
                printable(text)
            );
            builder.remark(RemarkKind::Doubt, span, message);
        }
    }
}

/// The strings that the content of a token lists.
pub(super) fn texts(content: &Expr<Written>) -> Vec<String> {
    match &content.shape {
        Shape::Symbol(Written::String(text)) => vec![text.to_string()],
        Shape::Symbol(Written::Token(token)) => token.texts.clone(),
        Shape::Choice(parts) => parts.iter().flat_map(texts).collect(),
        Shape::Sequence(parts) => {
            let mut whole = String::new();
            for part in parts {
                let [text] = &texts(part)[..] else { return Vec::new() };
                whole += text;
            }
            vec![whole]
        }
        Shape::Symbol(Written::Name(_)) | Shape::Repeat(..) => Vec::new(),
    }
}

/// The one string that a pattern without operators matches.
pub(super) fn text_of_pattern(pattern: &str) -> Option<String> {
    let (mut text, mut characters) = (String::new(), pattern.chars());
    while let Some(c) = characters.next() {
        match c {
            '\\' => text.push(characters.next().filter(char::is_ascii_punctuation)?),
            _ if "^$.|?*+()[]{}".contains(c) => return None,
            _ => text.push(c),
        }
    }
    Some(text)
}
