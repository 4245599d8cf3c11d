//! SQL that people write or pick themselves.

pub(crate) mod documented;
pub(crate) mod read_only;
mod slow_functions;
