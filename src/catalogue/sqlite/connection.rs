//! Connections to a file that may hold anything.

use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::{Connection, OpenFlags};

use super::diagnosis::FileResult;
use super::math_functions;

/// Long enough to outwait a short write, short enough to report a build promptly.
const READER_PATIENCE: Duration = Duration::from_millis(700);

/// Far above any value in a catalogue, far below a harmful allocation.
const MAX_VALUE_BYTES: i32 = 32 << 20;

/// Without `SQLITE_OPEN_CREATE`, which rusqlite's default flags have.
pub(crate) const READ_ONLY: OpenFlags =
    OpenFlags::SQLITE_OPEN_READ_ONLY.union(OpenFlags::SQLITE_OPEN_NO_MUTEX);

/// The first read of such a connection rolls back any journal beside the file, its own or not.
pub(crate) const READ_WRITE: OpenFlags =
    OpenFlags::SQLITE_OPEN_READ_WRITE.union(OpenFlags::SQLITE_OPEN_NO_MUTEX);

pub(crate) fn open(path: &Path, flags: OpenFlags) -> FileResult<Connection> {
    // SQLite gives names such as `file:x?y` and `:memory:` a meaning, but not absolute paths.
    let mut connection = Connection::open_with_flags(std::path::absolute(path)?, flags)?;
    distrust(&mut connection)?;
    Ok(connection)
}

/// Reads the bytes of the file as they are, with no regard for its journal or for locks.
pub(crate) fn open_as_it_stands(path: &Path) -> FileResult<Connection> {
    let mut uri = String::from("file:");
    for byte in std::path::absolute(path)?.as_os_str().as_encoded_bytes() {
        let _ = write!(uri, "%{byte:02x}");
    }
    let flags = READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    let mut connection = Connection::open_with_flags(uri + "?immutable=1", flags)?;
    distrust(&mut connection)?;
    Ok(connection)
}

/// A received file may hold anything, so nothing in its schema gets to act.
pub(crate) fn distrust(connection: &mut Connection) -> rusqlite::Result<()> {
    connection.busy_timeout(READER_PATIENCE)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
    // Otherwise a misspelt "column" is silently a string.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
    connection.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
    connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, MAX_VALUE_BYTES)?;
    math_functions::register_exact(connection)
}

/// The least read that takes a lock.
pub(crate) fn touch(connection: &Connection) -> rusqlite::Result<()> {
    pragma(connection, "schema_version").map(drop)
}

pub(crate) fn pragma(connection: &Connection, name: &str) -> rusqlite::Result<i64> {
    connection.pragma_query_value(None, name, |row| row.get(0))
}

pub(crate) fn is_in_wal_mode(connection: &Connection) -> bool {
    let mode = connection.pragma_query_value(None, "journal_mode", |row| row.get::<_, String>(0));
    mode.is_ok_and(|mode| mode == "wal")
}

/// Deletes a journal that holds nothing, unless a writer is using it.
pub(crate) fn delete_spent_journal(connection: &Connection) -> rusqlite::Result<()> {
    // Leaving PERSIST mode does that, under the right lock.
    connection.execute_batch("PRAGMA journal_mode = PERSIST; PRAGMA journal_mode = DELETE")
}
