//! Answers a `Filter` from a catalogue file, and looks up single rows (`relatives.rs`).
//!
//! All work is on a `Snapshot`: a read transaction, with the levels (one for each k and n) that it
//! sees. `gaps.rs` refuses a filter that they do not cover, and `Coverage` says whether matches lie
//! outside them. `Select` turns the filter into SQL, using `conditions.rs` and `statement.rs`, and
//! `Answer` runs it. `scan.rs` counts the matches in ranges of ids, on several connections.

mod answer;
mod conditions;
mod coverage;
mod gaps;
#[cfg(test)]
mod query_plans;
mod relatives;
mod scan;
mod select;
mod statement;

pub use answer::Answer;
pub use coverage::Coverage;
pub(crate) use relatives::Relatives;
pub(crate) use scan::Span;
