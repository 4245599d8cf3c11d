//! Writes lists of records, which are solutions with their places in the tree. `writer` drives a
//! whole list, `format` frames it for each format, and `text` spells a single record.

mod format;
mod text;
mod writer;

pub(crate) use format::RecordFormat;
pub(crate) use text::{push_line, record_json};
pub(crate) use writer::RecordWriter;
