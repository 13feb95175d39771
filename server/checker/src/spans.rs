//! Checks that no word meets some polynomial atoms, because a polynomial vanishes on every word.
//!
//! Points stand for all points whose vector of monomials, up to a degree, is a rational combination
//! of theirs. The *level* of a point is the least degree at which the earlier ones do not.

pub(crate) mod consequences;

use parikh_core::{Budget, Int, Polynomial, Vector};
use rustc_hash::FxHashMap;

use crate::certificate::{Contexts, Spans, Vanishing};
use crate::points::{Closure, Member};
use crate::{Fault, Language, Locate, PolynomialAtom, Site, Test, Tested, item, require};

impl Vanishing {
    /// A polynomial in the values of `forms` that is not 0 at any natural point that meets `atoms`.
    pub fn polynomial(
        &self,
        forms: &[Vector],
        atoms: &[PolynomialAtom],
        budget: &Budget,
    ) -> Tested<Polynomial> {
        let times = |left: Polynomial, right: &Polynomial| -> Tested<Polynomial> {
            budget.spend(32 * (1 + left.degree()) * left.terms().len() * right.terms().len())?;
            Ok(left.times(right))
        };
        let mut result = Polynomial::constant(Int::ONE);
        match self {
            Self::Product { atoms: numbers } => {
                for &number in numbers {
                    let atom = item(atoms, number)?;
                    require(matches!(atom.test, Test::NotZero(_)), Fault::NoDisequation)
                        .at(Site::Atom(number))?;
                    result = times(result, &atom.polynomial)?;
                }
            }
            Self::Sum { atom, multiplier, summands } => {
                let atom = item(atoms, *atom)?;
                require(atom.test.allows_multiplier(multiplier), Fault::NegativeMultiplier)?;
                result = result.plus_times(multiplier, &atom.polynomial);
                for (monomial, coefficient) in summands {
                    require(coefficient.is_positive(), Fault::NegativeMultiplier)?;
                    // x (x - 1) … (x - k) is not negative at any natural number.
                    let mut falling = Polynomial::constant(Int::ONE);
                    for (place, &variable) in monomial.iter().enumerate() {
                        let is_natural =
                            item(forms, variable)?.iter().all(|own| own.1.is_positive());
                        require(is_natural, Fault::NegativeFactor)?;
                        let earlier =
                            monomial[..place].iter().filter(|&&own| own == variable).count();
                        falling = times(
                            falling,
                            &Polynomial::linear(&Vector::unit(variable), -Int::from(earlier)),
                        )?;
                    }
                    result = result.plus_times(coefficient, &falling);
                }
            }
        }
        Ok(result)
    }
}

impl Language {
    /// Checks that no word meets all of `atoms`, whose variables are the values of `forms`.
    pub fn spans_exclude(
        &self,
        forms: &[Vector],
        atoms: &[PolynomialAtom],
        contexts: &Contexts,
        sets: &Spans,
        budget: &Budget,
    ) -> Tested {
        let polynomial =
            sets.vanishing.polynomial(forms, atoms, budget).at(Site::Key("vanishing"))?;
        let is_covered = polynomial.degree() <= sets.degree
            && polynomial.variables().iter().all(|variable| sets.variables.contains(variable));
        require(is_covered, Fault::OtherPolynomial).at(Site::Key("vanishing"))?;
        let mut used = vec![Vector::ZERO; forms.len()];
        for &variable in &sets.variables {
            let form = item(forms, variable).at(Site::Key("variables"))?;
            used[variable] = form.clone();
        }
        let Some((start, points)) =
            self.span(&used, sets.degree, contexts, &sets.points, budget)?
        else {
            return Ok(());
        };
        let vanishes = points.iter().all(|point| polynomial.value(point).is_zero());
        require(vanishes, Fault::SpansMeet).at(Site::LiveNode(start))
    }

    /// Points whose monomials up to `degree` span those of the values of `forms` on every word, and
    /// the node that has them. `None` if there is no word.
    pub fn span(
        &self,
        forms: &[Vector],
        degree: usize,
        contexts: &Contexts,
        points: &[Vec<Vector>],
        budget: &Budget,
    ) -> Tested<Option<(usize, Vec<Vector>)>> {
        require(degree > 0, Fault::NoDegree).at(Site::Key("degree"))?;
        // Forms that all have an exit can span one without it. A return without a point would
        // replace none of them, and so lose that form.
        for (node, own) in points.iter().enumerate() {
            require(!own.is_empty(), Fault::NoPoint).at(Site::LiveNode(node))?;
        }
        self.check_points(&Monomials { degree, budget }, forms, contexts, points, budget)
    }
}

struct Monomials<'a> {
    degree: usize,
    budget: &'a Budget,
}

#[derive(Default)]
struct Span {
    members: Vec<Member>,
    /// Differences to the first member. Each is 0 at the first coordinate of every earlier one.
    directions: Vec<Vector>,
    /// The monomials so far, by a shorter one and its last factor, and the degree of each.
    numbers: FxHashMap<[usize; 2], usize>,
    degrees: Vec<usize>,
    /// Combinations of the members' monomials, each with a monomial that no later one has.
    rows: Vec<(usize, Vector)>,
}

impl Monomials<'_> {
    /// Affine functions that tell the points of the affine hull apart, which grows if it must. A new
    /// function is 0 on all earlier points, so their monomials stay as they are.
    fn coordinates(&self, span: &mut Span, point: &Vector) -> Tested<Vec<Int>> {
        let mut rest = point - span.members.first().map_or(point, |first| &first.point);
        let mut coordinates = Vec::new();
        for direction in &span.directions {
            self.budget.spend(rest.cost() + direction.cost())?;
            let (at, pivot) = direction.leading().expect("no direction is 0");
            coordinates.push(rest.get(at));
            rest = rest.times(pivot).plus_times(&-rest.get(at), direction);
        }
        if let Some((_, entry)) = rest.leading() {
            coordinates.push(entry.clone());
            span.directions.push(rest.div_floor(&rest.content()));
        }
        Ok(coordinates)
    }

    fn monomials(&self, span: &mut Span, coordinates: &[Int]) -> Tested<Vector> {
        span.degrees.resize(span.degrees.len().max(1), 0);
        // Each monomial with its value and the least factor that it may go on with.
        let (mut all, mut next) = (vec![(0, Int::ONE, 0)], 0);
        while let Some((shorter, value, least)) = all.get(next).cloned() {
            next += 1;
            let degree = span.degrees[shorter] + 1;
            for factor in (least..coordinates.len()).filter(|_| degree <= self.degree) {
                self.budget.spend(4 + value.excess_bits() / 64)?;
                if !coordinates[factor].is_zero() {
                    let number = *span.numbers.entry([shorter, factor]).or_insert_with(|| {
                        span.degrees.push(degree);
                        span.degrees.len() - 1
                    });
                    all.push((number, &value * &coordinates[factor], factor));
                }
            }
        }
        Ok(all.into_iter().map(|(number, value, _)| (number, value)).collect())
    }
}

impl Closure for Monomials<'_> {
    type Set = Span;

    fn insert(&self, span: &mut Span, point: Vector) -> Tested<bool> {
        let coordinates = self.coordinates(span, &point)?;
        let mut rest = self.monomials(span, &coordinates)?;
        self.budget.spend(span.rows.len())?;
        for (pivot, row) in &span.rows {
            let entry = rest.get(*pivot);
            if !entry.is_zero() {
                self.budget.spend(4 * (rest.cost() + row.cost()))?;
                rest = rest.times(&row.get(*pivot)).plus_times(&-entry, row);
                rest = rest.div_floor(&rest.content().max(Int::ONE));
            }
        }
        let lowest = rest.iter().map(|entry| entry.0).min_by_key(|&number| span.degrees[number]);
        let Some(pivot) = lowest else { return Ok(false) };
        span.members.push(Member { point, level: span.degrees[pivot] });
        span.rows.push((pivot, rest));
        Ok(true)
    }

    fn members(&self, span: &Span) -> Vec<Member> {
        span.members.clone()
    }

    fn top_level(&self) -> usize {
        self.degree
    }
}
