//! The operators of the core theory, of linear integer arithmetic, and of strings.

use parikh_automata::Regex;
use parikh_sets::{Budget, Int, Vector};
use parikh_syntax::Span;

use super::formula::{Formula, Part};
use super::reader::{Outcome, fail};
use super::terms::{Term, Terms};
use crate::Code;

/// One use of an operator.
pub(super) struct Call<'t, 'a> {
    pub(super) terms: &'t mut Terms<'a>,
    pub(super) name: &'a str,
    pub(super) indices: Vec<usize>,
    pub(super) span: Span,
    pub(super) budget: Budget,
}

type Operator = fn(&mut Call, Vec<Term>) -> Outcome<Term>;

pub(super) fn find(name: &str) -> Option<Operator> {
    Some(match name {
        "true" | "false" | "not" | "and" | "or" | "=>" | "xor" | "ite" => |call, arguments| call.connective(arguments),
        "=" | "distinct" | "<=" | "<" | ">=" | ">" => |call, arguments| call.comparison(arguments),
        "+" | "-" | "*" => |call, arguments| call.arithmetic(arguments),
        "str.++" | "str.len" | "str.to_re" | "str.to.re" | "re.range" => |call, arguments| call.on_strings(arguments),
        "str.in_re" | "str.in.re" => |call, arguments| call.membership(arguments),
        "re.none" | "re.nostr" | "re.all" | "re.allchar" | "re.++" | "re.union" | "re.inter" | "re.diff"
        | "re.comp" | "re.*" | "re.+" | "re.opt" | "re.^" | "re.loop" => |call, arguments| call.regular(arguments),
        _ => return None,
    })
}

impl Call<'_, '_> {
    fn misused<T>(&self) -> Outcome<T> {
        fail(Code::Syntax, self.span, format!("`{}` cannot take these arguments", self.name))
    }

    fn unsupported<T>(&self, how: &str) -> Outcome<T> {
        fail(Code::Undefined, self.span, format!("the operator `{}` is not supported {how}", self.name))
    }

    fn all<T>(&self, arguments: Vec<Term>, of_sort: impl Fn(Term) -> Option<T>) -> Outcome<Vec<T>> {
        arguments.into_iter().map(of_sort).collect::<Option<_>>().map_or_else(|| self.misused(), Ok)
    }

    fn not(&mut self, formula: usize) -> usize {
        self.terms.add(Formula::Not(formula))
    }

    fn or(&mut self, parts: &[usize]) -> usize {
        let negated = parts.iter().map(|&part| self.not(part)).collect();
        let none = self.terms.add(Formula::And(negated));
        self.not(none)
    }

    fn choose(&mut self, condition: usize, then: usize, otherwise: usize) -> usize {
        let negated = self.not(condition);
        let cases = [[condition, then], [negated, otherwise]].map(|case| self.terms.add(Formula::And(case.into())));
        self.or(&cases)
    }

    fn connective(&mut self, arguments: Vec<Term>) -> Outcome<Term> {
        if self.name == "ite" && !arguments.iter().all(|argument| matches!(argument, Term::Bool(_))) {
            return self.unsupported("on strings, numbers or regular expressions");
        }
        let parts = self.all(arguments, |term| if let Term::Bool(formula) = term { Some(formula) } else { None })?;
        Ok(Term::Bool(match (self.name, &parts[..]) {
            ("true", []) | ("and", _) => self.terms.add(Formula::And(parts)),
            ("false", []) | ("or", _) => self.or(&parts),
            ("not", &[inner]) => self.not(inner),
            ("ite", &[condition, then, otherwise]) => self.choose(condition, then, otherwise),
            ("=>", &[ref premises @ .., conclusion]) => {
                let cases: Vec<usize> = premises.iter().map(|&premise| self.not(premise)).chain([conclusion]).collect();
                self.or(&cases)
            }
            ("xor", &[first, ref rest @ ..]) => rest.iter().fold(first, |sum, &next| {
                let negated = self.not(next);
                self.choose(sum, negated, next)
            }),
            _ => return self.misused(),
        }))
    }

    fn comparison(&mut self, arguments: Vec<Term>) -> Outcome<Term> {
        let mut links = Vec::new();
        for (at, left) in arguments.iter().enumerate() {
            for right in arguments[at + 1..].iter().take(if self.name == "distinct" { usize::MAX } else { 1 }) {
                let link = self.link(left, right)?;
                links.push(if self.name == "distinct" { self.not(link) } else { link });
            }
        }
        if links.is_empty() { self.misused() } else { Ok(Term::Bool(self.terms.add(Formula::And(links)))) }
    }

    fn link(&mut self, left: &Term, right: &Term) -> Outcome<usize> {
        let equality = matches!(self.name, "=" | "distinct");
        let formula = match (left, right) {
            (Term::String(left), Term::String(right)) if equality => Formula::Equal(left.clone(), right.clone()),
            (&Term::Bool(left), &Term::Bool(right)) if equality => {
                let negated = self.not(right);
                return Ok(self.choose(left, right, negated));
            }
            (Term::Int(a, m), Term::Int(b, n)) => {
                let gap = Int::from(i32::from(matches!(self.name, "<" | ">")));
                let [above, below] =
                    [Formula::NotNegative(a - b, &(m - n) - &gap), Formula::NotNegative(b - a, &(n - m) - &gap)];
                match self.name {
                    ">" | ">=" => above,
                    "<" | "<=" => below,
                    _ => Formula::And([above, below].map(|half| self.terms.add(half)).into()),
                }
            }
            (Term::Regex(..), Term::Regex(..)) if equality => return self.unsupported("on regular expressions"),
            _ => return self.misused(),
        };
        Ok(self.terms.add(formula))
    }

    fn arithmetic(&mut self, arguments: Vec<Term>) -> Outcome<Term> {
        let mut terms = self
            .all(arguments, |term| if let Term::Int(form, constant) = term { Some((form, constant)) } else { None })?;
        if self.name == "-" && terms.len() == 1 {
            terms.insert(0, (Vector::ZERO, Int::ZERO));
        }
        let mut terms = terms.into_iter();
        let Some((mut form, mut constant)) = terms.next() else { return self.misused() };
        for (next, number) in terms {
            self.terms.spend(form.cost() + constant.excess_bits(), self.span)?;
            (form, constant) = match self.name {
                "+" => (&form + &next, constant + number),
                "-" => (&form - &next, constant - number),
                _ if form.is_zero() || next.is_zero() => {
                    (form.times(&number).plus_times(&constant, &next), constant * number)
                }
                _ => return self.unsupported("between two terms that are not constant"),
            };
        }
        Ok(Term::Int(form, constant))
    }

    fn on_strings(&mut self, arguments: Vec<Term>) -> Outcome<Term> {
        let words = self.all(arguments, |term| if let Term::String(parts) = term { Some(parts) } else { None })?;
        let alphabet = &self.terms.formulas.alphabet;
        let constant = |word: &[Part]| {
            let points = word.iter().map(|part| if let Part::Character(point) = part { Some(*point) } else { None });
            points.collect::<Option<Vec<u32>>>().map_or_else(|| self.unsupported("on a string with variables"), Ok)
        };
        Ok(match (self.name, &words[..]) {
            ("str.++", _) => Term::String(words.concat()),
            ("str.len", [word]) => {
                let lengths: Vector = word
                    .iter()
                    .filter_map(|part| if let Part::Variable(x) = part { Some((2 * x, Int::ONE)) } else { None })
                    .collect();
                let characters = Int::from(word.len()) - lengths.total();
                Term::Int(lengths, characters)
            }
            ("re.range", [low, high]) => match (&constant(low)?[..], &constant(high)?[..]) {
                (&[low], &[high]) => Term::Regex(Regex::Letters(alphabet.within(low..=high)), 1),
                _ => Term::Regex(Regex::Letters(Vec::new()), 1),
            },
            ("str.to_re" | "str.to.re", [word]) => Term::Regex(
                Regex::word(&constant(word)?.into_iter().map(|point| alphabet.class(point)).collect::<Vec<_>>()),
                word.len() + 1,
            ),
            _ => return self.misused(),
        })
    }

    fn membership(&mut self, arguments: Vec<Term>) -> Outcome<Term> {
        let [Term::String(word), Term::Regex(regex, _)] = &arguments[..] else { return self.misused() };
        match regex.compile(self.terms.formulas.alphabet.classes(), &self.budget) {
            Ok(dfa) => Ok(Term::Bool(self.terms.add(Formula::Member(word.clone(), dfa)))),
            Err(blowup) => fail(Code::Limit, self.span, format!("this regular expression is too large: {blowup}")),
        }
    }

    fn regular(&mut self, arguments: Vec<Term>) -> Outcome<Term> {
        let (mut parts, nodes): (Vec<Regex>, Vec<usize>) = self
            .all(arguments, |term| if let Term::Regex(regex, nodes) = term { Some((regex, nodes)) } else { None })?
            .into_iter()
            .unzip();
        let complement = |regex: Regex| Regex::Complement(Box::new(regex));
        let repeat = |parts: Vec<Regex>, least, most| Regex::Repeat(Box::new(Regex::Concat(parts)), least, most);
        let regex = match (self.name, parts.len(), &self.indices[..]) {
            ("re.none" | "re.nostr", 0, []) | ("re.union", _, []) => Regex::Union(parts),
            ("re.all", 0, []) => Regex::Any.star(),
            ("re.allchar", 0, []) => Regex::Any,
            ("re.++", _, []) => Regex::Concat(parts),
            ("re.inter", _, []) => Regex::Intersection(parts),
            ("re.diff", 2.., []) => {
                Regex::Intersection(vec![complement(Regex::Union(parts.split_off(1))), Regex::Concat(parts)])
            }
            ("re.comp", 1, []) => complement(Regex::Concat(parts)),
            ("re.*", 1, []) => repeat(parts, 0, None),
            ("re.+", 1, []) => repeat(parts, 1, None),
            ("re.opt", 1, []) => repeat(parts, 0, Some(1)),
            ("re.^", 1, &[times]) => repeat(parts, times, Some(times)),
            ("re.loop", 1, &[least]) => repeat(parts, least, None),
            ("re.loop", 1, &[least, most]) => repeat(parts, least, Some(most)),
            _ => return self.misused(),
        };
        Ok(Term::Regex(regex, 2 + nodes.into_iter().sum::<usize>()))
    }
}
