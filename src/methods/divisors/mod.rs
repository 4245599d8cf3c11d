//! The search in any set, once n is given. It tries the terms in ascending order, but for the last
//! two, which come from the divisors of a square.
//!
//! It meets every solution, in lexicographic order, and keeps no diagram. `blocks` cuts the work
//! up, `solver` does one block, and `pairs` finds its last two terms. `shards` gives each shard of a
//! count its own blocks.

mod blocks;
mod branch;
mod forecast;
mod list;
mod pairs;
mod shards;
mod solver;
mod survey;

pub(crate) use list::List;
pub(crate) use survey::DivisorSearch;
