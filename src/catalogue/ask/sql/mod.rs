//! A filter as SQL.

pub(super) mod cell_function;
mod conditions;
pub(super) mod named_cells;
#[cfg(test)]
mod query_plans;
pub(super) mod select;
pub(super) mod statement;
