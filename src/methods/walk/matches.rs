//! The depth-first walk of the tree of solutions in Louwsma's paper, on denominators 2^a k^b. A
//! solution is an array, in which row b counts the terms with k^b.
//!
//! [`Walk`] visits every node that a region (k, any bound, and whether terms are distinct) keeps,
//! and updates one solution in place. [`Matches`] adds the other conditions of a question: it skips
//! the subtrees that can hold no match, and tests the remaining nodes.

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

    pub fn from(start: Record, region: Region, max_n: u32) -> Self {
        let pruner = Pruner::new(region);
        let node = Node::of(start.solution.multiplicities(), start.depth);
        let node = Node { move_id: start.move_id, ..node };
        let is_kept = pruner.keeps_solution(&start.solution);
        let record = Record::without_ids(start.solution, start.move_id, start.depth);
        Self { pruner, pending: PendingNodes::new(is_kept.then_some(node), max_n), record }
    }

    /// Moves to the next node and returns it. `None` at the end of the walk.
    #[inline]
    pub fn advance(&mut self) -> Option<Node> {
        let node = self.pending.advance(&self.pruner.moves, |child| self.pruner.keeps(child))?;
        self.record.solution.move_to(node);
        self.record.move_id = node.move_id;
        self.record.depth = node.depth;
        Some(node)
    }

    pub fn skip_children(&mut self) {
        self.pending.skip_children();
    }

    /// The current node with its whole array, and without ids.
    pub fn record(&self) -> &Record {
        &self.record
    }

    pub fn pruner(&self) -> &Pruner {
        &self.pruner
    }
}

/// Limits on the copies of single denominators, by which a walk can skip subtrees.
pub(crate) trait Guide: Debug + Send + Sync {
    /// Returns false only if no match lies at or under `node`, whose array is `solution`. It must
    /// be false once a row below the top two breaks a limit, as `skipping.rs` ignores those rows.
    fn may_lead_on(&self, node: &Node, solution: &Solution) -> bool;
    fn admits(&self, solution: &Solution) -> bool;
    /// The row of the array from which on the guide treats all rows alike.
    fn first_uniform_row(&self) -> usize;
}

/// A walk for one k, with the conditions that pick the matches among its nodes.
#[derive(Clone, Debug)]
pub(crate) struct Matches {
    pub walk: Walk,
    /// The wanted numbers of terms, ascending. Empty if any n will do.
    pub ns: Arc<[u32]>,
    pub guide: Option<Arc<dyn Guide>>,
    /// Whether a match must be trivial (have only row 0) or must not be. `None` allows both.
    trivial: Option<bool>,
    least_n: u32,
}

impl Matches {
    pub fn new(walk: Walk, ns: Arc<[u32]>, trivial: Option<bool>) -> Self {
        Self { walk, least_n: ns.first().copied().unwrap_or(1), ns, guide: None, trivial }
    }

    /// Moves to the next node that may be a match or lead to one. `None` at the end of the walk.
    #[inline]
    pub fn next_node(&mut self) -> Option<Node> {
        loop {
            let node = self.walk.advance()?;
            let solution = &self.walk.record().solution;
            let may_reach_n = node.n >= self.least_n
                || self.walk.pruner().most_terms(&node) >= self.least_n.into();
            if may_reach_n && self.guide.as_ref().is_none_or(|g| g.may_lead_on(&node, solution)) {
                return Some(node);
            }
            self.walk.skip_children();
        }
    }

    /// Whether `node`, which must be the current node, is a match.
    #[inline]
    pub fn is_match(&self, node: &Node) -> bool {
        (self.ns.is_empty() || self.ns.binary_search(&node.n).is_ok())
            && self.trivial.is_none_or(|trivial| trivial == (node.tip.row == 0))
            && (!self.walk.pruner().region.distinct || self.walk.record().solution.is_distinct())
            && self.guide.as_ref().is_none_or(|guide| guide.admits(&self.walk.record().solution))
    }

    /// Moves to the next match. Returns false if there is none.
    pub fn advance(&mut self) -> bool {
        while let Some(node) = self.next_node() {
            if self.is_match(&node) {
                return true;
            }
        }
        false
    }
}
