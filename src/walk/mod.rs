//! The paper's walk made quick: pruned to a scope, and able to skip ahead.

mod distinct_ancestors;
pub(crate) mod largest_denominator;
pub(crate) mod level_tally;
pub(crate) mod matches;
pub(crate) mod positions;
pub(crate) mod pruned_walk;
pub(crate) mod pruner;
mod shape;
pub(crate) mod skip_ahead;
mod subtree_sizes;
