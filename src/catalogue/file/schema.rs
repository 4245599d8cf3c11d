//! The file format: its migrations, and the shapes that a sound file has.

use rusqlite::{Connection, OptionalExtension};
use rusqlite_migration::{M, Migrations};

use super::diagnosis::{Attempt, Failure, damaged};
use crate::{Family, FileProblem, Scope};

/// The format that this version writes: the number of migrations.
pub(crate) const FORMAT: i64 = 1;

const FORMAT_1: &str = include_str!("../../../migrations/0001_catalogue.sql");

pub(crate) const GENERATOR: &str = concat!("unitfrac ", env!("CARGO_PKG_VERSION"));

/// The tables of the format, each with its columns.
pub(crate) const TABLES: [(&str, &[&str]); 5] = [
    ("catalogue", &["distinct_only", "max_denominator", "generator"]),
    ("levels", &["k", "n", "first_id", "row_count", "distinct_count", "trivial_count"]),
    ("moves", &["id", "description"]),
    ("denominators", &["k", "b", "a", "value", "digits"]),
    (
        "solutions",
        &[
            "id",
            "k",
            "n",
            "parent_id",
            "move_id",
            "is_distinct",
            "is_trivial",
            "max_denominator",
            "depth",
            "multiplicities",
        ],
    ),
];

/// The views of the format, each with its columns.
pub(crate) const VIEWS: [(&str, &[&str]); 2] = [
    ("equations", &["the columns of solutions", "equation"]),
    ("terms", &["solution_id", "k", "n", "a", "b", "denominator", "digits", "multiplicity"]),
];

/// Makes an empty database a catalogue with no levels, in one transaction.
pub(in crate::catalogue) fn create(
    connection: &mut Connection,
    _: &Family,
    scope: &Scope,
) -> Attempt<()> {
    let row = (scope.distinct, scope.max_denominator.as_ref().map(ToString::to_string), GENERATOR);
    let first = M::up_with_hook(FORMAT_1, move |transaction: &rusqlite::Transaction| {
        transaction.execute("INSERT INTO catalogue VALUES (?, ?, ?)", row.clone())?;
        Ok(())
    });
    Migrations::new(vec![first]).to_latest(connection).map_err(|error| match error {
        rusqlite_migration::Error::RusqliteError { err, .. } => Failure::Sqlite(err),
        other => FileProblem::Other(other.to_string()).into(),
    })
}

/// An empty catalogue in memory, to compare a file with.
pub(in crate::catalogue) fn model() -> Attempt<Connection> {
    let mut connection = Connection::open_in_memory()?;
    create(&mut connection, &Family::default(), &Scope::default())?;
    Ok(connection)
}

/// Checks that each table is a plain one with stored columns. A view or a computed column in
/// its place could make any query endless.
pub(in crate::catalogue) fn check_tables(connection: &Connection) -> Attempt<()> {
    check_names(connection)?;
    let mut stored_columns = connection.prepare(
        "SELECT c.name FROM sqlite_master AS t, pragma_table_xinfo(t.name) AS c
         WHERE t.name = ? AND t.type = 'table' AND t.rootpage > 0 AND c.hidden = 0",
    )?;
    for (table, columns) in TABLES {
        let found: Vec<String> =
            stored_columns.query_map([table], |row| row.get(0))?.collect::<Result<_, _>>()?;
        if found.is_empty() {
            return Err(damaged(format!("it has no table {table}")));
        }
        if let Some(missing) =
            columns.iter().find(|&&column| !found.iter().any(|name| name == column))
        {
            return Err(damaged(format!("its table {table} has no column {missing}")));
        }
    }
    Ok(())
}

/// rusqlite panics on a column name that is not UTF-8.
fn check_names(connection: &Connection) -> Attempt<()> {
    let mut statement =
        connection.prepare("SELECT name || coalesce(sql, '') FROM sqlite_master")?;
    let mut rows = statement.query([])?;
    while let Some(row) = rows.next()? {
        row.get_ref(0)?.as_str().map_err(|_| damaged("its schema is not valid UTF-8"))?;
    }
    Ok(())
}

/// The names of the format's views that the file lacks, or defines in another way.
pub(in crate::catalogue) fn altered_views(connection: &Connection) -> Attempt<Vec<&'static str>> {
    let model = model()?;
    let mut altered = Vec::new();
    for (view, _) in VIEWS {
        if view_words(connection, view)? != view_words(&model, view)? {
            altered.push(view);
        }
    }
    Ok(altered)
}

/// A view's definition without comments and layout, which a dump or a checkout may change.
fn view_words(connection: &Connection, view: &str) -> Attempt<Vec<String>> {
    let sql = "SELECT sql FROM sqlite_master WHERE type = 'view' AND name = ?";
    let text: String =
        connection.query_row(sql, [view], |row| row.get(0)).optional()?.unwrap_or_default();
    let code = text.lines().filter_map(|line| line.split("--").next());
    Ok(code.flat_map(str::split_whitespace).map(str::to_owned).collect())
}
