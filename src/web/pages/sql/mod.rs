//! People's own SQL, and the documented queries.

mod page;
mod rows;
mod statement;

pub(crate) use page::page;
