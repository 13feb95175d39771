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
}

/// What a script prints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// To `check-sat`: a model has been found, substituted back and checked.
    Sat,
    /// To `check-sat`: it is proved that there is no model.
    Unsat,
    /// To `check-sat`: neither, for this reason.
    Unknown(String),
    /// To `get-model`: each declared constant with its value, if the assertions have just been
    /// found `sat`. Those of the sort `RegLan` are left out.
    Model(Option<Vec<(String, Value)>>),
}

impl Value {
    pub(crate) fn of(datum: &Datum) -> Option<Self> {
        match datum {
            Datum::Bool(truth) => Some(Self::Bool(*truth)),
            Datum::Int(number) => Some(Self::Int(number.clone())),
            Datum::String(text) => Some(Self::String(text.to_vec())),
            Datum::RegLan(_) => None,
        }
    }

    /// The name of its sort.
    pub fn sort(&self) -> &'static str {
        match self {
            Self::String(_) => "String",
            Self::Int(_) => "Int",
            Self::Bool(_) => "Bool",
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

/// The sort of a value, and a term for it.
fn show(datum: &Datum) -> (&'static str, String) {
    match (datum, Value::of(datum)) {
        (Datum::RegLan(pattern), _) => ("RegLan", regex(pattern)),
        (_, value) => value.map(|own| (own.sort(), own.to_string())).unwrap_or_default(),
    }
}

/// The response to `get-model`.
pub(crate) fn show_model(constants: &[(String, Datum)]) -> String {
    let line = |(name, datum): &(String, Datum)| {
        let (sort, value) = show(datum);
        format!("  (define-fun {} () {sort} {value})\n", symbol(name))
    };
    format!("(\n{})", constants.iter().map(line).collect::<String>())
}

/// The response to `get-value`.
pub(crate) fn show_values(terms: &[(String, Datum)]) -> String {
    let pair = |(written, datum): &(String, Datum)| format!("({written} {})", show(datum).1);
    format!("({})", terms.iter().map(pair).collect::<Vec<_>>().join(" "))
}
