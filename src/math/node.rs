//! A node of the tree in constant space: only the rows that moves can still change.

use super::cell::{Cell, EMPTY_ROW, Row};
use super::moves::{Move, Moves};
use super::{K, Solution};

/// The top two rows of an array. No expansion, however many follow, changes a lower one.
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
        Self {
            row: rows.len().saturating_sub(1),
            top: row_from_top(rows, 0),
            below: row_from_top(rows, 1),
        }
    }

    /// The cell of the largest denominator.
    pub fn largest_cell(self, k: K) -> Cell {
        let column = self.top.iter().rposition(|&count| count > 0).unwrap_or(0);
        // For k = 3 alone, 4k^(b−1) exceeds k^b.
        if column == 0 && k.get() == 3 && self.below[2] > 0 {
            return Cell { row: self.row - 1, column: 2 };
        }
        Cell { row: self.row, column }
    }
}

fn row_from_top(rows: &[Row], steps: usize) -> Row {
    rows.iter().rev().nth(steps).copied().unwrap_or(EMPTY_ROW)
}

/// A solution less its lower rows, which it shares with its parent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub tip: Tip,
    /// The highest row under the tip: the last one to have become final.
    pub settled: Row,
    pub n: u32,
    pub depth: u32,
    pub move_id: Option<Move>,
}

impl Node {
    /// The node of `solution`, taken as a start: the move that made it is not looked up.
    pub fn of(solution: &Solution, depth: u32) -> Self {
        let rows = solution.multiplicities();
        let settled = row_from_top(rows, 2);
        Self { tip: Tip::of(rows), settled, n: solution.n(), depth, move_id: None }
    }

    /// The priority expansions with at most `max_n` terms, in the order of the walk.
    #[inline]
    pub fn children(self, moves: &Moves, max_n: u32) -> impl DoubleEndedIterator<Item = Self> {
        moves.expansions().iter().filter_map(move |expansion| {
            let n = self.n.checked_add(expansion.growth).filter(|&n| n <= max_n)?;
            let tip = moves.expand(self.tip, expansion)?;
            let settled = if tip.row > self.tip.row { self.tip.below } else { self.settled };
            Some(Self { tip, settled, n, depth: self.depth + 1, move_id: Some(expansion.id()) })
        })
    }

    /// Turns the array of the parent, or of any descendant of the parent, into this node's.
    #[inline]
    pub fn write_into(self, rows: &mut Vec<Row>) {
        rows.resize(self.tip.row + 1, EMPTY_ROW);
        for (place, row) in rows.iter_mut().rev().zip([self.tip.top, self.tip.below, self.settled])
        {
            *place = row;
        }
    }
}
