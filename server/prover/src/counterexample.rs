//! Makes a counterexample fit to show: as short as is quick to find, and replayed.

use parikh_automata::Letter;
use parikh_checker::Literal;
use parikh_core::{Budget, Int, Vector, Word};
use parikh_equations::{Equation, Symbol};

use crate::conditions::Conditions;
use crate::setting::Setting;
use crate::{Claim, Example, Fact, Part, Reason, Subject, Term, Violation};

/// For finding a shorter one. Every violation waits for this.
const SHORTENING_STEPS: u64 = 1_000_000;
/// Shorter ones are looked for below this length. Beyond it, one reads like another.
const SHORT: usize = 64;
/// The most steps of a derivation that are kept for showing.
const DERIVATION_STEPS: usize = 400;
/// Up to this many letters, the claim is also evaluated on the word as it is shown.
const LONGEST_REREAD: usize = 10_000;

/// `found` meets the `literals` of a case, of which the setting sees to all but the arithmetic.
pub(crate) fn violation(
    found: Example,
    claim: &Claim,
    literals: &[Literal],
    setting: &Setting,
    budget: &Budget,
) -> Result<Violation, Reason> {
    let subject = &*setting.shared.subject;
    let example =
        shorter(&found, claim, literals, setting, budget).unwrap_or(found).within(subject);
    let values = setting.layout.forms(claim).iter().map(|form| form.dot(&example.vector)).collect();
    let part = setting.layout.part(claim).map(|first| part(&example, first, subject.letters()));
    let mut violation = Violation { part, ..Violation::new(example, values) };
    let _phase = tracing::info_span!("replay").entered();
    if !fails_at(claim, literals, &violation.values)
        || !is_read_alike(&violation, claim, subject.letters())
    {
        return Err(Reason::Rejected("a counterexample does not break the claim"));
    }
    match (subject, violation.example.derivation.clone()) {
        (Subject::Grammar(grammar, _), Some((witness, audit))) => {
            violation.rules = witness.rules();
            violation.derivation = witness.leftmost(DERIVATION_STEPS);
            let shown = &violation.example.words()[0].letters;
            let agrees = |word: Vec<Letter>| shown.as_ref().is_none_or(|shown| *shown == word);
            if !grammar
                .replay(&violation.derivation)
                .is_some_and(|replay| replay.word.is_none_or(agrees))
            {
                return Err(Reason::Rejected("a derivation does not give its word"));
            }
            violation.replayed = match audit.replay(&[witness], &budget.overtime()) {
                Ok(()) => true,
                Err(Reason::Exhausted(_)) => false,
                Err(rejected) => return Err(rejected),
            };
        }
        (Subject::Equations(problem), _) => {
            violation.replayed = problem.can_substitute(violation.example.words())
        }
        _ => return Err(Reason::Rejected("a counterexample has no derivation")),
    }
    Ok(violation)
}

/// The violation that the first of these values are, if they solve the equations and break the claim.
pub(crate) fn by_definition(
    values: &[Word],
    claim: &Claim,
    subject: &Subject,
) -> Option<Violation> {
    let Subject::Equations(problem) = subject else { return None };
    let words = spelled(&values[..problem.variables()])?;
    let (terms, literals) = evaluate(claim, &words, problem.letters)?;
    if claim.formula.value(&literals) != Ok(false) {
        return None;
    }
    let solution = problem.solution(&words)?;
    let counts = solution.counts.clone();
    Some(Violation { replayed: true, ..Violation::new(Example::solution(solution, counts), terms) })
}

/// The part that the counters from coordinate `first` on describe.
fn part(example: &Example, first: usize, letters: usize) -> Part {
    let counter = |number: usize| example.vector.get(first + 2 * number);
    let (counts, start) = (Vector::dense((0..letters).map(counter)), counter(letters));
    let own_letters = || {
        example.words()[0]
            .letters
            .as_ref()?
            .get(start.to_usize()?..)?
            .get(..counts.total().to_usize()?)
    };
    let word = own_letters().map_or_else(|| Word::omitted(counts.total()), Word::spelled);
    Part { start, counts, word }
}

/// Whether the claim fails where the terms have these values, and the other `literals` hold.
fn fails_at(claim: &Claim, literals: &[Literal], values: &[Int]) -> bool {
    let point = Vector::dense(values.iter().cloned());
    let mut known = Vec::new();
    for (fact, own) in claim.facts.iter().enumerate() {
        match own {
            Fact::Linear(atom) => known.push(Literal { fact, holds: atom.holds_at(&point) }),
            Fact::Polynomial(atom) => known.push(Literal { fact, holds: atom.holds_at(&point) }),
            Fact::Member(..) | Fact::Identity(_) => {
                known.extend(literals.iter().find(|own| own.fact == fact))
            }
        }
    }
    claim.formula.value(&known) == Ok(false)
}

/// A shortest counterexample of the setting, if there is one that is short and shorter than `found`.
fn shorter(
    found: &Example,
    claim: &Claim,
    literals: &[Literal],
    setting: &Setting,
    budget: &Budget,
) -> Option<Example> {
    let length =
        found.vector.filter(|coordinate| coordinate < setting.layout.counters_from).total();
    let bound = Some(length.min(SHORT.into())).filter(Int::is_positive)?;
    let every_fact: Vec<Literal> =
        (0..claim.facts.len()).map(|fact| Literal { fact, holds: true }).collect();
    let conditions = Conditions::of(claim, &every_fact, setting.layout);
    let budget = budget.with_steps(SHORTENING_STEPS);
    let witness =
        setting.language_so_far()?.search(&conditions.told_apart(), Some(bound), &budget, |word| {
            let values: Vec<Int> =
                conditions.terms.iter().map(|term| term.dot(word.counts())).collect();
            fails_at(claim, literals, &values)
        });
    setting.example_so_far(&witness.ok()??)
}

/// Whether the letters that are shown break the claim, with the same values, as far as they are few.
fn is_read_alike(violation: &Violation, claim: &Claim, separator: Letter) -> bool {
    let shown = violation
        .part
        .as_ref()
        .map_or(violation.example.words(), |part| std::slice::from_ref(&part.word));
    let Some(words) = spelled(shown) else { return true };
    evaluate(claim, &words, separator).is_some_and(|(values, literals)| {
        values == violation.values && claim.formula.value(&literals) == Ok(false)
    })
}

fn spelled(words: &[Word]) -> Option<Vec<&[Letter]>> {
    words
        .iter()
        .map(|word| word.letters.as_deref().filter(|own| own.len() <= LONGEST_REREAD))
        .collect()
}

/// The value of each term and the truth of each fact, where each variable has its word.
pub(crate) fn evaluate(
    claim: &Claim,
    words: &[&[Letter]],
    separator: Letter,
) -> Option<(Vec<Int>, Vec<Literal>)> {
    let mut values: Vec<Int> = Vec::new();
    for term in &claim.terms {
        values.push(match term {
            Term::Count(variable, letter) => {
                words[*variable].iter().filter(|own| *own == letter).count().into()
            }
            Term::Length(variable) => words[*variable].len().into(),
            Term::Read(function, variables) => {
                let arguments: Vec<&[Letter]> = variables.iter().map(|&own| words[own]).collect();
                function.value(&arguments.join(&separator))?.get(0)
            }
        });
    }
    let spell = |side: &Vec<Symbol>| {
        let mut letters = Vec::new();
        for symbol in side {
            match *symbol {
                Symbol::Letter(letter) => letters.push(Letter::from(letter)),
                Symbol::Variable(variable) => letters.extend(words[usize::from(variable)]),
            }
        }
        letters
    };
    let point = Vector::dense(values.iter().cloned());
    let literal = |(fact, own): (usize, &Fact)| {
        let holds = match own {
            Fact::Linear(atom) => atom.holds_at(&point),
            Fact::Polynomial(atom) => atom.holds_at(&point),
            Fact::Member(variable, language) => language.accepts(words[*variable]),
            Fact::Identity(Equation([left, right])) => spell(left) == spell(right),
        };
        Literal { fact, holds }
    };
    Some((values, claim.facts.iter().enumerate().map(literal).collect()))
}
