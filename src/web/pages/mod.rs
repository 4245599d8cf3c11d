//! A file for each page.

pub(crate) mod find;
pub(crate) mod moves;
pub(crate) mod overview;
pub(crate) mod search;
pub(crate) mod solution;
pub(crate) mod sql;
pub(crate) mod tree;
