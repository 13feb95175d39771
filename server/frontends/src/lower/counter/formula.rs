//! Formulas of monadic second-order logic.

use parikh_automata::{Comparison, Formula, MAX_STATES};
use parikh_syntax::{Kind, MAX_NESTING, Node, Token};

use crate::lower::runs::Piece;
use crate::lower::{Lowering, every};
use crate::name::canonical;
use crate::{Code, Sort};

/// The bound variables, outermost first. A variable's number is its place here.
type Scope<'a> = Vec<Token<'a>>;

fn not(formula: Formula) -> Formula {
    if let Formula::Not(inner) = formula { *inner } else { Formula::Not(Box::new(formula)) }
}

fn is_set(token: &Token) -> bool {
    token.text.starts_with(char::is_uppercase)
}

impl<'a> Lowering<'a> {
    pub(crate) fn positions(&mut self, counter: Node<'a>) -> Option<Formula> {
        let variable = counter.tokens().filter(|token| token.kind == Kind::Name).nth(1)?;
        if is_set(&variable) {
            return self.reject(
                Code::Syntax,
                variable.span,
                "a position variable is written in lower case",
            );
        }
        self.local(Sort::Position, variable, variable.span.start, true);
        self.formula(counter.node(Kind::Connective)?, &mut vec![variable])
    }

    fn formula(&mut self, node: Node<'a>, scope: &mut Scope<'a>) -> Option<Formula> {
        match node.kind() {
            Kind::Connective => self.connective(node, scope),
            Kind::Negation => self.formula(node.nodes().next()?, scope).map(not),
            Kind::Quantifier => self.quantifier(node, scope),
            Kind::Call => self.predicate(node, scope),
            Kind::Comparison => self.comparison(node, scope),
            _ => self.formula(node.nodes().next()?, scope),
        }
    }

    fn connective(&mut self, node: Node<'a>, scope: &mut Scope<'a>) -> Option<Formula> {
        let mut parts = every(node.nodes().map(|part| self.formula(part, scope)))?;
        let any = |words: &[&str]| words.iter().any(|word| node.has(word));
        if any(&["and", "∧"]) {
            Some(Formula::And(parts))
        } else if any(&["or", "∨"]) {
            Some(Formula::Or(parts))
        } else if any(&["implies", "⇒"]) {
            let conclusion = parts.pop();
            Some(Formula::Or(parts.into_iter().map(not).chain(conclusion).collect()))
        } else {
            // `iff` is associative, and pairing up keeps a long chain shallow.
            while parts.len() > 1 {
                let [left, right] = [parts.remove(0), parts.remove(0)].map(Box::new);
                parts.push(Formula::Iff(left, right));
            }
            parts.pop()
        }
    }

    fn quantifier(&mut self, node: Node<'a>, scope: &mut Scope<'a>) -> Option<Formula> {
        let outer = scope.len();
        for variable in node.tokens().filter(|token| token.kind == Kind::Name) {
            self.local(Sort::Position, variable, variable.span.start, true);
            scope.push(variable);
        }
        let body = match scope.len() > MAX_NESTING {
            true => self.reject(
                Code::Limit,
                node.span(),
                format!("this passes the limit of {MAX_NESTING} nested variables"),
            ),
            false => self.formula(node.nodes().next()?, scope),
        };
        let bound = scope.split_off(outer);
        // `forall x: f` is `not exists x: not f`.
        let is_universal = node.has("forall") || node.has("∀");
        let mut formula = if is_universal { not(body?) } else { body? };
        for (at, variable) in bound.iter().enumerate().rev() {
            let exists =
                if is_set(variable) { Formula::ExistsSet } else { Formula::ExistsPosition };
            formula = exists(outer + at, Box::new(formula));
        }
        Some(if is_universal { not(formula) } else { formula })
    }

    fn bound(&mut self, token: Token, scope: &Scope, set: bool) -> Option<usize> {
        let Some(number) =
            scope.iter().rposition(|binder| canonical(binder.text) == canonical(token.text))
        else {
            let message = match token.text.starts_with(|c: char| c.is_ascii_digit()) {
                true => {
                    "positions have no numbers; use `first(x)`, `last(x)` or `x = y + 1`".into()
                }
                false => format!("`{}` is not bound by `exists` or `forall`", token.text),
            };
            return self.reject(Code::Undefined, token.span, message);
        };
        self.local(Sort::Position, token, scope[number].span.start, false);
        if is_set(&token) != set {
            let wanted = if set {
                "a set, which is capitalised,"
            } else {
                "a position, which is in lower case,"
            };
            return self.reject(Code::Syntax, token.span, format!("{wanted} belongs here"));
        }
        Some(number)
    }

    fn predicate(&mut self, call: Node<'a>, scope: &Scope) -> Option<Formula> {
        let (name, arguments) = (call.tokens().next()?, call.node(Kind::Group)?);
        if arguments.has(",") {
            return self.reject(Code::Syntax, arguments.span(), "a predicate has one position");
        }
        let position = self.bound(arguments.token(Kind::Name)?, scope, false);
        match &*name.text.to_lowercase() {
            "first" => position.map(Formula::First),
            "last" => position.map(Formula::Last),
            _ if is_set(&name) && scope.iter().any(|binder| binder.text == name.text) => self
                .reject(
                    Code::Syntax,
                    call.span(),
                    format!("membership in a set is written `x in {}`", name.text),
                ),
            _ if self.find(Sort::Letter, &Piece::whole(name).name).is_none()
                && self.pieces(name).len() != 1 =>
            {
                self.reject(
                    Code::Undefined,
                    name.span,
                    format!("`{}` is not a letter, `first` or `last`", name.text),
                )
            }
            _ => Some(Formula::Letter(self.counted_letter(&Piece::whole(name))?, position?)),
        }
    }

    fn position(&mut self, node: Node<'a>, scope: &Scope) -> Option<(usize, i64)> {
        let variable = self.bound(node.token(Kind::Name)?, scope, false)?;
        let offset = if node.token(Kind::Number).is_some() {
            self.exponent(node, MAX_STATES)? as i64
        } else {
            0
        };
        Some((variable, if node.has("+") { offset } else { -offset }))
    }

    fn comparison(&mut self, node: Node<'a>, scope: &Scope) -> Option<Formula> {
        let positions = every(node.nodes().map(|position| self.position(position, scope)))?;
        let [(x, m), (y, n)] = match positions[..] {
            [left, right] => [left, right],
            [(x, offset)] => {
                let set = self.bound(node.token(Kind::Name)?, scope, true)?;
                let moved = [
                    Formula::Compare(scope.len(), Comparison::Equal, x, offset),
                    Formula::Member(scope.len(), set),
                ];
                let member = if offset == 0 {
                    Formula::Member(x, set)
                } else {
                    Formula::ExistsPosition(scope.len(), Box::new(Formula::And(moved.into())))
                };
                return Some(if node.has("not") || node.has("∉") { not(member) } else { member });
            }
            _ => return None,
        };
        Some(match node.token(Kind::Relation)?.text {
            "=" | "==" | "≡" => Formula::Compare(x, Comparison::Equal, y, n - m),
            "!=" | "≠" | "≢" => not(Formula::Compare(x, Comparison::Equal, y, n - m)),
            "<" => Formula::Compare(x, Comparison::AtMost, y, n - m - 1),
            ">" => Formula::Compare(y, Comparison::AtMost, x, m - n - 1),
            "<=" | "≤" | "⩽" => Formula::Compare(x, Comparison::AtMost, y, n - m),
            _ => Formula::Compare(y, Comparison::AtMost, x, m - n),
        })
    }
}
