//! The common mathematical functions of the `sqlite3` shell, which the bundled SQLite lacks.
//!
//! A user's index on an expression may call them. Connections get by default only those whose
//! results are the same everywhere, since a result that differs in one bit would corrupt the index.

use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, Result};

/// An SQL function, as (name, number of arguments, implementation).
type Function = (&'static str, i32, fn(&[f64]) -> f64);

const FLAGS: FunctionFlags =
    FunctionFlags::SQLITE_DETERMINISTIC.union(FunctionFlags::SQLITE_INNOCUOUS);

/// Functions whose results IEEE 754 fixes to the last bit.
const EXACT: [Function; 3] = [
    ("sqrt", 1, |x| x[0].sqrt()),
    ("mod", 2, |x| x[0] % x[1]),
    ("pi", 0, |_| std::f64::consts::PI),
];

type Rounding = (&'static str, fn(f64) -> f64);

const ROUNDINGS: [Rounding; 4] =
    [("floor", f64::floor), ("ceil", f64::ceil), ("ceiling", f64::ceil), ("trunc", f64::trunc)];

/// Functions whose last bit differs between C libraries, and between versions of SQLite.
const INEXACT: [Function; 8] = [
    ("ln", 1, |x| positive(x[0]).ln()),
    ("log", 1, |x| positive(x[0]).log10()),
    ("log", 2, |x| positive(x[1]).ln() / positive(positive(x[0]).ln())),
    ("log10", 1, |x| positive(x[0]).log10()),
    ("log2", 1, |x| positive(x[0]).log2()),
    ("exp", 1, |x| x[0].exp()),
    ("pow", 2, |x| x[0].powf(x[1])),
    ("power", 2, |x| x[0].powf(x[1])),
];

/// Registers the functions with which a user's index can safely be checked and kept current.
pub(super) fn register_exact(connection: &Connection) -> Result<()> {
    for (name, round) in ROUNDINGS {
        connection.create_scalar_function(name, 1, FLAGS, move |context| {
            Ok(match number(context, 0) {
                ValueRef::Integer(exact) => Value::Integer(exact),
                other => other.as_f64().ok().map(round).into(),
            })
        })?;
    }
    register(connection, &EXACT)
}

/// Registers the logarithms and powers, which are only for users' own read-only queries.
pub(crate) fn register_inexact(connection: &Connection) -> Result<()> {
    register(connection, &INEXACT)
}

fn register(connection: &Connection, functions: &[Function]) -> Result<()> {
    functions.iter().try_for_each(|&(name, arity, function)| {
        connection.create_scalar_function(name, arity, FLAGS, move |context| {
            let real = |index| match number(context, index) {
                ValueRef::Integer(integer) => Some(integer as f64),
                other => other.as_f64().ok(),
            };
            let arguments: Option<Vec<f64>> = (0..context.len()).map(real).collect();
            Ok(arguments.map(|arguments| function(&arguments)))
        })
    })
}

/// Returns `x` if positive, or else NaN, which SQLite turns into NULL as for any domain error.
fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { f64::NAN }
}

/// Returns the argument at `index`, with text read as a number where SQLite would.
fn number<'a>(context: &'a Context, index: usize) -> ValueRef<'a> {
    let value = context.get_raw(index);
    let Ok(text) = value.as_str().map(str::trim_ascii) else { return value };
    // Rust would parse "inf" and "nan", which SQLite does not.
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    let real = || text.parse().ok().filter(|_| has_digit).map_or(ValueRef::Null, ValueRef::Real);
    text.parse().map_or_else(|_| real(), ValueRef::Integer)
}
