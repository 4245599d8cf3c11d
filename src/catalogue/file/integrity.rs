//! Checks a file's structure (its ids, pages and indexes) for `verify`, recovery and the writers.
//!
//! Users may add their own tables and indexes, and an index may need a function that unitfrac
//! lacks. SQLite can then neither check nor write its table, so the checks here work around such an
//! index, and a write that it would have to follow is refused.

use std::path::Path;

use rusqlite::{Connection, ErrorCode, Statement};

use crate::catalogue::sqlite::{
    FileResult, beside, damaged, has_code, is_about_sql, is_in_wal_mode, pragma, unusable,
};
use crate::runtime::excerpt;

/// SQLite leaves the page at this offset unused, for its locks.
const LOCK_BYTE: i64 = 1 << 30;

/// An index that needs a function or a collation that unitfrac lacks.
struct ForeignIndex {
    name: String,
    table: String,
    why: String,
}

/// Checks that the ids are 1 to `rows` with no gap, since new rows name their parents by position.
pub(crate) fn check_ids(connection: &Connection, rows: i64) -> FileResult<()> {
    // count(*) reads the smallest index, which may be one that cannot be opened.
    let sql = "SELECT (SELECT count(*) FROM solutions NOT INDEXED),
                      (SELECT coalesce(max(id), 0) FROM solutions)";
    let (count, last_id): (i64, i64) = connection.query_row(sql, [], |row| row.try_into())?;
    if (count, last_id) == (rows, rows) {
        return Ok(());
    }
    let why = format!("its levels claim {rows} rows, but it has {count}, with ids up to {last_id}");
    Err(damaged(why))
}

/// Returns the size in bytes that the file should have. SQLite never looks past its last page.
/// Returns `None` while a write-ahead log holds changes, which may have changed that size.
pub(crate) fn end_of_pages(connection: &Connection) -> FileResult<Option<u64>> {
    let is_empty =
        |path| beside(Path::new(path), "-wal").metadata().is_ok_and(|log| log.len() == 0);
    if is_in_wal_mode(connection) && !connection.path().is_some_and(is_empty) {
        return Ok(None);
    }
    Ok(Some((pragma(connection, "page_count")? * pragma(connection, "page_size")?).unsigned_abs()))
}

/// Runs SQLite's integrity check, and passes about `most` of its findings to `found`. Returns a
/// line for each table that had to be left out, with the reason.
pub(crate) fn check_pages(
    connection: &Connection,
    most: usize,
    mut found: impl FnMut(String),
) -> FileResult<Vec<String>> {
    let mut is_sound = true;
    let left_out = check_btrees(connection, most, |finding| {
        is_sound = false;
        found(finding);
    })?;
    if is_sound {
        check_free_pages(connection)?.into_iter().take(most).for_each(found);
    }
    Ok(left_out)
}

/// Checks that every page is either in use or free, and returns the findings. SQLite's own check
/// skips this when it is given one table, or when the first object that it visits is a view.
fn check_free_pages(connection: &Connection) -> FileResult<Vec<String>> {
    let found = findings(connection.prepare("PRAGMA integrity_check(sqlite_schema)")?)?;
    // With auto_vacuum there are pages of pointers too, which nothing counts.
    if !found.is_empty() || pragma(connection, "auto_vacuum")? != 0 {
        return Ok(found);
    }
    let used: i64 = connection.query_row(internal_sql!("count_pages"), [], |row| row.get(0))?;
    let (pages, free) = (pragma(connection, "page_count")?, pragma(connection, "freelist_count")?);
    let usable = pages - i64::from(pages * pragma(connection, "page_size")? > LOCK_BYTE);
    let finding = format!("of {usable} pages, {used} are in use and {free} are free");
    Ok(Vec::from_iter((used + free != usable).then_some(finding)))
}

/// Checks all B-trees at once, or table by table if some definition cannot be compiled. Returns a
/// line for each table that had to be left out.
fn check_btrees(
    connection: &Connection,
    most: usize,
    mut found: impl FnMut(String),
) -> FileResult<Vec<String>> {
    let mut run = |sql: &str| match connection.prepare(sql).and_then(findings) {
        Err(error) if has_code(&error, ErrorCode::DatabaseCorrupt) => {
            found(error.to_string());
            Ok(())
        }
        findings => findings.map(|findings| findings.into_iter().for_each(&mut found)),
    };
    match run(&format!("PRAGMA integrity_check({most})")) {
        Err(error) if is_about_sql(&error) => {}
        outcome => return Ok(outcome.map(|()| Vec::new())?),
    }
    let (foreign, mut left_out) = (foreign_indexes(connection)?, Vec::new());
    for (table, _) in objects(connection, "table")? {
        match run(&format!("PRAGMA integrity_check({})", quoted(&table))) {
            Err(error) if is_about_sql(&error) => {
                let index = foreign.iter().find(|index| index.table == table);
                let why = index.map_or(reason(&error), ForeignIndex::to_string);
                left_out.push(format!("{}: {why}", excerpt(&table)));
                if table == "solutions" {
                    run(internal_sql!("check_indexes"))?;
                }
            }
            outcome => outcome?,
        }
    }
    Ok(left_out)
}

/// Runs an integrity check, and returns its lines other than "ok".
fn findings(mut statement: Statement) -> rusqlite::Result<Vec<String>> {
    let lines = statement.query_map([], |row| row.get::<_, String>(0))?;
    let lines = lines.filter(|line| !line.as_ref().is_ok_and(|line| line == "ok"));
    lines.map(|line| Ok(excerpt(line?.replace("*** in database main ***\n", "")))).collect()
}

/// Refuses a file in which a write to the tables that `is_written` picks would spoil an index.
pub(crate) fn check_indexes_can_follow(
    connection: &Connection,
    is_written: impl Fn(&str) -> bool,
) -> FileResult<()> {
    let foreign = foreign_indexes(connection)?;
    let Some(index) = foreign.iter().find(|index| is_written(&index.table)) else { return Ok(()) };
    Err(unusable(format!(
        "{index}, so nothing was changed; drop that index in the program that made it, and \
         create it again afterwards"
    )))
}

fn foreign_indexes(connection: &Connection) -> FileResult<Vec<ForeignIndex>> {
    let mut foreign = Vec::new();
    for (name, table) in objects(connection, "index")? {
        // Preparing this needs all that a write would, and changes nothing.
        match connection.prepare(&format!("REINDEX main.{}", quoted(&name))) {
            Err(error) if is_about_sql(&error) => {
                foreign.push(ForeignIndex { name, table, why: reason(&error) });
            }
            outcome => drop(outcome?),
        }
    }
    Ok(foreign)
}

impl std::fmt::Display for ForeignIndex {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (name, why) = (excerpt(&self.name), &self.why);
        write!(f, "unitfrac cannot compute the index {name} exactly as its maker does ({why})")
    }
}

fn reason(error: &rusqlite::Error) -> String {
    match error {
        rusqlite::Error::SqlInputError { msg, .. } => excerpt(msg),
        other => excerpt(other),
    }
}

/// Lists the schema's objects of one type, as (name, name of its table).
fn objects(connection: &Connection, kind: &str) -> rusqlite::Result<Vec<(String, String)>> {
    let sql = "SELECT name, tbl_name FROM sqlite_master WHERE type = ?";
    connection.prepare(sql)?.query_map([kind], |row| row.try_into())?.collect()
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
