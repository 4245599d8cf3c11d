//! Tables with a header, whose cells are parted by commas, semicolons, tabs, bars or spaces.

mod columns;
mod header;
mod rows;

pub(crate) use columns::{Columns, SOLUTION_NAMES, is_label};
pub(crate) use rows::{Table, TableEnd};
