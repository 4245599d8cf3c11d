//! Proves a catalogue right and complete, or finds its faults.
//!
//! Each row is a solution of its level and scope. The rows of a level come in strictly ascending
//! order, so none repeats. There are as many as a count without the file says, so none is missing.
//!
//! `proof.rs` runs the checks: `rows.rs` on each solution, `index.rs` on the optional index, and
//! `tables.rs` on the counts and all else. They record what they find in the types of `fault.rs`.

mod fault;
mod index;
mod proof;
mod rows;
mod tables;

pub use fault::Fault;
pub use proof::Report;
pub(crate) use proof::verify;
