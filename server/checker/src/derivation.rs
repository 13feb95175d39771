//! Replays derivations that may be far too long to write out.

pub(crate) mod spelling;

use std::cmp::Ordering;

use parikh_core::{Budget, Int, Vector, Word};
use spelling::Speller;

use crate::certificate::{Action, Derivations, Form, Part, Return, Symbol};
use crate::language::Production;
use crate::{Fault, Language, Locate, Site, Tested, item, require};

/// A form that a symbol has been seen to derive.
pub(crate) struct Derived<'a> {
    symbol: Symbol,
    pub(crate) counts: Vector,
    /// That of its first step, unless it is an exit or is pumped.
    pub(crate) production: Option<&'a Production>,
    /// Whether it does so on the empty stack only.
    needs_empty_stack: bool,
}

/// Orders a production against the counts and the symbols of a right side.
fn compare(own: &Production, counts: &Vector, symbols: impl Iterator<Item = Symbol>) -> Ordering {
    own.counts.cmp(counts).then_with(|| own.symbols().cmp(symbols))
}

impl Language {
    /// The vectors of the words that `derivations` show to be in the language.
    pub fn replay(&self, derivations: &Derivations, budget: &Budget) -> Tested<Vec<Vector>> {
        let forms = self.replay_forms(derivations, budget)?;
        Ok(derivations.words.iter().map(|&word| forms[word].counts.clone()).collect())
    }

    /// The first of those words, and its vector.
    pub fn spell(&self, derivations: &Derivations, budget: &Budget) -> Tested<(Word, Vector)> {
        let forms = self.replay_forms(derivations, budget)?;
        let first = derivations.words.first().ok_or(Fault::NoDerivation.into());
        let first = *first.at(Site::Key("words"))?;
        let speller = Speller::new(&derivations.forms, &forms, self.dimension, budget);
        Ok((speller.word(first, self.terminals)?, forms[first].counts.clone()))
    }

    fn replay_forms(&self, derivations: &Derivations, budget: &Budget) -> Tested<Vec<Derived<'_>>> {
        let mut sorted: Vec<Vec<&Production>> = Vec::new();
        for productions in &self.productions {
            budget.spend(1 + 4 * productions.len())?;
            let mut own = Vec::from_iter(productions);
            own.sort_by(|a, b| compare(a, &b.counts, b.symbols()));
            sorted.push(own);
        }
        let mut forms: Vec<Derived> = Vec::new();
        for at in 0..derivations.forms.len() {
            let derived = self
                .derive(&derivations.forms[..=at], &forms, &sorted, budget)
                .at(Site::Form(at))?;
            budget.spend(16 + derived.counts.cost())?;
            forms.push(derived);
        }
        for (at, &word) in derivations.words.iter().enumerate() {
            let form = item(&forms, word).at(Site::Word(at))?;
            require(form.symbol == self.start && self.is_word(form), Fault::Unfinished)
                .at(Site::Word(at))?;
        }
        Ok(forms)
    }

    fn is_word(&self, form: &Derived) -> bool {
        form.counts.iter().all(|(coordinate, _)| coordinate < self.dimension)
    }

    /// `outer` fits wherever `inner` does, so it can take the place of its own part again and again.
    fn pump(&self, outer: &Derived, inner: &Derived, times: &Int) -> Tested<Derived<'_>> {
        let turn = Derived {
            counts: &outer.counts - &inner.counts,
            production: None,
            symbol: outer.symbol,
            needs_empty_stack: outer.needs_empty_stack,
        };
        let fits = outer.symbol == inner.symbol && self.is_word(&turn);
        // A part that may stand on any stack may have been used on one that is not empty.
        let suits_stack = inner.needs_empty_stack || !outer.needs_empty_stack;
        require(fits && suits_stack && times.is_positive(), Fault::CycleMisfit)?;
        Ok(Derived { counts: inner.counts.plus_times(times, &turn.counts), ..turn })
    }

    /// What the last of `forms` derives, given what the `earlier` ones do. The productions of each
    /// symbol are `sorted`, since it can have thousands.
    fn derive<'a>(
        &'a self,
        forms: &[Form],
        earlier: &[Derived],
        sorted: &[Vec<&'a Production>],
        budget: &Budget,
    ) -> Tested<Derived<'a>> {
        let (symbol, action, counts, letters, parts, returns) = match &forms[earlier.len()] {
            &Form::Exit { symbol, marked } => {
                item(&self.productions, symbol as usize)?;
                let counts = Vector::unit(self.dimension + slot(symbol, marked) as usize);
                return Ok(Derived { symbol, counts, production: None, needs_empty_stack: false });
            }
            Form::Pumped { outer, inner, times } => {
                let (whole, part) = (item(earlier, *outer)?, item(earlier, *inner)?);
                budget.spend(earlier.len())?;
                require(path(forms, *outer, *inner).is_some(), Fault::OpenCycle)?;
                return self.pump(whole, part, times);
            }
            Form::Derived { symbol, action, counts, letters, parts, returns } => {
                (*symbol, *action, counts, letters, parts, returns)
            }
        };
        let parts: Vec<&Derived> =
            parts.iter().map(|&part| item(earlier, part)).collect::<Tested<_>>()?;
        let all = item(sorted, symbol as usize)?;
        let order = |own| compare(own, counts, parts.iter().map(|part| part.symbol));
        let productions = &all[all.partition_point(|own| order(own).is_lt())
            ..all.partition_point(|own| order(own).is_le())];
        budget.spend(productions.len())?;
        let fits = |own: &&Production| {
            own.action == action
                && own.counts == *counts
                && letters
                    .iter()
                    .all(|&(at, letter)| own.parts.get(at) == Some(&Part::Terminal(letter)))
                && own.symbols().eq(parts.iter().map(|part| part.symbol))
        };
        let production =
            productions.iter().copied().filter(fits).min_by_key(|own| own.needs_empty_stack);
        let production = production.ok_or(Fault::NoRule)?;
        self.apply(symbol, production, &parts, returns, earlier, budget).by_rule(production.rule)
    }

    fn apply<'a>(
        &self,
        symbol: Symbol,
        production: &'a Production,
        parts: &[&Derived],
        returns: &[Return],
        earlier: &[Derived],
        budget: &Budget,
    ) -> Tested<Derived<'a>> {
        let mut needs_empty_stack = production.needs_empty_stack;
        let mut counts =
            parts.iter().fold(production.counts.clone(), |sum, part| &sum + &part.counts);
        let is_push = matches!(production.action, Action::Push(_));
        require(is_push || returns.is_empty(), Fault::ReturnsDiffer)?;
        match production.action {
            Action::Keep => needs_empty_stack |= parts.iter().any(|part| part.needs_empty_stack),
            Action::Reset => require(self.is_word(parts[0]), Fault::PopsEmptyStack)?,
            Action::Push(index) => {
                require(!parts[0].needs_empty_stack, Fault::EmptyAfterPush)?;
                let mut unreplaced = counts.filter(|coordinate| coordinate >= self.dimension);
                counts = counts.filter(|coordinate| coordinate < self.dimension);
                for step in returns {
                    let form = item(earlier, step.form)?;
                    let pops = self.after_pop(step.exit, index) == Some(form.symbol);
                    require(pops && step.times.is_positive(), Fault::ReturnMisfit)?;
                    budget.spend(
                        counts.cost() + form.counts.cost() * (1 + step.times.excess_bits() / 512),
                    )?;
                    let exit = self.dimension + slot(step.exit, step.marked) as usize;
                    unreplaced.add_at(exit, &Int::ZERO - &step.times);
                    counts = counts.plus_times(&step.times, &form.counts);
                    needs_empty_stack |= form.needs_empty_stack;
                }
                require(unreplaced.is_zero(), Fault::ReturnsDiffer)?;
            }
        }
        Ok(Derived { symbol, counts, production: Some(production), needs_empty_stack })
    }
}

/// Where a replay counts an exit. Marked ones are counted apart.
pub(crate) fn slot(exit: Symbol, marked: bool) -> Symbol {
    2 * exit + Symbol::from(marked)
}

/// The forms on a way from `outer` down to `inner`, with both, if the one is a part of the other.
pub(crate) fn path(forms: &[Form], outer: usize, inner: usize) -> Option<Vec<usize>> {
    let (mut parents, mut pending) = (vec![None; forms.len()], vec![outer]);
    while let Some(number) = pending.pop() {
        let Form::Derived { parts, returns, .. } = &forms[number] else { continue };
        for part in parts.iter().copied().chain(returns.iter().map(|step| step.form)) {
            if parents[part].is_none() {
                parents[part] = Some(number);
                pending.push(part);
            }
        }
    }
    let mut path = Vec::from_iter(std::iter::successors(Some(inner), |&form| parents[form]));
    path.reverse();
    (path[0] == outer).then_some(path)
}
