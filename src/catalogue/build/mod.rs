//! Creates, extends and resumes a catalogue by *levels*: the solutions with n terms for one k, the
//! last base. `options` is the entry point, and `suggested` sizes the builds that errors propose.
//!
//! 1. `plan` counts the rows of each missing level, which gives every first id and the estimate.
//! 2. `tree::rows` makes the rows on rayon, in ordered batches. It computes the ids of their
//!    parents too, so no row is read back from the file.
//! 3. `write` hands each batch to SQLite through a virtual table, checks the level against the
//!    plan, and commits.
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
