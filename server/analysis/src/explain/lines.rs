//! The second table of an induction: a line for each rule, which adds up what its symbols weigh.

use indexmap::IndexMap;
use parikh_checker::Tested;
use parikh_checker::certificate::{Part, Symbol};
use parikh_core::Vector;
use parikh_frontends::show;
use rustc_hash::FxHashSet;

use super::automaton::Runs;
use super::entries::{Entry, LONG_TABLE, Tables, WIDTH};
use super::facts::Exits;
use super::nodes::{Meaning, Way};
use super::weight::{bracketed, is_one_term};

/// One symbol of a right side, as it is read, with what it weighs.
#[derive(Clone)]
struct Summand {
    caption: String,
    weight: String,
}

impl Tables<'_> {
    pub(super) fn rule_rows(&self, entries: &[Entry]) -> Tested<Vec<Vec<String>>> {
        // Each with its rule, and whether all in it weighs nothing.
        let mut rows: IndexMap<Vec<String>, (Option<u32>, bool)> = IndexMap::new();
        let nothing = self.facts.weigh(&Vector::ZERO);
        let ways = |entry: &Entry| {
            Vec::from_iter(entry.nodes.iter().flat_map(|&node| &self.nodes.ways[node]))
        };
        let general = entries.iter().filter(|entry| entry.stacks.is_empty()).flat_map(ways);
        let general = FxHashSet::from_iter(general.map(|way| std::ptr::from_ref(way.production)));
        for entry in entries {
            let is_weightless = self.facts.only_point(entry.nodes[0]).is_some_and(Vector::is_zero);
            for way in ways(entry) {
                if entry.is_implied && general.contains(&std::ptr::from_ref(way.production)) {
                    continue;
                }
                let rule = way.production.rule;
                let text = rule.map_or(String::new(), |rule| self.symbols.rule(rule as usize));
                for summands in
                    self.readings(way, entry.symbol, &|exit| self.symbols.waiting(exit))?
                {
                    let is_idle = is_weightless && summands.iter().all(|it| it.weight == nothing);
                    let row = self.rule_row(entry, &text, &summands);
                    self.budget.spend(64 + row.iter().map(String::len).sum::<usize>())?;
                    rows.insert(row, (rule, is_idle));
                }
            }
        }
        rows.sort_by_cached_key(|_, (rule, _)| rule.unwrap_or(u32::MAX));
        let all = rows.len();
        rows.retain(|_, (_, is_idle)| all <= LONG_TABLE || !*is_idle);
        let idle = (all > rows.len())
            .then(|| vec![format!("and {} more, in which all weighs 0", all - rows.len())]);
        Ok(rows.into_keys().chain(idle).collect())
    }

    fn rule_row(&self, entry: &Entry, rule: &str, summands: &[Summand]) -> Vec<String> {
        let joined = |texts: Vec<String>, sign: &str, none: String| {
            if texts.is_empty() { none } else { show::clipped(&texts.join(sign), WIDTH) }
        };
        let reading = match self.symbols.runs {
            Runs::None => String::new(),
            _ => {
                let captions =
                    summands.iter().map(|it| it.caption.clone()).filter(|it| !it.is_empty());
                format!("{} = {}", entry.name, joined(captions.collect(), " ", "ε".into()))
            }
        };
        let weights = summands.iter().enumerate().map(|(at, Summand { weight, .. })| {
            let leads = at == 0 && is_one_term(weight);
            if summands.len() == 1 || leads { weight.clone() } else { bracketed(weight) }
        });
        let sum = match self.facts.are_sets() {
            true => {
                let sum = joined(weights.collect(), " + ", self.facts.weigh(&Vector::ZERO));
                let relation = if sum.contains(['{', 'ℤ']) { "⊆" } else { "∈" };
                format!("{sum} {}", entry.fact.replacen('∈', relation, 1))
            }
            false => String::new(),
        };
        vec![rule.into(), entry.stacks.clone(), reading, sum]
    }

    /// Each way in which the automaton can read a right side, with its pieces written out.
    fn readings(&self, way: &Way, head: Symbol, exits: Exits) -> Tested<Vec<Vec<Summand>>> {
        let production = way.production;
        // What a return weighs is said in the terms of the stack below the push.
        let returned = |exit: Symbol| match way.returns.as_ref().and_then(|it| it.get(&exit)) {
            Some(&node) => bracketed(&self.facts.of_node(node, exits)),
            None => exits(exit),
        };
        let exits: Exits = if way.returns.is_some() { &returned } else { exits };
        let states = self.symbols.states(head);
        let (mut readings, mut nodes) = (vec![Vec::new()], way.parts.iter());
        let mut state = states.map(|it| it[0]);
        for part in &production.parts {
            let options = match (*part, states) {
                (Part::Terminal(letter), None) => {
                    vec![vec![Summand {
                        caption: String::new(),
                        weight: self.facts.weigh(&Vector::unit(letter)),
                    }]]
                }
                // In a product, a terminal ends its production.
                (Part::Terminal(letter), Some([_, to])) => {
                    let caption = self
                        .symbols
                        .runs
                        .letter(self.symbols.letter(letter), state.map(|from| [from, to]));
                    let weight = self.facts.weigh(&production.counts);
                    vec![Vec::from_iter(caption.map(|caption| Summand { caption, weight }))]
                }
                (Part::Symbol(symbol), _) => {
                    state = self.symbols.states(symbol).map(|it| it[1]);
                    self.readings_of_node(*nodes.next().expect("each symbol has a node"), exits)?
                }
            };
            readings = self.each_after_each(readings, &options)?;
        }
        if self.symbols.meaning(head) == Meaning::Start && !production.counts.is_zero() {
            let at_the_end =
                Summand { caption: String::new(), weight: self.facts.weigh(&production.counts) };
            readings = self.each_after_each(readings, &[vec![at_the_end]])?;
        }
        Ok(readings)
    }

    fn readings_of_node(&self, node: usize, exits: Exits) -> Tested<Vec<Vec<Summand>>> {
        let symbol = self.nodes.live[node].symbol;
        if self.symbols.meaning(symbol) != Meaning::Piece {
            let (caption, weight) = (self.symbols.caption(symbol), self.facts.of_node(node, exits));
            self.budget.spend(16 + weight.len())?;
            let is_shown = caption.is_some() || weight != self.facts.weigh(&Vector::ZERO);
            return Ok(vec![Vec::from_iter(
                is_shown.then(|| Summand { caption: caption.unwrap_or_default(), weight }),
            )]);
        }
        let mut readings = Vec::new();
        for way in &self.nodes.ways[node] {
            readings.extend(parikh_core::deep(|| self.readings(way, symbol, exits))?);
        }
        Ok(readings)
    }

    fn each_after_each(
        &self,
        mut firsts: Vec<Vec<Summand>>,
        seconds: &[Vec<Summand>],
    ) -> Tested<Vec<Vec<Summand>>> {
        if let [only] = seconds {
            self.budget.spend(16 * firsts.len() * only.len())?;
            firsts.iter_mut().for_each(|first| first.extend_from_slice(only));
            return Ok(firsts);
        }
        let mut all = Vec::new();
        for first in &firsts {
            for second in seconds {
                self.budget.spend(16 * (1 + first.len() + second.len()))?;
                all.push([&first[..], second].concat());
            }
        }
        Ok(all)
    }
}
