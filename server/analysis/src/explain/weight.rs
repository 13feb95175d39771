//! The *weight* of a word: the few sums of counts that a case is about.

use parikh_checker::certificate::{Argument, Inference};
use parikh_checker::{Atom, Test};
use parikh_core::{Int, Vector};
use parikh_frontends::Sort;
use parikh_frontends::name::quoted;
use parikh_kernel::{Conditions, Layout};
use parikh_prover::Term;

use crate::version::Asked;

/// One entry of the weight.
#[derive(Clone)]
pub(super) struct Quantity {
    pub(super) label: String,
    /// Over the vectors of words.
    pub(super) form: Vector,
}

/// `1 + 2a − b`. A constant has no label.
pub(super) fn linear(terms: impl IntoIterator<Item = (Int, String)>) -> String {
    let mut text = String::new();
    for (factor, label) in terms.into_iter().filter(|(factor, _)| !factor.is_zero()) {
        text += match (text.is_empty(), factor.is_negative()) {
            (true, true) => "−",
            (true, false) => "",
            (false, true) => " − ",
            (false, false) => " + ",
        };
        if label.is_empty() || !factor.abs().is_one() {
            text += &parikh_frontends::show::number(&factor.abs());
        }
        text += &label;
    }
    if text.is_empty() { "0".into() } else { text }
}

pub(super) fn number(value: &Int) -> String {
    linear([(value.clone(), String::new())])
}

/// The linear literals of a case, in the order of the checker's atoms.
pub(super) struct Atoms<'a> {
    asked: &'a Asked,
    pub(super) conditions: &'a Conditions,
    /// Over the terms of the claim.
    pub(super) written: &'a [Atom],
}

impl<'a> Atoms<'a> {
    pub(super) fn of(asked: &'a Asked, conditions: &'a Conditions) -> Self {
        Self { asked, conditions, written: &conditions.written }
    }

    /// A sum of the terms, or its negative if that reads better. Gives the sign too.
    pub(super) fn quantity(&self, sum: &Vector) -> (Quantity, Int) {
        let sign =
            Int::from(if sum.leading().is_some_and(|it| it.1.is_negative()) { -1 } else { 1 });
        (self.as_it_is(&sum.times(&sign)), sign)
    }

    pub(super) fn as_it_is(&self, sum: &Vector) -> Quantity {
        let labels = &self.asked.assertion().labels;
        let label = linear(sum.iter().map(|(term, factor)| (factor.clone(), labels[term].clone())));
        Quantity { label, form: self.conditions.form_of(sum) }
    }

    /// One coordinate of the vectors.
    pub(super) fn coordinate(&self, at: usize) -> Quantity {
        let (assertion, letters) =
            (self.asked.assertion(), &self.asked.version.lowered.names[Sort::Letter]);
        let count = |letter: usize| format!("|w|_{}", quoted(&letters[letter]));
        let part =
            Layout { letters: letters.len(), counters_from: letters.len() }.part(&assertion.claim);
        let mut counters = assertion
            .claim
            .terms
            .iter()
            .zip(&assertion.labels)
            .filter(|it| matches!(it.0, Term::Read(..)));
        let label = match (at.checked_sub(letters.len()), part) {
            (None, None) => count(at),
            (None, Some(_)) => format!("{} of the whole word", count(at)),
            (_, Some(first)) if at >= first && (at - first) % 2 == 1 => "0".into(),
            (_, Some(first)) if at >= first + 2 * letters.len() => "the letters before it".into(),
            (_, Some(first)) if at >= first => count((at - first) / 2),
            (Some(past), _) => {
                let label = counters.nth(past / 2).map_or("", |it| it.1);
                format!("the {} of {label}", if past % 2 == 0 { "gains" } else { "losses" })
            }
        };
        Quantity { label, form: Vector::unit(at) }
    }

    /// What an argument about the hull `base + rows` needs, and a modulus up to which it needs that.
    pub(super) fn needed_by(
        &self,
        argument: &Argument,
        base: &Vector,
        rows: &[Vector],
        dimension: usize,
    ) -> (Vec<Quantity>, Option<Int>) {
        let fails = |atom: &Atom| {
            let step = Vector::dense(rows.iter().map(|row| atom.form.dot(row))).content();
            atom.fails_on_progression(&atom.form.dot(base), &step)
        };
        if let Some(at) = self.conditions.atoms.iter().position(fails) {
            let modulus = match &self.written[at].test {
                Test::Zero(modulus) | Test::NotZero(modulus) => modulus.clone(),
                Test::NotNegative => None,
            };
            return (vec![self.quantity(&self.written[at].form).0], modulus);
        }
        let mut terms =
            Vec::from_iter(self.written.iter().flat_map(|atom| atom.form.iter().map(|it| it.0)));
        terms.sort_unstable();
        terms.dedup();
        let mut all =
            Vec::from_iter(terms.into_iter().map(|term| self.as_it_is(&Vector::unit(term))));
        // The first inequalities say that no coordinate is negative.
        let Argument::Inferences(inferences) = argument else { return (all, None) };
        for inference in inferences {
            let used = match inference {
                Inference::Combine { multipliers, .. } => {
                    multipliers.iter().map(|it| it.0).collect()
                }
                Inference::Split { inequality, .. } => vec![*inequality],
                Inference::Differ { .. } => Vec::new(),
            };
            for at in used.into_iter().filter(|&at| at < dimension) {
                if all.iter().all(|known| known.form != Vector::unit(at)) {
                    all.push(self.coordinate(at));
                }
            }
        }
        (all, None)
    }
}

/// Whether it has no sign between two terms outside of all brackets.
pub(super) fn is_one_term(text: &str) -> bool {
    let mut depth = 0;
    for character in text.chars() {
        match character {
            '(' | '{' | '⟨' => depth += 1,
            ')' | '}' | '⟩' => depth -= 1,
            ' ' if depth == 0 => return false,
            _ => {}
        }
    }
    true
}

pub(super) fn bracketed(text: &str) -> String {
    if is_one_term(text) && !text.starts_with('−') { text.into() } else { format!("({text})") }
}
