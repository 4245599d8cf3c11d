//! Opens SQLite connections that are safe on a file from anyone, and wraps a few pragmas. Every
//! connection that runs SQL on a catalogue goes through [`distrust`].

use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::{Connection, OpenFlags};

use super::diagnosis::FileResult;
use super::math_functions;

/// How long to wait for a lock: enough to outlast a short write, yet report a build promptly.
const BUSY_TIMEOUT: Duration = Duration::from_millis(700);

/// The largest string or blob: far above any in a catalogue, far below a harmful allocation.
const MAX_VALUE_BYTES: i32 = 32 << 20;

/// Flags for reading. Unlike rusqlite's defaults, they never create the file.
pub(crate) const READ_ONLY: OpenFlags =
    OpenFlags::SQLITE_OPEN_READ_ONLY.union(OpenFlags::SQLITE_OPEN_NO_MUTEX);

/// Flags for writing. The first read then rolls back any journal beside the file, its own or not.
pub(crate) const READ_WRITE: OpenFlags =
    OpenFlags::SQLITE_OPEN_READ_WRITE.union(OpenFlags::SQLITE_OPEN_NO_MUTEX);

pub(crate) fn open(path: &Path, flags: OpenFlags) -> FileResult<Connection> {
    // SQLite gives names such as `file:x?y` and `:memory:` a meaning, but not absolute paths.
    let mut connection = Connection::open_with_flags(std::path::absolute(path)?, flags)?;
    distrust(&mut connection)?;
    Ok(connection)
}

/// Opens the file as immutable, so that SQLite reads it with no regard for its journal or locks.
pub(crate) fn open_immutable(path: &Path) -> FileResult<Connection> {
    let mut uri = String::from("file:");
    for byte in std::path::absolute(path)?.as_os_str().as_encoded_bytes() {
        let _ = write!(uri, "%{byte:02x}");
    }
    let flags = READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    let mut connection = Connection::open_with_flags(uri + "?immutable=1", flags)?;
    distrust(&mut connection)?;
    Ok(connection)
}

/// Configures a connection so that nothing in the file's schema, such as a trigger, gets to act.
pub(crate) fn distrust(connection: &mut Connection) -> rusqlite::Result<()> {
    connection.busy_timeout(BUSY_TIMEOUT)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
    // Otherwise a misspelt "column" is silently a string.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
    connection.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
    connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, MAX_VALUE_BYTES)?;
    math_functions::register_exact(connection)
}

/// Does the smallest read that takes a lock, which makes SQLite notice a killed writer's journal.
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
