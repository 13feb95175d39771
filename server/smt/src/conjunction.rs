//! A check that is a conjunction of equations and memberships, as a system for the other commands.
//!
//! The system must have just the solutions of the check. Simplifying says less in three places. An
//! `=` of regular expressions is refused at once. A membership in a `RegLan` constant leaves a
//! Boolean variable, and any other that gets consequences stays itself, and the reader takes neither.

use std::collections::BTreeSet;

use parikh_core::{Budget, Exhausted};
use parikh_equations::Problem;
use parikh_syntax::Span;
use rustc_hash::FxHashMap;

use crate::alphabet::Alphabet;
use crate::evaluate::language::Languages;
use crate::front::Assertion;
use crate::front::error::{Error, ErrorKind, Outcome, fail};
use crate::search::words::{Atom, Encoder, Part, letters};
use crate::simplify::Simplifier;
use crate::term::{Op, Sort, Term, Terms};

/// Word equations with regular constraints, and their names.
#[derive(Clone, Debug)]
pub struct System {
    /// The equations and the constraints.
    pub problem: Problem,
    /// The name of each letter, which may stand for many characters that are never mentioned.
    pub letters: Vec<String>,
    /// The name of each variable. One that the script does not declare is called `term.N`.
    pub variables: Vec<String>,
}

fn too_large(reason: Exhausted) -> Error {
    let message = format!("the constraints are too large: {reason}");
    Error { kind: ErrorKind::Limit, span: Span::at(0), message }
}

/// Every character that a term has.
fn alphabet(tables: [&Terms; 2]) -> Alphabet {
    let (mut mentioned, mut has_ranges) = (BTreeSet::new(), false);
    for terms in tables {
        for op in (0..terms.len()).map(|index| terms.op(Term::new(index))) {
            has_ranges |= *op == Op::Range;
            if let Op::Text(text) = op {
                mentioned.extend(text.iter());
            }
        }
    }
    Alphabet::new(mentioned, has_ranges)
}

pub(crate) fn system(
    source: &Terms,
    assertions: &[Assertion],
    constants: &[(String, Term)],
    budget: &Budget,
) -> Outcome<System> {
    let mut simplifier = Simplifier::new(source, budget);
    let (mut names, mut numbers) = (Vec::new(), FxHashMap::default());
    for (name, constant) in constants.iter().filter(|own| source.sort(own.1) == Sort::String) {
        numbers.insert(simplifier.rewrite(*constant).map_err(too_large)?, names.len());
        names.push(name.clone());
    }
    let mut formulas = Vec::new();
    for assertion in assertions {
        formulas.push(simplifier.rewrite(assertion.formula).map_err(too_large)?);
        if simplifier.is_relaxed {
            let message = "a hull cannot compare regular expressions that have variables";
            return fail(ErrorKind::Syntax, assertion.span, message);
        }
        if !simplifier.meanings.is_empty() {
            let message = "a hull cannot convert numbers, or order two strings with variables";
            return fail(ErrorKind::Syntax, assertion.span, message);
        }
    }
    let terms = &simplifier.terms;
    for part in terms.parts_of(&formulas) {
        if let Op::Variable(Sort::String, _) = terms.op(part) {
            let next = numbers.len();
            numbers.entry(part).or_insert(next);
        }
    }
    let languages = Languages::over(alphabet([source, terms]));
    let letters = letters(&languages.alphabet, 0);
    let encoder = Encoder::new(&languages.alphabet, &letters, numbers.len(), budget);
    let mut reader = Reader {
        terms,
        languages: &languages,
        numbers,
        budget,
        encoder: encoder.map_err(too_large)?,
    };
    for (formula, assertion) in formulas.into_iter().zip(assertions) {
        for literal in terms.conjuncts(&[formula]) {
            if !reader.assume(literal, assertion.span)? {
                let message = "a hull needs a conjunction of equations and memberships, \
                               without numbers, functions, disjunctions or disequations";
                return fail(ErrorKind::Syntax, assertion.span, message);
            }
        }
    }
    let problem = reader.encoder.problem;
    names.extend((names.len()..problem.variables()).map(|number| format!("term.{number}")));
    let letters = letters.iter().map(|letter| languages.alphabet.name(letter.class)).collect();
    Ok(System { problem, letters, variables: names })
}

struct Reader<'a> {
    terms: &'a Terms,
    languages: &'a Languages,
    /// The number of each string variable.
    numbers: FxHashMap<Term, usize>,
    budget: &'a Budget,
    encoder: Encoder<'a>,
}

impl Reader<'_> {
    /// Says whether the formula is an equation or a membership.
    fn assume(&mut self, literal: Term, span: Span) -> Outcome<bool> {
        let terms = self.terms;
        if terms.as_truth(literal) == Some(false) {
            self.encoder.contradiction();
            return Ok(true);
        }
        let holds = *terms.op(literal) != Op::Not;
        let formula = if holds { literal } else { terms.arguments(literal)[0] };
        let &[first, second] = terms.arguments(formula) else { return Ok(false) };
        let atom = match (terms.op(formula), self.word(first), self.word(second)) {
            (Op::Equal, Some(left), Some(right)) => Atom::Equal(left.into(), right.into()),
            (Op::Member, Some(word), _) if terms.is_ground(second) => {
                match self.languages.of(terms, second, self.budget) {
                    Ok(dfa) => Atom::Member(word.into(), dfa),
                    Err(blowup) => {
                        let message = format!("this regular expression is too large: {blowup}");
                        return fail(ErrorKind::Limit, span, message);
                    }
                }
            }
            _ => return Ok(false),
        };
        self.encoder.assume(&atom, holds).map_err(too_large)
    }

    fn word(&self, term: Term) -> Option<Vec<Part>> {
        match self.terms.op(term) {
            Op::Text(text) => Some(text.iter().copied().map(Part::Character).collect()),
            Op::Concat => {
                let parts = self.terms.arguments(term).iter().map(|&part| self.word(part));
                Some(parts.collect::<Option<Vec<_>>>()?.concat())
            }
            _ => Some(vec![Part::Variable(*self.numbers.get(&term)?)]),
        }
    }
}
