//! What lies past the levels that a file holds.

mod beyond;
mod tree_search;

pub(crate) use beyond::{Beyond, VERDICT_STEPS, Verdict, next_possible_n};
