//! Comparisons: linear terms, and the relations between them.

use indexmap::IndexMap;
use parikh_sets::{Int, Vector};
use parikh_syntax::{Element, Kind, Node, Token};

use super::runs::Piece;
use super::{Lowering, Recipe, every};
use crate::model::{Atom, Term, Test};
use crate::name::quoted;
use crate::{Code, Edit, Sort, Topic};

/// The most digits in a number, written or multiplied out.
const MOST_DIGITS: usize = 100_000;
/// The most letters in a factor.
const LONGEST_FACTOR: usize = 200;

/// The terms of one assertion, with how each is first written.
pub(super) type Terms = IndexMap<Term, String>;

/// `form · terms + constant`.
type Linear = (Vector, Int);

impl<'a> Lowering<'a> {
    /// An atom for each link of a chain of sums.
    pub(super) fn atoms(&mut self, node: Node<'a>, terms: &mut Terms) -> Option<Vec<Atom>> {
        let sums = every(
            node.nodes().filter(|sum| sum.kind() == Kind::Sum).map(|sum| self.sum(sum, terms)),
        )?;
        let mut modulus = None;
        if let Some(number) =
            node.node(Kind::Modulus).and_then(|modulus| modulus.token(Kind::Number))
        {
            let positive = Some(self.number(number)?).filter(Int::is_positive);
            modulus =
                Some(positive.or_else(|| {
                    self.reject(Code::Syntax, number.span, "a modulus is at least 1")
                })?);
        }
        let mut atoms = Vec::new();
        for (relation, sides) in
            node.tokens().filter(|token| token.kind == Kind::Relation).zip(sums.windows(2))
        {
            let (test, sign, gap) = match relation.text {
                "=" | "==" | "≡" => (Test::Zero(modulus.clone()), 1, 0),
                "!=" | "≠" | "≢" => (Test::NotZero(modulus.clone()), 1, 0),
                _ if modulus.is_some() => {
                    return self.reject(
                        Code::Syntax,
                        relation.span,
                        "only `=` and `!=` can have a modulus",
                    );
                }
                order => (
                    Test::NotNegative,
                    if matches!(order, ">" | ">=" | "≥" | "⩾") { 1 } else { -1 },
                    i32::from(order.len() == 1),
                ),
            };
            let sign = Int::from(sign);
            let constant = &(&sides[0].1 - &sides[1].1) * &sign - gap.into();
            atoms.push(Atom { form: (&sides[0].0 - &sides[1].0).times(&sign), constant, test });
        }
        Some(atoms)
    }

    pub(super) fn number(&mut self, token: Token) -> Option<Int> {
        let value = Some(token.text)
            .filter(|digits| digits.len() <= MOST_DIGITS)
            .and_then(|digits| digits.parse().ok());
        value.or_else(|| {
            self.reject(
                Code::Limit,
                token.span,
                format!("this number passes the limit of {MOST_DIGITS} digits"),
            )
        })
    }

    fn sum(&mut self, sum: Node<'a>, terms: &mut Terms) -> Option<Linear> {
        let (mut products, mut sign) = (Vec::new(), Int::ONE);
        for element in sum.elements() {
            match element {
                Element::Token(token) if token.kind == Kind::Operator && !token.is("+") => {
                    sign = -sign
                }
                Element::Node(product) => products.push(self.product(
                    product,
                    std::mem::replace(&mut sign, Int::ONE),
                    terms,
                )),
                Element::Token(_) => {}
            }
        }
        let products: Vec<Linear> = products.into_iter().collect::<Option<_>>()?;
        let form = products
            .iter()
            .flat_map(|product| product.0.iter())
            .map(|(term, factor)| (term, factor.clone()))
            .collect();
        Some((form, products.into_iter().map(|product| product.1).sum()))
    }

    fn product(&mut self, product: Node<'a>, sign: Int, terms: &mut Terms) -> Option<Linear> {
        let mut value = (Vector::ZERO, sign);
        for element in product.elements() {
            let factor = match element {
                Element::Token(token) if token.kind == Kind::Number => {
                    (Vector::ZERO, self.number(token)?)
                }
                Element::Token(_) => continue,
                Element::Node(group) if group.kind() == Kind::Group => {
                    self.sum(group.node(Kind::Sum)?, terms)?
                }
                Element::Node(node) => {
                    let term = if node.kind() == Kind::Count {
                        self.count(node)?
                    } else {
                        self.call(node)?
                    };
                    let entry = terms.entry(term);
                    let unit = Vector::unit(entry.index());
                    entry.or_insert_with(|| node.span().of(self.text).into());
                    (unit, Int::ZERO)
                }
            };
            if !value.0.is_zero() && !factor.0.is_zero() {
                return self.reject(
                    Code::Syntax,
                    product.span(),
                    "this multiplies two counts, but an assertion must be linear",
                );
            }
            value = (value.0.times(&factor.1).plus_times(&value.1, &factor.0), value.1 * factor.1);
            if value
                .0
                .iter()
                .map(|entry| entry.1)
                .chain([&value.1])
                .any(|number| number.excess_bits() > 4 * MOST_DIGITS)
            {
                return self.reject(
                    Code::Limit,
                    product.span(),
                    format!("this product passes the limit of {MOST_DIGITS} digits"),
                );
            }
        }
        Some(value)
    }

    fn count(&mut self, count: Node<'a>) -> Option<Term> {
        let mut atoms = count.tokens().filter(|token| token.kind.is_atom());
        let variable = self.variable(atoms.next()?);
        let word = match (atoms.next(), count.node(Kind::Braces)) {
            (Some(token), _) => self.subscript(token)?,
            (None, Some(braces)) => {
                match braces.tokens().filter(|token| token.kind.is_atom()).collect::<Vec<_>>()[..] {
                    [only] if self.find(Sort::Letter, &Piece::whole(only).name).is_some() => {
                        self.subscript(only)?
                    }
                    _ if braces.has(",") => {
                        return self.reject(
                            Code::Syntax,
                            braces.span(),
                            "braces hold one factor; add up the counts of several letters",
                        );
                    }
                    _ => self.word(braces, Self::letter)?,
                }
            }
            (None, None) => return Some(Term::Length(variable?)),
        };
        match word[..] {
            [] => self.reject(Code::Syntax, count.span(), "the empty word cannot be counted"),
            [letter] => Some(Term::Count(variable?, letter)),
            _ if word.len() > LONGEST_FACTOR => self.reject(
                Code::Limit,
                count.span(),
                format!("this factor passes the limit of {LONGEST_FACTOR} letters"),
            ),
            _ => {
                let compiled = (self.compile)(Recipe::Factor(word, self.letters()));
                Some(Term::Read(
                    self.compiled(compiled, "this factor", count.span())?,
                    vec![variable?],
                ))
            }
        }
    }

    /// A subscript without braces is one letter, unless it is a quoted string of an equation.
    fn subscript(&mut self, token: Token<'a>) -> Option<Vec<usize>> {
        let whole = Piece::whole(token);
        if self.find(Sort::Letter, &whole.name).is_some() {
            return Some(vec![self.letter(&whole)?]);
        }
        let pieces = self.pieces(token);
        if pieces.len() < 2 || token.kind == Kind::Quoted {
            return every(pieces.iter().map(|piece| self.letter(piece)));
        }
        if self.is_unread || self.explained.contains(&*whole.name) {
            return None;
        }
        let (name, grammar) = (whole.name, self.topic == Topic::Grammar);
        let message = match grammar && self.alphabet.is_none() {
            true => {
                format!(
                    "`{name}` is not a terminal: every head is one capital, so \
                     this file splits it into letters"
                )
            }
            false => format!(
                "`{}` is not {}",
                quoted(&name),
                if grammar { "among the declared terminals" } else { "a letter of the alphabet" }
            ),
        };
        self.undeclared.extend(grammar.then(|| (self.diagnostics.len(), name.to_string())));
        let is_factor = pieces.iter().all(|piece| self.find(Sort::Letter, &piece.name).is_some());
        let diagnostic = self.undefined(Sort::Letter, &name, token.span, message);
        if is_factor {
            diagnostic.fix(
                format!("Count the factor `{name}`"),
                Edit::new(token.span, format!("{{{}}}", token.text)),
            );
        }
        None
    }
}
