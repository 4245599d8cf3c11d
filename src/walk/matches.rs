//! The nodes of a walk that a question asks for.

use std::collections::BTreeSet;
use std::fmt::Debug;
use std::sync::Arc;

use super::pruned_walk::Walk;
use crate::Solution;
use crate::paper::algorithm::Node;

/// Conditions on single denominators, which steer a walk.
pub(crate) trait Guide: Debug + Send + Sync {
    /// False only if no match lies at or under the node. It is exact about the rows under the tip.
    fn may_lead_on(&self, node: &Node, solution: &Solution) -> bool;
    fn admits(&self, solution: &Solution) -> bool;
    /// It treats all rows from this one up alike.
    fn plain_row(&self) -> usize;
}

/// The walk for one k, and what picks among its nodes.
#[derive(Clone, Debug)]
pub(crate) struct Matches {
    pub walk: Walk,
    /// Empty when n is left open.
    pub ns: BTreeSet<u32>,
    pub guide: Option<Arc<dyn Guide>>,
    trivial: Option<bool>,
    least_n: u32,
}

impl Matches {
    pub fn new(walk: Walk, ns: BTreeSet<u32>, trivial: Option<bool>) -> Self {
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
        (self.ns.is_empty() || self.ns.contains(&node.n))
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
