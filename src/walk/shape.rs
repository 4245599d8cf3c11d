//! All that decides which nodes lie under a node.

use super::pruner::Pruner;
use crate::limits::MAX_TERMS;
use crate::paper::array::{EMPTY_ROW, Row, Tip};

/// Nodes of one shape have the same subtree, move for move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shape(u128);

impl Shape {
    /// Of a kept node under which `spare_terms` may be added; with `None`, only a bound ends it.
    /// Rows from `plain_row` up differ only by the bound, and lower ones by every term.
    pub fn of(pruner: &Pruner, mut tip: Tip, spare_terms: Option<u32>, plain_row: usize) -> Self {
        if pruner.region.ceiling.row_count().is_none() {
            tip.row = tip.row.min(plain_row + 1);
        }
        if !pruner.region.distinct && tip.row > plain_row {
            tip = usable_part(pruner, tip, spare_terms.unwrap_or(MAX_TERMS));
        }
        // The limit on terms keeps each of these within 16 bits.
        let numbers = [tip.row as u32, spare_terms.unwrap_or(0)];
        let numbers = numbers.into_iter().chain(tip.top).chain(tip.below);
        Self(numbers.fold(0, |packed, number| packed << 16 | u128::from(number)))
    }

    /// Move 1 makes long chains of splits. Along one, this number changes by 1 at each step.
    pub fn place_in_chain(self) -> Option<u32> {
        let [spare_terms, wholes, halves, quarters] =
            [6, 5, 4, 3].map(|place| u32::from((self.0 >> (16 * place)) as u16));
        is_splitting([wholes, halves, quarters]).then_some(if spare_terms > 0 {
            spare_terms
        } else {
            wholes + halves
        })
    }
}

/// Whether Move 1 has begun on a top row. From then on nothing rises into it from below.
fn is_splitting([_, halves, quarters]: Row) -> bool {
    halves > 1 || quarters > 1
}

/// The tip without the terms that no expansion can reach.
fn usable_part(pruner: &Pruner, tip: Tip, spare_terms: u32) -> Tip {
    if !is_splitting(tip.top) {
        return Tip { below: pruner.moves.usable_part(tip.below, spare_terms), ..tip };
    }
    // Move 1 splits the first column until it starts on the second. Besides those splits, one term
    // of a cell can start a new row, and that row can draw on what is usable.
    let splits = [if tip.top[2] < 2 { spare_terms } else { 0 }, spare_terms, 0];
    let usable = pruner.moves.usable_part(tip.top, spare_terms);
    let top = [0, 1, 2].map(|column| tip.top[column].min(splits[column] + 1 + usable[column]));
    Tip { top, below: EMPTY_ROW, ..tip }
}
