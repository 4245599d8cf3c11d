//! A denominator as a row stores it.

use num_bigint::BigUint;

use crate::family::{Bases, K, Term};
use crate::paper::Cell;

/// A denominator in a NUMERIC column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Numeric {
    Exact(i64),
    /// From 2^63 on. In a file with a tree no two denominators round alike, so their order stays
    /// exact. In a plain one, digits settle a tie.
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
}

/// The stored value of each cell of one k, worked out when it is first needed.
#[derive(Debug)]
pub(crate) struct CellValues {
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
