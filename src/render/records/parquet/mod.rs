//! Parquet: the record's fields as typed columns.
//!
//! A record has eight plain values, which the `parquet` crate encodes, and some forty numbers in
//! its lists. The crate would hash each of those into a dictionary, and that took most of the
//! time. So they arrive as indices already, and `indexed_chunk` lays out their pages.

mod batch;
mod denominators;
mod file;
mod indexed;
mod indexed_chunk;
mod plain;
mod schema;

pub(super) use batch::Batch;
pub(super) use file::ParquetFile;
pub(super) use schema::DenominatorType;
