//! A pooled connection in a read transaction, with the contents that it sees.

use std::path::Path;

use r2d2::PooledConnection;
use r2d2_sqlite::SqliteConnectionManager;
use rusqlite::Connection;

use super::connect::{Pool, begin_reading};
use super::contents::Contents;
use super::diagnosis::{Attempt, Failure};
use crate::progress::Watch;
use crate::{FileProblem, Result};

/// How many of SQLite's instructions run between two looks at the clock.
const STEPS_PER_CLOCK_CHECK: i32 = 200;

/// A pooled connection that goes back to the pool as it came.
#[derive(Debug)]
pub(in crate::catalogue) struct Reader(PooledConnection<SqliteConnectionManager>);

impl Reader {
    pub fn begin(pool: &Pool) -> Attempt<Self> {
        let connection =
            pool.connections.get().map_err(|error| FileProblem::Other(error.to_string()))?;
        let reader = Self(connection);
        begin_reading(&reader, &pool.path)?;
        Ok(reader)
    }

    fn follow(&mut self, watch: Watch) -> Attempt<()> {
        Ok(self.0.progress_handler(STEPS_PER_CLOCK_CHECK, Some(move || watch.check().is_err()))?)
    }
}

impl std::ops::Deref for Reader {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.0
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        // Neither can lose anything, and an interrupted query may have ended the transaction.
        let _ = self.0.progress_handler(0, None::<fn() -> bool>);
        let _ = self.0.execute_batch("ROLLBACK");
    }
}

/// One unchanging view of a catalogue. No build can start while it lasts.
#[derive(Debug)]
pub(crate) struct Snapshot {
    pub(in crate::catalogue) reader: Reader,
    pool: Pool,
    pub contents: Contents,
    /// Follows all the work on this snapshot.
    pub watch: Watch,
}

impl Snapshot {
    pub(in crate::catalogue) fn take(pool: &Pool) -> Result<Self> {
        let take = || {
            let reader = Reader::begin(pool)?;
            let contents = Contents::read(&reader)?;
            Ok(Self { reader, pool: pool.clone(), contents, watch: Watch::default() })
        };
        take().map_err(|failure: Failure| failure.at(&pool.path))
    }

    pub fn path(&self) -> &Path {
        &self.pool.path
    }

    pub fn file_size(&self) -> Result<u64> {
        self.with(|_| Ok(self.path().metadata()?.len()))
    }

    /// Makes statements and verdicts fail with `Error::Interrupted` once `watch` ends.
    pub fn set_watch(&mut self, watch: Watch) -> Result<()> {
        self.watch = watch.clone();
        self.reader.follow(watch).map_err(|failure| failure.at(self.path()))
    }

    /// Opens further readers of the same unchanging view, under the same watch, from any thread.
    pub(in crate::catalogue) fn readers(&self) -> impl Fn() -> Attempt<Reader> + Sync + use<> {
        let (pool, watch) = (self.pool.clone(), self.watch.clone());
        move || {
            let mut reader = Reader::begin(&pool)?;
            reader.follow(watch.clone())?;
            Ok(reader)
        }
    }

    pub(in crate::catalogue) fn connection_mut(&mut self) -> &mut Connection {
        &mut self.reader.0
    }

    pub(in crate::catalogue) fn with<T>(
        &self,
        work: impl FnOnce(&Connection) -> Attempt<T>,
    ) -> Result<T> {
        work(&self.reader).map_err(|failure| failure.at(self.path()))
    }
}
