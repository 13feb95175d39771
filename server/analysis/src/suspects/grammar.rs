//! The suspects among the rules of a grammar.

use std::sync::Arc;

use parikh_compare::Parser;
use parikh_core::efforts::repair::{FIRST_TRIAL, MOST_SUSPECTS};
use parikh_core::{Budget, Exhausted, Grammar, Item, Letter, Rule};
use parikh_frontends::model::Lowered;
use parikh_frontends::{Fix, Sort};
use parikh_inclusion::Skeleton;
use parikh_kernel::Direction;
use parikh_prover::{Difference, Outcome, Subject, Verdict};
use parikh_repair::{Amendment, Answer, Balance, Case, Judge, Written};

use super::trial::{Court, Kept};
use super::wording::Wording;
use super::writing::Writer;
use super::{Repair, Suspicion};
use crate::version::Asked;

/// The most rules that are at fault together.
const MOST_FAULTS: usize = 100;
/// Where no counterexample narrows the rules down, a larger grammar is not searched.
const MOST_UNNARROWED: usize = 60;
/// That of a rule which the balance accuses, until a repair gives it another.
const UNMENDED_PRICE: u32 = 100;

/// `None` if the work is cancelled.
pub(super) fn suspects(
    asked: &Asked,
    grammar: &Grammar,
    verdict: &Verdict,
    publish: &dyn Fn(&Suspicion),
    budget: &Budget,
) -> Option<Suspicion> {
    let lowered = &*asked.version.lowered;
    let differences = Vec::from_iter(verdict.compared.iter().flat_map(|own| own.differences()));
    let extra = differences.iter().find(|own| own.0 == Direction::NoExtra).map(|own| own.1);
    let violation = match &verdict.outcome {
        Outcome::Violated(violation) => Some(&**violation),
        _ => extra.map(|own| &own.found),
    };
    let summary = asked.summary.needed(budget, |_| false)?;
    let Some(used) = summary.used_rules.as_deref() else { return Some(Suspicion::default()) };
    if violation.is_none() && grammar.rules.len() > MOST_UNNARROWED {
        return Some(Suspicion::default());
    }
    // A word may be missing because a rule cannot finish.
    let is_reached = grammar.reached_from(vec![grammar.start]);
    let all = Vec::from_iter(
        (0..grammar.rules.len()).filter(|&rule| is_reached[grammar.rules[rule].head]),
    );
    let writer = Writer::new(&asked.version, grammar);
    let written = Vec::from_iter(
        (0..grammar.rules.len()).map(|rule| written(lowered, grammar, &writer, rule)),
    );
    let case = Case {
        subject: &lowered.subject,
        grammar,
        claim: &asked.assertion().claim,
        used,
        blamed: violation.map_or(&all, |violation| &violation.rules),
        derivation: violation.map_or(&[], |violation| &violation.derivation),
        written: &written,
        named: lowered.names[Sort::Nonterminal].len(),
        indices: lowered.names[Sort::Index].len(),
        spells_rest: writer.marker.is_some(),
    };
    let court = Court::new(lowered, asked.at, Kept::Rules(used));
    let wording = Wording { lowered, grammar, writer: &writer };
    let known = |&(direction, own): &(Direction, &Difference)| {
        Some((own.found.example.words()[0].letters.clone()?, direction == Direction::NoMissing))
    };
    let words = differences.iter().filter_map(known).collect();
    let mut judge =
        Bench { lowered, grammar, court, wording, words, publish, found: Suspicion::default() };
    let is_complete = parikh_repair::search(
        case,
        &mut judge,
        &budget.share(if extra.is_some() { 75 } else { 100 }),
    )
    .is_ok();
    let mut found = judge.found;
    if let Some(extra) = extra.filter(|_| found.suspects.is_empty()) {
        let (rules, complaint) = match spare_rule(asked, grammar, &extra.found.rules, budget) {
            Some(rule) => (vec![rule], "is one rule too many"),
            None => (extra.unlike.clone(), "has no like in the other grammar"),
        };
        for rule in rules.into_iter().filter(|&it| !lowered.is_made_up(it)).take(MOST_SUSPECTS) {
            found.add(rule, complaint.into(), UNMENDED_PRICE, None);
        }
    }
    Some(Suspicion { is_complete, ..found })
}

/// One of some rules without which the assertion is proved. To drop it is no repair, but worth saying.
fn spare_rule(asked: &Asked, grammar: &Grammar, rules: &[usize], budget: &Budget) -> Option<usize> {
    let lowered = &*asked.version.lowered;
    let mut court = Court::new(lowered, asked.at, Kept::Words);
    rules.iter().rev().copied().take_while(|_| budget.spend(16 * grammar.rules.len()).is_ok()).find(
        |&rule| {
            let mut without = grammar.clone();
            without.rules.remove(rule);
            let subject =
                Arc::new(Subject::Grammar(without, lowered.subject.restriction().cloned()));
            matches!(court.hear(lowered, &subject, FIRST_TRIAL, budget), Ok(Ok(_)))
        },
    )
}

fn written(lowered: &Lowered, grammar: &Grammar, writer: &Writer, rule: usize) -> Written {
    let (place, symbols) = (lowered.rules[rule], writer.places[rule].len());
    // The rules that lead to several entries are not the user's.
    let is_made_up = lowered.is_made_up(rule)
        || lowered.entries().is_some() && grammar.rules[rule].head == grammar.start;
    let is_shown = !is_made_up && (place.parent.is_none() || symbols > 0);
    Written {
        symbols: is_shown.then_some(symbols),
        head: (place.parent.is_none() && lowered.system.is_none()).then_some(place.head.start),
    }
}

struct Bench<'a> {
    lowered: &'a Lowered,
    grammar: &'a Grammar,
    court: Court<'a>,
    wording: Wording<'a>,
    /// Words that a comparison has found, each with whether the grammar must have it.
    words: Vec<(Vec<Letter>, bool)>,
    publish: &'a dyn Fn(&Suspicion),
    found: Suspicion,
}

impl Bench<'_> {
    /// The grammar of an L-system has edits that the system has not.
    fn keeps_system(&self, Amendment { rule, into }: &Amendment) -> bool {
        let (old, names) = (&self.grammar.rules[*rule], &self.lowered.names);
        let is_symbol = |item: &Item| match item {
            Item::Terminal(letter) => {
                !names[Sort::Nonterminal].contains(&names[Sort::Letter][*letter])
            }
            Item::Call { target, push, fresh } => {
                let is_rewritten = |it: &Rule| it.head == *target && !it.pop.is_empty();
                push.is_empty() && !fresh && self.grammar.rules.iter().any(is_rewritten)
            }
        };
        (old.head, &old.pop, old.whole_stack) == (into.head, &into.pop, into.whole_stack)
            && into.body.iter().all(is_symbol)
    }
}

impl Judge for Bench<'_> {
    /// What is offered is proved of the edited text, as that is read.
    fn try_out(
        &mut self,
        amendments: &[Amendment],
        price: u32,
        steps: u64,
        budget: &Budget,
    ) -> Result<Answer, Exhausted> {
        budget.spend(16 * self.grammar.rules.len())?;
        if self.lowered.system.is_some() && !amendments.iter().all(|it| self.keeps_system(it)) {
            return Ok(Answer::Rejected);
        }
        let mut amended = self.grammar.clone();
        for Amendment { rule, into } in amendments {
            amended.rules[*rule] = into.clone();
        }
        let restriction = self.lowered.subject.restriction().cloned();
        if !self.words.is_empty() && restriction.is_none() && amended.is_context_free() {
            budget.spend(64 * amended.rules.len())?;
            let mut parser = Parser::new(&Skeleton::of(&amended));
            for (word, is_wanted) in &self.words {
                if parser.parse(word, budget)?.is_accepted() != *is_wanted {
                    return Ok(Answer::Rejected);
                }
            }
        }
        let subject = Arc::new(Subject::Grammar(amended.clone(), restriction));
        let mut unless_proved = match self.court.hear(self.lowered, &subject, steps, budget)? {
            Ok(unless_proved) => unless_proved,
            Err(answer) => return Ok(answer),
        };
        let mut repair = None;
        if let Some((edits, edited)) = self.wording.writer.edits(amendments, &amended, budget)? {
            let claims = edited.assertions.iter().zip(&self.lowered.assertions);
            // An edit can number the letters anew.
            if edited.subject != subject
                || claims.into_iter().any(|(new, old)| new.claim != old.claim)
            {
                match self.court.hear(&edited, &edited.subject, steps, budget)? {
                    Ok(others) => unless_proved = others,
                    Err(_) => return Ok(Answer::Rejected),
                }
            }
            let fix = Fix::new(self.wording.title(amendments, self.found.is_joint), edits);
            repair = Some(Repair { fix, unless_proved });
        }
        if repair.is_none() && self.lowered.system.is_some() {
            return Ok(Answer::Rejected);
        }
        let answer = if repair.is_some() { Answer::Mended } else { Answer::Unwritable };
        let blamed = if self.found.is_joint { amendments.len().min(MOST_FAULTS) } else { 1 };
        for amendment in &amendments[..blamed] {
            self.found.add(
                amendment.rule,
                self.wording.complaint(amendment),
                price,
                repair.clone(),
            );
        }
        (self.publish)(&self.found);
        Ok(answer)
    }

    fn accuse(&mut self, balance: &Balance) {
        self.found.is_joint = balance.faults.len() > 1;
        for (rule, defect) in balance.faults.iter().take(MOST_FAULTS) {
            self.found.add(
                *rule,
                self.wording.imbalance(*rule, defect, balance),
                UNMENDED_PRICE,
                None,
            );
        }
    }
}
