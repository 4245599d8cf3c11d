//! Questions, and their answers with no file.

mod count_table;
pub(crate) mod counts;
pub(crate) mod filter;
mod listing;
pub(crate) mod matcher;
pub(crate) mod method;
pub(crate) mod numbering;
mod shard;
pub(crate) mod subtree;
pub(crate) mod verdict;

pub use count_table::{CountTable, Statistic};
pub use counts::{count, table};
pub use filter::Filter;
pub use listing::Solutions;
pub use shard::Shard;
