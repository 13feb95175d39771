//! The shortest words or solutions.

use parikh_core::{Budget, Exhausted, Int, Vector, Word};
use parikh_equations::{Legend, Problem};
use parikh_grammar::{Language, ShortestWords};
use parikh_prover::{Atom, Bounds, Claim, Outcome, Progress, Reason, Subject, Term, Test};
use parikh_schemes::Paths;

use super::{Sample, Status, internal_error};
use crate::Snapshot;

/// The allowance for listing solutions length by length, which often spares the wait for a graph.
const LISTING_STEPS: u64 = 5_000_000;

/// The most letters in a list.
const MOST_LISTED: usize = 3_000_000;

/// The shortest words or solutions.
#[derive(Clone, Debug)]
pub struct WordsReport {
    /// `Exact` if none is missing from the list.
    pub status: Status,
    /// Why it is partial.
    pub reason: Option<String>,
    /// By length, then alphabetically. A partial list may have gaps.
    pub words: Vec<Sample>,
    /// If the list is short of the number asked for: others that are known, in no order.
    pub others: Vec<Sample>,
}

fn shorten(list: &mut ShortestWords) {
    let totals = list.words.iter().scan(0, |total, word| {
        *total += word.len() + 1;
        Some(*total)
    });
    let kept = totals.take_while(|&total| total <= MOST_LISTED).count();
    if kept < list.words.len() {
        list.words.truncate(kept);
        list.unfinished = Some(Exhausted::Size);
    }
}

/// Those of one bound on the paths of a scheme.
fn shortest_words(bound: &Subject, count: usize, longest: usize, budget: &Budget) -> ShortestWords {
    let Subject::Grammar(grammar, _) = bound else { return ShortestWords::default() };
    Language::of(grammar).shortest_words(count, longest, budget)
}

impl Snapshot {
    /// The first `count` words or solutions that have at most `longest` letters. The file must be
    /// without faults.
    pub fn words(&self, count: usize, longest: usize) -> WordsReport {
        let (subject, budget) = (&*self.lowered.subject, self.limits.budget());
        let mut listed = match subject {
            Subject::Equations(problem) => {
                self.list_solutions(problem, count, longest, &budget.with_steps(LISTING_STEPS))
            }
            Subject::Grammar(..) => ShortestWords::default(),
        };
        shorten(&mut listed);
        let samples = |words: &[Vec<usize>]| {
            words.iter().map(|word| self.listed_sample(word)).collect::<Vec<_>>()
        };
        if listed.unfinished.is_none() && !listed.words.is_empty() {
            return WordsReport {
                status: Status::Exact,
                reason: None,
                words: samples(&listed.words),
                others: Vec::new(),
            };
        }
        let summary = self.saturation.summary().finish(None).value().unwrap_or_default();
        if summary.is_empty() {
            return WordsReport {
                status: Status::Empty,
                reason: None,
                words: Vec::new(),
                others: Vec::new(),
            };
        }
        let paths = self.translated.as_ref().and_then(|own| own.known(Paths::ToLeaves));
        let bounds = paths.as_ref().map(|paths| &paths.bounds);
        let found = match subject {
            _ if let Some(Bounds { lower, upper: Some(upper) }) = bounds => {
                listed = shortest_words(lower, count, longest, &budget.share(50));
                shorten(&mut listed);
                let above = shortest_words(upper, count, longest, &budget);
                // Any word that the lower bound has missed would show in the upper one's list.
                if above.unfinished.is_none() && above.words == listed.words {
                    Ok(above)
                } else {
                    Err(self.reason(Reason::OnlyBounds))
                }
            }
            Subject::Grammar(..) => match summary.language() {
                Ok(language) => Ok(language.shortest_words(count, longest, &budget)),
                Err(reason) => Err(self.reason(reason)),
            },
            Subject::Equations(_) if listed.unfinished.is_none() => Ok(listed.clone()),
            Subject::Equations(problem) if self.lowered.restriction.is_some() => {
                Ok(self.restricted_solutions(problem, &listed, count, longest, &budget))
            }
            Subject::Equations(problem) => {
                let longest = longest.saturating_add(problem.variables().saturating_sub(1));
                self.solution_grammar()
                    .map(|own| Language::of(&own.grammar).shortest_words(count, longest, &budget))
            }
        };
        let (found, reason) = match found {
            Ok(found) => (found, None),
            Err(reason) => (ShortestWords::default(), Some(reason)),
        };
        listed.merge(found.words, count);
        listed.unfinished = found.unfinished;
        shorten(&mut listed);
        let reason = reason.or(listed.unfinished.map(|reason| self.reason(reason)));
        let words = samples(&listed.words);
        let examples = summary.examples.iter().take(count - words.len());
        let others = examples.map(|example| self.sample(&example.counts, example.words()));
        let others =
            others.filter(|other| !words.iter().any(|word| word.text == other.text)).collect();
        let status = if reason.is_some() { Status::Partial } else { Status::Exact };
        WordsReport { status, reason, words, others }
    }

    pub(crate) fn list_solutions(
        &self,
        problem: &Problem,
        count: usize,
        longest: usize,
        budget: &Budget,
    ) -> ShortestWords {
        let restriction = self.lowered.restriction.as_ref();
        let wanted = |values: &[&[usize]]| {
            restriction.is_none_or(|(claim, _)| claim.holds_of(values, problem.letters))
        };
        parikh_equations::shortest_solutions_where(problem, count, longest, wanted, budget)
    }

    /// Lists anew with the whole budget, but only up to the last length of an unfinished list if
    /// it is proved that no solution is longer.
    fn restricted_solutions(
        &self,
        problem: &Problem,
        listed: &ShortestWords,
        count: usize,
        mut longest: usize,
        budget: &Budget,
    ) -> ShortestWords {
        if let Some(last) =
            listed.words.last().filter(|_| listed.unfinished != Some(Exhausted::Size))
        {
            let length = last.iter().filter(|&&letter| letter != problem.letters).count();
            let terms: Vec<Term> = (0..problem.variables()).map(Term::Length).collect();
            let form = Vector::dense(terms.iter().map(|_| -1));
            let bound = Atom { form, constant: length.into(), test: Test::NotNegative };
            let verdict = self.saturation.verdict(Claim::all_of(terms, vec![bound])).finish(None);
            if verdict.value().is_some_and(|verdict| matches!(verdict.outcome, Outcome::Holds(_))) {
                longest = length;
            }
        }
        self.list_solutions(problem, count, longest, budget)
    }

    /// `Err` says why there is none.
    pub(crate) fn solution_grammar(&self) -> Result<Legend, String> {
        if self.lowered.restriction.is_some() {
            return Err("no grammar is made for equations with restricting lines".into());
        }
        match self.saturation.grammar_of_solutions().finish(None) {
            Progress::Done(found) => found.as_ref().clone().map_err(|reason| self.reason(reason)),
            Progress::Failed(message) => Err(internal_error(&message)),
            Progress::Running(_) => Err(self.reason(Exhausted::Time)),
        }
    }

    /// A word, or the values of a solution with the letter beyond the alphabet between them.
    pub(crate) fn listed_sample(&self, word: &[usize]) -> Sample {
        let letters = self.lowered.subject.letters();
        let problem: Option<&Problem> = match &*self.lowered.subject {
            Subject::Equations(problem) => Some(problem),
            Subject::Grammar(..) => None,
        };
        let values: Vec<&[usize]> = word
            .split(|&letter| letter == letters)
            .take(problem.map_or(1, Problem::variables))
            .collect();
        assert!(
            problem.is_none_or(|problem| problem.is_solved_by(&values)),
            "only solutions are listed"
        );
        let counts = (0..).zip(&values).flat_map(|(x, value)| {
            value.iter().map(move |letter| (x * letters + letter, Int::ONE))
        });
        self.sample(&counts.collect(), &values.into_iter().map(Word::spelled).collect::<Vec<_>>())
    }
}
