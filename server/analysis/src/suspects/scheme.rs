//! The suspects among the rules of a recursion scheme. An edit deletes, replaces, exchanges or
//! inserts terminals, so it changes no call. It is made in the text, where the types rule most out.

use std::collections::BTreeSet;

use parikh_core::efforts::repair::{
    AFTER_A_REPAIR, FIRST_TRIAL, MOST_REPAIRS, MOST_SUSPECTS, MOST_SYMBOLS,
};
use parikh_core::{Budget, Exhausted};
use parikh_frontends::model::{Lowered, Occurrence, Shape};
use parikh_frontends::{Edit, Fix, Sort};
use parikh_prover::{Term, Violation};
use parikh_schemes::{Event, Paths, RulePlace};
use parikh_syntax::Span;
use rustc_hash::FxHashMap;

use super::trial::{Court, Kept};
use super::{Repair, Suspicion};
use crate::translation::Translated;
use crate::version::Asked;

struct Candidate {
    rule: usize,
    complaint: String,
    fix: Fix,
    price: u32,
}

/// `None` if the work is cancelled.
pub(super) fn suspects(
    asked: &Asked,
    translated: &Translated,
    violation: Option<&Violation>,
    publish: &dyn Fn(&Suspicion),
    budget: &Budget,
) -> Option<Suspicion> {
    let lowered = &*asked.version.lowered;
    let paths = lowered.other_paths(asked.assertion()).unwrap_or(Paths::ToLeaves);
    let language = translated.task(paths).needed(budget, |_| false)?;
    let mut found = Suspicion::default();
    let (Ok(language), Some(violation), Some(file)) = (&*language, violation, &lowered.scheme)
    else {
        return Some(found);
    };
    let mut rules = Vec::new();
    for event in language.run(&translated.scheme, violation).iter().flat_map(|run| &run.events) {
        if let Event::Call { rule, .. } = event {
            rules.push(*rule);
        }
    }
    rules.sort_unstable();
    rules.dedup();
    let kept = if paths == Paths::ToLeaves { Kept::Words } else { Kept::Nothing };
    let mut court = Court::new(lowered, asked.at, kept);
    let mut search = || -> Result<(), Exhausted> {
        let mut candidates = Vec::new();
        for &rule in &rules {
            candidates.extend(edits(asked, rule, &file.rules, budget)?);
        }
        candidates.sort_by_key(|candidate| candidate.price);
        let mut budget = budget.clone();
        for Candidate { rule, complaint, fix, price } in candidates {
            let known = found.suspects.iter().find(|suspect| suspect.rule == rule);
            let is_news = known.map_or(found.suspects.len() < MOST_SUSPECTS, |known| {
                known.repairs.len() < MOST_REPAIRS && known.complaint != complaint
            });
            if !is_news {
                continue;
            }
            let text = Edit::apply(&fix.edits, &asked.version.text);
            let edited = asked.version.reread(&text, &budget)?;
            let Some(edited) = edited.filter(|edited| has_same_tree(edited, lowered)) else {
                continue;
            };
            if let Ok(unless_proved) =
                court.hear(&edited, &edited.subject, 2 * FIRST_TRIAL, &budget)?
            {
                found.add(rule, complaint, price, Some(Repair { fix, unless_proved }));
                publish(&found);
                budget = budget.with_steps(AFTER_A_REPAIR);
            }
        }
        Ok(())
    };
    let is_complete = search().is_ok();
    Some(Suspicion { is_complete, ..found })
}

/// How many children each terminal has that some rule writes.
fn arities(lowered: &Lowered) -> FxHashMap<&str, usize> {
    let (Some(scheme), Some(file)) = (lowered.sound_scheme(), &lowered.scheme) else {
        return FxHashMap::default();
    };
    let rules = file.rules.iter().map(|rule| rule.span).reduce(Span::to).unwrap_or(Span::at(0));
    let names = lowered.occurrences.iter().filter(|it| it.entity.sort == Sort::Letter);
    let written = names.filter(|it| rules.start <= it.span.start && it.span.end <= rules.end);
    written.map(|it| (lowered.name(it.entity), scheme.arity(it.entity.number))).collect()
}

/// Whether each terminal still has as many children. Otherwise a branch may have been cut off.
fn has_same_tree(edited: &Lowered, old: &Lowered) -> bool {
    let before = arities(old);
    let is_kept = |(name, arity): (&str, usize)| before.get(name).is_none_or(|&old| old == arity);
    edited.sound_scheme().is_some() && arities(edited).into_iter().all(is_kept)
}

fn edits(
    asked: &Asked,
    rule: usize,
    places: &[RulePlace],
    budget: &Budget,
) -> Result<Vec<Candidate>, Exhausted> {
    let (lowered, text) = (&*asked.version.lowered, &*asked.version.text);
    let (Some(scheme), RulePlace { head, span }) = (lowered.sound_scheme(), places[rule]) else {
        return Ok(Vec::new());
    };
    let first = lowered.occurrences.partition_point(|it| it.span.start < head.end);
    let names = lowered.occurrences[first..].iter().take_while(|it| it.span.end <= span.end);
    let names: Vec<&Occurrence> = names.filter(|it| !it.defines).collect();
    let letters = &lowered.names[Sort::Letter];
    let terms = &asked.assertion().claim.terms;
    let is_counted = |letter: usize| terms.is_empty() || terms.contains(&Term::Count(0, letter));
    budget.spend(8 * lowered.occurrences.len())?;
    let arities = arities(lowered);
    let may_have = |name: &str, arity: usize| arities.get(name).is_none_or(|&it| it == arity);
    // Each with whether the claim counts it. An automaton may read terminals that no rule writes.
    let mut others = Vec::from_iter((0..letters.len()).map(|it| (&*letters[it], is_counted(it))));
    if asked.assertion().shape == Shape::Automaton {
        let section = text[asked.assertion().span.end..].split("%END").next().unwrap_or_default();
        let sources = section.rsplit("->").skip(1);
        let read = BTreeSet::from_iter(sources.filter_map(|it| it.split_whitespace().next_back()));
        others.extend(read.into_iter().filter(|it| !arities.contains_key(it)).map(|it| (it, true)));
    }
    others.sort_by_key(|&(_, is_counted)| !is_counted);
    others.truncate(MOST_SYMBOLS / 2);
    budget.spend(100 * names.len() * (1 + others.len()))?;
    let terminals = Vec::from_iter(names.iter().filter(|it| it.entity.sort == Sort::Letter));
    let is_bystander = !terminals.iter().any(|it| is_counted(it.entity.number));
    let (mut all, terms) = (Vec::new(), terms_of(text, &names, span));
    let mut add = |price: u32, complaint: String, title: String, edits: Vec<Edit>| {
        let fix = Fix::new(format!("{title} the rule for `{}`", head.of(text)), edits);
        all.push(Candidate { rule, complaint, fix, price: price + 3 * u32::from(is_bystander) });
    };
    for (at, found) in terminals.iter().enumerate() {
        let (name, arity) = (found.span.of(text), scheme.arity(found.entity.number));
        if arity == 1 {
            let end = text.len() - text[found.span.end..].trim_start_matches(' ').len();
            let mut edits = vec![Edit::new(Span::new(found.span.start, end), "")];
            // Parentheses around just its child would be spare.
            let starts_at = |start: usize| terms.iter().filter(move |it| it.start == start);
            let outer = starts_at(found.span.start - 1).next_back();
            if let Some(outer) =
                outer.filter(|it| starts_at(end).any(|child| child.end + 1 == it.end))
            {
                let ends = [outer.start, outer.end - 1];
                edits.extend(ends.map(|at| Edit::new(Span::new(at, at + 1), "")));
            }
            add(
                10,
                format!("writes one `{name}` too many"),
                format!("Delete one `{name}` from"),
                edits,
            );
        }
        for &(new, is_counted) in others.iter().filter(|it| it.0 != name && may_have(it.0, arity)) {
            let price = if is_counted { 12 } else { 18 };
            let title = format!("Change `{name}` to `{new}` in");
            add(
                price,
                format!("has `{name}` in place of `{new}`"),
                title,
                vec![Edit::new(found.span, new)],
            );
        }
        let later = terminals[at + 1..].iter().take(MOST_SYMBOLS);
        for next in
            later.filter(|it| it.entity != found.entity && scheme.arity(it.entity.number) == arity)
        {
            let later = next.span.of(text);
            let edits = vec![Edit::new(found.span, later), Edit::new(next.span, name)];
            add(
                11,
                "has its terminals in the wrong order".into(),
                format!("Exchange `{name}` and `{later}` in"),
                edits,
            );
        }
    }
    for term in terms.iter().rev() {
        for &(new, _) in others.iter().filter(|it| it.1 && may_have(it.0, 1)) {
            let old = term.of(text);
            let edits = vec![
                Edit::new(Span::at(term.start), format!("({new} ")),
                Edit::new(Span::at(term.end), ")"),
            ];
            let title =
                format!("Insert `{new}` before `{}` in", parikh_frontends::show::clipped(old, 30));
            add(11, format!("lacks one `{new}`"), title, edits);
        }
    }
    Ok(all)
}

/// The names of a rule and its terms in parentheses, by where they start.
fn terms_of(text: &str, names: &[&Occurrence], rule: Span) -> Vec<Span> {
    let (mut terms, mut open) = (Vec::from_iter(names.iter().map(|it| it.span)), Vec::new());
    for (at, sign) in rule.of(text).match_indices(['(', ')']) {
        match sign {
            "(" => open.push(rule.start + at),
            _ => terms.extend(open.pop().map(|start| Span::new(start, rule.start + at + 1))),
        }
    }
    terms.sort();
    terms
}
