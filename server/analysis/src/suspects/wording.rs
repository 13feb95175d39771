//! What is wrong with a rule, and what an edit does to it, in words.

use parikh_core::{Grammar, Int, Item, Vector};
use parikh_frontends::model::Lowered;
use parikh_frontends::show;
use parikh_repair::{Amendment, Balance, difference};
use rustc_hash::FxHashSet;

use super::writing::Writer;
use crate::markup::ticked;

/// The most characters of the symbols in one pair of backticks.
const WIDTH: usize = 40;

pub(super) struct Wording<'a> {
    pub(super) lowered: &'a Lowered,
    pub(super) grammar: &'a Grammar,
    pub(super) writer: &'a Writer<'a>,
}

fn times(count: &Int) -> String {
    match count.to_usize() {
        Some(1) => "one".into(),
        Some(2) => "two".into(),
        Some(3) => "three".into(),
        _ => show::number(count),
    }
}

impl Wording<'_> {
    fn symbols(&self, items: &[Item]) -> String {
        let words = Vec::from_iter(items.iter().map(|item| self.writer.shown(item)));
        ticked(&show::clipped(&words.join(" "), WIDTH))
    }

    /// "one `b`", "two `b`", "`a b`".
    fn counted(&self, items: &[Item]) -> String {
        if items.iter().all(|item| *item == items[0]) {
            return format!("{} {}", times(&items.len().into()), self.symbols(&items[..1]));
        }
        self.symbols(items)
    }

    fn heads(&self, amendment: &Amendment) -> [String; 2] {
        [&self.grammar.rules[amendment.rule], &amendment.into].map(|rule| {
            let (target, push) = (rule.head, rule.pop.clone());
            self.symbols(&[Item::Call { target, push, fresh: rule.whole_stack }])
        })
    }

    pub(super) fn complaint(&self, amendment: &Amendment) -> String {
        let (old, new) = (&self.grammar.rules[amendment.rule].body, &amendment.into.body);
        let [gone, come] = difference(old, new);
        match (&gone[..], &come[..]) {
            _ if old == new => format!("should be a rule for {}", self.heads(amendment)[1]),
            ([], []) => "has its symbols in the wrong order".into(),
            ([], _) => format!("lacks {}", self.counted(&come)),
            ([Item::Terminal(_), ..], []) => format!("writes {} too many", self.counted(&gone)),
            (_, []) => format!("has {} too many", self.counted(&gone)),
            _ => format!("has {} in place of {}", self.symbols(&gone), self.symbols(&come)),
        }
    }

    /// For a rule that lacks `defect`.
    pub(super) fn imbalance(&self, rule: usize, defect: &Vector, balance: &Balance) -> String {
        // How often a letter must be added for that, which may be negative.
        let needed = |letter: usize| {
            let (at, unit) = balance.weight(letter).leading()?;
            let count = (defect.get(at) * unit.clone()).div_floor(&(unit * unit));
            (balance.weight(letter).times(&count) == *defect).then_some((letter, count))
        };
        let phrase = |(letter, count): (usize, Int), which: &str| {
            format!(
                "{} {} too {which}",
                times(&count.abs()),
                self.symbols(&[Item::Terminal(letter)])
            )
        };
        let body = &self.grammar.rules[rule].body;
        let mut own = body.iter().filter_map(|item| match item {
            Item::Terminal(letter) => needed(*letter),
            Item::Call { .. } => None,
        });
        let written =
            |letter: usize| body.iter().filter(|it| **it == Item::Terminal(letter)).count();
        let spare = own
            .find(|(letter, count)| count.is_negative() && count.abs() <= written(*letter).into());
        let lacking = (0..self.grammar.terminals).filter_map(needed).find(|it| it.1.is_positive());
        match (spare, lacking) {
            (Some(spare), Some(lacking)) => {
                format!("has {}, or {}", phrase(spare, "many"), phrase(lacking, "few"))
            }
            (Some(spare), None) => format!("has {}", phrase(spare, "many")),
            (None, Some(lacking)) => format!("has {}", phrase(lacking, "few")),
            (None, None) => "upsets the balance".into(),
        }
    }

    pub(super) fn title(&self, amendments: &[Amendment], is_joint: bool) -> String {
        let amendment = &amendments[0];
        let (old, new) = (&self.grammar.rules[amendment.rule].body, &amendment.into.body);
        let name = self.lowered.head_text(&self.writer.version.text, amendment.rule);
        let rule = format!("the rule for {}", ticked(&show::clipped(name, WIDTH)));
        if is_joint {
            let rules = FxHashSet::from_iter(
                amendments.iter().map(|it| self.lowered.written_rule(it.rule)),
            );
            return match rules.len() {
                1 => format!("Mend {} parts of {rule}", amendments.len()),
                count => format!("Mend the {count} rules at fault"),
            };
        }
        let [gone, come] = difference(old, new);
        match (&gone[..], &come[..]) {
            _ if old == new => {
                let [old, new] = self.heads(amendment);
                format!("Change the head {old} to {new}")
            }
            ([], []) => {
                format!("Reorder {rule} as {}", self.symbols(self.writer.visible(amendment)))
            }
            ([], _) => {
                let same = old.iter().zip(new).take_while(|(a, b)| a == b).count();
                let place = match same.checked_sub(1) {
                    Some(last) => format!("after {} in", self.symbols(&old[last..same])),
                    None if old.is_empty() => "into".into(),
                    None => format!("before {} in", self.symbols(&old[..1])),
                };
                format!("Insert {} {place} {rule}", self.symbols(&come))
            }
            (_, []) => format!("Delete {} from {rule}", self.counted(&gone)),
            _ => format!("Change {} to {} in {rule}", self.symbols(&gone), self.symbols(&come)),
        }
    }
}
