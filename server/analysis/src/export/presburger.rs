//! The slice closure as a formula of Presburger arithmetic, in SMT-LIB.

use parikh_core::Int;

use crate::{ClosureView, Status};

/// `(operator terms…)`, or what stands for it when there are fewer than two terms.
fn apply(operator: &str, terms: Vec<String>, neutral: &str, gap: &str) -> String {
    match &terms[..] {
        [] => neutral.into(),
        [only] => only.clone(),
        _ => format!("({operator}{gap}{})", terms.join(gap)),
    }
}

/// A symbol for each coordinate: `w_a` for `|w|_a`, or else a number.
fn symbols(coordinates: &[String]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for (at, coordinate) in coordinates.iter().enumerate() {
        let plain = coordinate.replace('|', "");
        let usable = plain.starts_with(|c: char| c.is_ascii_alphabetic())
            && plain.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        names.push(if usable && !names.contains(&plain) { plain } else { format!("count.{at}") });
    }
    names
}

fn numeral(value: &Int) -> String {
    if value.is_negative() { format!("(- {})", value.abs()) } else { value.to_string() }
}

/// One coordinate of `base + k0 · periods[0] + …`.
fn combination(base: &[Int], periods: &[Vec<Int>], coordinate: usize) -> String {
    let mut terms = Vec::new();
    if !base[coordinate].is_zero() {
        terms.push(numeral(&base[coordinate]));
    }
    for (k, period) in periods.iter().enumerate() {
        let factor = &period[coordinate];
        if factor.is_one() {
            terms.push(format!("k{k}"));
        } else if !factor.is_zero() {
            terms.push(format!("(* {} k{k})", numeral(factor)));
        }
    }
    apply("+", terms, "0", " ")
}

/// Says that the constants lie in a linear set.
fn membership(names: &[String], base: &[Int], periods: &[Vec<Int>]) -> String {
    let mut conditions: Vec<String> = (0..periods.len()).map(|k| format!("(>= k{k} 0)")).collect();
    for (coordinate, name) in names.iter().enumerate() {
        conditions.push(format!("(= {name} {})", combination(base, periods, coordinate)));
    }
    let body = apply("and", conditions, "true", " ");
    if periods.is_empty() {
        return body;
    }
    let bound: Vec<String> = (0..periods.len()).map(|k| format!("(k{k} Int)")).collect();
    format!("(exists ({}) {body})", bound.join(" "))
}

impl ClosureView {
    /// Declares a constant for each coordinate, and asserts that they lie in the closure.
    pub fn to_smtlib(&self, coordinates: &[String]) -> String {
        let names = symbols(coordinates);
        let title = if self.status == Status::Partial {
            "Only a part of the slice closure"
        } else {
            "The slice closure"
        };
        let mut text = format!("; {title}.\n(set-logic LIA)\n");
        for (name, coordinate) in names.iter().zip(coordinates) {
            text += &format!("(declare-const {name} Int) ; {coordinate}\n");
        }
        let cases = self
            .components()
            .map(|(base, periods)| membership(&names, &base, &Vec::from_iter(periods)))
            .collect();
        text + &format!("(assert {})\n", apply("or", cases, "false", "\n  "))
    }
}
