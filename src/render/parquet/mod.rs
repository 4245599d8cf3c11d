//! Parquet: the record's fields as typed columns.

mod columns;
mod file;

pub(crate) use file::{Extent, ParquetFile};
