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
pub(crate) mod own_sql;
mod verify;

use std::path::Path;

pub use ask::answer::Answer;
pub use ask::coverage::Coverage;
pub(crate) use ask::relatives::Relatives;
pub use build::{Build, BuildSummary, Estimate};
pub(crate) use file::snapshot::Snapshot;
pub use handle::Catalogue;
pub use verify::{Fault, Report};

/// The file that commands use when none is named.
pub(crate) const DEFAULT_PATH: &str = "catalogue.sqlite";

/// A `unitfrac` command line for the catalogue at `path`, ready to paste into a shell.
pub(crate) fn command_line(command: &str, flags: &[String], path: Option<&Path>) -> String {
    let db = path.filter(|&path| path != DEFAULT_PATH).map(|path| {
        let path = path.to_string_lossy();
        format!("--db {}", shlex::try_quote(&path).unwrap_or_default())
    });
    let words =
        ["unitfrac", command].into_iter().chain(flags.iter().chain(&db).map(String::as_str));
    crate::text::joined(words, " ")
}
