//! A family as a textbook writes it: `X = uv, Y = vu, Z = (uv)^n u`.

use indexmap::{IndexMap, IndexSet};
use parikh_core::Budget;
use parikh_covering::{Family, Item};
use parikh_equations::with_powers_first;
use parikh_frontends::model::Names;
use parikh_frontends::{Sort, show};

use crate::markup::latex::escaped;

/// For moving the powers of one value to the left.
const STEPS: u64 = 1_000_000;
/// A longer run of one symbol is written as a power.
const LONGEST_RUN: usize = 4;

/// A part of a value, with the names that are shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// A letter.
    Letter(String),
    /// Any word.
    Word(String),
    /// So many times as the exponent says.
    Power(Vec<Piece>, String),
}

/// A family of solutions.
#[derive(Clone, Debug)]
pub struct FamilyView {
    /// The values, in one line.
    pub text: String,
    /// Each variable with its value.
    pub values: Vec<(String, Vec<Piece>)>,
    /// What a member must also meet, as the file says it.
    pub conditions: Vec<String>,
    pub(super) parameters: usize,
    /// The names of the words, and of the exponents.
    names: [Vec<String>; 2],
}

/// So many names that the file does not have. `few` serve as long as they last.
fn unused(count: usize, few: &str, stem: char, names: &Names) -> Vec<String> {
    let is_free = |name: &String| {
        !names[Sort::Letter].contains(name) && !names[Sort::Variable].contains(name)
    };
    let few = Vec::from_iter(few.chars().map(String::from).filter(is_free).take(count));
    if few.len() == count {
        few
    } else {
        (1..).map(|at| format!("{stem}{at}")).filter(is_free).take(count).collect()
    }
}

impl FamilyView {
    pub(super) fn of(family: &Family, conditions: Vec<String>, names: &Names) -> Self {
        let turned = |value: &Vec<Item>| {
            with_powers_first(value, &Budget::unlimited().with_steps(STEPS))
                .unwrap_or_else(|_| value.clone())
        };
        let family = Family(family.0.iter().map(turned).collect());
        let [words, exponents] = family.parameters();
        let few_exponents = ["nmkij", "mnkij", "ijklmnpq"][exponents.len().clamp(1, 3) - 1];
        let own = [
            unused(words.len(), "uvwxyzst", 'u', names),
            unused(exponents.len(), few_exponents, 'n', names),
        ];
        let name = |kind: usize, number: &u16| {
            let place = [&words, &exponents][kind].iter().position(|own| own == number);
            own[kind][place.expect("it is a parameter")].clone()
        };
        fn pieces(
            items: &[Item],
            letters: &[String],
            name: &impl Fn(usize, &u16) -> String,
        ) -> Vec<Piece> {
            let piece = |item: &Item| match item {
                Item::Letter(letter) => Piece::Letter(letters[usize::from(*letter)].clone()),
                Item::Word(word) => Piece::Word(name(0, word)),
                Item::Power(base, exponent) => {
                    Piece::Power(pieces(base, letters, name), name(1, exponent))
                }
            };
            items.iter().map(piece).collect()
        }
        let values = family.0.iter().map(|value| pieces(value, &names[Sort::Letter], &name));
        let values = Vec::from_iter(names[Sort::Variable].iter().cloned().zip(values));
        let is_compact = names[Sort::Letter]
            .iter()
            .chain(&own[0])
            .all(|name| plain_letter(name).chars().count() == 1);
        let style = Style::Plain { is_compact };
        let each = Vec::from_iter(
            values.iter().map(|(name, value)| format!("{name} = {}", style.value(value))),
        );
        let text = if each.is_empty() { "the empty assignment".into() } else { each.join(", ") };
        Self { text, values, conditions, parameters: 2 * words.len() + exponents.len(), names: own }
    }

    /// With its conditions.
    pub(crate) fn line(&self) -> String {
        match self.conditions.is_empty() {
            true => self.text.clone(),
            false => format!("{}   where {}", self.text, self.conditions.join("; ")),
        }
    }
}

/// In quotes, if it could be taken for a part of the notation.
fn plain_letter(name: &str) -> String {
    match name.contains(['^', '(', ')', ',', '=', ';']) {
        true => format!("{name:?}"),
        false => show::letters(&[name.into()], &[0]),
    }
}

fn parameters(families: &[FamilyView], kind: usize) -> Vec<&str> {
    let mut all = Vec::from_iter(IndexSet::<&str>::from_iter(
        families.iter().flat_map(|own| &own.names[kind]).map(String::as_str),
    ));
    all.sort_by_key(|name| (name.len(), *name));
    all
}

/// What the parameters range over.
pub(super) fn legend(families: &[FamilyView]) -> String {
    let mut parts = Vec::new();
    for (kind, [one, many], range) in
        [(0, ["any word", "any words"], ""), (1, ["any number", "any numbers"], " ≥ 0")]
    {
        let names = parameters(families, kind);
        if !names.is_empty() {
            parts.push(format!(
                "{} {}{range}",
                if names.len() == 1 { one } else { many },
                names.join(", ")
            ));
        }
    }
    parts.join(" and ")
}

pub(super) fn latex(families: &[FamilyView]) -> String {
    let mut rows = Vec::new();
    for family in families {
        let value = |(name, value): &(String, Vec<Piece>)| {
            format!("{} = {}", math(name), Style::Latex.value(value))
        };
        let mut row =
            format!("  & {}", Vec::from_iter(family.values.iter().map(value)).join(",\\quad "));
        if !family.conditions.is_empty() {
            row += &format!(
                " \\qquad \\text{{where \\texttt{{{}}}}}",
                escaped(&family.conditions.join("; "), true)
            );
        }
        rows.push(row);
    }
    let mut ranges = Vec::new();
    for (kind, range) in ["\\in \\Sigma^*", "\\geq 0"].into_iter().enumerate() {
        let names = Vec::from_iter(parameters(families, kind).into_iter().map(math));
        ranges.extend((!names.is_empty()).then(|| format!("${} {range}$", names.join(", "))));
    }
    let legend =
        if ranges.is_empty() { String::new() } else { format!("for {}.\n", ranges.join(" and ")) };
    format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n{legend}", rows.join(" \\\\\n"))
}

/// A name in a formula: `X_{1}'` for `X1'`, and upright text for what is no letter with an index.
fn math(name: &str) -> String {
    let bare = name.trim_end_matches('\'');
    let (stem, primes) = (bare.trim_end_matches(|c: char| c.is_ascii_digit()), &name[bare.len()..]);
    match (stem.as_bytes(), &bare[stem.len()..]) {
        ([only], "") if only.is_ascii_alphabetic() => name.into(),
        ([only], index) if only.is_ascii_alphabetic() => format!("{stem}_{{{index}}}{primes}"),
        _ => format!("\\text{{\\texttt{{{}}}}}", escaped(name, true)),
    }
}

#[derive(Clone, Copy)]
enum Style {
    Plain { is_compact: bool },
    Latex,
}

impl Style {
    fn value(self, mut pieces: &[Piece]) -> String {
        let (mut text, mut follows_power) = (String::new(), false);
        while let Some(first) = pieces.first() {
            let base = if let Piece::Power(base, _) = first { &base[..] } else { &pieces[..1] };
            // The powers of that base and its copies, as far as they go.
            let (mut exponents, mut copies, all) = (IndexMap::<&str, usize>::new(), 0, pieces);
            loop {
                match pieces {
                    [Piece::Power(own, exponent), rest @ ..] if own == base => {
                        *exponents.entry(exponent).or_default() += 1;
                        pieces = rest;
                    }
                    _ if !base.is_empty() && pieces.starts_with(base) => {
                        (copies, pieces) = (copies + 1, &pieces[base.len()..])
                    }
                    _ => break,
                }
            }
            let is_power = !exponents.is_empty() || copies > LONGEST_RUN;
            let is_tight =
                matches!(self, Self::Plain { is_compact: true }) && !is_power && !follows_power;
            text += if text.is_empty() || is_tight { "" } else { " " };
            if is_power {
                text += &self.power(base, exponents, copies);
            } else {
                text += &self.symbol(first);
                pieces = &all[1..];
            }
            follows_power = is_power;
        }
        match self {
            _ if !text.is_empty() => text,
            Self::Plain { .. } => "ε".into(),
            Self::Latex => "\\varepsilon".into(),
        }
    }

    fn symbol(self, piece: &Piece) -> String {
        match (self, piece) {
            (Self::Plain { .. }, Piece::Letter(name)) => plain_letter(name),
            (Self::Plain { .. }, Piece::Word(name) | Piece::Power(_, name)) => name.clone(),
            (Self::Latex, Piece::Letter(name) | Piece::Word(name) | Piece::Power(_, name)) => {
                math(name)
            }
        }
    }

    fn power(self, base: &[Piece], mut exponents: IndexMap<&str, usize>, copies: usize) -> String {
        exponents.sort_keys();
        let term = |(name, times): (&&str, &usize)| {
            let name = self.symbol(&Piece::Word(name.to_string()));
            if *times == 1 { name } else { format!("{times}{name}") }
        };
        let terms = Vec::from_iter(
            exponents.iter().map(term).chain((copies > 0).then(|| copies.to_string())),
        );
        let is_simple = terms.len() == 1 && exponents.values().all(|&times| times == 1);
        let is_one_sign = |only: &Piece| match self {
            Self::Plain { .. } => self.symbol(only).chars().count() == 1,
            Self::Latex => !self.symbol(only).ends_with('\''),
        };
        let base = match base {
            [only @ (Piece::Letter(_) | Piece::Word(_))] if is_one_sign(only) => self.symbol(only),
            _ => format!("({})", self.value(base)),
        };
        match self {
            Self::Latex => format!("{base}^{{{}}}", terms.join("+")),
            Self::Plain { .. } if is_simple => format!("{base}^{}", terms[0]),
            Self::Plain { .. } => format!("{base}^({})", terms.join("+")),
        }
    }
}
