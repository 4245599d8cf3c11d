//! Algorithm 1: the tree of priority expansions, walked depth first.

use std::cmp::Ordering;

use super::array::{EMPTY_ROW, Row, Tip, row_from_top};
use super::moves::Moves;
use crate::family::Move;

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
    /// The node of an array, taken as a start: the move that made it is not looked up.
    pub fn of(rows: &[Row], depth: u32) -> Self {
        let n = rows.as_flattened().iter().sum();
        let settled = row_from_top(rows, 2);
        Self { tip: Tip::of(rows), settled, n, depth, move_id: None }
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

/// The nodes that are still to be visited. Its memory follows only the depth.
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

    /// The next node with at most `max_n` terms, leaving out the subtrees that `keeps` rejects.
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

/// Which of two solutions with the same k and n the walk meets first. Both arrays are used up.
pub(crate) fn walk_order(moves: &Moves, first: &mut Vec<Row>, second: &mut Vec<Row>) -> Ordering {
    // Climb to the common ancestor, always from the side with more terms.
    let mut surplus = 0i64;
    let mut last_steps = (0, 0);
    while surplus != 0 || first != second {
        let first_climbs = surplus >= 0;
        let Some(step) = moves.reduce(if first_climbs { first } else { second }) else { break };
        if first_climbs {
            surplus -= i64::from(step.shrinkage);
            last_steps.0 = step.position;
        } else {
            surplus += i64::from(step.shrinkage);
            last_steps.1 = step.position;
        }
    }
    last_steps.0.cmp(&last_steps.1)
}
