//! Derivations that are replayed in an edited grammar, which rules out most edits without the prover.

use fastrand::Rng;
use parikh_core::efforts::repair::{LONGEST_SAMPLE, SAMPLE_TRIES, SAMPLES};
use parikh_core::{Budget, Draw, Exhausted, Item, Letter, Rule};
use parikh_kernel::{Claim, Comparison, Direction, Scope, Set};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::case::finishing_order;
use crate::{Amendment, Case};

/// The rules of a derivation, in turn for each nonterminal. That still guides a derivation after an
/// edit has moved, added or dropped a nonterminal.
struct Script(FxHashMap<usize, Vec<usize>>);

pub(crate) struct Samples<'a> {
    case: Case<'a>,
    /// For each nonterminal its used rules, with those first that finish soonest.
    choices: Vec<Vec<usize>>,
    scripts: Vec<Script>,
    /// What an edit must not violate.
    claims: Vec<Claim>,
    /// The rules that every known counterexample uses.
    pub(crate) common: Vec<usize>,
    /// Some words that keep the claim.
    pub(crate) good_words: Vec<Vec<Letter>>,
}

/// A word, and the rules of its leftmost derivation.
type Derived = (Vec<Letter>, Vec<usize>);

/// A stack, as its place among the cells of one derivation. The empty one has none.
type Stack = Option<usize>;

impl<'a> Samples<'a> {
    /// The counterexample, and some seeded random derivations.
    pub(crate) fn of(case: Case<'a>, budget: &Budget) -> Result<Self, Exhausted> {
        budget.spend(32 * case.used.len())?;
        let mut choices = vec![Vec::new(); case.grammar.nonterminals];
        for rule in finishing_order(case.grammar, case.used, |_| 0) {
            choices[case.grammar.rules[rule].head].push(rule);
        }
        let (claims, common) = (vec![case.claim.clone()], case.blamed.to_vec());
        let (scripts, good_words) = Default::default();
        let mut samples = Self { case, choices, scripts, claims, common, good_words };
        let (mut rng, mut seen) = (Rng::with_seed(0), FxHashSet::default());
        for round in 0..SAMPLE_TRIES {
            let choose = |head: usize, depth: usize| {
                let own = &samples.choices[head];
                (depth <= round % 10 && !own.is_empty()).then(|| own[rng.below(own.len())])
            };
            let Some((word, rules)) = samples.derive(&[], choose, budget)? else { continue };
            if samples.scripts.len() == SAMPLES || !seen.insert(rules.clone()) {
                continue;
            }
            if samples.breaks(case.claim, &word, budget)? {
                samples.common.retain(|rule| rules.contains(rule));
            } else {
                samples.good_words.push(word);
            }
            samples.learn(&rules, None);
        }
        samples.learn(case.derivation, None);
        Ok(samples)
    }

    /// Takes in a derivation, and another claim to keep.
    pub(crate) fn learn(&mut self, derivation: &[usize], claim: Option<Claim>) {
        let mut script: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for &rule in derivation {
            script.entry(self.case.grammar.rules[rule].head).or_default().push(rule);
        }
        self.scripts.push(Script(script));
        self.claims.extend(claim.filter(|claim| !self.claims.contains(claim)));
    }

    /// Real words of the amended grammar, or `None` if one of them breaks a claim.
    pub(crate) fn replay(
        &self,
        amendments: &[Amendment],
        budget: &Budget,
    ) -> Result<Option<Vec<Vec<Letter>>>, Exhausted> {
        let mut words = Vec::new();
        // The latest are counterexamples.
        for Script(script) in self.scripts.iter().rev() {
            let uses = |own: &Amendment| {
                script.get(&own.into.head).is_some_and(|rules| rules.contains(&own.rule))
            };
            budget.spend(4 * amendments.len())?;
            if !amendments.iter().any(uses) {
                continue;
            }
            let mut taken: FxHashMap<usize, usize> = FxHashMap::default();
            let choose = |head: usize, _| {
                let taken = taken.entry(head).or_default();
                *taken += 1;
                script.get(&head)?.get(*taken - 1).copied()
            };
            let Some((word, _)) = self.derive(amendments, choose, budget)? else { continue };
            for claim in &self.claims {
                if self.breaks(claim, &word, budget)? {
                    return Ok(None);
                }
            }
            words.push(word);
        }
        Ok(Some(words))
    }

    /// A word by the definition, with its leftmost derivation. Where the rule that is chosen for a
    /// nonterminal and its depth does not apply, the first that does is taken.
    fn derive(
        &self,
        amendments: &[Amendment],
        mut choose: impl FnMut(usize, usize) -> Option<usize>,
        budget: &Budget,
    ) -> Result<Option<Derived>, Exhausted> {
        let rule_of = |number: usize| {
            let amended = amendments.iter().find(|own| own.rule == number);
            amended.map_or(&self.case.grammar.rules[number], |own| &own.into)
        };
        let start = Item::call(self.case.grammar.start);
        let mut pending: Vec<(&Item, Stack, usize)> = vec![(&start, None, 0)];
        let mut cells: Vec<(usize, Stack)> = Vec::new();
        let (mut word, mut rules) = (Vec::new(), Vec::new());
        while let Some((item, mut stack, depth)) = pending.pop() {
            budget.spend(8)?;
            if word.len() + rules.len() + pending.len() > LONGEST_SAMPLE {
                return Ok(None);
            }
            let (target, push) = match item {
                Item::Terminal(letter) => {
                    word.push(*letter);
                    continue;
                }
                Item::Call { target, push, fresh } => {
                    stack = stack.filter(|_| !fresh);
                    (*target, push)
                }
            };
            for &index in push.iter().rev() {
                cells.push((index, stack));
                stack = Some(cells.len() - 1);
            }
            let mut tries =
                choose(target, depth).into_iter().chain(self.choices[target].iter().copied());
            let Some((number, rest)) =
                tries.find_map(|number| Some((number, popped(rule_of(number), stack, &cells)?)))
            else {
                return Ok(None);
            };
            rules.push(number);
            pending.extend(rule_of(number).body.iter().rev().map(|item| (item, rest, depth + 1)));
        }
        let is_allowed = self.case.subject.restriction().is_none_or(|only| only.accepts(&word));
        Ok(is_allowed.then_some((word, rules)))
    }

    /// Whether a word of the language shows that a claim fails. Of a long one, only the short
    /// prefixes, suffixes and factors are tried.
    fn breaks(&self, claim: &Claim, word: &[Letter], budget: &Budget) -> Result<bool, Exhausted> {
        const LONGEST_PART: usize = 40;
        const MEMBERSHIP_STEPS: u64 = 20_000;
        if let Some(Comparison { sets: [Set::Language, other], directions }) = claim.comparison() {
            let has = budget.attempt(MEMBERSHIP_STEPS, |turn| other.contains(word, turn))?;
            return Ok(directions.contains(&Direction::NoExtra) && has == Some(Some(false)));
        }
        let sizes = 0..=word.len().min(LONGEST_PART);
        let parts: Vec<&[Letter]> = match claim.scope {
            Scope::Whole => vec![word],
            Scope::Prefixes | Scope::Runs => sizes.map(|size| &word[..size]).collect(),
            Scope::Suffixes => sizes.map(|size| &word[word.len() - size..]).collect(),
            Scope::Factors => sizes.skip(1).take(8).flat_map(|size| word.windows(size)).collect(),
            Scope::Derivable(_) | Scope::Yields(_) | Scope::Compared(_) => Vec::new(),
        };
        for part in parts {
            budget.spend((8 + part.len() / 4) * (1 + claim.terms.len() + claim.facts.len()))?;
            if claim.fails_of(&[part], self.case.grammar.terminals).is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// What a rule leaves of a stack, if it applies.
fn popped(rule: &Rule, mut stack: Stack, cells: &[(usize, Stack)]) -> Option<Stack> {
    for &index in &rule.pop {
        let (top, below) = cells[stack?];
        if top != index {
            return None;
        }
        stack = below;
    }
    (stack.is_none() || !rule.whole_stack).then_some(stack)
}
