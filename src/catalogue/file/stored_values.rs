//! Values as the tables hold them.

use num_bigint::BigUint;
use rusqlite::types::{ToSqlOutput, ValueRef};
use rusqlite::{Row, Rows, ToSql};

use super::diagnosis::{Attempt, damaged};
use crate::paper::array::Cell;
use crate::solution::array_json;
use crate::text::excerpt;
use crate::{K, Move, Record, Result, Solution};

/// A denominator in a NUMERIC column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::catalogue) enum Numeric {
    Exact(i64),
    /// From 2^63 on. Two denominators differ by a ninth or more, so their order stays exact.
    Nearest(f64),
}

impl Numeric {
    pub fn of(value: &BigUint) -> Self {
        match i64::try_from(value) {
            Ok(exact) => Self::Exact(exact),
            Err(_) => Self::Nearest(value.to_string().parse().unwrap_or(f64::INFINITY)),
        }
    }

    pub fn as_value(self) -> ValueRef<'static> {
        match self {
            Self::Exact(exact) => ValueRef::Integer(exact),
            Self::Nearest(nearest) => ValueRef::Real(nearest),
        }
    }
}

impl ToSql for Numeric {
    fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
        Ok(ToSqlOutput::Borrowed(self.as_value()))
    }
}

/// The stored value of each cell of one k, worked out when it is first needed.
#[derive(Debug)]
pub(in crate::catalogue) struct CellValues {
    k: K,
    rows: Vec<[Numeric; 3]>,
}

impl CellValues {
    pub fn new(k: K) -> Self {
        Self { k, rows: Vec::new() }
    }

    pub fn get(&mut self, cell: Cell) -> Numeric {
        while self.rows.len() <= cell.row {
            let row = self.rows.len();
            let is_past_real =
                self.rows.last().is_some_and(|last| last[0] == Numeric::Nearest(f64::INFINITY));
            self.rows.push([0, 1, 2].map(|column| match is_past_real {
                true => Numeric::Nearest(f64::INFINITY),
                false => Numeric::of(&Cell { row, column }.denominator(self.k)),
            }));
        }
        self.rows[cell.row][cell.column]
    }
}

/// The columns that [`read_record`] expects, of a table named `s`.
pub(in crate::catalogue) const RECORD_COLUMNS: &str =
    "s.id, s.k, s.n, s.parent_id, s.move_id, s.depth, s.multiplicities";

pub(in crate::catalogue) fn visit_records(
    mut rows: Rows,
    mut visit: impl FnMut(&Record) -> Result<()>,
) -> Attempt<()> {
    while let Some(row) = rows.next()? {
        visit(&read_record(row)?)?;
    }
    Ok(())
}

/// Reads a row and checks that it is a solution, so that no damaged row is passed off as one.
pub(in crate::catalogue) fn read_record(row: &Row) -> Attempt<Record> {
    let id: i64 = row.get(0)?;
    let fault = |column: &str, index: usize| {
        let found = row.get_ref(index).map(describe).unwrap_or_default();
        damaged(format!("id {id} has {column} {found} (`unitfrac verify` says more)"))
    };
    let k = row.get(1).ok().and_then(|k| K::new(k).ok()).ok_or_else(|| fault("k", 1))?;
    let rows = row.get_ref(6)?.as_bytes().ok().and_then(array_json::parse);
    let solution = rows
        .and_then(|rows| Solution::new(k, rows).ok())
        .ok_or_else(|| fault("multiplicities", 6))?;
    if row.get(2).ok() != Some(solution.n()) {
        return Err(fault("n", 2));
    }
    let parent_id = row.get(3).map_err(|_| fault("parent_id", 3))?;
    let move_id =
        row.get::<_, Option<u8>>(4).ok().and_then(|id| id.map(Move::new).transpose().ok());
    let move_id = move_id.ok_or_else(|| fault("move_id", 4))?;
    let depth =
        row.get(5).ok().filter(|&depth| depth < solution.n()).ok_or_else(|| fault("depth", 5))?;
    Ok(Record { id: Some(id), parent_id, move_id, depth, solution })
}

/// A stored value for a message.
pub(in crate::catalogue) fn describe(value: ValueRef) -> String {
    match value {
        ValueRef::Null => "NULL".into(),
        ValueRef::Integer(integer) => integer.to_string(),
        ValueRef::Real(real) => format!("{real:?}"),
        ValueRef::Text(text) => format!("'{}'", excerpt(String::from_utf8_lossy(text))),
        ValueRef::Blob(blob) => format!("a blob of {} bytes", blob.len()),
    }
}
