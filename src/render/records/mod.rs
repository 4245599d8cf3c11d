//! Streams of solutions.

mod answer;
mod block;
mod extent;
mod fields;
mod format;
mod formatter;
mod parallel;
mod parquet;
mod script;
pub(super) mod text;
mod writer;

pub(crate) use extent::Extent;
pub(crate) use format::RecordFormat;
pub(crate) use formatter::record_json;
pub(crate) use writer::RecordWriter;
