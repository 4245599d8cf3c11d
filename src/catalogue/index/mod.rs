//! The optional index: the rows of the views `terms` and `equations`, stored and indexed.

mod change;
mod size;
mod unpack;
mod write;

pub(crate) use change::{BUFFER_BYTES, add, remove};
pub(crate) use size::{GROWTH, estimate};
pub(crate) use unpack::{Equations, Terms, Unpacker};
pub(crate) use write::IndexWriter;
