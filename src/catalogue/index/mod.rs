//! The optional index: the rows of the views `terms` and `equations`, stored and indexed.

mod change;
mod unpack;
mod write;

pub(crate) use change::{BUFFER_BYTES, GROWTH, add, estimate, remove};
pub(crate) use unpack::{Equations, Terms, Unpacker};
pub(crate) use write::IndexWriter;
