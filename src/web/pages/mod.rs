//! A file or a folder for each page.

pub(super) mod find;
pub(super) mod moves;
pub(super) mod overview;
pub(super) mod search;
pub(super) mod solution;
pub(super) mod sql;
pub(super) mod tree;
