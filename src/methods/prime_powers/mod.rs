//! The sweep by prime powers, which solves any question with finitely many denominators.
//!
//! It is dynamic programming for subset sum, in units of 1/lcm(all the denominators). Each
//! denominator is a *stage*, and the *frontier* is the set of remainders that reach a stage. A
//! remainder must be a multiple of 1/lcm(the denominators still to come), and at most their sum.
//! Stages go by descending largest prime power, so that this lcm falls soonest, and each fall ends
//! most of the remainders. With composite bases, their coprime parts stand in for primes. The
//! argument is in docs/mathematics.md, under "Other families" and "Sets and targets".
//!
//! For example, make 1 from distinct members of 2, 3, 4, 6 and 12. That is 12 twelfths:
//!
//! ```text
//! stage  worth  remainders       kept      as the later terms
//! 1/12   1      12 11            12 11
//! 1/4    3      12 11 9 8        12 8      are all even
//! 1/6    2      12 10 8 6        10 8 6    sum to 10
//! 1/3    4      10 8 6 4 2       6         are one 6
//! 1/2    6      6 0              0         are none
//! ```
//!
//! Two paths reach 0: 1/6 + 1/3 + 1/2 and 1/12 + 1/4 + 1/6 + 1/2. The time is about linear in the
//! total size of the frontiers. A diagram needs them all in memory, and a count only the latest.
//!
//! `stages` has the entry points, and makes the stages from the denominators in `term_pool`.
//! `sweep` runs through them, and `frontier` does the work of one stage.

mod frontier;
mod stages;
mod sweep;
mod term_pool;

pub(crate) use stages::{count, diagram, is_hopeless, search, search_within};
pub(crate) use term_pool::listed;
