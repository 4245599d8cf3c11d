//! The search by divisors, which finds the solutions with n terms in any set of denominators.
//!
//! It is a depth-first search over ascending terms. With a remainder r and t terms to go, the next
//! denominator x has 1/r < x ≤ t/r. The last two terms need no search. If r = u/v, they are
//! (v + d)/u and (v + v²/d)/u for each divisor d ≤ v of v² with u | v + d. The proof is in
//! docs/mathematics.md, under "Sets and targets".
//!
//! For example, take 1 as a sum of three terms. Then x is 2 or 3. The first leaves 1/2, where d = 1
//! and 2 give (2, 3, 6) and (2, 4, 4). The second leaves 2/3, where d = 3 gives (3, 3, 3). There
//! d = 1 gives (3, 2, 6), which is dropped as it does not ascend.
//!
//! The time is that of one `pairs` problem for each choice of the first n − 2 terms, and `forecast`
//! estimates it. A count needs little memory, and ranks need an entry per block with a solution.
//!
//! A `branch` is a node of the search tree. `blocks` walks the tree and cuts the work into blocks,
//! `solver` solves one block, and `search` runs them on all cores. `list` gives the solutions in
//! lexicographic order or by rank, and `shards` gives each shard of a count its own blocks.

mod blocks;
mod branch;
mod forecast;
mod list;
mod pairs;
mod search;
mod shards;
mod solver;

pub(crate) use list::List;
pub(crate) use search::DivisorSearch;
