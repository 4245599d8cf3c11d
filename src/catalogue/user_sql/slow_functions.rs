//! Keeps a single SQL function call from outlasting the explorer's time limit.
//!
//! SQLite can be interrupted only between instructions, and a call is one instruction. Some of its
//! built-in functions take time in proportion to the product of the lengths of two arguments, so
//! `Snapshot::run_sql` has [`guard`] refuse the calls in which that product is large.

use std::sync::{Arc, Mutex, PoisonError};

use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::limits::Limit;
use rusqlite::types::{ToSqlOutput, Value};
use rusqlite::{Connection, Error, Result, params_from_iter};

use crate::runtime::{Watch, grouped, joined};

/// The limit on the product of two lengths in bytes. The slowest function then takes about 0.3 s.
const MAX_PRODUCT: usize = 100_000_000;

/// SQLite's subtype for JSON text, which tells an enclosing JSON function not to quote the value.
const JSON_SUBTYPE: u32 = b'J' as u32;

/// The name and number of arguments of each guarded function.
const FUNCTIONS: [(&str, i32); 11] = [
    ("trim", 2),
    ("ltrim", 2),
    ("rtrim", 2),
    ("unhex", 2),
    ("instr", 2),
    ("replace", 3),
    ("like", 2),
    ("like", 3),
    ("glob", 2),
    ("json_patch", 2),
    ("jsonb_patch", 2),
];

/// How the message of a refused call starts.
pub(super) const REFUSAL: &str = "past the limit on one call";

/// Overrides each of [`FUNCTIONS`] with a wrapper that checks the watch and the lengths of its
/// arguments. The override hides the original, so the wrapper calls that on a second connection.
pub(super) fn guard(connection: &Connection, watch: &Watch, max_value_bytes: i32) -> Result<()> {
    let originals = Connection::open_in_memory()?;
    originals.set_limit(Limit::SQLITE_LIMIT_LENGTH, max_value_bytes)?;
    let originals = Arc::new(Mutex::new(originals));
    let flags = FunctionFlags::SQLITE_DETERMINISTIC
        | FunctionFlags::SQLITE_INNOCUOUS
        | FunctionFlags::SQLITE_RESULT_SUBTYPE;
    for (name, arity) in FUNCTIONS {
        let (originals, watch) = (Arc::clone(&originals), watch.clone());
        let call = format!("SELECT {name}({})", joined((0..arity).map(|_| "?"), ", "));
        connection.create_scalar_function(name, arity, flags, move |context| {
            watch.check().map_err(|_| failure("interrupted".into()))?;
            check_lengths(name, context)?;
            let arguments = (0..context.len()).map(|at| ToSqlOutput::Borrowed(context.get_raw(at)));
            let originals = originals.lock().unwrap_or_else(PoisonError::into_inner);
            let mut call = originals.prepare_cached(&call)?;
            let result: Value = call.query_row(params_from_iter(arguments), |row| row.get(0))?;
            Ok((result, name.starts_with("json").then_some(JSON_SUBTYPE)))
        })?;
    }
    Ok(())
}

fn check_lengths(name: &str, context: &Context) -> Result<()> {
    let [a, b] = [0, 1].map(|index| context.get_raw(index).as_bytes().map_or(1, <[u8]>::len));
    if a.saturating_mul(b) <= MAX_PRODUCT {
        return Ok(());
    }
    let (a, b, limit) = (grouped(a), grouped(b), grouped(MAX_PRODUCT));
    let why = format!("{name} was given {a} and {b} bytes, whose product is over {limit}");
    Err(failure(format!("{REFUSAL}: {why}")))
}

fn failure(why: String) -> Error {
    Error::UserFunctionError(why.into())
}
