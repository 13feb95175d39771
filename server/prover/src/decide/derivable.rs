//! Whether a grammar derives one word. A context-free one parses it. For any other, a derivation is a
//! counterexample to the claim that there is none. That is tried stack by stack, and by a product
//! with the word.

use std::collections::BTreeSet;
use std::sync::Arc;

use parikh_automata::{Dfa, Letter, Weighted};
use parikh_checker::{Factors, Formula, Literal};
use parikh_compare::Parser;
use parikh_core::efforts::comparison::ABSENCE_STEPS;
use parikh_core::efforts::stacks::{LONGEST_DERIVATION, PREFIX_STEPS, WORD_STEPS};
use parikh_core::{Budget, Exhausted, Grammar};
use parikh_grammar::{Language, Sought};
use parikh_inclusion::Skeleton;
use parikh_kernel::{Checked, Evidence, Reasoning};

use crate::decide::counterexample::DERIVATION_STEPS;
use crate::decide::decide;
use crate::known::setting::{Setting, Shared};
use crate::space::backing::{Backing, even_late};
use crate::{Claim, Example, Fact, Outcome, Proof, Reason, Scope, Subject, Verdict, Violation};

/// `None` if the work is cancelled.
pub(crate) fn derive(word: &[Letter], shared: &Shared, budget: &Budget) -> Option<Verdict> {
    let grammar = match &*shared.subject {
        Subject::Grammar(grammar, None) if grammar.is_context_free() => grammar,
        _ => return by_denial(word, shared, budget),
    };
    let verdict = parsed(word, grammar, shared, budget)
        .unwrap_or_else(|reason| Verdict::new(Outcome::Unknown(reason)));
    if budget.check() == Err(Exhausted::Cancelled) {
        return None;
    }
    let is_small =
        word.len().pow(2).saturating_mul(grammar.rules.len()) as u64 <= ABSENCE_STEPS / 64;
    if !matches!(verdict.outcome, Outcome::Underivable(_)) || !is_small {
        return Some(verdict);
    }
    // The parser gives no certificate of that, but the product does.
    let turn = budget.with_steps(ABSENCE_STEPS);
    let Ok(denial) = Claim::lacks(word, grammar.terminals, &turn) else { return Some(verdict) };
    let second = decide(&denial, shared, &turn)?;
    Some(match second.outcome {
        Outcome::Violated(_) => {
            Verdict::new(Outcome::Unknown(Reason::mismatch("the parser has missed a derivation")))
        }
        _ => Verdict { checked: second.checked, ..verdict },
    })
}

fn parsed(
    word: &[Letter],
    grammar: &Grammar,
    shared: &Shared,
    budget: &Budget,
) -> Result<Verdict, Reason> {
    let _phase = tracing::info_span!("parsing", letters = word.len()).entered();
    let mut parser = Parser::new(&Skeleton::of(grammar));
    let chart = parser.parse(word, budget)?;
    if !chart.is_accepted() {
        return Ok(Verdict::new(Outcome::Underivable(chart.longest_prefix())));
    }
    let found = replayed(word, chart.derivation(budget)?, shared, budget)?;
    Ok(Verdict { checked: found.replayed.clone(), ..Verdict::new(Outcome::Derived(found)) })
}

/// Has the kernel follow a leftmost derivation.
fn replayed(
    word: &[Letter],
    all: Vec<usize>,
    shared: &Shared,
    budget: &Budget,
) -> Result<Box<Violation>, Reason> {
    let mut found = Violation::new(Example::of_letters(word), Vec::new());
    found.rules = BTreeSet::from_iter(all.iter().copied()).into_iter().collect();
    found.is_whole = all.len() <= DERIVATION_STEPS;
    found.derivation = all.iter().copied().take(DERIVATION_STEPS).collect();
    let claim = Claim::derivable(word.to_vec());
    let checked = even_late(budget, |budget| {
        shared.kernel.follow(&claim, Reasoning::Derivation(all.clone()), budget)
    })?;
    Ok(Box::new(Violation { replayed: Some(checked), ..found }))
}

/// The word, if the claim is just that no word is this one.
pub(crate) fn denied_word(claim: &Claim) -> Option<Vec<Letter>> {
    let is_denial = claim.scope == Scope::Whole
        && claim.terms.is_empty()
        && claim.formula == Formula::Not(Formula::Fact(0).into());
    match &claim.facts[..] {
        [Fact::Member(_, language)] if is_denial => language.only_word(),
        _ => None,
    }
}

/// The verdict on such a claim. `None` if the work is cancelled.
pub(crate) fn deny(
    claim: &Claim,
    word: &[Letter],
    shared: &Shared,
    budget: &Budget,
) -> Option<Verdict> {
    if !matches!(&*shared.subject, Subject::Grammar(grammar, _) if !grammar.is_context_free()) {
        return decide(claim, shared, budget);
    }
    let setting = Setting::plain(shared.summary.needed(budget, |_| false)?, shared, budget);
    for is_last in [false, true] {
        let turn = if is_last { budget.share(70) } else { budget.with_steps(WORD_STEPS) };
        match by_stacks(claim, word, &setting, &turn) {
            Ok(verdict) => return Some(verdict),
            Err(reason @ Reason::Rejected(_)) => {
                return Some(Verdict::new(Outcome::Unknown(reason)));
            }
            Err(_) => {}
        }
        let turn = if is_last { budget.clone() } else { budget.with_steps(WORD_STEPS) };
        let verdict = decide(claim, shared, &turn)?;
        if is_last || !matches!(verdict.outcome, Outcome::Unknown(Reason::Exhausted(_))) {
            return Some(verdict);
        }
    }
    None
}

/// Works out which factors of the word each nonterminal derives on each stack.
fn by_stacks(
    claim: &Claim,
    word: &[Letter],
    setting: &Setting,
    budget: &Budget,
) -> Result<Verdict, Reason> {
    let _phase = tracing::info_span!("factors on each stack", letters = word.len()).entered();
    let (factors, space) = (Factors::of(word), setting.space()?);
    match space.system.seek_value(&factors, |value| factors.is_met(value), budget)? {
        Sought::Met(witness) => {
            let rules = witness.leftmost(LONGEST_DERIVATION);
            let Subject::Grammar(grammar, _) = &*setting.shared.subject else {
                return Err(Reason::NoMethod);
            };
            // With very many symbols that vanish, it is too long to be written out.
            grammar.word_of(&rules, budget)?.ok_or(Exhausted::Size)?;
            Ok(Verdict::new(Outcome::Violated(replayed(word, rules, setting.shared, budget)?)))
        }
        Sought::Excluded(tables) => {
            let (contexts, tables) = (setting.contexts()?, Arc::new(tables));
            let evidence = Evidence::Factors { contexts, tables };
            let case = Backing { language: space.audited.clone(), evidence }
                .case(&[Literal { fact: 0, holds: true }]);
            let verify =
                |budget: &Budget| setting.shared.kernel.verify(claim, vec![case.clone()], budget);
            let checked = even_late(budget, verify)?;
            Ok(Verdict::proved(Proof::StackValues, Ok(Some(checked))))
        }
    }
}

fn by_denial(word: &[Letter], shared: &Shared, budget: &Budget) -> Option<Verdict> {
    let denial = match Claim::lacks(word, shared.subject.letters(), budget) {
        Ok(denial) if matches!(*shared.subject, Subject::Grammar(..)) => denial,
        Ok(_) => return Some(Verdict::new(Outcome::Unknown(Reason::NoMethod))),
        Err(reason) => return Some(Verdict::new(Outcome::Unknown(reason.into()))),
    };
    let verdict = deny(&denial, word, shared, budget)?;
    Some(match verdict.outcome {
        Outcome::Violated(found) => derived(word, found, shared, budget),
        Outcome::Holds(_) => {
            let prefix = longest_prefix(word, &shared.subject, &budget.with_steps(PREFIX_STEPS))
                .unwrap_or(None);
            Verdict { outcome: Outcome::Underivable(prefix), ..verdict }
        }
        _ => Verdict { open_case: Vec::new(), ..verdict },
    })
}

/// The replay of the counterexample has the certificate of the word.
fn derived(word: &[Letter], found: Box<Violation>, shared: &Shared, budget: &Budget) -> Verdict {
    let claim = Claim::derivable(word.to_vec());
    let verify = |replayed: &Checked| match replayed.reasoning() {
        Some(_) => Ok(replayed.clone()),
        None => even_late(budget, |it| shared.kernel.verify(&claim, replayed.cases().to_vec(), it)),
    };
    match found.replayed.as_ref().map(verify).transpose() {
        Ok(checked) => Verdict { checked, ..Verdict::new(Outcome::Derived(found)) },
        Err(rejection) => Verdict::new(Outcome::Unknown(rejection.into())),
    }
}

/// The length of the longest prefix that some word of the language has, if it has any word.
fn longest_prefix(
    word: &[Letter],
    subject: &Subject,
    budget: &Budget,
) -> Result<Option<usize>, Reason> {
    let Subject::Grammar(grammar, restriction) = subject else { return Ok(None) };
    let language = Language::of(grammar);
    let is_prefix = |length: usize| -> Result<bool, Reason> {
        let step = |matched: &Option<usize>, letter| match *matched {
            Some(at) if at < length => (word[at] == letter).then_some(at + 1),
            done_or_failed => done_or_failed,
        };
        let mut words = Dfa::explore(
            grammar.terminals,
            Some(0),
            step,
            |matched| *matched == Some(length),
            budget,
        )?;
        if let Some(restriction) = restriction {
            words = words.intersection(restriction, budget)?;
        }
        let system = language.product(&Weighted::accepting(&words), 0, budget)?.system(budget)?;
        match system.unfinished() {
            Some(reason) => Err(reason.into()),
            None => Ok(!system.rules().is_empty()),
        }
    };
    // All lengths below `known` are prefixes, and none from `excluded` on.
    let (mut known, mut excluded) = (0, word.len() + 1);
    while known < excluded {
        let middle = (known + excluded) / 2;
        if is_prefix(middle)? { known = middle + 1 } else { excluded = middle }
    }
    Ok(known.checked_sub(1))
}
