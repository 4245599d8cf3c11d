//! The file itself: opening it, its format, and what it says that it holds.

pub(crate) mod build_mark;
pub(crate) mod connect;
mod contents;
pub(crate) mod definitions;
pub(crate) mod integrity;
mod lock;
mod pool;
mod records;
mod recovery;
pub(crate) mod schema;
mod snapshot;

pub(crate) use connect::first_reader;
pub(crate) use contents::{Contents, Level};
pub(crate) use definitions::Triggers;
pub(crate) use lock::Lock;
pub(crate) use pool::Pool;
pub(crate) use records::{RECORD_COLUMNS, RecordReader, describe};
pub(crate) use schema::{GENERATOR, tables, views};
pub(crate) use snapshot::Snapshot;
