//! Streams of solutions.

mod answer;
mod fields;
mod format;
mod formatter;
mod parallel;
mod script;
pub(super) mod text;
mod writer;

pub(crate) use answer::write_answer;
pub(crate) use format::RecordFormat;
pub(crate) use formatter::{record_json, record_text};
pub(crate) use writer::RecordWriter;
