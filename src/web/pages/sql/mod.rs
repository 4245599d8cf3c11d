//! People's own SQL, and the documented queries.

mod page;
mod rows;
mod statement;

pub(in crate::web) use page::page;
