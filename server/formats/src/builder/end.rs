//! No token follows the end of the input, so the rules are rewritten to do without its terminal.
//!
//! A derivation counts if the end is followed by nothing but the end again. So in its tree, take the
//! way from the root to the first end, if it has one. All to the left of that way has no end, and all
//! to the right has nothing else. A nonterminal that leads to the end therefore gets two copies:
//! *inner*, with the derivations that have no end, and *last*, with all that count. The last copy of
//! `x y z` is `x y z`, or `x y` if `z` can vanish, or `x` if both can, each with only its final part
//! last. A part can *vanish* if it derives a word of nothing but ends, the empty one included.

use parikh_syntax::Span;

use super::Builder;
use super::entries::Calls;
use crate::reading::Outcome;
use crate::{Expr, Repetition, Rule, Shape, Symbol};

/// Where in a derivation a part stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stand {
    Inner,
    Last,
}

/// A symbol, with the copy that it stands for.
type Copied = (Symbol, Stand);

struct Rewriter {
    end: usize,
    leads_to_end: Vec<bool>,
    vanishes: Vec<bool>,
}

/// Rewrites the rules of a grammar whose terminal `end` is the end of the input.
pub(crate) fn remove(builder: &mut Builder, end: usize, entries: &[usize]) -> Outcome {
    let (rules, count) = (std::mem::take(&mut builder.rules), builder.nonterminals());
    let leads_to_end = Calls::of(&rules, count).leading_to(end, &rules);
    let rewriter =
        Rewriter { end, leads_to_end, vanishes: vec![false; count] }.with_vanishing(&rules);
    let mut own: Vec<Vec<usize>> = vec![Vec::new(); count];
    for (number, rule) in rules.iter().enumerate() {
        own[rule.head].push(number);
    }
    let mut copies: Vec<[Option<Vec<Expr<Copied>>>; 2]> = vec![[None, None]; rules.len()];
    let mut is_needed = vec![[false; 2]; count];
    let mut pending =
        Vec::from_iter(entries.iter().map(|&entry| (entry, rewriter.stand(entry, Stand::Last))));
    while let Some((head, stand)) = pending.pop() {
        if std::mem::replace(&mut is_needed[head][stand as usize], true) {
            continue;
        }
        for &number in &own[head] {
            let mut bodies = Vec::new();
            for body in &rules[number].alternatives {
                bodies.extend(rewriter.copy(body, stand, builder)?);
            }
            for body in &bodies {
                body.each_symbol(&mut |copied, _| {
                    if let (Symbol::Nonterminal(called), stand) = *copied {
                        pending.push((called, stand));
                    }
                });
            }
            copies[number][stand as usize] = Some(bodies);
        }
    }
    // A nonterminal keeps its number for its only copy, or else for the one that an entry is.
    let mut numbers = Vec::from_iter((0..count).map(|head| [head; 2]));
    for head in (0..count).filter(|&head| is_needed[head] == [true; 2]) {
        let (other, suffix) = match entries.contains(&head) {
            true => (Stand::Inner, "before EOF"),
            false => (Stand::Last, "at EOF"),
        };
        numbers[head][other as usize] = builder.invent(format!("{} {suffix}", builder.name(head)));
    }
    let mut renumber = |&(symbol, stand): &Copied, span: Span| match symbol {
        Symbol::Nonterminal(it) => {
            Expr::symbol(Symbol::Nonterminal(numbers[it][stand as usize]), span)
        }
        Symbol::Terminal(_) => Expr::symbol(symbol, span),
    };
    for (rule, both) in rules.into_iter().zip(copies) {
        if is_needed[rule.head] == [false; 2] {
            // It plays no part, and stays only to be named as unused.
            let mut erase = |&symbol: &Symbol, span| match symbol == Symbol::Terminal(end) {
                true => Expr::empty(span),
                false => Expr::symbol(symbol, span),
            };
            let alternatives =
                rule.alternatives.iter().map(|it| it.substitute(&mut erase)).collect();
            builder.rules.push(Rule { alternatives, ..rule });
            continue;
        }
        for (head, bodies) in numbers[rule.head].into_iter().zip(both) {
            let Some(bodies) = bodies else { continue };
            let alternatives = bodies.iter().map(|body| body.substitute(&mut renumber)).collect();
            builder.rules.push(Rule { head, head_span: rule.head_span, alternatives });
        }
    }
    Ok(())
}

impl Rewriter {
    fn with_vanishing(mut self, rules: &[Rule]) -> Self {
        let mut users = vec![Vec::new(); self.vanishes.len()];
        let mut pending = Vec::new();
        for rule in rules {
            for body in &rule.alternatives {
                pending.push((rule.head, body));
                body.each_symbol(&mut |symbol, _| {
                    if let Symbol::Nonterminal(called) = *symbol {
                        users[called].push((rule.head, body));
                    }
                });
            }
        }
        // In rounds, so that a long right side is not tried anew for each of its symbols.
        while !pending.is_empty() {
            pending.sort_unstable_by_key(|(_, body)| std::ptr::from_ref(*body));
            pending.dedup_by_key(|(_, body)| std::ptr::from_ref(*body));
            for (head, body) in std::mem::take(&mut pending) {
                if !self.vanishes[head] && self.can_vanish(body) {
                    self.vanishes[head] = true;
                    pending.append(&mut users[head]);
                }
            }
        }
        self
    }

    fn can_vanish(&self, part: &Expr<Symbol>) -> bool {
        match &part.shape {
            Shape::Symbol(Symbol::Terminal(terminal)) => *terminal == self.end,
            Shape::Symbol(Symbol::Nonterminal(called)) => self.vanishes[*called],
            Shape::Sequence(parts) => parts.iter().all(|part| self.can_vanish(part)),
            Shape::Choice(parts) => parts.iter().any(|part| self.can_vanish(part)),
            Shape::Repeat(Repetition::Plus, inner) => self.can_vanish(inner),
            Shape::Repeat(..) => true,
        }
    }

    fn has_end(&self, part: &Expr<Symbol>) -> bool {
        let mut found = false;
        part.each_symbol(&mut |symbol, _| {
            found |= match *symbol {
                Symbol::Terminal(terminal) => terminal == self.end,
                Symbol::Nonterminal(called) => self.leads_to_end[called],
            }
        });
        found
    }

    /// The two copies of a nonterminal that never leads to the end are one.
    fn stand(&self, nonterminal: usize, stand: Stand) -> Stand {
        if self.leads_to_end[nonterminal] { stand } else { Stand::Inner }
    }

    /// The copy of a part, unless it has no word.
    fn copy(
        &self,
        part: &Expr<Symbol>,
        stand: Stand,
        builder: &mut Builder,
    ) -> Outcome<Option<Expr<Copied>>> {
        let span = part.span;
        let stand = if stand == Stand::Last && self.has_end(part) { stand } else { Stand::Inner };
        builder.spend_on_copy(span)?;
        let mut choices = Vec::new();
        match &part.shape {
            Shape::Symbol(symbol) if *symbol != Symbol::Terminal(self.end) => {
                choices.push(Expr::symbol((*symbol, stand), span));
            }
            Shape::Symbol(_) => choices.extend((stand == Stand::Last).then(|| Expr::empty(span))),
            Shape::Choice(parts) => {
                for part in parts {
                    choices.extend(self.copy(part, stand, builder)?);
                }
            }
            Shape::Sequence(parts) => {
                choices.extend(self.sequence(parts, stand, span, builder)?);
                for length in (1..parts.len()).rev().filter(|_| stand == Stand::Last) {
                    if !self.can_vanish(&parts[length]) {
                        break;
                    }
                    // Otherwise the first end is not in the final part, and a longer choice has it.
                    if self.has_end(&parts[length - 1]) {
                        choices.extend(self.sequence(&parts[..length], stand, span, builder)?);
                    }
                }
            }
            Shape::Repeat(repetition, inner) => {
                let once = self.copy(inner, stand, builder)?;
                if stand == Stand::Inner || *repetition == Repetition::Optional {
                    let none = (*repetition != Repetition::Plus).then(|| Expr::empty(span));
                    return Ok(once.map(|once| once.repeated(*repetition, span)).or(none));
                }
                // The rounds after the one with the first end add nothing.
                let before = self.copy(inner, Stand::Inner, builder)?;
                let before = before.map(|round| round.repeated(Repetition::Star, span));
                choices.extend(
                    once.map(|last| {
                        Expr::sequence(before.into_iter().chain([last]).collect(), span)
                    }),
                );
                choices.extend((*repetition == Repetition::Star).then(|| Expr::empty(span)));
            }
        }
        Ok((!choices.is_empty()).then(|| Expr::choice(choices, span)))
    }

    /// The parts in turn, of which only the final one may be last.
    fn sequence(
        &self,
        parts: &[Expr<Symbol>],
        stand: Stand,
        span: Span,
        builder: &mut Builder,
    ) -> Outcome<Option<Expr<Copied>>> {
        let mut copies = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            let stand = if at + 1 == parts.len() { stand } else { Stand::Inner };
            match self.copy(part, stand, builder)? {
                Some(Expr { shape: Shape::Sequence(inner), .. }) if inner.is_empty() => {}
                Some(copy) => copies.push(copy),
                None => return Ok(None),
            }
        }
        Ok(Some(Expr { span, shape: Shape::Sequence(copies) }))
    }
}
