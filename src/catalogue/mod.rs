//! The catalogue, an SQLite file of solutions, and all the code that touches SQLite.
//!
//! `build/` writes a file and `handle.rs` opens one. `ask/` answers filters from it, `user_sql/`
//! runs users' SQL, `index/` adds the optional index, and `verify/` proves it right. They all rest
//! on `file/` (the format, locks and recovery) and `sqlite/` (helpers for SQLite itself).

/// Expands to the text of the SQL file `queries/internal/<name>.sql`.
macro_rules! internal_sql {
    ($name:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/queries/internal/", $name, ".sql"))
    };
}

mod ask;
mod build;
pub(crate) mod file;
mod handle;
mod index;
mod sqlite;
pub(crate) mod user_sql;
mod verify;

pub(crate) use ask::Relatives;
pub use ask::{Answer, Coverage};
pub use build::{Build, BuildSummary, Estimate};
pub(crate) use build::{Wanted, estimate_build, run_build};
pub(crate) use file::Snapshot;
pub use handle::Catalogue;
pub(crate) use verify::verify;
pub use verify::{Fault, Report};
