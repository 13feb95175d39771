//! A solution graph as an indexed grammar.

pub(crate) mod counting;
pub(crate) mod encoding;
pub(crate) mod value_grammar;
