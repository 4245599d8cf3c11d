//! A solution of any product of powers as an array of counts, for the library and for drawing.
//!
//! Row b holds the terms with k^b, where k is the last base. Each column belongs to a *cofactor*: a
//! denominator without its power of k. In Louwsma's paper, on 2^a k^b, they are 1, 2 and 4.

use num_bigint::BigUint;

use super::representation::{Form, Solution};
use crate::family::{Cofactors, Family, Term};
use crate::runtime::{Error, Result};

/// A drawn array keeps its empty columns while it has at most this many in all.
const MOST_FULL_COLUMNS: usize = 8;

/// A rectangular array with labelled columns, as it is drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Grid {
    /// The cofactor of each column, ascending.
    pub cofactors: Vec<BigUint>,
    /// The counts, row 0 first. Each row is as long as `cofactors`.
    pub rows: Vec<Vec<u32>>,
}

impl Solution {
    /// The array of any product of powers, row 0 first: `array()?[b][a]` is how often the a-th
    /// cofactor times k^b occurs. Outside the paper's family, a row ends at its last term.
    ///
    /// Fails if it would have more than a million columns, in a set, or with a target other than 1.
    pub fn array(&self) -> Result<Vec<Vec<u32>>> {
        self.equation().check_has_tree("an array")?;
        let Form::Terms(bases, terms) = self.form() else {
            return Ok(self.multiplicities().iter().map(|row| row.to_vec()).collect());
        };
        let mut rows = vec![Vec::new(); self.height()];
        let mut cofactors = Cofactors::new(*bases);
        for term in terms {
            let row = &mut rows[bases.row(term)];
            row.resize(cofactors.column_of(term)?, 0);
            row.push(term.count);
        }
        Ok(rows)
    }

    /// Checks that cells, given as row, column and count, are in the family and sum to exactly 1.
    pub(crate) fn from_cells(
        cofactors: &mut Cofactors,
        cells: impl IntoIterator<Item = (usize, usize, u32)>,
    ) -> Result<Self> {
        let bases = *cofactors.bases();
        let mut terms = Vec::new();
        for (row, column, count) in cells.into_iter().filter(|&(.., count)| count > 0) {
            let Some(term) = cofactors.term_at(row, column) else {
                let family = Family::of(bases);
                let why = format!("an array of {family} has no cell in row {row}, column {column}");
                return Err(Error::NotASolution(why));
            };
            terms.push(term.with_count(count));
        }
        Self::from_terms(bases, terms)
    }

    /// The array to draw. Where the columns are many, the empty ones are left out.
    pub(crate) fn grid(&self) -> Grid {
        let (bases, terms, columns) = (self.bases(), self.terms(), self.drawn_columns());
        let mut rows = vec![vec![0; columns.len()]; self.height()];
        for term in &terms {
            let cofactor = bases.in_row(term, 0);
            let column = columns.partition_point(|column| bases.compare(column, &cofactor).is_lt());
            rows[bases.row(term)][column] = term.count;
        }
        Grid { cofactors: columns.iter().map(|column| bases.denominator(column)).collect(), rows }
    }

    /// The cofactors of [`grid`](Self::grid), which tell its width before it is made.
    pub(crate) fn drawn_columns(&self) -> Vec<Term> {
        let bases = self.bases();
        let mut first: Vec<_> = bases.bottom_row().ascending().take(MOST_FULL_COLUMNS).collect();
        let Form::Terms(_, terms) = self.form() else { return first };
        let mut used: Vec<_> =
            terms.iter().map(|term| bases.in_row(term, 0).with_count(1)).collect();
        used.sort_by(|a, b| bases.compare(a, b));
        used.dedup();
        let Some(last) = first.iter().position(|x| Some(x) == used.last()) else { return used };
        first.truncate(last + 1);
        first
    }
}

/// The cells that some stored arrays use, as a flag for each row and column. In the paper's family,
/// all three cells of each row up to the highest count as used. In others, those with a term do.
#[derive(Clone, Debug, Default)]
pub(crate) struct UsedCells(Vec<Vec<bool>>);

impl UsedCells {
    #[inline]
    pub fn mark(&mut self, row: usize, column: usize) {
        if self.0.len() <= row {
            self.0.resize(row + 1, Vec::new());
        }
        let cells = &mut self.0[row];
        if cells.len() <= column {
            cells.resize(column + 1, false);
        }
        cells[column] = true;
    }

    /// Marks all the cells of an array of the paper's that has `height` rows.
    #[inline]
    pub fn mark_rows(&mut self, height: usize) {
        if self.0.len() < height {
            self.0.resize(height, vec![true; 3]);
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.iter().for_each(|(row, column)| self.mark(row, column));
    }

    /// The row and the column of each used cell, ascending.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().enumerate().flat_map(|(row, cells)| {
            let used = cells.iter().enumerate().filter(|&(_, &is_used)| is_used);
            used.map(move |(column, _)| (row, column))
        })
    }
}
