//! Answers a filter by computation, with no catalogue: counts, lists, samples and single matches.
//!
//! A `Filter` holds the caller's conditions. `computed` checks it and makes one `Question` for each
//! base k of the denominators 2^a k^b, `plan` picks an algorithm from `methods/` for each, and
//! `computed`, `list`, `sample` and `find` combine the results. For example, the distinct solutions
//! of 4 terms for k = 3 or 5 make two questions, with 2 matches and 1, so the count is 3. For time
//! and memory, see "The counter", "Other families" and "Sets and targets" in `docs/mathematics.md`.
//!
//! Catalogues also use `matcher`, to test their records, and `verdict`, to learn if they lack any.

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
