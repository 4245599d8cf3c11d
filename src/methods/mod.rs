//! The algorithms that count, rank and list solutions, a folder for each. `solve/plan/` picks one.
//!
//! | folder | method | where it applies |
//! |---|---|---|
//! | `walk` | depth-first walk of a tree of solutions | 2^a k^b with a ≤ 2, as in Louwsma's paper |
//! | `rows` | dynamic programming over an array | one base times a few other factors |
//! | `prime_powers` | a sweep by descending prime power | finitely many denominators |
//! | `ascending` | memoised search by ascending denominator | any product of powers, given n |
//! | `divisors` | depth-first search by ascending denominator | any set of denominators, given n |
//!
//! Here n is the number of terms. Only `walk` uses the paper's rules for making one solution from
//! another, so the others check it independently. `constraints` is what a method is asked,
//! `diagram` is what `prime_powers` and `ascending` build, and `ranking` puts the matches in order.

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
