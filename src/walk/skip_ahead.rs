//! Passing over the first matches of a walk without visiting them all.
//!
//! Nodes of one shape have the same subtree. The first of each shape is walked and its matches
//! are counted; later ones are stepped over whole. What is remembered only saves time, so
//! forgetting some of it never changes where the walk ends up.

use std::collections::HashMap;

use super::matches::Matches;
use crate::paper::algorithm::Node;
use crate::paper::array::Tip;

/// Smaller subtrees are walked again, which costs less than remembering them.
const LEAST_SIZE_KEPT: u64 = 8;

/// Past this many shapes, those with the smaller subtrees are forgotten.
const MOST_SHAPES: usize = 800_000;

/// All that decides which matches lie at and under a node.
type Shape = (Tip, u32);

fn shape(matches: &Matches, node: &Node) -> Shape {
    let pruner = matches.walk.pruner();
    let mut tip = node.tip;
    if pruner.region.ceiling.row_count().is_none() {
        tip.row = tip.row.min(1);
    }
    // With n left open, the bound ends the walk, and n decides nothing.
    let Some(&max_n) = matches.ns.last() else { return (tip, 0) };
    if !pruner.region.distinct {
        tip.below = pruner.moves.usable_part(tip.below, max_n - node.n);
    }
    (tip, node.n)
}

/// Moves `matches` on by `count`, or to its end.
pub(crate) fn skip(matches: &mut Matches, count: u64) {
    let mut sizes = HashMap::<Shape, u64>::new();
    let mut least_size = LEAST_SIZE_KEPT;
    // The subtrees that the walk is in: their depth, shape, and the position at which they began.
    let mut entered = Vec::<(u32, Shape, u64)>::new();
    let mut position = 0;
    while position < count {
        let Some(node) = matches.next_node() else { return };
        while let Some((_, shape, start)) = entered.pop_if(|(depth, ..)| *depth >= node.depth) {
            sizes.extend((position - start >= least_size).then_some((shape, position - start)));
        }
        while sizes.len() > MOST_SHAPES {
            least_size = least_size.saturating_mul(2);
            sizes.retain(|_, size| *size >= least_size);
        }
        let shape = shape(matches, &node);
        if let Some(size) = sizes.get(&shape).filter(|&&size| size <= count - position) {
            position += size;
            matches.walk.skip_children();
        } else {
            entered.push((node.depth, shape, position));
            position += u64::from(matches.is_match(&node));
        }
    }
}
