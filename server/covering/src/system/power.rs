//! The rule for a variable `X` that faces `uX`. All words here are read from that end.
//!
//! `X` is a prefix of `uuu…`, so it is `u`, or `uP`, or `r` or `Pr` for a proper prefix `r` of `u`
//! that is not empty. Here `P` is a power of `u` that is not empty, and so `Pu = uP`.

use parikh_automata::{Equation, Symbol};
use parikh_checker::{Fault, Tested, item, require};

use super::{Change, Child, System, replaced};
use crate::End;
use crate::languages::{FILLED, Languages};

pub(super) struct Period {
    equation: usize,
    end: End,
    variable: u16,
    /// `u`.
    word: Vec<Symbol>,
    /// The side that starts with `X`, and the one that starts with `uX`.
    sides: [Vec<Symbol>; 2],
}

impl Period {
    pub(super) fn at(
        system: &System,
        equation: usize,
        end: End,
        side: usize,
        length: usize,
    ) -> Tested<Self> {
        let Equation(sides) = item(&system.equations, equation)?;
        let long = end.read(item(sides, side)?);
        let short = end.read(&sides[1 - side]);
        let Some(&own @ Symbol::Variable(variable)) = short.first() else {
            return Err(Fault::FalseRule.into());
        };
        let first = long.iter().position(|&symbol| symbol == own);
        require(length > 0 && first == Some(length), Fault::FalseRule)?;
        Ok(Self { equation, end, variable, word: long[..length].to_vec(), sides: [short, long] })
    }

    pub(super) fn children(
        &self,
        mut short: Child,
        power: u16,
        languages: &Languages,
    ) -> Tested<Vec<Child>> {
        let (x, p) = (Symbol::Variable(self.variable), Symbol::Variable(power));
        languages.budget.spend(8 * (1 + self.word.len()) * short.system.size())?;
        require(item(&short.system.languages, power.into())?.is_none(), Fault::FalseRule)?;
        // The parts of a variable are only known not to be empty.
        for symbol in self.word.iter().chain([&x]) {
            require(short.system.is_filled(*symbol, languages)?, Fault::FalseRule)?;
            if let Some(variable) = symbol.variable() {
                short.system.languages[usize::from(variable)] = Some(FILLED);
            }
        }
        let long = self.with_power(short.clone(), power)?;
        let put = |child: Child, variable: u16, parts: &[&[Symbol]]| {
            child.substituted(variable, self.end.read(&parts.concat()))
        };
        let mut children = vec![
            put(short.clone(), self.variable, &[&self.word])?,
            put(put(long.clone(), self.variable, &[])?, power, &[&self.word, &[p]])?,
        ];
        for start in [short, long] {
            for (length, &next) in self.word.iter().enumerate() {
                let passed = &self.word[..length];
                if length > 0 {
                    children.push(put(start.clone(), self.variable, &[passed])?);
                }
                // Or `r` ends inside the next symbol, and the new `X` is its part of that.
                if let Symbol::Variable(inside) = next {
                    let child = put(start.clone(), self.variable, &[passed, &[x]])?;
                    children.push(put(child, inside, &[&[x, next]])?);
                }
            }
        }
        Ok(children)
    }

    /// `X ↦ PX`, after which `PX… = uPX…` loses its first `P` on each side.
    fn with_power(&self, mut child: Child, power: u16) -> Tested<Child> {
        let (x, p) = (Symbol::Variable(self.variable), Symbol::Variable(power));
        child.system.equations.remove(self.equation);
        child.system.languages[usize::from(power)] = Some(FILLED);
        child.changes.push(Change::Substitute(power, Vec::new()));
        let mut child = child.substituted(self.variable, self.end.read(&[p, x]))?;
        let mut sides = self.sides.each_ref().map(|side| replaced(side, x, &[p, x]));
        sides[0].remove(0);
        sides[1].remove(self.word.len());
        let commuting = [[&self.word[..], &[p]].concat(), [&[p], &self.word[..]].concat()];
        for sides in [sides, commuting] {
            child.system.add(Equation(sides.map(|side| self.end.read(&side))));
        }
        Ok(child)
    }
}
