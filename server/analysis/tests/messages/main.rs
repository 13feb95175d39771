//! Snapshots of whole messages. The cases are the annotated texts in `cases/`.
//!
//! `UPDATE_EXPECT=1 cargo test -p parikh-analysis --test messages` writes the annotations anew.

mod case;
mod diagnostics;
mod hovers;
