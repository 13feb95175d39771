//! ANTLR 4: the files that a grammar draws on, and what the symbols of its parser rules mean.

mod parser;
mod tokens;

use indexmap::{IndexMap, IndexSet};
use parikh_syntax::{MAX_FILE_SIZE, Span};

use crate::builder::Builder;
use crate::reading::{Outcome, malformed};
use crate::{Expr, Remark, RemarkKind, Rule, Symbol};
use parser::{File, Kind, Reference, Written};

/// A grammar with those that it imports and its lexer, the first to count first.
#[derive(Default)]
struct Files {
    /// Each with the place that stands for all of its own, unless it is the file itself.
    read: Vec<(File, Option<Span>)>,
    /// How many of them give parser rules.
    imported: usize,
    names: IndexSet<String>,
    bytes: usize,
    /// Why some tokens are not known.
    lacking: Option<(Span, String)>,
}

pub(crate) fn read(builder: &mut Builder) -> Outcome {
    let (file, comments) = parser::parse(builder.text);
    builder.comments = comments;
    let file = file?;
    if file.kind == Kind::Lexer {
        let message = "a lexer grammar has no rules over tokens; take the parser grammar";
        return malformed(file.name.span, message);
    }
    let (name, kind, vocabulary) = (file.name.clone(), file.kind, file.vocabulary.clone());
    let mut files = Files { names: IndexSet::from([name.text]), ..Files::default() };
    // A missing import could have entry rules of its own.
    let needs_imports = builder.picked_start()?.is_none();
    files.add_with_imports(builder, file, None, needs_imports)?;
    files.imported = files.read.len();
    match vocabulary {
        Some(lexer) => {
            if let Some(file) = files.load(builder, &lexer, lexer.span, false)? {
                files.add_with_imports(builder, file, Some(lexer.span), false)?;
            }
        }
        None if kind == Kind::Parser && files.lacking.is_none() => {
            files.lacking = Some((name.span, "no `tokenVocab` names the lexer".into()));
        }
        None => {}
    }
    let rules = files.rules(builder);
    if rules.is_empty() && files.lacking.is_none() {
        return malformed(name.span, "this grammar has no parser rule");
    }
    let mut vocabulary = tokens::declare(builder, &files.read);
    files.check_known(builder, &rules)?;
    for written in rules.iter().flat_map(symbols) {
        match written {
            (Written::AnyBut(excluded), span) => {
                vocabulary.extend(excluded.iter().filter_map(|it| token(builder, it, span)));
            }
            (Written::Literal(text), span)
                if kind == Kind::Parser
                    && files.lacking.is_none()
                    && builder.aliased(text).is_none() =>
            {
                let message = "no rule of the lexer is just this literal, so it names no token";
                builder.remark(RemarkKind::Undefined, span, message);
            }
            (_, span) => vocabulary.extend(token(builder, written.0, span)),
        }
    }
    builder.lacking = files.lacking.map(|(_, cause)| cause);
    builder
        .resolve(&rules, |builder, written, span| meaning(builder, &vocabulary, written, span))?;
    if files.read[0].0.ignores_case {
        builder.ignore_case_of_literals();
    }
    builder.enter_at_unused_rules();
    Ok(())
}

impl Files {
    /// Adds a file and then, depth first, those that it imports.
    fn add_with_imports(
        &mut self,
        builder: &mut Builder,
        file: File,
        place: Option<Span>,
        is_needed: bool,
    ) -> Outcome {
        let mut pending = Vec::new();
        let mut next = Some((file, place));
        loop {
            if let Some((file, place)) = next.take() {
                pending.extend(
                    file.imports.iter().rev().map(|it| (it.clone(), place.unwrap_or(it.span))),
                );
                for &(things, span) in &file.ignored {
                    builder.ignore(things, place.unwrap_or(span));
                }
                self.read.push((file, place));
            }
            let Some((import, place)) = pending.pop() else { return Ok(()) };
            next = self.load(builder, &import, place, is_needed)?.map(|file| (file, Some(place)));
        }
    }

    /// The grammar of that name in the same folder, unless it has been read or is missing.
    fn load(
        &mut self,
        builder: &mut Builder,
        name: &Reference,
        place: Span,
        is_needed: bool,
    ) -> Outcome<Option<File>> {
        if !self.names.insert(name.text.clone()) {
            return Ok(None);
        }
        builder.imports.push(place);
        let name = format!("{}.g4", name.text);
        let Some(text) = (builder.surroundings.neighbour)(&name) else {
            let cause = format!("`{name}` is not in this file's folder");
            if is_needed {
                return Err(Remark::new(
                    RemarkKind::Undefined,
                    place,
                    format!("{cause}, and its rules are needed"),
                ));
            }
            self.lacking.get_or_insert((place, cause));
            return Ok(None);
        };
        self.bytes += text.len();
        if self.bytes > MAX_FILE_SIZE {
            let message = format!("the other files pass the limit of {} MiB", MAX_FILE_SIZE >> 20);
            return Err(Remark::new(RemarkKind::Limit, place, message));
        }
        parser::parse(&text).0.map(Some).map_err(|mistake| {
            let line = 1 + text[..mistake.span.start].matches('\n').count();
            Remark::new(
                mistake.kind,
                place,
                format!("in `{name}`, line {line}: {}", mistake.message),
            )
        })
    }

    /// The parser rules. Of two with one name, that of the earlier file counts.
    fn rules(&self, builder: &mut Builder) -> Vec<Rule<Written>> {
        let mut rules = IndexMap::new();
        for (file, place) in &self.read[..self.imported] {
            for (name, alternatives) in &file.rules {
                rules.entry(&name.text).or_insert_with(|| Rule {
                    head: builder.define(&name.text),
                    head_span: place.unwrap_or(name.span),
                    alternatives: alternatives
                        .iter()
                        .map(|body| body.clone().placed(*place))
                        .collect(),
                });
            }
        }
        rules.into_values().collect()
    }

    /// Without some file, the rules are read only if nothing in that file could change them.
    fn check_known(&self, builder: &Builder, rules: &[Rule<Written>]) -> Outcome {
        let Some((place, cause)) = &self.lacking else { return Ok(()) };
        let (mut has_literal, mut has_token, mut need) = (false, false, None);
        for (written, _) in rules.iter().flat_map(symbols) {
            match written {
                Written::Rule(name) if builder.nonterminal(name).is_none() => {
                    need = Some(format!("the rule `{name}` is needed"));
                }
                Written::AnyBut(_) => need = need.or(Some("`.` and `~` need all tokens".into())),
                Written::Literal(text) => has_literal |= builder.aliased(text).is_none(),
                Written::Token(name) => has_token |= !builder.has_texts(name),
                Written::Rule(_) | Written::End => {}
            }
        }
        if has_literal && has_token || rules.is_empty() {
            need.get_or_insert("without it a literal may be any token".into());
        }
        let error =
            |need| Remark::new(RemarkKind::Undefined, *place, format!("{cause}, and {need}"));
        need.map(error).map_or(Ok(()), Err)
    }
}

fn symbols(rule: &Rule<Written>) -> Vec<(&Written, Span)> {
    let mut symbols = Vec::new();
    for alternative in &rule.alternatives {
        alternative.each_symbol(&mut |written, span| symbols.push((written, span)));
    }
    symbols
}

fn token(builder: &mut Builder, written: &Written, span: Span) -> Option<usize> {
    match written {
        Written::Token(name) => Some(builder.token(name, span)),
        Written::Literal(text) => {
            Some(builder.aliased(text).unwrap_or_else(|| builder.literal(text, span)))
        }
        Written::Rule(_) | Written::End | Written::AnyBut(_) => None,
    }
}

fn meaning(
    builder: &mut Builder,
    vocabulary: &IndexSet<usize>,
    written: &Written,
    span: Span,
) -> Outcome<Expr<Symbol>> {
    let terminal = |token: usize| Expr::symbol(Symbol::Terminal(token), span);
    builder.spend(1, span)?;
    Ok(match written {
        Written::Rule(name) => match builder.nonterminal(name) {
            Some(number) => Expr::symbol(Symbol::Nonterminal(number), span),
            None => {
                builder.remark(RemarkKind::Undefined, span, format!("`{name}` heads no rule"));
                Expr::empty(span)
            }
        },
        Written::AnyBut(excluded) => {
            builder.spend(vocabulary.len(), span)?;
            let excluded: IndexSet<usize> =
                excluded.iter().filter_map(|it| token(builder, it, span)).collect();
            Expr::choice(vocabulary.difference(&excluded).copied().map(terminal).collect(), span)
        }
        Written::End => terminal(builder.end(span)),
        Written::Literal(_) | Written::Token(_) => {
            token(builder, written, span).map_or(Expr::empty(span), terminal)
        }
    })
}
