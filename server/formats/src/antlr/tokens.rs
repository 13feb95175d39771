//! The tokens that the lexer rules make, and their texts.

use indexmap::{IndexMap, IndexSet};
use parikh_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::parser::lexer_rules::{LexerRule, Piece};
use super::parser::{DEFAULT_MODE, File, Kind, Written};
use crate::builder::Builder;
use crate::terminals::Matching;
use crate::{Expr, Texts};

/// The longest chain of lexer rules that is followed for a text.
const DEEPEST: usize = 20;

struct Speller<'f> {
    rules: IndexMap<&'f str, (&'f LexerRule, Option<Span>)>,
    known: FxHashMap<&'f str, Texts>,
}

/// Declares the tokens of these files. Gives those that the parser can get.
pub(super) fn declare(builder: &mut Builder, files: &[(File, Option<Span>)]) -> IndexSet<usize> {
    let mut visible = IndexSet::new();
    let mut speller = Speller { rules: IndexMap::new(), known: FxHashMap::default() };
    for (file, place) in files {
        for name in &file.tokens {
            visible.insert(builder.declare(&name.text, place.unwrap_or(name.span)));
        }
        for rule in &file.lexer_rules {
            speller.rules.entry(&rule.name.text).or_insert((rule, *place));
        }
    }
    let rules = Vec::from_iter(speller.rules.values().copied().filter(|it| !it.0.is_fragment));
    // In these modes, a token may have more text than its own rule matches.
    let mut continued = FxHashSet::default();
    for (rule, _) in &rules {
        for (_, commands) in rule.alternatives.iter().filter(|it| it.1.is_more) {
            continued.insert(commands.next_mode.as_ref().unwrap_or(&rule.mode));
        }
    }
    // Of two rules that match a text, the first gets it. The literals of the parser come before all.
    let mut taken: FxHashSet<(&str, String)> = FxHashSet::default();
    for body in files[0]
        .0
        .rules
        .iter()
        .flat_map(|rule| &rule.1)
        .filter(|_| files[0].0.kind == Kind::Combined)
    {
        body.each_symbol(&mut |written, _| {
            if let Written::Literal(text) = written {
                taken.insert((DEFAULT_MODE, text.clone()));
            }
        });
    }
    for literal in rules.iter().filter_map(|(rule, _)| rule.literal.clone()) {
        taken.remove(&(DEFAULT_MODE, literal));
    }
    let is_caseless = files.iter().any(|(file, _)| file.ignores_case);
    for (rule, place) in rules {
        let span = place.unwrap_or(rule.name.span);
        let own = builder.declare(&rule.name.text, span);
        builder.known(own).fingerprint = Some(rule.fingerprint);
        if let Some(literal) = &rule.literal {
            builder.alias(literal, own);
        }
        for (body, commands) in rule.alternatives.iter().filter(|it| !it.1.is_more) {
            let token = commands.retyped_as.as_ref().map_or(own, |name| builder.token(name, span));
            let mut texts = speller.texts(body, 0);
            if !texts.is_one() || rule.alternatives.len() > 1 {
                texts.listed.retain(|text| !taken.contains(&(&rule.mode, text.clone())));
            }
            if !rule.has_predicate && is_plain(body) {
                taken.extend(texts.listed.iter().map(|text| (&*rule.mode, text.clone())));
            }
            let is_whole = texts.is_whole && !continued.contains(&rule.mode);
            // What is hidden under another token's type says nothing of what the parser gets.
            if !commands.is_hidden || token == own {
                builder.spell(token, Texts { is_whole, ..texts });
                if rule.ignores_case.unwrap_or(is_caseless) {
                    builder.widen(token, Matching::ThoseInAnyCase);
                }
            }
            visible.extend((!commands.is_hidden).then_some(token));
        }
    }
    visible
}

impl<'f> Speller<'f> {
    fn texts(&mut self, body: &Expr<Piece>, depth: usize) -> Texts {
        Texts::of(body, &mut |piece| match piece {
            Piece::Texts(texts) => texts.clone(),
            Piece::Rule(name) => self.of_rule(name, depth),
        })
    }

    fn of_rule(&mut self, name: &str, depth: usize) -> Texts {
        let Some((&name, &(rule, _))) = self.rules.get_key_value(name).filter(|_| depth < DEEPEST)
        else {
            return Texts::default();
        };
        if !self.known.contains_key(name) {
            // Within itself, a rule is no list of texts.
            self.known.insert(name, Texts::default());
            let bodies = rule.alternatives.iter().map(|(body, _)| self.texts(body, depth + 1));
            let texts = bodies.fold(Texts::any_of([]), Texts::or);
            self.known.insert(name, texts);
        }
        self.known[name].clone()
    }
}

/// Whether it is only literals and sets, and so has no predicate by way of another rule.
fn is_plain(body: &Expr<Piece>) -> bool {
    let mut is_plain = true;
    body.each_symbol(&mut |piece, _| is_plain &= matches!(piece, Piece::Texts(_)));
    is_plain
}
