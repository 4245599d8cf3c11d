//! Writes a list as Parquet, for `RecordWriter`. `file` gathers records into row groups and
//! assembles the file, and `columns` has the schema and encodes one row group.

mod columns;
mod file;

pub(crate) use file::{ListBounds, ParquetFile};
