//! The answers to the commands of a script.

use parikh_sets::Int;

use crate::alphabet;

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
    /// found `sat`.
    Model(Option<Vec<(String, Value)>>),
}

impl Value {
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
            Self::String(points) => {
                write!(
                    f,
                    "\"{}\"",
                    points.iter().map(|&point| alphabet::escaped(point)).collect::<String>()
                )
            }
            Self::Int(value) if value.is_negative() => write!(f, "(- {})", value.abs()),
            Self::Int(value) => write!(f, "{value}"),
            Self::Bool(value) => write!(f, "{value}"),
        }
    }
}
