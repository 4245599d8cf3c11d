//! `Catalogue`, the library's public handle on a catalogue file. Each reading method takes a fresh
//! `Snapshot` (a read transaction) and hands the work to `ask/`, `verify/` or `index/`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::Path;

use super::index;
use crate::catalogue::ask::Answer;
use crate::catalogue::file::{Pool, Snapshot};
use crate::catalogue::verify::{Report, verify};
use crate::family::{Family, K, Scope, Target};
use crate::runtime::{Progress, Result, Watch};
use crate::solution::{Record, Solution};
use crate::solve::Filter;

/// A catalogue file. Clones share one pool of connections.
///
/// The handle follows its path: once the file is extended or replaced, questions go to the new one.
/// Only [`add_index`](Self::add_index) and [`drop_index`](Self::drop_index) write to it.
#[derive(Clone, Debug)]
pub struct Catalogue {
    pool: Pool,
}

impl Catalogue {
    /// Opens a catalogue, first rolling back the journal of a killed build if there is one.
    ///
    /// A journal that was written for another file is an error, and neither file is changed.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let pool = Pool::open(path).map_err(|failure| failure.at(path))?;
        Ok(Self { pool })
    }

    /// The family of the solutions in the file.
    pub fn family(&self) -> Result<Family> {
        Ok(self.snapshot()?.contents.family)
    }

    /// The number that the solutions in the file sum to.
    pub fn target(&self) -> Result<Target> {
        Ok(self.snapshot()?.contents.target)
    }

    /// Each k (the last base) in the file, with its greatest number of terms n. It has every n
    /// up to that one. A family that is a set of denominators, such as `odd`, has just [`K::NONE`].
    pub fn levels(&self) -> Result<BTreeMap<K, u32>> {
        let contents = &self.snapshot()?.contents;
        Ok(contents.levels.keys().map(|&k| (k, contents.stored_n(k))).collect())
    }

    /// Which solutions the file holds for each of its k and n.
    pub fn scope(&self) -> Result<Scope> {
        Ok(self.snapshot()?.contents.scope.clone())
    }

    /// Puts a question to the file.
    ///
    /// Fails with [`Error::NotCovered`](crate::Error::NotCovered) if the filter names a family,
    /// target, k or n that the file lacks, or is wider than its scope.
    pub fn ask(&self, filter: &Filter) -> Result<Answer> {
        Ok(Answer::new(self.snapshot()?, filter)?)
    }

    /// The row with this id, or [`Error::NotCovered`](crate::Error::NotCovered) if there is none.
    pub fn get(&self, id: i64) -> Result<Record> {
        self.snapshot()?.get(id)
    }

    /// The row of a solution, if the file has one.
    pub fn find(&self, solution: &Solution) -> Result<Option<Record>> {
        self.snapshot()?.find(solution)
    }

    /// The chain from the root to the row with this id, both included. Fails if the file has no
    /// tree, as its family is a set or its target is not 1.
    pub fn ancestry(&self, id: i64) -> Result<Vec<Record>> {
        self.snapshot()?.ancestry(id)
    }

    /// Proves the file right and complete, or finds its first faults.
    pub fn verify(&self) -> Result<Report> {
        self.verify_with(|_| {})
    }

    /// Like [`verify`](Self::verify), reporting progress from several threads.
    pub fn verify_with(&self, on_progress: impl Fn(Progress) + Sync) -> Result<Report> {
        let snapshot = self.snapshot()?;
        let watch = &snapshot.watch;
        verify(&snapshot, &|rows| {
            on_progress(rows);
            // A stop can be ignored here, since the SQL statements check the watch themselves.
            let _ = watch.report(rows.done, rows.total);
        })
    }

    /// Whether the file has the index that [`add_index`](Self::add_index) makes.
    pub fn is_indexed(&self) -> Result<bool> {
        Ok(self.snapshot()?.contents.is_indexed)
    }

    /// About how many bytes the index takes, or would take.
    pub fn estimate_index(&self) -> Result<f64> {
        let snapshot = self.snapshot()?;
        snapshot.with(|connection| index::estimate(connection, &snapshot.contents))
    }

    /// Stores and indexes the rows of the views `terms` and `equations`, which makes SQL on them
    /// quick in any client, and the file several times larger. Later builds keep the index current.
    ///
    /// Returns `false` if the file had the index already.
    ///
    /// ```
    /// use unitfrac::{Build, Catalogue};
    /// let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("small.sqlite");
    /// Build::new().max_n(6).run(&path)?;
    /// let catalogue = Catalogue::open(&path)?;
    /// assert!(catalogue.add_index()? && catalogue.is_indexed()?);
    /// assert!(catalogue.drop_index()? && !catalogue.is_indexed()?);
    /// # Ok::<(), unitfrac::Error>(())
    /// ```
    pub fn add_index(&self) -> Result<bool> {
        self.add_index_with(|_| ControlFlow::Continue(()))
    }

    /// Like [`add_index`](Self::add_index), reporting progress several times a second.
    ///
    /// If `on_progress` breaks, this fails with [`Error::Interrupted`](crate::Error::Interrupted)
    /// and leaves no part of the index.
    pub fn add_index_with(
        &self,
        mut on_progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<bool> {
        let watch = Watch::current();
        let _buffers = watch.reserve(index::BUFFER_BYTES, "indexing")?;
        self.pool.with_connections_closed(|path| {
            index::add(path, &mut |rows| watch.relay(rows, &mut on_progress))
        })
    }

    /// Removes the index and makes the file small again. Returns `false` if it had nothing to do.
    ///
    /// This may renumber the rowids of your own tables, if they have no `INTEGER PRIMARY KEY`.
    pub fn drop_index(&self) -> Result<bool> {
        let watch = Watch::current();
        self.pool.with_connections_closed(|path| {
            index::remove(path, move || watch.report(0, 0).is_err())
        })
    }

    /// Begins a read transaction, under the caller's [`Watch`] if there is one.
    pub(crate) fn snapshot(&self) -> Result<Snapshot> {
        let mut snapshot = Snapshot::take(&self.pool)?;
        Watch::of_caller().map_or(Ok(()), |watch| snapshot.set_watch(watch))?;
        Ok(snapshot)
    }
}
