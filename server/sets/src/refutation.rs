//! Proves that no natural point of a coset meets some atoms, in steps that the checker can follow.
//!
//! This is branch and cut with a log. Every variable of the simplex is the left side of an
//! inequality on the checker's list, so a row of the dictionary gives the multipliers at once.

use parikh_checker::certificate::{Argument, Inference};
use parikh_checker::{Atom, Test};
use parikh_core::{Budget, Exhausted, Int, Vector};

use crate::lattice::pivot;
use crate::{Coset, Polyhedron};

/// Why no member of `coset` with `dimension` natural entries meets all of `atoms`. `None` if one
/// does, or if the proof needs more than so many `branches`.
///
/// ```
/// use parikh_checker::{Atom, Test};
/// use parikh_core::{Budget, Vector};
/// use parikh_sets::{Hull, refute};
///
/// // On (0, 0) + ⟨(1, 2)⟩, the first entry never exceeds the second.
/// let budget = Budget::unlimited();
/// let hull = Hull::of([Vector::ZERO, Vector::dense([1, 2])], &budget)?;
/// let exceeds = Atom { form: Vector::dense([1, -1]), constant: (-1).into(), test: Test::NotNegative };
/// assert!(refute(hull.coset().unwrap(), 2, &[exceeds], 10, &budget)?.is_some());
/// # Ok::<(), parikh_core::Exhausted>(())
/// ```
pub fn refute(
    coset: &Coset,
    dimension: usize,
    atoms: &[Atom],
    branches: usize,
    budget: &Budget,
) -> Result<Option<Argument>, Exhausted> {
    for atom in atoms {
        let (value, step) = coset.values(&atom.form);
        if atom.fails_on_progression(&value, &step) {
            return Ok(Some(Argument::Residue));
        }
    }
    let cone = Cone::around(coset, budget)?;
    let mut refuter =
        Refuter { inferences: Vec::new(), disequations: Vec::new(), branches, budget };
    let root = refuter.start(&cone, dimension, atoms)?;
    if refuter.close(root)? { Ok(Some(Argument::Inferences(refuter.inferences))) } else { Ok(None) }
}

/// A coset, written so that its natural points take each row a natural number of times: at each
/// pivot, the base lies in `0..pivot` and no earlier row is positive.
struct Cone {
    base: Vector,
    rows: Vec<Vector>,
}

/// `form · unknowns + constant`.
#[derive(Clone)]
struct Affine {
    form: Vector,
    constant: Int,
}

impl Affine {
    fn minus(&self, number: &Int) -> Self {
        Self { form: self.form.clone(), constant: &self.constant - number }
    }

    fn taken_from(&self, number: &Int) -> Self {
        Self { form: &Vector::ZERO - &self.form, constant: number - &self.constant }
    }
}

impl Cone {
    fn around(coset: &Coset, budget: &Budget) -> Result<Self, Exhausted> {
        let mut cone = Self { base: coset.base.clone(), rows: Vec::new() };
        for row in coset.lattice.basis() {
            budget.spend(row.cost() * (cone.rows.len() + 1))?;
            let (at, step) = pivot(row);
            cone.base = cone.base.plus_times(&-cone.base.get(at).div_floor(step), row);
            for earlier in &mut cone.rows {
                let times = earlier.get(at).div_ceil(step);
                if !times.is_zero() {
                    budget.spend(earlier.cost())?;
                    *earlier = earlier.plus_times(&-times, row);
                }
            }
            cone.rows.push(row.clone());
        }
        Ok(cone)
    }

    fn value(&self, form: &Vector, constant: &Int) -> Affine {
        let rates = Vector::dense(self.rows.iter().map(|row| form.dot(row)));
        Affine { form: rates, constant: &form.dot(&self.base) + constant }
    }
}

/// One branch of the proof.
#[derive(Clone)]
struct Branch {
    polyhedron: Polyhedron,
    /// For each variable of the simplex, the number of the inequality that it is the left side of.
    inequalities: Vec<usize>,
    /// How many inequalities the checker has on this branch.
    known: usize,
}

impl Branch {
    fn next_number(&mut self) -> usize {
        self.known += 1;
        self.known - 1
    }
}

struct Refuter<'a> {
    inferences: Vec<Inference>,
    /// Each with the number of its atom. They are only split where a point breaks them.
    disequations: Vec<(usize, Affine)>,
    branches: usize,
    budget: &'a Budget,
}

impl Refuter<'_> {
    /// The polyhedron of the inequalities that the checker starts with, in its order.
    fn start(
        &mut self,
        cone: &Cone,
        dimension: usize,
        atoms: &[Atom],
    ) -> Result<Branch, Exhausted> {
        self.budget.spend(dimension * (cone.rows.len() + 1))?;
        let mut given: Vec<Affine> =
            (0..dimension).map(|at| cone.value(&Vector::unit(at), &Int::ZERO)).collect();
        let mut quotients = Vec::new();
        for (number, atom) in atoms.iter().enumerate() {
            let value = cone.value(&atom.form, &atom.constant);
            match &atom.test {
                Test::NotNegative => given.push(value),
                Test::Zero(None) => given.extend([value.taken_from(&Int::ZERO), value]),
                Test::NotZero(None) => self.disequations.push((number, value)),
                Test::Zero(Some(modulus)) | Test::NotZero(Some(modulus)) => {
                    let reduced =
                        atom.form.iter().map(|(at, factor)| (at, factor.modulo(modulus))).collect();
                    let mut rest = cone.value(&reduced, &atom.constant.modulo(modulus));
                    let quotient = Vector::unit(cone.rows.len() + quotients.len());
                    rest.form = rest.form.plus_times(&-modulus, &quotient);
                    given.extend(match atom.test {
                        Test::Zero(_) => [rest.taken_from(&Int::ZERO), rest],
                        _ => [rest.taken_from(&(modulus - &Int::ONE)), rest.minus(&Int::ONE)],
                    });
                    quotients.push(given.len());
                    given.push(Affine { form: quotient, constant: Int::ZERO });
                }
            }
        }
        let polyhedron = Polyhedron::new(cone.rows.len() + quotients.len());
        let mut branch = Branch { polyhedron, inequalities: Vec::new(), known: given.len() };
        for (number, row) in cone.rows.iter().enumerate() {
            // The entry at the pivot is not negative, and the earlier rows only take from it.
            let (at, step) = pivot(row);
            let earlier = cone.rows[..number].iter().zip(&branch.inequalities);
            let multipliers =
                earlier.map(|(earlier, &own)| (own, -earlier.get(at))).chain([(at, Int::ONE)]);
            let own = self.combine(multipliers.collect(), step.clone(), &mut branch);
            branch.inequalities.push(own);
        }
        branch.inequalities.extend(quotients);
        for (number, value) in given.iter().enumerate() {
            self.impose(&mut branch, value, number);
        }
        Ok(branch)
    }

    fn combine(&mut self, multipliers: Vector, divisor: Int, branch: &mut Branch) -> usize {
        self.inferences.push(Inference::Combine { multipliers, divisor });
        branch.next_number()
    }

    /// Adds the inequality `value ≥ 0`, which has this number.
    fn impose(&mut self, branch: &mut Branch, value: &Affine, mut number: usize) {
        let always_holds =
            !value.constant.is_negative() && value.form.iter().all(|entry| entry.1.is_positive());
        if always_holds {
            return;
        }
        // The simplex keeps it in lowest terms.
        let common = value.form.content();
        if common > Int::ONE {
            number = self.combine(Vector::unit(number), common, branch);
        }
        branch.polyhedron.at_least(&value.form, &-&value.constant);
        branch.inequalities.push(number);
    }

    /// Tells whether the branch has been refuted.
    fn close(&mut self, mut branch: Branch) -> Result<bool, Exhausted> {
        self.budget.spend(16 * branch.inequalities.len())?;
        if let Some(row) = branch.polyhedron.absurd_row(self.budget)? {
            let others =
                row.form.iter().map(|(variable, rate)| (branch.inequalities[variable], -rate));
            let multipliers =
                others.chain([(branch.inequalities[row.variable], row.denominator.clone())]);
            self.combine(multipliers.collect(), Int::ONE, &mut branch);
            return Ok(true);
        }
        if self.branches == 0 {
            return Ok(false);
        }
        self.branches -= 1;
        let sides = if let Some(row) = branch.polyhedron.fractional_row() {
            let residue = |(variable, rate): (usize, &Int)| {
                (branch.inequalities[variable], rate.modulo(&row.denominator))
            };
            let cut = self.combine(
                row.form.iter().map(residue).collect(),
                row.denominator.clone(),
                &mut branch,
            );
            branch.polyhedron.cut(&row);
            branch.inequalities.push(cut);
            let bound = row.floor();
            let unknown = Affine { form: Vector::unit(row.variable), constant: Int::ZERO };
            let sides = [unknown.taken_from(&bound), unknown.minus(&(&bound + &Int::ONE))];
            self.inferences
                .push(Inference::Split { inequality: branch.inequalities[row.variable], bound });
            sides
        } else {
            let point = branch.polyhedron.corner();
            let is_broken = |entry: &&(usize, Affine)| {
                (&entry.1.form.dot(&point) + &entry.1.constant).is_zero()
            };
            let Some((atom, value)) = self.disequations.iter().find(is_broken) else {
                return Ok(false);
            };
            self.inferences.push(Inference::Differ { atom: *atom });
            [value.taken_from(&Int::from(-1)), value.minus(&Int::ONE)]
        };
        for side in sides {
            let mut part = branch.clone();
            let number = part.next_number();
            self.impose(&mut part, &side, number);
            if !parikh_core::deep(|| self.close(part))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
