//! The arithmetic literals of a case, as conditions on vectors.

use std::collections::BTreeSet;

use parikh_checker::{Atom, Literal, PolynomialAtom};
use parikh_core::{Polynomial, Vector};

use crate::reading::Layout;
use crate::{Claim, Fact};

/// Up to so many coordinates of the terms are variables of their own, for arguments about signs.
/// Each one multiplies the monomials.
const FEW_COORDINATES: usize = 8;

/// What some arithmetic literals ask of a vector.
pub struct Conditions {
    /// Over the vectors.
    pub atoms: Vec<Atom>,
    /// The same over the terms.
    pub written: Vec<Atom>,
    /// Over the terms.
    pub polynomials: Vec<PolynomialAtom>,
    /// The linear form of each term.
    pub terms: Vec<Vector>,
}

impl Conditions {
    /// Those of the arithmetic ones among `literals`.
    pub fn of(claim: &Claim, literals: &[Literal], layout: Layout) -> Self {
        let (atoms, written, polynomials) = Default::default();
        let mut own = Self { atoms, written, polynomials, terms: layout.forms(claim) };
        for literal in literals {
            match &claim.facts[literal.fact] {
                Fact::Linear(atom) => {
                    own.add(if literal.holds { atom.clone() } else { atom.negated() })
                }
                Fact::Polynomial(atom) => {
                    own.polynomials.push(if literal.holds { atom.clone() } else { atom.negated() })
                }
                Fact::Member(..) | Fact::Identity(_) => {}
            }
        }
        own
    }

    /// With the same terms, just these atoms over them.
    pub fn with_just(&self, over_terms: Vec<Atom>) -> Self {
        let (atoms, written, polynomials) = Default::default();
        let mut own = Self { atoms, written, polynomials, terms: self.terms.clone() };
        over_terms.into_iter().for_each(|atom| own.add(atom));
        own
    }

    fn add(&mut self, over_terms: Atom) {
        self.atoms.push(Atom { form: self.form_of(&over_terms.form), ..over_terms.clone() });
        self.written.push(over_terms);
    }

    /// A sum of the terms as a form over the vectors.
    pub fn form_of(&self, sum: &Vector) -> Vector {
        let mut form = Vector::ZERO;
        for (term, factor) in sum.iter() {
            form = form.plus_times(factor, &self.terms[term]);
        }
        form
    }

    /// All the conditions as polynomials in the terms, the linear ones last.
    pub fn over_terms(&self) -> Vec<PolynomialAtom> {
        let polynomial = |atom: &Atom| PolynomialAtom {
            polynomial: Polynomial::linear(&atom.form, atom.constant.clone()),
            test: atom.test.clone(),
        };
        self.polynomials.iter().cloned().chain(self.written.iter().map(polynomial)).collect()
    }

    /// Whether a vector meets them all.
    pub fn hold_at(&self, vector: &Vector) -> bool {
        let values = || Vector::dense(self.terms.iter().map(|form| form.dot(vector)));
        self.atoms.iter().all(|atom| atom.holds_at(vector))
            && self.polynomials.iter().all(|atom| atom.holds_at(&values()))
    }

    /// Linear forms whose values settle all the conditions.
    pub fn told_apart(&self) -> Vec<Vector> {
        let terms: BTreeSet<usize> =
            self.polynomials.iter().flat_map(|atom| atom.polynomial.variables()).collect();
        let forms = self
            .atoms
            .iter()
            .map(|atom| &atom.form)
            .chain(terms.iter().map(|&term| &self.terms[term]));
        forms.cloned().collect()
    }

    /// All the conditions as polynomials, the linear ones last, and the form of each variable: the
    /// terms, the linear atoms, and the coordinates that the terms have if those are few.
    pub fn as_polynomials(&self) -> (Vec<Vector>, Vec<PolynomialAtom>) {
        let (mut forms, mut atoms) = (self.terms.clone(), self.polynomials.clone());
        for atom in &self.atoms {
            let polynomial = Polynomial::linear(&Vector::unit(forms.len()), atom.constant.clone());
            atoms.push(PolynomialAtom { polynomial, test: atom.test.clone() });
            forms.push(atom.form.clone());
        }
        let coordinates: BTreeSet<usize> =
            self.terms.iter().flat_map(Vector::iter).map(|entry| entry.0).collect();
        if coordinates.len() <= FEW_COORDINATES {
            forms.extend(coordinates.into_iter().map(Vector::unit));
        }
        (forms, atoms)
    }
}
