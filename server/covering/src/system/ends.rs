//! The rules that look at the ends of an equation, or at one variable.

use parikh_automata::{Equation, Letter, Symbol};
use parikh_checker::{Fault, Tested, require};

use super::{Child, System};
use crate::End;
use crate::languages::{ANY, FILLED, Language, Languages, Operation};

impl System {
    /// Whether a letter faces another, or a variable that must have another there.
    pub(super) fn clashes(&self, languages: &mut Languages) -> Tested<bool> {
        for equation in &self.equations {
            for end in End::BOTH {
                let Some([a, b]) = end.of(equation) else { continue };
                let clashes = match [a.min(b), a.max(b)] {
                    [Symbol::Letter(a), Symbol::Letter(b)] => a != b,
                    [own @ Symbol::Variable(variable), Symbol::Letter(letter)] => {
                        let rest = Operation::Without(self.language(variable)?, end, letter);
                        self.is_filled(own, languages)? && languages.result(rest)?.is_none()
                    }
                    _ => false,
                };
                if clashes {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The other sides of the equations that have just this variable on one side, and only there.
    fn definitions(&self, variable: u16) -> impl Iterator<Item = &Vec<Symbol>> {
        let own = Symbol::Variable(variable);
        let both_ways = self.equations.iter().flat_map(|Equation([a, b])| [(a, b), (b, a)]);
        both_ways.filter(move |(a, b)| a[..] == [own] && !b.contains(&own)).map(|(_, image)| image)
    }
}

impl Child {
    pub(super) fn emptiness(self, variable: u16, languages: &mut Languages) -> Tested<Vec<Self>> {
        let may_be_empty = !self.system.is_filled(Symbol::Variable(variable), languages)?;
        require(may_be_empty, Fault::FalseRule)?;
        let filled = languages.meet(self.system.language(variable)?, FILLED)?;
        let mut children = vec![self.clone().substituted(variable, Vec::new())?];
        children.extend(self.within(variable, filled));
        Ok(children)
    }

    pub(super) fn erase(self, variable: u16, languages: &mut Languages) -> Tested<Vec<Self>> {
        let mut children = self.emptiness(variable, languages)?;
        for filled in children.split_off(1) {
            require(filled.system.has_imbalance(languages)?, Fault::FalseRule)?;
        }
        Ok(children)
    }

    pub(super) fn only_word(self, variable: u16, languages: &Languages) -> Tested<Vec<Self>> {
        let facts = languages.facts(self.system.language(variable)?);
        require(facts.has_one_word, Fault::FalseRule)?;
        let word = facts.shortest.iter().map(|&letter| Symbol::Letter(letter as u16));
        Ok(vec![self.substituted(variable, word.collect())?])
    }

    pub(super) fn define(
        self,
        variable: u16,
        image: &[Symbol],
        languages: &mut Languages,
    ) -> Tested<Vec<Self>> {
        require(self.system.definitions(variable).any(|own| own == image), Fault::FalseRule)?;
        Ok(Vec::from_iter(self.equal_to(variable, image, languages)?))
    }

    pub(super) fn peel(
        self,
        variable: u16,
        first: Symbol,
        languages: &mut Languages,
    ) -> Tested<Vec<Self>> {
        let starts = self.system.definitions(variable).any(|image| image.first() == Some(&first));
        require(starts && self.system.is_filled(first, languages)?, Fault::FalseRule)?;
        self.longer(End::Left, variable, first, ANY, languages)
    }

    /// Levi's lemma: of two words at one end, one has the other at that end.
    pub(super) fn levi(
        self,
        end: End,
        variable: u16,
        other: Symbol,
        languages: &mut Languages,
    ) -> Tested<Vec<Self>> {
        let (own, system) = (Symbol::Variable(variable), &self.system);
        let mut facing = system.equations.iter().filter_map(|equation| end.of(equation));
        let applies = facing.any(|pair| pair == [own, other] || pair == [other, own])
            && system.is_filled(own, languages)?
            && system.is_filled(other, languages)?;
        require(applies, Fault::FalseRule)?;
        let mut children = Vec::from_iter(self.clone().equal_to(variable, &[other], languages)?);
        children.extend(self.longer(end, variable, other, FILLED, languages)?);
        if let Symbol::Variable(other) = other {
            children.extend(self.longer(end, other, own, FILLED, languages)?);
        }
        Ok(children)
    }

    /// The variable is a word without it. Its language is forgotten if that has several symbols
    /// and some variable, which can only add solutions.
    fn equal_to(
        self,
        variable: u16,
        image: &[Symbol],
        languages: &mut Languages,
    ) -> Tested<Option<Self>> {
        let own = self.system.language(variable)?;
        let word: Option<Vec<Letter>> =
            image.iter().map(|symbol| symbol.letter().map(Letter::from)).collect();
        if word.is_some_and(|word| !languages.automaton(own).accepts(&word)) {
            return Ok(None);
        }
        let child = self.substituted(variable, image.to_vec())?;
        let &[Symbol::Variable(other)] = image else { return Ok(Some(child)) };
        let both = languages.meet(own, child.system.language(other)?)?;
        Ok(child.within(other, both))
    }

    /// The variable has `outer` at this end, and then a word of `rest`. If that is a variable, there
    /// is a child for each state that the automaton may have between the two.
    fn longer(
        &self,
        end: End,
        variable: u16,
        outer: Symbol,
        rest: Language,
        languages: &mut Languages,
    ) -> Tested<Vec<Self>> {
        let own = self.system.language(variable)?;
        let child =
            self.clone().substituted(variable, end.read(&[outer, Symbol::Variable(variable)]))?;
        let mut children = Vec::new();
        match outer {
            Symbol::Letter(letter) => {
                if let Some(inner) = languages.result(Operation::Without(own, end, letter))? {
                    children.extend(child.within(variable, languages.meet(inner, rest)?));
                }
            }
            Symbol::Variable(other) => {
                for state in 0..languages.automaton(own).states() {
                    languages.budget.spend(10 + self.system.size())?;
                    let before = languages.result(Operation::Before(own, state))?;
                    let after = languages.result(Operation::After(own, state))?;
                    let parts = if end == End::Left { [before, after] } else { [after, before] };
                    let [Some(outer), Some(inner)] = parts else { continue };
                    let outer = languages.meet(self.system.language(other)?, outer)?;
                    let narrowed = child.clone().within(variable, languages.meet(inner, rest)?);
                    children.extend(narrowed.and_then(|child| child.within(other, outer)));
                }
            }
        }
        Ok(children)
    }
}
