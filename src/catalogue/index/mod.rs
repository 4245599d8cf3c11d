//! The optional index: the rows of the views `terms` and `equations`, stored in indexed tables so
//! that SQL on them is quick. `change` adds or removes the whole index. `write` fills it, also
//! during a build, with the rows that `unpack` computes from each stored solution.

mod change;
mod unpack;
mod write;

pub(crate) use change::{BUFFER_BYTES, GROWTH, add, estimate, remove};
pub(crate) use unpack::Unpacker;
pub(crate) use write::IndexWriter;
