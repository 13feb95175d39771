//! The conditions of a set, and its variables within them.

use parikh_automata::{Equation, Regex, Symbol};
use parikh_core::{Int, Polynomial, Vector};
use parikh_prover::{Fact, Formula, Scope, Term};
use parikh_syntax::{Kind, Node, Span, Token};

use crate::lower::claim::comparison::Terms;
use crate::lower::claim::{Parts, all};
use crate::lower::{Lowering, every};
use crate::model::Claim;
use crate::name::canonical;
use crate::{Code, Sort};

/// Whether a membership is `n in N`.
pub(super) fn is_naturals(constraint: Node) -> bool {
    let mut tokens = Vec::new();
    constraint.walk(&mut |_, token| tokens.extend((!token.kind.is_trivia()).then_some(token.text)));
    matches!(tokens[..], [_, "in" | "∈", "N" | "ℕ" | "ℕ₀" | "N0"])
}

/// For a condition such as `n, m >= 0`: those names.
pub(super) fn listed_names(condition: Node) -> Vec<Token> {
    if condition.kind() != Kind::Condition {
        return Vec::new();
    }
    let mut names = Vec::new();
    condition.walk(&mut |_, token| names.extend((token.kind == Kind::Name).then_some(token)));
    names.truncate(1 + condition.tokens().filter(|token| token.kind == Kind::Name).count());
    names
}

impl<'a> Lowering<'a> {
    pub(super) fn conditions(&mut self, description: Node<'a>) -> Option<Vec<Claim>> {
        let mut claims = Vec::new();
        for node in description.nodes().filter(|node| node.kind() != Kind::Sequence) {
            claims.push(self.condition(node));
            let [earlier @ .., last] = &listed_names(node)[..] else { continue };
            for name in earlier {
                let names = &self.variables.as_ref()?.names;
                let Some((last, _, &is_number)) = names.get_full(&*canonical(last.text)) else {
                    continue;
                };
                let other = self.set_variable(&canonical(name.text), name.span, is_number)?;
                let (marked, reported) = (self.occurrences.len(), self.diagnostics.len());
                self.variables.as_mut()?.stand_in = Some([last, other]);
                claims.push(self.condition(node));
                self.variables.as_mut()?.stand_in = None;
                self.occurrences.truncate(marked);
                self.diagnostics.truncate(reported);
            }
        }
        every(claims.into_iter())
    }

    fn condition(&mut self, node: Node<'a>) -> Option<Claim> {
        let mut parts = Parts::default();
        let formula = self.claim(node.node(Kind::Connective).unwrap_or(node), &mut parts)?;
        let (terms, facts) = (parts.terms.into_keys().collect(), parts.facts.into_keys().collect());
        let claim = Claim::new(terms, facts, formula, self.scope(node)?);
        let names = &self.variables.as_ref()?.names;
        let words = claim.variables().into_iter().filter(|&variable| !names[variable]).count();
        match claim.scope {
            Scope::Yields(_) => {
                self.reject(Code::Syntax, node.span(), "`for every word of` cannot stand in a set")
            }
            Scope::Runs => {
                self.reject(Code::Syntax, node.span(), "`for every run` cannot stand in a set")
            }
            _ if claim.scope.is_of_parts() && words != 1 => self.reject(
                Code::Ambiguous,
                node.span(),
                "a condition with `for every` speaks of just one word",
            ),
            _ => Some(claim),
        }
    }

    /// The variable of this name, which must be a number or must be a word.
    pub(crate) fn set_variable(
        &mut self,
        name: &str,
        span: Span,
        must_be_number: bool,
    ) -> Option<usize> {
        let variables = self.variables.as_ref()?;
        let message = match variables.names.get_full(name) {
            Some((variable, _, &is_number)) if is_number == must_be_number => {
                let stands_for =
                    variables.stand_in.filter(|it| it[0] == variable).map_or(variable, |it| it[1]);
                let number = self.intern(Sort::Position, &format!("{name} {}", variables.start));
                self.mark(Sort::Position, number, span, false);
                return Some(stands_for);
            }
            Some(_) if must_be_number => format!("`{name}` is a word; its length is `|{name}|`"),
            Some(_) => format!("`{name}` is a number, and only a word can stand here"),
            None if must_be_number => {
                format!(
                    "`{name}` is no exponent of this set; a product is written `m*n`, and an even number `n = 0 mod 2`"
                )
            }
            None if self.find(Sort::Letter, name).is_some() => {
                format!(
                    "`{name}` is a terminal; the condition `{name} in .*` would make it a word of the pattern"
                )
            }
            None => format!("`{name}` is not a word of this set's pattern"),
        };
        self.reject(Code::Undefined, span, message)
    }

    /// A name in a sum: a number, or several that are multiplied.
    pub(crate) fn product_of_numbers(
        &mut self,
        token: Token<'a>,
        terms: &mut Terms,
    ) -> Option<Vec<Polynomial>> {
        let (whole, names) =
            (crate::lower::runs::Piece::whole(token), &self.variables.as_ref()?.names);
        let letters = crate::lower::runs::letters(token);
        let is_product = !names.contains_key(&*whole.name)
            && letters.iter().all(|it| names.contains_key(&*it.name));
        let mut factors = Vec::new();
        for piece in if is_product { letters } else { vec![whole] } {
            let entry =
                terms.entry(Term::Length(self.set_variable(&piece.name, piece.span, true)?));
            factors.push(Polynomial::linear(&Vector::unit(entry.index()), Int::ZERO));
            entry.or_insert(piece.name.into());
        }
        Some(factors)
    }

    /// The facts that only a set has: `n in N`, and `u != v` or `u = ab`. `None` if it is none of those.
    pub(in crate::lower::claim) fn fact_of_set(
        &mut self,
        node: Node<'a>,
        parts: &mut Parts,
    ) -> Option<Option<Formula>> {
        let names = &self.variables.as_ref()?.names;
        if node.kind() == Kind::Constraint && is_naturals(node) {
            let name = node.token(Kind::Name)?;
            return Some(
                self.set_variable(&canonical(name.text), name.span, true).map(|_| all(Vec::new())),
            );
        }
        let name_of = |sum: Node<'a>| {
            sum.node(Kind::Product)?.token(Kind::Name).filter(|name| name.span == sum.span())
        };
        let is_word = |name: &Token| names.get(&*canonical(name.text)) == Some(&false);
        let sides = node
            .nodes()
            .map(name_of)
            .collect::<Option<Vec<_>>>()
            .filter(|_| node.kind() == Kind::Comparison)?;
        let (&[first, second], [link]) = (&sides[..], &self.written_links(node)[..]) else {
            return None;
        };
        let (word, other) = if is_word(&first) { (first, second) } else { (second, first) };
        if !is_word(&word) || !matches!(link.relation, "=" | "==" | "!=" | "≠") {
            return None;
        }
        let is_identity = is_word(&other);
        Some(self.equal_variable(word, other, is_identity).map(|fact| parts.add_link(fact, link)))
    }

    fn equal_variable(
        &mut self,
        word: Token<'a>,
        other: Token<'a>,
        is_identity: bool,
    ) -> Option<Fact> {
        let variable = self.variable(word)?;
        if is_identity {
            let sides = [variable, self.variable(other)?]
                .map(|it| Some(vec![Symbol::Variable(it.try_into().ok()?)]));
            let [left, right] = sides;
            return Some(Fact::Identity(Equation([left?, right?])));
        }
        let letters = every(self.pieces(other).iter().map(|piece| self.letter(piece)))?;
        self.member(variable, Regex::word(&letters), other.span)
    }
}
