//! The paper's walk over the nodes that a region keeps, and those of them that a question asks for.

use std::fmt::Debug;
use std::sync::Arc;

use super::pruner::Pruner;
use crate::methods::constraints::Region;
use crate::paper::{Node, PendingNodes};
use crate::solution::{Record, Solution};

/// Visits the kept nodes with at most `max_n` terms, each before its children.
#[derive(Clone, Debug)]
pub(crate) struct Walk {
    pruner: Pruner,
    pending: PendingNodes,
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
        Self { pruner, pending: PendingNodes::new(is_kept.then_some(node), max_n), record }
    }

    /// Moves on to the next node.
    #[inline]
    pub fn advance(&mut self) -> Option<Node> {
        let node = self.pending.advance(&self.pruner.moves, |child| self.pruner.keeps(child))?;
        self.record.solution.move_to(node);
        self.record.move_id = node.move_id;
        self.record.depth = node.depth;
        Some(node)
    }

    /// Leaves out everything under the current node.
    pub fn skip_children(&mut self) {
        self.pending.skip_children();
    }

    /// The current node in full.
    pub fn record(&self) -> &Record {
        &self.record
    }

    pub fn pruner(&self) -> &Pruner {
        &self.pruner
    }
}

/// Conditions on single denominators, which steer a walk.
pub(crate) trait Guide: Debug + Send + Sync {
    /// False only if no match lies at or under the node. It is exact about the rows under the tip.
    fn may_lead_on(&self, node: &Node, solution: &Solution) -> bool;
    fn admits(&self, solution: &Solution) -> bool;
    /// It treats all rows from this one up alike.
    fn first_like_row(&self) -> usize;
}

/// The walk for one k, and what picks among its nodes.
#[derive(Clone, Debug)]
pub(crate) struct Matches {
    pub walk: Walk,
    /// Ascending, and empty where n is left open.
    pub ns: Arc<[u32]>,
    pub guide: Option<Arc<dyn Guide>>,
    trivial: Option<bool>,
    least_n: u32,
}

impl Matches {
    pub fn new(walk: Walk, ns: Arc<[u32]>, trivial: Option<bool>) -> Self {
        Self { walk, least_n: ns.first().copied().unwrap_or(1), ns, guide: None, trivial }
    }

    /// The next node whose subtree can reach an n that is asked for.
    #[inline]
    pub fn next_node(&mut self) -> Option<Node> {
        loop {
            let node = self.walk.advance()?;
            let solution = &self.walk.record().solution;
            if (node.n >= self.least_n
                || self.walk.pruner().most_terms(&node) >= self.least_n.into())
                && self.guide.as_ref().is_none_or(|guide| guide.may_lead_on(&node, solution))
            {
                return Some(node);
            }
            self.walk.skip_children();
        }
    }

    /// Whether the node that the walk is at matches.
    #[inline]
    pub fn is_match(&self, node: &Node) -> bool {
        (self.ns.is_empty() || self.ns.binary_search(&node.n).is_ok())
            && self.trivial.is_none_or(|trivial| trivial == (node.tip.row == 0))
            && (!self.walk.pruner().region.distinct || self.walk.record().solution.is_distinct())
            && self.guide.as_ref().is_none_or(|guide| guide.admits(&self.walk.record().solution))
    }

    /// Moves to the next match, if there is one.
    pub fn advance(&mut self) -> bool {
        while let Some(node) = self.next_node() {
            if self.is_match(&node) {
                return true;
            }
        }
        false
    }
}
