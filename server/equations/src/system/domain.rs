//! What a variable may still be.
//!
//! Every language made here is recognised by the transition monoid of those it came from, so from
//! finitely many constraints come finitely many domains.

use indexmap::IndexMap;
use parikh_automata::{Dfa, Letter};
use parikh_core::{Budget, Exhausted, id};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::system::end::End;

id! {
    /// An automaton in the table of [`Domains`].
    LanguageId
}

/// A language that is not empty, or the mark of a variable that has been dealt with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Domain {
    Gone,
    Any,
    NonEmpty,
    Regular(LanguageId),
}

#[derive(Clone)]
struct Facts {
    shortest: usize,
    longest: Option<usize>,
    only_word: Option<Vec<Letter>>,
    /// By letter.
    places: Vec<Places>,
}

/// Where some word of a language has a letter.
#[derive(Clone, Copy, Default)]
struct Places {
    anywhere: bool,
    first: bool,
    last: bool,
}

/// The languages in use, and the results of operations on them. `None` stands for the empty
/// language.
#[derive(Clone)]
pub(crate) struct Domains {
    letters: usize,
    table: IndexMap<Dfa, Facts, FxBuildHasher>,
    meets: FxHashMap<(Domain, Domain), Option<Domain>>,
    quotients: FxHashMap<(LanguageId, End, u16), Option<Domain>>,
    cuts: FxHashMap<LanguageId, Vec<[Domain; 2]>>,
}

impl Domains {
    pub(crate) fn new(letters: usize) -> Self {
        let (table, meets, quotients, cuts) = Default::default();
        Self { letters, table, meets, quotients, cuts }
    }

    pub(crate) fn letters(&self) -> usize {
        self.letters
    }

    pub(crate) fn intern(&mut self, dfa: Dfa) -> Option<Domain> {
        if let Some(known) = self.table.get_index_of(&dfa) {
            return Some(Domain::Regular(LanguageId::new(known)));
        }
        let shortest = dfa.shortest_word()?;
        let transitions = dfa.live_transitions();
        if dfa.states() == 1 {
            return Some(Domain::Any);
        }
        if dfa.states() == 2
            && dfa.is_accepting(1)
            && transitions.iter().filter(|&&(_, _, to)| to == 1).count() == 2 * self.letters
        {
            return Some(Domain::NonEmpty);
        }
        let mut places = vec![Places::default(); self.letters];
        for &(from, letter, to) in &transitions {
            places[letter].anywhere = true;
            places[letter].first |= from == 0;
            places[letter].last |= dfa.is_accepting(to);
        }
        let longest = longest_path(dfa.states(), &transitions);
        let single = longest == Some(shortest.len()) && transitions.len() == shortest.len();
        let facts = Facts {
            shortest: shortest.len(),
            longest,
            only_word: single.then_some(shortest),
            places,
        };
        Some(Domain::Regular(LanguageId::new(self.table.insert_full(dfa, facts).0)))
    }

    fn facts(&self, domain: Domain) -> Option<&Facts> {
        if let Domain::Regular(number) = domain { Some(&self.table[number.index()]) } else { None }
    }

    fn regular(&self, number: LanguageId) -> &Dfa {
        self.table.get_index(number.index()).expect("the domain is from this table").0
    }

    pub(crate) fn dfa(&self, domain: Domain, budget: &Budget) -> Result<Dfa, Exhausted> {
        Ok(match domain {
            Domain::Regular(number) => self.regular(number).clone(),
            Domain::NonEmpty => {
                Dfa::explore(self.letters, false, |_, _| true, |&read| read, budget)?
            }
            Domain::Any | Domain::Gone => Dfa::universal(self.letters),
        })
    }

    pub(crate) fn shortest(&self, domain: Domain) -> usize {
        self.facts(domain).map_or(usize::from(domain == Domain::NonEmpty), |facts| facts.shortest)
    }

    pub(crate) fn longest(&self, domain: Domain) -> Option<usize> {
        self.facts(domain)?.longest
    }

    pub(crate) fn only_word(&self, domain: Domain) -> Option<&[Letter]> {
        self.facts(domain)?.only_word.as_deref()
    }

    /// Whether a word has `letter` at that end, or anywhere.
    pub(crate) fn allows(&self, domain: Domain, letter: u16, end: Option<End>) -> bool {
        let Some(facts) = self.facts(domain) else { return true };
        let places = facts.places[usize::from(letter)];
        match end {
            None => places.anywhere,
            Some(End::Left) => places.first,
            Some(End::Right) => places.last,
        }
    }

    pub(crate) fn accepts(
        &self,
        domain: Domain,
        word: impl ExactSizeIterator<Item = Letter>,
    ) -> bool {
        match domain {
            Domain::Regular(number) => self.regular(number).accepts(&word.collect::<Vec<_>>()),
            _ => word.len() >= self.shortest(domain),
        }
    }

    pub(crate) fn meet(
        &mut self,
        a: Domain,
        b: Domain,
        budget: &Budget,
    ) -> Result<Option<Domain>, Exhausted> {
        for (one, other) in [(a, b), (b, a)] {
            if one == other
                || one == Domain::Any
                || one == Domain::NonEmpty && self.shortest(other) > 0
            {
                return Ok(Some(other));
            }
        }
        if !self.meets.contains_key(&(a, b)) {
            let both =
                self.intern(self.dfa(a, budget)?.intersection(&self.dfa(b, budget)?, budget)?);
            self.meets.insert((a, b), both);
        }
        Ok(self.meets[&(a, b)])
    }

    /// What is left of the words that have `letter` at that end.
    pub(crate) fn strip(
        &mut self,
        domain: Domain,
        end: End,
        letter: u16,
        budget: &Budget,
    ) -> Result<Option<Domain>, Exhausted> {
        let Domain::Regular(number) = domain else { return Ok(Some(Domain::Any)) };
        if !self.quotients.contains_key(&(number, end, letter)) {
            let dfa = self.regular(number);
            let rest = match end {
                End::Left => dfa.between(
                    dfa.step(0, letter.into()),
                    |state| dfa.is_accepting(state),
                    budget,
                )?,
                End::Right => dfa.between(
                    0,
                    |state| dfa.is_accepting(dfa.step(state, letter.into())),
                    budget,
                )?,
            };
            let rest = self.intern(rest);
            self.quotients.insert((number, end, letter), rest);
        }
        Ok(self.quotients[&(number, end, letter)])
    }

    /// Pairs `[prefixes, suffixes]` whose concatenations are together all ways to cut a word in two
    /// parts, of which one is known not to be empty.
    pub(crate) fn cuts(
        &mut self,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Vec<[Domain; 2]>, Exhausted> {
        let Domain::Regular(number) = domain else { return Ok(vec![[Domain::Any; 2]]) };
        if !self.cuts.contains_key(&number) {
            let (dfa, mut cuts) = (self.regular(number).clone(), Vec::new());
            for middle in (0..dfa.states()).filter(|&state| !dfa.is_dead(state)) {
                let prefixes = self.intern(dfa.between(0, |state| state == middle, budget)?);
                let suffixes =
                    self.intern(dfa.between(middle, |state| dfa.is_accepting(state), budget)?);
                if let (Some(prefixes), Some(suffixes)) = (prefixes, suffixes) {
                    cuts.push([prefixes, suffixes]);
                }
            }
            self.cuts.insert(number, cuts);
        }
        Ok(self.cuts[&number].clone())
    }
}

/// The most edges on a path from state 0, unless there is a cycle.
fn longest_path(states: usize, transitions: &[(usize, Letter, usize)]) -> Option<usize> {
    // For each state, the edges into it that are not followed yet.
    let mut waiting = vec![0; states];
    for &(_, _, to) in transitions {
        waiting[to] += 1;
    }
    let mut depth = vec![0; states];
    let mut ready = if waiting[0] == 0 { vec![0] } else { Vec::new() };
    while let Some(state) = ready.pop() {
        let first = transitions.partition_point(|&(from, ..)| from < state);
        for &(_, _, to) in transitions[first..].iter().take_while(|&&(from, ..)| from == state) {
            depth[to] = depth[to].max(depth[state] + 1);
            waiting[to] -= 1;
            if waiting[to] == 0 {
                ready.push(to);
            }
        }
    }
    if waiting.iter().any(|&count| count > 0) {
        return None;
    }
    depth.into_iter().max()
}
