//! The explorer's pages, one to a file. `server.rs` routes a request to a file's `page` function,
//! which reads the fields, asks the catalogue, and returns HTML, a redirect or a download.

pub(crate) mod find;
pub(crate) mod moves;
pub(crate) mod overview;
pub(crate) mod search;
pub(crate) mod solution;
pub(crate) mod sql;
pub(crate) mod tree;
