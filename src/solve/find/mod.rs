//! One match, or a proved optimum: what serves `find` and `exists`.

mod answers;
mod constructions;
mod galloping;
mod optimum;
mod portfolio;
mod witness;

pub(crate) use answers::{Existence, LeastN};
pub use answers::{Least, exists, find};
