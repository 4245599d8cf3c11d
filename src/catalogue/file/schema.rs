//! The file format: its migrations, and the shapes that a sound file has.

use rusqlite::{Connection, OptionalExtension};
use rusqlite_migration::{M, Migrations};

use super::diagnosis::{Attempt, Failure, damaged};
use crate::{Family, FileProblem, Scope};

/// The format that this version writes: the number of migrations.
pub(crate) const FORMAT: i64 = MIGRATIONS.len() as i64;

const MIGRATIONS: [&str; 2] = [
    include_str!("../../../migrations/0001_catalogue.sql"),
    include_str!("../../../migrations/0002_families.sql"),
];

pub(crate) const GENERATOR: &str = concat!("unitfrac ", env!("CARGO_PKG_VERSION"));

/// The tables of the format, each with its columns.
pub(crate) const TABLES: [(&str, &[&str]); 5] = [
    ("catalogue", &["distinct_only", "max_denominator", "generator", "family"]),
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
    family: &Family,
    scope: &Scope,
) -> Attempt<()> {
    let bound = scope.max_denominator.as_ref().map(ToString::to_string);
    let (row, is_paper) =
        ((scope.distinct, bound, GENERATOR, family.to_string()), family.is_paper());
    run_migrations(connection, move |transaction| {
        transaction.execute("INSERT INTO catalogue VALUES (?, ?, ?, ?)", row.clone())?;
        if is_paper {
            return Ok(());
        }
        transaction.execute_batch(internal_sql!("moves_of_other_families"))
    })
}

/// Brings a catalogue to the newest format, in one transaction.
pub(in crate::catalogue) fn migrate(connection: &mut Connection) -> Attempt<()> {
    run_migrations(connection, |_| Ok(()))
}

/// Runs the migrations that the file lacks, and with the last of them `finish`.
fn run_migrations(
    connection: &mut Connection,
    finish: impl Fn(&Connection) -> rusqlite::Result<()> + Clone + Send + Sync + 'static,
) -> Attempt<()> {
    let [first, last] = MIGRATIONS;
    let hook = move |transaction: &rusqlite::Transaction| Ok(finish(transaction)?);
    let migrations = Migrations::new(vec![M::up(first), M::up_with_hook(last, hook)]);
    migrations.to_latest(connection).map_err(|error| match error {
        rusqlite_migration::Error::RusqliteError { err, .. } => Failure::Sqlite(err),
        other => FileProblem::Other(other.to_string()).into(),
    })
}

pub(in crate::catalogue) fn format_of(connection: &Connection) -> rusqlite::Result<i64> {
    connection.pragma_query_value(None, "user_version", |row| row.get(0))
}

/// An empty catalogue in memory, to compare a file with.
pub(in crate::catalogue) fn model(format: i64, family: &Family) -> Attempt<Connection> {
    let mut connection = Connection::open_in_memory()?;
    match format {
        1 => connection.execute_batch(MIGRATIONS[0])?,
        _ => create(&mut connection, family, &Scope::default())?,
    }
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
    let format = format_of(connection)?;
    for (table, columns) in TABLES {
        let found: Vec<String> =
            stored_columns.query_map([table], |row| row.get(0))?.collect::<Result<_, _>>()?;
        if found.is_empty() {
            return Err(damaged(format!("it has no table {table}")));
        }
        let mut expected = columns.iter().filter(|&&column| format > 1 || column != "family");
        if let Some(missing) = expected.find(|&&column| !found.iter().any(|name| name == column)) {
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
    let model = model(format_of(connection)?, &Family::default())?;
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
