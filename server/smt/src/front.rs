//! From text to commands with checked terms.

mod commands;
pub(crate) mod error;
mod expander;
mod literal;
mod operators;
mod reader;
mod refusal;
mod settings;
mod sorts;
mod stream;
mod support;

pub(crate) use commands::{Assertion, COPY_STEPS, Check, Command, Interpreter, Label};
pub(crate) use stream::Stream;
