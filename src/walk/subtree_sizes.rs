//! Counting the nodes of a walk without visiting them all.
//!
//! The first subtree of each shape is walked and counted; later ones are stepped over whole. What
//! is remembered only saves time, so forgetting some of it never changes a result.

use hashbrown::HashMap;

use super::shape::Shape;
use crate::Result;
use crate::paper::algorithm::Node;
use crate::progress::Watch;

/// Subtrees with fewer nodes are walked again, which costs less than remembering them.
const LEAST_NODES_KEPT: u64 = 8;

/// Past this many shapes, some are forgotten. Their table takes 35 MB, or twice that once some
/// have been removed.
const MOST_SHAPES: usize = 900_000;

/// Chains keep at least one link in 2 to this power.
const MOST_THINNINGS: u32 = 7;

const STEPS_PER_REPORT: u64 = 1 << 14;

/// A depth-first walk, some of whose nodes count.
pub(super) trait Counted {
    fn next_node(&mut self) -> Option<Node>;
    fn skip_children(&mut self);
    /// Whether the node that the walk is at counts.
    fn counts(&self, node: &Node) -> bool;
    /// Nodes of one shape must have as many that count at and under them.
    fn shape(&self, node: &Node) -> Shape;
}

#[derive(Clone, Copy, Debug, Default)]
struct Size {
    counted: u64,
    /// Wraps, as it only decides what is worth remembering.
    nodes: u64,
}

#[derive(Debug, Default)]
pub(super) struct SubtreeSizes {
    known: HashMap<Shape, Size>,
    /// How often shapes have been forgotten.
    purges: u32,
    steps: u64,
}

impl SubtreeSizes {
    /// Moves `walk` past `most` nodes that count, or to its end. Gives how many it passed.
    pub fn pass(&mut self, walk: &mut impl Counted, most: u64, watch: &Watch) -> Result<u64> {
        // The subtrees that the walk is in: their depth, their shape, and what came before them.
        let mut entered = Vec::<(u32, Shape, Size)>::new();
        let mut passed = Size::default();
        while passed.counted < most {
            let node = walk.next_node();
            let depth = node.map_or(0, |node| node.depth);
            while let Some((_, shape, before)) = entered.pop_if(|(top, ..)| *top >= depth) {
                let nodes = passed.nodes.wrapping_sub(before.nodes);
                self.remember(shape, Size { counted: passed.counted - before.counted, nodes });
            }
            let Some(node) = node else { break };
            let shape = walk.shape(&node);
            let size = match self.known.get(&shape) {
                Some(&size) if size.counted <= most - passed.counted => {
                    walk.skip_children();
                    size
                }
                _ => {
                    entered.push((node.depth, shape, passed));
                    Size { counted: walk.counts(&node).into(), nodes: 1 }
                }
            };
            passed.counted += size.counted;
            passed.nodes = passed.nodes.wrapping_add(size.nodes);
            self.steps += 1;
            if self.steps.is_multiple_of(STEPS_PER_REPORT) {
                watch.report(self.steps, 0)?;
            }
        }
        Ok(passed.counted)
    }

    fn remember(&mut self, shape: Shape, size: Size) {
        if is_worth_keeping(shape, size, self.purges) {
            self.known.insert(shape, size);
        }
        while self.known.len() > MOST_SHAPES {
            self.purges += 1;
            self.known.retain(|&shape, &mut size| is_worth_keeping(shape, size, self.purges));
        }
    }
}

/// The first purges each drop every other link of the chains, since a walk down one soon meets a
/// link that is left. Later ones drop the smaller subtrees.
fn is_worth_keeping(shape: Shape, size: Size, purges: u32) -> bool {
    let thinnings = purges.min(MOST_THINNINGS);
    size.nodes.unbounded_shr(purges - thinnings) >= LEAST_NODES_KEPT
        && shape.place_in_chain().is_none_or(|place| place.trailing_zeros() >= thinnings)
}
