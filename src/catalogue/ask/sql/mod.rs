//! A filter as SQL.

mod conditions;
pub(super) mod named_cells;
#[cfg(test)]
mod query_plans;
pub(super) mod select;
pub(super) mod statement;
