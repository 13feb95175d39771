//! Variables that only name a word in the others.
//!
//! With `X = Y`, one of the two is written for both, and gets both constraints. With `X = t`, where
//! `X` has no constraint and no other occurrence, the equation is dropped. Either way each solution
//! of the rest extends to exactly one of the whole, and the counts of `X` are an affine function of
//! the others. So the hull of the whole is the image of the hull of the rest.

use parikh_core::{Budget, Exhausted, Int, Vector, Word, WordId, Words};
use parikh_sets::{Hull, components};

use crate::solve::known::{Bounds, Sample};
use crate::{Equation, Problem, Symbol};

/// A variable and the word that it names.
type Definition = (usize, Vec<Symbol>);

pub(super) struct Definitions {
    whole: Problem,
    /// The variables of the rest, in rising order.
    kept: Vec<usize>,
    /// Each uses only kept variables and those that are defined before it.
    definitions: Vec<Definition>,
}

impl Definitions {
    /// The definitions and the rest, if there are any.
    pub(super) fn of(
        problem: &Problem,
        budget: &Budget,
    ) -> Result<Option<(Self, Problem)>, Exhausted> {
        let mut rest = problem.clone();
        let mut definitions = merge_equal_variables(&mut rest, budget)?;
        definitions.extend(drop_unused_names(&mut rest));
        if definitions.is_empty() {
            return Ok(None);
        }
        definitions.reverse();
        let mut is_kept = vec![true; problem.variables()];
        for (variable, _) in &definitions {
            is_kept[*variable] = false;
        }
        let kept: Vec<usize> = (0..problem.variables()).filter(|&x| is_kept[x]).collect();
        let rest = rest.part(&kept);
        Ok(Some((Self { whole: problem.clone(), kept, definitions }, rest)))
    }

    /// What is known of the whole, given what is known of the rest.
    pub(super) fn bounds(&self, rest: &Bounds, budget: &Budget) -> Result<Bounds, Exhausted> {
        let lower = self.hull(&rest.lower, budget)?;
        let upper = match &rest.upper {
            Some(_) if rest.exact => Some(lower.clone()),
            Some(upper) => Some(self.hull(upper, budget)?),
            None => None,
        };
        let solutions = rest.solutions.iter().map(|own| self.solution(own, budget));
        let solutions = solutions.collect::<Result<_, _>>()?;
        Ok(Bounds { lower, solutions, upper, graph: None, ..*rest })
    }

    fn hull(&self, rest: &Hull, budget: &Budget) -> Result<Hull, Exhausted> {
        let mut hull = Hull::default();
        for point in rest.coset().iter().flat_map(|coset| coset.points()) {
            hull.insert(&self.counts(&point, budget)?, budget)?;
        }
        Ok(hull)
    }

    fn counts(&self, rest: &Vector, budget: &Budget) -> Result<Vector, Exhausted> {
        let letters = self.whole.letters;
        budget.spend(self.whole.variables() + 8 * rest.cost())?;
        let mut by_variable = vec![Vector::ZERO; self.whole.variables()];
        for (at, count) in rest.iter() {
            by_variable[self.kept[at / letters]].add_at(at % letters, count.clone());
        }
        for (variable, image) in &self.definitions {
            let mut sum = Vector::ZERO;
            for &symbol in image {
                match symbol {
                    Symbol::Letter(letter) => sum.add_at(letter.into(), Int::ONE),
                    Symbol::Variable(other) => sum = &sum + &by_variable[usize::from(other)],
                }
                budget.spend(4 + sum.cost())?;
            }
            by_variable[*variable] = sum;
        }
        let entries = by_variable.iter().enumerate().flat_map(|(variable, counts)| {
            counts.iter().map(move |(letter, count)| (variable * letters + letter, count.clone()))
        });
        Ok(entries.collect())
    }

    /// # Panics
    /// If it fails the check by substitution, which would be a bug: nothing false may be shown.
    fn solution(&self, rest: &Sample, budget: &Budget) -> Result<Sample, Exhausted> {
        let (letters, counts) = (self.whole.letters, self.counts(&rest.counts, budget)?);
        let mut lengths = vec![Int::ZERO; self.whole.variables()];
        for (at, count) in counts.iter() {
            lengths[at / letters] += count;
        }
        let mut values: Vec<Word> = lengths.into_iter().map(Word::omitted).collect();
        // A value that is not spelled out has no place in the store, nor has one that is made of it.
        let mut words = Words::default();
        let mut stored: Vec<Option<WordId>> = vec![None; values.len()];
        for (&variable, value) in self.kept.iter().zip(rest.values.to_vec()) {
            if let Some(spelled) = &value.letters {
                budget.spend(30 + 10 * spelled.len())?;
                let parts: Vec<WordId> = spelled.iter().map(|&own| words.letter(own)).collect();
                stored[variable] = Some(words.concat(&parts));
            }
            values[variable] = value;
        }
        let (mut variables, mut defined) = (Vec::new(), Vec::new());
        for (variable, image) in &self.definitions {
            budget.spend(60 + 20 * image.len())?;
            let part = |&symbol: &Symbol| match symbol {
                Symbol::Letter(letter) => Some(words.letter(letter.into())),
                Symbol::Variable(other) => stored[usize::from(other)],
            };
            let Some(parts) = image.iter().map(part).collect::<Option<Vec<_>>>() else { continue };
            let word = words.concat(&parts);
            stored[*variable] = Some(word);
            variables.push(*variable);
            defined.push(word);
        }
        for (variable, value) in variables.into_iter().zip(words.words(&defined)) {
            budget.spend(8 * value.letters.as_ref().map_or(0, Vec::len))?;
            values[variable] = value;
        }
        let checked = self.whole.checked(values, counts);
        Ok(checked.expect("the definitions extend every solution").into())
    }
}

/// Writes the first of each class of equal variables for the others.
fn merge_equal_variables(
    problem: &mut Problem,
    budget: &Budget,
) -> Result<Vec<Definition>, Exhausted> {
    let pair = |equation: &Equation| match equation.0.each_ref().map(Vec::as_slice) {
        [&[Symbol::Variable(left)], &[Symbol::Variable(right)]] => Some(vec![left, right]),
        _ => None,
    };
    let pairs: Vec<Vec<u16>> = problem.equations.iter().filter_map(pair).collect();
    problem.equations.retain(|equation| pair(equation).is_none());
    let mut names: Vec<u16> = (0..problem.variables() as u16).collect();
    let mut definitions = Vec::new();
    for class in components(&pairs) {
        let mut members: Vec<u16> = class.iter().flat_map(|&at| &pairs[at]).copied().collect();
        members.sort_unstable();
        members.dedup();
        let first = usize::from(members[0]);
        for other in members[1..].iter().map(|&other| usize::from(other)) {
            names[other] = members[0];
            definitions.push((other, vec![Symbol::Variable(members[0])]));
            let both = [first, other].map(|variable| problem.constraints[variable].take());
            problem.constraints[first] = match both {
                [Some(one), Some(other)] => Some(one.intersection(&other, budget)?),
                [one, other] => one.or(other),
            };
        }
    }
    for symbol in problem.equations.iter_mut().flat_map(|equation| &mut equation.0).flatten() {
        if let Symbol::Variable(variable) = symbol {
            *variable = names[usize::from(*variable)];
        }
    }
    Ok(definitions)
}

/// Drops each `X = t` whose `X` has no constraint and no other occurrence, until none is left.
fn drop_unused_names(problem: &mut Problem) -> Vec<Definition> {
    let mut occurrences = vec![0usize; problem.variables()];
    // For each variable, the equations and the sides that it is the whole of.
    let mut alone = vec![Vec::new(); problem.variables()];
    for (at, equation) in problem.equations.iter().enumerate() {
        for variable in equation.variables() {
            occurrences[usize::from(variable)] += 1;
        }
        for side in 0..2 {
            if let [Symbol::Variable(variable)] = equation.0[side][..] {
                alone[usize::from(variable)].push((at, side));
            }
        }
    }
    let mut equations: Vec<Option<Equation>> = problem.equations.drain(..).map(Some).collect();
    let (mut pending, mut definitions) = (Vec::from_iter(0..problem.variables()), Vec::new());
    while let Some(variable) = pending.pop() {
        if occurrences[variable] != 1 || problem.constraints[variable].is_some() {
            continue;
        }
        let taken = |&(at, side): &(usize, usize)| Some((equations[at].take()?, side));
        let Some((mut equation, side)) = alone[variable].iter().find_map(taken) else { continue };
        for other in equation.variables().map(usize::from) {
            occurrences[other] -= 1;
            pending.push(other);
        }
        definitions.push((variable, std::mem::take(&mut equation.0[1 - side])));
    }
    problem.equations = equations.into_iter().flatten().collect();
    definitions
}
