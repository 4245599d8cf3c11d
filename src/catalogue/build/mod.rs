//! Creates, extends and resumes a catalogue, one level (the solutions with one k and one n) at a
//! time. `options` is the entry point, and `suggested` sizes the builds that advice proposes.
//!
//! 1. `plan` counts the rows of each missing level, which gives every first id and the estimate.
//! 2. `tree::rows` makes the rows on rayon, in ordered batches. In the paper's family they come
//!    from a walk that counts nodes to know the parents' ids. In another family they are listed
//!    from its decision diagram and reduced, and a parent's rank gives its id. None is read back.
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
