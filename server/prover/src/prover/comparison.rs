//! Decides a comparison of two sets. In each round, more lengths of words are compared, and each
//! method gets a longer turn at each direction that is still open.

mod contestant;
mod proving;
mod refuting;

use std::sync::Arc;

use parikh_compare::Words;
use parikh_core::efforts::comparison::{
    FIRST_TURN, GROWTH, LISTED_FIRST, LONGEST_LISTED, MOST_LISTING_STEPS, ROUNDS,
    ROUNDS_FOR_THE_OTHER_KIND, TURN_PER_RULE,
};
use parikh_core::{Budget, Exhausted, Letter, Rounds};
use parikh_kernel::{Comparison, Direction, Kernel, Reasoning, Set};

use crate::space::backing::even_late;
use crate::verdict::{Compared, Difference, Half};
use crate::{Claim, Outcome, Reason, Verdict, Violation};
use contestant::Contestant;

/// What a method has made of its turn.
enum Turn {
    Decided(Half),
    /// This may be a word that only the small set has.
    Candidate(Vec<Letter>),
    /// It may do better in a later round.
    Later,
    /// It does not apply, or has done all that it can.
    Done,
}

type Method = fn(&mut Attempt, &Budget) -> Result<Turn, Reason>;

/// Each with its first round. Those that give a certificate have a head start.
const METHODS: [(usize, Method); 9] = [
    (0, proving::by_remainders),
    (0, proving::by_claims),
    (0, proving::by_lemmas),
    (0, refuting::by_samples),
    (0, proving::by_simulation),
    (0, proving::by_guesses),
    (1, proving::by_blocks),
    (1, proving::by_counts),
    (1, refuting::by_hull),
];

/// One direction, as far as it has come.
struct Question {
    direction: Direction,
    half: Half,
    is_done: [bool; METHODS.len()],
    /// How many stages of the search for lemmas have failed.
    stages: usize,
    samples: Option<parikh_compare::Samples>,
}

/// What a method works on: whether `small` lies in `large`.
struct Attempt<'a> {
    kernel: &'a Kernel,
    small: &'a mut Contestant,
    large: &'a mut Contestant,
    words: &'a Words,
    question: &'a mut Question,
    /// Whether the other direction is proved.
    has_converse: bool,
    round: usize,
    /// The length of the turn.
    steps: u64,
}

struct Contest<'a> {
    kernel: &'a Kernel,
    contestants: [Contestant; 2],
    questions: Vec<Question>,
    words: Words,
    /// The lengths below this have been compared.
    lengths: usize,
}

/// `None` if the work is cancelled.
pub(super) fn compare(
    claim: &Claim,
    comparison: &Comparison,
    kernel: &Kernel,
    budget: &Budget,
) -> Option<Verdict> {
    let _phase = tracing::info_span!("comparison").entered();
    let [left, right] =
        comparison.sets.each_ref().map(|set| Contestant::new(set, kernel.subject(), budget));
    let verdict = match left.and_then(|left| Ok([left, right?])) {
        Ok(contestants) => {
            let open = |&direction| Question {
                direction,
                half: Half::Open,
                is_done: Default::default(),
                stages: 0,
                samples: None,
            };
            let questions = comparison.directions.iter().map(open).collect();
            let mut contest =
                Contest { kernel, contestants, questions, words: Words::default(), lengths: 0 };
            let ended = contest.run(budget);
            contest.verdict(claim, ended, budget)
        }
        Err(reason) => Verdict::new(Outcome::Unknown(reason.into())),
    };
    (budget.check() != Err(Exhausted::Cancelled)).then_some(verdict)
}

/// What is left of a method's failure: nothing, unless it ends all work.
fn endured(reason: Reason, budget: &Budget) -> Result<Turn, Reason> {
    budget.check()?;
    match reason {
        Reason::Rejected(_) => Err(reason),
        Reason::Exhausted(Exhausted::Steps) => Ok(Turn::Later),
        _ => Ok(Turn::Done),
    }
}

impl Contest<'_> {
    fn run(&mut self, budget: &Budget) -> Result<(), Reason> {
        let rules: usize = self.contestants.iter().map(Contestant::rules).sum();
        let mut rounds = Rounds::new(FIRST_TURN + TURN_PER_RULE * rules as u64, GROWTH);
        let wants_both = matches!(self.contestants[1].side.set, Set::Other(_));
        for round in 0..ROUNDS {
            let steps = rounds.begin();
            // Many words of a large grammar say less than a few that go through each rule.
            let share = (FIRST_TURN << (2 * round)).min(MOST_LISTING_STEPS);
            self.list(if round == 0 { LISTED_FIRST } else { LONGEST_LISTED }, share, budget)?;
            for method in (0..METHODS.len()).filter(|&method| METHODS[method].0 <= round) {
                for at in 0..self.questions.len() {
                    if wants_both || !self.is_refuted() {
                        self.give_turn(at, method, round, steps, budget)?;
                    }
                }
            }
            let is_open = self.questions.iter().any(|own| matches!(own.half, Half::Open));
            let wants_more = wants_both && round + 1 < ROUNDS_FOR_THE_OTHER_KIND;
            if !is_open || self.is_refuted() && !wants_more {
                // A shorter difference is a better one.
                return self.list(
                    if self.is_refuted() { LONGEST_LISTED } else { 0 },
                    share,
                    budget,
                );
            }
        }
        Ok(())
    }

    fn is_refuted(&self) -> bool {
        self.questions.iter().any(|own| matches!(own.half, Half::Refuted(_)))
    }

    fn give_turn(
        &mut self,
        at: usize,
        method: usize,
        round: usize,
        steps: u64,
        budget: &Budget,
    ) -> Result<(), Reason> {
        let has_converse = self.questions.iter().any(|own| matches!(own.half, Half::Proved(..)));
        let question = &mut self.questions[at];
        if question.is_done[method] || !matches!(question.half, Half::Open) {
            return Ok(());
        }
        let [small, large] = question.direction.order(self.contestants.each_mut());
        let (kernel, words) = (self.kernel, &self.words);
        let mut attempt =
            Attempt { kernel, small, large, words, question, has_converse, round, steps };
        let turn = METHODS[method].1(&mut attempt, &budget.with_steps(steps));
        match turn.or_else(|reason| endured(reason, budget))? {
            Turn::Decided(half) => self.questions[at].half = half,
            Turn::Candidate(word) => {
                self.questions[at].is_done[method] = !self.confirm(at, &word, budget)?
            }
            Turn::Later => {}
            Turn::Done => self.questions[at].is_done[method] = true,
        }
        Ok(())
    }

    /// Compares further lengths, as long as they can give a first or a shorter difference.
    fn list(&mut self, longest: usize, steps: u64, budget: &Budget) -> Result<(), Reason> {
        let turn = budget.with_steps(steps);
        let wants_both = matches!(self.contestants[1].side.set, Set::Other(_));
        while self.lengths <= longest {
            let is_beaten = |own: &Question| matches!(&own.half, Half::Refuted(it) if *it.length() <= self.lengths.into());
            let is_wanted =
                |own: &Question| !matches!(own.half, Half::Proved(..)) && !is_beaten(own);
            let wanted = Vec::from_iter(
                (0..self.questions.len()).filter(|&at| is_wanted(&self.questions[at])),
            );
            if wanted.is_empty() || !wants_both && self.questions.iter().any(is_beaten) {
                break;
            }
            let mut found = Vec::new();
            for at in wanted {
                let [small, large] =
                    self.questions[at].direction.order(self.contestants.each_mut());
                match refuting::of_length(self.lengths, small, large, &mut self.words, &turn) {
                    Ok(word) => found.extend(word.map(|word| (at, word))),
                    Err(reason) => return endured(reason.into(), budget).map(drop),
                }
            }
            for (at, word) in found {
                if !self.confirm(at, &word, budget)? {
                    return Ok(());
                }
            }
            self.lengths += 1;
        }
        Ok(())
    }

    /// Asks each set anew whether it has a word, and tells whether that refutes a direction.
    fn confirm(&mut self, at: usize, word: &[Letter], budget: &Budget) -> Result<bool, Reason> {
        let [small, large] = self.questions[at].direction.order(self.contestants.each_mut());
        match refuting::difference(word, small, large, budget) {
            Ok(Some(difference)) => self.questions[at].half = Half::Refuted(Box::new(difference)),
            Ok(None) => return Ok(false),
            Err(reason) => return endured(reason, budget).map(|_| false),
        }
        Ok(true)
    }

    fn verdict(self, claim: &Claim, ended: Result<(), Reason>, budget: &Budget) -> Verdict {
        let is_complete = self.contestants.iter().all(|own| own.lists_all);
        let halves = self.questions.into_iter().map(|own| (own.direction, own.half)).collect();
        let mut compared =
            Compared { halves, agree_up_to: self.lengths.checked_sub(1).filter(|_| is_complete) };
        let proofs = compared.halves.iter().map(|(_, half)| match half {
            Half::Proved(proof, inclusion) => Some((*proof, inclusion.as_deref().cloned())),
            _ => None,
        });
        let verdict = match (ended, proofs.collect::<Option<Vec<_>>>(), compared.difference()) {
            (Err(bug @ Reason::Rejected(_)), ..) => {
                compared = Compared { halves: Vec::new(), agree_up_to: None };
                Verdict::new(Outcome::Unknown(bug))
            }
            (_, Some(proofs), _) => {
                let dearest =
                    proofs.iter().map(|own| own.0).max().expect("a comparison has a direction");
                let inclusions = proofs.into_iter().map(|own| own.1).collect::<Option<Vec<_>>>();
                let follow = |all: Vec<_>| {
                    even_late(budget, |budget| {
                        self.kernel.follow(claim, Reasoning::Inclusions(all.clone()), budget)
                    })
                };
                Verdict::proved(dearest, inclusions.map(follow).transpose())
            }
            (_, _, Some((Direction::NoExtra, Difference { found, .. }))) => {
                Verdict::new(Outcome::Violated(Box::new(Violation::clone(found))))
            }
            (_, _, Some((Direction::NoMissing, Difference { found, prefix, .. }))) => Verdict {
                checked: found.replayed.clone(),
                ..Verdict::new(Outcome::Underivable(*prefix))
            },
            (ended, ..) => Verdict::new(Outcome::Unknown(ended.err().unwrap_or(Reason::NoMethod))),
        };
        Verdict { compared: Some(Arc::new(compared)), ..verdict }
    }
}
