//! Generates the rows of a catalogue in the order of their ids, for the thread that writes them.
//!
//! `send.rs` picks the generator for the kind of tree: `by_moves.rs`, `by_reduction.rs` or
//! `plain.rs`. Each sends the messages of `batch.rs`. `weight.rs` estimates the size of a row.

mod batch;
mod by_moves;
mod by_reduction;
mod plain;
mod send;
mod weight;

pub(crate) use batch::{Batch, CellValues, Message, Numeric, PlannedLevel};
