//! The diagram for finitely many denominators, taken by their largest prime power, descending.
//!
//! What is left of the target must be a multiple of 1/lcm(the denominators still to come). In this
//! order that lcm falls soonest, and each fall ends most of the remainders. With composite bases,
//! the powers of the bases stand in for prime powers.

mod frontier;
mod stages;
mod sweep;
mod term_pool;

pub(crate) use stages::{count, diagram, is_hopeless, search, search_within};
pub(crate) use term_pool::listed;
