//! Computes the rows of the views `terms` and `equations` from `solutions.multiplicities`, several
//! times faster than the views' SQL does. They serve to fill the optional index, and to verify it.
//!
//! A file with a tree stores an array such as `[[0,1,0],[1,1,0]]`, whose cell (b, a) counts the
//! copies of a denominator in the table `denominators`. A plain file, which has no tree, stores a
//! JSON object that maps each denominator to its count.

use std::ffi::CStr;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, OptionalExtension, params};

use crate::catalogue::sqlite::{FileResult, Rows, damaged};
use crate::solution::Fraction;
use crate::solution::array_json::parse_object;
use crate::tree::rows::Numeric;

/// A batch ends once the text of its equations is this long, however few they are.
const BATCH_BYTES: usize = 200_000;

/// A row of `denominators`.
struct Denominator {
    k: i64,
    b: i64,
    a: i64,
    value: Value,
    digits: String,
}

/// A multiplicity and its denominator.
type Copies = (i64, Arc<Denominator>);

struct TermRow {
    solution_id: i64,
    n: i64,
    denominator: Arc<Denominator>,
    multiplicity: i64,
}

/// Rows of `unitfrac_terms`, in the order of its key.
#[derive(Default)]
pub(crate) struct Terms(Vec<TermRow>);

impl Rows for Terms {
    const NAME: &CStr = c"unitfrac_new_terms";
    const COLUMNS: &CStr =
        c"CREATE TABLE x (solution_id, b, a, k, n, denominator, digits, multiplicity)";

    fn count(&self) -> usize {
        self.0.len()
    }

    fn value(&self, row: usize, column: usize) -> ValueRef<'_> {
        let TermRow { solution_id, n, denominator, multiplicity } = &self.0[row];
        ValueRef::Integer(match column {
            0 => *solution_id,
            1 => denominator.b,
            2 => denominator.a,
            3 => denominator.k,
            4 => *n,
            5 => return ValueRef::from(&denominator.value),
            6 => return ValueRef::from(denominator.digits.as_str()),
            _ => *multiplicity,
        })
    }
}

/// The ids of solutions, ascending, each with the text of its equation.
#[derive(Default)]
pub(crate) struct Equations(pub Vec<(i64, String)>);

impl Rows for Equations {
    const NAME: &CStr = c"unitfrac_new_equations";
    const COLUMNS: &CStr = c"CREATE TABLE x (id, equation)";

    fn count(&self) -> usize {
        self.0.len()
    }

    fn value(&self, row: usize, column: usize) -> ValueRef<'_> {
        let (id, equation) = &self.0[row];
        if column == 0 { ValueRef::Integer(*id) } else { ValueRef::from(equation.as_str()) }
    }
}

/// Reads stored solutions in batches, and turns them into [`Terms`] and [`Equations`].
#[derive(Default)]
pub(crate) struct Unpacker {
    k: i64,
    /// A cache of the denominators of `k`, by (b, a).
    denominators: HashMap<(usize, usize), Arc<Denominator>>,
}

impl Unpacker {
    /// Unpacks a batch from the start of `ids`, and moves that start past it.
    pub fn next(
        &mut self,
        connection: &Connection,
        ids: &mut Range<i64>,
    ) -> FileResult<(Terms, Equations)> {
        let mut statement = connection.prepare_cached(
            "SELECT id, k, n, multiplicities FROM solutions WHERE id >= ? AND id < ? ORDER BY id",
        )?;
        let mut rows = statement.query([ids.start, ids.end])?;
        let (mut terms, mut equations, mut bytes) = (Vec::new(), Vec::new(), 0);
        while bytes < BATCH_BYTES {
            let Some(row) = rows.next()? else {
                ids.start = ids.end;
                break;
            };
            let (solution_id, k, n) = (row.get(0)?, row.get(1)?, row.get(2)?);
            let text = row.get_ref(3)?.as_bytes().unwrap_or_default();
            let first = terms.len();
            let unpacked = match parse_object(text) {
                Some(fractions) => Some(plain_terms(k, fractions)),
                None => self.array_terms(connection, k, text)?,
            };
            let fault = || damaged(format!("id {solution_id} has an array that is no solution"));
            for (multiplicity, denominator) in unpacked.ok_or_else(fault)? {
                terms.push(TermRow { solution_id, n, denominator, multiplicity });
            }
            let equation = equation(&terms[first..]);
            bytes += equation.len() + 1;
            equations.push((solution_id, equation));
            ids.start = solution_id + 1;
        }
        Ok((Terms(terms), Equations(equations)))
    }

    /// Returns an array's terms, or `None` if `text` is no array or `denominators` lacks a cell.
    fn array_terms(
        &mut self,
        connection: &Connection,
        k: i64,
        text: &[u8],
    ) -> FileResult<Option<Vec<Copies>>> {
        let Some(text) = str::from_utf8(text).ok().and_then(|text| text.strip_prefix("[[")) else {
            return Ok(None);
        };
        let mut terms = Vec::with_capacity(16);
        // What is left of `[[0,1,0],[1,1,0]]` splits into `0,1,0],` and `1,1,0]]`.
        for (b, line) in text.split('[').enumerate() {
            let cells = line.trim_end_matches([']', ',']).split_terminator(',');
            for (a, copies) in cells.enumerate().filter(|&(_, copies)| copies != "0") {
                let term = copies.parse().ok().zip(self.look_up(connection, k, (b, a))?);
                let Some(term) = term else { return Ok(None) };
                terms.push(term);
            }
        }
        Ok(Some(terms))
    }

    fn look_up(
        &mut self,
        connection: &Connection,
        k: i64,
        cell: (usize, usize),
    ) -> FileResult<Option<Arc<Denominator>>> {
        if std::mem::replace(&mut self.k, k) != k {
            self.denominators.clear();
        }
        if let Some(known) = self.denominators.get(&cell) {
            return Ok(Some(Arc::clone(known)));
        }
        let (b, a) = (cell.0 as i64, cell.1 as i64);
        let sql = "SELECT value, digits FROM denominators WHERE k = ? AND b = ? AND a = ?";
        let found = connection.prepare_cached(sql)?.query_row(params![k, b, a], |row| {
            Ok(Arc::new(Denominator { k, b, a, value: row.get(0)?, digits: row.get(1)? }))
        });
        let found = found.optional()?;
        self.denominators.extend(found.clone().map(|denominator| (cell, denominator)));
        Ok(found)
    }
}

/// Returns the terms of a plain solution. Each has b = 0, and its position as a.
fn plain_terms(k: i64, fractions: Vec<Fraction>) -> Vec<Copies> {
    let term = |((count, x), a): (Fraction, i64)| {
        let (value, digits) = (Numeric::of(&x).into(), x.to_string());
        (count.into(), Arc::new(Denominator { k, b: 0, a, value, digits }))
    };
    fractions.into_iter().zip(0..).map(term).collect()
}

/// Writes terms by ascending denominator, as in `1/2 + 2/4`.
fn equation(terms: &[TermRow]) -> String {
    let mut ascending: Vec<_> =
        terms.iter().map(|term| (term.denominator.digits.as_str(), term.multiplicity)).collect();
    ascending.sort_unstable_by_key(|&(digits, _)| (digits.len(), digits));
    let (mut text, mut buffer) = (String::with_capacity(12 * terms.len()), itoa::Buffer::new());
    for (digits, multiplicity) in ascending {
        let plus = if text.is_empty() { "" } else { " + " };
        text.extend([plus, buffer.format(multiplicity), "/", digits]);
    }
    text
}
