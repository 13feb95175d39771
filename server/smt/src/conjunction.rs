//! One case of the Boolean structure: what it assumes, how it splits, and its models.

use parikh_equations::{Arithmetic, Decision, Problem, decide};
use parikh_sets::{Budget, Exhausted, Int, Vector};
use rustc_hash::FxHashMap;

use crate::encoding::{Difference, Encoder, Letter};
use crate::formula::{Formula, Formulas, Model, Part, Unknown};

/// How a case differs from the one that it was split from. There can be too many to make them all
/// in advance.
#[derive(Clone, Copy)]
pub(crate) enum Narrowing {
    /// Of the choice in this place, this part is false.
    Choice(usize, usize),
    /// The difference in this place is of this kind.
    Difference(usize, Difference),
}

#[derive(Clone)]
pub(crate) struct Conjunction<'a> {
    formulas: &'a Formulas,
    /// The truth that each formula met so far must have.
    assumed: FxHashMap<usize, bool>,
    /// The equations, memberships, inequalities and variables among those, in order.
    atoms: Vec<usize>,
    /// Conjunctions that must be false, and have not been split yet.
    choices: Vec<usize>,
    /// Equations that must be false, and how, once that has been chosen.
    differences: Vec<(usize, Option<Difference>)>,
    is_contradictory: bool,
}

impl<'a> Conjunction<'a> {
    pub(crate) fn new(formulas: &'a Formulas) -> Self {
        let (assumed, atoms, choices, differences) = Default::default();
        Self { formulas, assumed, atoms, choices, differences, is_contradictory: false }
    }

    pub(crate) fn size(&self) -> usize {
        self.assumed.len()
    }

    pub(crate) fn assume(&mut self, formula: usize, truth: bool) {
        let mut pending = vec![(formula, truth)];
        while let Some((formula, truth)) = pending.pop() {
            if let Some(old) = self.assumed.insert(formula, truth) {
                self.is_contradictory |= old != truth;
                continue;
            }
            let is_constant =
                |word: &[Part]| word.iter().all(|part| matches!(part, Part::Character(_)));
            match &self.formulas.all[formula] {
                Formula::Not(inner) => pending.push((*inner, !truth)),
                Formula::Exists(inner, _) => pending.push((*inner, truth)),
                Formula::And(parts) if truth || parts.len() == 1 => {
                    pending.extend(parts.iter().rev().map(|&part| (part, truth)))
                }
                Formula::And(parts) if parts.is_empty() => self.is_contradictory = true,
                Formula::And(_) => self.choices.push(formula),
                Formula::Equal(left, right)
                    if !truth && !is_constant(left) && !is_constant(right) =>
                {
                    self.differences.push((formula, None))
                }
                _ => self.atoms.push(formula),
            }
        }
    }

    /// Whether it has only equations and memberships.
    pub(crate) fn is_plain(&self) -> bool {
        let is_about_words = |&atom: &usize| {
            matches!(self.formulas.all[atom], Formula::Equal(..) | Formula::Member(..))
        };
        self.choices.is_empty()
            && self.differences.is_empty()
            && self.atoms.iter().all(is_about_words)
    }

    /// Narrowings that together cover this case, for an open choice that `truths` gets wrong or for
    /// any without them.
    pub(crate) fn split(&self, truths: Option<&[bool]>) -> Option<Vec<Narrowing>> {
        let is_wrong = |formula: usize| truths.is_none_or(|truths| truths[formula]);
        if let Some(at) = self.choices.iter().position(|&choice| is_wrong(choice)) {
            let Formula::And(parts) = &self.formulas.all[self.choices[at]] else {
                unreachable!("a choice is a conjunction")
            };
            return Some(parts.iter().map(|&part| Narrowing::Choice(at, part)).collect());
        }
        // The letters depend on the number of differences, so they are chosen once no other can
        // turn up.
        let at = self
            .differences
            .iter()
            .position(|&(formula, how)| how.is_none() && is_wrong(formula))?;
        if !self.choices.is_empty() {
            return self.split(None);
        }
        let ways = (0..2)
            .map(Difference::Longer)
            .chain((0..self.letters().len()).map(Difference::Mismatch));
        Some(ways.map(|how| Narrowing::Difference(at, how)).collect())
    }

    pub(crate) fn narrowed(&self, narrowing: Narrowing) -> Self {
        let mut case = self.clone();
        match narrowing {
            Narrowing::Choice(at, part) => {
                case.choices.remove(at);
                case.assume(part, false);
            }
            Narrowing::Difference(at, how) => case.differences[at].1 = Some(how),
        }
        case
    }

    /// Renaming the characters of a class keeps equations and memberships. To keep `k` differences
    /// as well takes at most `k + 1` names, since a graph with `k` edges can be coloured with that
    /// many. The first letters are the classes.
    fn letters(&self) -> Vec<Letter> {
        let alphabet = &self.formulas.alphabet;
        let mut letters = Vec::new();
        for rank in 0..=self.differences.len() {
            for class in 0..alphabet.classes() {
                if let Some(point) = alphabet.members(class).nth(rank) {
                    letters.push(Letter { class, point });
                }
            }
        }
        letters
    }

    /// The equations and memberships. The declared strings are its first variables.
    pub(crate) fn problem(&self, budget: &Budget) -> Result<(Problem, Vec<Letter>), Exhausted> {
        let letters = self.letters();
        let mut encoder = Encoder::new(self.formulas, &letters, budget)?;
        if self.is_contradictory {
            encoder.contradiction();
        }
        for atom in &self.atoms {
            match (&self.formulas.all[*atom], self.assumed[atom]) {
                (Formula::Equal(left, right), true) => encoder.equal(left, right),
                (Formula::Equal(left, right), false) => {
                    encoder.differ_from_constant(left, right)?
                }
                (Formula::Member(word, dfa), truth) => encoder.member(word, dfa, truth)?,
                _ => {}
            }
        }
        for &(formula, how) in &self.differences {
            if let (Formula::Equal(left, right), Some(how)) = (&self.formulas.all[formula], how) {
                encoder.differ(left, right, how)?;
            }
        }
        Ok((encoder.finish(), letters))
    }

    /// The inequalities, over the lengths of so many `variables` and then two natural unknowns for
    /// each integer, which is their difference.
    fn arithmetic(&self, variables: usize) -> Arithmetic {
        let mut bounds = Vec::new();
        for atom in &self.atoms {
            let Formula::NotNegative(written, constant) = &self.formulas.all[*atom] else {
                continue;
            };
            let mut form = Vector::ZERO;
            for (coordinate, factor) in written.iter() {
                let unknown = match Unknown::at(coordinate) {
                    Unknown::Length(string) => Vector::unit(string),
                    Unknown::Integer(integer) => {
                        Vector::dense([1, -1]).shifted(variables + 2 * integer)
                    }
                };
                form = form.plus_times(factor, &unknown);
            }
            if self.assumed[atom] {
                bounds.push((form, -constant));
            } else {
                bounds.push((&Vector::ZERO - &form, constant + &Int::ONE));
            }
        }
        Arithmetic { extra: 2 * self.formulas.integers, bounds }
    }

    /// A model of the atoms, or `None` if it is proved that there is none. It may get the open
    /// choices wrong.
    pub(crate) fn solve(&self, budget: &Budget) -> Result<Option<Model>, Exhausted> {
        let (problem, letters) = self.problem(budget)?;
        let arithmetic = self.arithmetic(problem.variables());
        let Decision::Satisfiable(solution, extra) = decide(&problem, &arithmetic, budget)? else {
            return Ok(None);
        };
        let mut strings = Vec::new();
        for value in solution.values.iter().take(self.formulas.strings) {
            let word = value.letters.as_ref().ok_or(Exhausted::Size)?;
            strings.push(word.iter().map(|&letter| letters[letter].point).collect());
        }
        let integers = extra.chunks(2).map(|pair| &pair[0] - &pair[1]).collect();
        let mut booleans = FxHashMap::default();
        for atom in &self.atoms {
            if let Formula::Variable(number) = self.formulas.all[*atom] {
                booleans.insert(number, self.assumed[atom]);
            }
        }
        Ok(Some(Model { strings, integers, booleans }))
    }
}
