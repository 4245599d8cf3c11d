//! The view of a catalogue through which questions are answered: a pooled connection in a read
//! transaction, with the [`Contents`] that it sees. Work on it is followed by a [`Watch`], which
//! tracks progress and can interrupt a running statement.

use std::path::{Path, PathBuf};

use rusqlite::Connection;

use super::contents::Contents;
use super::pool::{Generation, Pool, Reader};
use crate::catalogue::sqlite::{Failure, FileResult, Stamp, is_in_wal_mode};
use crate::runtime::{FileProblem, Result, Watch};

/// How many of SQLite's instructions run between two checks of whether the watch has ended.
const INSTRUCTIONS_PER_CHECK: i32 = 200;

/// One unchanging view of a catalogue. No build can start while it lasts.
#[derive(Debug)]
pub(crate) struct Snapshot {
    pub(crate) reader: Reader,
    path: PathBuf,
    generation: Generation,
    pub contents: Contents,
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

    /// Makes all work on this snapshot fail with `Error::Interrupted` once `watch` ends.
    pub fn set_watch(&mut self, watch: Watch) -> Result<()> {
        self.watch = watch.clone();
        interrupt_on(&mut self.reader, watch).map_err(|failure| failure.at(&self.path))
    }

    /// Returns a function, for any thread, that opens more readers of this view under its watch.
    pub(crate) fn readers(&self) -> impl Fn() -> FileResult<Reader> + Sync + use<> {
        let (generation, watch) = (self.generation.clone(), self.watch.clone());
        move || {
            let mut reader = generation.reader()?;
            interrupt_on(&mut reader, watch.clone())?;
            Ok(reader)
        }
    }

    /// Opens another reader that is in no pool, and that `prepare` alters before its first read.
    pub(crate) fn private_reader(
        &self,
        prepare: impl FnOnce(&Connection) -> rusqlite::Result<()>,
    ) -> FileResult<Connection> {
        let mut connection = self.unwatched_reader(prepare)?;
        interrupt_on(&mut connection, self.watch.clone())?;
        Ok(connection)
    }

    /// Like [`private_reader`](Self::private_reader), for a quick look after the watch has ended.
    pub(crate) fn unwatched_reader(
        &self,
        prepare: impl FnOnce(&Connection) -> rusqlite::Result<()>,
    ) -> FileResult<Connection> {
        self.generation.private_reader(prepare)
    }

    /// Runs `work` on the connection, and names the file in any error. Fails if the file was
    /// overwritten meanwhile, whatever `work` returned.
    pub(crate) fn with<T>(&self, work: impl FnOnce(&Connection) -> FileResult<T>) -> Result<T> {
        let outcome = work(&self.reader);
        if self.was_overwritten() {
            return Err(FileProblem::Changed.at(&self.path));
        }
        outcome.map_err(|failure| failure.of_reader().at(&self.path))
    }

    /// Whether the file was rewritten in place, as by `cp`, which heeds no lock. A file that was
    /// renamed or removed still reads as it did. In WAL mode a change shows nothing, since SQLite's
    /// own checkpoints write to the file while it is being read.
    fn was_overwritten(&self) -> bool {
        let then = self.generation.stamp;
        let now = Stamp::of(&self.generation.path);
        now.is_ok_and(|now| now.is_same_file(then) && !now.has_same_contents(then))
            && !is_in_wal_mode(&self.reader)
    }
}

fn interrupt_on(connection: &mut Connection, watch: Watch) -> FileResult<()> {
    Ok(connection.progress_handler(INSTRUCTIONS_PER_CHECK, Some(move || watch.check().is_err()))?)
}
