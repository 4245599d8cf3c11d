//! The diagram for given n, with the denominators taken in ascending order.
//!
//! With r left and t terms to go, the next denominator lies in [1/r, t/r]. So the search ends, and
//! is complete, though the family may have no last denominator.
//!
//! | file | its part |
//! |---|---|
//! | `search` | goes down through the layers of remainders and up again, with a `frame` for each |
//! | `ladder`, `remainder` | the denominators that may come next, and exact subtraction |
//! | `layer` | the different remainders that one more term leaves |
//! | `pairs`, `last_terms` | the last two or three terms, from a table |
//! | `chains` | the diagram's nodes |
//! | `shards` | the remainders that belong to one shard of a count |
//! | `reordering` | the same diagram from another method's list |

mod chains;
mod frame;
mod ladder;
mod last_terms;
mod layer;
mod pairs;
mod remainder;
mod reordering;
mod search;
mod shards;

pub(crate) use reordering::reordered;
pub(crate) use search::{search, search_of_shard};
pub(crate) use shards::LayerShard;
