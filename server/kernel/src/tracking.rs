//! Lets an automaton keep track of an arithmetic condition.
//!
//! A congruence needs only remainders. A sum that never falls, or never rises, needs to be followed
//! only until it is past the constant that it is compared with.

use parikh_automata::Weighted;
use parikh_checker::{PolynomialAtom, Test};
use parikh_core::{Budget, Exhausted, Int, Polynomial, Vector};

use crate::conditions::Conditions;
use crate::reading::Layout;

/// A condition that depends on finitely many states.
pub struct Tracker {
    forms: Vec<Vector>,
    /// Over the values of the forms.
    atom: PolynomialAtom,
    memory: Memory,
    terminals: usize,
}

/// What is kept of each value.
enum Memory {
    Remainder(Int),
    /// The value, if it is no further from 0 than this.
    UpTo(Int),
}

impl Tracker {
    /// For one condition on the runs of `automaton`, if it can be tracked.
    pub fn of(condition: &Conditions, automaton: &Weighted, terminals: usize) -> Option<Self> {
        let (mut forms, atom) = match (&condition.atoms[..], &condition.polynomials[..]) {
            ([atom], []) => {
                let polynomial = Polynomial::linear(&Vector::unit(0), atom.constant.clone());
                (vec![atom.form.clone()], PolynomialAtom { polynomial, test: atom.test.clone() })
            }
            ([], [atom]) => (condition.terms.clone(), atom.clone()),
            _ => return None,
        };
        let variables = atom.polynomial.variables();
        for unused in (0..forms.len()).filter(|at| !variables.contains(at)) {
            forms[unused] = Vector::ZERO;
        }
        let memory = match &atom.test {
            Test::Zero(Some(modulus)) | Test::NotZero(Some(modulus)) => {
                Memory::Remainder(modulus.clone())
            }
            _ => Memory::UpTo(condition.atoms.first()?.constant.abs() + Int::ONE),
        };
        let tracker = Self { forms, atom, memory, terminals };
        (matches!(tracker.memory, Memory::Remainder(_)) || tracker.is_monotone(automaton))
            .then_some(tracker)
    }

    /// How many values it tells apart in each form.
    pub fn states(&self) -> &Int {
        match &self.memory {
            Memory::Remainder(states) | Memory::UpTo(states) => states,
        }
    }

    /// What reading a letter, or ending, with this weight adds to the values.
    fn change(&self, letter: Option<usize>, weight: &Vector) -> Vector {
        let added =
            &Layout::added_by(self.terminals, weight) + &letter.map_or(Vector::ZERO, Vector::unit);
        Vector::dense(self.forms.iter().map(|form| form.dot(&added)))
    }

    fn is_monotone(&self, automaton: &Weighted) -> bool {
        let steps = automaton
            .edges
            .iter()
            .flatten()
            .map(|edge| self.change(Some(edge.letter), &edge.weight));
        let ends = automaton.last.iter().flatten().map(|weight| self.change(None, weight));
        let changes: Vec<Int> = steps.chain(ends).map(|change| change.get(0)).collect();
        !changes.iter().any(Int::is_negative) || !changes.iter().any(Int::is_positive)
    }

    fn after(&self, values: &Vector, letter: Option<usize>, weight: &Vector) -> Vector {
        let kept = |value: &Int| match &self.memory {
            Memory::Remainder(modulus) => value.modulo(modulus),
            Memory::UpTo(most) => value.clone().clamp(-most, most.clone()),
        };
        (values + &self.change(letter, weight))
            .iter()
            .map(|(at, value)| (at, kept(value)))
            .collect()
    }

    /// The runs of `automaton` that meet the condition.
    pub fn restrict(&self, automaton: &Weighted, budget: &Budget) -> Result<Weighted, Exhausted> {
        let leaving = |(state, values): &(usize, Vector)| {
            let mut edges = Vec::new();
            for edge in &automaton.edges[*state] {
                let next = (edge.to, self.after(values, Some(edge.letter), &edge.weight));
                edges.push((edge.letter, edge.weight.clone(), next));
            }
            let is_met = |weight: &Vector| self.atom.holds_at(&self.after(values, None, weight));
            Ok((edges, automaton.last[*state].clone().filter(is_met)))
        };
        let initial = automaton.initial.iter().map(|&state| (state, Vector::ZERO));
        Ok(Weighted::explore(initial, leaving, budget)?)
    }
}
