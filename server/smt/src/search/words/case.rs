//! A conjunction of atoms and inequalities, with variables and unknowns numbered anew.

use indexmap::IndexSet;
use parikh_automata::Letter;
use parikh_core::{Budget, Exhausted, Int, Vector};
use parikh_equations::{Arithmetic, Decision, Problem, decide};
use rustc_hash::FxHashMap;

use super::Words;
use super::atoms::{Atom, Measure, Part, Word};
use super::system::{Difference, Encoder, is_disequation, letters};
use crate::alphabet::Alphabet;
use crate::logic::{Linear, Lit};
use crate::term::Text;

/// What links the literals of a case.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    String(usize),
    Integer(usize),
}

/// An unknown of a case.
pub(super) enum Quantity {
    Of(usize, Measure),
    Integer(usize),
}

/// The values of string variables and of the other unknowns, by their numbers in the search.
pub(super) struct Values {
    pub(super) strings: FxHashMap<usize, Text>,
    pub(super) integers: FxHashMap<usize, Int>,
}

pub(super) enum Verdict {
    Solved(Values),
    Refuted,
    Open(Exhausted),
}

/// The values of a problem's variables, and of the integers.
pub(super) struct Solution {
    pub(super) words: Vec<Vec<Letter>>,
    pub(super) integers: Vec<Int>,
}

pub(super) struct Case<'a> {
    pub(super) alphabet: &'a Alphabet,
    atoms: Vec<(Atom, bool)>,
    /// Sums of the quantities that are at most 0.
    pub(super) inequalities: Vec<Linear>,
    pub(super) quantities: Vec<Quantity>,
    strings: IndexSet<usize>,
    pub(super) integers: IndexSet<usize>,
}

impl Words<'_> {
    /// The atom of a literal, and whether it is said to hold.
    fn atom(&self, literal: Lit) -> Option<(&Atom, bool)> {
        let holds = self.atoms.get(&literal).map(|atom| (atom, true));
        holds.or_else(|| self.atoms.get(&!literal).map(|atom| (atom, false)))
    }

    pub(super) fn keys(&self, literal: Lit) -> Vec<Key> {
        let variables = |word: &Word| {
            let key = |part: &Part| {
                if let Part::Variable(own) = *part { Some(Key::String(own)) } else { None }
            };
            word.iter().filter_map(key).collect::<Vec<_>>()
        };
        let key = |unknown| {
            self.measures.get(&unknown).map_or(Key::Integer(unknown), |own| Key::String(own.0))
        };
        match (self.atom(literal), self.lowered.logic.inequality(literal)) {
            (Some((Atom::Equal(left, right), _)), _) => {
                [variables(left), variables(right)].concat()
            }
            (Some((Atom::Member(word, _), _)), _) => variables(word),
            (None, sum) => sum.iter().flat_map(Linear::unknowns).map(key).collect(),
        }
    }

    /// Whether a literal says more of a string than its length.
    pub(super) fn is_about_letters(&self, literal: Lit) -> bool {
        let counts =
            |unknown| self.measures.get(&unknown).is_some_and(|own| own.1 != Measure::Length);
        self.atom(literal).is_some()
            || self.lowered.logic.inequality(literal).is_some_and(|sum| sum.unknowns().any(counts))
    }
}

impl<'a> Case<'a> {
    pub(super) fn new(search: &'a Words, literals: &[Lit]) -> Self {
        let mut case = Self {
            alphabet: &search.languages.alphabet,
            atoms: Vec::new(),
            inequalities: Vec::new(),
            quantities: Vec::new(),
            strings: IndexSet::new(),
            integers: IndexSet::new(),
        };
        let mut unknowns = IndexSet::new();
        for &literal in literals {
            if let Some((atom, holds)) = search.atom(literal) {
                let atom = match atom {
                    Atom::Equal(left, right) => {
                        Atom::Equal(case.renamed(left), case.renamed(right))
                    }
                    Atom::Member(word, dfa) => Atom::Member(case.renamed(word), dfa.clone()),
                };
                case.atoms.push((atom, holds));
            } else if let Some(Linear { form, constant }) = search.lowered.logic.inequality(literal)
            {
                let entry =
                    |(own, factor): (usize, &Int)| (unknowns.insert_full(own).0, factor.clone());
                case.inequalities.push(Linear { form: form.iter().map(entry).collect(), constant });
            }
        }
        for unknown in unknowns {
            case.quantities.push(match search.measures.get(&unknown) {
                Some((own, measure)) => {
                    Quantity::Of(case.strings.insert_full(*own).0, measure.clone())
                }
                None => Quantity::Integer(case.integers.insert_full(unknown).0),
            });
        }
        case
    }

    fn renamed(&mut self, word: &[Part]) -> Word {
        let rename = |&part: &Part| match part {
            Part::Variable(variable) => Part::Variable(self.strings.insert_full(variable).0),
            character => character,
        };
        word.iter().map(rename).collect()
    }

    pub(super) fn solve(&self, steps: u64, budget: &Budget) -> Result<Verdict, Exhausted> {
        match self.search(steps, &budget.with_steps(steps)) {
            Ok(verdict) => Ok(verdict),
            Err(reason) => budget.check().map(|()| Verdict::Open(reason)),
        }
    }

    /// A disequation is only split into its ways once a solution of the rest breaks it, or the rest
    /// is hard.
    fn search(&self, steps: u64, budget: &Budget) -> Result<Verdict, Exhausted> {
        let mut disequations = Vec::new();
        for (atom, holds) in &self.atoms {
            if let (Atom::Equal(left, right), true) = (atom, is_disequation(atom, *holds)) {
                disequations.push([&left[..], &right[..]]);
            }
        }
        let letters = letters(self.alphabet, disequations.len());
        let mut root = Encoder::new(self.alphabet, &letters, self.strings.len(), budget)?;
        for (atom, holds) in &self.atoms {
            root.assume(atom, *holds)?;
        }
        let own_steps = if disequations.is_empty() { steps } else { steps / 4 };
        let (mut pending, mut is_open) = (vec![(root, disequations)], false);
        while let Some((encoder, mut unsplit)) = pending.pop() {
            budget.spend(200 + 20 * letters.len() * encoder.problem.variables())?;
            let attempt = |budget: &Budget| self.decide(&encoder.problem, own_steps, budget);
            let broken = match budget.attempt(own_steps, attempt)? {
                Some(None) => continue,
                Some(Some(Solution { words, integers })) => {
                    let spell =
                        |word: &Vec<Letter>| word.iter().map(|&at| letters[at].point).collect();
                    let texts: Vec<Text> = words.iter().map(spell).collect();
                    let is_broken = |[left, right]: &[&[Part]; 2]| {
                        spelled(left, &texts).eq(spelled(right, &texts))
                    };
                    let Some(broken) = unsplit.iter().position(is_broken) else {
                        let strings = self.strings.iter().copied().zip(texts).collect();
                        let integers = self.integers.iter().copied().zip(integers).collect();
                        return Ok(Verdict::Solved(Values { strings, integers }));
                    };
                    broken
                }
                None if unsplit.is_empty() => {
                    is_open = true;
                    continue;
                }
                None => 0,
            };
            let sides = unsplit.remove(broken);
            for how in Difference::all(letters.len()).rev() {
                let mut narrowed = encoder.clone();
                narrowed.differ(sides, how)?;
                pending.push((narrowed, unsplit.clone()));
            }
        }
        Ok(if is_open { Verdict::Open(Exhausted::Steps) } else { Verdict::Refuted })
    }

    /// A solution of the problem and the inequalities, or `None` if there is none.
    fn decide(
        &self,
        problem: &Problem,
        steps: u64,
        budget: &Budget,
    ) -> Result<Option<Solution>, Exhausted> {
        let is_count =
            |own: &Quantity| matches!(own, Quantity::Of(_, measure) if *measure != Measure::Length);
        if self.quantities.iter().any(is_count) {
            return self.count(problem, steps, budget);
        }
        // Each integer is the difference of two natural unknowns, which follow the lengths.
        let place = |quantity: usize| match self.quantities[quantity] {
            Quantity::Of(variable, _) => Vector::unit(variable),
            Quantity::Integer(own) => Vector::dense([1, -1]).shifted(problem.variables() + 2 * own),
        };
        let arithmetic = Arithmetic { extra: 2 * self.integers.len(), bounds: self.bounds(place) };
        let Decision::Satisfiable(solution, extra) = decide(problem, &arithmetic, budget)? else {
            return Ok(None);
        };
        let words = solution.values.into_iter().map(|value| value.letters.ok_or(Exhausted::Size));
        let integers = extra.chunks(2).map(|pair| &pair[0] - &pair[1]).collect();
        Ok(Some(Solution { words: words.collect::<Result<_, _>>()?, integers }))
    }

    /// The inequalities as `form ≥ bound`, with `place` for each quantity.
    pub(super) fn bounds(&self, place: impl Fn(usize) -> Vector) -> Vec<(Vector, Int)> {
        let bound = |sum: &Linear| {
            let add =
                |form: Vector, (own, factor): (usize, &Int)| form.plus_times(&-factor, &place(own));
            (sum.form.iter().fold(Vector::ZERO, add), sum.constant.clone())
        };
        self.inequalities.iter().map(bound).collect()
    }
}

fn spelled<'a>(word: &'a [Part], values: &'a [Text]) -> impl Iterator<Item = &'a u32> {
    word.iter().flat_map(move |part| match part {
        Part::Character(point) => std::slice::from_ref(point),
        Part::Variable(variable) => &values[*variable],
    })
}
