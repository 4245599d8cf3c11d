//! How large the index would be.

use rusqlite::Connection;
use rusqlite::types::ValueRef;

use super::unpack::{Terms, Unpacker};
use crate::catalogue::file::Contents;
use crate::catalogue::sqlite::{Attempt, Rows};

/// About how many times larger the index makes a file, for rows that do not exist yet.
pub(crate) const GROWTH: f64 = 8.0;

/// So many solutions, evenly spaced, stand for all.
const SAMPLE: i64 = 1_000;

/// Fitted to indexed files: what a term and a solution take besides their digits and their text,
/// and a page for each table and index.
const TERM_BYTES: f64 = 42.0;
const SOLUTION_BYTES: f64 = 66.0;
const EMPTY_BYTES: f64 = 115e3;

/// The bytes that the index would add.
pub(crate) fn estimate(connection: &Connection, contents: &Contents) -> Attempt<f64> {
    let (mut unpacker, mut bytes) = (Unpacker::default(), 0.0);
    let sample = SAMPLE.min(contents.rows);
    let step = contents.rows as f64 / sample.max(1) as f64;
    for id in (0..sample).map(|index| 1 + (index as f64 * step) as i64) {
        let (terms, equations) = unpacker.next(connection, &mut (id..id + 1))?;
        let sql = "SELECT coalesce(max(length(multiplicities)), 0) FROM solutions WHERE id = ?";
        let array: f64 = connection.prepare_cached(sql)?.query_row([id], |row| row.get(0))?;
        let text: usize = equations.0.iter().map(|(_, equation)| equation.len()).sum();
        bytes += SOLUTION_BYTES + array + 2.3 * text as f64 + term_bytes(&terms);
    }
    Ok(EMPTY_BYTES + bytes * step)
}

/// The table and its index each hold a denominator as text and as a number.
fn term_bytes(terms: &Terms) -> f64 {
    let digits = |row| match terms.value(row, 6) {
        ValueRef::Text(digits) => digits.len() as f64,
        _ => 0.0,
    };
    (0..terms.count()).map(digits).map(|d| TERM_BYTES + 2.2 * (d + (d / 2.0).min(8.0))).sum()
}
