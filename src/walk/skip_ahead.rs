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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::walk::pruned_walk::Walk;
    use crate::{Filter, K};

    #[test]
    fn counting_by_shapes_agrees_with_the_counter() {
        let levels = (3..=40).filter_map(|k| Some((K::new(k).ok()?, 14 + 3 * k / 2)));
        for (k, n) in levels.chain([201, 202, 203, 204].map(|k| (K::new(k).unwrap(), 230))) {
            let filter = Filter::new().k([k]).n([n - 3, n]);
            for filter in [filter.clone().under(3 * u64::from(k.get()).pow(2)), filter] {
                let walk = Walk::from_root(filter.region(k), n);
                let mut matches = Matches::new(walk, filter.ns.clone(), None);
                let passed =
                    SubtreeSizes::default().pass(&mut matches, u64::MAX, &Watch::default());
                assert_eq!(crate::count(&filter).unwrap(), passed.unwrap().into(), "{filter:?}");
            }
        }
    }
}
