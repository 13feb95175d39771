//! Comparisons: their terms, and the relations between them.

use indexmap::IndexMap;
use parikh_automata::Letter;
use parikh_core::{Int, Polynomial, Vector};
use parikh_prover::{Fact, PolynomialAtom};
use parikh_syntax::{Kind, Node, Span, Token, Topic};

use crate::lower::runs::Piece;
use crate::lower::{Lowering, Recipe, every};
use crate::model::{Atom, Term, Test};
use crate::name::{canonical, quoted};
use crate::{Code, Edit, Sort};

/// The most letters in a factor.
const LONGEST_FACTOR: usize = 200;

/// The most factors that one count adds up, where its strings stand for several tokens.
const MOST_FACTORS: usize = 256;

/// For each place of a factor, the letters that it may have.
type Choices = Vec<Vec<Letter>>;

/// The terms of one assertion, with how each is first written.
pub(crate) type Terms = IndexMap<Term, String>;

/// It is linear if it can be, since more is decided of such a fact.
fn fact(polynomial: Polynomial, test: Test) -> Fact {
    if polynomial.degree() > 1 {
        return Fact::Polynomial(PolynomialAtom { polynomial, test });
    }
    let linear_terms = polynomial.terms().filter(|(monomial, _)| monomial.len() == 1);
    let form = linear_terms.map(|(monomial, factor)| (monomial[0], factor.clone())).collect();
    Fact::Linear(Atom { form, constant: polynomial.value(&Vector::ZERO), test })
}

impl<'a> Lowering<'a> {
    /// A fact for each link of a chain of sums.
    pub(crate) fn facts_of_sums(&mut self, node: Node<'a>, terms: &mut Terms) -> Option<Vec<Fact>> {
        let sums = every(
            node.nodes()
                .filter(|sum| sum.kind() == Kind::Sum)
                .map(|sum| self.polynomial(sum, terms)),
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
        let mut facts = Vec::new();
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
            let excess = Polynomial::constant(Int::from(-gap))
                .plus_times(&Int::from(sign), &sides[0])
                .plus_times(&Int::from(-sign), &sides[1]);
            facts.push(fact(excess, test));
        }
        Some(facts)
    }

    /// A count or a call, as a sum of the `terms`. A string that stands for several letters gives
    /// several.
    pub(crate) fn term(&mut self, node: Node<'a>, terms: &mut Terms) -> Option<Vector> {
        let mut number = |term: Term, label: String| {
            let entry = terms.entry(term);
            let number = entry.index();
            entry.or_insert(label);
            (number, Int::ONE)
        };
        let label = node.span().of(self.text);
        let (variable, choices) = match self.count_as_call(node) {
            _ if node.kind() == Kind::Count => self.count(node)?,
            Some([variable, letter]) => (self.variable(variable), Some(self.subscript(letter)?)),
            None => return Some([number(self.call(node)?, label.into())].into_iter().collect()),
        };
        let Some(choices) = choices else {
            return Some([number(Term::Length(variable?), label.into())].into_iter().collect());
        };
        let words = self.factors(&choices, node.span())?;
        let mut labels = vec![label.to_string()];
        if words.len() > 1 {
            let subscript = |word: &Vec<Letter>| match &self.written(word)[..] {
                [letter] => format!("|w|_{letter}"),
                letters => format!("|w|_{{{}}}", letters.join(" ")),
            };
            labels = words.iter().map(subscript).collect();
            self.strings
                .spelled_out
                .push(Edit::new(node.span(), format!("({})", labels.join(" + "))));
        }
        let mut sum = Vec::new();
        for (word, label) in words.into_iter().zip(labels) {
            sum.push(number(self.count_of(variable, word, node)?, label));
        }
        Some(sum.into_iter().collect())
    }

    /// The variable of a count, and the letters that each place of its subscript may have.
    fn count(&mut self, count: Node<'a>) -> Option<(Option<usize>, Option<Choices>)> {
        let mut atoms = count.tokens().filter(|token| token.kind.is_atom());
        let variable = self.variable(match count.node(Kind::Group) {
            Some(argument) => argument.token(Kind::Name)?,
            None => atoms.next()?,
        });
        let choices = match (atoms.next(), count.node(Kind::Braces)) {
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
                    _ => self.word(braces, Self::letter_set)?,
                }
            }
            (None, None) => return Some((variable, None)),
        };
        Some((variable, Some(choices)))
    }

    /// Every word that the choices make.
    fn factors(&mut self, choices: &Choices, span: Span) -> Option<Vec<Vec<Letter>>> {
        let mut words = vec![Vec::new()];
        for letters in choices.iter().take(LONGEST_FACTOR + 1) {
            let longer = |word: &Vec<Letter>| {
                Vec::from_iter(letters.iter().map(|&it| [word, &[it][..]].concat()))
            };
            words = words.iter().flat_map(longer).collect();
            if words.len() > MOST_FACTORS {
                let message = format!(
                    "the strings here stand for more than the limit of {MOST_FACTORS} factors"
                );
                return self.reject(Code::Limit, span, message);
            }
        }
        Some(words)
    }

    /// `n_a(w)` is `|w|_a`, if the call is written so and no counter has that name.
    fn count_as_call(&self, call: Node<'a>) -> Option<[Token<'a>; 2]> {
        let name = call.token(Kind::Name)?;
        let letter = name.text.strip_prefix("n_").filter(|letter| !letter.is_empty())?;
        let letter = letter.trim_matches(['{', '}']);
        let start = name.span.start + name.text[2..].find(letter)? + 2;
        let letter = Token { text: letter, span: Span::new(start, start + letter.len()), ..name };
        let argument = call.node(Kind::Group).filter(|arguments| !arguments.has(","))?;
        let is_counter = self.find(Sort::Counter, &canonical(name.text)).is_some();
        Some([argument.token(Kind::Name)?, letter]).filter(|_| !is_counter)
    }

    fn count_of(&mut self, variable: Option<usize>, word: Vec<usize>, count: Node) -> Option<Term> {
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
    fn subscript(&mut self, token: Token<'a>) -> Option<Choices> {
        let whole = Piece::whole(token);
        if self.find(Sort::Letter, &whole.name).is_some() {
            return Some(vec![self.letter_set(&whole)?]);
        }
        let pieces = self.pieces(token);
        if pieces.len() < 2 || token.kind == Kind::Quoted {
            return every(pieces.iter().map(|piece| self.letter_set(piece)));
        }
        if self.is_unread || self.explained.contains(&*whole.name) {
            return None;
        }
        let (name, grammar) = (whole.name, self.topic == Topic::Grammar);
        let message = match grammar && self.alphabet.is_none() {
            true if !self.splitter.splits => {
                format!("`{name}` is not a terminal: no rule writes it")
            }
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
        let is_split = grammar && self.splitter.splits;
        self.undeclared.extend(is_split.then(|| (self.diagnostics.len(), name.to_string())));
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
