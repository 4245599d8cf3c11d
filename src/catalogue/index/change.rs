//! Adds the optional index to a file, removes it, or estimates its size, for `Catalogue`.
//!
//! The index is two tables that store the rows of the views `terms` and `equations`. One
//! transaction creates or drops the tables and redefines the views, keeping the user's triggers.

use std::ops::ControlFlow;
use std::path::Path;

use rusqlite::Connection;
use rusqlite::limits::Limit;

use super::unpack::{Terms, Unpacker};
use super::write::IndexWriter;
use crate::catalogue::file::{
    Contents, Lock, Triggers, definitions, first_reader, integrity, schema,
};
use crate::catalogue::sqlite::{Failure, FileResult, Rows, paths, pragma, unusable};
use crate::runtime::{Error, FileProblem, Progress, Result, byte_size, excerpt};

/// Room for error in the estimate.
const SAFETY_FACTOR: f64 = 1.2;

/// Equations do not come in the order of their text, so their index needs more cache than a build.
const SETTINGS: &str = "PRAGMA cache_size = -64000";

/// The memory to reserve for SQLite's cache while indexing, and for the rows on their way to it.
pub(crate) const BUFFER_BYTES: f64 = 70e6;

/// How many of SQLite's instructions run between two checks of whether to stop.
const INSTRUCTIONS_PER_CHECK: i32 = 1_000;

type OnProgress<'a> = &'a mut dyn FnMut(Progress) -> ControlFlow<()>;

/// Adds the index to the file at `path`. Returns `false` if the file already had it.
pub(crate) fn add(path: &Path, on_progress: OnProgress) -> Result<bool> {
    let mut add = || {
        if !is_needed(path)? {
            return Ok(false);
        }
        let (lock, contents) = Lock::take(path, None, check_nothing_is_lost)?;
        if contents.is_indexed {
            return Ok(false);
        }
        integrity::check_ids(&lock, contents.rows)?;
        fill(&lock, contents.rows, on_progress)?;
        lock.check_in_place().map(|()| true)
    };
    add().map_err(|failure| explain(failure, path, "what the file holds is as it was"))
}

/// Whether the file lacks the index. Fails if it does and the index would not fit the disk.
fn is_needed(path: &Path) -> FileResult<bool> {
    let reader = first_reader(path)?;
    let contents = Contents::read(&reader)?;
    if contents.is_indexed {
        return Ok(false);
    }
    let (needed, free) = (estimate(&reader, &contents)? * SAFETY_FACTOR, paths::free_bytes(path)?);
    if needed <= free as f64 {
        return Ok(true);
    }
    let (needed, free) = (byte_size(needed), byte_size(free as f64));
    let why = format!("the index needs up to {needed}, past the limit of {free} of free disk");
    Err(Error::Limit(why).into())
}

fn check_nothing_is_lost(connection: &Connection) -> FileResult<()> {
    definitions::check_can_migrate(connection)?;
    definitions::check_views_are_ours(connection)?;
    let Some(column) = schema::added_column(connection, "solutions")? else { return Ok(()) };
    Err(unusable(format!(
        "with the index, the view equations would lose your column solutions.{}, so nothing was \
         changed; keep that column in a table of your own",
        excerpt(column)
    )))
}

/// Creates the index's tables and fills them from all `rows` solutions, in one transaction.
fn fill(connection: &Connection, rows: i64, on_progress: OnProgress) -> FileResult<()> {
    connection.execute_batch(SETTINGS)?;
    let transaction = connection.unchecked_transaction()?;
    definitions::migrate(&transaction)?;
    let triggers = Triggers::save(connection)?;
    schema::add_index_tables(connection)?;
    triggers.restore(connection)?;
    let writer = IndexWriter::new(connection)?;
    let mut progress = Progress { done: 0, total: rows.unsigned_abs() };
    writer.add(connection, 1..rows + 1, |added| {
        progress.done += added as u64;
        if on_progress(progress).is_break() { Err(Error::Interrupted) } else { Ok(()) }
    })?;
    writer.analyze(connection)?;
    Ok(transaction.commit()?)
}

/// Drops the index and shrinks the file. Returns `false` if there was neither an index nor the free
/// pages that an interrupted removal leaves.
pub(crate) fn remove(
    path: &Path,
    should_stop: impl FnMut() -> bool + Send + 'static,
) -> Result<bool> {
    let remove = || {
        if !has_anything_to_free(path)? {
            return Ok(false);
        }
        let (mut lock, contents) = Lock::take(path, None, |reader| {
            definitions::check_views_are_ours(reader).or_else(|failure| {
                // With one of its tables gone, an index must still be removable.
                let tables = definitions::altered(reader)?;
                tables.iter().any(|(kind, _)| *kind == "table").then_some(()).ok_or(failure)
            })?;
            integrity::check_indexes_can_follow(reader, |_| true)
        })?;
        lock.progress_handler(INSTRUCTIONS_PER_CHECK, Some(should_stop))?;
        if contents.is_indexed {
            drop_tables(&lock)?;
        }
        // VACUUM attaches a temporary file.
        lock.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 1)?;
        lock.execute_batch("VACUUM")?;
        lock.check_in_place().map(|()| true)
    };
    let detail = "SQLite needs room for the small file in its temporary folder and beside this one";
    remove().map_err(|failure| explain(failure, path, detail))
}

fn has_anything_to_free(path: &Path) -> FileResult<bool> {
    let reader = first_reader(path)?;
    let used_pages = pragma(&reader, "page_count")? - pragma(&reader, "freelist_count")?;
    let used_bytes = (used_pages * pragma(&reader, "page_size")?).unsigned_abs();
    // A dropped index leaves most of the file free. Under a quarter is no reason to rewrite it.
    let has_much_free = used_bytes < path.metadata()?.len() / 4 * 3;
    // Format 1 never had an index.
    Ok(schema::is_indexed(&reader)? || (schema::format_of(&reader)? > 1 && has_much_free))
}

fn drop_tables(connection: &Connection) -> FileResult<()> {
    let transaction = connection.unchecked_transaction()?;
    let triggers = Triggers::save(connection)?;
    definitions::restore_unindexed_views(connection)?;
    triggers.restore(connection)?;
    for table in schema::INDEX_TABLES {
        connection.execute_batch(&format!("DROP TABLE IF EXISTS {table}"))?;
    }
    Ok(transaction.commit()?)
}

/// Rewords a failed write, whose usual message is about a build. `detail` goes into the new one.
fn explain(failure: Failure, path: &Path, detail: &str) -> Error {
    match failure.at(path) {
        Error::File { problem: FileProblem::CannotWrite, .. } => FileProblem::Other(format!(
            "cannot write: a disk is full or has failed, or a file-size limit is reached; \
             {detail}, so make room and run the same command again"
        ))
        .at(path),
        other => other,
    }
}

/// About how many times larger the index makes a file, for rows that do not exist yet.
pub(crate) const GROWTH: f64 = 8.0;

/// The estimate is scaled up from this many solutions, evenly spaced by id.
const SAMPLE: i64 = 1_000;

/// Sizes fitted to indexed files: what a term and a solution take besides their digits and their
/// text, and what the empty tables and indexes take.
const TERM_BYTES: f64 = 42.0;
const SOLUTION_BYTES: f64 = 66.0;
const EMPTY_BYTES: f64 = 115e3;

/// Estimates the bytes that the index would add to the file.
pub(crate) fn estimate(connection: &Connection, contents: &Contents) -> FileResult<f64> {
    let (mut unpacker, mut bytes) = (Unpacker::default(), 0.0);
    let sample = SAMPLE.min(contents.rows);
    let step = contents.rows as f64 / sample.max(1) as f64;
    for id in (0..sample).map(|index| 1 + (index as f64 * step) as i64) {
        let (terms, equations) = unpacker.next(connection, &mut (id..id + 1))?;
        let sql = "SELECT coalesce(max(length(multiplicities)), 0) FROM solutions WHERE id = ?";
        let array: f64 = connection.prepare_cached(sql)?.query_row([id], |row| row.get(0))?;
        let text: usize = equations.0.iter().map(|(_, equation)| equation.len()).sum();
        // The text is stored in the table and in its index, and the 0.3 is overhead.
        bytes += SOLUTION_BYTES + array + 2.3 * text as f64 + term_bytes(&terms);
    }
    Ok(EMPTY_BYTES + bytes * step)
}

/// Estimates the bytes of `terms`. Table and index (2.2 with overhead) each hold a denominator of d
/// digits as text, and as a number of about d / 2 bytes, 8 at most.
fn term_bytes(terms: &Terms) -> f64 {
    // Column 6 is `digits`.
    let digits = |row| terms.value(row, 6).as_bytes().map_or(0.0, |digits| digits.len() as f64);
    (0..terms.count()).map(digits).map(|d| TERM_BYTES + 2.2 * (d + (d / 2.0).min(8.0))).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue::build::Build;
    use crate::catalogue::handle::Catalogue;

    #[test]
    fn a_removal_that_is_stopped_leaves_a_whole_file_and_can_be_finished() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("catalogue.sqlite");
        Build::new().max_n(7).run(&path).unwrap();
        let small = path.metadata().unwrap().len();
        add(&path, &mut |_| ControlFlow::Continue(())).unwrap();
        assert!(matches!(remove(&path, || true), Err(Error::Interrupted)));
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
        assert!(Catalogue::open(&path).unwrap().verify().unwrap().is_sound());
        assert!(remove(&path, || false).unwrap() && path.metadata().unwrap().len() <= small);
    }
}
