//! A proof by algebra: its sums that would be positive and 0.

use parikh_checker::certificate::{Consequences, Summand};
use parikh_checker::{Atom, Ending, Tested, known_at_first};
use parikh_core::{Budget, Int, Polynomial};
use parikh_frontends::show;
use parikh_kernel::Conditions;

use super::entries::WIDTH;
use super::weight::{is_one_term, linear};
use crate::markup::Markup;

/// The highest terms first.
pub(super) fn polynomial(polynomial: &Polynomial, labels: &[String]) -> String {
    let power = |same: &[usize]| match same.len() {
        1 => labels[same[0]].clone(),
        exponent => format!("{}^{exponent}", labels[same[0]]),
    };
    let mut terms = Vec::from_iter(polynomial.terms());
    terms.sort_by_key(|term| std::cmp::Reverse(term.0.len()));
    linear(terms.into_iter().map(|(monomial, factor)| {
        (factor.clone(), Vec::from_iter(monomial.chunk_by(|a, b| a == b).map(power)).join("·"))
    }))
}

/// That it is not negative, with the constant on the right.
pub(super) fn inequality(own: &Polynomial, labels: &[String]) -> String {
    let constant = own.value(&parikh_core::Vector::ZERO);
    let varying = own.plus_times(&-&constant, &Polynomial::constant(Int::ONE));
    let highest = varying.terms().min_by_key(|term| std::cmp::Reverse(term.0.len()));
    let (left, relation, right) = match highest.is_some_and(|term| term.1.is_negative()) {
        true => (varying.negated(), "≤", constant),
        false => (varying, "≥", -constant),
    };
    format!("{} {relation} {}", polynomial(&left, labels), super::weight::number(&right))
}

fn sum(summands: &[Summand], known: &[Polynomial], labels: &[String]) -> String {
    let factor = |own: &Polynomial| match polynomial(own, labels) {
        text if is_one_term(&text)
            && text.starts_with(|c: char| !c.is_ascii_digit() && c != '−') =>
        {
            text
        }
        text => format!("({text})"),
    };
    let (mut constant, mut terms) = (Int::ONE, Vec::new());
    for Summand { times, factors, root } in summands {
        let root: Polynomial = root.iter().cloned().collect();
        let square = (root.degree() > 0).then(|| format!("({})^2", polynomial(&root, labels)));
        let all =
            Vec::from_iter(square.into_iter().chain(factors.iter().map(|&it| factor(&known[it]))));
        if all.is_empty() {
            constant += times;
        } else {
            terms.push((times.clone(), all.join("·")));
        }
    }
    linear([(constant, String::new())].into_iter().chain(terms))
}

/// A row for each branch that algebra closes.
type Sums = Vec<Vec<String>>;

/// Those, and the atoms of each other branch.
pub(super) fn branches(
    proof: &Consequences,
    conditions: &Conditions,
    labels: &[String],
    budget: &Budget,
) -> Tested<(Sums, Vec<Vec<Atom>>)> {
    let atoms = conditions.over_terms();
    let first = known_at_first(&conditions.terms, &atoms).len();
    let (mut rows, mut premises) = (Vec::new(), Vec::new());
    proof.follow(&conditions.terms, &atoms, budget, |known, ending| {
        match ending {
            Ending::Premise(atoms) => premises.push(atoms),
            Ending::Absurd(summands, _) => {
                // A later bound on the same side of the same value is the tighter one.
                let written = known[first..].iter().map(|it| inequality(it, labels));
                let side = |text: &String| text.rsplit_once(' ').map(|it| it.0.to_string());
                let bounds =
                    indexmap::IndexMap::<_, _>::from_iter(written.map(|it| (side(&it), it)));
                let bounds = Vec::from_iter(bounds.into_values()).join(" and ");
                let place = if bounds.is_empty() { bounds } else { format!("where {bounds}") };
                rows.push(vec![place, show::clipped(&sum(summands, known, labels), 2 * WIDTH)]);
            }
        }
        Ok(())
    })?;
    Ok((rows, premises))
}

pub(super) fn write(rows: Sums, has_equations: bool, markup: &mut Markup) {
    if !rows.is_empty() {
        let zero = if has_equations { "0 by those equations" } else { "0" };
        let which = if rows.len() == 1 { "this sum" } else { "the sum for its range" };
        markup.prose(format!(
            "A counterexample would make {which} positive, since none of its factors would be \
             negative. But multiplied out, the sum is {zero}:"
        ));
        markup.table(rows).line();
    }
}
