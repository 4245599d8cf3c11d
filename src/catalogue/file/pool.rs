//! A pool of read-only connections to one path, from which every snapshot takes its reader.
//!
//! The file may be rewritten or replaced at any time, so the path's inode, size and times are
//! compared before each snapshot, and a change starts a new [`Generation`] of connections. SQLite's
//! own test for a changed file, a counter of commits, is often equal in two catalogues.

use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use r2d2::PooledConnection;
use r2d2_sqlite::SqliteConnectionManager;
use rusqlite::Connection;
use scheduled_thread_pool::ScheduledThreadPool;

use super::connect::{begin_reading, first_reader};
use super::recovery;
use crate::catalogue::sqlite::{FileResult, READ_ONLY, Stamp, distrust, open};
use crate::runtime::{Error, FileProblem, Result};

/// Connections are made as they are needed, up to this many.
const POOL_SIZE: u32 = 64;

/// How often to try for a file that is not changing. Recovery changes it once; a copy, many times.
const TRIES: usize = 4;

/// The one thread that opens connections for every pool. r2d2 would start three for each.
static OPENER: LazyLock<Arc<ScheduledThreadPool>> = LazyLock::new(|| {
    ScheduledThreadPool::builder().num_threads(1).thread_name_pattern("r2d2-opener").build().into()
});

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    /// The path as the user gave it, for messages.
    pub path: PathBuf,
    /// The path that is opened, which stays valid if the working folder changes.
    absolute: PathBuf,
    current: Arc<Mutex<Option<Generation>>>,
}

/// The connections to one state of one file. Their caches are of no use for any other state.
#[derive(Clone, Debug)]
pub(super) struct Generation {
    pub path: PathBuf,
    pub stamp: Stamp,
    connections: r2d2::Pool<SqliteConnectionManager>,
}

impl Pool {
    pub fn open(path: &Path) -> FileResult<Self> {
        let current = Generation::open(path)?;
        let absolute = current.path.clone();
        Ok(Self { path: path.to_owned(), absolute, current: Arc::new(Mutex::new(Some(current))) })
    }

    /// Begins a read transaction on the file that the path names now.
    pub(super) fn begin(&self) -> FileResult<(Reader, Generation)> {
        for _ in 0..TRIES {
            let known = self.current().clone().filter(Generation::is_current);
            let generation = known.map_or_else(|| Generation::open(&self.absolute), Ok)?;
            *self.current() = Some(generation.clone());
            let reader = generation.pooled();
            if generation.is_current() {
                let reader = reader?;
                recovery::clear_spent_journal(&reader, &self.absolute);
                return Ok((reader, generation));
            }
        }
        Err(FileProblem::Changed.into())
    }

    /// Closes the idle connections, which block a writer in WAL mode, and calls `write` with the
    /// absolute path. Errors name the path as the user gave it.
    pub fn with_connections_closed<T>(&self, write: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
        *self.current() = None;
        write(&self.absolute).map_err(|error| match error {
            Error::File { problem, .. } => problem.at(&self.path),
            other => other,
        })
    }

    fn current(&self) -> MutexGuard<'_, Option<Generation>> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Generation {
    fn open(path: &Path) -> FileResult<Self> {
        let stamp = Stamp::of(path);
        // r2d2 would retry a failing open and lose its cause, so an unpooled connection goes first.
        first_reader(path)?;
        let path = std::path::absolute(path)?;
        let manager =
            SqliteConnectionManager::file(&path).with_flags(READ_ONLY).with_init(distrust);
        let connections = r2d2::Pool::builder()
            .max_size(POOL_SIZE)
            .min_idle(Some(0))
            .thread_pool(Arc::clone(&OPENER))
            // With either of these, r2d2 schedules a periodic job that outlives the pool.
            .idle_timeout(None)
            .max_lifetime(None)
            .test_on_check_out(false)
            .connection_timeout(Duration::from_secs(5))
            .build_unchecked(manager);
        Ok(Self { path, stamp: stamp?, connections })
    }

    fn is_current(&self) -> bool {
        Stamp::of(&self.path).is_ok_and(|now| now == self.stamp)
    }

    fn pooled(&self) -> FileResult<Reader> {
        let connection = self.connections.get();
        let reader = Reader(connection.map_err(|error| FileProblem::Other(error.to_string()))?);
        begin_reading(&reader, &self.path)?;
        Ok(reader)
    }

    /// Begins another read transaction on this state, or fails if the file has changed.
    pub fn reader(&self) -> FileResult<Reader> {
        self.if_unchanged(|| self.pooled())
    }

    /// Like [`reader`](Self::reader), but closed afterwards, so that `prepare` may alter it.
    pub fn private_reader(
        &self,
        prepare: impl FnOnce(&Connection) -> rusqlite::Result<()>,
    ) -> FileResult<Connection> {
        self.if_unchanged(|| {
            let connection = open(&self.path, READ_ONLY)?;
            prepare(&connection)?;
            begin_reading(&connection, &self.path)?;
            Ok(connection)
        })
    }

    /// Runs `begin`, and fails if the file differs from this state before or after it.
    fn if_unchanged<T>(&self, begin: impl FnOnce() -> FileResult<T>) -> FileResult<T> {
        let check = || match Stamp::of(&self.path) {
            Ok(now) if now.has_same_contents(self.stamp) => Ok(()),
            _ => Err(FileProblem::Changed),
        };
        check()?;
        let reader = begin();
        check()?;
        reader
    }
}

/// A pooled connection in a read transaction. Dropping it ends that, and any progress handler.
#[derive(Debug)]
pub(crate) struct Reader(PooledConnection<SqliteConnectionManager>);

impl Deref for Reader {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.0
    }
}

impl DerefMut for Reader {
    fn deref_mut(&mut self) -> &mut Connection {
        &mut self.0
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        // Neither can lose anything, and an interrupted query may have ended the transaction.
        let _ = self.0.progress_handler(0, None::<fn() -> bool>);
        let _ = self.0.execute_batch("ROLLBACK");
    }
}
