//! The diagram for given n, with the denominators taken in ascending order.
//!
//! With r left and t terms to go, the next denominator lies in [1/r, t/r]. So the search ends, and
//! is complete, though the family may have no last denominator.

mod chains;
mod finishing;
mod frame;
mod ladder;
mod layer;
mod pairs;
mod remainder;
pub(crate) mod reordering;
pub(crate) mod search;
mod sieve;
