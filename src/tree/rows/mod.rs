//! Making the rows of each level, on several cores, in the order of their ids.

mod batch;
mod by_moves;
mod by_reduction;
mod plain;
mod send;
mod weight;

pub(crate) use batch::{Batch, CellValues, Message, Numeric, PlannedLevel};
