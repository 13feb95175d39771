//! Gives the builder the rules of the chosen trial, with classes, differences and counts written
//! out.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexMap;
use parikh_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::dialect::Dialect;
use super::tree::{deriving, gate};
use super::trial::{Trial, Written, name};
use crate::builder::{Alphabet, Builder, deeper, listed};
use crate::characters::Characters;
use crate::reading::{Outcome, malformed};
use crate::terminals::printable;
use crate::{Expr, RemarkKind, Repetition, Rule, Shape, Symbol};

/// The most names without a rule that a note lists.
const MOST_LISTED: usize = 8;

const NO_DIFFERENCE: &str = "a difference need not be context-free; it is read only between lists \
                             of single terminals, and as `{ x }-`";

pub(super) fn fill(builder: &mut Builder, trial: &Trial) -> Outcome {
    for name in trial.heads.values() {
        builder.define(name);
    }
    if let Some(span) = trial.start {
        let written = span.of(trial.text);
        builder.set_start(
            span,
            &trial.head(written).map_or(name(written), |it| trial.heads[it].clone()),
        );
    }
    for &(things, span) in &trial.ignored {
        builder.ignore(things, span);
    }
    let mut bodies = vec![Vec::new(); trial.heads.len()];
    for rule in &trial.rules {
        bodies[rule.head].extend(&rule.alternatives);
    }
    let (nullable, sets, alphabet, ruleless) = Default::default();
    let mut meaning = Meaning { builder, trial, bodies, nullable, sets, alphabet, ruleless };
    let mut classes = Vec::new();
    for alternative in trial.rules.iter().flat_map(|rule| &rule.alternatives) {
        meaning.find_classes(alternative, &mut classes)?;
    }
    meaning.alphabet = Some(Alphabet::new(meaning.builder, &classes)?);
    for rule in &trial.rules {
        let alternatives = meaning.all(&rule.alternatives, 0)?;
        meaning.builder.rules.push(Rule {
            head: rule.head,
            head_span: rule.head_span,
            alternatives,
        });
    }
    meaning.note_ruleless();
    Ok(())
}

/// Words of one terminal each.
#[derive(Clone, Default)]
struct Set {
    characters: Characters,
    /// The longer terminals, and whether each is a name whose texts the file does not give.
    others: BTreeMap<String, bool>,
}

struct Meaning<'m, 'a> {
    builder: &'m mut Builder<'a>,
    trial: &'m Trial<'m>,
    bodies: Vec<Vec<&'m Expr<Written>>>,
    /// Whether each nonterminal derives the empty word. It is empty until that is needed.
    nullable: Vec<bool>,
    sets: FxHashMap<usize, Rc<Set>>,
    /// It is there once all classes are known.
    alphabet: Option<Alphabet>,
    /// The names without a rule, each with its first place.
    ruleless: IndexMap<&'m str, Span>,
}

impl<'m> Meaning<'m, '_> {
    fn find_classes(&mut self, expr: &'m Expr<Written>, classes: &mut Vec<Characters>) -> Outcome {
        let mut symbols = Vec::new();
        expr.each_symbol(&mut |written, span| symbols.push((written, span)));
        for (written, span) in symbols {
            let inner = match written {
                Written::Rule(_) | Written::Missing(_) => continue,
                Written::NonEmpty(inner) | Written::Times(_, inner) => {
                    self.find_classes(inner, classes)?;
                    continue;
                }
                Written::Difference(sides) => &sides[..],
                _ => &[],
            };
            classes.push(self.set(written, span, 0)?.characters.clone());
            for side in inner {
                self.find_classes(side, classes)?;
            }
        }
        Ok(())
    }

    fn all(&mut self, parts: &'m [Expr<Written>], depth: usize) -> Outcome<Vec<Expr<Symbol>>> {
        parts.iter().map(|part| self.expr(part, depth + 1)).collect()
    }

    fn expr(&mut self, expr: &'m Expr<Written>, depth: usize) -> Outcome<Expr<Symbol>> {
        let span = expr.span;
        self.builder.spend(usize::from(gate(expr, false).1.is_empty()), span)?;
        let written = match &expr.shape {
            Shape::Symbol(written) => written,
            Shape::Sequence(parts) => return Ok(Expr::sequence(self.all(parts, depth)?, span)),
            Shape::Choice(parts) => return Ok(Expr::choice(self.all(parts, depth)?, span)),
            Shape::Repeat(times, inner) => {
                return Ok(self.expr(inner, depth)?.repeated(*times, span));
            }
        };
        Ok(match written {
            Written::Rule(head) => Expr::symbol(Symbol::Nonterminal(*head), span),
            Written::Terminal(text) => {
                let is_bare = span.of(self.trial.text) == text;
                self.terminal(text, is_bare, span)
            }
            Written::Name(text) | Written::Missing(text) => {
                let is_terminal = matches!(written, Written::Name(_));
                self.ruleless.entry(text).or_insert(span);
                if is_terminal {
                    self.terminal(text, true, span)
                } else {
                    Expr::choice(Vec::new(), span)
                }
            }
            Written::Special(text) => {
                let message = "a special sequence is one terminal, with its text as its name";
                self.builder.remark(RemarkKind::Choice, span, message);
                self.terminal(text, true, span)
            }
            Written::Class(_) | Written::Difference(_) => {
                let set = self.set(written, span, 0)?;
                self.choice(&set, span)?
            }
            Written::Times(times, inner) => {
                let copies = (0..*times).map(|_| self.expr(inner, depth + 1));
                Expr::sequence(copies.collect::<Outcome<_>>()?, span)
            }
            Written::NonEmpty(inner) => self.nonempty(inner, span, deeper(depth, span)?)?,
        })
    }

    /// A name without a rule and a string with the same text are one terminal.
    fn terminal(&mut self, text: &str, is_name: bool, span: Span) -> Expr<Symbol> {
        let terminal = self.builder.literal(&String::from_iter(text.nfc()), span);
        self.builder.known(terminal).is_named |= is_name;
        Expr::symbol(Symbol::Terminal(terminal), span)
    }

    fn choice(&mut self, set: &Set, span: Span) -> Outcome<Expr<Symbol>> {
        let alphabet = self.alphabet.as_mut().expect("the classes are known by now");
        let name = name(span.of(self.trial.text));
        let mut parts = alphabet.terminals(self.builder, &set.characters, &name, span)?;
        self.builder.spend(set.others.len(), span)?;
        parts.extend(set.others.iter().map(|(text, &is_name)| self.terminal(text, is_name, span)));
        Ok(Expr::choice(parts, span))
    }

    fn set(&mut self, written: &'m Written, span: Span, depth: usize) -> Outcome<Rc<Set>> {
        let mut set = Set::default();
        match written {
            Written::Rule(head) if let Some(known) = self.sets.get(head) => {
                return Ok(known.clone());
            }
            // A rule that leads back to itself ends here too.
            Written::Rule(_) | Written::Difference(_) if deeper(depth, span).is_err() => {
                return malformed(span, NO_DIFFERENCE);
            }
            Written::Rule(head) => {
                let set = Rc::new(self.union(self.bodies[*head].clone(), span, depth + 1)?);
                self.sets.insert(*head, set.clone());
                return Ok(set);
            }
            Written::Terminal(text) | Written::Name(text) | Written::Special(text) => {
                match String::from_iter(text.nfc()).parse() {
                    Ok(c) => set.characters = Characters::range(c, c),
                    Err(_) => {
                        set.others.insert(text.clone(), !matches!(written, Written::Terminal(_)));
                    }
                }
            }
            Written::Class(characters) => set.characters = characters.clone(),
            Written::Difference(sides) => {
                set = self.union(vec![&sides[0]], span, depth + 1)?;
                let taken = self.union(sides[1..].iter().collect(), span, depth + 1)?;
                let has_texts = set.characters.size() > 0 || set.others.values().any(|name| !name);
                for (text, is_name) in &taken.others {
                    if set.others.remove(text).is_none() && *is_name && has_texts {
                        let text = printable(text);
                        let message = format!("`{text}` has no rule that says what it takes away");
                        return malformed(span, message);
                    }
                }
                set.characters = set.characters.without(&taken.characters.0);
            }
            _ => return malformed(span, NO_DIFFERENCE),
        }
        Ok(Rc::new(set))
    }

    /// `span` is that of the difference which needs it.
    fn union(
        &mut self,
        mut parts: Vec<&'m Expr<Written>>,
        span: Span,
        depth: usize,
    ) -> Outcome<Set> {
        let (mut ranges, mut others) = (Vec::new(), BTreeMap::new());
        while let Some(part) = parts.pop() {
            match &part.shape {
                Shape::Symbol(written) => {
                    let set = self.set(written, span, depth)?;
                    self.builder.spend(set.characters.0.len() + set.others.len(), span)?;
                    ranges.extend(&set.characters.0);
                    others.extend(set.others.clone());
                }
                Shape::Choice(inner) => parts.extend(inner),
                Shape::Sequence(_) | Shape::Repeat(..) => return malformed(span, NO_DIFFERENCE),
            }
        }
        Ok(Set { characters: Characters::new(ranges), others })
    }

    fn is_nullable(&self, expr: &Expr<Written>) -> bool {
        if let Shape::Symbol(Written::Rule(head)) = expr.shape {
            return self.nullable[head];
        }
        let (needed, inputs) = gate(expr, false);
        inputs.iter().filter(|input| self.is_nullable(input)).take(needed).count() == needed
    }

    /// The words of `expr` but the empty one.
    ///
    /// Take a repeated `x` apart until no piece can be empty. All beside a piece can be, so its
    /// words are words of `x`, and each word of `x` is a row of them. So `{ x }-` is `( pieces )+`.
    fn nonempty(
        &mut self,
        expr: &'m Expr<Written>,
        span: Span,
        depth: usize,
    ) -> Outcome<Expr<Symbol>> {
        if self.nullable.is_empty() {
            self.nullable = deriving(self.trial, false);
        }
        match &expr.shape {
            _ if !self.is_nullable(expr) => return self.expr(expr, depth),
            Shape::Repeat(Repetition::Optional, inner) => return self.nonempty(inner, span, depth),
            Shape::Repeat(..) => {}
            _ => return malformed(span, NO_DIFFERENCE),
        }
        let (mut pending, mut pieces, mut seen) = (vec![expr], Vec::new(), FxHashSet::default());
        while let Some(part) = pending.pop() {
            self.builder.spend(1, span)?;
            match part.shape {
                _ if !self.is_nullable(part) => pieces.push(self.expr(part, depth + 1)?),
                Shape::Symbol(Written::Rule(head)) if seen.insert(head) => {
                    pending.extend(self.bodies[head].iter().rev());
                }
                _ => pending.extend(gate(part, false).1.iter().rev()),
            }
        }
        Ok(Expr::choice(pieces, span).repeated(Repetition::Plus, span))
    }

    /// A slip in a name would otherwise go unseen.
    fn note_ruleless(&mut self) {
        let Some((_, &place)) = self.ruleless.first() else { return };
        let are_terminals = self.trial.dialect != Dialect::Nltk;
        let names = self.ruleless.iter().take(MOST_LISTED);
        let mut shown: Vec<_> = names.map(|(name, _)| format!("`{}`", printable(name))).collect();
        if self.ruleless.len() > shown.len() {
            shown.push(format!("{} more", self.ruleless.len() - shown.len()));
        }
        let names = listed(&Vec::from_iter(shown.iter().map(String::as_str)));
        let message = match (shown.len(), are_terminals) {
            (1, true) => format!("{names} has no rule, so it is a terminal"),
            (_, true) => format!("{names} have no rule, so they are terminals"),
            (_, false) => format!("no rule is given for {names}, so NLTK derives nothing there"),
        };
        self.builder.remark(RemarkKind::Choice, place, message);
    }
}
