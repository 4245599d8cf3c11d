//! SQL that users write themselves, or pick from the documented queries in `queries/`.
//!
//! `read_only.rs` runs a statement so that it can only read. Its connection has `gcd` and `lcm`
//! from `divisor_functions.rs`, and in the explorer the guards of `slow_functions.rs`.
//! `documented.rs` lists the documented queries, and says how complete their answers are.

mod divisor_functions;
mod documented;
mod read_only;
mod slow_functions;
#[cfg(test)]
mod tests;

pub(crate) use documented::{BoundQuery, Caveat, NamedQuery, Parameter, QUERIES};
pub(crate) use read_only::{Datum, Request, RowSink, RunStats, limit_sqlite_memory};
