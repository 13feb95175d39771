//! What a proof by algebra is likely to be made of: squares, and values to split on.

use std::collections::BTreeSet;

use parikh_checker::PolynomialAtom;
use parikh_core::efforts::consequences::{MOST_PAIRED, MOST_SQUARES};
use parikh_core::{Budget, Exhausted, Int, Monomial, Polynomial, Vector};

#[derive(Clone)]
pub(super) struct Guesses {
    /// The terms that the atoms have.
    pub(super) variables: Vec<usize>,
    /// Polynomials whose squares may help.
    pub(super) roots: Vec<Polynomial>,
    /// Polynomials without a constant, on whose value all may depend.
    pub(super) parameters: Vec<Polynomial>,
}

impl Guesses {
    pub(super) fn of(atoms: &[PolynomialAtom], budget: &Budget) -> Result<Self, Exhausted> {
        let polynomials = || atoms.iter().map(|atom| &atom.polynomial);
        let variables = BTreeSet::from_iter(polynomials().flat_map(Polynomial::variables));
        let variables = Vec::from_iter(variables);
        let mut roots = Vec::new();
        for polynomial in polynomials().filter(|own| own.degree() > 1) {
            let mut rest = polynomial.clone();
            while roots.len() < MOST_SQUARES
                && let Some(root) = complete_square(&mut rest, budget)?
            {
                roots.push(root);
            }
        }
        let singles = Vec::from_iter(
            variables.iter().map(|&at| Polynomial::linear(&Vector::unit(at), Int::ZERO)),
        );
        let mut parameters = Vec::new();
        for candidate in roots.iter().chain(&singles).chain(polynomials()) {
            add_parameter(&mut parameters, candidate);
        }
        // They are the usual squares of a symmetric inequality.
        for (at, first) in singles.iter().enumerate().take(MOST_PAIRED) {
            let differences = singles[..at].iter().map(|it| it.plus_times(&Int::from(-1), first));
            roots.extend(differences.filter(|it| !roots.contains(it)).collect::<Vec<_>>());
        }
        Ok(Self { variables, roots, parameters })
    }

    /// With a parameter for each equation such as `p² = 1`, which leaves `p` few values.
    pub(super) fn given(
        &self,
        equations: &[Polynomial],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut own = self.clone();
        for equation in equations.iter().filter(|equation| equation.degree() > 2) {
            let mut rest = equation.clone();
            if let Some(root) = complete_square(&mut rest, budget)?.filter(|_| rest.degree() == 0) {
                add_parameter(&mut own.parameters, &root);
                own.parameters.sort_by_key(|it| std::cmp::Reverse(it.degree() == root.degree()));
            }
        }
        Ok(own)
    }

    /// Sums of the terms whose bounds may help, with both signs.
    pub(super) fn linear_forms(&self) -> Vec<Vector> {
        let mut forms = BTreeSet::new();
        for (form, _) in self.parameters.iter().chain(&self.roots).filter_map(Polynomial::as_linear)
        {
            let form = form.div_floor(&form.content().max(Int::ONE));
            forms.extend([&Vector::ZERO - &form, form]);
        }
        forms.into_iter().collect()
    }
}

fn add_parameter(parameters: &mut Vec<Polynomial>, candidate: &Polynomial) {
    let varying = candidate.terms().filter(|term| !term.0.is_empty());
    let parameter = primitive(varying.map(|(it, times)| (it.clone(), times.clone())).collect());
    if parameter.degree() > 0 && !parameters.contains(&parameter) {
        parameters.push(parameter);
    }
}

/// The first term in the order of a dictionary, in which a higher power comes first.
fn leading(polynomial: &Polynomial) -> Option<(Monomial, Int)> {
    let key = |monomial: &Monomial| [monomial, &[usize::MAX][..]].concat();
    let (monomial, factor) = polynomial.terms().min_by_key(|term| key(term.0))?;
    Some((monomial.clone(), factor.clone()))
}

/// Without a common divisor, and with a positive leading term.
fn primitive(polynomial: Polynomial) -> Polynomial {
    let content = polynomial.terms().fold(Int::ZERO, |content, term| content.gcd(term.1));
    let is_negative = leading(&polynomial).is_some_and(|term| term.1.is_negative());
    let positive = if is_negative { polynomial.negated() } else { polynomial };
    positive.terms().map(|(it, times)| (it.clone(), times.div_floor(&content))).collect()
}

fn quotient(monomial: &Monomial, divisor: &Monomial) -> Option<Monomial> {
    let mut rest = monomial.clone();
    for variable in divisor {
        rest.remove(rest.iter().position(|own| own == variable)?);
    }
    Some(rest)
}

/// If the leading term is a square: a root whose square takes as many of the first terms as it can.
/// A multiple of what is left stays in `rest`.
fn complete_square(
    rest: &mut Polynomial,
    budget: &Budget,
) -> Result<Option<Polynomial>, Exhausted> {
    let Some((square, factor)) = leading(rest) else { return Ok(None) };
    let half: Monomial = square.iter().copied().step_by(2).collect();
    if half.is_empty() || quotient(&square, &half).as_ref() != Some(&half) {
        return Ok(None);
    }
    let mut root: Polynomial = [(half.clone(), Int::ONE)].into_iter().collect();
    let mut room = rest.terms().len();
    loop {
        budget.spend(64 * (root.terms().len().pow(2) + rest.terms().len()))?;
        let first = leading(&root).expect("it has a term").1;
        let left = Polynomial::default()
            .plus_times(&(&first * &first), rest)
            .plus_times(&-&factor, &root.times(&root));
        let next = leading(&left).and_then(|(it, times)| Some((quotient(&it, &half)?, times)));
        let Some(next) = next.filter(|_| room > 0) else {
            *rest = primitive(left);
            return Ok(Some(root));
        };
        let scale = Int::from(2) * (&factor * &first);
        root = primitive(Polynomial::from_iter([next]).plus_times(&scale, &root));
        room -= 1;
    }
}
