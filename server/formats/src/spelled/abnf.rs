//! ABNF, by RFC 5234 and RFC 7405: which rule a name means, the core rules, and prose.

mod parser;

use indexmap::IndexMap;
use parikh_syntax::Span;

use super::{Written, doubt, each_written, fill};
use crate::builder::Builder;
use crate::reading::{Outcome, malformed};
use crate::terminals::printable;
use crate::{Expr, Remark, RemarkKind, Rule, Symbol, comments};
use parser::Definition;

/// Each core rule by itself, and by way of others where the RFC has it so.
const CORE: [(&str, &str, &str); 16] = [
    ("ALPHA", "%x41-5A / %x61-7A", ""),
    ("BIT", "\"0\" / \"1\"", ""),
    ("CHAR", "%x01-7F", ""),
    ("CR", "%x0D", ""),
    ("CRLF", "%x0D.0A", "CR LF"),
    ("CTL", "%x00-1F / %x7F", ""),
    ("DIGIT", "%x30-39", ""),
    ("DQUOTE", "%x22", ""),
    ("HEXDIG", "%x30-39 / %x41-46 / %x61-66", "DIGIT / %x41-46 / %x61-66"),
    ("HTAB", "%x09", ""),
    ("LF", "%x0A", ""),
    ("LWSP", "*([%x0D.0A] (%x20 / %x09))", "*([CRLF] WSP)"),
    ("OCTET", "%x00-FF", ""),
    ("SP", "%x20", ""),
    ("VCHAR", "%x21-7E", ""),
    ("WSP", "%x20 / %x09", "SP / HTAB"),
];

/// The comment by which each prose value is one terminal.
const PROSE_AS_TERMINALS: &str = "parikh prose terminals";

/// The definitions of each name, by that name in capitals.
type Definitions<'d> = IndexMap<String, Vec<&'d Definition<'d>>>;

pub(crate) fn read(builder: &mut Builder) -> Outcome {
    (builder.comment_marks, builder.names_ignore_case) = (["; ", ""], true);
    let file = parser::parse(builder.text, &mut builder.comments)?;
    // That is where a fix adds a line.
    let Some(end) = file.definitions.last().map(|last| Span::at(last.span.end)) else {
        return malformed(Span::at(0), "this file has no rule");
    };
    if let Some(span) = file.first_cased {
        let message =
            "a quoted string ignores case unless it has `%s`, and a claim counts `a` and `A` apart";
        builder.remark(RemarkKind::Choice, span, message);
    }
    let (mut definitions, mut rules) = (Definitions::new(), Vec::new());
    for own in &file.definitions {
        let entry = definitions.entry(own.name.to_ascii_uppercase());
        let (head, earlier) = (entry.index(), entry.or_default());
        if earlier.is_empty() {
            builder.define(own.name);
        }
        match earlier.iter().find(|it| !it.is_incremental && !own.is_incremental) {
            Some(first) if first.spelling == own.spelling => continue,
            Some(first) => return Err(defined_twice(first, own)),
            None => earlier.push(own),
        }
        rules.push(Rule { head, head_span: own.name_span, alternatives: own.alternatives.clone() });
    }
    let mut heads = IndexMap::<_, _>::from_iter(definitions.keys().cloned().zip(0..));
    for (key, span) in lacking(&definitions, &rules) {
        let Some(&(name, body, _)) = CORE.iter().find(|core| core.0 == key) else {
            if !definitions.contains_key(&key) {
                continue;
            }
            let message = format!(
                "`=/` adds to a rule, and no line defines `{}` with `=`",
                span.of(builder.text)
            );
            return Err(Remark::new(RemarkKind::Undefined, span, message));
        };
        check_core(name, &definitions, span, end)?;
        let head = *heads.entry(key).or_insert_with(|| builder.define(name));
        // The rule stands nowhere, so it gets an empty place before its first use.
        let place = Span::at(span.start);
        builder.imports.push(place);
        let alternatives = parser::core(body).into_iter().map(|it| placed(it, place)).collect();
        rules.push(Rule { head, head_span: place, alternatives });
    }
    let find = |name: &str| heads.get(&name.to_ascii_uppercase()).copied();
    check_prose(builder, &rules, &find, end)?;
    fill(builder, &rules, &mut |builder, written, span| match written {
        Written::Name(name) | Written::Prose(name) if let Some(head) = find(name) => {
            Ok(Symbol::Nonterminal(head))
        }
        Written::Prose(_) => {
            builder.remark(
                RemarkKind::Choice,
                span,
                "each prose value is one terminal, with its text as its name",
            );
            Ok(Symbol::Terminal(builder.token(span.of(builder.text), span)))
        }
        _ => super::by_name(builder, written, span),
    })
}

fn placed(part: Expr<Written>, place: Span) -> Expr<Written> {
    let inner = part.substitute(&mut |written, span| match written {
        Written::Counted(count, inner) => {
            super::counted(*count, placed((**inner).clone(), place), span)
        }
        _ => Expr::symbol(written.clone(), span),
    });
    inner.placed(Some(place))
}

fn defined_twice(first: &Definition, later: &Definition) -> Remark {
    let message = format!(
        "`{}` is defined a second time, which could add to the rule or replace it",
        later.name
    );
    let readings = [
        ("Add to the rule, with `=/`", later.sign, "=/".into()),
        ("Remove the earlier rule", first.span, String::new()),
    ];
    doubt(later.name_span, message, readings)
}

/// The names that the file uses or adds to without a `=`, each with its first place.
fn lacking(definitions: &Definitions, rules: &[Rule<Written>]) -> IndexMap<String, Span> {
    let mut lacking = IndexMap::new();
    for (key, own) in definitions.iter().filter(|it| it.1.iter().all(|it| it.is_incremental)) {
        lacking.insert(key.clone(), own[0].name_span);
    }
    for rule in rules {
        each_written(&rule.alternatives, &mut |written, span| {
            if let Written::Name(name) | Written::Prose(name) = written
                && !definitions.contains_key(&name.to_ascii_uppercase())
            {
                lacking.entry(name.to_ascii_uppercase()).or_insert(span);
            }
        });
    }
    lacking
}

/// A core rule that uses others has two readings if the file gives those another meaning.
fn check_core(name: &str, definitions: &Definitions, span: Span, end: Span) -> Outcome {
    let core = |name: &str| CORE.iter().find(|core| core.0 == name).map(|core| (core.1, core.2));
    let uses = |body: &'static str| {
        body.split(|c: char| !c.is_ascii_uppercase()).filter(|it| core(it).is_some())
    };
    let Some((alone, by_others)) = core(name) else { return Ok(()) };
    let mut pending = Vec::from_iter(uses(by_others));
    while let Some(used) = pending.pop() {
        let (standard, through) = core(used).unwrap_or_default();
        pending.extend(uses(through));
        let is_standard = |own: &&Definition| {
            [standard, through].iter().any(|body| {
                body.replace(' ', "").eq_ignore_ascii_case(&own.spelling.replace(' ', ""))
            })
        };
        if definitions.get(used).is_some_and(|own| !own.iter().all(is_standard)) {
            let message = format!(
                "the core rule `{name}` uses `{used}`, which could be the standard's or this file's"
            );
            let line = |body: &str| format!("\n{name} = {body}");
            let readings = [
                ("Use the standard's", end, line(alone)),
                ("Use this file's", end, line(by_others)),
            ];
            return Err(doubt(span, message, readings));
        }
    }
    Ok(())
}

/// Prose may stand for any words. So no rule that the start symbol or a claim leads to may have it,
/// unless the file says to take it for a terminal.
fn check_prose(
    builder: &Builder,
    rules: &[Rule<Written>],
    find: &dyn Fn(&str) -> Option<usize>,
    end: Span,
) -> Outcome {
    match comments::directive(builder.text, &builder.comments, "prose")? {
        Some(span) if span.of(builder.text) == "terminals" => return Ok(()),
        Some(span) => return malformed(span, format!("expected `{PROSE_AS_TERMINALS}`")),
        None => {}
    }
    let start = builder.picked_start()?.and_then(|(name, _)| find(name.trim_matches(['<', '>'])));
    let claims = builder.claims();
    let words = claims.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    let mut pending = Vec::from_iter(words.filter_map(find).chain([start.unwrap_or(0)]));
    let mut rules_of = vec![Vec::new(); builder.nonterminals()];
    rules.iter().for_each(|rule| rules_of[rule.head].push(rule));
    let mut prose = Vec::new();
    while let Some(head) = pending.pop() {
        for rule in std::mem::take(&mut rules_of[head]) {
            each_written(&rule.alternatives, &mut |written, span| match written {
                Written::Name(name) | Written::Prose(name) if let Some(next) = find(name) => {
                    pending.push(next)
                }
                Written::Prose(_) => prose.push(span),
                _ => {}
            });
        }
    }
    let Some(&span) = prose.iter().min() else { return Ok(()) };
    let message = format!(
        "the prose `{}` could stand for any words; write its rule, or take it for one terminal",
        printable(span.of(builder.text))
    );
    let comment = format!("\n; {PROSE_AS_TERMINALS}\n");
    Err(doubt(span, message, [("Take each prose value for one terminal", end, comment)]))
}
