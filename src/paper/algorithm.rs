//! Algorithm 1 of Louwsma's paper: a depth-first walk of all solutions with denominators 2^a k^b.
//!
//! A solution is an *array*, whose row b counts the terms with k^b. The root is 1/1, and a child
//! comes by a *priority expansion*, which splits terms (see [`super::moves`]). That changes only
//! the top two rows, the *tip*, so a [`Node`] has a fixed size. Callers keep the lower rows.

use std::cmp::Ordering;

use super::array::{EMPTY_ROW, Row, Tip, row_from_top};
use super::moves::Moves;
use crate::family::Move;

/// A solution in the walk, without the lower rows that it shares with its parent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub tip: Tip,
    /// The row just under the tip, which is the highest that no expansion can change.
    pub settled: Row,
    /// The number of terms.
    pub n: u32,
    pub depth: u32,
    /// The move that made this node from its parent. `None` where the walk starts.
    pub move_id: Option<Move>,
}

impl Node {
    /// The node from which to start a walk at the array `rows`. Its move is not looked up.
    pub fn of(rows: &[Row], depth: u32) -> Self {
        let n = rows.as_flattened().iter().sum();
        Self { tip: Tip::of(rows), settled: row_from_top(rows, 2), n, depth, move_id: None }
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
        let top_down = [self.tip.top, self.tip.below, self.settled];
        for (place, row) in rows.iter_mut().rev().zip(top_down) {
            *place = row;
        }
    }
}

/// The stack of a depth-first walk: the nodes still to be visited. It grows only with the depth.
#[derive(Clone, Debug)]
pub(crate) struct PendingNodes {
    max_n: u32,
    pending: Vec<Node>,
    /// The node last visited, until its children are queued or skipped.
    unexpanded: Option<Node>,
}

impl PendingNodes {
    pub fn new(start: Option<Node>, max_n: u32) -> Self {
        let pending = Vec::from_iter(start.filter(|node| node.n <= max_n));
        Self { max_n, pending, unexpanded: None }
    }

    /// Visits the next node of at most `max_n` terms, or returns `None` at the end of the walk. A
    /// child that `keeps` rejects is left out with its whole subtree.
    #[inline]
    pub fn advance(&mut self, moves: &Moves, keeps: impl Fn(&Node) -> bool) -> Option<Node> {
        if let Some(parent) = self.unexpanded.take().filter(|parent| parent.n < self.max_n) {
            for child in parent.children(moves, self.max_n).rev().filter(keeps) {
                self.pending.push(child);
            }
        }
        self.unexpanded = self.pending.pop();
        self.unexpanded
    }

    /// Leaves out everything under the node last visited.
    pub fn skip_children(&mut self) {
        self.unexpanded = None;
    }
}

/// Compares two solutions of one k and n by when the walk meets them. Overwrites both arrays.
pub(crate) fn walk_order(moves: &Moves, first: &mut Vec<Row>, second: &mut Vec<Row>) -> Ordering {
    // Climb to the common ancestor, always from the side with more terms. The last step on
    // each side tells which child of that ancestor the side descends from.
    let mut extra_terms = 0i64;
    let (mut first_branch, mut second_branch) = (0, 0);
    while extra_terms != 0 || first != second {
        let first_climbs = extra_terms >= 0;
        let Some(step) = moves.reduce(if first_climbs { first } else { second }) else { break };
        if first_climbs {
            extra_terms -= i64::from(step.shrinkage);
            first_branch = step.position;
        } else {
            extra_terms += i64::from(step.shrinkage);
            second_branch = step.position;
        }
    }
    first_branch.cmp(&second_branch)
}
