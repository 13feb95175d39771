//! Repetitions with bounds. Their rules grow with the digits of the bounds, not with their values.

use parikh_syntax::Span;

use super::Builder;
use crate::reading::{Outcome, malformed};
use crate::{Expr, Remark, RemarkKind, Repetition, Rule, Shape, Symbol};

/// The most parts that are written out in a row. More get rules of their own.
const MOST_IN_A_ROW: u64 = 8;

/// How often a part stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Count {
    pub(crate) least: u64,
    pub(crate) most: Option<u64>,
}

impl Count {
    pub(crate) fn new(least: u64, most: Option<u64>, span: Span) -> Outcome<Self> {
        if most.is_some_and(|most| most < least) {
            return malformed(span, "the least number of repetitions is above the greatest");
        }
        Ok(Self { least, most })
    }

    /// Nothing if there are no digits.
    pub(crate) fn bound(digits: &str, span: Span) -> Outcome<Option<u64>> {
        let too_large =
            |_| Remark::new(RemarkKind::Limit, span, "this number passes the limit of 2^64 − 1");
        (!digits.is_empty()).then(|| digits.parse().map_err(too_large)).transpose()
    }
}

fn size(part: &Expr<Symbol>) -> u64 {
    match &part.shape {
        Shape::Symbol(_) => 1,
        Shape::Sequence(parts) | Shape::Choice(parts) => 1 + parts.iter().map(size).sum::<u64>(),
        Shape::Repeat(_, inner) => 1 + size(inner),
    }
}

impl Builder<'_> {
    /// A part of a rule for `head`, so many times.
    pub(crate) fn counted(
        &mut self,
        head: usize,
        part: Expr<Symbol>,
        count: Count,
        span: Span,
    ) -> Outcome<Expr<Symbol>> {
        let (needed, optional) = match (count.least, count.most) {
            (_, Some(0)) => return Ok(Expr::empty(span)),
            (1, Some(1)) => return Ok(part),
            (0, Some(1)) => return Ok(part.repeated(Repetition::Optional, span)),
            (0, None) => return Ok(part.repeated(Repetition::Star, span)),
            (1, None) => return Ok(part.repeated(Repetition::Plus, span)),
            (least, most) => (least, most.map(|most| most - least)),
        };
        let unit = if size(&part) == 1 { part } else { self.helper(head, part) };
        let mut row = self.row(head, &unit, needed, span)?;
        match optional {
            Some(times) => {
                row.extend(self.row(
                    head,
                    &unit.repeated(Repetition::Optional, span),
                    times,
                    span,
                )?);
            }
            None => row.push(unit.repeated(Repetition::Star, span)),
        }
        Ok(Expr::sequence(row, span))
    }

    fn row(
        &mut self,
        head: usize,
        unit: &Expr<Symbol>,
        times: u64,
        span: Span,
    ) -> Outcome<Vec<Expr<Symbol>>> {
        self.spend(times.min(MOST_IN_A_ROW) as usize, span)?;
        if times <= MOST_IN_A_ROW {
            return Ok(vec![unit.clone(); times as usize]);
        }
        let half = Expr::sequence(self.row(head, unit, times / 2, span)?, span);
        let mut row = vec![self.helper(head, half); 2];
        row.extend((times % 2 == 1).then(|| unit.clone()));
        Ok(row)
    }

    /// A new nonterminal with the words of a part.
    fn helper(&mut self, owner: usize, part: Expr<Symbol>) -> Expr<Symbol> {
        let head = self.invent(format!("{} part {}", self.name(owner), self.helpers.len() + 1));
        let span = part.span;
        self.helpers.push(Rule {
            head,
            head_span: Span::at(span.start),
            alternatives: part.into_alternatives(),
        });
        Expr::symbol(Symbol::Nonterminal(head), span)
    }
}
