//! The two columns that hold denominators, and the table that they share.

use std::iter::repeat_n;

use hashbrown::HashMap;
use num_bigint::BigUint;

use super::indexed::Indexed;
use crate::family::bases::Exponents;
use crate::paper::array::{Cell, Row};
use crate::solution::definition::Form;
use crate::{K, Solution};

/// Between batches, a table that has grown past this is started anew.
const MOST_KNOWN: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Denominators {
    pub largest: Indexed,
    pub lists: Indexed,
    pub table: Vec<BigUint>,
    /// In the paper's family: the cells of some rows for one k, ascending, with their places.
    cells: Vec<(Cell, u32)>,
    k_of_cells: Option<K>,
    /// In other families: the place of each denominator.
    places: HashMap<(K, Exponents), u32>,
}

impl Denominators {
    #[inline]
    pub fn push(&mut self, solution: &Solution, n: usize) {
        if self.lists.indices.is_empty() && self.table.len() > MOST_KNOWN {
            *self = Self::default();
        }
        match solution.form() {
            Form::Array(k, rows) => self.push_array(*k, rows, n),
            Form::Terms(bases, terms) => {
                for term in terms {
                    let place =
                        self.places.entry((bases.k(), *term.exponents())).or_insert_with(|| {
                            self.table.push(bases.denominator(term));
                            self.table.len() as u32 - 1
                        });
                    self.lists.indices.extend(repeat_n(*place, term.count as usize));
                }
            }
        }
        self.largest.indices.extend(self.lists.indices.last());
        self.lists.repetitions.push(0, 1);
        self.lists.repetitions.push(1, n - 1);
        self.lists.definitions.push(1, n);
    }

    /// Each cell fills a block of fixed size, and the next overwrites what was too much. That
    /// spares a branch that cannot be predicted.
    #[inline]
    fn push_array(&mut self, k: K, rows: &[Row], n: usize) {
        const BLOCK: usize = 8;
        self.prepare_cells(k, rows.len());
        let mut end = self.lists.indices.len();
        self.lists.indices.resize(end + n + BLOCK, 0);
        let indices = self.lists.indices.as_mut_slice();
        for &(cell, place) in self.cells.iter().take(3 * rows.len() + 1) {
            let count = rows.get(cell.row).map_or(0, |row| row[cell.column] as usize);
            indices[end..end + BLOCK].fill(place);
            if count > BLOCK {
                indices[end..end + count].fill(place);
            }
            end += count;
        }
        self.lists.indices.truncate(end);
    }

    #[inline]
    fn prepare_cells(&mut self, k: K, height: usize) {
        if self.k_of_cells.replace(k) != Some(k) {
            self.cells.clear();
        }
        if self.cells.len() < 3 * height {
            // New rows may sort before the last old cell, so that one is made again.
            self.cells.pop();
            for cell in Cell::ascending(k, height).skip(self.cells.len()) {
                self.cells.push((cell, self.table.len() as u32));
                self.table.push(cell.denominator(k));
            }
        }
    }
}
