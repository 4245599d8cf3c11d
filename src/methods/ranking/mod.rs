//! Ranking and unranking: the matches in a fixed order, in which a *rank* is a place from 0.
//!
//! Once the number of matches under each choice is known, a rank leads down one path. If 3 matches
//! skip a term and 2 take it, ranks 0 to 2 skip it, and ranks 3 and 4 go on as ranks 0 and 1 of
//! those that take it. So unranking costs one step for each choice on the path, and the memory is a
//! count for each node. See "The counter" and "Other families" in docs/mathematics.md.
//!
//! `list` is the interface through which lists, shards and samples see a method. `paths` implements
//! it for decision diagrams and the tables of `rows/`. `sorted` gives the lexicographic order in
//! which a catalogue (a file of solutions) numbers those that belong to no tree.

mod list;
mod paths;
mod sorted;

pub(crate) use list::{ListCursor, RankedList};
pub(crate) use paths::{Lexicographic, Paths};
pub(crate) use sorted::{SortedList, SortedRanks, Visit};
