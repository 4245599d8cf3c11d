//! The decimal digits of denominators, worked out once for each cell.

use crate::math::cell::Cell;
use crate::{K, Solution};

#[derive(Debug, Default)]
pub(super) struct Digits {
    k: Option<K>,
    rows: Vec<[String; 3]>,
}

impl Digits {
    /// Makes ready every cell of `solution`.
    #[inline]
    pub fn prepare(&mut self, solution: &Solution) -> &Self {
        let k = solution.k();
        if self.k.replace(k) != Some(k) {
            self.rows.clear();
        }
        for row in self.rows.len()..solution.multiplicities().len() {
            let power = Cell { row, column: 0 }.denominator(k);
            self.rows.push([0, 1, 2].map(|column| (&power << column as u8).to_string()));
        }
        self
    }

    #[inline]
    pub fn of(&self, cell: Cell) -> &[u8] {
        self.rows[cell.row][cell.column].as_bytes()
    }

    /// Writes a denominator and what follows it.
    #[inline]
    pub fn push(&self, out: &mut Vec<u8>, cell: Cell, separator: &[u8]) {
        out.extend_from_slice(self.of(cell));
        out.extend_from_slice(separator);
    }
}
