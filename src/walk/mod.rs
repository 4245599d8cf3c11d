//! The paper's walk made quick: pruned to a scope, and able to skip ahead.

mod distinct_ancestors;
pub(crate) mod level_tally;
pub(crate) mod matches;
pub(crate) mod pruned_walk;
pub(crate) mod pruner;
pub(crate) mod skip_ahead;
