//! A pooled connection in a read transaction, with the contents that it sees.

use std::path::{Path, PathBuf};

use rusqlite::Connection;

use super::contents::Contents;
use super::pool::{Generation, Pool, Reader};
use crate::catalogue::sqlite::{Failure, FileResult, Stamp, is_in_wal_mode};
use crate::runtime::{FileProblem, Result, Watch};

/// How many of SQLite's instructions run between two looks at the clock.
const STEPS_PER_CLOCK_CHECK: i32 = 200;

/// One unchanging view of a catalogue. No build can start while it lasts.
#[derive(Debug)]
pub(crate) struct Snapshot {
    pub(crate) reader: Reader,
    path: PathBuf,
    generation: Generation,
    pub contents: Contents,
    /// Follows all the work on this snapshot.
    pub watch: Watch,
}

impl Snapshot {
    pub(crate) fn take(pool: &Pool) -> Result<Self> {
        let take = || {
            let (reader, generation) = pool.begin()?;
            let contents = Contents::read(&reader)?;
            let (path, watch) = (pool.path.clone(), Watch::default());
            Ok(Self { reader, path, generation, contents, watch })
        };
        take().map_err(|failure: Failure| failure.at(&pool.path))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn file_size(&self) -> Result<u64> {
        self.with(|_| Ok(self.generation.stamp.bytes()))
    }

    /// Makes statements and verdicts fail with `Error::Interrupted` once `watch` ends.
    pub fn set_watch(&mut self, watch: Watch) -> Result<()> {
        self.watch = watch.clone();
        follow(&mut self.reader, watch).map_err(|failure| failure.at(&self.path))
    }

    /// Opens further readers of the same unchanging view, under the same watch, from any thread.
    pub(crate) fn readers(&self) -> impl Fn() -> FileResult<Reader> + Sync + use<> {
        let (generation, watch) = (self.generation.clone(), self.watch.clone());
        move || {
            let mut reader = generation.reader()?;
            follow(&mut reader, watch.clone())?;
            Ok(reader)
        }
    }

    /// A further reader that is in no pool, and that `prepare` alters before its first read.
    pub(crate) fn private_reader(
        &self,
        prepare: impl FnOnce(&Connection) -> rusqlite::Result<()>,
    ) -> FileResult<Connection> {
        let mut connection = self.unwatched_reader(prepare)?;
        follow(&mut connection, self.watch.clone())?;
        Ok(connection)
    }

    /// Like [`private_reader`](Self::private_reader), for a quick look after the watch has ended.
    pub(crate) fn unwatched_reader(
        &self,
        prepare: impl FnOnce(&Connection) -> rusqlite::Result<()>,
    ) -> FileResult<Connection> {
        self.generation.private_reader(prepare)
    }

    pub(crate) fn with<T>(&self, work: impl FnOnce(&Connection) -> FileResult<T>) -> Result<T> {
        let outcome = work(&self.reader);
        if self.was_overwritten() {
            return Err(FileProblem::Changed.at(&self.path));
        }
        outcome.map_err(|failure| failure.of_reader().at(&self.path))
    }

    /// `cp` heeds no lock. A file that was renamed or removed still reads as it did.
    fn was_overwritten(&self) -> bool {
        let then = self.generation.stamp;
        let now = Stamp::of(&self.generation.path);
        now.is_ok_and(|now| now.is_same_file(then) && !now.has_same_contents(then))
            && !is_in_wal_mode(&self.reader)
    }
}

fn follow(connection: &mut Connection, watch: Watch) -> FileResult<()> {
    Ok(connection.progress_handler(STEPS_PER_CLOCK_CHECK, Some(move || watch.check().is_err()))?)
}
