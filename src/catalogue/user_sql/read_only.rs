//! Runs a user's SQL, which may read the catalogue and do nothing else. The commands `sql` and
//! `query` and the explorer call [`Snapshot::run_sql`], which streams the rows to a [`RowSink`].
//!
//! Each statement gets a private connection, with an authorizer that denies all but reading. Only
//! such connections have `gcd`, `lcm`, `log`, `exp` and `pow`: other programs may compute those
//! differently, so no index may be written or checked with them.

use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, Statement, StatementStatus};

use super::{divisor_functions, slow_functions};
use crate::catalogue::file::Snapshot;
use crate::catalogue::sqlite::{Failure, FileResult, math_functions};
use crate::runtime::{Error, Result, excerpt};

/// Pragmas that only report, whatever their argument.
const LISTING_PRAGMAS: [&str; 9] = [
    "table_info",
    "table_xinfo",
    "table_list",
    "index_info",
    "index_xinfo",
    "index_list",
    "foreign_key_list",
    "integrity_check",
    "quick_check",
];

/// Pragmas that only report when they are given no value.
const READABLE_PRAGMAS: [&str; 9] = [
    "application_id",
    "user_version",
    "schema_version",
    "page_size",
    "page_count",
    "freelist_count",
    "journal_mode",
    "encoding",
    "compile_options",
];

/// A statement is slow from this many of SQLite's instructions: about a second of unpacking JSON.
const SLOW_INSTRUCTIONS: u32 = 20_000_000;

/// Text in the query plan of a view that unpacks `multiplicities`. `line` and `term` are aliases.
const UNPACKING: [&str; 2] = [" line VIRTUAL TABLE", " term VIRTUAL TABLE"];

/// One value in a row of a statement's result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Datum<'a> {
    Null,
    Integer(i64),
    Real(f64),
    /// Text, as bytes: it should be UTF-8, but a file may hold anything.
    Text(&'a [u8]),
    Blob(&'a [u8]),
}

/// Takes the result of a statement as it is read.
pub(crate) trait RowSink {
    fn start(&mut self, columns: &[String]) -> Result<()>;

    /// Takes one row. Returns `false` to stop reading.
    fn row(&mut self, values: &[Datum]) -> Result<bool>;
}

/// A statement, and the values of its named parameters. Those not given are NULL.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'a> {
    pub sql: &'a str,
    pub parameters: &'a [(String, num_bigint::BigUint)],
}

/// What is known of a statement once it has run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RunStats {
    /// How many parameters the statement has.
    pub parameters: usize,
    /// Whether it ran at least [`SLOW_INSTRUCTIONS`] instructions. The clock plays no part.
    pub was_slow: bool,
}

/// Caps the memory of all SQLite connections in the process, for good.
pub(crate) fn limit_sqlite_memory(bytes: i64) -> Result<()> {
    let set = || Connection::open_in_memory()?.pragma_update(None, "hard_heap_limit", bytes);
    set().map_err(|error| std::io::Error::other(error).into())
}

impl Snapshot {
    /// Runs one read-only statement.
    ///
    /// If `max_value_bytes` is given, no value may be longer, and no single function call may run
    /// long enough to hold up a stop of the snapshot's watch.
    pub fn run_sql(
        &self,
        request: Request,
        max_value_bytes: Option<i32>,
        sink: &mut dyn RowSink,
    ) -> Result<RunStats> {
        self.with(|_| {
            let mut connection = self.private_reader(|connection| {
                self.add_functions(connection)?;
                max_value_bytes.map_or(Ok(()), |bytes| {
                    connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, bytes)?;
                    slow_functions::guard(connection, &self.watch, bytes)
                })
            })?;
            // A read-only connection still allows ATTACH, VACUUM INTO, and pragmas that act as soon
            // as they are prepared.
            connection.authorizer(Some(authorize))?;
            run(&connection, request, sink).map_err(|failure| match failure {
                Failure::Sqlite(error) => self.explain_error(request, error),
                other => other,
            })
        })
    }

    /// The statement with the values of its parameters written into it.
    pub fn with_values_written_in(&self, request: Request) -> Result<String> {
        self.with(|_| {
            let connection = self.inspecting_reader()?;
            let mut statement = connection.prepare(request.sql)?;
            bind(&mut statement, request.parameters)?;
            Ok(statement.expanded_sql().unwrap_or_else(|| request.sql.into()))
        })
    }

    /// Whether a statement computes rows of a view that the optional index would have stored.
    pub fn would_gain_from_index(&self, sql: &str) -> bool {
        let unpacks = || -> FileResult<bool> {
            let connection = self.inspecting_reader()?;
            let mut plan = connection.prepare(&format!("EXPLAIN QUERY PLAN {sql}"))?;
            let mut steps = plan.raw_query().mapped(|step| step.get::<_, String>("detail"));
            let is_unpacking = |step: String| UNPACKING.iter().any(|text| step.contains(text));
            Ok(steps.any(|step| step.is_ok_and(is_unpacking)))
        };
        !self.contents.is_indexed && unpacks().unwrap_or(false)
    }

    /// A connection on which to prepare a user's statement, even after the watch has stopped.
    fn inspecting_reader(&self) -> FileResult<Connection> {
        let mut connection = self.unwatched_reader(|connection| self.add_functions(connection))?;
        connection.authorizer(Some(authorize))?;
        Ok(connection)
    }

    /// Registers the SQL functions that only users' statements have.
    fn add_functions(&self, connection: &Connection) -> rusqlite::Result<()> {
        math_functions::register_inexact(connection)?;
        divisor_functions::register(connection, &self.watch)
    }

    /// Turns SQLite's error into one for the user. After an unknown table, or a dot command of the
    /// `sqlite3` shell, the message lists the tables.
    fn explain_error(&self, request: Request, error: rusqlite::Error) -> Failure {
        // An SQL function that finds the watch stopped can only fail with a message, so ask again.
        if let Err(interrupted) = self.watch.check() {
            return interrupted.into();
        }
        let is_seeking_table = request.sql.trim_start().starts_with('.')
            || error.to_string().contains("no such table");
        match classify_error(error) {
            Failure::Other(Error::Invalid(why)) if is_seeking_table => {
                Error::Invalid(format!("{why}{}", self.table_list())).into()
            }
            other => other,
        }
    }

    /// A clause for an error message that lists the tables and views, or nothing if that fails.
    fn table_list(&self) -> String {
        let names = self.with(|connection| {
            let mut statement = connection.prepare(
                "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')
                 AND name NOT LIKE 'sqlite%' AND name NOT GLOB 'unitfrac_*' ORDER BY name LIMIT 50",
            )?;
            let names = statement.query_map([], |row| row.get::<_, String>(0).map(excerpt))?;
            Ok(names.collect::<Result<Vec<_>, _>>()?)
        });
        let Ok(names) = names else { return String::new() };
        format!("; the tables and views are {}", names.join(", "))
    }
}

/// SQLite's authorizer callback: allows reading, safe functions, and pragmas that only report.
fn authorize(context: AuthContext) -> Authorization {
    let is_in =
        |name: &str, list: &[&str]| list.iter().any(|known| known.eq_ignore_ascii_case(name));
    let is_allowed = match context.action {
        AuthAction::Select | AuthAction::Read { .. } | AuthAction::Recursive => true,
        AuthAction::Function { function_name } => {
            !is_in(function_name, &["load_extension", "fts3_tokenizer"])
        }
        AuthAction::Pragma { pragma_name, pragma_value } => {
            is_in(pragma_name, &LISTING_PRAGMAS)
                || (pragma_value.is_none() && is_in(pragma_name, &READABLE_PRAGMAS))
        }
        _ => false,
    };
    if is_allowed { Authorization::Allow } else { Authorization::Deny }
}

fn not_read_only() -> Failure {
    Error::Invalid("this SQL is read-only: it cannot write, attach or load anything".into()).into()
}

fn run(connection: &Connection, request: Request, sink: &mut dyn RowSink) -> FileResult<RunStats> {
    let mut statement = connection.prepare(request.sql)?;
    if !statement.readonly() {
        return Err(not_read_only());
    }
    bind(&mut statement, request.parameters)?;
    let columns = Vec::from_iter(statement.column_names().map(str::to_owned));
    let parameters = statement.parameter_count();
    let mut rows = statement.raw_query();
    // Most errors come before the first row, and then nothing should have been written.
    let mut next = rows.next()?;
    sink.start(&columns)?;
    while let Some(row) = next {
        let values = (0..columns.len()).map(|index| row.get_ref(index).map(datum));
        if !sink.row(&values.collect::<Result<Vec<_>, _>>()?)? {
            break;
        }
        next = rows.next()?;
    }
    drop(rows);
    let instructions = statement.get_status(StatementStatus::VmStep).cast_unsigned();
    Ok(RunStats { parameters, was_slow: instructions >= SLOW_INSTRUCTIONS })
}

/// Binds named parameters, each as an integer if it fits an `i64`, and else as its digits.
pub(super) fn bind(
    statement: &mut Statement,
    parameters: &[(String, num_bigint::BigUint)],
) -> FileResult<()> {
    for (name, value) in parameters {
        let name = format!(":{name}");
        match i64::try_from(value) {
            Ok(integer) => statement.raw_bind_parameter(name.as_str(), integer)?,
            Err(_) => statement.raw_bind_parameter(name.as_str(), value.to_string())?,
        }
    }
    Ok(())
}

fn datum(value: ValueRef) -> Datum {
    match value {
        ValueRef::Null => Datum::Null,
        ValueRef::Integer(integer) => Datum::Integer(integer),
        ValueRef::Real(real) => Datum::Real(real),
        ValueRef::Text(text) => Datum::Text(text),
        ValueRef::Blob(blob) => Datum::Blob(blob),
    }
}

/// Reports an error that the statement caused as `Invalid` or `Limit`. Others are left as they are,
/// to be blamed on the file.
fn classify_error(error: rusqlite::Error) -> Failure {
    let invalid = |why: String| Error::Invalid(format!("SQL: {why}")).into();
    let is_denied = error.to_string().contains("not authorized");
    let code = error.sqlite_error_code();
    match error {
        _ if is_denied || code == Some(ErrorCode::ReadOnly) => not_read_only(),
        _ if matches!(code, Some(ErrorCode::TooBig | ErrorCode::OutOfMemory)) => {
            Error::Limit(format!("SQL: past the limit on memory: {error}")).into()
        }
        _ if error.to_string().starts_with(slow_functions::REFUSAL) => {
            Error::Limit(format!("SQL: {error}")).into()
        }
        rusqlite::Error::SqlInputError { msg, sql, offset, .. } => {
            let rest = usize::try_from(offset).ok().and_then(|offset| sql.get(offset..));
            invalid(format!("{msg}, at \"{}\"", excerpt(rest.unwrap_or(&sql).trim())))
        }
        rusqlite::Error::MultipleStatement => invalid("give one statement at a time".into()),
        // `Unknown` is SQLite's generic error in a statement, and rusqlite's own have no code.
        _ if matches!(code, None | Some(ErrorCode::Unknown | ErrorCode::TypeMismatch)) => {
            invalid(error.to_string())
        }
        _ => error.into(),
    }
}
