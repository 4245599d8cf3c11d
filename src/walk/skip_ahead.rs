//! Passing over the first matches of a walk, to where a shard starts.

use super::matches::Matches;
use super::shape::Shape;
use super::subtree_sizes::{Counted, SubtreeSizes};
use crate::Result;
use crate::paper::algorithm::Node;
use crate::progress::Watch;

/// Moves `matches` on by `count`, or to its end.
pub(crate) fn skip_watched(matches: &mut Matches, count: u64, watch: &Watch) -> Result<()> {
    SubtreeSizes::default().pass(matches, count, watch).map(drop)
}

pub(crate) fn skip(matches: &mut Matches, count: u64) {
    // Only a deadline or a stop can fail, and this watch has neither.
    let _ = skip_watched(matches, count, &Watch::default());
}

impl Counted for Matches {
    fn next_node(&mut self) -> Option<Node> {
        Matches::next_node(self)
    }

    fn skip_children(&mut self) {
        self.walk.skip_children();
    }

    fn counts(&self, node: &Node) -> bool {
        self.is_match(node)
    }

    fn shape(&self, node: &Node) -> Shape {
        let spare_terms = self.ns.last().map(|max_n| max_n - node.n);
        let plain_row = self.guide.as_ref().map_or(0, |guide| guide.plain_row());
        Shape::of(self.walk.pruner(), node.tip, spare_terms, plain_row)
    }
}
