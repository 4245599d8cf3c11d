//! The arrays of Louwsma's paper, which hold a solution whose denominators are 2^a k^b with a ≤ 2.
//!
//! The cell in row b and column a counts the terms 1/(2^a k^b). Row 0 comes first, and the last row
//! is called the *top*. For k = 3, 1/2 + 1/3 + 1/6 is `[[0,1,0],[1,1,0]]`.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::family::{K, Term};

/// How often k^b, 2k^b and 4k^b occur, for one b.
pub(crate) type Row = [u32; 3];

pub(crate) const EMPTY_ROW: Row = [0; 3];

/// The size of a term of each column, in units of 1/(4k^b).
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
        match u32::try_from(self.row).ok().and_then(|row| u64::from(k.get()).checked_pow(row)) {
            Some(power) => (u128::from(power) << self.column).into(),
            None => num_traits::pow(BigUint::from(k.get()), self.row) << self.column,
        }
    }

    /// The cell of a term of the paper's family.
    #[inline]
    pub fn of_term(term: &Term) -> Self {
        let [column, row] = [0, 1].map(|base| term.exponents()[base].into());
        Self { row, column }
    }

    /// The cell of `denominator`, or `None` if it is not 2^a k^b with a ≤ 2.
    pub fn of(k: K, denominator: &BigUint) -> Option<Self> {
        // Start from a row that is surely not too high: 4 bits allow for 2^a and for rounding.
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

/// The top two rows of an array. All its descendants in the tree share its lower rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tip {
    /// The index of the top row.
    pub row: usize,
    pub top: Row,
    /// Empty when the top row is row 0.
    pub below: Row,
}

impl Tip {
    pub fn of(rows: &[Row]) -> Self {
        let row = rows.len().saturating_sub(1);
        Self { row, top: row_from_top(rows, 0), below: row_from_top(rows, 1) }
    }

    pub fn largest_cell(self, k: K) -> Cell {
        let column = self.top.iter().rposition(|&count| count > 0).unwrap_or(0);
        // For k = 3 alone, 4k^(b−1) exceeds k^b.
        if column == 0 && k.get() == 3 && self.below[2] > 0 {
            return Cell { row: self.row - 1, column: 2 };
        }
        Cell { row: self.row, column }
    }
}

/// The row that lies `steps` below the top, or an empty row if the array has none there.
pub(super) fn row_from_top(rows: &[Row], steps: usize) -> Row {
    rows.iter().rev().nth(steps).copied().unwrap_or(EMPTY_ROW)
}

/// Whether an array sums to exactly 1. This needs no big numbers: from the top down, each row must
/// carry a whole number of units into the next, and row 0 must end with 4.
pub(crate) fn sums_to_one(k: K, rows: &[Row]) -> bool {
    let Some((&bottom, upper)) = rows.split_first() else { return false };
    let carry = upper.iter().rev().try_fold(0, |carry, &row| {
        let (whole, remainder) = (units(row) + carry).div_rem(&u64::from(k.get()));
        (remainder == 0).then_some(whole)
    });
    carry.is_some_and(|carry| units(bottom) + carry == 4)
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
