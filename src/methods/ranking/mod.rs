//! The matches in a fixed order, so that one can be found from its rank, and a rank from a match.

mod list;
mod paths;
mod sorted;

pub(crate) use list::{ListCursor, RankedList};
pub(crate) use paths::{Lexicographic, Paths};
pub(crate) use sorted::{SortedList, SortedRanks, Visit};
