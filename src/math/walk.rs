//! Algorithm 1 of the paper as a depth-first walk, in memory that follows only the depth.

use std::cmp::Ordering;

use super::cell::Row;
use super::moves::Moves;
use super::node::Node;
use super::pruner::Pruner;
use super::scope::Region;
use super::{Record, Solution};

/// Visits the kept nodes with at most `max_n` terms, each before its children.
#[derive(Clone, Debug)]
pub(crate) struct Walk {
    pruner: Pruner,
    max_n: u32,
    pending: Vec<Node>,
    /// The node last visited, until its children are queued or skipped.
    unexpanded: Option<Node>,
    record: Record,
}

impl Walk {
    pub fn from_root(region: Region, max_n: u32) -> Self {
        Self::from(Solution::root(region.k).into(), region, max_n)
    }

    /// Walks the subtree at `start`.
    pub fn from(start: Record, region: Region, max_n: u32) -> Self {
        let pruner = Pruner::new(region);
        let node = Node { move_id: start.move_id, ..Node::of(&start.solution, start.depth) };
        let is_kept = node.n <= max_n && pruner.keeps_solution(&start.solution);
        let record = Record::without_ids(start.solution, start.move_id, start.depth);
        let pending = Vec::from_iter(is_kept.then_some(node));
        Self { pruner, max_n, pending, unexpanded: None, record }
    }

    /// Moves on to the next node.
    #[inline]
    pub fn advance(&mut self) -> Option<Node> {
        if let Some(parent) = self.unexpanded.take().filter(|parent| parent.n < self.max_n) {
            for child in self.pruner.children(parent, self.max_n).rev() {
                self.pending.push(child);
            }
        }
        let node = self.pending.pop()?;
        node.write_into(&mut self.record.solution.rows);
        self.record.move_id = node.move_id;
        self.record.depth = node.depth;
        self.unexpanded = Some(node);
        Some(node)
    }

    /// Leaves out everything under the current node.
    pub fn skip_children(&mut self) {
        self.unexpanded = None;
    }

    /// The current node in full.
    pub fn record(&self) -> &Record {
        &self.record
    }

    pub fn pruner(&self) -> &Pruner {
        &self.pruner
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
