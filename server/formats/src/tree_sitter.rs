//! The `grammar.json` that tree-sitter generates.

use indexmap::IndexMap;
use jsonc_parser::ast::{Object, ObjectProp, StringLit, Value};
use jsonc_parser::common::Ranged;
use jsonc_parser::errors::ParseErrorKind;
use jsonc_parser::{CollectOptions, CommentCollectionStrategy, ParseOptions};
use parikh_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::builder::{Builder, deeper};
use crate::reading::{Outcome, malformed};
use crate::terminals::{Matching, fingerprint};
use crate::texts::patterns;
use crate::{Expr, Remark, RemarkKind, Repetition, Rule, Shape, Symbol, Texts};

enum Written<'j> {
    /// A rule or an external, with the string that an alias gives it here.
    Name(&'j str, Option<&'j str>),
    String(&'j str),
    Token(Token),
    End,
}

/// A pattern or a token.
struct Token {
    /// Its definition, which tells it from others.
    json: String,
    texts: Texts,
    matching: Matching,
}

pub(crate) fn read(builder: &mut Builder) -> Outcome {
    let json = parse(builder)?;
    let grammar = object(&json, "a tree-sitter grammar")?;
    let definitions = &object(field(grammar, "rules")?, "the rules by name")?.properties;
    if definitions.is_empty() {
        return malformed(opening(field(grammar, "rules")?), "the grammar has no rule");
    }
    for external in list(grammar, "externals")? {
        if let Shape::Symbol(Written::Name(name, _)) = expression(builder, external, 0)?.shape {
            builder.declare(name, place(string(object(external, "a rule")?, "name")?));
        }
    }
    let mut bodies = IndexMap::new();
    for definition in definitions {
        if definition.name.as_str().is_empty() {
            return malformed(place(&definition.name), "a rule needs a name");
        }
        let body = expression(builder, &definition.value, 0)?;
        if bodies.insert(definition.name.as_str(), body).is_some() {
            let message = format!("`{}` has a rule already", definition.name.as_str());
            return malformed(place(&definition.name), message);
        }
    }
    let left_out = only_in_extras(builder, grammar, &bodies)?;
    let (mut rules, mut texts) = (Vec::new(), FxHashMap::default());
    for (&name, body) in &bodies {
        texts.insert(name, texts_of(body));
    }
    for (at, (definition, body)) in definitions.iter().zip(bodies.into_values()).enumerate() {
        if !left_out.contains(definition.name.as_str()) {
            rules.extend(define(builder, definition, body, at == 0));
        }
    }
    rules.iter().try_for_each(|(name, rule)| add_rule(builder, name, rule, &texts))
}

fn parse<'a>(builder: &mut Builder<'a>) -> Outcome<Value<'a>> {
    let text = builder.text;
    let collect = CollectOptions { comments: CommentCollectionStrategy::Separate, tokens: false };
    let options = ParseOptions { allow_missing_commas: false, ..ParseOptions::default() };
    let parsed = jsonc_parser::parse_to_ast(text, &collect, &options).map_err(|error| {
        let is_deep = matches!(error.kind(), ParseErrorKind::NestingDepthExceeded);
        let kind = if is_deep { RemarkKind::Limit } else { RemarkKind::Malformed };
        let place = Span::at(text.floor_char_boundary(error.range().start));
        let mut cause = crate::terminals::printable(&error.kind().to_string());
        if let Some(first) = cause.get_mut(..1) {
            first.make_ascii_lowercase();
        }
        Remark::new(kind, place, format!("this JSON cannot be read: {cause}"))
    })?;
    for comments in parsed.comments.iter().flat_map(|map| map.values()) {
        for comment in comments.iter() {
            let start = comment.start() + 2;
            builder.comments.push(Span::new(start, start + comment.text().len()));
        }
    }
    // Each is listed for the token before it and for the one after it.
    builder.comments.sort_unstable();
    builder.comments.dedup();
    parsed.value.map_or_else(|| malformed(Span::at(0), "the file holds no JSON"), Ok)
}

fn place(node: &impl Ranged) -> Span {
    Span::new(node.start(), node.end())
}

/// A message about an object or a list does not underline all of its lines.
fn opening(value: &Value) -> Span {
    match value {
        Value::Object(_) | Value::Array(_) => Span::new(value.start(), value.start() + 1),
        _ => place(value),
    }
}

fn object<'j, 'a>(value: &'j Value<'a>, what: &str) -> Outcome<&'j Object<'a>> {
    match value {
        Value::Object(object) => Ok(object),
        _ => malformed(opening(value), format!("expected an object: {what}")),
    }
}

fn field<'j, 'a>(object: &'j Object<'a>, name: &str) -> Outcome<&'j Value<'a>> {
    match object.get(name) {
        Some(found) => Ok(&found.value),
        None => {
            let span = Span::new(object.start(), object.start() + 1);
            malformed(span, format!("this object lacks its \"{name}\""))
        }
    }
}

fn string<'j, 'a>(object: &'j Object<'a>, name: &str) -> Outcome<&'j StringLit<'a>> {
    match field(object, name)? {
        Value::StringLit(string) => Ok(string),
        other => malformed(opening(other), format!("expected a string as the \"{name}\"")),
    }
}

/// A list that is missing is empty.
fn list<'j, 'a>(object: &'j Object<'a>, name: &str) -> Outcome<&'j [Value<'a>]> {
    match object.get(name).map(|found| &found.value) {
        None => Ok(&[]),
        Some(Value::Array(array)) => Ok(&array.elements),
        Some(other) => malformed(opening(other), format!("expected a list as the \"{name}\"")),
    }
}

fn expression<'j>(
    builder: &mut Builder,
    value: &'j Value,
    depth: usize,
) -> Outcome<Expr<Written<'j>>> {
    let node = object(value, "a rule")?;
    let kind = string(node, "type")?;
    let span = place(kind);
    builder.spend(1, span)?;
    let content =
        |builder: &mut Builder, depth| expression(builder, field(node, "content")?, depth);
    Ok(match &*kind.value {
        "BLANK" => Expr::empty(span),
        "EOF" => Expr::symbol(Written::End, span),
        "SYMBOL" => match string(node, "name")? {
            name if name.value.is_empty() => {
                return malformed(place(name), "a symbol needs a name");
            }
            name => Expr::symbol(Written::Name(&name.value, None), place(name)),
        },
        "STRING" => match string(node, "value")? {
            text if text.value.is_empty() => Expr::empty(span),
            text => Expr::symbol(Written::String(&text.value), place(text)),
        },
        "PATTERN" => {
            let pattern = string(node, "value")?;
            let flags = node.get_string("flags").map_or("", |flags| &flags.value);
            let json = format!("/{}/{flags}", pattern.value);
            let texts = patterns::texts(&pattern.value);
            let matching = match (patterns::has_special_group(&pattern.value), flags.contains('i'))
            {
                (true, _) => Matching::Others,
                (false, true) => Matching::ThoseInAnyCase,
                (false, false) => Matching::JustThose,
            };
            Expr::symbol(Written::Token(Token { json, texts, matching }), span)
        }
        "TOKEN" | "IMMEDIATE_TOKEN" => {
            let inner = content(builder, deeper(depth, span)?)?;
            // Inside a rule, a token of one string is that string.
            if depth > 0 && matches!(inner.shape, Shape::Symbol(Written::String(_))) {
                return Ok(inner);
            }
            let json = definition(node, builder.text);
            let (texts, matching) = (texts_of(&inner), matching_of(&inner));
            Expr::symbol(Written::Token(Token { json, texts, matching }), span)
        }
        "SEQ" | "CHOICE" => {
            field(node, "members")?;
            let depth = deeper(depth, span)?;
            let mut parts = Vec::new();
            for member in list(node, "members")? {
                parts.push(expression(builder, member, depth)?);
            }
            if kind.value == "SEQ" {
                Expr::sequence(parts, span)
            } else {
                choice(parts, depth, span)
            }
        }
        "REPEAT" => content(builder, deeper(depth, span)?)?.repeated(Repetition::Star, span),
        "REPEAT1" => content(builder, deeper(depth, span)?)?.repeated(Repetition::Plus, span),
        "PREC" | "PREC_LEFT" | "PREC_RIGHT" | "PREC_DYNAMIC" => {
            builder.ignore("precedences", span);
            content(builder, depth)?
        }
        "ALIAS" if node.get_boolean("named").is_some_and(|named| !named.value) => {
            with_alias(content(builder, depth)?, &string(node, "value")?.value)
        }
        "FIELD" | "ALIAS" | "RESERVED" => content(builder, depth)?,
        _ => return malformed(span, "tree-sitter has no such type of rule"),
    })
}

/// The same text however the JSON is laid out, and in whatever order a choice stands.
fn definition(node: &Object, text: &str) -> String {
    let mut fields = Vec::new();
    for field in &node.properties {
        let value = match &field.value {
            Value::Object(inner) => definition(inner, text),
            Value::Array(list) => {
                let members = list.elements.iter().filter_map(Value::as_object);
                let mut members = Vec::from_iter(members.map(|member| definition(member, text)));
                if node.get_string("type").is_some_and(|kind| kind.value == "CHOICE") {
                    members.sort();
                }
                format!("[{}]", members.join(", "))
            }
            Value::StringLit(string) => format!("{:?}", string.value),
            other => place(other).of(text).to_owned(),
        };
        fields.push(format!("{:?}: {value}", field.name.as_str()));
    }
    fields.sort();
    format!("{{{}}}", fields.join(", "))
}

/// Those of a token, or of the rule that an external falls back on.
fn texts_of(body: &Expr<Written>) -> Texts {
    Texts::of(body, &mut |written| match written {
        Written::String(text) => Texts::just(text),
        Written::Token(token) => token.texts.clone(),
        Written::Name(..) | Written::End => Texts::default(),
    })
}

fn matching_of(body: &Expr<Written>) -> Matching {
    if let Shape::Symbol(Written::Token(only)) = &body.shape {
        return only.matching;
    }
    let mut is_exact = true;
    body.each_symbol(&mut |written, _| {
        is_exact &=
            !matches!(written, Written::Token(part) if part.matching != Matching::JustThose);
    });
    if is_exact { Matching::JustThose } else { Matching::Others }
}

/// An alias that is a string is the text of each token in it whose own is not known.
fn with_alias<'j>(mut part: Expr<Written<'j>>, alias: &'j str) -> Expr<Written<'j>> {
    let all = |parts: Vec<_>| parts.into_iter().map(|part| with_alias(part, alias)).collect();
    part.shape = match part.shape {
        Shape::Symbol(Written::Name(name, own)) => {
            Shape::Symbol(Written::Name(name, own.or(Some(alias))))
        }
        Shape::Symbol(Written::Token(token)) if !token.texts.is_one() => {
            let (texts, matching) = (Texts::just(alias), Matching::Others);
            Shape::Symbol(Written::Token(Token { texts, matching, ..token }))
        }
        Shape::Symbol(other) => Shape::Symbol(other),
        Shape::Sequence(parts) => Shape::Sequence(all(parts)),
        Shape::Choice(parts) => Shape::Choice(all(parts)),
        Shape::Repeat(repetition, inner) => {
            Shape::Repeat(repetition, Box::new(with_alias(*inner, alias)))
        }
    };
    part
}

/// `optional(x)` is written as a choice between `x` and nothing.
fn choice<S>(mut parts: Vec<Expr<S>>, depth: usize, span: Span) -> Expr<S> {
    let is_blank =
        |part: &Expr<S>| matches!(&part.shape, Shape::Sequence(inner) if inner.is_empty());
    if depth > 1 && parts.len() == 2 && is_blank(&parts[1]) {
        return parts.swap_remove(0).repeated(Repetition::Optional, span);
    }
    Expr::choice(parts, span)
}

/// The rules that only the extras lead to.
fn only_in_extras<'j>(
    builder: &mut Builder,
    grammar: &'j Object,
    bodies: &IndexMap<&'j str, Expr<Written<'j>>>,
) -> Outcome<FxHashSet<&'j str>> {
    let mut extras = Vec::new();
    for extra in list(grammar, "extras")? {
        let extra = expression(builder, extra, 0)?;
        let message = "the extras are left out: no word has them between its terminals";
        builder.remark(RemarkKind::Ignored, extra.span, message);
        extras.extend(names(&extra));
    }
    let reach = |mut pending: Vec<&'j str>| {
        let mut reached = FxHashSet::default();
        while let Some(name) = pending.pop() {
            if reached.insert(name) {
                pending.extend(bodies.get(name).into_iter().flat_map(names));
            }
        }
        reached
    };
    let (in_extras, picked) = (reach(extras), builder.picked_start()?.map(|it| it.0));
    let is_kept =
        |(at, name): &(usize, &str)| *at == 0 || !in_extras.contains(name) || Some(*name) == picked;
    let kept = bodies.keys().copied().enumerate().filter(is_kept).map(|(_, name)| name);
    Ok(&in_extras - &reach(kept.collect()))
}

fn names<'j>(body: &Expr<Written<'j>>) -> Vec<&'j str> {
    let mut names = Vec::new();
    body.each_symbol(&mut |written, _| {
        if let Written::Name(name, _) = written {
            names.push(*name);
        }
    });
    names
}

/// Declares a terminal, or else defines a nonterminal and gives its rule.
fn define<'j>(
    builder: &mut Builder,
    definition: &'j ObjectProp,
    body: Expr<Written<'j>>,
    is_start: bool,
) -> Option<(&'j str, Rule<Written<'j>>)> {
    let (name, head_span) = (definition.name.as_str(), place(&definition.name));
    let is_external = builder.find_token(name).is_some();
    if !is_start && (is_external || matches!(body.shape, Shape::Symbol(Written::Token(_)))) {
        let token = builder.declare(name, head_span);
        builder.widen(token, matching_of(&body));
        if let (false, Shape::Symbol(Written::Token(own))) = (is_external, body.shape) {
            builder.known(token).fingerprint = Some(fingerprint(&own.json));
            builder.known(token).pattern = Some(own.json);
        }
        return None;
    }
    let alternatives = match body.shape {
        Shape::Choice(parts) => parts,
        _ => vec![body],
    };
    Some((name, Rule { head: builder.define(name), head_span, alternatives }))
}

/// A token inside a rule has the name of that rule, with a number if the rule has several.
fn add_rule(
    builder: &mut Builder,
    head: &str,
    rule: &Rule<Written>,
    texts: &FxHashMap<&str, Texts>,
) -> Outcome {
    let mut tokens = indexmap::IndexSet::new();
    for alternative in &rule.alternatives {
        alternative.each_symbol(&mut |written, _| {
            if let Written::Token(token) = written {
                tokens.insert(token.json.as_str());
            }
        });
    }
    builder.resolve(std::slice::from_ref(rule), |builder, written, span| {
        let terminal = match written {
            Written::String(text) => builder.literal(text, span),
            Written::End => builder.end(span),
            Written::Token(own) => {
                let number = tokens.get_index_of(own.json.as_str()).unwrap_or_default() + 1;
                let name =
                    if tokens.len() == 1 { head.into() } else { format!("{head}_token{number}") };
                let token = builder.nameless(&name, own.json.clone(), span);
                builder.spell(token, own.texts.clone());
                builder.widen(token, own.matching);
                token
            }
            Written::Name(name, alias) => {
                if let Some(number) = builder.nonterminal(name) {
                    return Ok(Expr::symbol(Symbol::Nonterminal(number), span));
                }
                if builder.find_token(name).is_none() {
                    let message = format!("`{name}` is neither a rule nor an external");
                    builder.remark(RemarkKind::Undefined, span, message);
                }
                let (token, own) =
                    (builder.token(name, span), texts.get(name).cloned().unwrap_or_default());
                if let Some(alias) = alias.filter(|_| !own.is_one()) {
                    builder.spell(token, Texts::just(alias));
                    builder.widen(token, Matching::Others);
                } else {
                    builder.spell(token, own);
                }
                token
            }
        };
        Ok(Expr::symbol(Symbol::Terminal(terminal), span))
    })
}
