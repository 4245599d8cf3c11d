//! Picks the method for a question, and runs it. No one method is quickest for all questions.
//!
//! The methods are the *walk* of the tree in Louwsma's paper, on denominators 2^a k^b; the
//! *counter*, which is dynamic programming; the *ascending search* and the *sweep* by prime powers,
//! which both build a decision diagram; and the *search by divisors*. `docs/mathematics.md` derives
//! them under "The tree", "The counter", "Other families" and "Sets and targets".
//!
//! - In the paper's family, the walk lists, and the counter gives counts, extremes and samples. One
//!   solution comes from the theorem or the counter. A count is not split into shards.
//! - In any other product of powers, the cheapest of the counter, the ascending search and the
//!   sweep answers. For one solution, a quick method goes first, then narrower questions, then any.
//!   Only a count with two or more uncapped bases and no bound is split, by the ascending search.
//! - In a set, the cheaper of the sweep and the search by divisors answers. A count is split by
//!   divisors, unless the sweep is quick. One solution is left to `solve/find/`.
//! - Over all n at once, the sweep counts and lists. The paper's family is still listed by the
//!   walk, and counted by the counter if that fits in memory.
//!
//! Costs are counted in steps. Those of the counter and the search by divisors can be forecast, so
//! the other searches are tried first, for a share of the forecast: against a counter of 10^9
//! steps, they get 2.5·10^8 each. The method gives a list its order, which must not change between
//! releases, so the `costs` behind these choices are frozen.
//!
//! `dispatch` is the entry. It passes a question to `products`, which uses `race`, or to `sets`.
//! These pick a `Method`, and `method` takes the answer from it.

mod costs;
mod dispatch;
mod method;
mod products;
mod race;
mod sets;

pub(crate) use method::{FINDING, Method, pad_with_zeros, past_the_limit_of_terms};
pub(crate) use products::{method_with_match, term_bound};
