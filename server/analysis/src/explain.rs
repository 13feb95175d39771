//! A checked proof in words: what is true of each nonterminal, and why each rule keeps it.
//!
//! All of it is read off the certificate. The kernel gives the language of each case, the checker
//! gives the inclusions that it has tested, and the sets are projected onto what the case speaks of.

mod automaton;
mod comparison;
mod entries;
mod facts;
mod induction;
mod lines;
mod nodes;
mod projection;
mod weight;

use std::sync::Arc;

use parikh_checker::{Rejection, Tested};
use parikh_core::{Budget, Exhausted};
use parikh_frontends::{Sort, show};
use parikh_kernel::{Case, Evidence, Kernel, Origin, Yields};
use parikh_prover::{Outcome, Runner, Scope, Subject, Task};

use crate::markup::Markup;
use crate::version::Asked;
use automaton::Runs;
use entries::Tables;
use facts::{Facts, Sets};
use nodes::{Nodes, Symbols};
use projection::Projection;
use weight::Atoms;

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
    let (&Scope::Yields(nonterminal), Subject::Grammar(grammar, _)) =
        (&asked.assertion().claim.scope, &**subject)
    else {
        return write_cases(asked, subject, cases, &mut markup, budget).map(|()| markup);
    };
    let Yields { grammar, origins: None } = Yields::of(grammar, nonterminal) else {
        markup.prose("The checked proof is about a grammar for just those words, and has none of the file's names.");
        return Ok(markup);
    };
    let mut of_words = asked.assertion().clone();
    of_words.claim.scope = Scope::Whole;
    let asked = Asked { premise: Some(Arc::new(of_words)), ..asked.clone() };
    markup
        .prose("Start from ")
        .code(&asked.version.lowered.names[Sort::Nonterminal][nonterminal])
        .prose(". ");
    write_cases(&asked, &Subject::Grammar(grammar, None).into(), cases, &mut markup, budget)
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
    match cases.len() {
        0 => markup.prose("It is true whatever its parts are, by logic alone."),
        1 => &mut *markup,
        count => markup.prose(format!("It could fail in {count} ways.")),
    };
    for (number, case) in cases.iter().enumerate() {
        if cases.len() > 1 {
            markup.line().strong(format!("Case {}:", number + 1)).prose(" ");
            markup.code(supposition(asked, case)).prose(". ");
        }
        explain_case(asked, &kernel, case, markup, budget)?;
    }
    Ok(())
}

/// What a counterexample of this case would have.
fn supposition(asked: &Asked, case: &Case) -> String {
    let mut literals = case.literals.clone();
    literals.sort();
    let spelled = literals.iter().map(|literal| {
        let spelling = &asked.assertion().spellings[literal.fact];
        if literal.holds { &*spelling.holds } else { &*spelling.fails }
    });
    show::clipped(&Vec::from_iter(spelled).join(" and "), 400)
}

fn explain_case(
    asked: &Asked,
    kernel: &Kernel,
    case: &Case,
    markup: &mut Markup,
    budget: &Budget,
) -> Tested {
    let (lowered, claim) = (&*asked.version.lowered, &asked.assertion().claim);
    let contexts = match &case.evidence {
        Evidence::Hull { hulls, .. } => &hulls.contexts,
        Evidence::Extremes { contexts, .. }
        | Evidence::Bounds { contexts, .. }
        | Evidence::Spans { contexts, .. } => contexts,
        Evidence::Derivation(_) => return Ok(()),
    };
    let Subject::Grammar(grammar, _) = &*lowered.subject else { return Ok(()) };
    let (audit, conditions) = kernel.setting(claim, case, budget)?;
    let runs = Runs::of(asked, case, audit.automaton());
    let noun = match claim.scope {
        Scope::Prefixes => "prefix",
        Scope::Suffixes => "suffix",
        Scope::Factors => "factor",
        _ => "word",
    };
    if audit.automaton().is_some_and(|own| own.last.iter().all(Option::is_none)) {
        markup.prose("The rules do not matter: an automaton for the opposite accepts nothing.");
        conclude(asked, case, noun, markup);
        return Ok(());
    }
    runs.introduce(asked, case, &conditions, markup);
    let symbols = &Symbols::new(&asked.version, grammar, &case.symbols, runs, noun);
    let nodes = Nodes::of(audit.language(), contexts, audit.automaton().is_some(), budget)?;
    let (atoms, dimension) = (Atoms::of(asked, case, &conditions), audit.language().dimension());
    let facts = match nodes.start {
        Some(start) => {
            Projection { atoms, symbols, dimension, budget }.facts(&case.evidence, start)?
        }
        None => Facts::new(Vec::new(), Sets::Sentences(Vec::new())),
    };
    Tables { symbols, nodes: &nodes, facts: &facts, budget }.write(markup)?;
    conclude(asked, case, noun, markup);
    Ok(())
}

fn conclude(asked: &Asked, case: &Case, noun: &str, markup: &mut Markup) {
    match &case.literals[..] {
        [] => markup.prose(" So there is no word at all."),
        [only] => {
            let spelling = &asked.assertion().spellings[only.fact];
            let opposite = if only.holds { &spelling.fails } else { &spelling.holds };
            markup
                .prose(format!(" So each {noun} has "))
                .code(show::clipped(opposite, 400))
                .prose(".")
        }
        _ => markup.prose(format!(" So no {noun} has ")).code(supposition(asked, case)).prose("."),
    };
}
