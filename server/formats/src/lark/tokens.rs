//! The tokens of a Lark grammar: their texts, and which of them a literal means.

use parikh_syntax::Span;
use rustc_hash::FxHashMap;

use super::parser::{Pattern, Written, is_terminal};
use super::scope::{Definition, Scope};
use crate::builder::{Builder, deeper};
use crate::reading::{Outcome, malformed};
use crate::terminals::{fingerprint, in_any_case};
use crate::texts::patterns;
use crate::{Expr, Repetition, Shape, Texts};

/// The most rounds of a count whose texts are listed.
const MOST_ROUNDS: u64 = 200;

/// What is known of a terminal, or of a part of one.
#[derive(Clone)]
struct Known {
    texts: Texts,
    /// The literal that is all of it.
    pattern: Option<Pattern>,
    /// It is the same for the same definition, whatever the names in that are.
    fingerprint: u64,
}

impl Pattern {
    /// Whether it is a string with just one text.
    fn is_plain(&self) -> bool {
        self.is_string
            && (self.flags.is_empty() || self.value.to_lowercase() == self.value.to_uppercase())
    }

    /// Patterns with the same key match the same texts.
    fn key(&self) -> String {
        if self.is_string && !self.is_plain() {
            in_any_case(&self.value)
        } else {
            format!("{self:?}")
        }
    }

    fn texts(&self) -> Texts {
        if self.is_plain() {
            return Texts::just(&self.value);
        }
        let written =
            if self.is_string { Texts::just(&self.value) } else { patterns::texts(&self.value) };
        // Flags may also stand within a pattern.
        if !self.flags.contains(['i', 'x']) && !patterns::has_special_group(&self.value) {
            return written;
        }
        let cases =
            written.listed.iter().flat_map(|it| [it.clone(), it.to_lowercase(), it.to_uppercase()]);
        Texts { is_whole: false, ..Texts::any_of(cases) }
    }
}

pub(super) struct Tokens<'a> {
    definitions: &'a [Definition],
    /// It is `None` while the definition is being read.
    known: FxHashMap<usize, Option<Known>>,
    by_pattern: FxHashMap<Pattern, usize>,
}

impl<'a> Tokens<'a> {
    pub(super) fn declare(
        builder: &mut Builder,
        definitions: &'a [Definition],
        scope: &Scope,
    ) -> Outcome<Self> {
        let mut tokens =
            Self { definitions, known: FxHashMap::default(), by_pattern: FxHashMap::default() };
        for (name, &number) in scope.iter().filter(|it| is_terminal(it.0)) {
            let (span, alternatives) = &definitions[number].parts[0];
            let token = builder.declare(name, *span);
            if !alternatives.is_empty() {
                let known = tokens.definition(number, *span, 0)?;
                builder.spell(token, known.texts);
                builder.known(token).fingerprint = Some(known.fingerprint);
                builder.known(token).pattern = known.pattern.as_ref().map(Pattern::key);
                // Of two terminals with one pattern, Lark gives its literals to the later.
                tokens.by_pattern.extend(known.pattern.map(|pattern| (pattern, token)));
            }
        }
        Ok(tokens)
    }

    /// The terminal that a literal of a rule means. `text` is how that is written.
    pub(super) fn of_literal(
        &mut self,
        builder: &mut Builder,
        pattern: &Pattern,
        text: &str,
        span: Span,
    ) -> usize {
        *self.by_pattern.entry(pattern.clone()).or_insert_with(|| {
            if pattern.is_plain() {
                return builder.literal(&pattern.value, span);
            }
            let token = builder.nameless(text, pattern.key(), span);
            builder.spell(token, pattern.texts());
            token
        })
    }

    fn definition(&mut self, number: usize, span: Span, depth: usize) -> Outcome<Known> {
        match self.known.get(&number) {
            Some(Some(known)) => return Ok(known.clone()),
            Some(None) => return malformed(span, "a terminal cannot use itself"),
            None => self.known.insert(number, None),
        };
        let alternatives = Vec::from_iter(self.definitions[number].alternatives());
        let known = self.joined(&alternatives, true, deeper(depth, span)?)?;
        self.known.insert(number, Some(known.clone()));
        Ok(known)
    }

    fn joined(
        &mut self,
        parts: &[&Expr<Written>],
        is_choice: bool,
        depth: usize,
    ) -> Outcome<Known> {
        let mut all =
            parts.iter().map(|part| self.part(part, depth)).collect::<Outcome<Vec<_>>>()?;
        if all.len() == 1 {
            return Ok(all.remove(0));
        }
        let fingerprint =
            fingerprint((is_choice, Vec::from_iter(all.iter().map(|it| it.fingerprint))));
        let each = all.into_iter().map(|it| it.texts);
        let texts = if is_choice {
            each.fold(Texts::any_of([]), Texts::or)
        } else {
            each.fold(Texts::just(""), Texts::then)
        };
        Ok(Known { texts, pattern: None, fingerprint })
    }

    fn part(&mut self, part: &Expr<Written>, depth: usize) -> Outcome<Known> {
        let opaque = |fingerprint| Known { texts: Texts::default(), pattern: None, fingerprint };
        Ok(match &part.shape {
            Shape::Sequence(parts) => {
                self.joined(&Vec::from_iter(parts), false, deeper(depth, part.span)?)?
            }
            Shape::Choice(parts) => {
                self.joined(&Vec::from_iter(parts), true, deeper(depth, part.span)?)?
            }
            Shape::Repeat(repetition, inner) => {
                let inner = self.part(inner, depth)?;
                let own = opaque(fingerprint((repetition.operator(), inner.fingerprint)));
                Known { texts: inner.texts.repeated(*repetition), ..own }
            }
            Shape::Symbol(Written::Pattern(pattern, _)) => Known {
                texts: pattern.texts(),
                pattern: Some(pattern.clone()),
                fingerprint: fingerprint(pattern),
            },
            Shape::Symbol(Written::Bound(number)) => self.definition(*number, part.span, depth)?,
            Shape::Symbol(Written::Counted(count, inner)) => {
                let inner = self.part(inner, depth)?;
                let own = opaque(fingerprint((count, inner.fingerprint)));
                let Some(most) = count.most.filter(|&most| most <= MOST_ROUNDS) else {
                    return Ok(own);
                };
                let round = |at| {
                    if at < count.least {
                        inner.texts.clone()
                    } else {
                        inner.texts.clone().repeated(Repetition::Optional)
                    }
                };
                Known { texts: (0..most).map(round).fold(Texts::just(""), Texts::then), ..own }
            }
            Shape::Symbol(Written::Library(name) | Written::Name(name) | Written::Use(name, _)) => {
                opaque(fingerprint(name))
            }
        })
    }
}
