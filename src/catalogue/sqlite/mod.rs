//! Helpers for SQLite and its files, which know nothing of what a catalogue holds.
//!
//! `connection` opens untrusted files, with the SQL functions of `math_functions`, and `diagnosis`
//! explains their errors. `feed` inserts rows in bulk. `raw_file`, `header` and `paths` look at a
//! file without running SQL on it.

mod connection;
mod diagnosis;
mod feed;
mod header;
pub(crate) mod math_functions;
pub(crate) mod paths;
mod raw_file;

pub(crate) use connection::{
    READ_ONLY, READ_WRITE, delete_spent_journal, distrust, is_in_wal_mode, open, open_immutable,
    pragma, touch,
};
pub(crate) use diagnosis::{
    Failure, FileResult, cannot_write, damaged, diagnose_header, has_code, is_about_sql,
    needs_rollback, unusable,
};
pub(crate) use feed::{Feed, Rows};
pub(crate) use header::{APPLICATION_ID, Header};
pub(crate) use paths::{Stamp, beside, free_bytes};
pub(crate) use raw_file::RawFile;
