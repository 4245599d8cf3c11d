//! The interface that the methods of listing give to lists, shards and samples: their matches in a
//! fixed order, addressed by rank. Only `solve/plan/` knows which method is behind it.
//!
//! Matches are written into a solution that the caller lends, to reuse its memory. That solution
//! must belong to the same question, as it supplies the family and the target.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::family::Advised;
use crate::methods::tally::Rank;
use crate::runtime::Watch;
use crate::solution::Solution;

/// Matches in a fixed order. The rank `T` is a saturating `u64` in lists, and `BigUint` in samples.
///
/// [`unrank`](Self::unrank) and [`cursor`](Self::cursor) need not agree on the order. Seeded
/// samples depend on the first and lists on the second, so neither may change.
pub(crate) trait RankedList<T: Rank>: Debug + Send + Sync + RefUnwindSafe {
    /// Returns the number of matches, or `None` if they have still to be [counted](Self::count).
    fn total(&self) -> Option<T>;

    /// Returns the number of matches, counting them if need be. After this, no `unrank` and no
    /// cursor can fail. `is_for_draws` says that `unrank` will be called often, as for a sample.
    fn count(&self, is_for_draws: bool, watch: &Watch) -> Advised<T>;

    /// Returns the largest denominator in any match. With no match it is `None` or 0.
    fn largest(&self, watch: &Watch) -> Advised<Option<BigUint>>;

    /// Writes the match at `rank`, which must be below the total, in a list that has been counted.
    fn unrank(&self, rank: T, solution: &mut Solution);

    /// Streams the matches from `rank` on. For any rank but 0, the list must have been counted.
    fn cursor(self: Arc<Self>, rank: u64, watch: &Watch) -> Box<dyn ListCursor>;
}

/// Streams the matches of a [`RankedList`] in order.
pub(crate) trait ListCursor: Debug + Send + Sync {
    /// Writes the next match, or returns false at the end.
    fn write_next(&mut self, solution: &mut Solution) -> Advised<bool>;

    fn boxed_clone(&self) -> Box<dyn ListCursor>;
}

impl Clone for Box<dyn ListCursor> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}
