//! The paper's walk over the nodes that a region keeps.

use super::pruner::Pruner;
use crate::paper::algorithm::{Frontier, Node};
use crate::scope::region::Region;
use crate::{Record, Solution};

/// Visits the kept nodes with at most `max_n` terms, each before its children.
#[derive(Clone, Debug)]
pub(crate) struct Walk {
    pruner: Pruner,
    frontier: Frontier,
    record: Record,
}

impl Walk {
    pub fn from_root(region: Region, max_n: u32) -> Self {
        Self::from(Solution::root(region.k).into(), region, max_n)
    }

    /// Walks the subtree at `start`.
    pub fn from(start: Record, region: Region, max_n: u32) -> Self {
        let pruner = Pruner::new(region);
        let node = Node {
            move_id: start.move_id,
            ..Node::of(start.solution.multiplicities(), start.depth)
        };
        let is_kept = pruner.keeps_solution(&start.solution);
        let record = Record::without_ids(start.solution, start.move_id, start.depth);
        Self { pruner, frontier: Frontier::new(is_kept.then_some(node), max_n), record }
    }

    /// Moves on to the next node.
    #[inline]
    pub fn advance(&mut self) -> Option<Node> {
        let node = self.frontier.advance(&self.pruner.moves, |child| self.pruner.keeps(child))?;
        self.record.solution.move_to(node);
        self.record.move_id = node.move_id;
        self.record.depth = node.depth;
        Some(node)
    }

    /// Leaves out everything under the current node.
    pub fn skip_children(&mut self) {
        self.frontier.skip_children();
    }

    /// The current node in full.
    pub fn record(&self) -> &Record {
        &self.record
    }

    pub fn pruner(&self) -> &Pruner {
        &self.pruner
    }
}
