//! A system of equations, and what every rule does with one.

mod counts;
mod cuts;
mod ends;
mod power;

use parikh_automata::{Equation, Symbol};
use parikh_checker::{Fault, Tested, item, require};
use parikh_core::Exhausted;

pub(crate) use self::counts::Balance;
use crate::languages::{Language, Languages};
use crate::{End, Rule};

/// The most symbols of a system.
const LARGEST: usize = 20_000_000;

/// Equations whose equal ends are cancelled. A solution gives each variable a word of its language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct System {
    pub(crate) equations: Vec<Equation>,
    /// A variable that has none is *gone*: it is empty, and no equation has it.
    pub(crate) languages: Vec<Option<Language>>,
}

/// What a variable is, in terms of the variables after it.
#[derive(Clone, Debug)]
pub(crate) enum Change {
    Substitute(u16, Vec<Symbol>),
    /// Any word of the language.
    Free(u16, Language),
}

/// A system, with the changes that have led to it from its node.
#[derive(Clone)]
pub(crate) struct Child {
    pub(crate) system: System,
    pub(crate) changes: Vec<Change>,
}

impl System {
    pub(crate) fn size(&self) -> usize {
        self.equations.iter().map(Equation::len).sum()
    }

    pub(crate) fn language(&self, variable: u16) -> Tested<Language> {
        Ok(item(&self.languages, variable.into())?.ok_or(Fault::FalseRule)?)
    }

    pub(crate) fn variables(&self) -> Vec<u16> {
        (0..).zip(&self.languages).filter(|(_, own)| own.is_some()).map(|(x, _)| x).collect()
    }

    pub(crate) fn add(&mut self, Equation([mut left, mut right]): Equation) {
        while !left.is_empty() && left.last() == right.last() {
            left.pop();
            right.pop();
        }
        let shared = left.iter().zip(&right).take_while(|(a, b)| a == b).count();
        let mut sides = [left.split_off(shared), right.split_off(shared)];
        sides.sort();
        if !sides[1].is_empty() {
            self.equations.push(Equation(sides));
        }
    }

    /// Whether it is sure to spell at least one letter.
    fn is_filled(&self, symbol: Symbol, languages: &Languages) -> Tested<bool> {
        let Symbol::Variable(variable) = symbol else { return Ok(true) };
        Ok(!languages.facts(self.language(variable)?).shortest.is_empty())
    }

    /// Whether the symbols that face each other at one end link all that there are, and none can be
    /// empty. By the graph lemma, all are then powers of one word.
    pub(crate) fn has_common_root(&self, languages: &Languages) -> Tested<bool> {
        let mut symbols: Vec<Symbol> = self.equations.iter().flat_map(Equation::symbols).collect();
        symbols.extend(self.variables().into_iter().map(Symbol::Variable));
        symbols.sort_unstable();
        symbols.dedup();
        languages.budget.spend(symbols.len() * symbols.len() * self.equations.len())?;
        for &symbol in &symbols {
            if !self.is_filled(symbol, languages)? {
                return Ok(false);
            }
        }
        Ok(End::BOTH.into_iter().any(|end| {
            let links: Vec<[Symbol; 2]> =
                self.equations.iter().filter_map(|equation| end.of(equation)).collect();
            let mut linked = Vec::from_iter(symbols.first().copied());
            while let Some(&[a, b]) =
                links.iter().find(|[a, b]| linked.contains(a) != linked.contains(b))
            {
                linked.push(if linked.contains(&a) { b } else { a });
            }
            linked.len() == symbols.len()
        }))
    }
}

impl Child {
    /// The children of a rule that has no leaf of its own. Each solution of this system comes from
    /// one of a child, which is no larger.
    pub(crate) fn apply(mut self, rule: &Rule, languages: &mut Languages) -> Tested<Vec<Self>> {
        languages.budget.spend(30 + self.system.size() + self.system.languages.len() / 4)?;
        let is_absurd = match rule {
            &Rule::Emptiness(variable) => return self.emptiness(variable, languages),
            &Rule::Levi { end, variable, other } => {
                return self.levi(end, variable, other, languages);
            }
            &Rule::Peel { variable, first } => return self.peel(variable, first, languages),
            &Rule::Power { equation, end, side, length, power } => {
                let period = power::Period::at(&self.system, equation, end, side, length)?;
                return period.children(self, power, languages);
            }
            Rule::Define { variable, image } => return self.define(*variable, image, languages),
            &Rule::Erase(variable) => return self.erase(variable, languages),
            &Rule::OnlyWord(variable) => return self.only_word(variable, languages),
            Rule::Cut { equation, places } => return self.cut(equation, *places, languages),
            Rule::Marker { equation, letter } => return self.marker(equation, *letter, languages),
            &Rule::Gap { equation, places } => return self.gap(equation, places, languages),
            &Rule::Rewrite { equation, side, start, by, from } => {
                return self.rewrite(equation, side, start, by, from);
            }
            Rule::Tidy => {
                self.tidy();
                return Ok(vec![self]);
            }
            Rule::Clash => self.system.clashes(languages)?,
            Rule::Imbalance => self.system.has_imbalance(languages)?,
            Rule::Sum(multipliers) => self.system.sum_is_absurd(multipliers, languages)?,
            Rule::CommonRoot | Rule::Solved | Rule::Open | Rule::Node(_) => false,
        };
        require(is_absurd, Fault::FalseRule).map(|()| Vec::new())
    }

    fn tidy(&mut self) {
        let System { equations, languages } = &mut self.system;
        equations.sort_unstable();
        equations.dedup();
        let mut occurs = vec![false; languages.len()];
        for variable in equations.iter().flat_map(Equation::variables) {
            occurs[usize::from(variable)] = true;
        }
        for (variable, language) in (0..).zip(languages) {
            if !occurs[usize::from(variable)] {
                self.changes.extend(language.take().map(|own| Change::Free(variable, own)));
            }
        }
    }

    /// Replaces a variable, which is gone unless the image has it. The caller answers for the
    /// languages.
    fn substituted(mut self, variable: u16, image: Vec<Symbol>) -> Tested<Self> {
        let old = Symbol::Variable(variable);
        let has_it = |equation: &mut Equation| equation.symbols().any(|symbol| symbol == old);
        let touched: Vec<Equation> = self.system.equations.extract_if(.., has_it).collect();
        let uses = touched.iter().flat_map(Equation::symbols).filter(|&own| own == old).count();
        if uses.saturating_mul(image.len()) + self.system.size() > LARGEST {
            return Err(Exhausted::Size.into());
        }
        for Equation(sides) in touched {
            self.system.add(Equation(sides.map(|side| replaced(&side, old, &image))));
        }
        if !image.contains(&old) {
            self.system.languages[usize::from(variable)] = None;
        }
        self.changes.push(Change::Substitute(variable, image));
        Ok(self)
    }

    /// This child with another language for a variable, unless that is empty.
    fn within(mut self, variable: u16, language: Option<Language>) -> Option<Self> {
        self.system.languages[usize::from(variable)] = Some(language?);
        Some(self)
    }
}

fn replaced(side: &[Symbol], old: Symbol, image: &[Symbol]) -> Vec<Symbol> {
    let mut new = Vec::new();
    for &symbol in side {
        if symbol == old { new.extend(image) } else { new.push(symbol) }
    }
    new
}
