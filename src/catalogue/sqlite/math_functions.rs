//! The common mathematical functions of the `sqlite3` shell, which the bundled SQLite lacks.

use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, Result};

type Function = (&'static str, i32, fn(&[f64]) -> f64);

const FLAGS: FunctionFlags =
    FunctionFlags::SQLITE_DETERMINISTIC.union(FunctionFlags::SQLITE_INNOCUOUS);

/// IEEE 754 fixes every bit of these.
const EXACT: [Function; 3] = [
    ("sqrt", 1, |x| x[0].sqrt()),
    ("mod", 2, |x| x[0] % x[1]),
    ("pi", 0, |_| std::f64::consts::PI),
];

type Rounding = (&'static str, fn(f64) -> f64);

const ROUNDINGS: [Rounding; 4] =
    [("floor", f64::floor), ("ceil", f64::ceil), ("ceiling", f64::ceil), ("trunc", f64::trunc)];

/// The last bit of these differs between C libraries, and between versions of SQLite.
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

/// The functions with which someone's index can be checked and kept current.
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

/// For people's own queries alone.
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

/// SQLite turns a NaN into NULL, which is its answer outside a function's domain.
fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { f64::NAN }
}

/// An argument, with text read as a number where SQLite would.
fn number<'a>(context: &'a Context, index: usize) -> ValueRef<'a> {
    let value = context.get_raw(index);
    let Ok(text) = value.as_str().map(str::trim_ascii) else { return value };
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    let real = || text.parse().ok().filter(|_| has_digit).map_or(ValueRef::Null, ValueRef::Real);
    text.parse().map_or_else(|_| real(), ValueRef::Integer)
}
