//! The word of a derivation that has been replayed, however long it is.
//!
//! A form is spelled once for each way to fill its exits. The occurrences of an exit are alike, so
//! it does not matter which of them gets which return: each choice gives a word of the language.

use parikh_core::{Budget, Exhausted, Int, Letter, Turns, Word, WordId, Words, deep};
use rustc_hash::FxHashMap;

use super::{Derived, path, slot};
use crate::certificate::{Action, Form, Part, Symbol};

/// Spelling takes longer only if the stacks are exponentially deep.
const STEPS: u64 = 40_000_000;
/// The most exits of a form that is pumped. Each is a variable of its turns.
const MOST_VARIABLES: usize = 10_000;
/// Letters from here on stand for the variables of a turn.
const FIRST_VARIABLE: Letter = usize::MAX / 2;

/// The values of the occurrences of exits: `(exit, value, how many in a row)`, by rising exit.
pub type Occurrences<V> = Vec<(Symbol, V, Int)>;

/// Takes from `rest` the occurrences for as many copies of a form with these `exits` as get the
/// same ones, at least 1 and at most `most`. Returns those of one copy, and the number of copies.
pub fn deal<'a, V: Copy>(
    rest: &mut Occurrences<V>,
    exits: impl Iterator<Item = (Symbol, &'a Int)> + Clone,
    most: &Int,
) -> (Occurrences<V>, Int) {
    let first = |rest: &Occurrences<V>, exit: Symbol| {
        let start = rest.partition_point(|run| run.0 < exit);
        start + rest[start..].iter().take_while(|run| run.2.is_zero()).count()
    };
    let alike = exits.clone().map(|(exit, times)| rest[first(rest, exit)].2.div_floor(times));
    let copies = alike.fold(most.clone(), Int::min).max(Int::ONE);
    let mut own = Vec::new();
    for (exit, times) in exits {
        let mut lacking = times.clone();
        while lacking.is_positive() {
            let at = first(rest, exit);
            let taken = lacking.clone().min(rest[at].2.clone());
            rest[at].2 -= &(&taken * &copies);
            lacking -= &taken;
            own.push((exit, rest[at].1, taken));
        }
    }
    (own, copies)
}

pub(crate) struct Speller<'a> {
    forms: &'a [Form],
    /// What the replay has found out about each form.
    derived: &'a [Derived<'a>],
    dimension: usize,
    words: Words,
    known: FxHashMap<(usize, Occurrences<WordId>), WordId>,
    /// What all the turns of a pumped form do.
    turns: FxHashMap<usize, Turns>,
    next_variable: Letter,
    budget: Budget,
}

/// The one place in a turn where the next turn goes.
struct Hole<'a> {
    /// The forms that are still to be passed on the way down to it.
    path: &'a [usize],
    /// The variable that stands for its word.
    below: WordId,
    /// The values that its exits are given.
    exits: &'a mut Vec<WordId>,
}

impl<'a> Speller<'a> {
    pub(crate) fn new(
        forms: &'a [Form],
        derived: &'a [Derived<'a>],
        dimension: usize,
        budget: &Budget,
    ) -> Self {
        let (words, known, turns) = Default::default();
        let (next_variable, budget) = (FIRST_VARIABLE, budget.with_steps(STEPS));
        Self { forms, derived, dimension, words, known, turns, next_variable, budget }
    }

    /// The word of a form without exits. If that takes too long, it says nothing but the length.
    pub(crate) fn word(mut self, form: usize, terminals: usize) -> Result<Word, Exhausted> {
        let counts = self.derived[form].counts.filter(|coordinate| coordinate < terminals);
        // The counts say all about a word of one letter, however deep its derivation.
        if counts.support() <= 1 {
            let word = self.words.power(counts.leading());
            return Ok(self.words.word(word));
        }
        match self.spell(form, Vec::new()) {
            Ok(word) => Ok(self.words.word(word)),
            Err(Exhausted::Steps | Exhausted::Size) => Ok(Word::omitted(counts.total())),
            Err(reason) => Err(reason),
        }
    }

    fn exits(&self, form: usize) -> impl Iterator<Item = (Symbol, &'a Int)> + Clone + use<'a> {
        let dimension = self.dimension;
        let counts = self.derived[form].counts.iter();
        counts.filter_map(move |(at, times)| Some((at.checked_sub(dimension)? as Symbol, times)))
    }

    fn spell(&mut self, form: usize, exits: Occurrences<WordId>) -> Result<WordId, Exhausted> {
        let key = (form, exits);
        if let Some(&word) = self.known.get(&key) {
            return Ok(word);
        }
        let word = match &self.forms[form] {
            Form::Exit { .. } => return Ok(key.1[0].1),
            Form::Derived { .. } => deep(|| self.spell_step(form, key.1.clone(), None))?,
            Form::Pumped { outer, inner, times } => {
                let turns = deep(|| self.turns(form, [*outer, *inner], times))?;
                let above = one_by_one(&key.1);
                let exits_below = turns.exits_below(&above, &mut self.words);
                let below = deep(|| self.spell(*inner, self.filled_with(*inner, &exits_below)))?;
                turns.word(&above, below, &mut self.words)
            }
        };
        self.known.insert(key, word);
        Ok(word)
    }

    /// Spells a form in which there may be a hole.
    fn spell_around(
        &mut self,
        form: usize,
        exits: Occurrences<WordId>,
        hole: Option<Hole>,
    ) -> Result<WordId, Exhausted> {
        let Some(hole) = hole else { return self.spell(form, exits) };
        if let [_] = hole.path {
            *hole.exits = one_by_one(&exits);
            return Ok(hole.below);
        }
        deep(|| self.spell_step(form, exits, Some(Hole { path: &hole.path[1..], ..hole })))
    }

    fn spell_step(
        &mut self,
        form: usize,
        mut rest: Occurrences<WordId>,
        mut hole: Option<Hole>,
    ) -> Result<WordId, Exhausted> {
        let (Form::Derived { action, parts, returns, .. }, Some(production)) =
            (&self.forms[form], self.derived[form].production)
        else {
            unreachable!("a path only passes steps, and each has its production")
        };
        // The returns of a push share the exits, and their words fill those of its one part.
        if let Action::Push(_) = action {
            let mut filled: Occurrences<WordId> = Vec::new();
            for step in returns {
                let (exit, mut left) = (slot(step.exit, step.marked), step.times.clone());
                while left.is_positive() {
                    let own_hole = hole.take_if(|hole| hole.path[0] == step.form);
                    let most = if own_hole.is_some() { &Int::ONE } else { &left };
                    self.budget.spend(64 + rest.len())?;
                    let (own, copies) = deal(&mut rest, self.exits(step.form), most);
                    let word = self.spell_around(step.form, own, own_hole)?;
                    left -= &copies;
                    match filled.last_mut() {
                        Some(last) if (last.0, last.1) == (exit, word) => last.2 += &copies,
                        _ => filled.push((exit, word, copies)),
                    }
                }
            }
            filled.sort_by_key(|run| run.0);
            return self.spell_around(parts[0], filled, hole);
        }
        let (mut parts, mut pieces) = (parts.iter().copied(), Vec::new());
        for part in &production.parts {
            if let Part::Terminal(letter) = *part {
                pieces.push(self.words.letter(letter));
                continue;
            }
            let part = parts.next().expect("the replay has matched the symbols");
            self.budget.spend(64 + rest.len())?;
            let (own, _) = deal(&mut rest, self.exits(part), &Int::ONE);
            pieces.push(self.spell_around(part, own, hole.take_if(|hole| hole.path[0] == part))?);
        }
        Ok(self.words.concat(&pieces))
    }

    /// Spells one turn with variables for the exits and for the word below, and repeats it.
    fn turns(
        &mut self,
        pumped: usize,
        [outer, inner]: [usize; 2],
        times: &Int,
    ) -> Result<Turns, Exhausted> {
        if let Some(turns) = self.turns.get(&pumped) {
            return Ok(turns.clone());
        }
        let count = self.exits(pumped).map(|exit| exit.1.clone()).sum::<Int>().to_usize();
        let count = count.filter(|&count| count <= MOST_VARIABLES).ok_or(Exhausted::Size)?;
        self.budget.spend(self.forms.len() * (1 + count))?;
        let first = self.next_variable;
        self.next_variable += count + 1;
        let variables: Vec<WordId> =
            (first..=first + count).map(|own| self.words.letter(own)).collect();
        let path = path(self.forms, outer, inner).expect("the replay has closed the cycle");
        let mut exits = Vec::new();
        let hole = Hole { path: &path, below: variables[count], exits: &mut exits };
        let whole = self.spell_around(outer, self.filled_with(outer, &variables), Some(hole))?;
        let turn = Turns::one(whole, &exits, first, &mut self.words);
        let turns = turn.repeated(times, &mut self.words, &self.budget)?;
        self.turns.insert(pumped, turns.clone());
        Ok(turns)
    }

    /// Gives the few exits of a form these values in turn.
    fn filled_with(&self, form: usize, values: &[WordId]) -> Occurrences<WordId> {
        let exits = self.exits(form).flat_map(|(exit, times)| vec![exit; few(times)]);
        exits.zip(values).map(|(exit, &value)| (exit, value, Int::ONE)).collect()
    }
}

fn one_by_one(occurrences: &Occurrences<WordId>) -> Vec<WordId> {
    occurrences.iter().flat_map(|(_, value, times)| vec![*value; few(times)]).collect()
}

fn few(exits: &Int) -> usize {
    exits.to_usize().expect("the turns have counted the exits")
}
