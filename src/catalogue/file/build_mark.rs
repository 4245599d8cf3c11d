//! A bit in the SQLite header that a build sets before its first level and clears after its last.
//!
//! A rollback journal holds only old pages. Without the mark, a build killed at the end of a commit
//! could leave the same bytes as a finished catalogue that was later copied over it. Recovery must
//! roll back the first and leave the second alone, so it needs the mark to tell them apart.

use rusqlite::config::DbConfig::SQLITE_DBCONFIG_DEFENSIVE;
use rusqlite::{Connection, Result};

use crate::catalogue::sqlite::{Header, pragma};

/// The mark's bit in `schema_version`, the count of schema changes. SQLite only asks whether that
/// count differs from the one that it last saw, and the other bits go on counting.
const MARK: i64 = 1 << 30;

/// Sets the mark. Setting it again in each transaction puts the marked header in that journal.
pub(crate) fn set(connection: &Connection) -> Result<()> {
    change(connection, |count| count | MARK)
}

pub(crate) fn clear(connection: &Connection) -> Result<()> {
    change(connection, |count| count & !MARK)
}

pub(super) fn is_in(header: &Header) -> bool {
    header.schema_changes().is_some_and(|count| i64::from(count) & MARK != 0)
}

fn change(connection: &Connection, new: impl FnOnce(i64) -> i64) -> Result<()> {
    let count = new(pragma(connection, "schema_version")?);
    // A defensive connection ignores this pragma.
    connection.set_db_config(SQLITE_DBCONFIG_DEFENSIVE, false)?;
    let outcome = connection.pragma_update(None, "schema_version", count);
    connection.set_db_config(SQLITE_DBCONFIG_DEFENSIVE, true).and(outcome)
}
