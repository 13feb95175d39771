//! Puts the edits before the judge, likeliest first.

use parikh_core::efforts::repair::{
    AFTER_A_REPAIR, FIRST_TRIAL, MOST_EDITS_OF_A_RULE, MOST_REPAIRS, MOST_SUSPECTS, PRICE_MARGIN,
    TRIAL_GROWTH, TRIAL_STEPS_PER_RULE,
};
use parikh_core::{Budget, Exhausted, Int, Item, Rounds, Rule, Vector};
use parikh_kernel::Claim;
use rustc_hash::FxHashMap;

use crate::edits::Edits;
use crate::letters::singled_out;
use crate::likelihood::Likelihood;
use crate::samples::Samples;
use crate::{Amendment, Balance, Case, difference};

/// What the prover says of an amended grammar.
pub enum Answer {
    /// The claim holds, and so does all that held.
    Mended,
    /// Likewise, but the text cannot be changed so.
    Unwritable,
    /// This derivation breaks the claim, or else another one that held.
    Refuted(Vec<usize>, Option<Claim>),
    /// It is no repair.
    Rejected,
    /// The steps did not suffice.
    Undecided,
}

/// Asks the prover, and keeps what is found.
pub trait Judge {
    /// Whether these amendments together are a repair, with so many steps for each proof. A likelier
    /// one has a lower price.
    fn try_out(
        &mut self,
        amendments: &[Amendment],
        price: u32,
        steps: u64,
        budget: &Budget,
    ) -> Result<Answer, Exhausted>;

    /// Takes note that the claim would hold but for the faults of a balance.
    fn accuse(&mut self, balance: &Balance);
}

struct Candidate {
    amendments: Vec<Amendment>,
    price: u32,
}

/// What an edit takes away and adds, and whether it closes a pair of brackets around the rule.
type Gist = ([Vec<Item>; 2], bool);

/// What has mended one rule so far.
struct Found {
    price: u32,
    gists: Vec<Gist>,
    unwritable: usize,
}

struct Search<'a, J> {
    case: Case<'a>,
    edits: Edits<'a>,
    samples: Samples<'a>,
    likelihood: Likelihood<'a>,
    judge: &'a mut J,
    found: FxHashMap<usize, Found>,
}

/// Has the judge try the small edits that may mend a case. An error says that some were left out.
pub fn search(case: Case, judge: &mut impl Judge, budget: &Budget) -> Result<(), Exhausted> {
    let letters = singled_out(case.claim, case.grammar.terminals);
    let samples = Samples::of(case, budget)?;
    let likelihood = Likelihood::new(case, &letters, &samples.good_words);
    let (edits, found) = (Edits::new(case, &letters), FxHashMap::default());
    let mut search = Search { case, edits, samples, likelihood, judge, found };
    let balance = match case.subject.restriction() {
        None => Balance::of(case.grammar, case.used, case.claim, budget)?,
        Some(_) => None,
    };
    let Some(balance) = balance.filter(|balance| !balance.faults.is_empty()) else {
        return search.one_edit(budget);
    };
    search.judge.accuse(&balance);
    if balance.faults.len() == 1 {
        let ended = search.one_edit(&budget.share(70));
        if !search.found.is_empty() {
            return ended;
        }
    }
    search.all_faults(&balance, budget)
}

impl<J: Judge> Search<'_, J> {
    fn first_trial(&self) -> u64 {
        FIRST_TRIAL + TRIAL_STEPS_PER_RULE * self.case.grammar.rules.len() as u64
    }

    /// An edit whose proof is hard waits for the others, and then gets more steps.
    fn one_edit(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        let mut candidates = Vec::new();
        let listed = self.list(&mut candidates, &budget.share(50));
        candidates.sort_by_key(|candidate| candidate.price);
        let (mut rounds, mut budget) =
            (Rounds::new(self.first_trial(), TRIAL_GROWTH), budget.clone());
        while !candidates.is_empty() {
            let steps = rounds.begin();
            for candidate in std::mem::take(&mut candidates) {
                let Candidate { amendments, price } = &candidate;
                if !self.is_news(&candidate) || self.samples.replay(amendments, &budget)?.is_none()
                {
                    continue;
                }
                match self.judge.try_out(amendments, *price, steps, &budget)? {
                    answer @ (Answer::Mended | Answer::Unwritable) => {
                        budget = budget.with_steps(AFTER_A_REPAIR + 4 * steps);
                        self.record(&candidate, matches!(answer, Answer::Mended));
                    }
                    Answer::Refuted(derivation, claim) => self.samples.learn(&derivation, claim),
                    Answer::Rejected => {}
                    Answer::Undecided => candidates.push(candidate),
                }
            }
        }
        listed
    }

    /// The edits that no sample rules out. An edit can only help if every counterexample uses its rule.
    fn list(&self, candidates: &mut Vec<Candidate>, budget: &Budget) -> Result<(), Exhausted> {
        for &rule in &self.samples.common {
            for amendments in self.edits.of(rule, budget)? {
                if let Some(words) = self.samples.replay(&amendments, budget)? {
                    budget.spend(amendments[0].into.body.len().pow(2))?;
                    let price = self.likelihood.price(&amendments[0], &words);
                    candidates.push(Candidate { amendments, price });
                }
            }
        }
        Ok(())
    }

    fn gist(&self, candidate: &Candidate) -> Gist {
        let Amendment { rule, into } = &candidate.amendments[0];
        let old = &self.case.grammar.rules[*rule];
        (difference(&old.body, &into.body), self.likelihood.is_enclosed(into))
    }

    /// The same symbol in another place is no news, and neither is a far less likely edit.
    fn is_news(&self, candidate: &Candidate) -> bool {
        let Some(found) = self.found.get(&candidate.amendments[0].rule) else {
            return self.found.len() < MOST_SUSPECTS;
        };
        // With stacks, what one rule writes says less about the balance.
        let margin = PRICE_MARGIN * if self.case.indices > 0 { 2 } else { 1 };
        found.gists.len().max(found.unwritable) < MOST_REPAIRS
            && candidate.price <= found.price + margin
            && !found.gists.contains(&self.gist(candidate))
    }

    fn record(&mut self, candidate: &Candidate, is_written: bool) {
        let gist = self.gist(candidate);
        let first = Found { price: candidate.price, gists: Vec::new(), unwritable: 0 };
        let found = self.found.entry(candidate.amendments[0].rule).or_insert(first);
        if is_written {
            found.gists.push(gist);
        } else {
            found.unwritable += 1;
        }
    }

    /// One repair that gives each faulty rule what it lacks.
    fn all_faults(&mut self, balance: &Balance, budget: &Budget) -> Result<(), Exhausted> {
        let mut amendments = Vec::new();
        for &(rule, _) in &balance.faults {
            let Some(into) = self.balanced(rule, balance, budget)? else { return Ok(()) };
            amendments.push(Amendment { rule, into });
        }
        match self.judge.try_out(&amendments, 0, 4 * TRIAL_GROWTH * self.first_trial(), budget)? {
            Answer::Undecided => Err(Exhausted::Steps),
            _ => Ok(()),
        }
    }

    /// The rule after the likeliest few edits that each lessen its defect, if they leave none.
    fn balanced(
        &self,
        number: usize,
        balance: &Balance,
        budget: &Budget,
    ) -> Result<Option<Rule>, Exhausted> {
        let size = |defect: Vector| defect.iter().map(|(_, entry)| entry.abs()).sum::<Int>();
        let mut rule = self.case.grammar.rules[number].clone();
        for _ in 0..MOST_EDITS_OF_A_RULE {
            let (before, mut best) = (size(balance.defect(&rule)), None);
            for into in self.edits.with_letters(number, &rule, budget)? {
                budget.spend(into.body.len().pow(2))?;
                let (after, edit) = (size(balance.defect(&into)), Amendment { rule: number, into });
                let rank = (after, self.likelihood.price(&edit, &[]));
                if rank.0 < before && best.as_ref().is_none_or(|(other, _)| rank < *other) {
                    best = Some((rank, edit.into));
                }
            }
            let Some(((left, _), into)) = best else { break };
            if left.is_zero() {
                return Ok(Some(into));
            }
            rule = into;
        }
        Ok(None)
    }
}
