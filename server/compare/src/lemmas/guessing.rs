//! The lemmas that short words do not refute.

use std::rc::Rc;

use indexmap::IndexSet;
use parikh_core::efforts::comparison::{GUESSING_LENGTH, SHORTEST_GUESSING};
use parikh_core::{Budget, Exhausted};
use parikh_inclusion::{Pair, Production, Symbol};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::profile::{Profile, Profiles, colours};
use crate::{Node, Table, Words};

/// Which lemmas are guessed. Each takes in those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// Between two nonterminals that seem to have the same words.
    Twins,
    /// With one symbol on one side, and at most two on the other.
    Pairs,
    /// With at most three symbols on a side, and four in all.
    Triples,
}

pub(super) struct Guess {
    pub(super) left: Vec<Symbol>,
    pub(super) right: Vec<Symbol>,
    pub(super) pivot: usize,
    pub(super) rank: u8,
    pub(super) has_failed: bool,
    /// Whether it has a proof from guesses that still stand.
    pub(super) is_proved: bool,
}

/// A right side for some left side, and the least reach that has that lemma.
pub(super) type Offer = (Reach, Rc<[Symbol]>);

pub(super) struct Guesses<'p> {
    pub(super) pair: &'p Pair,
    pub(super) reach: Reach,
    pub(super) all: Vec<Guess>,
    numbers: FxHashMap<(Vec<Symbol>, Vec<Symbol>, usize), usize>,
    /// For each symbol, whether it is a terminal or belongs to the right grammar.
    is_right: Vec<bool>,
    /// The nonterminals of the right grammar, and then the short factors of its rules.
    rights: Vec<(Rc<[Symbol]>, Profile)>,
    offers: FxHashMap<Vec<Symbol>, Rc<[Offer]>>,
    /// The rules of the left grammar with twins for all its nonterminals, where the right one lacks them.
    pub(super) borrowed: Rc<[Production]>,
    profiles: Profiles,
    colours: Vec<Vec<u64>>,
    words: Words,
    table: Table,
    /// The words of forms of several symbols, for as many lengths as were needed.
    sets: FxHashMap<Vec<Symbol>, Vec<Node>>,
}

impl<'p> Guesses<'p> {
    pub(super) fn new(
        pair: &'p Pair,
        reach: Reach,
        nodes: usize,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let skeleton = &pair.skeleton;
        budget.spend(64 * skeleton.rules.len())?;
        let (mut words, mut table) = (Words::default(), Table::new(skeleton, &pair.starts));
        let nodes = nodes + skeleton.rules.len();
        while table.lengths() < SHORTEST_GUESSING
            || table.lengths() <= GUESSING_LENGTH && words.size() < nodes
        {
            table.grow(&mut words, budget)?;
        }
        let (profiles, own) = (Profiles::new(skeleton), skeleton.below(pair.starts[1]));
        let mut is_right =
            Vec::from_iter((0..skeleton.symbols()).map(|it| skeleton.is_terminal(it)));
        own.iter().for_each(|&symbol| is_right[symbol] = true);
        let mut rights: IndexSet<&[Symbol], FxBuildHasher> = own.chunks(1).collect();
        for size in (2..=3).filter(|_| reach > Reach::Twins) {
            let factors =
                own.iter().flat_map(|&it| skeleton.bodies(it)).flat_map(|it| it.windows(size));
            rights.extend(
                factors.filter(|factor| factor.iter().any(|&it| !skeleton.is_terminal(it))),
            );
        }
        let rights = rights.into_iter().map(|form| (form.into(), profiles.of_form(form))).collect();
        let (all, numbers, offers, borrowed, sets) = Default::default();
        let colours = colours(skeleton);
        let mut guesses = Self {
            pair,
            reach,
            all,
            numbers,
            is_right,
            rights,
            offers,
            borrowed,
            profiles,
            colours,
            words,
            table,
            sets,
        };
        if reach > Reach::Twins {
            guesses.borrowed = guesses.borrow_rules(budget)?.into();
        }
        Ok(guesses)
    }

    /// Inlining takes a rule away, but leaves it true.
    fn borrow_rules(&mut self, budget: &Budget) -> Result<Vec<Production>, Exhausted> {
        let (skeleton, mut borrowed) = (&self.pair.skeleton, Vec::new());
        for head in skeleton.below(self.pair.starts[0]) {
            let Some(twin) = self.twin(head, budget)? else { continue };
            for body in skeleton.bodies(head).filter(|body| body.len() > 2) {
                let twins = body
                    .iter()
                    .map(|&it| self.twin(it, budget))
                    .collect::<Result<Option<Vec<_>>, _>>()?;
                budget.spend(skeleton.rules_of[twin].len())?;
                if let Some(body) =
                    twins.filter(|own| skeleton.bodies(twin).all(|other| other != own))
                {
                    borrowed.push(Production { head: twin, body });
                }
            }
        }
        Ok(borrowed)
    }

    /// A lemma about the right grammar alone needs none about the left one, so it ranks lower.
    pub(super) fn rank(&self, left: &[Symbol]) -> u8 {
        u8::from(!left.iter().all(|&symbol| self.is_right[symbol]))
    }

    pub(super) fn number(&mut self, left: &[Symbol], right: &[Symbol], pivot: usize) -> usize {
        let (next, rank) = (self.all.len(), self.rank(left));
        let number = *self.numbers.entry((left.into(), right.into(), pivot)).or_insert(next);
        if number == next {
            let (left, right) = (left.into(), right.into());
            self.all.push(Guess { left, right, pivot, rank, has_failed: false, is_proved: false });
        }
        number
    }

    /// For how many levels the rules of two symbols look the same.
    pub(super) fn likeness(&self, one: Symbol, other: Symbol) -> usize {
        self.colours.iter().take_while(|colours| colours[one] == colours[other]).count()
    }

    /// A symbol of the right grammar that seems to have the same words.
    pub(super) fn twin(
        &mut self,
        symbol: Symbol,
        budget: &Budget,
    ) -> Result<Option<Symbol>, Exhausted> {
        if self.is_right[symbol] {
            return Ok(Some(symbol));
        }
        Ok(self
            .offers(&[symbol], budget)?
            .first()
            .filter(|it| it.0 == Reach::Twins)
            .map(|it| it.1[0]))
    }

    /// The right sides that may hold each word of `left`, the likeliest first.
    pub(super) fn offers(
        &mut self,
        left: &[Symbol],
        budget: &Budget,
    ) -> Result<Rc<[Offer]>, Exhausted> {
        budget.spend(8)?;
        if let Some(known) = self.offers.get(left) {
            return Ok(known.clone());
        }
        let (profile, mut offers) = (self.profiles.of_form(left), Vec::<Offer>::new());
        budget.spend(32 + self.rights.len() / 2)?;
        for at in 0..self.rights.len() {
            let (right, theirs) = &self.rights[at];
            let reach = match (left.len(), right.len()) {
                (1, 1) if profile == *theirs => Reach::Twins,
                (1, 1 | 2) | (2, 1) => Reach::Pairs,
                (1, 3) | (2, 2) | (3, 1) => Reach::Triples,
                _ => break,
            };
            if reach > self.reach || !profile.may_lie_in(theirs) || **right == *left {
                continue;
            }
            let right = right.clone();
            if !self.follows(left, &right, &offers, budget)?
                && self.seems_to_lie_in(left, &right, budget)?
            {
                let is_twin =
                    reach == Reach::Twins && self.seems_to_lie_in(&right, left, budget)?;
                offers.push((if is_twin { reach } else { reach.max(Reach::Pairs) }, right));
            }
        }
        offers.sort_by_key(|(reach, right)| {
            (*reach, std::cmp::Reverse(self.likeness(left[0], right[0])))
        });
        let offers: Rc<[Offer]> = offers.into();
        self.offers.insert(left.into(), offers.clone());
        Ok(offers)
    }

    /// Whether a lemma adds nothing to smaller ones, among them the `earlier` offers for its left side.
    fn follows(
        &mut self,
        left: &[Symbol],
        right: &[Symbol],
        earlier: &[Offer],
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let skeleton = &self.pair.skeleton;
        let is_known =
            |symbol: Symbol| left == [symbol] || earlier.iter().any(|it| *it.1 == [symbol]);
        if right.len() > 1 && skeleton.sole_places(right).into_iter().any(|at| is_known(right[at]))
        {
            return Ok(true);
        }
        let (&[a, b], &[c, d]) = (left, right) else { return Ok(false) };
        let mut lies_in = |small, large| {
            Ok::<_, Exhausted>(
                small == large || self.offers(&[small], budget)?.iter().any(|it| *it.1 == [large]),
            )
        };
        Ok(lies_in(a, c)? && lies_in(b, d)?)
    }

    /// `false` is certain.
    pub(super) fn seems_to_lie_in(
        &mut self,
        left: &[Symbol],
        right: &[Symbol],
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let profile = self.profiles.of_form(left);
        if !profile.may_lie_in(&self.profiles.of_form(right)) {
            return Ok(false);
        }
        for length in profile.shortest..self.table.lengths() {
            let (small, large) =
                (self.set(left, length, budget)?, self.set(right, length, budget)?);
            if !self.words.lies_in(small, large, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn set(&mut self, form: &[Symbol], length: usize, budget: &Budget) -> Result<Node, Exhausted> {
        budget.spend(4)?;
        let (first, rest) = match form {
            [only] => return Ok(self.table.set(*only, length)),
            [first, rest @ ..] => (*first, rest),
            [] => return Ok(if length == 0 { Node::EMPTY_WORD } else { Node::NONE }),
        };
        while self.sets.get(form).map_or(0, Vec::len) <= length {
            let (next, mut set) = (self.sets.get(form).map_or(0, Vec::len), Node::NONE);
            for own in 0..=next {
                let before = self.table.set(first, own);
                if before != Node::NONE {
                    let after = self.set(rest, next - own, budget)?;
                    let product = self.words.product(before, after, budget)?;
                    set = self.words.union(set, product, budget)?;
                }
            }
            self.sets.entry(form.into()).or_default().push(set);
        }
        Ok(self.sets[form][length])
    }
}
