//! The small edits of a rule: one symbol or index is inserted, deleted, replaced or moved, or two
//! are exchanged.

use parikh_core::efforts::repair::MOST_SYMBOLS;
use parikh_core::{Budget, Exhausted, Item, Rule};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::case::calls;
use crate::letters::minds_order;
use crate::{Amendment, Case};

/// The small edits of a sequence, with `symbols` for what is new. Only if `may_reorder` does a
/// symbol move.
fn edited<T: Clone>(
    sequence: &[T],
    symbols: &[T],
    may_reorder: bool,
    budget: &Budget,
) -> Result<Vec<Vec<T>>, Exhausted> {
    let mut all = Vec::new();
    let mut add = |change: &dyn Fn(&mut Vec<T>)| {
        let mut copy = sequence.to_vec();
        change(&mut copy);
        all.push(copy);
        budget.spend(16 + 8 * sequence.len())
    };
    // Of two places that are as likely, the later one comes first.
    for at in (0..=sequence.len()).rev() {
        for symbol in symbols {
            add(&|copy| copy.insert(at, symbol.clone()))?;
        }
    }
    for at in (0..sequence.len()).rev() {
        add(&|copy| _ = copy.remove(at))?;
        for symbol in symbols {
            add(&|copy| copy[at] = symbol.clone())?;
        }
        for earlier in (0..at).filter(|_| may_reorder) {
            add(&|copy| copy.swap(earlier, at))?;
            add(&|copy| copy[earlier..=at].rotate_left(1))?;
            add(&|copy| copy[earlier..=at].rotate_right(1))?;
        }
    }
    Ok(all)
}

pub(crate) struct Edits<'a> {
    case: Case<'a>,
    /// The letters that the claim singles out.
    letters: Vec<usize>,
    /// The rules of each nonterminal.
    rules: Vec<Vec<usize>>,
    /// How often each nonterminal is called.
    uses: Vec<usize>,
    /// How often each of those letters is written.
    writes: FxHashMap<usize, usize>,
}

impl<'a> Edits<'a> {
    pub(crate) fn new(case: Case<'a>, is_singled_out: &[bool]) -> Self {
        let grammar = case.grammar;
        let letters = (0..grammar.terminals).filter(|&letter| is_singled_out[letter]).collect();
        let (mut rules, mut uses) =
            (vec![Vec::new(); grammar.nonterminals], vec![0; grammar.nonterminals]);
        uses[grammar.start] += 1;
        let mut writes = FxHashMap::default();
        for (number, rule) in grammar.rules.iter().enumerate() {
            rules[rule.head].push(number);
            calls(rule).for_each(|target| uses[target] += 1);
            for item in &rule.body {
                if let &Item::Terminal(letter) = item
                    && is_singled_out[letter]
                {
                    *writes.entry(letter).or_default() += 1;
                }
            }
        }
        Self { case, letters, rules, uses, writes }
    }

    /// Each edit amends the one rule, or all that share its head.
    pub(crate) fn of(
        &self,
        number: usize,
        budget: &Budget,
    ) -> Result<Vec<Vec<Amendment>>, Exhausted> {
        let rule = &self.case.grammar.rules[number];
        let mut all = Vec::new();
        for into in self.of_body(number, rule, &self.symbols_for(rule), budget)? {
            all.push(vec![Amendment { rule: number, into }]);
        }
        if self.case.indices > 0 {
            all.extend(self.of_head(number, budget)?);
        }
        Ok(all)
    }

    /// Only with the letters of the claim. `rule` stands in for the rule of that number.
    pub(crate) fn with_letters(
        &self,
        number: usize,
        rule: &Rule,
        budget: &Budget,
    ) -> Result<Vec<Rule>, Exhausted> {
        let letters = self.letters.iter().take(MOST_SYMBOLS).map(|&letter| Item::Terminal(letter));
        self.of_body(number, rule, &letters.collect::<Vec<_>>(), budget)
    }

    /// In a large grammar, only the symbols of the claim and of the rules for the same nonterminal.
    fn symbols_for(&self, rule: &Rule) -> Vec<Item> {
        let Case { grammar, named, .. } = self.case;
        let near = self.rules[rule.head].iter().flat_map(|&other| &grammar.rules[other].body);
        let few = |count: usize| 0..if count <= MOST_SYMBOLS { count } else { 0 };
        let letters = self.letters.iter().copied().chain(few(grammar.terminals));
        let symbols = letters.map(Item::Terminal).chain(few(named).map(Item::call));
        let mut seen = FxHashSet::default();
        let symbols = symbols.chain(near.cloned()).filter(|item| {
            !matches!(item, Item::Call { target, .. } if *target >= named)
                && seen.insert(item.clone())
        });
        symbols.take(2 * MOST_SYMBOLS).collect()
    }

    fn of_body(
        &self,
        number: usize,
        rule: &Rule,
        symbols: &[Item],
        budget: &Budget,
    ) -> Result<Vec<Rule>, Exhausted> {
        let Some(written) = self.case.written[number].symbols else { return Ok(Vec::new()) };
        let hidden = self.case.grammar.rules[number].body.len() - written;
        let (shown, rest) = rule.body.split_at(rule.body.len() - hidden);
        let mut bodies = edited(shown, symbols, minds_order(self.case.claim), budget)?;
        if self.case.indices > 0 {
            bodies.extend(self.with_other_pushes(shown, budget)?);
        }
        let (mut seen, mut rules) = (FxHashSet::default(), Vec::new());
        for mut body in bodies {
            budget.spend(8 * (body.len() + self.rules[rule.head].len().min(64)))?;
            body.extend_from_slice(rest);
            let into = Rule { body, ..rule.clone() };
            if !self.kills(rule, &into) && seen.insert(into.body.clone()) {
                rules.push(into);
            }
        }
        Ok(rules)
    }

    fn indices(&self) -> Vec<usize> {
        (0..self.case.indices.min(MOST_SYMBOLS)).collect()
    }

    /// Whether the text can say that nothing is below these indices.
    fn may_end(&self, indices: &[usize]) -> bool {
        indices.is_empty() || self.case.spells_rest
    }

    fn with_other_pushes(
        &self,
        body: &[Item],
        budget: &Budget,
    ) -> Result<Vec<Vec<Item>>, Exhausted> {
        let mut bodies = Vec::new();
        for (at, item) in body.iter().enumerate() {
            let &Item::Call { target, ref push, fresh } = item else { continue };
            if target >= self.case.named {
                continue;
            }
            let mut others = vec![Item::Call { target, push: push.clone(), fresh: !fresh }];
            for push in edited(push, &self.indices(), true, budget)? {
                others.push(Item::Call { target, push, fresh });
            }
            // Another nonterminal in its place keeps its stack.
            for target in (0..self.case.named).take(MOST_SYMBOLS) {
                others.push(Item::Call { target, push: push.clone(), fresh });
            }
            others.retain(|other| !matches!(other, Item::Call { push, fresh: true, .. } if !self.may_end(push)));
            for other in others {
                budget.spend(8 * body.len())?;
                bodies.push([&body[..at], &[other], &body[at + 1..]].concat());
            }
        }
        Ok(bodies)
    }

    fn of_head(&self, number: usize, budget: &Budget) -> Result<Vec<Vec<Amendment>>, Exhausted> {
        let Case { grammar, written, .. } = self.case;
        let (rule, Some(head)) = (&grammar.rules[number], written[number].head) else {
            return Ok(Vec::new());
        };
        let mut heads = vec![(rule.pop.clone(), !rule.whole_stack)];
        for pop in edited(&rule.pop, &self.indices(), true, budget)? {
            heads.push((pop, rule.whole_stack));
        }
        if rule.whole_stack && rule.pop.is_empty() {
            heads.extend(self.indices().into_iter().map(|index| (vec![index], false)));
        } else if let [_] = rule.pop[..] {
            heads.push((Vec::new(), true));
        }
        heads.retain(|(pop, whole_stack)| !whole_stack || self.may_end(pop));
        heads.sort();
        heads.dedup();
        let mut all = Vec::new();
        for (pop, whole_stack) in heads {
            let mut amendments = Vec::new();
            for &other in self.rules[rule.head].iter().filter(|&&it| written[it].head == Some(head))
            {
                budget.spend(8 * (2 + grammar.rules[other].body.len()))?;
                let into = Rule { pop: pop.clone(), whole_stack, ..grammar.rules[other].clone() };
                amendments.push(Amendment { rule: other, into });
            }
            // The rule that was asked about is the one that gets the blame.
            amendments.sort_by_key(|own| own.rule != number);
            if !self.kills(rule, &amendments[0].into) {
                all.push(amendments);
            }
        }
        Ok(all)
    }

    /// Whether it takes a rule away in all but name: this one, by making it idle or like another,
    /// or those of a nonterminal, by dropping its last call. Nor may a letter of the claim vanish.
    fn kills(&self, old: &Rule, new: &Rule) -> bool {
        let keeps_stack = [Item::Call { target: new.head, push: new.pop.clone(), fresh: false }];
        let is_dropped = |target: usize| {
            let own = calls(old).filter(|&other| other == target).count();
            own == self.uses[target] && !calls(new).any(|other| other == target)
        };
        let vanishes = |item: &Item| {
            let own = old.body.iter().filter(|other| *other == item).count();
            matches!(item, Item::Terminal(letter) if self.writes.get(letter) == Some(&own))
                && !new.body.contains(item)
        };
        new == old
            || old.body.iter().any(vanishes)
            || new.body == keeps_stack
            || calls(old).any(is_dropped)
            || self.rules[old.head].iter().any(|&other| self.case.grammar.rules[other] == *new)
    }
}
