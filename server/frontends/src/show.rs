//! Words, numbers and relations as a person would write them.

use std::cmp::Reverse;

use parikh_automata::Letter;
use parikh_core::{Int, Monomial, Piece, Polynomial, Vector, Word};
use parikh_sets::{LinearSet, Relation};
use parikh_syntax::Topic;
use rustc_hash::FxHashMap;

use crate::Sort;
use crate::model::{Lowered, Names, Subject};
use crate::name::{is_empty_word, quoted};

/// Words up to this length are spelled out in messages.
pub const SHORT: usize = 40;
/// With more letter counts than this, vectors name their entries and short relations come first.
pub const MANY_COUNTS: usize = 12;
/// Numbers up to this many digits are written out in messages.
const DIGITS: usize = 40;

/// A number for a message, without its middle if it is very long.
pub fn number(value: &Int) -> String {
    let digits = value.to_string();
    if digits.len() <= DIGITS {
        digits
    } else {
        format!("{}…{}({} digits)", &digits[..10], &digits[digits.len() - 10..], digits.len())
    }
}

fn letter(name: &str) -> String {
    if name.contains(char::is_whitespace) || is_empty_word(name) {
        quoted(name)
    } else {
        name.into()
    }
}

fn separator(alphabet: &[String]) -> &'static str {
    if alphabet.iter().all(|name| name.chars().count() == 1) { "" } else { " " }
}

fn spelled(alphabet: &[String], word: &[Letter]) -> String {
    if word.is_empty() {
        "ε".into()
    } else {
        word.iter().map(|&a| letter(&alphabet[a])).collect::<Vec<_>>().join(separator(alphabet))
    }
}

fn abbreviated(alphabet: &[String], pieces: &[Piece]) -> String {
    let (mut text, mut spaced) = (String::new(), false);
    for piece in pieces {
        let (part, is_power) = match piece {
            Piece::Letter(a, times) => match times.to_usize().filter(|&times| times < 4) {
                Some(times) => (spelled(alphabet, &vec![*a; times]), false),
                None => (format!("{}^{}", letter(&alphabet[*a]), number(times)), true),
            },
            Piece::Group(inner, times) => {
                (format!("({})^{}", abbreviated(alphabet, inner), number(times)), true)
            }
            Piece::Omitted => ("…".into(), false),
        };
        text += if text.is_empty() {
            ""
        } else if spaced || is_power {
            " "
        } else {
            separator(alphabet)
        };
        text += &part;
        spaced = is_power;
    }
    text
}

/// A word, abbreviated if it has more than `longest` letters.
pub fn word(alphabet: &[String], word: &Word, longest: usize) -> String {
    match &word.letters {
        Some(letters) if letters.len() <= longest => spelled(alphabet, letters),
        _ => match abbreviated(alphabet, &word.abbreviation) {
            text if text.contains('…') => format!("{text} ({} letters)", number(&word.length)),
            text => text,
        },
    }
}

/// A short word, in full.
pub fn letters(alphabet: &[String], letters: &[Letter]) -> String {
    word(alphabet, &Word::spelled(letters), SHORT)
}

impl Names {
    /// The name of each coordinate, as a factor of a product.
    pub fn coordinates(&self) -> Vec<String> {
        if !self.terms.is_empty() {
            return self.terms.clone();
        }
        let subjects =
            if self.topic == Topic::Grammar { &vec!["w".into()] } else { &self[Sort::Variable] };
        subjects
            .iter()
            .flat_map(|subject| {
                self[Sort::Letter].iter().map(move |a| format!("|{subject}|_{}", quoted(a)))
            })
            .collect()
    }

    /// What each letter count counts: the letter, or for equations the count's own name.
    pub fn units(&self) -> Vec<String> {
        match self.topic {
            Topic::Grammar if self.terms.is_empty() => {
                self[Sort::Letter].iter().map(|name| quoted(name)).collect()
            }
            _ => self.coordinates(),
        }
    }

    /// A word, or the values of a solution.
    pub fn example(&self, words: &[Word], longest: usize) -> String {
        let texts = words.iter().map(|value| word(&self[Sort::Letter], value, longest));
        match self.topic {
            Topic::Grammar => texts.collect(),
            Topic::Equations if words.is_empty() => "the empty assignment".into(),
            Topic::Equations => self[Sort::Variable]
                .iter()
                .zip(texts)
                .map(|(x, text)| format!("{x} = {text}"))
                .collect::<Vec<_>>()
                .join(", "),
        }
    }

    /// "word" or "solution".
    pub fn noun(&self) -> &'static str {
        if self.topic == Topic::Grammar { "word" } else { "solution" }
    }
}

impl Lowered {
    /// A rule of this text with just one right side, on one line. For a rule of a helper, it is the
    /// rule that the helper stands in.
    pub fn rule_text(&self, text: &str, rule: usize) -> String {
        let body = self.body_text(text, self.whole_rule(rule));
        clipped(&format!("{} -> {body}", self.head_text(text, rule)), 80)
    }

    /// The left side of that rule.
    pub fn head_text<'a>(&'a self, text: &'a str, rule: usize) -> &'a str {
        let rule = self.whole_rule(rule);
        match &*self.subject {
            Subject::Grammar(grammar, _) if !self.bodies.is_empty() => {
                let name = &self.names[Sort::Nonterminal][grammar.rules[rule].head];
                // A reader names its copy of a rule by adding words.
                let written = self.rules[rule].head.of(text);
                let is_copy = name.strip_prefix(written).is_some_and(|rest| rest.starts_with(' '));
                if is_copy { written } else { name }
            }
            _ => self.rules[rule].head.of(text),
        }
    }

    /// Where that of a rule is written, or would be. A blank one is marked at the sign before it.
    pub fn body_place(&self, text: &str, rule: usize) -> parikh_syntax::Span {
        let place = self.rules[rule].body;
        let is_blank =
            matches!(place.of(text), "|" | "/" | ":" | "=" | ":=" | "::=" | "->" | "→" | "(");
        if is_blank && self.reading.is_some() { parikh_syntax::Span::at(place.end) } else { place }
    }

    /// The right side of a rule of this text.
    pub fn body_text<'a>(&'a self, text: &'a str, rule: usize) -> &'a str {
        let written = self.rules[rule].body.of(text).trim();
        let body = self.bodies.get(rule).map_or(written, String::as_str);
        if body.is_empty() { "ε" } else { body }
    }
}

/// The terms with positive factors, then a constant.
fn sum(form: &Vector, constant: &Int, labels: &[String], write: fn(&Int) -> String) -> String {
    let term = |(i, factor): (usize, &Int)| {
        if factor.is_one() { labels[i].clone() } else { format!("{}{}", write(factor), labels[i]) }
    };
    let terms = form.positive_part().iter().map(term).collect::<Vec<_>>().join(" + ");
    match constant {
        _ if terms.is_empty() => write(constant),
        _ if constant.is_zero() => terms,
        _ => format!(
            "{terms} {} {}",
            if constant.is_negative() { '-' } else { '+' },
            write(&constant.abs())
        ),
    }
}

/// Equations between two counts come first, then the longer ones, then those that fix one count,
/// and then congruences.
fn rank(relation: &Relation) -> (bool, bool, usize) {
    let counts = relation.form.support();
    (relation.modulus.is_some(), counts == 1, counts)
}

/// Relations in the syntax of assertions. Equations that share a side are chained, with each side
/// once: `a = b = c`.
pub fn relations(
    relations: &[Relation],
    labels: &[String],
    write: fn(&Int) -> String,
) -> Vec<String> {
    let mut chains: Vec<(Vec<String>, &Option<Int>)> = Vec::new();
    let mut by_side: FxHashMap<String, usize> = FxHashMap::default();
    let mut relations = Vec::from_iter(relations);
    if labels.len() > MANY_COUNTS {
        relations.sort_by_key(|relation| rank(relation));
    }
    for Relation { form, value, modulus } in relations {
        let negated = &Vector::ZERO - form;
        let moves_left =
            value.is_negative() && negated.iter().any(|(_, factor)| factor.is_positive());
        let (left, right) =
            if moves_left { (-value, Int::ZERO) } else { (Int::ZERO, value.clone()) };
        let mut sides = [sum(form, &left, labels, write), sum(&negated, &right, labels, write)];
        // A count that is a sum of others reads best on the left.
        if form.positive_part().support() > 1
            && negated.positive_part().support() == 1
            && right.is_zero()
        {
            sides.swap(0, 1);
        }
        let [left, right] = sides;
        if modulus.is_some() {
            chains.push((vec![left, right], modulus));
            continue;
        }
        let (at, new) = match (by_side.get(&left).copied(), by_side.get(&right).copied()) {
            (Some(one), Some(other)) if one == other => continue,
            (Some(one), Some(other)) => {
                (one.min(other), std::mem::take(&mut chains[one.max(other)].0))
            }
            (Some(at), None) => (at, vec![right]),
            (None, Some(at)) => {
                let place = chains[at].0.iter().rposition(|side| *side == right).unwrap_or(0);
                by_side.insert(left.clone(), at);
                chains[at].0.insert(place, left);
                continue;
            }
            (None, None) => {
                chains.push((Vec::new(), modulus));
                (chains.len() - 1, vec![left, right])
            }
        };
        by_side.extend(new.iter().map(|side| (side.clone(), at)));
        chains[at].0.extend(new);
    }
    chains.retain(|(sides, _)| !sides.is_empty());
    let line = |(sides, modulus): (Vec<String>, &Option<Int>)| {
        sides.join(" = ")
            + &modulus.as_ref().map_or(String::new(), |m| format!(" mod {}", write(m)))
    };
    chains.into_iter().map(line).collect()
}

/// `2|w|_a^2 * |w|_b`.
fn summand(
    monomial: &Monomial,
    factor: &Int,
    labels: &[String],
    write: fn(&Int) -> String,
) -> String {
    let power = |same: &[usize]| match same.len() {
        1 => labels[same[0]].clone(),
        exponent => format!("{}^{exponent}", labels[same[0]]),
    };
    let product = monomial.chunk_by(|a, b| a == b).map(power).collect::<Vec<_>>().join(" * ");
    if factor.is_one() && !monomial.is_empty() { product } else { write(factor) + &product }
}

/// That a polynomial is 0, in the syntax of assertions and without a minus sign.
pub fn equation(polynomial: &Polynomial, labels: &[String], write: fn(&Int) -> String) -> String {
    let mut sides: [Vec<(&Monomial, Int)>; 2] = Default::default();
    for (monomial, factor) in polynomial.terms() {
        sides[usize::from(factor.is_negative())].push((monomial, factor.abs()));
    }
    for side in &mut sides {
        side.sort_by_key(|(monomial, _)| Reverse(monomial.len()));
    }
    // The simpler side comes first, so that it reads like a definition. A number comes last.
    sides.sort_by_key(|side| {
        let degree = side.first().map_or(0, |(monomial, _)| monomial.len());
        (degree == 0, side.len(), degree)
    });
    let written = sides.map(|side| {
        let summands =
            side.iter().map(|(monomial, factor)| summand(monomial, factor, labels, write));
        if side.is_empty() { "0".into() } else { summands.collect::<Vec<_>>().join(" + ") }
    });
    written.join(" = ")
}

/// `(1, 0, 2)`.
pub fn tuple(entries: &[Int]) -> String {
    format!("({})", entries.iter().map(number).collect::<Vec<_>>().join(", "))
}

/// `(2 a, b)`: the entries of a long vector that are not 0.
pub fn by_name(vector: &Vector, names: &[String]) -> String {
    if vector.is_zero() {
        return "0".into();
    }
    let entry = |(at, times): (usize, &Int)| {
        if times.is_one() { names[at].clone() } else { format!("{} {}", number(times), names[at]) }
    };
    format!("({})", vector.iter().map(entry).collect::<Vec<_>>().join(", "))
}

/// `(1, 1) + ⟨(1, 0), (0, 1)⟩`.
pub fn linear_set(set: &LinearSet, vector: impl Fn(&Vector) -> String) -> String {
    let periods: Vec<String> = set.periods.iter().map(&vector).collect();
    if periods.is_empty() {
        return vector(&set.base);
    }
    format!("{} + ⟨{}⟩", vector(&set.base), periods.join(", "))
}

/// `text`, cut off after `most` characters.
pub fn clipped(text: &str, most: usize) -> String {
    text.char_indices()
        .nth(most)
        .map_or(text.into(), |(end, _)| format!("{}…", text[..end].trim_end()))
}

/// "1 word", "2 words".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
