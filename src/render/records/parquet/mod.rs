//! Parquet: the record's fields as typed columns.

mod batch;
mod column;
mod denominators;
mod file;
mod schema;

pub(super) use batch::Batch;
pub(super) use file::ParquetFile;
pub(super) use schema::DenominatorType;
