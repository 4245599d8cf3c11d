//! Questions, and their answers with no file.

mod conditions;
mod count_table;
pub(crate) mod counts;
mod each_k;
pub(crate) mod extent;
pub(crate) mod filter;
mod last_n;
pub(crate) mod levels;
mod listing;
pub(crate) mod matcher;
pub(crate) mod method;
#[cfg(test)]
mod method_tests;
pub(crate) mod numbering;
mod sampler;
mod shard;
pub(crate) mod subtree;
pub(crate) mod verdict;
mod walking;

pub use count_table::{CountTable, Statistic};
pub use counts::{count, table, table_of};
pub use extent::exists;
pub use filter::Filter;
pub use listing::Solutions;
pub use sampler::Sampler;
pub use shard::Shard;

mod tree_search;
