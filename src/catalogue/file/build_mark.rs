//! A bit in the SQLite header that is set from the start of a build until its last commit.
//!
//! A rollback journal holds only old pages. When `recovery.rs` finds one, the file beside it may be
//! that of a build killed late in a commit, and must be rolled back. Or someone may have copied a
//! finished catalogue over it, which must be left alone. Only the mark tells the two apart.

use rusqlite::config::DbConfig::SQLITE_DBCONFIG_DEFENSIVE;
use rusqlite::{Connection, Result};

use crate::catalogue::sqlite::{Header, pragma};

/// The mark's bit in `schema_version`, the count of schema changes. SQLite only asks whether that
/// count differs from the one that it last saw, and the other bits go on counting.
const MARK: i64 = 1 << 30;

/// Sets the mark. Setting it again in each transaction puts the marked header in its journal.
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
