//! Opens a file for reading, as the first step of every reader and writer. The file may be anything
//! at all, and may have a hot journal: one that a killed writer left to be rolled back.

use std::path::Path;

use rusqlite::Connection;

use super::{recovery, schema};
use crate::catalogue::sqlite::{FileResult, READ_ONLY, needs_rollback, open, touch, unusable};

/// Opens an unpooled, read-only connection in a read transaction, after recovering the file if need
/// be. Fails unless the file is a catalogue.
pub(crate) fn first_reader(path: &Path) -> FileResult<Connection> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(unusable("not a unitfrac catalogue: it is a folder or a device"));
    }
    recovery::refuse_orphans(path)?;
    path.metadata()?; // A missing file fails here, with a clearer error than SQLite's.
    let connection = open(path, READ_ONLY)?;
    begin_reading(&connection, path)?;
    schema::identify(&connection, path)?;
    recovery::clear_spent_journal(&connection, path);
    Ok(connection)
}

/// Starts a transaction and takes its read lock, so that the file stays as it is until the end.
pub(super) fn begin_reading(connection: &Connection, path: &Path) -> FileResult<()> {
    match touch(connection) {
        Err(error) if needs_rollback(&error) => recovery::recover(connection, path)?,
        outcome => outcome?,
    }
    connection.execute_batch("BEGIN")?;
    Ok(touch(connection)?)
}
