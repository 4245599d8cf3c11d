//! SQL that people write or pick themselves.

pub(crate) mod documented;
mod index_hint;
pub(crate) mod read_only;
mod slow_functions;
#[cfg(test)]
mod tests;
