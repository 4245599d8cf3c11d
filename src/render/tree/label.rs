//! The label of one solution in a drawn tree: its sum, or its array, which counts the copies of
//! each denominator. An array's rows are powers of the last base, and its *foot* is a line that
//! gives each column's other factor. Sizes are in the layout's units, in which type is 14 high.

use super::style::{Labels, Style};
use crate::render::drawn_array::DrawnArray;
use crate::render::numeral::{Numeral, fractions};
use crate::solution::Solution;

pub(super) const CELL_HEIGHT: usize = 20;
const CELL_DIGIT_WIDTH: usize = 8;
const CELL_PADDING: usize = 12;
pub(super) const FOOT_HEIGHT: usize = 14;
const FOOT_DIGIT_WIDTH: usize = 6;
const FOOT_PADDING: usize = 4;

pub(super) const SUM_HEIGHT: usize = 28;
const SUM_DIGIT_WIDTH: usize = 7;
pub(super) const PLUS_WIDTH: usize = 12;

/// A numerator and a denominator.
pub(super) type Fraction = (u32, Numeral);

pub(super) enum Label {
    Array { array: DrawnArray, cell_width: usize },
    Sum(Vec<Fraction>),
}

impl Label {
    /// Returns the label that `style` asks for, or the sum if the array is too large to draw. An
    /// array has its final size only after [`widen_cells`](Self::widen_cells).
    pub fn of(solution: &Solution, style: &Style) -> Self {
        match (style.labels == Labels::Arrays).then(|| DrawnArray::of(solution)).flatten() {
            Some(array) => {
                let feet = array.cofactors.iter();
                let feet = feet.map(|cofactor| FOOT_PADDING + FOOT_DIGIT_WIDTH * cofactor.width());
                Self::Array { cell_width: feet.max().unwrap_or(0), array }
            }
            None => Self::Sum(fractions(solution, style.expands).collect()),
        }
    }

    /// Returns how many numbers the label shows.
    pub fn numbers(&self) -> usize {
        match self {
            Self::Array { array: a, .. } => a.rows.len() * a.column_count() + a.cofactors.len(),
            Self::Sum(fractions) => 2 * fractions.len(),
        }
    }

    pub fn cell_digits(&self) -> usize {
        match self {
            Self::Array { array, .. } => array.cell_digits(),
            Self::Sum(_) => 0,
        }
    }

    /// Makes room in each cell of an array for this many digits.
    pub fn widen_cells(&mut self, digits: usize) {
        if let Self::Array { cell_width, .. } = self {
            *cell_width = (CELL_PADDING + CELL_DIGIT_WIDTH * digits).max(*cell_width);
        }
    }

    /// Returns the label's width and height.
    pub fn size(&self) -> (usize, usize) {
        match self {
            Self::Array { array, cell_width } => {
                let foot = if array.cofactors.is_empty() { 0 } else { FOOT_HEIGHT };
                (array.column_count() * cell_width, array.rows.len() * CELL_HEIGHT + foot)
            }
            Self::Sum(fractions) => {
                let widths = fractions.iter().map(|fraction| fraction_width(fraction) + PLUS_WIDTH);
                (widths.sum::<usize>().saturating_sub(PLUS_WIDTH), SUM_HEIGHT)
            }
        }
    }
}

pub(super) fn fraction_width((count, denominator): &Fraction) -> usize {
    1 + SUM_DIGIT_WIDTH * denominator.width().max(count.to_string().len())
}
