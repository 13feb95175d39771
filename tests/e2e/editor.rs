//! The language server, as an editor uses it.

mod editing;
mod protocol;
mod scratch;
mod stress;
