//! The one connection that writes to a catalogue, for a build or a change to the optional index. It
//! holds SQLite's exclusive lock until it is dropped, across all of its commits.

use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::connect::first_reader;
use super::contents::Contents;
use super::schema;
use crate::catalogue::sqlite::{
    Failure, FileResult, READ_WRITE, Stamp, delete_spent_journal, has_code, is_in_wal_mode, open,
    touch,
};
use crate::family::{Equation, Scope};
use crate::runtime::FileProblem;

/// A writer's pragmas. By `cargo bench`, larger pages and a larger cache gain a build nothing.
const SETTINGS: &str = "PRAGMA page_size = 16384; PRAGMA cache_size = -16000;
    PRAGMA foreign_keys = OFF; PRAGMA analysis_limit = 1000";

/// How long to wait for other connections to let go of the file.
const LOCK_TIMEOUT: Duration = Duration::from_secs(3);

const RETRY_INTERVAL: Duration = Duration::from_millis(50);

pub(crate) struct Lock {
    connection: Connection,
    path: PathBuf,
    /// The file that `path` named when the lock was taken.
    stamp: Stamp,
}

impl Lock {
    /// Locks a catalogue that passes `check`, which sees it before anything is changed. If `new` is
    /// given, a missing or empty file is first made a catalogue with that equation and scope.
    pub fn take(
        path: &Path,
        new: Option<(Equation, &Scope)>,
        check: impl FnOnce(&Connection) -> FileResult<()>,
    ) -> FileResult<(Self, Contents)> {
        // Reading first also deals with any journal, before a writable connection can roll it back.
        let flags = match first_reader(path) {
            Err(Failure::File(FileProblem::Missing | FileProblem::Empty)) if new.is_some() => {
                READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE
            }
            reader => check(&reader?).map(|()| READ_WRITE)?,
        };
        let connection = open(path, flags)?;
        connection.execute_batch(SETTINGS)?;
        leave_wal_mode(&connection)?;
        take_exclusive_lock(&connection)?;
        let lock = Self { connection, path: path.to_owned(), stamp: Stamp::of(path)? };
        if let Some((equation, scope)) = new.filter(|_| lock.stamp.bytes() == 0) {
            schema::create(&lock, equation, scope)?;
        }
        schema::identify(&lock, path)?;
        let contents = Contents::read(&lock)?;
        Ok((lock, contents))
    }

    pub fn file_path(&self) -> &Path {
        &self.path
    }

    /// Fails if what was written went to a file that has since been moved or removed.
    pub fn check_in_place(&self) -> FileResult<()> {
        match Stamp::of(&self.path) {
            Ok(now) if now.is_same_file(self.stamp) => Ok(()),
            _ => Err(FileProblem::Changed.into()),
        }
    }
}

impl Deref for Lock {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.connection
    }
}

impl DerefMut for Lock {
    fn deref_mut(&mut self) -> &mut Connection {
        &mut self.connection
    }
}

impl Drop for Lock {
    /// Undoes any half-done work and removes the journal. If that fails, the next command does it.
    fn drop(&mut self) {
        let _ = self.progress_handler(0, None::<fn() -> bool>);
        let _ = self.execute_batch("ROLLBACK");
        let _ = self.execute_batch("PRAGMA locking_mode = NORMAL");
        let _ = touch(self);
        let _ = delete_spent_journal(self);
    }
}

/// Switches to a rollback journal, so that the catalogue is one file. Any other connection, even an
/// idle one, keeps the file in WAL mode, so this retries for a while.
fn leave_wal_mode(connection: &Connection) -> FileResult<()> {
    let started = Instant::now();
    loop {
        // The pragma commits after its row, so a failure shows only if it is stepped to the end.
        let is_busy = |error: &_| has_code(error, ErrorCode::DatabaseBusy);
        match connection.pragma(None, "journal_mode", "DELETE", |_| Ok(())) {
            Err(error) if is_busy(&error) && is_in_wal_mode(connection) => {
                if started.elapsed() > LOCK_TIMEOUT {
                    return Err(FileProblem::HeldInWalMode.into());
                }
                std::thread::sleep(RETRY_INTERVAL);
            }
            outcome => return Ok(outcome?),
        }
    }
}

/// Takes the lock and keeps it between commits, so that no other build or query can cut in.
fn take_exclusive_lock(connection: &Connection) -> FileResult<()> {
    connection.busy_timeout(LOCK_TIMEOUT)?;
    match connection.execute_batch("BEGIN EXCLUSIVE; PRAGMA locking_mode = EXCLUSIVE; ROLLBACK") {
        Err(error) if has_code(&error, ErrorCode::DatabaseBusy) => {
            connection.busy_timeout(Duration::ZERO)?;
            let is_readable = touch(connection).is_ok();
            Err(if is_readable { FileProblem::BeingRead } else { FileProblem::BeingWritten }.into())
        }
        outcome => Ok(outcome?),
    }
}
