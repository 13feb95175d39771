//! The rules that replace an equation by others. They change no value.

use parikh_automata::{Equation, Symbol};
use parikh_checker::{Fault, Tested, item, require};
use parikh_core::{Exhausted, Int, Vector};

use super::{Balance, Child};
use crate::languages::Languages;

/// The most letters of a gap, each of whose orders is a child.
const WIDEST_GAP: usize = 6;

type Sides<'a> = [&'a [Symbol]; 2];

/// What comes before the places, and what comes after them.
fn parts(Equation([left, right]): &Equation, places: [usize; 2]) -> Tested<[Sides<'_>; 2]> {
    let halves = left.split_at_checked(places[0]).zip(right.split_at_checked(places[1]));
    let (left, right) = halves.ok_or(Fault::Dangling)?;
    Ok([[left.0, right.0], [left.1, right.1]])
}

impl Child {
    /// Takes out an equation, which may be written either way round.
    fn remove(&mut self, Equation([left, right]): &Equation) -> Tested {
        let is_it =
            |Equation([a, b]): &Equation| [a, b] == [left, right] || [b, a] == [left, right];
        let at = self.system.equations.iter().position(is_it).ok_or(Fault::FalseRule)?;
        self.system.equations.remove(at);
        Ok(())
    }

    fn with(mut self, equations: impl IntoIterator<Item = [Vec<Symbol>; 2]>) -> Self {
        equations.into_iter().for_each(|sides| self.system.add(Equation(sides)));
        self
    }

    pub(super) fn cut(
        mut self,
        equation: &Equation,
        places: [usize; 2],
        languages: &Languages,
    ) -> Tested<Vec<Self>> {
        self.remove(equation)?;
        let [heads, tails] = parts(equation, places)?;
        let applies =
            self.are_equally_long(heads, languages)? || self.are_equally_long(tails, languages)?;
        require(applies, Fault::FalseRule)?;
        Ok(vec![self.with([heads, tails].map(|sides| sides.map(<[Symbol]>::to_vec)))])
    }

    fn are_equally_long(&self, [left, right]: Sides, languages: &Languages) -> Tested<bool> {
        let balance = Balance::of(left, right);
        let mut lead = balance.letters.total();
        for (variable, times) in balance.variables.iter() {
            let facts = languages.facts(self.system.language(variable as u16)?);
            if facts.longest != Some(facts.shortest.len()) {
                return Ok(false);
            }
            lead += &(times * &Int::from(facts.shortest.len()));
        }
        Ok(lead.is_zero())
    }

    pub(super) fn marker(
        mut self,
        equation: &Equation,
        letter: u16,
        languages: &Languages,
    ) -> Tested<Vec<Self>> {
        self.remove(equation)?;
        for variable in equation.variables() {
            let allows = &languages.facts(self.system.language(variable)?).allows;
            require(!*item(allows, letter.into())?, Fault::FalseRule)?;
        }
        let [left, right] = equation.0.each_ref().map(|side| {
            side.split(|&symbol| symbol == Symbol::Letter(letter))
                .map(<[Symbol]>::to_vec)
                .collect::<Vec<_>>()
        });
        if left.len() != right.len() {
            return Ok(Vec::new());
        }
        Ok(vec![self.with(left.into_iter().zip(right).map(|(left, right)| [left, right]))])
    }

    /// One head is a prefix of the other, so the letters that it lacks are those of the word between
    /// their ends.
    pub(super) fn gap(
        mut self,
        number: usize,
        places: [usize; 2],
        languages: &Languages,
    ) -> Tested<Vec<Self>> {
        let equation = item(&self.system.equations, number)?.clone();
        self.remove(&equation)?;
        let [heads, tails] = parts(&equation, places)?;
        let lead = lead(heads, &equation).ok_or(Fault::FalseRule)?;
        let (more, fewer) = (lead.positive_part(), (&Vector::ZERO - &lead).positive_part());
        if !more.is_zero() && !fewer.is_zero() {
            return Ok(Vec::new());
        }
        let (ahead, letters) = if fewer.is_zero() { (0, more) } else { (1, fewer) };
        if letters.total() > WIDEST_GAP.into() {
            return Err(Exhausted::Size.into());
        }
        let mut children = Vec::new();
        for gap in orders(&letters) {
            languages.budget.spend(self.system.size() + equation.len())?;
            let [mut heads, mut tails] = [heads, tails].map(|own| own.map(<[Symbol]>::to_vec));
            heads[1 - ahead].extend(&gap);
            tails[ahead].splice(..0, gap);
            children.push(self.clone().with([heads, tails]));
        }
        Ok(children)
    }

    pub(super) fn rewrite(
        mut self,
        number: usize,
        side: usize,
        start: usize,
        by: usize,
        from: usize,
    ) -> Tested<Vec<Self>> {
        let Equation(mut sides) = item(&self.system.equations, number)?.clone();
        let Equation(rule) = item(&self.system.equations, by)?;
        let old = item(rule, from)?;
        let is_there = item(&sides, side)?.get(start..).is_some_and(|rest| rest.starts_with(old));
        // An equation that rewrote itself would be lost, and paths would be no solutions.
        require(is_there && by != number, Fault::FalseRule)?;
        sides[side].splice(start..start + old.len(), rule[1 - from].iter().copied());
        self.system.equations.remove(number);
        Ok(vec![self.with([sides])])
    }
}

/// How many more of each letter the left head has than the right one, if the balance of the whole
/// equation says so: the heads' variables must differ by `part / all` times those of the sides.
fn lead([left, right]: Sides, Equation(whole): &Equation) -> Option<Vector> {
    let (heads, whole) = (Balance::of(left, right), Balance::of(&whole[0], &whole[1]));
    let Some((pivot, part)) = heads.variables.leading() else { return Some(heads.letters) };
    let all = whole.variables.get(pivot);
    if all.is_zero() || heads.variables.times(&all) != whole.variables.times(part) {
        return None;
    }
    let (scaled, square) = (whole.letters.times(&(part * &all)), &all * &all);
    let offset = scaled.div_floor(&square);
    (offset.times(&square) == scaled).then(|| &heads.letters - &offset)
}

/// All words with these counts, in alphabetical order.
fn orders(counts: &Vector) -> Vec<Vec<Symbol>> {
    let mut words = Vec::from_iter(counts.is_zero().then(Vec::new));
    for (first, _) in counts.iter() {
        for rest in orders(&(counts - &Vector::unit(first))) {
            words.push([vec![Symbol::Letter(first as u16)], rest].concat());
        }
    }
    words
}
