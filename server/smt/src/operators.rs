//! The operators of the core theory, of linear integer arithmetic, and of strings.

use parikh_automata::Regex;
use parikh_sets::{Budget, Int, Vector};
use parikh_syntax::Span;

use crate::error::{ErrorKind, Outcome, fail};
use crate::formula::{Formula, Formulas, Part, Unknown, characters};
use crate::term::{Term, spend};

/// One use of an operator.
pub(crate) struct Call<'a> {
    pub(crate) formulas: &'a mut Formulas,
    pub(crate) name: &'a str,
    pub(crate) indices: Vec<usize>,
    pub(crate) span: Span,
    pub(crate) budget: &'a Budget,
}

type Operator = fn(&mut Call, Vec<Term>) -> Outcome<Term>;

pub(crate) fn find(name: &str) -> Option<Operator> {
    Some(match name {
        "true" | "false" | "not" | "and" | "or" | "=>" | "xor" | "ite" => {
            |call, arguments| call.connective(arguments)
        }
        "=" | "distinct" | "<=" | "<" | ">=" | ">" => |call, arguments| call.comparison(arguments),
        "+" | "-" | "*" => |call, arguments| call.arithmetic(arguments),
        "str.++" | "str.len" | "str.to_re" | "str.to.re" | "re.range" => {
            |call, arguments| call.on_strings(arguments)
        }
        "str.in_re" | "str.in.re" => |call, arguments| call.membership(arguments),
        "re.none" | "re.nostr" | "re.all" | "re.allchar" | "re.++" | "re.union" | "re.inter"
        | "re.diff" | "re.comp" | "re.*" | "re.+" | "re.opt" | "re.^" | "re.loop" => {
            |call, arguments| call.regular(arguments)
        }
        _ => return None,
    })
}

impl Call<'_> {
    fn misused<T>(&self) -> Outcome<T> {
        fail(ErrorKind::Syntax, self.span, format!("`{}` cannot take these arguments", self.name))
    }

    fn unsupported<T>(&self, how: &str) -> Outcome<T> {
        fail(
            ErrorKind::Undefined,
            self.span,
            format!("the operator `{}` is not supported {how}", self.name),
        )
    }

    /// The arguments, which must all be of the sort that `of_sort` takes.
    fn all<T>(&self, arguments: Vec<Term>, of_sort: impl Fn(Term) -> Option<T>) -> Outcome<Vec<T>> {
        match arguments.into_iter().map(of_sort).collect() {
            Some(values) => Ok(values),
            None => self.misused(),
        }
    }

    fn connective(&mut self, arguments: Vec<Term>) -> Outcome<Term> {
        if self.name == "ite" && !arguments.iter().all(|argument| matches!(argument, Term::Bool(_)))
        {
            return self.unsupported("on strings, numbers or regular expressions");
        }
        let parts =
            self.all(
                arguments,
                |term| if let Term::Bool(formula) = term { Some(formula) } else { None },
            )?;
        let formulas = &mut *self.formulas;
        Ok(Term::Bool(match (self.name, &parts[..]) {
            ("true", []) | ("and", _) => formulas.and(parts),
            ("false", []) | ("or", _) => formulas.or(&parts),
            ("not", &[inner]) => formulas.not(inner),
            ("ite", &[condition, then, otherwise]) => {
                formulas.if_then_else(condition, then, otherwise)
            }
            ("=>", &[ref premises @ .., conclusion]) => {
                let mut cases: Vec<usize> =
                    premises.iter().map(|&premise| formulas.not(premise)).collect();
                cases.push(conclusion);
                formulas.or(&cases)
            }
            ("xor", &[mut sum, ref rest @ ..]) => {
                for &next in rest {
                    let negated = formulas.not(next);
                    sum = formulas.if_then_else(sum, negated, next);
                }
                sum
            }
            _ => return self.misused(),
        }))
    }

    /// `distinct` is about all pairs of its arguments, and the others are about neighbours.
    fn comparison(&mut self, arguments: Vec<Term>) -> Outcome<Term> {
        if arguments.len() < 2 {
            return self.misused();
        }
        let mut links = Vec::new();
        if self.name == "distinct" {
            for (at, left) in arguments.iter().enumerate() {
                for right in &arguments[at + 1..] {
                    let equal = self.link(left, right)?;
                    links.push(self.formulas.not(equal));
                }
            }
        } else {
            for pair in arguments.windows(2) {
                links.push(self.link(&pair[0], &pair[1])?);
            }
        }
        Ok(Term::Bool(self.formulas.and(links)))
    }

    fn link(&mut self, left: &Term, right: &Term) -> Outcome<usize> {
        let equality = matches!(self.name, "=" | "distinct");
        let formula = match (left, right) {
            (Term::String(left), Term::String(right)) if equality => {
                Formula::Equal(left.clone(), right.clone())
            }
            (&Term::Bool(left), &Term::Bool(right)) if equality => {
                let negated = self.formulas.not(right);
                return Ok(self.formulas.if_then_else(left, right, negated));
            }
            (Term::Int(a, m), Term::Int(b, n)) => {
                let gap = Int::from(i32::from(matches!(self.name, "<" | ">")));
                let above = Formula::NotNegative(a - b, &(m - n) - &gap);
                let below = Formula::NotNegative(b - a, &(n - m) - &gap);
                match self.name {
                    ">" | ">=" => above,
                    "<" | "<=" => below,
                    _ => Formula::And(vec![self.formulas.add(above), self.formulas.add(below)]),
                }
            }
            (Term::Regex { .. }, Term::Regex { .. }) if equality => {
                return self.unsupported("on regular expressions");
            }
            _ => return self.misused(),
        };
        Ok(self.formulas.add(formula))
    }

    fn arithmetic(&mut self, arguments: Vec<Term>) -> Outcome<Term> {
        let mut terms = self.all(arguments, |term| {
            if let Term::Int(form, constant) = term { Some((form, constant)) } else { None }
        })?;
        if self.name == "-" && terms.len() == 1 {
            terms.insert(0, (Vector::ZERO, Int::ZERO));
        }
        let mut terms = terms.into_iter();
        let Some((mut form, mut constant)) = terms.next() else { return self.misused() };
        for (next, number) in terms {
            spend(self.budget, form.cost() + constant.excess_bits(), self.span)?;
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

    fn constant(&self, word: &[Part]) -> Outcome<Vec<u32>> {
        match characters(word) {
            Some(points) => Ok(points),
            None => self.unsupported("on a string with variables"),
        }
    }

    fn on_strings(&mut self, arguments: Vec<Term>) -> Outcome<Term> {
        let words =
            self.all(
                arguments,
                |term| if let Term::String(parts) = term { Some(parts) } else { None },
            )?;
        let alphabet = &self.formulas.alphabet;
        match (self.name, &words[..]) {
            ("str.++", _) => Ok(Term::String(words.concat())),
            ("str.len", [word]) => Ok(length(word)),
            ("re.range", [low, high]) => {
                let classes = match (&self.constant(low)?[..], &self.constant(high)?[..]) {
                    (&[low], &[high]) => alphabet.within(low..=high),
                    _ => Vec::new(),
                };
                Ok(Term::Regex { regex: Regex::Letters(classes), nodes: 1 })
            }
            ("str.to_re" | "str.to.re", [word]) => {
                let classes: Vec<usize> =
                    self.constant(word)?.into_iter().map(|point| alphabet.class(point)).collect();
                Ok(Term::Regex { regex: Regex::word(&classes), nodes: word.len() + 1 })
            }
            _ => self.misused(),
        }
    }

    fn membership(&mut self, arguments: Vec<Term>) -> Outcome<Term> {
        let [Term::String(word), Term::Regex { regex, .. }] = &arguments[..] else {
            return self.misused();
        };
        match regex.compile(self.formulas.alphabet.classes(), self.budget) {
            Ok(dfa) => Ok(Term::Bool(self.formulas.add(Formula::Member(word.clone(), dfa)))),
            Err(blowup) => fail(
                ErrorKind::Limit,
                self.span,
                format!("this regular expression is too large: {blowup}"),
            ),
        }
    }

    fn regular(&mut self, arguments: Vec<Term>) -> Outcome<Term> {
        let mut parts = Vec::new();
        let mut total_nodes = 2;
        for argument in arguments {
            let Term::Regex { regex, nodes } = argument else { return self.misused() };
            parts.push(regex);
            total_nodes += nodes;
        }
        let complement = |regex: Regex| Regex::Complement(Box::new(regex));
        let repeat = |parts: Vec<Regex>, least, most| {
            Regex::Repeat(Box::new(Regex::Concat(parts)), least, most)
        };
        let regex = match (self.name, parts.len(), &self.indices[..]) {
            ("re.none" | "re.nostr", 0, []) | ("re.union", _, []) => Regex::Union(parts),
            ("re.all", 0, []) => Regex::Any.star(),
            ("re.allchar", 0, []) => Regex::Any,
            ("re.++", _, []) => Regex::Concat(parts),
            ("re.inter", _, []) => Regex::Intersection(parts),
            ("re.diff", 2.., []) => Regex::Intersection(vec![
                complement(Regex::Union(parts.split_off(1))),
                Regex::Concat(parts),
            ]),
            ("re.comp", 1, []) => complement(Regex::Concat(parts)),
            ("re.*", 1, []) => repeat(parts, 0, None),
            ("re.+", 1, []) => repeat(parts, 1, None),
            ("re.opt", 1, []) => repeat(parts, 0, Some(1)),
            ("re.^", 1, &[times]) => repeat(parts, times, Some(times)),
            ("re.loop", 1, &[least]) => repeat(parts, least, None),
            ("re.loop", 1, &[least, most]) => repeat(parts, least, Some(most)),
            _ => return self.misused(),
        };
        Ok(Term::Regex { regex, nodes: total_nodes })
    }
}

fn length(word: &[Part]) -> Term {
    let mut lengths = Vec::new();
    for part in word {
        if let Part::Variable(string) = *part {
            lengths.push((Unknown::Length(string).coordinate(), Int::ONE));
        }
    }
    let characters = word.len() - lengths.len();
    Term::Int(lengths.into_iter().collect(), characters.into())
}
