//! The algorithms that count, rank and list, a folder for each.
//!
//! `walk` is the paper's. The other four use no moves, which makes them an independent check of the
//! tree: `rows` where the cofactors are few, `prime_powers` where the denominators are, and once n is
//! given, `ascending` for any product and `divisors` for any set. `prime_powers` and `ascending` make
//! a `diagram`. `constraints` is what they are asked, and `ranking` puts what they find in order.

pub(crate) mod ascending;
mod atoms;
mod choices;
pub(crate) mod constraints;
pub(crate) mod diagram;
pub(crate) mod divisors;
mod outcome;
pub(crate) mod prime_powers;
pub(crate) mod ranking;
pub(crate) mod rows;
mod tally;
mod term_bounds;
pub(crate) mod walk;

pub(crate) use outcome::Outcome;
pub(crate) use tally::{Extreme, Rank, Tally};
pub(crate) use term_bounds::{
    TermBound, evident_term_bound, falls_short, has_one_match_at_most, is_filled_past,
    narrower_layouts, useful_ns,
};
