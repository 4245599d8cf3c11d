//! The counter, which fills an array a cell at a time, going up the rows.
//!
//! The rows belong to one base, q, and the products of the others must be few. With D their lcm,
//! every term of row b is a whole number of units of 1/(D q^b). In the paper's family D is 4.

pub(crate) mod counter;
mod layout;
pub(crate) mod longest;
pub(crate) mod meet_in_the_middle;
pub(crate) mod tables;
pub(crate) mod total;

pub(crate) use counter::{Counter, USUAL_BITS};
pub(crate) use layout::Layout;
pub(crate) use tables::Tables;
