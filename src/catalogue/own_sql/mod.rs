//! SQL that people write or pick themselves.

mod divisor_functions;
mod documented;
mod read_only;
mod slow_functions;
#[cfg(test)]
mod tests;

pub(crate) use documented::{BoundQuery, Caveat, NamedQuery, Parameter, QUERIES};
pub(crate) use read_only::{Datum, Ran, Request, RowSink, limit_sqlite_memory};
