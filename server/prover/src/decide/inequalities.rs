//! The inequalities between two letter counts, of the words and of their factors.

use std::sync::Arc;

use parikh_checker::{Atom, Literal, Test};
use parikh_core::efforts::inequalities::{
    FACTOR_DEPTH, FACTOR_STEPS, GUESSES, MOST_COUNTS, MOST_IN_FACTORS, STEEPEST, STEPS_PER_PAIR,
};
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_kernel::{Conditions, Evidence, Reading};
use parikh_sets::Hull;

use crate::known::setting::{Setting, Shared};
use crate::methods::question::{Answer, Question};
use crate::methods::{DIRECT, METHODS, ask_all};
use crate::space::Space;
use crate::space::backing::{Backing, even_late};
use crate::{Claim, Example, Reason, Scope, Subject, Term};

/// It is proved that `times` one count is at least another plus `gap`, which may be negative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inequality {
    /// The coordinate of the first count.
    pub greater: usize,
    /// The coordinate of the second.
    pub lesser: usize,
    /// The greatest number for which it is proved.
    pub gap: Int,
    /// The least multiple of the first count for which anything is proved.
    pub times: usize,
    /// Whether it holds of every factor too.
    pub is_of_factors: bool,
}

/// `None` if the work is cancelled.
pub(crate) fn inequalities(shared: &Shared, budget: &Budget) -> Option<Vec<Inequality>> {
    let summary = shared.summary.needed(budget, |_| false)?;
    let _phase = tracing::info_span!("inequalities").entered();
    let Some(coset) = summary.upper.as_ref().and_then(Hull::coset) else { return Some(Vec::new()) };
    let varies = |form: &Vector| !coset.values(form).1.is_zero();
    let counts: Vec<usize> =
        (0..summary.dimension).filter(|&at| varies(&Vector::unit(at))).collect();
    let setting = Setting::plain(summary.clone(), shared, budget);
    let mut found = Vec::new();
    for &greater in counts.iter().filter(|_| counts.len() <= MOST_COUNTS) {
        for &lesser in &counts {
            if varies(&(&Vector::unit(greater) - &Vector::unit(lesser))) {
                let gap =
                    least_gap([greater, lesser], &setting, &budget.with_steps(STEPS_PER_PAIR));
                found.extend(gap.map(|gap| Inequality {
                    greater,
                    lesser,
                    gap,
                    times: 1,
                    is_of_factors: false,
                }));
            }
        }
    }
    // What is found before the budget ends is kept.
    _ = add_bounds_on_factors(shared, &mut found, &budget.with_steps(FACTOR_STEPS));
    (budget.check() != Err(Exhausted::Cancelled)).then_some(found)
}

/// For each letter, the most that a factor has of it beyond a multiple of another.
fn add_bounds_on_factors(
    shared: &Shared,
    found: &mut Vec<Inequality>,
    budget: &Budget,
) -> Result<(), Reason> {
    let letters = shared.subject.letters();
    if letters > MOST_IN_FACTORS || !matches!(*shared.subject, Subject::Grammar(..)) {
        return Ok(());
    }
    let terms = Vec::from_iter((0..letters).map(|letter| Term::Count(0, letter)));
    let about_factors = Claim { scope: Scope::Factors, ..Claim::all_of(terms, Vec::new()) };
    let reading = Reading::of(&about_factors, &[]);
    let automaton = reading.automaton(shared.subject.restriction(), letters, budget)?;
    let space = Space::of_subject(&shared.kernel, automaton, reading.counters(letters), budget)?;
    let layout = parikh_kernel::Layout { letters, counters_from: letters };
    let conditions = Conditions::of(&about_factors, &[], layout);
    let contexts = Arc::new(space.system.contexts());
    let bound = |greater: usize,
                 times: usize,
                 lesser: usize|
     -> Result<Option<Inequality>, Reason> {
        let excess = Vector::unit(lesser).plus_times(&-Int::from(times), &Vector::unit(greater));
        let form = conditions.form_of(&excess);
        let (most, nodes) = match space.system.upper_bound(&form, FACTOR_DEPTH, &budget.share(20)) {
            Ok(Some(found)) => found,
            Ok(None) | Err(Exhausted::Steps) => return Ok(budget.check().map(|()| None)?),
            Err(reason) => return Err(reason.into()),
        };
        let form = &Vector::ZERO - &excess;
        let atom = Atom { form, constant: most.clone(), test: Test::NotNegative };
        let claim = Claim::all_of(about_factors.terms.clone(), vec![atom]);
        let (sum, contexts, nodes) = (Vector::unit(0), contexts.clone(), Arc::new(nodes));
        let evidence = Evidence::Bounds { sum, contexts, nodes };
        let case = Backing { language: space.audited.clone(), evidence }
            .case(&[Literal { fact: 0, holds: false }]);
        shared.kernel.verify(&Claim { scope: Scope::Factors, ..claim }, vec![case], budget)?;
        Ok(Some(Inequality { greater, lesser, gap: -most, times, is_of_factors: true }))
    };
    for lesser in 0..letters {
        // The most in a factor is then the most in a word, which says nothing new.
        if bound(lesser, 0, lesser)?.is_some() {
            continue;
        }
        for greater in (0..letters).filter(|&greater| greater != lesser) {
            if let Some(steepest) = bound(greater, STEEPEST, lesser)? {
                let mut flatter =
                    (1..STEEPEST).filter_map(|it| bound(greater, it, lesser).transpose());
                found.push(flatter.next().transpose()?.unwrap_or(steepest));
            }
        }
    }
    Ok(())
}

/// The least difference of two counts, if a word has it and it is proved that none has less.
fn least_gap(counts: [usize; 2], setting: &Setting, budget: &Budget) -> Option<Int> {
    let letters = setting.layout.letters;
    let terms = counts.map(|count| Term::Count(count / letters, count % letters));
    let gap_of = |example: &Example| example.counts.get(counts[0]) - example.counts.get(counts[1]);
    let mut gap = setting.summary.examples.iter().map(gap_of).min()?;
    for _ in 0..GUESSES {
        let atom = Atom { form: Vector::dense([1, -1]), constant: -&gap, test: Test::NotNegative };
        let claim = Claim::all_of(terms.to_vec(), vec![atom]);
        let fails = [Literal { fact: 0, holds: false }];
        let question = Question::new(setting, &claim, &fails);
        match ask_all(&METHODS[..DIRECT], &question, budget).ok()? {
            Answer::Excluded(_, None) => return Some(gap),
            Answer::Excluded(_, Some(backing)) => {
                let verify = |budget: &Budget| {
                    setting.shared.kernel.verify(&claim, vec![backing.case(&fails)], budget)
                };
                return even_late(budget, verify).ok().map(|_| gap);
            }
            Answer::Met(example) => gap = gap_of(&example),
            Answer::Open => break,
        }
    }
    None
}
