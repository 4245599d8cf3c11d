//! Rows and cells of the paper's arrays.

use num_bigint::BigUint;

use super::K;

/// How often k^b, 2k^b and 4k^b occur, for one b.
pub(crate) type Row = [u32; 3];

pub(crate) const EMPTY_ROW: Row = [0; 3];

/// What a term of each column is worth, in units of 1/(4k^b).
pub(crate) const COLUMN_UNITS: [usize; 3] = [4, 2, 1];

/// The sum of a row's terms, in units of 1/(4k^b).
pub(crate) fn units(row: Row) -> u64 {
    4 * u64::from(row[0]) + 2 * u64::from(row[1]) + u64::from(row[2])
}

pub(crate) fn term_count(row: Row) -> u64 {
    row.into_iter().map(u64::from).sum()
}

pub(crate) fn repeats_a_term(row: Row) -> bool {
    row[0] | row[1] | row[2] > 1
}

/// The place of the denominator 2^column k^row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    pub row: usize,
    pub column: usize,
}

impl Cell {
    pub fn denominator(self, k: K) -> BigUint {
        num_traits::pow(BigUint::from(k.get()), self.row) << self.column
    }

    /// The cell of `denominator`, if it has one.
    pub fn of(k: K, denominator: &BigUint) -> Option<Self> {
        // Start from a row that is surely not too high, so that only a few rows are tried.
        let lowest = denominator.bits().saturating_sub(4) as f64 / f64::from(k.get()).log2();
        let mut row = lowest as usize;
        let mut power = Self { row, column: 0 }.denominator(k);
        while power <= *denominator {
            if let Some(column) = (0..3).find(|&column| &power << column == *denominator) {
                return Some(Self { row, column });
            }
            power *= k.get();
            row += 1;
        }
        None
    }

    /// A key that sorts cells by denominator. Rows interleave for k = 3, as 4 > 3.
    pub fn rank(self, k: K) -> usize {
        3 * self.row + self.column * if k.get() == 3 { 2 } else { 1 }
    }

    /// The cells of the first `row_count` rows, by ascending denominator.
    pub fn ascending(k: K, row_count: usize) -> impl DoubleEndedIterator<Item = Self> {
        let interleaved = k.get() == 3;
        (0..=row_count)
            .flat_map(move |row| {
                let cells = if interleaved {
                    [(row, 0), (row.wrapping_sub(1), 2), (row, 1)]
                } else {
                    [(row, 0), (row, 1), (row, 2)]
                };
                cells.map(|(row, column)| Self { row, column })
            })
            .filter(move |cell| cell.row < row_count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_ordered_and_found_by_their_denominators() {
        for k in [3, 5, 6, 12, u32::MAX].map(|k| K::new(k).unwrap()) {
            let cells: Vec<_> = Cell::ascending(k, 90).collect();
            assert_eq!(cells.len(), 270);
            assert!(cells.is_sorted_by(|a, b| a.denominator(k) < b.denominator(k)));
            assert!(cells.is_sorted_by(|a, b| a.rank(k) < b.rank(k)));
            for cell in cells {
                assert_eq!(Cell::of(k, &cell.denominator(k)), Some(cell));
                assert_eq!(Cell::of(k, &(cell.denominator(k) * 11u32)), None);
            }
        }
    }
}
