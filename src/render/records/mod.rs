//! Streams of solutions.

mod format;
mod text;
mod writer;

pub(crate) use format::RecordFormat;
pub(crate) use text::{push_line, record_json};
pub(crate) use writer::RecordWriter;
