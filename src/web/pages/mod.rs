//! A file for each page.

pub(super) mod find;
pub(super) mod moves;
pub(super) mod overview;
pub(super) mod search;
pub(super) mod solution;
pub(super) mod sql;
mod sql_rows;
mod sql_statement;
pub(super) mod tree;
mod tree_picture;
mod tree_source;
