//! The matches in a fixed order, so that one can be found from its rank, and a rank from a match.

mod ranked;
mod sorted;

pub(crate) use ranked::{Lexicographic, Ranked, Stream};
pub(crate) use sorted::{Sorted, SortedRanks};
