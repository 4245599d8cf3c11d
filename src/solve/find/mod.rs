//! One match, or a proved optimum: what serves `find` and `exists`.

mod constructions;
mod existence;
mod finding;
mod galloping;
mod optimum;
pub(crate) mod portfolio;

pub use existence::exists;
pub(crate) use existence::{Existence, LeastN};
pub use finding::{Least, find};
