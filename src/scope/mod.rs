//! Which solutions are meant: distinct ones, and those within a bound.

mod bound;
mod definition;
pub(crate) mod region;

pub use bound::Bound;
pub use definition::Scope;
