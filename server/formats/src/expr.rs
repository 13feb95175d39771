//! Right sides with groups and repetition.

use std::convert::Infallible;

use parikh_syntax::Span;

/// A regular expression over symbols of type `S`, with its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr<S> {
    /// Where it is written.
    pub span: Span,
    /// What it is.
    pub shape: Shape<S>,
}

/// The outermost operator of an [`Expr`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape<S> {
    /// One symbol.
    Symbol(S),
    /// The parts in turn. With none, it is the empty word.
    Sequence(Vec<Expr<S>>),
    /// Any one of the parts.
    Choice(Vec<Expr<S>>),
    /// A part, some number of times.
    Repeat(Repetition, Box<Expr<S>>),
}

/// How often a part may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    /// `?`: not at all, or once.
    Optional,
    /// `*`: any number of times.
    Star,
    /// `+`: at least once.
    Plus,
}

impl Repetition {
    /// The repetition that a postfix operator stands for.
    pub fn of_operator(operator: &str) -> Option<Self> {
        [Self::Optional, Self::Star, Self::Plus].into_iter().find(|it| it.operator() == operator)
    }

    /// Its postfix operator.
    pub fn operator(self) -> &'static str {
        match self {
            Self::Optional => "?",
            Self::Star => "*",
            Self::Plus => "+",
        }
    }
}

impl<S> Expr<S> {
    /// One symbol.
    pub fn symbol(symbol: S, span: Span) -> Self {
        Self { span, shape: Shape::Symbol(symbol) }
    }

    /// The empty word.
    pub fn empty(span: Span) -> Self {
        Self { span, shape: Shape::Sequence(Vec::new()) }
    }

    /// The parts in turn. A single part stands for itself.
    pub fn sequence(mut parts: Vec<Self>, span: Span) -> Self {
        if parts.len() == 1 {
            parts.remove(0)
        } else {
            Self { span, shape: Shape::Sequence(parts) }
        }
    }

    /// Any one of the parts. A single part stands for itself.
    pub fn choice(mut parts: Vec<Self>, span: Span) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self { span, shape: Shape::Choice(parts) } }
    }

    /// This, repeated. Two operators in a row become one, so that they cannot nest deeply: the same
    /// one twice adds nothing, and two different ones allow any number of times.
    pub fn repeated(self, repetition: Repetition, span: Span) -> Self {
        let shape = match self.shape {
            Shape::Repeat(own, inner) if own == repetition => Shape::Repeat(own, inner),
            Shape::Repeat(_, inner) => Shape::Repeat(Repetition::Star, inner),
            _ => Shape::Repeat(repetition, Box::new(self)),
        };
        Self { span, shape }
    }

    /// This with all of its parts at one place, if one is given.
    pub(crate) fn placed(self, place: Option<Span>) -> Self {
        let Some(span) = place else { return self };
        let all = |parts: Vec<Self>| parts.into_iter().map(|part| part.placed(place)).collect();
        let shape = match self.shape {
            Shape::Symbol(symbol) => Shape::Symbol(symbol),
            Shape::Sequence(parts) => Shape::Sequence(all(parts)),
            Shape::Choice(parts) => Shape::Choice(all(parts)),
            Shape::Repeat(repetition, inner) => {
                Shape::Repeat(repetition, Box::new(inner.placed(place)))
            }
        };
        Self { span, shape }
    }

    /// The parts of a choice, or else just this.
    pub fn alternatives(&self) -> &[Self] {
        match &self.shape {
            Shape::Choice(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    pub(crate) fn into_alternatives(self) -> Vec<Self> {
        match self.shape {
            Shape::Choice(parts) => parts,
            _ => vec![self],
        }
    }

    /// Calls `visit` with each symbol and its place, from left to right.
    pub fn each_symbol<'a>(&'a self, visit: &mut impl FnMut(&'a S, Span)) {
        match &self.shape {
            Shape::Symbol(symbol) => visit(symbol, self.span),
            Shape::Sequence(parts) | Shape::Choice(parts) => {
                for part in parts {
                    part.each_symbol(visit);
                }
            }
            Shape::Repeat(_, inner) => inner.each_symbol(visit),
        }
    }

    /// This with an expression in the place of each symbol.
    pub fn substitute<T>(&self, replace: &mut impl FnMut(&S, Span) -> Expr<T>) -> Expr<T> {
        let Ok(new) =
            self.try_substitute(&mut |symbol, span| Ok::<_, Infallible>(replace(symbol, span)));
        new
    }

    /// Likewise, up to the first mistake.
    pub(crate) fn try_substitute<T, E>(
        &self,
        replace: &mut impl FnMut(&S, Span) -> Result<Expr<T>, E>,
    ) -> Result<Expr<T>, E> {
        let mut all = |parts: &[Self]| {
            parts.iter().map(|part| part.try_substitute(replace)).collect::<Result<_, E>>()
        };
        let shape = match &self.shape {
            Shape::Symbol(symbol) => return replace(symbol, self.span),
            Shape::Sequence(parts) => Shape::Sequence(all(parts)?),
            Shape::Choice(parts) => Shape::Choice(all(parts)?),
            Shape::Repeat(repetition, inner) => {
                Shape::Repeat(*repetition, Box::new(inner.try_substitute(replace)?))
            }
        };
        Ok(Expr { span: self.span, shape })
    }
}
