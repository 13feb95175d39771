//! A grammar with just the words of a description.
//!
//! The numbers range over linear sets, so each is a base plus some *periods*, and each use of a
//! period adds a fixed word to some places of the pattern. Likewise each letter of a word is added to
//! each place of its variable. If the places that grow together are nested pairs, the grammar is
//! context-free. Otherwise it pushes the periods and the letters, and each place reads its own.

use parikh_automata::Dfa;
use parikh_core::{Budget, Exhausted, Grammar, Int, Item, Letter, Polynomial, Rule, Vector};
use parikh_sets::LinearSet;

use super::numbers::linear;
use super::words::{Counter, automaton, new_nonterminal};
use super::{Description, Exponent, Piece, constant};
use crate::Subject;
use crate::claim::Term;

/// The most symbols that one place may write, and the most places.
const LONGEST: usize = 20_000;
/// The most places that grow. Each takes a level of recursion.
const MOST_PLACES: usize = 200;

/// A part of a pattern without its reversals and constant powers.
#[derive(Clone)]
enum Block {
    Letter(Letter),
    Word { variable: usize, is_reversed: bool },
    Power(Vec<Item>, Exponent),
}

/// What makes a place grow.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Period(usize),
    Variable(usize),
}

enum Place {
    Fixed(Item),
    /// Each use of the period adds this word.
    Period(usize, Vec<Item>),
    /// A variable that stands in several places.
    Copy {
        variable: usize,
        is_reversed: bool,
    },
    /// This word, times a factor for each use of each period.
    Tower(Vec<Item>, Vec<usize>),
}

impl Place {
    fn source(&self) -> Option<Source> {
        match *self {
            Self::Period(period, _) => Some(Source::Period(period)),
            Self::Copy { variable, .. } => Some(Source::Variable(variable)),
            Self::Fixed(_) | Self::Tower(..) => None,
        }
    }
}

fn blocks(pieces: &[Piece]) -> Option<Vec<Block>> {
    let mut all = Vec::new();
    for piece in pieces {
        match piece {
            &Piece::Letter(letter) => all.push(Block::Letter(letter)),
            &Piece::Word(variable) => all.push(Block::Word { variable, is_reversed: false }),
            Piece::Reversed(inner) => {
                all.extend(blocks(inner)?.into_iter().rev().map(|block| match block {
                    Block::Letter(_) => block,
                    Block::Word { variable, is_reversed } => {
                        Block::Word { variable, is_reversed: !is_reversed }
                    }
                    Block::Power(word, times) => {
                        Block::Power(word.into_iter().rev().collect(), times)
                    }
                }))
            }
            Piece::Power(inner, times @ Exponent::Polynomial(own)) if own.degree() == 0 => {
                // An exponent inside could be negative, even where it is repeated no times.
                let times = times.value(&[]).filter(|&it| it > 0 || constant(inner).is_some())?;
                let inner = blocks(inner)?;
                let length = inner.len().checked_mul(times).filter(|&it| it <= LONGEST)?;
                all.extend(inner.into_iter().cycle().take(length));
            }
            Piece::Power(inner, times) => all.push(Block::Power(
                constant(inner)?.into_iter().map(Item::Terminal).collect(),
                times.clone(),
            )),
        }
    }
    (all.len() <= LONGEST).then_some(all)
}

fn repeated(word: &[Item], times: Option<usize>) -> Result<Vec<Item>, Exhausted> {
    let times = times.filter(|times| times.saturating_mul(word.len()) <= LONGEST);
    Ok(word.iter().cycle().take(word.len() * times.ok_or(Exhausted::Size)?).cloned().collect())
}

/// If an automaton accepts all words over some letters and no others, those letters.
fn alphabet(automaton: &Dfa) -> Option<Vec<Letter>> {
    let live = automaton.live_transitions();
    let is_free =
        automaton.is_accepting(0) && live.iter().all(|&(from, _, to)| (from, to) == (0, 0));
    is_free.then(|| live.iter().map(|transition| transition.1).collect())
}

struct Translation<'a> {
    grammar: Grammar,
    /// For each variable that is a word, the values that it may have.
    automata: Vec<Dfa>,
    is_mirrored: bool,
    budget: &'a Budget,
}

impl Description {
    /// `None` if no grammar is known for it. With `is_mirrored`, a word that may be anything is
    /// pushed from its last letter on.
    pub(in crate::claim) fn subject(
        &self,
        is_mirrored: bool,
        budget: &Budget,
    ) -> Result<Option<Subject>, Exhausted> {
        let Some(mut blocks) = blocks(&self.pattern) else { return Ok(None) };
        let (letters, variables) = (self.letters, self.is_number.len());
        let conjuncts = Vec::from_iter(self.conditions.iter().flat_map(|own| own.conjuncts()));
        let (mut automata, mut counting) =
            (vec![Dfa::universal(letters); variables], vec![Vec::new(); variables]);
        // A word that is tied to others counts as its length, with any letter for each unit.
        let (mut arithmetic, mut measured) = (Vec::new(), self.clone());
        for variables in conjuncts.iter().map(|own| own.variables()).filter(|all| all.len() > 1) {
            variables.into_iter().for_each(|variable| measured.is_number[variable] = true);
        }
        for claim in &conjuncts {
            match claim.variables()[..] {
                [word] if measured.is_number[word] && claim.terms == [Term::Length(word)] => {
                    arithmetic.push(claim.clone())
                }
                [word] if !self.is_number[word] => match automaton(claim, letters, budget)? {
                    Some(own) => automata[word] = automata[word].intersection(&own, budget)?,
                    None => counting[word].push(claim),
                },
                _ => arithmetic.push(claim.clone()),
            }
        }
        let Some(sets) = measured.numbers(&arithmetic, budget)? else { return Ok(None) };
        let grammar = Grammar { terminals: letters, nonterminals: 1, start: 0, rules: Vec::new() };
        let mut own = Translation { grammar, automata, is_mirrored, budget };
        // The nonterminal of each variable that stands in just one place.
        let (mut alone, mut restriction) = (vec![None; variables], None);
        for word in (0..variables).filter(|&variable| !self.is_number[variable]) {
            let uses = Vec::from_iter(blocks.iter().filter_map(|block| match *block {
                Block::Word { variable, is_reversed } if variable == word => Some(is_reversed),
                _ => None,
            }));
            if measured.is_number[word] {
                let is_free = uses.len() == 1 && counting[word].is_empty();
                let Some(letters) = alphabet(&own.automata[word]).filter(|_| is_free) else {
                    return Ok(None);
                };
                let any = new_nonterminal(&mut own.grammar);
                own.grammar.rules.extend(
                    letters.into_iter().map(|it| Rule::plain(any, vec![Item::Terminal(it)])),
                );
                let length =
                    Exponent::Polynomial(Polynomial::linear(&Vector::unit(word), Int::ZERO));
                for block in blocks
                    .iter_mut()
                    .filter(|it| matches!(it, Block::Word { variable, .. } if *variable == word))
                {
                    *block = Block::Power(vec![Item::call(any)], length.clone());
                }
                continue;
            }
            alone[word] = match (&uses[..], Counter::of(&counting[word], letters)) {
                (&[is_reversed], _) if counting[word].is_empty() => {
                    let body = |letter, next| {
                        if is_reversed { vec![next, letter] } else { vec![letter, next] }
                    };
                    Some(own.along(
                        word,
                        |letter, next| body(Item::Terminal(letter), Item::call(next)),
                        &[],
                    ))
                }
                ([_, ..], _) if counting[word].is_empty() => None,
                ([false], Some(counter)) => {
                    let allowed = alphabet(&own.automata[word]);
                    if allowed.is_none() && blocks.len() > 1 {
                        return Ok(None);
                    }
                    restriction = allowed.is_none().then(|| own.automata[word].clone());
                    Some(
                        counter
                            .add_to(&mut own.grammar, &allowed.unwrap_or((0..letters).collect())),
                    )
                }
                _ => return Ok(None),
            };
        }
        for set in &sets {
            let Some(places) = places(&blocks, set, &alone)? else { return Ok(None) };
            budget.spend(16 * places.len())?;
            let before = (own.grammar.rules.len(), own.grammar.nonterminals);
            let body = match own.nested(&places, &places)? {
                Some(body) => body,
                None => {
                    own.grammar.rules.truncate(before.0);
                    own.grammar.nonterminals = before.1;
                    own.with_stack(&places, set.periods.len())?
                }
            };
            own.grammar.rules.push(Rule::plain(0, body));
        }
        Ok(Some(Subject::Grammar(tidied(own.grammar), restriction)))
    }
}

/// A start symbol that only hands over to another nonterminal gives way to it.
fn tidied(mut grammar: Grammar) -> Grammar {
    loop {
        let own = Vec::from_iter(grammar.rules.iter().filter(|rule| rule.head == grammar.start));
        match own[..] {
            [rule]
                if let [Item::Call { target, push, .. }] = &rule.body[..]
                    && push.is_empty()
                    && *target > grammar.start =>
            {
                grammar.start = *target;
            }
            _ => return grammar,
        }
    }
}

/// The places of a pattern whose numbers range over one linear set. `None` if an exponent is not linear.
fn places(
    blocks: &[Block],
    set: &LinearSet,
    alone: &[Option<usize>],
) -> Result<Option<Vec<Place>>, Exhausted> {
    let grows = |block: &Block, period: usize| match block {
        Block::Power(_, Exponent::Polynomial(own)) => {
            linear(own).is_some_and(|(form, _)| !form.dot(&set.periods[period]).is_zero())
        }
        _ => false,
    };
    let mut places = Vec::new();
    for (at, block) in blocks.iter().enumerate() {
        match *block {
            Block::Letter(letter) => places.push(Place::Fixed(Item::Terminal(letter))),
            Block::Word { variable, is_reversed } => places.push(match alone[variable] {
                Some(nonterminal) => Place::Fixed(Item::call(nonterminal)),
                None => Place::Copy { variable, is_reversed },
            }),
            Block::Power(ref word, Exponent::Exponential(base, variable)) => {
                let power = |exponent: Int| base.checked_pow(exponent.to_usize()?.try_into().ok()?);
                let factors = set
                    .periods
                    .iter()
                    .map(|it| power(it.get(variable)).filter(|&it| it <= LONGEST));
                let factors = factors.collect::<Option<_>>().ok_or(Exhausted::Size)?;
                places.push(Place::Tower(repeated(word, power(set.base.get(variable)))?, factors));
            }
            Block::Power(ref word, Exponent::Polynomial(ref own)) => {
                let Some((form, constant)) = linear(own) else { return Ok(None) };
                // Powers of one word commute, so they can stand in the order that nests best.
                let mut growing = Vec::new();
                for period in (0..set.periods.len()).filter(|&period| grows(block, period)) {
                    let other =
                        (0..blocks.len()).find(|&it| it != at && grows(&blocks[it], period));
                    let (other, tie) = (other.unwrap_or(at), period as isize);
                    let order = (
                        other >= at,
                        other > at,
                        usize::MAX - other,
                        if other < at { -tie } else { tie },
                    );
                    let added = repeated(word, form.dot(&set.periods[period]).to_usize())?;
                    growing.push((order, Place::Period(period, added)));
                }
                growing.sort_by_key(|own| own.0);
                let later = growing.split_off(growing.partition_point(|own| !own.0.0));
                let fixed = repeated(word, (form.dot(&set.base) + constant).to_usize())?;
                places.extend(growing.into_iter().map(|own| own.1));
                places.extend(fixed.into_iter().map(Place::Fixed));
                places.extend(later.into_iter().map(|own| own.1));
            }
        }
        if places.len() > 4 * LONGEST {
            return Err(Exhausted::Size);
        }
    }
    let growing = places.iter().filter(|place| !matches!(place, Place::Fixed(_))).count();
    if growing > MOST_PLACES { Err(Exhausted::Size) } else { Ok(Some(places)) }
}

impl Translation<'_> {
    /// A nonterminal for each state of a variable's automaton. It gives that of the start.
    fn along(
        &mut self,
        variable: usize,
        step: impl Fn(Letter, usize) -> Vec<Item>,
        last: &[Item],
    ) -> usize {
        let (automaton, first) = (&self.automata[variable], self.grammar.nonterminals);
        self.grammar.nonterminals += automaton.states();
        for (from, letter, to) in automaton.live_transitions() {
            self.grammar.rules.push(Rule::plain(first + from, step(letter, first + to)));
        }
        for state in (0..automaton.states()).filter(|&state| automaton.is_accepting(state)) {
            self.grammar.rules.push(Rule::plain(first + state, last.to_vec()));
        }
        first
    }

    /// A context-free right side for some of `all` places, if they nest.
    fn nested(
        &mut self,
        mut places: &[Place],
        all: &[Place],
    ) -> Result<Option<Vec<Item>>, Exhausted> {
        let mut body = Vec::new();
        while let Some((first, rest)) = places.split_first() {
            places = rest;
            if let Place::Fixed(item) = first {
                body.push(item.clone());
                continue;
            }
            self.budget.spend(all.len())?;
            let is_partner =
                |other: &Place| other.source().is_some() && other.source() == first.source();
            let (inner, second) = match (
                all.iter().filter(|it| is_partner(it)).count(),
                rest.iter().position(is_partner),
            ) {
                (1, _) => (&rest[..0], None),
                (2, Some(at)) => {
                    places = &rest[at + 1..];
                    (&rest[..at], Some(&rest[at]))
                }
                _ => return Ok(None),
            };
            let Some(inner) = self.nested(inner, all)? else { return Ok(None) };
            body.push(Item::call(match (first, second) {
                (Place::Period(_, before), _) => {
                    let head = new_nonterminal(&mut self.grammar);
                    let after =
                        if let Some(Place::Period(_, after)) = second { &after[..] } else { &[] };
                    let again = [before, &[Item::call(head)][..], after].concat();
                    self.grammar.rules.extend([again, inner].map(|body| Rule::plain(head, body)));
                    head
                }
                (
                    &Place::Copy { variable, is_reversed },
                    Some(Place::Copy { is_reversed: other, .. }),
                ) if is_reversed != *other
                    && (!is_reversed || alphabet(&self.automata[variable]).is_some()) =>
                {
                    let around = |letter, next| {
                        vec![Item::Terminal(letter), Item::call(next), Item::Terminal(letter)]
                    };
                    self.along(variable, around, &inner)
                }
                _ => return Ok(None),
            }));
        }
        Ok(Some(body))
    }

    /// The periods are the first indices, and then come the letters of each variable that is copied.
    fn with_stack(&mut self, places: &[Place], periods: usize) -> Result<Vec<Item>, Exhausted> {
        let mut copied = Vec::new();
        let mut indices = Vec::from_iter((0..periods).map(|period| (Source::Period(period), 0)));
        for source in places.iter().filter_map(Place::source) {
            if let Source::Variable(variable) = source
                && !copied.contains(&variable)
            {
                copied.push(variable);
                let mut letters = Vec::from_iter(
                    self.automata[variable].live_transitions().iter().map(|it| it.1),
                );
                letters.sort_unstable();
                letters.dedup();
                indices.extend(letters.into_iter().map(|letter| (source, letter)));
            }
        }
        let mut body = Vec::new();
        for place in places {
            if let Place::Fixed(item) = place {
                body.push(item.clone());
                continue;
            }
            let head = new_nonterminal(&mut self.grammar);
            body.push(Item::call(head));
            for (index, &(source, letter)) in indices.iter().enumerate() {
                let body = self.after_pop(place, source, letter, Item::call(head));
                self.budget.spend(16 + body.len())?;
                self.grammar.rules.push(Rule { pop: vec![index], ..Rule::plain(head, body) });
            }
            let last = if let Place::Tower(word, _) = place { word.clone() } else { Vec::new() };
            self.grammar.rules.push(Rule { whole_stack: true, ..Rule::plain(head, last) });
        }
        let pushing = |target, index| vec![Item::Call { target, push: vec![index], fresh: false }];
        for variable in copied {
            let index =
                |letter| indices.iter().position(|&it| it == (Source::Variable(variable), letter));
            let step =
                |letter, next| pushing(next, index(letter).expect("each letter has an index"));
            body = vec![Item::call(self.along(variable, step, &body))];
        }
        if periods > 0 {
            let head = new_nonterminal(&mut self.grammar);
            let bodies = (0..periods).map(|period| pushing(head, period)).chain([body]);
            self.grammar.rules.extend(bodies.map(|body| Rule::plain(head, body)));
            body = vec![Item::call(head)];
        }
        Ok(body)
    }

    /// What a place becomes by popping one index, where `rest` reads what is below that.
    fn after_pop(&self, place: &Place, source: Source, letter: Letter, rest: Item) -> Vec<Item> {
        match (place, source) {
            (Place::Tower(_, factors), Source::Period(period)) => vec![rest; factors[period]],
            _ if place.source() != Some(source) => vec![rest],
            (Place::Period(_, word), _) => [word, &[rest][..]].concat(),
            (&Place::Copy { variable, is_reversed }, _) => {
                let is_mirrored = self.is_mirrored && alphabet(&self.automata[variable]).is_some();
                let letter = Item::Terminal(letter);
                if is_reversed == is_mirrored { vec![rest, letter] } else { vec![letter, rest] }
            }
            _ => vec![rest],
        }
    }
}
