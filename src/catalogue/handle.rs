//! An open catalogue, as the library offers it.

use std::path::Path;

use super::ask::answer::Answer;
use super::file::connect::Pool;
use super::file::snapshot::Snapshot;
use super::verify;
use super::verify::Report;
use crate::{Filter, Progress, Record, Result, Scope, Solution};

/// A catalogue file, opened read-only. Clones share one pool of connections.
#[derive(Clone, Debug)]
pub struct Catalogue {
    pool: Pool,
}

impl Catalogue {
    /// Opens a catalogue, first rolling back the journal of a killed build if there is one.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let pool = Pool::open(path).map_err(|failure| failure.at(path))?;
        Ok(Self { pool })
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
        Ok(Answer::new(self.snapshot()?, filter)?)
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
        verify::verify(&self.pool, &on_progress)
    }

    pub(crate) fn snapshot(&self) -> Result<Snapshot> {
        Snapshot::take(&self.pool)
    }
}
