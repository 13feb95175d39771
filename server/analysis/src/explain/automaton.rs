//! How the automaton of a case is spoken of.

use indexmap::IndexMap;
use parikh_automata::Weighted;
use parikh_core::Vector;
use parikh_frontends::name::quoted;
use parikh_frontends::{Sort, show};
use parikh_kernel::{Case, Conditions, Layout};
use parikh_prover::{Scope, Term};

use super::weight::number;
use crate::markup::Markup;
use crate::version::Asked;

pub(super) enum Runs<'a> {
    /// There is no automaton.
    None,
    /// It only picks a prefix, a suffix or a factor, so it need not be mentioned. State 0 is within that.
    Part(&'a Scope),
    Automaton(&'a Weighted),
}

impl<'a> Runs<'a> {
    pub(super) fn of(asked: &'a Asked, case: &Case, automaton: Option<&'a Weighted>) -> Self {
        let claim = &asked.assertion().claim;
        let only_picks = asked.version.lowered.subject.restriction().is_none()
            && case.tracked.is_empty()
            && case.literals.iter().all(|literal| claim.facts[literal.fact].is_arithmetic())
            && !claim.terms.iter().any(|term| matches!(term, Term::Read(..)));
        match automaton {
            None => Self::None,
            Some(_) if only_picks => Self::Part(&claim.scope),
            Some(automaton) => Self::Automaton(automaton),
        }
    }

    /// A symbol as it is read between two states. `None` if it lies outside the part.
    pub(super) fn reading(&self, name: String, states: Option<[usize; 2]>) -> Option<String> {
        let (Some([from, to]), false) = (states, matches!(self, Self::None)) else {
            return Some(name);
        };
        match (self, from, to) {
            (Self::Part(_), 0, 0) => Some(name),
            (Self::Part(_), 0, _) => Some(format!("{name}…")),
            (Self::Part(_), _, 0) => Some(format!("…{name}")),
            (Self::Part(_), _, _) => (from != to).then(|| format!("…{name}…")),
            _ => Some(format!("{name}:{from}→{to}")),
        }
    }

    /// Whether state 1 comes after the part, and not before it.
    pub(super) fn has_an_end(&self) -> bool {
        matches!(self, Self::Part(Scope::Prefixes | Scope::Factors))
    }

    /// A terminal as it is read. The letter on which a part begins or ends is not in it.
    pub(super) fn letter(&self, name: String, states: Option<[usize; 2]>) -> Option<String> {
        match self {
            Self::Part(_) => (states == Some([0, 0])).then_some(name),
            _ => self.reading(name, states),
        }
    }

    pub(super) fn introduce(
        &self,
        asked: &Asked,
        case: &Case,
        conditions: &Conditions,
        markup: &mut Markup,
    ) {
        match self {
            Self::None => {}
            Self::Part(scope) => {
                markup.quoting(match scope {
                    Scope::Prefixes => "Write `A…` for a prefix of a word of `A` that is not all of it. ",
                    Scope::Suffixes => "Write `…A` for a suffix of a word of `A` that is not all of it. ",
                    _ => "Write `A…` for a proper prefix of a word of `A`, `…A` for a proper suffix, and `…A…` for a factor that is neither. ",
                });
            }
            Self::Automaton(automaton) => introduce(automaton, asked, case, conditions, markup),
        }
    }
}

fn introduce(
    automaton: &Weighted,
    asked: &Asked,
    case: &Case,
    conditions: &Conditions,
    markup: &mut Markup,
) {
    let (lowered, assertion) = (&asked.version.lowered, asked.assertion());
    let is_its_job =
        |fact: usize| !assertion.claim.facts[fact].is_arithmetic() || case.tracked.contains(&fact);
    let mut jobs = Vec::new();
    for literal in case.literals.iter().filter(|literal| is_its_job(literal.fact)) {
        let spelling = &assertion.spellings[literal.fact];
        jobs.push(show::clipped(
            if literal.holds { &spelling.holds } else { &spelling.fails },
            200,
        ));
    }
    markup.prose("This automaton accepts each word");
    if lowered.subject.restriction().is_some() {
        markup.prose(" that the restriction allows");
    }
    let is_of_parts = assertion.claim.scope != Scope::Whole;
    if is_of_parts {
        markup.prose(" once for each part of it that the claim ranges over");
    }
    if !jobs.is_empty() {
        markup.prose(if is_of_parts { " and that has " } else { " with " }).codes(jobs);
    }
    let is_counted =
        |&at: &usize| is_of_parts || matches!(assertion.claim.terms[at], Term::Read(..));
    let counted = Vec::from_iter(
        (0..conditions.terms.len().min(assertion.claim.terms.len())).filter(is_counted),
    );
    if !counted.is_empty() {
        markup.prose(". In parentheses is what a step adds to ");
        markup.codes(counted.iter().map(|&at| assertion.labels[at].clone()));
    }
    markup.prose(":");
    let adds = |weight: &Vector| {
        let added = Layout::added_by(lowered.names[Sort::Letter].len(), weight);
        let amounts = Vec::from_iter(counted.iter().map(|&at| conditions.terms[at].dot(&added)));
        match amounts.iter().all(|amount| amount.is_zero()) {
            true => String::new(),
            false => format!(" ({})", Vec::from_iter(amounts.iter().map(number)).join(", ")),
        }
    };
    let mut rows = Vec::new();
    for (state, edges) in automaton.edges.iter().enumerate() {
        let mut targets: IndexMap<String, Vec<String>> = IndexMap::new();
        for edge in edges {
            let letter = lowered.names[Sort::Letter].get(edge.letter);
            targets
                .entry(format!("{}{}", edge.to, adds(&edge.weight)))
                .or_default()
                .extend(letter.map(|name| quoted(name)));
        }
        let moves = targets
            .iter()
            .map(|(to, letters)| format!("{} → {to}", show::clipped(&letters.join(" "), 60)));
        let start = automaton.initial.contains(&state).then(|| "start".to_string());
        let end = automaton.last[state].as_ref().map(|weight| format!("accepts{}", adds(weight)));
        let roles = Vec::from_iter(start.into_iter().chain(end));
        if roles.is_empty() && edges.is_empty() {
            continue;
        }
        rows.push(vec![
            format!("state {state}"),
            roles.join(", "),
            Vec::from_iter(moves).join(",  "),
        ]);
    }
    markup
        .table(rows)
        .line()
        .quoting("Write `A:1→2` for a word of `A` that leads from state 1 to state 2. ");
}
