//! Counting, ranking and listing without moves, which makes it an independent check of the tree.
//!
//! There are four methods: `rows` where the cofactors are few, `prime_powers` where the
//! denominators are, and once n is given, `ascending` for any product and `divisors` for any set.
//! The middle two make a `diagram`.

pub(crate) mod ascending;
mod atoms;
mod choices;
pub(crate) mod constraints;
pub(crate) mod diagram;
pub(crate) mod divisors;
pub(crate) mod prime_powers;
pub(crate) mod ranking;
pub(crate) mod rows;
mod tally;
mod term_bounds;
pub(crate) mod walk;

pub(crate) use tally::{Extreme, Tally};
pub(crate) use term_bounds::{
    TermBound, evident_term_bound, falls_short, has_one_match_at_most, is_filled_past,
    narrower_layouts, useful_ns,
};
