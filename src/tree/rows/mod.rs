//! Making the rows of each level, on several cores, in the order of their ids.

mod batch;
mod by_moves;
mod by_reduction;
mod numeric;
mod plain;
mod send;
mod weight;

pub(crate) use batch::{Batch, Message, PlannedLevel};
pub(crate) use numeric::{CellValues, Numeric};
