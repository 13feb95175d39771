//! The slice closure as a formula of Presburger arithmetic, in SMT-LIB.

use parikh_sets::Int;

use crate::{ClosureReport, Status};

/// `(operator terms…)`, or what stands for it when there are fewer than two terms.
fn apply(operator: &str, terms: Vec<String>, neutral: &str, gap: &str) -> String {
    match &terms[..] {
        [] => neutral.into(),
        [only] => only.clone(),
        _ => format!("({operator}{gap}{})", terms.join(gap)),
    }
}

impl ClosureReport {
    /// Declares a constant for each coordinate, and asserts that they lie in the closure.
    pub fn to_smtlib(&self, coordinates: &[String]) -> String {
        let mut names: Vec<String> = Vec::new();
        for (at, coordinate) in coordinates.iter().enumerate() {
            let plain = coordinate.replace('|', "");
            let usable = plain.starts_with(|c: char| c.is_ascii_alphabetic())
                && plain.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            names.push(if usable && !names.contains(&plain) { plain } else { format!("count.{at}") });
        }
        let set = |(base, periods): &(Vec<Int>, Vec<Vec<Int>>)| {
            let entry =
                |(i, name): (usize, &String)| {
                    let multiples = periods.iter().enumerate().filter(|(_, period)| !period[i].is_zero());
                    let multiples = multiples.map(|(k, period)| {
                        if period[i].is_one() { format!("k{k}") } else { format!("(* {} k{k})", period[i]) }
                    });
                    let terms =
                        (!base[i].is_zero()).then(|| base[i].to_string()).into_iter().chain(multiples).collect();
                    format!("(= {name} {})", apply("+", terms, "0", " "))
                };
            let signs = (0..periods.len()).map(|k| format!("(>= k{k} 0)"));
            let body = apply("and", signs.chain(names.iter().enumerate().map(entry)).collect(), "true", " ");
            let bound: Vec<String> = (0..periods.len()).map(|k| format!("(k{k} Int)")).collect();
            if bound.is_empty() { body } else { format!("(exists ({}) {body})", bound.join(" ")) }
        };
        let mut text = String::from(if self.status == Status::Partial {
            "; Only a part of the slice closure.\n"
        } else {
            "; The slice closure.\n"
        });
        text += "(set-logic LIA)\n";
        text.extend(
            names
                .iter()
                .zip(coordinates)
                .map(|(name, coordinate)| format!("(declare-const {name} Int) ; {coordinate}\n")),
        );
        text + &format!("(assert {})\n", apply("or", self.components.iter().map(set).collect(), "false", "\n  "))
    }
}
