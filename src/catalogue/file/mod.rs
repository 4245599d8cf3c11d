//! The catalogue file itself: its format, opening it, and what it says that it holds.
//!
//! Every use starts in `connect`, which has `recovery` deal with a killed writer's journal and
//! `schema` identify the format. A reader then takes a `snapshot` from the `pool`, and a writer
//! takes the `lock`. Both get the file's `contents`. `records` decodes rows, `integrity` and
//! `definitions` check the structure, and `build_mark` tells recovery that a build is unfinished.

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
