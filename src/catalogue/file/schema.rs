//! The file format: its migrations, and the tables and views that each version must have.
//! [`create`] makes a new catalogue, and [`identify`] checks every file that is opened.
//!
//! The format number is SQLite's `user_version`. Format 1 holds only the family 2^a k^b, and 2 adds
//! other products of powers. Format 3 is only for *plain* files, whose solutions form no tree: the
//! denominators are a set such as `odd`, or the target is not 1.

use std::path::Path;

use rusqlite::Connection;

use crate::catalogue::sqlite::{APPLICATION_ID, FileResult, damaged, diagnose_header, pragma};
use crate::family::{Equation, Scope};
use crate::runtime::FileProblem;
use crate::tree::Tree;

/// The format of a file with a tree. Such a file stays at 2, so that older versions can open it.
pub(crate) const TREE_FORMAT: i64 = 2;

/// The format of a plain file, and the newest: the number of migrations.
pub(crate) const PLAIN_FORMAT: i64 = MIGRATIONS.len() as i64;

const MIGRATIONS: [&str; 3] = [
    include_str!("../../../migrations/0001_catalogue.sql"),
    include_str!("../../../migrations/0002_families.sql"),
    include_str!("../../../migrations/0003_plain.sql"),
];

/// What a new file records as the program that made it.
pub(crate) const GENERATOR: &str = concat!("unitfrac ", env!("CARGO_PKG_VERSION"));

/// A table or a view, with its columns.
pub(crate) type Shape = (&'static str, &'static [&'static str]);

const DENOMINATORS: Shape = ("denominators", &["k", "b", "a", "value", "digits"]);

#[rustfmt::skip]
const SOLUTION_COLUMNS: &[&str] = &[
    "id", "k", "n", "parent_id", "move_id", "is_distinct", "is_trivial", "max_denominator", "depth",
    "multiplicities",
];

/// The tables and columns of all formats together. [`tables`] gives those of one format.
pub(crate) const TABLES: [Shape; 5] = [
    (
        "catalogue",
        &["distinct_only", "max_denominator", "generator", "family", "target", "max_terms"],
    ),
    ("levels", &["k", "n", "first_id", "row_count", "distinct_count", "trivial_count"]),
    ("moves", &["id", "description"]),
    DENOMINATORS,
    ("solutions", SOLUTION_COLUMNS),
];

/// The views whose rows the optional index stores.
pub(crate) const INDEXED_VIEWS: [Shape; 2] = [
    ("equations", &["the columns of solutions", "equation"]),
    ("terms", &["solution_id", "k", "n", "a", "b", "denominator", "digits", "multiplicity"]),
];

/// The tables of the optional index.
pub(crate) const INDEX_TABLES: [&str; 2] = ["unitfrac_terms", "unitfrac_equations"];

pub(crate) fn tables(format: i64) -> impl DoubleEndedIterator<Item = Shape> {
    TABLES.into_iter().filter_map(move |(table, columns)| match (table, format) {
        // Format 2 added the column `family`, and format 3 the last two.
        ("catalogue", 1) => Some((table, &columns[..3])),
        ("catalogue", TREE_FORMAT) => Some((table, &columns[..4])),
        ("denominators", PLAIN_FORMAT) => None,
        _ => Some((table, columns)),
    })
}

pub(crate) fn views(format: i64) -> impl Iterator<Item = Shape> {
    INDEXED_VIEWS.into_iter().chain((format == PLAIN_FORMAT).then_some(DENOMINATORS))
}

/// Makes an empty database a catalogue with no levels, in one transaction.
pub(crate) fn create(connection: &Connection, equation: Equation, scope: &Scope) -> FileResult<()> {
    let bound = scope.max_denominator.as_ref().map(ToString::to_string);
    let transaction = connection.unchecked_transaction()?;
    migrate_to(if equation.is_plain() { PLAIN_FORMAT } else { TREE_FORMAT }, &transaction)?;
    transaction.execute(
        "INSERT INTO catalogue (distinct_only, max_denominator, generator, family) VALUES (?, ?, ?, ?)",
        (scope.distinct, bound, GENERATOR, equation.family.to_string()),
    )?;
    let target = equation.target.to_string();
    match equation.tree() {
        Tree::ByMoves => {}
        Tree::ByReduction => transaction.execute_batch(internal_sql!("moves_of_other_families"))?,
        Tree::Plain => _ = transaction.execute("UPDATE catalogue SET target = ?", [target])?,
    }
    Ok(transaction.commit()?)
}

/// Runs the migrations that the file lacks for a format, as a part of the caller's transaction.
pub(super) fn migrate_to(format: i64, connection: &Connection) -> rusqlite::Result<()> {
    let done = format_of(connection)?.unsigned_abs() as usize;
    let mut lacking = MIGRATIONS.iter().take(format as usize).skip(done);
    lacking.try_for_each(|sql| connection.execute_batch(sql))?;
    connection.pragma_update(None, "user_version", format)
}

/// Adds the empty tables of the optional index, and points the views at them.
pub(crate) fn add_index_tables(connection: &Connection) -> rusqlite::Result<()> {
    connection.execute_batch(internal_sql!("index_tables"))?;
    if format_of(connection)? == PLAIN_FORMAT {
        connection.execute_batch(internal_sql!("index_of_plain_terms"))?;
    }
    Ok(())
}

pub(crate) fn format_of(connection: &Connection) -> rusqlite::Result<i64> {
    pragma(connection, "user_version")
}

/// Whether the file has the optional index, or any part of it.
pub(crate) fn is_indexed(connection: &Connection) -> rusqlite::Result<bool> {
    let sql = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name IN (?, ?)";
    Ok(format_of(connection)? > 1 && connection.prepare_cached(sql)?.exists(INDEX_TABLES)?)
}

/// Creates an empty database in memory with the format of `file`, to compare definitions with.
pub(crate) fn model_of(file: &Connection) -> FileResult<Connection> {
    let model = Connection::open_in_memory()?;
    migrate_to(format_of(file)?, &model)?;
    Ok(model)
}

/// Checks that the file is a whole catalogue in a format that this version knows.
pub(super) fn identify(connection: &Connection, path: &Path) -> FileResult<()> {
    let id = pragma(connection, "application_id")?;
    if id != i64::from(APPLICATION_ID) {
        // A catalogue restored from an SQL dump has its tables, but has lost the id.
        let has_tables = |&format: &i64| id == 0 && check_tables(connection, format).is_ok();
        let problem = match (1..=PLAIN_FORMAT).rev().find(has_tables) {
            Some(format) => FileProblem::Restored { format },
            None => diagnose_header(path).unwrap_or(FileProblem::Foreign),
        };
        return Err(problem.into());
    }
    let format = match format_of(connection)? {
        found @ 1..=PLAIN_FORMAT => found,
        found if found > PLAIN_FORMAT => {
            return Err(FileProblem::NewerFormat { found, supported: PLAIN_FORMAT }.into());
        }
        found => return Err(damaged(format!("its format number is {found}"))),
    };
    // SQLite does not notice a file that is cut within its last page.
    let page_size = pragma(connection, "page_size")?.unsigned_abs();
    let found = path.metadata()?.len();
    if found % page_size != 0 {
        let expected = page_size * pragma(connection, "page_count")?.unsigned_abs();
        if found < expected {
            return Err(FileProblem::Truncated { expected, found }.into());
        }
    }
    check_tables(connection, format)
}

/// Checks that each table is an ordinary one with stored columns. A view or a computed column in
/// its place could make any query endless.
fn check_tables(connection: &Connection, format: i64) -> FileResult<()> {
    check_names(connection)?;
    let mut stored_columns = connection.prepare(
        "SELECT c.name FROM sqlite_master AS t, pragma_table_xinfo(t.name) AS c
         WHERE t.name = ? AND t.type = 'table' AND t.rootpage > 0 AND c.hidden = 0",
    )?;
    for (table, columns) in tables(format) {
        let found: Vec<String> =
            stored_columns.query_map([table], |row| row.get(0))?.collect::<Result<_, _>>()?;
        if found.is_empty() {
            return Err(damaged(format!("it has no table {table}")));
        }
        if let Some(missing) = columns.iter().find(|&column| !found.iter().any(|f| f == column)) {
            return Err(damaged(format!("its table {table} has no column {missing}")));
        }
    }
    Ok(())
}

/// Returns the name of the first column that someone has added to `table`, if there is one.
pub(crate) fn added_column(connection: &Connection, table: &str) -> FileResult<Option<String>> {
    let known = tables(format_of(connection)?).find(|&(name, _)| name == table);
    let mut statement = connection.prepare("SELECT name FROM pragma_table_xinfo(?)")?;
    let mut columns = statement.query_map([table], |row| row.get(0))?;
    Ok(columns.nth(known.map_or(0, |(_, columns)| columns.len())).transpose()?)
}

/// Checks that the schema is valid UTF-8, since rusqlite panics on a column name that is not.
fn check_names(connection: &Connection) -> FileResult<()> {
    let mut statement =
        connection.prepare("SELECT name || coalesce(sql, '') FROM sqlite_master")?;
    let mut rows = statement.query([])?;
    while let Some(row) = rows.next()? {
        row.get_ref(0)?.as_str().map_err(|_| damaged("its schema is not valid UTF-8"))?;
    }
    Ok(())
}
