//! What `set-option` sets, and what `get-option` and `get-info` tell of it and of Parikh.

use super::error::{ErrorKind, Outcome, fail};
use super::reader::Tree;

#[derive(Default)]
pub(super) struct Settings {
    pub(super) prints_success: bool,
    /// Whether declarations and definitions outlast a `pop`.
    pub(super) has_global_declarations: bool,
}

impl Settings {
    /// Says whether the option is supported with this value.
    pub(super) fn set(&mut self, tree: &Tree, option: &str, value: usize) -> Outcome<bool> {
        let truth = || match tree.plain(value) {
            Some("true") => Ok(true),
            Some("false") => Ok(false),
            _ => fail(ErrorKind::Syntax, tree.span(value), "expected `true` or `false`"),
        };
        match option {
            ":print-success" => self.prints_success = truth()?,
            ":global-declarations" => self.has_global_declarations = truth()?,
            ":regular-output-channel" => return Ok(tree.source(value) == "\"stdout\""),
            // There are always models and cores, no step is random, and only answers are printed.
            ":produce-models"
            | ":produce-unsat-cores"
            | ":produce-unsat-assumptions"
            | ":incremental"
            | ":random-seed"
            | ":verbosity"
            | ":diagnostic-output-channel" => {}
            _ => return Ok(tree.plain(value) == Some("false") && option.starts_with(":produce-")),
        }
        Ok(true)
    }

    pub(super) fn get(&self, option: &str) -> Option<String> {
        Some(match option {
            ":print-success" => self.prints_success.to_string(),
            ":global-declarations" => self.has_global_declarations.to_string(),
            ":produce-models" | ":produce-unsat-cores" | ":produce-unsat-assumptions" => {
                "true".into()
            }
            ":regular-output-channel" => "\"stdout\"".into(),
            _ => return None,
        })
    }
}

/// The value of a flag of `get-info` that never changes.
pub(super) fn fixed_info(flag: &str) -> Option<&'static str> {
    Some(match flag {
        ":name" => "\"Parikh\"",
        ":version" => concat!('"', env!("CARGO_PKG_VERSION"), '"'),
        ":authors" => "\"the Parikh project\"",
        ":error-behavior" => "continued-execution",
        _ => return None,
    })
}
