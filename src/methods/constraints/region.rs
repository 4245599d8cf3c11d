//! A scope as the paper's arrays see it.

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
    /// Its trivial solutions.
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

/// A bound as the array sees it: how many rows each column may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ceiling([usize; 3]);

impl Ceiling {
    pub const NONE: Self = Self([usize::MAX; 3]);

    /// The cells whose denominators are at most `bound`.
    pub fn new(k: K, bound: Option<&Bound>) -> Self {
        let Some(bound) = bound else { return Self::NONE };
        Self([1u32, 2, 4].map(|first| {
            std::iter::successors(Some(BigUint::from(first)), |value| Some(value * k.get()))
                .take_while(|value| value <= bound.value())
                .count()
        }))
    }

    /// The same, cut down to the row of the trivial solutions.
    pub fn bottom_row(self) -> Self {
        Self(self.0.map(|rows| rows.min(1)))
    }

    #[inline]
    pub fn admits(self, cell: Cell) -> bool {
        cell.row < self.0[cell.column]
    }

    /// The number of rows with a cell left, unless there is no bound.
    pub fn row_count(self) -> Option<usize> {
        (self != Self::NONE).then_some(self.0[0])
    }

    /// The cells left, largest denominator first. Empty without a bound.
    pub fn descending(self, k: K) -> impl Iterator<Item = Cell> {
        let cells = Cell::ascending(k, self.row_count().unwrap_or(0));
        cells.rev().filter(move |&cell| self.admits(cell))
    }
}
