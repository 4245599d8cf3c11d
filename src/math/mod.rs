//! The mathematics, with no I/O. `docs/mathematics.md` has the arguments behind it.

pub(crate) mod array_json;
pub(crate) mod beyond;
pub(crate) mod bound;
pub(crate) mod cell;
pub(crate) mod census;
pub(crate) mod compute;
pub(crate) mod counter;
pub(crate) mod extent;
pub(crate) mod filter;
mod k;
mod links;
pub(crate) mod moves;
pub(crate) mod node;
pub(crate) mod notation;
pub(crate) mod pruner;
mod record;
mod sampler;
pub(crate) mod scope;
mod seek;
mod shard;
mod solution;
mod solutions;
mod structure;
mod table;
mod theorem;
pub(crate) mod tree;
pub(crate) mod walk;

pub use bound::Bound;
pub use compute::{count, table};
pub use filter::Filter;
pub use k::K;
pub use moves::Move;
pub use record::Record;
pub use sampler::Sampler;
pub use scope::Scope;
pub use shard::Shard;
pub use solution::Solution;
pub use solutions::Solutions;
pub use structure::ArithmeticalStructure;
pub use table::CountTable;
pub use theorem::{least_nontrivial_n, witness};

use crate::limits::MAX_TERMS;
use crate::text::grouped;
use crate::{Error, Result};

/// Checks an n that a question or a build names.
pub(crate) fn check_n(n: u64) -> Result<u32> {
    if n == 0 {
        return Err(Error::Invalid("n = 0 is no number of terms; n starts at 1".into()));
    }
    check_term_count(n)
}

fn check_term_count(n: u64) -> Result<u32> {
    u32::try_from(n).ok().filter(|&n| n <= MAX_TERMS).ok_or_else(|| too_many_terms(n))
}

fn too_many_terms(n: impl std::fmt::Display) -> Error {
    Error::Limit(format!("n = {n} is past the limit of {} terms", grouped(MAX_TERMS)))
}
