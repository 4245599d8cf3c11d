//! Everything that touches SQLite.

/// The text of a fixed statement in `queries/internal`.
macro_rules! internal_sql {
    ($name:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/queries/internal/", $name, ".sql"))
    };
}

pub(crate) mod adhoc;
mod answer;
mod build;
mod connect;
pub(crate) mod contents;
mod coverage;
mod failure;
mod functions;
mod level_sizes;
mod lineage;
pub(crate) mod named;
#[cfg(test)]
mod query_plans;
mod refusal;
pub(crate) mod schema;
mod select;
mod snapshot;
mod statement;
mod stored;
mod verify;

use std::path::{Path, PathBuf};

pub use answer::Answer;
pub use build::{Build, BuildSummary, Estimate};
pub use coverage::Coverage;
pub(crate) use lineage::Family;
pub(crate) use snapshot::Snapshot;
pub use verify::{Fault, Report};

use crate::{Filter, Record, Result, Scope, Solution};

/// The file that commands use when none is named.
pub(crate) const DEFAULT_PATH: &str = "catalogue.sqlite";

/// How far a build or a verification has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Rows done so far.
    pub done: u64,
    /// Rows in all.
    pub total: u64,
}

/// A catalogue file, opened read-only. Clones share one pool of connections.
#[derive(Clone, Debug)]
pub struct Catalogue {
    path: PathBuf,
    pool: connect::Pool,
}

impl Catalogue {
    /// Opens a catalogue, first rolling back the journal of a killed build if there is one.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref().to_owned();
        let pool = connect::reading_pool(&path).map_err(|failure| failure.at(&path))?;
        Ok(Self { path, pool })
    }

    /// Which solutions the file holds for each of its k and n.
    pub fn scope(&self) -> Result<Scope> {
        Ok(self.snapshot()?.contents.scope.clone())
    }

    /// Puts a question to the file.
    ///
    /// Fails with [`Error::NotCovered`](crate::Error::NotCovered) if the filter names a k or n
    /// that the file lacks, or is wider than its scope.
    pub fn ask(&self, filter: &Filter) -> Result<Answer> {
        Answer::new(self.snapshot()?, filter)
    }

    /// The row with this id.
    pub fn get(&self, id: i64) -> Result<Record> {
        self.snapshot()?.get(id)
    }

    /// The row of a solution, if the file has one.
    pub fn find(&self, solution: &Solution) -> Result<Option<Record>> {
        self.snapshot()?.find(solution)
    }

    /// The chain from the root to the row with this id, both included.
    pub fn ancestry(&self, id: i64) -> Result<Vec<Record>> {
        self.snapshot()?.ancestry(id)
    }

    /// Proves the file right and complete, or finds its first faults.
    pub fn verify(&self) -> Result<Report> {
        self.verify_with(|_| {})
    }

    /// Like [`verify`](Self::verify), reporting progress from several threads.
    pub fn verify_with(&self, on_progress: impl Fn(Progress) + Sync) -> Result<Report> {
        verify::verify(self, &on_progress)
    }

    pub(crate) fn snapshot(&self) -> Result<Snapshot> {
        Snapshot::take(self)
    }
}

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
