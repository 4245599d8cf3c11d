//! Opening a file that may be anything, and may have been left by a killed build.

use std::path::{Path, PathBuf};
use std::time::Duration;

use r2d2_sqlite::SqliteConnectionManager;
use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::{Connection, OpenFlags};

use super::diagnosis::{APPLICATION_ID, Attempt, damaged, judge_by_header, needs_rollback};
use super::schema::FORMAT;
use super::{math_functions, schema};
use crate::FileProblem;

/// The read-only connections to one file.
#[derive(Clone, Debug)]
pub(in crate::catalogue) struct Pool {
    pub path: PathBuf,
    pub connections: r2d2::Pool<SqliteConnectionManager>,
}

/// Connections are made as they are needed, up to this many.
const POOL_SIZE: u32 = 64;

/// Long enough to outwait a short write, short enough to report a build promptly.
const READER_PATIENCE: Duration = Duration::from_millis(700);

/// Far above any value in a catalogue, far below a harmful allocation.
pub(in crate::catalogue) const MAX_VALUE_BYTES: i32 = 32 << 20;

/// Without `SQLITE_OPEN_CREATE`, which rusqlite's default flags have.
const READ_ONLY: OpenFlags =
    OpenFlags::SQLITE_OPEN_READ_ONLY.union(OpenFlags::SQLITE_OPEN_NO_MUTEX);
pub(in crate::catalogue) const READ_WRITE: OpenFlags =
    OpenFlags::SQLITE_OPEN_READ_WRITE.union(OpenFlags::SQLITE_OPEN_NO_MUTEX);

/// SQLite gives names such as `file:x?y` and `:memory:` a meaning, but not absolute paths.
fn literal(path: &Path) -> Attempt<PathBuf> {
    Ok(std::path::absolute(path)?)
}

pub(in crate::catalogue) fn open(path: &Path, flags: OpenFlags) -> Attempt<Connection> {
    let mut connection = Connection::open_with_flags(literal(path)?, flags)?;
    distrust(&mut connection)?;
    Ok(connection)
}

/// A received file may hold anything, so nothing in its schema gets to act.
fn distrust(connection: &mut Connection) -> rusqlite::Result<()> {
    connection.busy_timeout(READER_PATIENCE)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
    // Otherwise a misspelt "column" is silently a string.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
    connection.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
    connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, MAX_VALUE_BYTES)?;
    math_functions::register(connection)
}

/// One plain connection in a read transaction, to a file that has been found to be a catalogue.
pub(in crate::catalogue) fn first_reader(path: &Path) -> Attempt<Connection> {
    if !path.metadata()?.is_file() {
        return Err(FileProblem::Other(
            "not a unitfrac catalogue: it is a folder or a device".into(),
        )
        .into());
    }
    let connection = open(path, READ_ONLY)?;
    begin_reading(&connection, path)?;
    identify(&connection, path)?;
    Ok(connection)
}

impl Pool {
    pub fn open(path: &Path) -> Attempt<Self> {
        // r2d2 would retry a failing open and lose its cause, so one plain connection goes first.
        first_reader(path)?;
        let manager =
            SqliteConnectionManager::file(literal(path)?).with_flags(READ_ONLY).with_init(distrust);
        let connections = r2d2::Pool::builder()
            .max_size(POOL_SIZE)
            .min_idle(Some(0))
            .test_on_check_out(false)
            .connection_timeout(Duration::from_secs(5))
            .build_unchecked(manager);
        Ok(Self { path: path.to_owned(), connections })
    }
}

/// Starts a transaction and takes its read lock, so that the file stays as it is until the end.
pub(in crate::catalogue) fn begin_reading(connection: &Connection, path: &Path) -> Attempt<()> {
    if let Err(error) = touch(connection) {
        if !needs_rollback(&error) {
            return Err(error.into());
        }
        if judge_by_header(path) == Some(FileProblem::Foreign) {
            return Err(FileProblem::Foreign.into());
        }
        // One read with write access rolls the journal back.
        touch(&open(path, READ_WRITE)?).map_err(|error| match error.sqlite_error_code() {
            Some(rusqlite::ErrorCode::DatabaseBusy) => FileProblem::BeingWritten,
            _ => FileProblem::NeedsRecovery,
        })?;
    }
    connection.execute_batch("BEGIN")?;
    Ok(touch(connection)?)
}

pub(in crate::catalogue) fn touch(connection: &Connection) -> rusqlite::Result<()> {
    pragma(connection, "schema_version").map(drop)
}

fn pragma(connection: &Connection, name: &str) -> rusqlite::Result<i64> {
    connection.pragma_query_value(None, name, |row| row.get(0))
}

/// Checks that the file is a whole catalogue in a format that this version knows.
pub(in crate::catalogue) fn identify(connection: &Connection, path: &Path) -> Attempt<()> {
    if pragma(connection, "application_id")? != i64::from(APPLICATION_ID) {
        return Err(judge_by_header(path).unwrap_or(FileProblem::Foreign).into());
    }
    match schema::format_of(connection)? {
        1..=FORMAT => {}
        found if found > FORMAT => {
            return Err(FileProblem::NewerFormat { found, supported: FORMAT }.into());
        }
        found => return Err(damaged(format!("its format number is {found}"))),
    }
    // SQLite does not notice a file that is cut within its last page.
    let (page_size, found) =
        (pragma(connection, "page_size")?.unsigned_abs(), path.metadata()?.len());
    if found % page_size != 0 {
        let expected = page_size * pragma(connection, "page_count")?.unsigned_abs();
        if found < expected {
            return Err(FileProblem::Truncated { expected, found }.into());
        }
    }
    schema::check_tables(connection)
}
