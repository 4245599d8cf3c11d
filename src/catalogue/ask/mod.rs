//! Putting a filter to a file, and looking up single rows.
//!
//! A `Snapshot` is a read-only connection in a read transaction, with the `levels` that it sees.
//! `Coverage` refuses or judges a `Filter` against those, `Select` turns it into SQL, and `Answer`
//! runs that. A level is one range of ids, and in the paper's family so is each level of a subtree.
//! A count that no index serves reads those ranges in order, split over several connections.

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
