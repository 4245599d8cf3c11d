//! What every method of listing gives to lists, shards and samples: its matches in a fixed order,
//! addressed by rank. `solve/plan/` picks the method, and nothing above it knows which that was.
//!
//! Matches are written into a solution that the caller lends, to use its memory again. That must
//! be one of the same question, as it supplies the family and the target.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::family::Advised;
use crate::methods::tally::Rank;
use crate::runtime::Watch;
use crate::solution::Solution;

/// The matches for one k. A list ranks them by `u64`, which saturates, and a sample by `BigUint`.
///
/// [`unrank`](Self::unrank) and [`cursor`](Self::cursor) need not agree on the order. Seeded
/// samples rest on the first and lists on the second, so neither may change.
pub(crate) trait RankedList<T: Rank>: Debug + Send + Sync + RefUnwindSafe {
    /// The number of matches, unless they have still to be [counted](Self::count).
    fn total(&self) -> Option<T>;

    /// The number of matches, counted now if need be. After this, no rank and no cursor can fail.
    /// `is_for_draws` says that `unrank` will be called often.
    fn count(&self, is_for_draws: bool, watch: &Watch) -> Advised<T>;

    /// The largest denominator in any match. With no match it is `None` or 0.
    fn largest(&self, watch: &Watch) -> Advised<Option<BigUint>>;

    /// Writes the match of a rank below the total. The list must have been counted.
    fn unrank(&self, rank: T, solution: &mut Solution);

    /// Streams all but the first `rank` matches. For any rank but 0, they must have been counted.
    fn cursor(self: Arc<Self>, rank: u64, watch: &Watch) -> Box<dyn ListCursor>;
}

/// A place in a [`RankedList`].
pub(crate) trait ListCursor: Debug + Send + Sync {
    /// Writes the next match, and says whether there was one.
    fn write_next(&mut self, solution: &mut Solution) -> Advised<bool>;

    fn boxed_clone(&self) -> Box<dyn ListCursor>;
}

impl Clone for Box<dyn ListCursor> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}
