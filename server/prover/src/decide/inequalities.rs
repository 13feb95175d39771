//! The inequalities between two letter counts.

use parikh_checker::{Atom, Literal, Test};
use parikh_core::efforts::inequalities::{GUESSES, MOST_COUNTS, STEPS_PER_PAIR};
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_sets::Hull;

use crate::known::setting::{Setting, Shared};
use crate::methods::question::{Answer, Question};
use crate::methods::{DIRECT, METHODS, ask_all};
use crate::space::backing::even_late;
use crate::{Claim, Example, Term};

/// It is proved that one count is at least another plus `gap`, which may be negative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inequality {
    /// The coordinate of the first count.
    pub greater: usize,
    /// The coordinate of the second.
    pub lesser: usize,
    /// The greatest number for which it is proved.
    pub gap: Int,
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
                found.extend(gap.map(|gap| Inequality { greater, lesser, gap }));
            }
        }
    }
    (budget.check() != Err(Exhausted::Cancelled)).then_some(found)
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
