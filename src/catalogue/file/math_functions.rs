//! The common mathematical functions of the `sqlite3` shell, which the bundled SQLite lacks.

use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::Value;
use rusqlite::{Connection, Result};

type Function = fn(&[f64]) -> f64;

const FUNCTIONS: [(&str, i32, Function); 9] = [
    ("ln", 1, |x| positive(x[0]).ln()),
    ("log", 1, |x| positive(x[0]).log10()),
    ("log", 2, |x| positive(x[1]).ln() / positive(positive(x[0]).ln())),
    ("log10", 1, |x| positive(x[0]).log10()),
    ("log2", 1, |x| positive(x[0]).log2()),
    ("exp", 1, |x| x[0].exp()),
    ("sqrt", 1, |x| x[0].sqrt()),
    ("pow", 2, |x| x[0].powf(x[1])),
    ("power", 2, |x| x[0].powf(x[1])),
];

/// SQLite turns a NaN into NULL, which is its answer outside a function's domain.
fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { f64::NAN }
}

fn number(context: &Context, index: usize) -> Option<f64> {
    context.get(index).ok().or_else(|| context.get_raw(index).as_str().ok()?.trim().parse().ok())
}

pub(in crate::catalogue) fn register(connection: &Connection) -> Result<()> {
    let flags = FunctionFlags::SQLITE_DETERMINISTIC | FunctionFlags::SQLITE_INNOCUOUS;
    for (name, arity, function) in FUNCTIONS {
        connection.create_scalar_function(name, arity, flags, move |context| {
            let arguments: Option<Vec<f64>> =
                (0..context.len()).map(|index| number(context, index)).collect();
            Ok(arguments.map(|arguments| function(&arguments)))
        })?;
    }
    for (name, round) in [("floor", f64::floor as fn(f64) -> f64), ("ceil", f64::ceil)] {
        connection.create_scalar_function(name, 1, flags, move |context| {
            Ok(match context.get_raw(0).as_i64() {
                Ok(exact) => Value::Integer(exact),
                Err(_) => number(context, 0).map(round).into(),
            })
        })?;
    }
    Ok(())
}
