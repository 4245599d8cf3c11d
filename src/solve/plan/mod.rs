//! The one place that picks a method for a question.
//!
//! | wanted | the paper's family | any other product | a set |
//! |---|---|---|---|
//! | counts or extremes by n, samples | the counter | the cheapest of the counter and two searches | the cheaper of two searches |
//! | a list | the walk | the same, or over all n by prime powers | likewise |
//! | a count over all n | the counter, if it fits | by prime powers | by prime powers |
//! | one part of a count | not split | with two uncapped bases and no bound, the ascending search | by divisors, unless the sweep is quick |
//! | one solution | the theorem, or the counter | a quick method, then narrower questions, then any | all ways in turn, with ever more steps |
//!
//! The method gives a list its order, which is a promise. So the `costs` of each choice are frozen.

mod costs;
mod dispatch;
mod method;
mod products;
mod race;
mod sets;

pub(crate) use method::{FINDING, Method, past_the_limit_of_terms, spread};
pub(crate) use products::{method_with_match, term_bound};
