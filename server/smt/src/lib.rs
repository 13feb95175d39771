//! SMT-LIB 2.6 scripts about strings: equations, regular membership and linear arithmetic over
//! lengths. `sat` comes with a model that has been checked, and `unsat` is proved.
//!
//! ```
//! use parikh_sets::Budget;
//! use parikh_smt::{Reply, Script};
//!
//! let script = Script::read(
//!     r#"(declare-const x String)
//!        (assert (= (str.++ "ab" x) (str.++ x "ab")))
//!        (assert (= (str.len x) 4))
//!        (check-sat)
//!        (get-model)"#,
//! )?;
//! let replies = script.run(&Budget::unlimited());
//! let [Reply::Sat, Reply::Model(Some(model))] = &replies[..] else { panic!("there is a model") };
//! let (name, value) = &model[0];
//! assert_eq!(format!("{name} = {value}"), r#"x = "abab""#);
//! # Ok::<(), parikh_smt::Error>(())
//! ```

mod alphabet;
mod commands;
mod conjunction;
mod encoding;
mod error;
mod expander;
mod formula;
mod operators;
mod reader;
mod reply;
mod script;
mod search;
mod term;

pub use error::{Error, ErrorKind};
pub use parikh_syntax::Span;
pub use reply::{Reply, Value};
pub use script::{Script, System};
