//! New rows on their way to SQLite.

use std::ops::Range;

use super::numeric::Numeric;
use crate::family::{K, Move, Refusal};
use crate::paper::{Node, Row, repeats_a_term};
use crate::solution::{UsedCells, array_json};

/// The most pieces of work that are done at once, so that memory does not grow with the threads.
pub(super) const MAX_PIECES: usize = 8;

/// A level to make, and what counting says that it must hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlannedLevel {
    pub k: K,
    pub n: u32,
    pub first_id: i64,
    pub rows: i64,
    pub distinct: i64,
}

/// The columns that differ within a level.
pub(crate) struct NewRow {
    pub parent_id: Option<i64>,
    pub move_id: Option<Move>,
    pub is_distinct: bool,
    pub is_trivial: bool,
    pub max_denominator: Numeric,
    pub depth: u32,
    /// Where its array is in the batch's text.
    pub array: Range<usize>,
}

/// Consecutive rows of one level.
#[derive(Default)]
pub(crate) struct Batch {
    pub rows: Vec<NewRow>,
    pub text: Vec<u8>,
    pub cells: UsedCells,
}

impl Batch {
    /// Adds a row of the paper's family.
    pub(super) fn push(
        &mut self,
        parent_id: Option<i64>,
        node: &Node,
        rows: &[Row],
        max_denominator: Numeric,
    ) {
        let start = self.text.len();
        array_json::push_array(&mut self.text, rows);
        self.cells.mark_rows(rows.len());
        self.rows.push(NewRow {
            parent_id,
            move_id: node.move_id,
            is_distinct: !rows.iter().copied().any(repeats_a_term),
            is_trivial: rows.len() == 1,
            max_denominator,
            depth: node.depth,
            array: start..self.text.len(),
        });
    }

    pub(super) fn append(&mut self, later: Self) {
        let offset = self.text.len();
        let shift =
            |row: NewRow| NewRow { array: row.array.start + offset..row.array.end + offset, ..row };
        self.rows.extend(later.rows.into_iter().map(shift));
        self.text.extend(later.text);
        self.cells.merge(&later.cells);
    }
}

/// What the generator tells the writer.
pub(crate) enum Message {
    Rows(Batch),
    EndOfLevel,
    Failed(Refusal),
}
