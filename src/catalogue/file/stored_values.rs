//! Values as the tables hold them.

use num_bigint::BigUint;
use rusqlite::ToSql;
use rusqlite::types::{ToSqlOutput, ValueRef};

use crate::K;
use crate::family::bases::{Bases, Term};
use crate::paper::array::Cell;
use crate::text::excerpt;

/// A denominator in a NUMERIC column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::catalogue) enum Numeric {
    Exact(i64),
    /// From 2^63 on. No two denominators of a file round alike, so their order stays exact.
    Nearest(f64),
}

impl Numeric {
    pub fn of(value: &BigUint) -> Self {
        match i64::try_from(value) {
            Ok(exact) => Self::Exact(exact),
            Err(_) => Self::Nearest(value.to_string().parse().unwrap_or(f64::INFINITY)),
        }
    }

    #[inline]
    pub fn of_term(bases: &Bases, term: &Term) -> Self {
        match term.small().and_then(|small| i64::try_from(small).ok()) {
            Some(exact) => Self::Exact(exact),
            None => Self::of(&bases.denominator(term)),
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
