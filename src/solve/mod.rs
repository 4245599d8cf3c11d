//! Questions, and their answers with no file. A `filter` gives a `question` for each k, `plan` picks
//! its method, and `computed`, `list`, `sample` and `find` give the answers.

mod computed;
mod count_table;
mod filter;
mod find;
mod guided_walk;
mod list;
mod matcher;
mod plan;
mod question;
mod sample;
#[cfg(test)]
mod tests;
mod typed_filter;
mod verdict;

pub(crate) use computed::Computed;
pub use computed::{count, count_shard, table, table_of};
pub use count_table::{CountTable, Statistic};
pub use filter::Filter;
pub(crate) use find::{Existence, LeastN};
pub use find::{Least, exists, find};
pub(crate) use guided_walk::walk;
pub use list::Solutions;
pub(crate) use matcher::Matcher;
pub(crate) use question::Question;
pub use sample::Sampler;
pub(crate) use typed_filter::{FILTER_FIELDS, TypedFilter};
pub(crate) use verdict::{Beyond, VERDICT_STEPS, Verdict, next_possible_n};
