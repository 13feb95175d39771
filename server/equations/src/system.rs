//! Systems as the searches hold them.

pub(crate) mod domain;
pub(crate) mod end;
pub(crate) mod lengths;
pub(crate) mod state;
