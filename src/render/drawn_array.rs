//! A solution's array, ready to be drawn in text, LaTeX or a tree. A cell counts the copies of one
//! denominator: its row's power of the last base, k, times its column's *cofactor*.

use super::numeral::Numeral;
use crate::solution::Solution;

/// The most cells in one drawing. No array of the default family has a third as many.
pub(super) const MAX_CELLS: usize = 100_000;

#[derive(Clone, Debug)]
pub(super) struct DrawnArray {
    /// The rows from the top down, so that the row of k⁰ is last.
    pub rows: Vec<Vec<u32>>,
    /// The cofactor under each column. Empty if they are always 1, 2 and 4, or there is one base.
    pub cofactors: Vec<Numeral>,
}

impl DrawnArray {
    /// Returns the solution's array, or `None` if it has more than [`MAX_CELLS`] cells.
    pub fn of(solution: &Solution) -> Option<Self> {
        let bases = solution.bases();
        if solution.equation().tree().has_fixed_columns() {
            let rows = solution.multiplicities().iter().rev().map(|row| row.to_vec());
            return Some(Self { rows: rows.collect(), cofactors: Vec::new() });
        }
        let columns = solution.drawn_columns();
        let labelled = columns.iter().filter(|_| bases.values().len() > 1);
        (columns.len() * solution.height() <= MAX_CELLS).then(|| Self {
            rows: solution.grid().rows.into_iter().rev().collect(),
            cofactors: labelled.map(|column| Numeral::denominator(&bases, column)).collect(),
        })
    }

    pub fn column_count(&self) -> usize {
        self.rows.first().map_or(0, Vec::len)
    }

    /// Returns the number of digits in the largest count.
    pub fn cell_digits(&self) -> usize {
        self.rows.iter().flatten().max().map_or(1, |most| most.to_string().len())
    }

    /// Returns the rows from the top down, each with its exponent of k.
    pub fn numbered_rows(&self) -> impl Iterator<Item = (usize, &[u32])> {
        (0..self.rows.len()).rev().zip(self.rows.iter().map(Vec::as_slice))
    }
}
