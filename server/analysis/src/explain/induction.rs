//! The words around the tables of an induction on derivations.

use indexmap::{IndexMap, IndexSet};
use parikh_checker::Tested;
use parikh_frontends::{Sort, show};

use super::entries::{Entry, Tables, WIDTH, fact_rows};
use super::nodes::Meaning;
use crate::markup::Markup;

impl Tables<'_> {
    /// It ends in the middle of a paragraph, before the conclusion.
    pub(super) fn write(&self, markup: &mut Markup) -> Tested {
        match self.nodes.start {
            Some(start) => self.write_weights(start, markup),
            None if self.nodes.accepts_nothing => self.write_runs(markup),
            None => {
                self.write_dead_ends(markup);
                Ok(())
            }
        }
    }

    fn has_stacks(&self) -> bool {
        !self.symbols.version.lowered.names[Sort::Index].is_empty()
    }

    fn write_weights(&self, start: usize, markup: &mut Markup) -> Tested {
        let labels = Vec::from_iter(self.facts.weight.iter().map(|it| it.label.clone()));
        let weight = if let [only] = &labels[..] {
            only.clone()
        } else {
            format!("({})", labels.join(", "))
        };
        let fact = self.facts.of_node(start, &|exit| self.symbols.waiting(exit));
        if self.facts.are_sets() || labels.len() == 1 && fact.starts_with("weight") {
            markup.prose("Call ").code(&weight).prose(" the weight of a word. ");
        }
        for sentence in &self.facts.legend {
            markup.quoting(sentence).prose(" ");
        }
        if self.nodes.waits.contains(&true) {
            self.explain_exits(markup);
        }
        let entries = self.entries()?;
        markup.prose(match self.facts.are_sets() {
            true => "This is what each nonterminal weighs:",
            false => "This is true of all that each nonterminal derives:",
        });
        markup.table(fact_rows(&entries)).line().prose(match self.facts.are_sets() {
            true => "By induction on derivations, since each rule keeps that:",
            false => "By induction on derivations, since for each rule it follows from what is true of its symbols:",
        });
        markup.table(self.rule_rows(&entries)?).line();
        if self.has_unfinished_rules(&entries) {
            markup.prose("Where a rule is not listed, no derivation that matters here uses it. ");
        }
        let heavy = self.facts.too_heavy.as_deref().unwrap_or_default();
        let whole = match self.facts.statement(start, &|exit| self.symbols.waiting(exit), heavy) {
            whole if whole == heavy || !self.facts.are_sets() => whole,
            whole => format!("{weight} {whole}"),
        };
        markup.prose(format!("For each {} this gives ", self.symbols.noun));
        markup.code(show::clipped(&whole, WIDTH));
        markup.prose(if labels.len() > 1 { ", and a count is a natural number." } else { "." });
        Ok(())
    }

    fn explain_exits(&self, markup: &mut Markup) {
        markup.prose("Look only at the stacks that finished derivations meet.").line();
        markup.quoting(match self.facts.are_sets() {
            true => {
                "`⟨A⟩` stands for the weight that an `A` gets by popping the stack at hand, and \
                 `A[f]` for an `A` that pops an `f` above that stack. So after pushing `f`, each `⟨A⟩` \
                 is what `A[f]` weighs."
            }
            false => {
                "Stop a derivation wherever it would pop the stack that it began with. `⟨A⟩` counts \
                 the `A` that then wait to pop, and is 0 where it is not named. After pushing `f`, \
                 each such `A` goes on as `A[f]`."
            }
        });
        if self.is_uniform() {
            markup.quoting(" On the empty stack, `⟨A⟩` is what `A` weighs there.");
        }
        let waiting =
            self.nodes.live.iter().zip(&self.nodes.waits).filter(|it| *it.1).map(|it| it.0.symbol);
        let is_idle = |&exit: &u32| {
            self.facts.idle.binary_search(&exit).is_ok() && self.symbols.caption(exit).is_some()
        };
        let idle = IndexSet::<String>::from_iter(
            waiting.filter(is_idle).map(|exit| self.symbols.waiting(exit)),
        );
        if !idle.is_empty() {
            markup
                .prose(" Any further ")
                .codes(idle)
                .prose(" is ignored, since its rules can only help the claim.");
        }
        markup.line();
    }

    fn has_unfinished_rules(&self, entries: &[Entry]) -> bool {
        let nodes = entries.iter().flat_map(|entry| &entry.nodes);
        let rules =
            nodes.flat_map(|&node| &self.nodes.ways[node]).filter_map(|way| way.production.rule);
        IndexSet::<u32>::from_iter(rules).len() < self.symbols.grammar.rules.len()
            || !self.is_uniform() && self.has_stacks()
    }

    fn write_runs(&self, markup: &mut Markup) -> Tested {
        let mut entries = self.entries()?;
        entries.retain(|entry| self.symbols.meaning(entry.symbol) != Meaning::Start);
        let mut runs: IndexMap<String, Vec<String>> = IndexMap::new();
        for entry in &entries {
            let symbol = entry.symbol;
            let [from, to] = self.symbols.states(symbol).unwrap_or_default();
            runs.entry(self.symbols.name(symbol)).or_default().push(format!("{from}→{to}"));
        }
        if runs.is_empty() {
            markup.prose("No rule finishes on a way that leads to an accepting state.");
            return Ok(());
        }
        markup.prose("From the states in which it can begin, each nonterminal leads only so:");
        markup.table(
            runs.into_iter()
                .map(|(name, mut runs)| {
                    runs.sort();
                    vec![name, runs.join(", ")]
                })
                .collect(),
        );
        markup
            .line()
            .prose("By induction on derivations, since these are all the ways to read a rule:");
        markup.table(self.rule_rows(&entries)?).line();
        if self.has_stacks() {
            markup.quoting("Whatever the stack is, `A` can do all that `A[f]` can. ");
        }
        markup.prose("No word of the start symbol leads from a start state to one that accepts.");
        Ok(())
    }

    fn write_dead_ends(&self, markup: &mut Markup) {
        let has_stacks = self.has_stacks();
        let mut rows = IndexSet::new();
        for &node in &self.nodes.contexts.dead {
            if self.symbols.meaning(node.symbol) != Meaning::Piece {
                let name = self
                    .symbols
                    .caption(node.symbol)
                    .unwrap_or_else(|| self.symbols.outside(node.symbol));
                rows.insert(vec![name, if has_stacks { self.stacks(node) } else { String::new() }]);
            }
        }
        if self.nodes.contexts.dead.iter().any(|node| node.context.is_some()) {
            markup.quoting(
                "`⟨A⟩` is an `A` that pops the top of the stack, and \
                 `A[f]` is that `A` once it pops `f`. ",
            );
        }
        markup.prose("None of these can finish:").table(rows.into_iter().collect());
        markup.line().prose(
            "A shortest derivation of one would need another, since each of their rules either \
             does not apply or leads to one of them.",
        );
    }
}
