//! SMT-LIB 2.6 scripts about strings: equations, regular membership, the functions that programs
//! use, counting, and linear arithmetic. `sat` comes with a model that has been checked, and `unsat`
//! is proved. A [`Script`] is read as a whole, and a [`Session`] command by command.
//!
//! ```
//! use parikh_core::Budget;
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
mod answer;
mod components;
mod conjunction;
mod evaluate;
mod front;
mod logic;
#[cfg(test)]
mod properties;
mod reply;
mod script;
mod search;
mod session;
mod simplify;
mod term;

pub use conjunction::System;
pub use front::error::{Error, ErrorKind};
pub use front::lossy_text;
pub use parikh_syntax::Span;
pub use reply::{Reply, Value};
pub use script::Script;
pub use session::{Response, Session};
