//! The pattern of a set, and which of its names are terminals, words and numbers.

use std::collections::BTreeSet;

use parikh_core::{Int, Polynomial, Vector};
use parikh_kernel::{Exponent, Piece as Part, Term};
use parikh_syntax::{Element, Kind, Node, Span, Token};
use unicode_normalization::UnicodeNormalization;

use super::Variables;
use super::conditions::{is_naturals, listed_names};
use crate::lower::runs::{self, Piece};
use crate::lower::{Lowering, every};
use crate::name::{canonical, is_empty_word};
use crate::{Code, Edit, Sort};

/// These are words, unless they are terminals.
pub(super) const WORDS: [&str; 6] = ["u", "v", "w", "x", "y", "z"];
/// The most variables of one set.
const MOST_VARIABLES: usize = 32;

/// The number and the name of an exponent such as `²ⁿ`. For any other it is all the name.
fn raised(token: Token) -> (String, String) {
    let plain = String::from_iter(token.text.nfkc());
    let name = plain.trim_start_matches(|c: char| c.is_ascii_digit());
    (
        plain[..plain.len() - name.len()].into(),
        if token.text.is_ascii() { canonical(name).into() } else { name.into() },
    )
}

/// Each name in an exponent.
fn exponent_names(node: Node, names: &mut BTreeSet<String>) {
    for part in node.nodes() {
        if part.kind() != Kind::Power {
            exponent_names(part, names);
            continue;
        }
        part.walk(&mut |parent, token| match (token.kind, parent.span() == token.span) {
            _ if parent.kind() == Kind::Count => {}
            (Kind::Name, true) if parent.kind() == Kind::Power => _ = names.insert(raised(token).1),
            (Kind::Name, _) => _ = names.insert(canonical(token.text).into()),
            _ => {}
        });
    }
}

/// Each name that a condition says is in a regular language.
pub(super) fn constrained_names(node: Node, names: &mut BTreeSet<String>) {
    for part in node.nodes() {
        match part.token(Kind::Name) {
            Some(name) if part.kind() == Kind::Constraint && !is_naturals(part) => {
                names.insert(canonical(name.text).into());
            }
            _ => constrained_names(part, names),
        }
        if let [earlier @ .., last] = &listed_names(part)[..]
            && names.contains(&*canonical(last.text))
        {
            names.extend(earlier.iter().map(|name| canonical(name.text).into()));
        }
    }
}

impl<'a> Lowering<'a> {
    /// It also finds the variables of the set.
    pub(super) fn pattern_of(&mut self, description: Node<'a>) -> Option<Vec<Part>> {
        let (first, mut words, mut numbers) =
            (description.nodes().next()?, BTreeSet::new(), BTreeSet::new());
        constrained_names(description, &mut words);
        self.variables =
            Some(Variables { start: description.span().start, ..Variables::default() });
        if first.kind() == Kind::Constraint {
            return Some(vec![self.word_variable(&Piece::whole(first.token(Kind::Name)?))?]);
        }
        exponent_names(first, &mut numbers);
        numbers.retain(|name| !matches!(&**name, "" | "R"));
        // `mn` is a product, if both are exponents elsewhere.
        for name in numbers.clone() {
            let known = name.chars().filter(|c| numbers.contains(&c.to_string())).count();
            if name.chars().count() == 1
                || known == 0 && name.chars().count() > 2
                || !name.chars().all(char::is_alphabetic)
            {
                self.variables.as_mut()?.names.insert(name, true);
            }
        }
        for name in WORDS {
            // Another claim must not make it a terminal.
            if self.find(Sort::Letter, name).is_none_or(|it| self.strings.split_off.contains(&it)) {
                words.insert(name.into());
            }
        }
        let pattern = self.pattern(first, &words)?;
        if self.variables.as_ref()?.names.len() > MOST_VARIABLES {
            let message = format!("this set passes the limit of {MOST_VARIABLES} variables");
            return self.reject(Code::Limit, description.span(), message);
        }
        Some(pattern)
    }

    fn pattern(&mut self, sequence: Node<'a>, words: &BTreeSet<String>) -> Option<Vec<Part>> {
        // Each operand of a power, unless it has a mistake.
        let mut operands: Vec<Option<Vec<Part>>> = Vec::new();
        let mut last_power: Option<Span> = None;
        for element in sequence.elements() {
            match element {
                Element::Node(power) if power.kind() == Kind::Power => {
                    let inner = operands.pop()?;
                    operands.push(self.repeated_part(inner, power).map(|part| vec![part]));
                    let is_bare = power.has("^") && power.node(Kind::Group).is_none();
                    last_power = is_bare.then(|| power.span());
                }
                Element::Node(call) if call.kind() == Kind::Call => {
                    let inner = self.pattern(call.node(Kind::Group)?.node(Kind::Sequence)?, words);
                    operands.push(inner.map(|inner| vec![Part::Reversed(inner)]));
                }
                Element::Node(group) => {
                    operands.push(self.pattern(group.node(Kind::Sequence)?, words))
                }
                Element::Token(token) if token.kind.is_atom() => {
                    let glued = last_power
                        .filter(|power| power.end == token.span.start && token.kind == Kind::Name);
                    for (at, piece) in self.symbols_of_pattern(token, words).iter().enumerate() {
                        operands.push(self.symbol_of_pattern(
                            piece,
                            words,
                            glued.filter(|_| at == 0),
                        ));
                    }
                }
                Element::Token(_) => {}
            }
        }
        Some(every(operands.into_iter())?.concat())
    }

    /// A name falls into characters if each is a terminal or a word, as in `ucu`.
    fn symbols_of_pattern(&mut self, token: Token<'a>, words: &BTreeSet<String>) -> Vec<Piece<'a>> {
        let whole = Piece::whole(token);
        if !self.has_room(token.text.len(), token.span) {
            return Vec::new();
        }
        let is_known =
            |piece: &Piece| self.find_letter(piece).is_some() || words.contains(&*piece.name);
        if token.kind != Kind::Name
            || is_known(&whole)
            || is_empty_word(&whole.name)
            || self.is_taken(&whole)
        {
            vec![whole]
        } else if self.splitter.splits {
            self.splitter.split(token)
        } else {
            Some(runs::letters(token)).filter(|all| all.iter().all(is_known)).unwrap_or(vec![whole])
        }
    }

    /// `power` is one without brackets that ends right before it.
    fn symbol_of_pattern(
        &mut self,
        piece: &Piece,
        words: &BTreeSet<String>,
        power: Option<Span>,
    ) -> Option<Vec<Part>> {
        if self.is_empty_word(piece) {
            self.mark(Sort::Notation, 0, piece.span, false);
            return Some(Vec::new());
        }
        let is_number = self.variables.as_ref()?.names.get(&*piece.name) == Some(&true);
        let is_terminal = self.find_letter(piece).is_some();
        let is_word = !piece.is_quoted && words.contains(&*piece.name);
        if let Some(power) = power.filter(|_| !is_terminal && !is_word || is_number) {
            let (after_sign, whole) = (Span::at(power.start + 1), power.to(piece.span));
            let message = "this could be one exponent, or an exponent and then a terminal";
            let error = self.report(Code::Ambiguous, whole, message);
            error.fixes.push(crate::Fix::new(
                "Make it one exponent",
                [Edit::new(after_sign, "("), Edit::new(Span::at(whole.end), ")")],
            ));
            error.fix("Put a space between them", Edit::new(Span::at(power.end), " "));
            return None;
        }
        let is_sign = !piece.is_quoted && !piece.name.starts_with(char::is_alphanumeric);
        if is_sign && !is_terminal {
            let error = self.report(
                Code::Ambiguous,
                piece.span,
                format!("`{}` could be an operator, or a terminal that no rule writes", piece.name),
            );
            error.fix(
                "Make it a terminal",
                Edit::new(piece.span, crate::name::in_quotes(&piece.name)),
            );
            return None;
        }
        if is_number && !piece.is_quoted && (is_word || !is_terminal) {
            let message = format!(
                "`{}` is an exponent of this set, so it cannot stand for letters too",
                piece.name
            );
            return self.reject(Code::Ambiguous, piece.span, message);
        }
        Some(vec![if is_word {
            self.word_variable(piece)?
        } else {
            Part::Letter(self.letter(piece)?)
        }])
    }

    fn word_variable(&mut self, piece: &Piece) -> Option<Part> {
        self.variables.as_mut()?.names.entry(piece.name.to_string()).or_insert(false);
        self.set_variable(&piece.name, piece.span, false).map(Part::Word)
    }

    fn repeated_part(&mut self, inner: Option<Vec<Part>>, power: Node<'a>) -> Option<Part> {
        let number = |variable: usize| Polynomial::linear(&Vector::unit(variable), Int::ZERO);
        let sum = power.node(Kind::Group).and_then(|group| group.node(Kind::Sum));
        let times = match (sum, power.token(Kind::Number), power.token(Kind::Name)) {
            (Some(sum), ..) if sum.span().of(self.text) == "R" => {
                return Some(Part::Reversed(inner?));
            }
            (Some(sum), ..) => self.exponent_of_sum(sum)?,
            (_, Some(digits), _) => {
                Exponent::Polynomial(Polynomial::constant(self.number(digits)?))
            }
            (_, _, name) => {
                let (token, is_raised) = (name?, !power.has("^"));
                let (digits, name) = if is_raised {
                    raised(token)
                } else {
                    (String::new(), canonical(token.text).into())
                };
                if name == "R" && digits.is_empty() {
                    return Some(Part::Reversed(inner?));
                }
                if is_raised && name.chars().count() > 1 {
                    return self.reject(
                        Code::Syntax,
                        token.span,
                        "write this exponent after `^`, in parentheses",
                    );
                }
                let factor = Polynomial::constant(digits.parse().unwrap_or(Int::ONE));
                Exponent::Polynomial(match &*name {
                    "" => factor,
                    name => factor.times(&number(self.set_variable(name, token.span, true)?)),
                })
            }
        };
        Some(Part::Power(inner?, times))
    }

    fn exponent_of_sum(&mut self, sum: Node<'a>) -> Option<Exponent> {
        let mut tokens = Vec::new();
        sum.walk(&mut |_, token| {
            tokens.extend(
                (!token.kind.is_trivia() && !token.is("{") && !token.is("}")).then_some(token),
            )
        });
        if let [base, sign, name] = tokens[..]
            && (base.kind, sign.is("^"), name.kind) == (Kind::Number, true, Kind::Name)
        {
            let Some(base) = self.number(base)?.to_usize().filter(|&base| base > 0) else {
                return self.reject(
                    Code::Limit,
                    base.span,
                    "the base of `k^n` is from 1 to the limit of 2^64 − 1",
                );
            };
            return Some(Exponent::Exponential(
                base,
                self.set_variable(&canonical(name.text), name.span, true)?,
            ));
        }
        let mut terms = Default::default();
        let over_terms = self.polynomial(sum, &mut terms)?;
        let is_number = Vec::from_iter(self.variables.as_ref()?.names.values().copied());
        let variable = |term: Term| match term {
            Term::Length(variable) if is_number[variable] => Some(variable),
            _ => None,
        };
        let Some(variables) = terms.into_keys().map(variable).collect::<Option<Vec<_>>>() else {
            let message = "an exponent cannot count letters; give it a name, and say in a condition what that is";
            return self.reject(Code::Syntax, sum.span(), message);
        };
        let mut summands = Vec::new();
        for (monomial, factor) in over_terms.terms() {
            let mut monomial = Vec::from_iter(monomial.iter().map(|&term| variables[term]));
            monomial.sort_unstable();
            summands.push((monomial, factor.clone()));
        }
        Some(Exponent::Polynomial(summands.into_iter().collect()))
    }
}
