//! A derivation of an L-system: its words, step by step.

use indexmap::IndexSet;
use parikh_core::{Grammar, Item, Replay};
use parikh_frontends::{Sort, show};

use super::{DerivationStep, Tree};
use crate::Snapshot;

/// The most symbols of one word that are shown.
const WIDEST: usize = 60;

/// A symbol, and the step of the grammar that rewrites it, if that is known.
type Symbol<'a> = (&'a Item, Option<usize>);

impl Snapshot {
    /// Each word with the rules that rewrite it. `replay` is that of the system's grammar.
    pub(super) fn steps_of_system(&self, grammar: &Grammar, replay: &Replay) -> Option<Tree> {
        let mut children = vec![Vec::new(); replay.steps.len()];
        for (number, step) in replay.steps.iter().enumerate() {
            step.parent.into_iter().for_each(|parent| children[parent].push(number));
        }
        let body = |rule: usize, step: Option<usize>| {
            let mut below = step.map_or(&[][..], |step| &children[step]).iter().copied();
            let symbol = move |item| {
                (item, matches!(item, &Item::Call { .. }).then(|| below.next()).flatten())
            };
            grammar.rules[rule].body.iter().map(symbol)
        };
        let first = replay.steps.iter().position(|step| !self.lowered.is_made_up(step.rule))?;
        let (axiom, tables) = (replay.steps[first].rule, &replay.steps[first].stack);
        let mut word: Vec<Symbol> = body(axiom, Some(first)).collect();
        let (mut steps, mut is_whole) = (Vec::<DerivationStep>::new(), true);
        let mut reason = Some((String::from("the axiom"), self.lowered.rules[axiom].span));
        let has_control = grammar.rules[axiom].head != grammar.start;
        for table in tables.iter().copied().map(Some).chain([None]) {
            is_whole &= word.len() <= WIDEST;
            word.truncate(WIDEST);
            let label = self.written_word(&word, is_whole);
            let parent = steps.len().checked_sub(1);
            let step = |(rule, span)| DerivationStep { label, rule, span, parent };
            steps.extend(reason.map(step));
            let Some(table) = table else { break };
            let (mut next, mut used) = (Vec::new(), IndexSet::new());
            for &(item, step) in &word {
                let Item::Call { target, .. } = item else {
                    next.push((item, None));
                    continue;
                };
                // The derivation is only known so far, but beyond that there may be no choice.
                let fits = |&it: &usize| {
                    grammar.rules[it].head == *target && grammar.rules[it].pop == [table]
                };
                let only = || match (0..grammar.rules.len())
                    .filter(fits)
                    .take(2)
                    .collect::<Vec<_>>()[..]
                {
                    [only] => Some(only),
                    _ => None,
                };
                let Some(rule) = step.map(|step| replay.steps[step].rule).or_else(only) else {
                    is_whole = false;
                    break;
                };
                used.extend((!self.lowered.is_made_up(rule)).then_some(rule));
                next.extend(body(rule, step));
            }
            // Only a control can need a step that changes nothing.
            let matters = has_control || !is_whole || !used.is_empty();
            (word, reason) = (next, matters.then(|| self.step_reason(table, &used, axiom)));
        }
        Some(Tree { steps, complete: true })
    }

    fn written_word(&self, word: &[Symbol], is_whole: bool) -> String {
        let names = &self.lowered.names;
        let name = |(item, _): &Symbol| match item {
            Item::Terminal(letter) => &*names[Sort::Letter][*letter],
            Item::Call { target, .. } => &*names[Sort::Nonterminal][*target],
        };
        let symbols = Vec::from_iter(word.iter().map(name));
        let is_short = |name: &str| name.chars().nth(1).is_none();
        let are_short = symbols.iter().all(|it| is_short(it))
            && names[Sort::Letter].iter().all(|it| is_short(it));
        match symbols.join(if are_short { "" } else { " " }) {
            text if !is_whole => text + "…",
            text if text.is_empty() => "ε".into(),
            text => text,
        }
    }

    fn step_reason(
        &self,
        table: usize,
        used: &IndexSet<usize>,
        axiom: usize,
    ) -> (String, parikh_syntax::Span) {
        let tables = &self.lowered.names[Sort::Index];
        let mut rules = Vec::from_iter(used.iter().copied());
        rules.sort_unstable();
        let texts = Vec::from_iter(rules.iter().map(|&rule| self.rule_text(rule)));
        let text = if texts.is_empty() {
            "all stays".into()
        } else {
            show::clipped(&texts.join(", "), 120)
        };
        let span = self.lowered.rules[rules.first().copied().unwrap_or(axiom)].span;
        (if tables.len() > 1 { format!("table {}: {text}", tables[table]) } else { text }, span)
    }
}
