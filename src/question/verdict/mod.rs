//! What lies past the levels that a file holds.

pub(crate) mod beyond;
mod tree_search;
