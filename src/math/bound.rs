//! An upper bound on denominators, and the cells that it leaves.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;
use num_traits::Zero;

use super::K;
use super::cell::Cell;
use super::notation::parse_number;
use crate::limits::MAX_BOUND_EXPONENT;
use crate::text::excerpt;
use crate::{Error, Result};

/// A whole number from 0 to 10^300 with which denominators are compared, exactly.
///
/// ```
/// use unitfrac::Bound;
/// assert_eq!("1e6".parse::<Bound>()?, Bound::from(1_000_000));
/// assert_eq!("4*5^27".parse::<Bound>()?.to_string(), "29802322387695312500");
/// # Ok::<(), unitfrac::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bound(BigUint);

impl Bound {
    /// Checks that `value` is at most 10^300.
    pub fn new(value: BigUint) -> Result<Self> {
        if value > Self::largest().0 {
            return Err(Self::past_limit(value));
        }
        Ok(Self(value))
    }

    /// The number itself.
    pub fn value(&self) -> &BigUint {
        &self.0
    }

    pub(crate) fn largest() -> Self {
        Self(BigUint::from(10u32).pow(MAX_BOUND_EXPONENT))
    }

    /// The inclusive bound that admits the same denominators as this one taken strictly.
    pub(crate) fn predecessor(self) -> Self {
        if self.0.is_zero() { self } else { Self(self.0 - 1u32) }
    }

    fn past_limit(value: impl fmt::Display) -> Error {
        Error::Limit(format!("{} is past the limit of 10^{MAX_BOUND_EXPONENT}", excerpt(value)))
    }
}

impl From<u64> for Bound {
    fn from(value: u64) -> Self {
        Self(value.into())
    }
}

impl FromStr for Bound {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_number(text).and_then(Self::new).map_err(|error| match error {
            Error::Limit(_) => Self::past_limit(text),
            other => other,
        })
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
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
                .take_while(|value| *value <= bound.0)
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

    /// The cells left, row by row. Endless without a bound.
    pub fn cells(self) -> impl Iterator<Item = Cell> {
        (0..self.0[0])
            .flat_map(|row| (0..3).map(move |column| Cell { row, column }))
            .filter(move |&cell| self.admits(cell))
    }

    /// The cells left, largest denominator first. Empty without a bound.
    pub fn descending(self, k: K) -> impl Iterator<Item = Cell> {
        let cells = Cell::ascending(k, self.row_count().unwrap_or(0));
        cells.rev().filter(move |&cell| self.admits(cell))
    }
}
