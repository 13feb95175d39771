//! SMT-LIB 2.6 scripts about strings: equations, regular membership, the functions that programs
//! use, counting, and linear arithmetic. `sat` comes with a model that has been checked, and `unsat`
//! is proved. A [`Session`] runs the commands.
//!
//! ```
//! use parikh_core::Budget;
//! use parikh_smt::{Reply, Response, Session};
//!
//! let mut session = Session::of_script(
//!     r#"(declare-const x String)
//!        (assert (= (str.++ "ab" x) (str.++ x "ab")))
//!        (assert (= (str.len x) 4))
//!        (check-sat)
//!        (get-model)"#,
//! )?;
//! assert_eq!(session.respond(Budget::unlimited), Some(Response::Answer(Reply::Sat)));
//! let Some(Response::Model(model)) = session.respond(Budget::unlimited) else { panic!() };
//! let (name, value) = &model.0[0];
//! assert_eq!(format!("{name} = {value}"), r#"x = "abab""#);
//! # Ok::<(), parikh_smt::Error>(())
//! ```

mod alphabet;
mod answer;
mod conjunction;
mod evaluate;
mod front;
mod logic;
#[cfg(test)]
mod properties;
mod reply;
mod search;
mod session;
mod simplify;
mod term;

pub use conjunction::System;
pub use front::error::{Error, ErrorKind};
pub use reply::{Constants, Reply, Value};
pub use session::{Response, Session};
