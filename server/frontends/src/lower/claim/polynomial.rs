//! Sums, products and powers of terms, multiplied out.

use parikh_core::{Int, Polynomial};
use parikh_syntax::{Element, Kind, Node, Span, Token};

use super::comparison::Terms;
use crate::lower::Lowering;
use crate::{Code, HIGHEST_DEGREE};

/// The most digits in a number, written or multiplied out.
const MOST_DIGITS: usize = 100_000;
/// The highest power. Only that of a number can pass the highest degree.
const HIGHEST_POWER: usize = 1_000_000;
/// The most products of two monomials in a file. More admits larger polynomials, and slows each
/// keystroke in a file that has them.
const MOST_PRODUCTS: usize = 250_000;
/// So many bits of a coefficient cost about as much as one more monomial.
const BITS_PER_MONOMIAL: usize = 4096;

/// What a polynomial adds to the cost of a product, in monomials.
fn size(polynomial: &Polynomial) -> usize {
    polynomial.terms().map(|(_, factor)| 1 + factor.excess_bits() / BITS_PER_MONOMIAL).sum()
}

impl<'a> Lowering<'a> {
    pub(crate) fn number(&mut self, token: Token) -> Option<Int> {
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

    /// The variables are the numbers of the `terms`.
    pub(crate) fn polynomial(&mut self, sum: Node<'a>, terms: &mut Terms) -> Option<Polynomial> {
        let (mut products, mut sign) = (Vec::new(), Int::ONE);
        for element in sum.elements() {
            match element {
                Element::Token(token) if token.kind == Kind::Operator && !token.is("+") => {
                    sign = -sign
                }
                Element::Node(product) => {
                    let sign = std::mem::replace(&mut sign, Int::ONE);
                    products.push(self.product(product, sign, terms));
                }
                Element::Token(_) => {}
            }
        }
        let products: Vec<Polynomial> = products.into_iter().collect::<Option<_>>()?;
        let summands = products.iter().flat_map(Polynomial::terms);
        Some(summands.map(|(monomial, factor)| (monomial.clone(), factor.clone())).collect())
    }

    fn product(&mut self, product: Node<'a>, sign: Int, terms: &mut Terms) -> Option<Polynomial> {
        let span = product.span();
        // The last factor waits, since a power may follow.
        let (mut value, mut last) = (Polynomial::constant(sign), None);
        for element in product.elements() {
            let factor = match element {
                Element::Token(token) if token.kind == Kind::Number => {
                    Polynomial::constant(self.number(token)?)
                }
                Element::Token(token) if token.kind == Kind::Name => {
                    let mut factors = self.product_of_numbers(token, terms)?;
                    let factor = factors.pop()?;
                    for earlier in &factors {
                        value = self.times(&value, earlier, span)?;
                    }
                    factor
                }
                Element::Token(_) => continue,
                Element::Node(power) if power.kind() == Kind::Power => {
                    let exponent = self.exponent(power, HIGHEST_POWER)?;
                    last = Some(self.power(&last?, exponent, span)?);
                    continue;
                }
                Element::Node(group) if group.kind() == Kind::Group => {
                    self.polynomial(group.node(Kind::Sum)?, terms)?
                }
                Element::Node(term) => Polynomial::linear(&self.term(term, terms)?, Int::ZERO),
            };
            if let Some(earlier) = last.replace(factor) {
                value = self.times(&value, &earlier, span)?;
            }
        }
        self.times(&value, &last?, span)
    }

    fn power(&mut self, base: &Polynomial, exponent: usize, span: Span) -> Option<Polynomial> {
        if exponent == 0 {
            return Some(Polynomial::constant(Int::ONE));
        }
        let root = self.power(base, exponent / 2, span)?;
        // A few characters can ask for a huge number, so even that is paid for.
        if root.degree() == 0 {
            self.pay_for_product(&root, &root, span)?;
        }
        let square = self.times(&root, &root, span)?;
        if exponent.is_multiple_of(2) { Some(square) } else { self.times(&square, base, span) }
    }

    fn times(&mut self, left: &Polynomial, right: &Polynomial, span: Span) -> Option<Polynomial> {
        let degree = left.degree() + right.degree();
        if degree > HIGHEST_DEGREE {
            let message =
                format!("the degree of this product passes the limit of {HIGHEST_DEGREE}");
            return self.reject(Code::Limit, span, message);
        }
        // A linear product is no larger than its text.
        if degree > 1 {
            self.pay_for_product(left, right, span)?;
        }
        let product = left.times(right);
        if product.terms().any(|(_, factor)| factor.excess_bits() > 4 * MOST_DIGITS) {
            let message = format!("this product passes the limit of {MOST_DIGITS} digits");
            return self.reject(Code::Limit, span, message);
        }
        Some(product)
    }

    fn pay_for_product(&mut self, left: &Polynomial, right: &Polynomial, span: Span) -> Option<()> {
        let total = size(left).saturating_mul(size(right)).saturating_add(self.multiplied);
        if total > MOST_PRODUCTS {
            let message = format!(
                "multiplying this out passes the limit of {MOST_PRODUCTS} products in a file"
            );
            return self.reject(Code::Limit, span, message);
        }
        self.multiplied = total;
        Some(())
    }
}
