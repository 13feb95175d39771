//! One case of the Boolean structure, as a problem for `parikh-equations`.

use parikh_automata::{Dfa, Regex};
use parikh_equations::{Arithmetic, Decision, Equation, Problem, Symbol, decide};
use parikh_sets::{Budget, Exhausted, Int, Vector};
use rustc_hash::FxHashMap;

use super::formula::{Formula, Formulas, Model, Part};

/// How two words differ.
#[derive(Clone, Copy)]
pub(super) enum Difference {
    /// The one on this side goes on after the other has ended.
    Longer(usize),
    /// After a common prefix, the left one has the letter of this number and the right one another.
    Mismatch(usize),
}

/// How a case differs from the one that it was split from. There can be too many to make them all in advance.
#[derive(Clone, Copy)]
pub(super) enum Narrowing {
    /// Of the choice in this place, this part is false.
    Choice(usize, usize),
    /// The difference in this place is of this kind.
    Difference(usize, Difference),
}

/// The letters of a problem, each as a class and a character of it.
pub(super) type Letters = Vec<(usize, u32)>;

#[derive(Clone)]
pub(super) struct Conjunction<'a> {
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
    pub(super) fn new(formulas: &'a Formulas) -> Self {
        let (assumed, atoms, choices, differences) = Default::default();
        Self { formulas, assumed, atoms, choices, differences, is_contradictory: false }
    }

    pub(super) fn size(&self) -> usize {
        self.assumed.len()
    }

    pub(super) fn assume(&mut self, formula: usize, truth: bool) {
        let mut pending = vec![(formula, truth)];
        while let Some((formula, truth)) = pending.pop() {
            if let Some(old) = self.assumed.insert(formula, truth) {
                self.is_contradictory |= old != truth;
                continue;
            }
            let is_constant = |word: &[Part]| word.iter().all(|part| matches!(part, Part::Character(_)));
            match &self.formulas.all[formula] {
                Formula::Not(inner) => pending.push((*inner, !truth)),
                Formula::Exists(inner, _) => pending.push((*inner, truth)),
                Formula::And(parts) if truth || parts.len() == 1 => {
                    pending.extend(parts.iter().rev().map(|&part| (part, truth)))
                }
                Formula::And(parts) if parts.is_empty() => self.is_contradictory = true,
                Formula::And(_) => self.choices.push(formula),
                Formula::Equal(left, right) if !truth && !is_constant(left) && !is_constant(right) => {
                    self.differences.push((formula, None))
                }
                _ => self.atoms.push(formula),
            }
        }
    }

    /// Whether it has only equations and memberships.
    pub(super) fn is_plain(&self) -> bool {
        let is_about_words =
            |&atom: &usize| matches!(self.formulas.all[atom], Formula::Equal(..) | Formula::Member(..));
        self.choices.is_empty() && self.differences.is_empty() && self.atoms.iter().all(is_about_words)
    }

    /// Narrowings that together cover this case, for an open choice that `truths` gets wrong or for any without them.
    pub(super) fn split(&self, truths: Option<&[bool]>) -> Option<Vec<Narrowing>> {
        let is_wrong = |formula: usize| truths.is_none_or(|truths| truths[formula]);
        if let Some(at) = self.choices.iter().position(|&choice| is_wrong(choice)) {
            let Formula::And(parts) = &self.formulas.all[self.choices[at]] else {
                unreachable!("a choice is a conjunction")
            };
            return Some(parts.iter().map(|&part| Narrowing::Choice(at, part)).collect());
        }
        // The letters depend on the number of differences, so they are chosen once no other can turn up.
        let at = self.differences.iter().position(|&(formula, how)| how.is_none() && is_wrong(formula))?;
        if !self.choices.is_empty() {
            return self.split(None);
        }
        let ways = (0..2).map(Difference::Longer).chain((0..self.letters().len()).map(Difference::Mismatch));
        Some(ways.map(|how| Narrowing::Difference(at, how)).collect())
    }

    pub(super) fn narrowed(&self, narrowing: Narrowing) -> Self {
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

    /// Renaming the characters of a class keeps equations and memberships. To keep `k` differences as well takes at
    /// most `k + 1` names, since a graph with `k` edges can be coloured with that many. The first letters are the classes.
    fn letters(&self) -> Letters {
        let alphabet = &self.formulas.alphabet;
        let nth = |rank: usize| {
            (0..alphabet.classes()).filter_map(move |class| Some((class, alphabet.members(class).nth(rank)?)))
        };
        (0..=self.differences.len()).flat_map(nth).collect()
    }

    /// The equations and memberships. The declared strings are its first variables.
    pub(super) fn problem(&self, budget: &Budget) -> Result<(Problem, Letters), Exhausted> {
        let (alphabet, letters) = (&self.formulas.alphabet, self.letters());
        let mut builder = Builder {
            problem: Problem {
                letters: letters.len(),
                equations: Vec::new(),
                constraints: vec![None; self.formulas.strings],
            },
            budget,
        };
        let spell = |word: &[Part]| -> Vec<Symbol> {
            let symbol = |part: &Part| match *part {
                Part::Character(point) => Symbol::Letter(alphabet.class(point) as u16),
                Part::Variable(variable) => Symbol::Variable(variable as u16),
            };
            word.iter().map(symbol).collect()
        };
        let compile = |regex: Regex| regex.compile(letters.len(), budget);
        builder.check_size()?;
        if self.is_contradictory {
            builder.problem.equations.push(Equation([vec![Symbol::Letter(0)], Vec::new()]));
        }
        for &atom in &self.atoms {
            match (&self.formulas.all[atom], self.assumed[&atom]) {
                (Formula::Equal(left, right), true) => {
                    builder.problem.equations.push(Equation([spell(left), spell(right)]))
                }
                (Formula::Equal(left, right), false) => {
                    let as_word = |word: &[Part]| {
                        spell(word)
                            .into_iter()
                            .map(|s| if let Symbol::Letter(a) = s { Some(a.into()) } else { None })
                            .collect::<Option<Vec<_>>>()
                    };
                    let (word, constant) =
                        as_word(right).map_or_else(|| (right, as_word(left)), |constant| (left, Some(constant)));
                    builder
                        .constrain(spell(word), compile(Regex::word(&constant.unwrap_or_default()))?.complement())?;
                }
                (Formula::Member(word, dfa), truth) => {
                    let step = |&state: &usize, letter: usize| dfa.step(state, letters[letter].0);
                    builder.constrain(
                        spell(word),
                        Dfa::explore(letters.len(), 0, step, |&state| dfa.is_accepting(state) == truth, budget)?,
                    )?;
                }
                _ => {}
            }
        }
        for (formula, how) in &self.differences {
            let (Formula::Equal(left, right), Some(how)) = (&self.formulas.all[*formula], how) else { continue };
            let mut sides = [spell(left), spell(right)];
            match *how {
                Difference::Longer(side) => {
                    sides[1 - side].push(builder.fresh(Some(compile(Regex::Repeat(
                        Box::new(Regex::Any),
                        1,
                        None,
                    ))?))?);
                    builder.problem.equations.push(Equation(sides));
                }
                Difference::Mismatch(letter) => {
                    let prefix = builder.fresh(None)?;
                    for (side, firsts) in sides
                        .into_iter()
                        .zip([vec![letter], (0..letters.len()).filter(|&other| other != letter).collect()])
                    {
                        let rest = builder
                            .fresh(Some(compile(Regex::Concat(vec![Regex::Letters(firsts), Regex::Any.star()]))?))?;
                        builder.problem.equations.push(Equation([side, vec![prefix, rest]]));
                    }
                }
            }
        }
        Ok((builder.problem, letters))
    }

    /// A model of the atoms, or `None` if it is proved that there is none. It may get the open choices wrong.
    pub(super) fn solve(&self, budget: &Budget) -> Result<Option<Model>, Exhausted> {
        let (problem, letters) = self.problem(budget)?;
        // An integer is the difference of two natural unknowns.
        let (variables, integers) = (problem.variables(), self.formulas.integers);
        let unknown = |i: usize| {
            if i.is_multiple_of(2) { Vector::unit(i / 2) } else { Vector::dense([1, -1]).shifted(variables + i - 1) }
        };
        let (mut arithmetic, mut booleans) =
            (Arithmetic { extra: 2 * integers, bounds: Vec::new() }, FxHashMap::default());
        for atom in &self.atoms {
            match (&self.formulas.all[*atom], self.assumed[atom]) {
                (Formula::Variable(number), truth) => _ = booleans.insert(*number, truth),
                (Formula::NotNegative(form, constant), truth) => {
                    let form = form.iter().fold(Vector::ZERO, |sum, (i, factor)| sum.plus_times(factor, &unknown(i)));
                    arithmetic.bounds.push(if truth {
                        (form, -constant)
                    } else {
                        (&Vector::ZERO - &form, constant + &Int::ONE)
                    });
                }
                _ => {}
            }
        }
        let Decision::Satisfiable(solution, extra) = decide(&problem, &arithmetic, budget)? else { return Ok(None) };
        let spelled = solution
            .values
            .iter()
            .take(self.formulas.strings)
            .map(|value| Some(value.letters.as_ref()?.iter().map(|&a| letters[a].1).collect()));
        let strings = spelled.collect::<Option<_>>().ok_or(Exhausted::Size)?;
        Ok(Some(Model { strings, integers: extra.chunks(2).map(|pair| &pair[0] - &pair[1]).collect(), booleans }))
    }
}

struct Builder<'a> {
    problem: Problem,
    budget: &'a Budget,
}

impl Builder<'_> {
    fn check_size(&self) -> Result<(), Exhausted> {
        if self.problem.letters.max(self.problem.variables()) > Problem::MAX_SYMBOLS {
            Err(Exhausted::Size)
        } else {
            Ok(())
        }
    }

    fn fresh(&mut self, constraint: Option<Dfa>) -> Result<Symbol, Exhausted> {
        self.problem.constraints.push(constraint);
        self.check_size().map(|()| Symbol::Variable(self.problem.variables() as u16 - 1))
    }

    fn constrain(&mut self, word: Vec<Symbol>, dfa: Dfa) -> Result<(), Exhausted> {
        if let [Symbol::Variable(variable)] = word[..] {
            let constraint = &mut self.problem.constraints[usize::from(variable)];
            *constraint = Some(constraint.as_ref().map_or(Ok(dfa.clone()), |old| old.intersection(&dfa, self.budget))?);
        } else {
            let variable = self.fresh(Some(dfa))?;
            self.problem.equations.push(Equation([vec![variable], word]));
        }
        Ok(())
    }
}
