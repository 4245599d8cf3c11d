//! Everything that touches SQLite.

/// The text of a fixed statement in `queries/internal`.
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
pub(crate) mod own_sql;
mod sqlite;
mod verify;

pub(crate) use ask::Relatives;
pub use ask::{Answer, Coverage};
pub use build::{Build, BuildSummary, Estimate};
pub(crate) use build::{Wanted, estimate_build, run_build};
pub(crate) use file::Snapshot;
pub use handle::Catalogue;
pub(crate) use verify::verify;
pub use verify::{Fault, Report};
