//! Creating, extending and resuming a catalogue.
//!
//! 1. `plan` has the size of each missing level from the tree, which gives every first id and the
//!    estimate.
//! 2. `tree::rows` makes the rows on rayon, in batches that keep their order. The paper's come from a
//!    walk that counts nodes to know the parents' ids. Another family's are listed from its diagram
//!    and reduced, and a parent's rank gives its id. No level is read back.
//! 3. `write` hands each batch to SQLite through a virtual table, checks the level against the plan,
//!    and commits.
//!
//! A bounded channel joins the last two steps, so memory does not grow with the file.

mod options;
mod plan;
mod suggested;
mod write;

pub use options::{Build, BuildSummary};
pub(crate) use options::{estimate_build, run_build};
pub use plan::Estimate;
pub(crate) use plan::Wanted;
pub(crate) use suggested::{SIZING_STEPS, roughly_sized, sized};
