//! A checked proof in words: what is true of each nonterminal, and why each rule keeps it.
//!
//! All of it is read off the certificate. The kernel gives the language of each case, the checker
//! gives the inclusions that it has tested, and the sets are projected onto what the case speaks of.

mod algebra;
mod automaton;
mod case;
mod comparison;
mod entries;
mod facts;
mod induction;
mod lines;
mod nodes;
mod projection;
mod stacks;
mod systems;
mod weight;

use std::sync::Arc;

use parikh_checker::{Rejection, Tested};
use parikh_core::{Budget, Exhausted};
use parikh_frontends::Sort;
use parikh_kernel::{Case, Kernel, Origin, Reasoning, Runs, Yields};
use parikh_prover::{Outcome, Runner, Scope, Subject, Task};

use crate::markup::Markup;
use crate::version::Asked;
use case::Explanation;

/// It is empty unless the assertion has a checked proof about the user's own rules.
pub(crate) fn task(asked: Asked, runner: &Arc<Runner>) -> Task<Result<Markup, Exhausted>> {
    let task = Task::of(runner, move |budget| {
        let verdict = asked.verdict.needed(budget, |_| false)?;
        let _phase = tracing::info_span!("explanation").entered();
        // It takes about as long as the check, whatever the search was allowed.
        let (budget, claim) = (&budget.apart(), &asked.assertion().claim);
        let written = match (
            &verdict.outcome,
            verdict.checked(),
            claim.comparison().zip(verdict.compared.as_ref()),
        ) {
            (Outcome::Holds(_), _, Some((sets, compared))) => {
                comparison::proof(&asked, sets, compared, budget)
            }
            (Outcome::Holds(_), Some(checked), _)
                if let (Some(Reasoning::Systems(own)), Subject::Equations(problem)) =
                    (checked.reasoning(), &*asked.version.lowered.subject) =>
            {
                systems::proof(&asked, problem, own, budget)
            }
            (Outcome::Holds(_), Some(checked), _) if asked.translated.is_none() => {
                proof(&asked, checked.cases(), budget)
            }
            _ => Ok(Markup::default()),
        };
        Some(match written {
            Ok(markup) => Ok(markup),
            Err(Rejection::Exhausted(reason)) => Err(reason),
            Err(Rejection::Invalid(refusal)) => panic!("a checked proof is refused: {refusal}"),
        })
    });
    task.unhurried()
}

fn proof(asked: &Asked, cases: &[Case], budget: &Budget) -> Tested<Markup> {
    let (mut markup, subject) = (Markup::default(), &asked.version.lowered.subject);
    markup.line().strong("Proof.").prose(" ");
    let derived = match (&asked.assertion().claim.scope, &**subject) {
        (&Scope::Yields(nonterminal), Subject::Grammar(grammar, _)) => {
            let Yields { grammar, origins: None } = Yields::of(grammar, nonterminal) else {
                markup.prose("The checked proof is about a grammar for just those words, and has none of the file's names.");
                return Ok(markup);
            };
            let name = &asked.version.lowered.names[Sort::Nonterminal][nonterminal];
            markup.prose("Start from ").code(name).prose(". ");
            grammar
        }
        (Scope::Runs, Subject::Grammar(grammar, _)) => {
            markup.quoting(
                "Write `A…` for what a derivation from `A` has written so far: nothing, or a rule \
                 up to some symbol, which may be unfinished itself. ",
            );
            Runs::of(grammar).grammar
        }
        _ => return write_cases(asked, subject, cases, &mut markup, budget).map(|()| markup),
    };
    let mut of_words = asked.assertion().clone();
    of_words.claim.scope = Scope::Whole;
    let asked = Asked { premise: Some(Arc::new(of_words)), ..asked.clone() };
    write_cases(&asked, &Subject::Grammar(derived, None).into(), cases, &mut markup, budget)
        .map(|()| markup)
}

/// `subject` has the rules of the file.
fn write_cases(
    asked: &Asked,
    subject: &Arc<Subject>,
    cases: &[Case],
    markup: &mut Markup,
    budget: &Budget,
) -> Tested {
    let kernel = Kernel::new(subject.clone(), Origin::Written);
    if asked.version.lowered.system.is_some() && !cases.is_empty() {
        markup.quoting(
            "Let each symbol have a stack of the steps to come, the next one on top. Where none \
             is left, it is a letter, which is written in quotes. ",
        );
    }
    match cases.len() {
        0 => markup.prose("It is true whatever its parts are, by logic alone."),
        1 => &mut *markup,
        count => markup.prose(format!("It could fail in {count} ways.")),
    };
    for (number, case) in cases.iter().enumerate() {
        let explanation = Explanation { asked, kernel: &kernel, case, budget };
        if cases.len() > 1 {
            markup.line().strong(format!("Case {}:", number + 1)).prose(" ");
            markup.code(explanation.supposition()).prose(". ");
        }
        explanation.write(markup)?;
    }
    Ok(())
}
