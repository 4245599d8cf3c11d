//! The paper's walk made quick: pruned to a scope, and able to skip ahead.

mod largest_denominator;
mod matches;
mod positions;
mod pruner;
pub(crate) mod skipping;

pub(crate) use largest_denominator::largest_denominator;
pub(crate) use matches::{Guide, Matches, Walk};
pub(crate) use positions::{Position, Positions};
pub(crate) use pruner::Pruner;
