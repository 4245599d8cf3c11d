//! Parses tables with a header, whose cells are separated by commas, semicolons, tabs, bars or
//! spaces. `header` recognises the header and its rows, `columns` works out from the names where
//! the terms are, and `rows` feeds the lines to a CSV reader and reports each solution.

mod columns;
mod header;
mod rows;

pub(crate) use columns::{Columns, SOLUTION_NAMES, is_label};
pub(crate) use rows::{Table, TableEnd};
