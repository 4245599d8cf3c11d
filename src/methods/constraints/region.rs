//! A scope (all or only distinct solutions, and any bound on denominators) for Louwsma's paper,
//! which writes a solution as an array: the cell in row b and column a ≤ 2 counts the terms
//! 1/(2^a k^b). The bound becomes a height for each column, so cells are tested with no big number.

use num_bigint::BigUint;

use crate::family::{Bound, K, Scope};
use crate::paper::Cell;

/// A scope worked out for one k.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    pub k: K,
    pub distinct: bool,
    pub ceiling: Ceiling,
}

impl Region {
    /// This region cut down to its trivial solutions, which use only row 0.
    pub fn trivial_part(self) -> Self {
        Self { ceiling: self.ceiling.bottom_row(), ..self }
    }
}

impl Scope {
    pub(crate) fn region(&self, k: K) -> Region {
        let ceiling = Ceiling::new(k, self.max_denominator.as_ref());
        Region { k, distinct: self.distinct, ceiling }
    }
}

/// A bound on denominators, as the number of rows that each column may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ceiling([usize; 3]);

impl Ceiling {
    pub const NONE: Self = Self([usize::MAX; 3]);

    pub fn new(k: K, bound: Option<&Bound>) -> Self {
        let Some(bound) = bound else { return Self::NONE };
        Self([1u32, 2, 4].map(|first| {
            let column = std::iter::successors(Some(BigUint::from(first)), |x| Some(x * k.get()));
            column.take_while(|x| x <= bound.value()).count()
        }))
    }

    /// This ceiling lowered to row 0, where the trivial solutions lie.
    pub fn bottom_row(self) -> Self {
        Self(self.0.map(|rows| rows.min(1)))
    }

    #[inline]
    pub fn admits(self, cell: Cell) -> bool {
        cell.row < self.0[cell.column]
    }

    /// The number of rows with a cell within the bound. `None` if there is no bound.
    pub fn row_count(self) -> Option<usize> {
        (self != Self::NONE).then_some(self.0[0])
    }

    /// The cells within the bound, largest denominator first. Empty if there is no bound.
    pub fn descending(self, k: K) -> impl Iterator<Item = Cell> {
        let cells = Cell::ascending(k, self.row_count().unwrap_or(0));
        cells.rev().filter(move |&cell| self.admits(cell))
    }
}
