//! Checks that no natural point of a coset meets some atoms, by cutting planes and splits.
//!
//! The unknowns are integers: how often each row of the lattice is taken, and a quotient for each
//! congruence. The inequalities say that no coordinate is negative, and then what each atom says.

use parikh_core::{Budget, Int, Vector};

use crate::certificate::{Argument, Inference};
use crate::{Atom, Fault, Locate, Site, Test, Tested, item, require};

/// A coset that has been seen to hold the vector of every word.
pub struct Hull {
    pub(crate) dimension: usize,
    /// A base and the rows of a lattice, unless there is no word.
    pub(crate) coset: Option<(Vector, Vec<Vector>)>,
}

/// `form · unknowns + constant`. As an inequality, it says that this is not negative.
#[derive(Clone)]
struct Affine {
    form: Vector,
    constant: Int,
}

impl Affine {
    fn at_least(&self, bound: &Int) -> Self {
        Self { form: self.form.clone(), constant: &self.constant - bound }
    }

    fn at_most(&self, bound: &Int) -> Self {
        Self { form: &Vector::ZERO - &self.form, constant: bound - &self.constant }
    }
}

impl Hull {
    /// For another checker, which has seen that the coset holds all of its vectors.
    pub fn new(dimension: usize, coset: Option<(Vector, Vec<Vector>)>) -> Self {
        Self { dimension, coset }
    }

    /// The base and the rows of the lattice, unless there is no word.
    pub fn coset(&self) -> Option<&(Vector, Vec<Vector>)> {
        self.coset.as_ref()
    }

    /// Checks that no word meets all of `atoms`.
    pub fn excludes(&self, atoms: &[Atom], argument: &Argument, budget: &Budget) -> Tested {
        let Some((base, rows)) = &self.coset else { return Ok(()) };
        let value = |form: &Vector, constant: &Int| Affine {
            form: Vector::dense(rows.iter().map(|row| form.dot(row))),
            constant: &form.dot(base) + constant,
        };
        let Argument::Inferences(inferences) = argument else {
            let fails = |atom: &Atom| {
                let Affine { form, constant } = value(&atom.form, &Int::ZERO);
                atom.fails_on_progression(&constant, &form.content())
            };
            return require(atoms.iter().any(fails), Fault::HullMeets).at(Site::Key("argument"));
        };
        budget.spend(self.dimension * (rows.len() + 1))?;
        let mut known: Vec<Affine> =
            (0..self.dimension).map(|at| value(&Vector::unit(at), &Int::ZERO)).collect();
        for (number, atom) in atoms.iter().enumerate() {
            let own = value(&atom.form, &atom.constant);
            match &atom.test {
                Test::NotNegative => known.push(own),
                Test::Zero(None) => known.extend([own.at_most(&Int::ZERO), own]),
                Test::NotZero(None) => {}
                Test::Zero(Some(modulus)) | Test::NotZero(Some(modulus)) => {
                    // With coefficients that are not negative, neither is the quotient.
                    let reduced =
                        atom.form.iter().map(|(at, factor)| (at, factor.modulo(modulus))).collect();
                    let mut rest = value(&reduced, &atom.constant.modulo(modulus));
                    let quotient = Vector::unit(rows.len() + number);
                    rest.form = rest.form.plus_times(&-modulus, &quotient);
                    let is_zero = matches!(atom.test, Test::Zero(_));
                    let [least, most] = if is_zero {
                        [Int::ZERO, Int::ZERO]
                    } else {
                        [Int::ONE, modulus - &Int::ONE]
                    };
                    let quotient = Affine { form: quotient, constant: Int::ZERO };
                    known.extend([rest.at_most(&most), rest.at_least(&least), quotient]);
                }
            }
        }
        let disequation = |number: usize| {
            let atom = item(atoms, number)?;
            require(atom.test == Test::NotZero(None), Fault::NoDisequation)?;
            Ok(value(&atom.form, &atom.constant))
        };
        refute(known, inferences, disequation, budget)
    }
}

fn refute(
    mut known: Vec<Affine>,
    inferences: &[Inference],
    disequation: impl Fn(usize) -> Tested<Affine>,
    budget: &Budget,
) -> Tested {
    // For each branch that is still to come: how much was known at the fork, and its inequality.
    let mut branches: Vec<(usize, Affine)> = Vec::new();
    for (at, inference) in inferences.iter().enumerate() {
        let site = Site::Inference(at);
        let mut new = match inference {
            Inference::Combine { multipliers, divisor } => {
                combine(&known, multipliers, divisor, budget).at(site)?
            }
            Inference::Split { inequality, bound } => {
                let value = item(&known, *inequality).at(site)?;
                branches.push((known.len(), value.at_least(&(bound + &Int::ONE))));
                value.at_most(bound)
            }
            Inference::Differ { atom } => {
                let value = disequation(*atom).at(Site::Atom(*atom)).at(site)?;
                branches.push((known.len(), value.at_least(&Int::ONE)));
                value.at_most(&Int::from(-1))
            }
        };
        if new.form.is_zero() && new.constant.is_negative() {
            let Some((length, other)) = branches.pop() else { return Ok(()) };
            known.truncate(length);
            new = other;
        }
        known.push(new);
    }
    Err(Fault::OpenBranch.into()).at(Site::Key("inferences"))
}

fn combine(
    known: &[Affine],
    multipliers: &Vector,
    divisor: &Int,
    budget: &Budget,
) -> Tested<Affine> {
    let (mut form, mut constant) = (Vector::ZERO, Int::ZERO);
    for (number, times) in multipliers.iter() {
        require(times.is_positive(), Fault::NegativeMultiplier)?;
        let inequality = item(known, number)?;
        budget.spend(form.cost() + inequality.form.cost())?;
        form = form.plus_times(times, &inequality.form);
        constant += &(times * &inequality.constant);
    }
    require(divisor.is_positive() && form.content().modulo(divisor).is_zero(), Fault::Indivisible)?;
    Ok(Affine { form: form.div_floor(divisor), constant: constant.div_floor(divisor) })
}
