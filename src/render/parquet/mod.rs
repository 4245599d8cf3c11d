//! Parquet: the record's fields as typed columns.

mod columns;
mod file;
mod schema;

pub(crate) use file::{Extent, ParquetFile};
