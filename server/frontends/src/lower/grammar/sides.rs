//! The right sides of `.ixg` rules, as they are written: symbols, and after `ebnf` also groups.

use parikh_core::Item;
use parikh_formats::{Expr, Repetition, Shape};
use parikh_syntax::Span;

use crate::lower::stack::{Bracket, Stacks};

/// A nonterminal as it is written, with its bracket if it has one.
pub(crate) struct Call {
    pub(crate) target: Option<usize>,
    pub(crate) span: Span,
    pub(crate) bracket: Option<Bracket>,
}

/// A symbol of a right side. Its number is missing if it is undefined.
pub(crate) enum Written {
    Terminal(Option<usize>),
    Call(Call),
}

/// The parts of an alternative that have been read.
#[derive(Default)]
pub(crate) struct Parts(pub(crate) Vec<Expr<Written>>);

impl Parts {
    pub(crate) fn push(&mut self, symbol: Written, span: Span) {
        self.0.push(Expr::symbol(symbol, span));
    }

    /// Lets the place of the last part reach as far as its indices do.
    pub(crate) fn widen_last(&mut self, indices: Span) {
        if let Some(last) = self.0.last_mut() {
            last.span.end = indices.end;
        }
    }

    /// The last part, if it is a nonterminal.
    pub(crate) fn last_call(&mut self) -> Option<&mut Call> {
        match &mut self.0.last_mut()?.shape {
            Shape::Symbol(Written::Call(call)) => Some(call),
            _ => None,
        }
    }

    pub(crate) fn repeat_last(&mut self, repetition: Repetition, operator: Span) {
        if let Some(last) = self.0.pop() {
            let span = last.span.to(operator);
            self.0.push(last.repeated(repetition, span));
        }
    }
}

/// The right side with the meaning of its brackets, unless a symbol is undefined.
pub(crate) fn resolve(body: &Expr<Written>, stacks: &Stacks) -> Option<Expr<Item>> {
    let mut is_defined = true;
    let resolved = body.substitute(&mut |symbol, span| {
        let item = match symbol {
            Written::Terminal(letter) => letter.map(Item::Terminal),
            Written::Call(call) => {
                let (push, fresh) = stacks.meaning(call.bracket.as_ref());
                call.target.map(|target| Item::Call { target, push, fresh })
            }
        };
        is_defined &= item.is_some();
        item.map_or(Expr::empty(span), |item| Expr::symbol(item, span))
    });
    is_defined.then_some(resolved)
}
