//! The answers to the commands of a script.

use parikh_core::{Int, deep};

use crate::alphabet;
use crate::evaluate::{Datum, Pattern};

/// The value of a constant in a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// Code points.
    String(Vec<u32>),
    /// An integer.
    Int(Int),
    /// A truth value.
    Bool(bool),
    /// A regular expression, as a term.
    RegLan(String),
}

/// The answer to a check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// A model has been found, substituted back and checked.
    Sat,
    /// It is proved that there is no model.
    Unsat,
    /// Neither, for this reason.
    Unknown(String),
}

impl Value {
    pub(crate) fn of(datum: &Datum) -> Self {
        match datum {
            Datum::Bool(truth) => Self::Bool(*truth),
            Datum::Int(number) => Self::Int(number.clone()),
            Datum::String(text) => Self::String(text.to_vec()),
            Datum::RegLan(pattern) => Self::RegLan(regex(pattern)),
        }
    }

    /// The name of its sort.
    fn sort(&self) -> &'static str {
        match self {
            Self::String(_) => "String",
            Self::Int(_) => "Int",
            Self::Bool(_) => "Bool",
            Self::RegLan(_) => "RegLan",
        }
    }
}

/// As an SMT-LIB term.
impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::String(points) => f.write_str(&literal(points)),
            Self::Int(value) if value.is_negative() => write!(f, "(- {})", value.abs()),
            Self::Int(value) => write!(f, "{value}"),
            Self::RegLan(term) => f.write_str(term),
            Self::Bool(value) => write!(f, "{value}"),
        }
    }
}

fn literal(points: &[u32]) -> String {
    format!("\"{}\"", points.iter().map(|&point| alphabet::escaped(point)).collect::<String>())
}

/// A message as a string.
pub(crate) fn quoted(message: &str) -> String {
    format!("\"{}\"", message.replace('"', "\"\""))
}

/// A symbol as SMT-LIB wants it written.
fn symbol(name: &str) -> String {
    const RESERVED: &str = "! _ as BINARY DECIMAL exists forall HEXADECIMAL let match NUMERAL par \
                            STRING assert echo exit pop push reset";
    let is_command = ["check-sat", "declare-", "define-", "get-", "set-", "reset-"]
        .iter()
        .any(|start| name.starts_with(start));
    let is_simple = name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c));
    if is_simple && !is_command && RESERVED.split(' ').all(|word| word != name) {
        name.into()
    } else {
        format!("|{name}|")
    }
}

fn regex(pattern: &Pattern) -> String {
    let joined = |operator: &str, parts: &[Pattern], neutral: &str| match parts {
        [] => neutral.into(),
        [only] => regex(only),
        _ => format!("({operator} {})", parts.iter().map(regex).collect::<Vec<_>>().join(" ")),
    };
    deep(|| match pattern {
        Pattern::Word(text) => format!("(str.to_re {})", literal(text)),
        Pattern::Range(low, high) => {
            format!("(re.range {} {})", literal(&[*low]), literal(&[*high]))
        }
        Pattern::AnyCharacter => "re.allchar".into(),
        Pattern::Sequence(parts) => joined("re.++", parts, "(str.to_re \"\")"),
        Pattern::Union(parts) => joined("re.union", parts, "re.none"),
        Pattern::Intersection(parts) => joined("re.inter", parts, "re.all"),
        Pattern::Complement(inner) => format!("(re.comp {})", regex(inner)),
        Pattern::Repeat(inner, least, most) => match (least, most, regex(inner)) {
            (0, None, inner) => format!("(re.* {inner})"),
            (1, None, inner) => format!("(re.+ {inner})"),
            (_, None, inner) => format!("(re.++ ((_ re.^ {least}) {inner}) (re.* {inner}))"),
            (_, Some(most), inner) => format!("((_ re.loop {least} {most}) {inner})"),
        },
    })
}

/// Each declared constant, with its value in a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constants(pub Vec<(String, Value)>);

/// As the response to `get-model`.
impl std::fmt::Display for Constants {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("(\n")?;
        for (name, value) in &self.0 {
            writeln!(f, "  (define-fun {} () {} {value})", symbol(name), value.sort())?;
        }
        f.write_str(")")
    }
}

/// The response to `get-value`.
pub(crate) fn show_values(terms: &[(String, Value)]) -> String {
    let pair = |(written, value): &(String, Value)| format!("({written} {value})");
    format!("({})", terms.iter().map(pair).collect::<Vec<_>>().join(" "))
}
