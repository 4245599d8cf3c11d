//! The ascending search, which finds the solutions with n terms in any product of powers.
//!
//! Terms are taken by ascending denominator. With a remainder r and t terms to go, the next
//! denominator lies in [1/r, t/r]. So the search ends, and is complete, though the family may have
//! no last denominator. It goes breadth first, a *layer* for each t, with memoisation: paths that
//! leave the same remainder share one *state*. The last two terms come from a table. The result is
//! a zero-suppressed decision diagram of the solutions, or only their counts.
//!
//! In 2^a 3^b with n = 3, the first denominator lies in [1, 3], and 1/1 leaves nothing. Taking 1/2
//! leaves 1/2, which is 1/3 + 1/6 or 1/4 + 1/4. Taking 1/3 leaves 2/3, which is 1/3 + 1/3. It is
//! also 1/2 + 1/6, but that may not follow 1/3. So there are three solutions.
//!
//! Time and memory grow with the *edges*, the pairs of a state and a term tried from it. With two
//! uncapped bases or more, those grow faster than exponentially in n. A count can trade time for
//! memory. The proof is under "Other families" in `docs/mathematics.md`, from "Ascending" on.
//!
//! | file | its part |
//! |---|---|
//! | `search` | goes down through the layers and up again, with a `frame` for each |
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
