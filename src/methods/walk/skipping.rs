//! Counts the nodes of a walk without visiting them all, by memoising the sizes of subtrees. A
//! shard of a list finds its start this way, and `positions.rs` finds a node's rank in its level.
//!
//! A node is a solution with denominators 2^a k^b, as an array with a row for each b. Its children
//! come from the *moves* of Louwsma's paper, of which Move 1 splits a term into two halves. A
//! subtree depends only on its *shape*: the top two rows (the tip) of its root, and the number of
//! terms that may still be added. Once Move 1 has begun on the top row, the row below no longer
//! matters, nor do terms that later moves cannot reach. Leaving those out lets more shapes agree.
//!
//! The first subtree of each shape is walked and counted; later ones are stepped over whole. The
//! memo only saves time, so evicting from it never changes a result.

use hashbrown::HashMap;

use super::matches::Matches;
use super::pruner::Pruner;
use crate::paper::{EMPTY_ROW, Node, Row, Tip};
use crate::runtime::{MAX_TERMS, Result, Watch};

/// Subtrees with fewer nodes are walked again, which costs less than remembering them.
const LEAST_NODES_KEPT: u64 = 8;

/// Past this many shapes, some are evicted. The memo takes 35 MB, or twice that after removals.
const MOST_SHAPES: usize = 900_000;

/// How often a [chain](Shape::place_in_chain) of shapes may be halved by eviction.
const MOST_THINNINGS: u32 = 7;

const NODES_PER_REPORT: u64 = 1 << 14;

pub(crate) fn skip(matches: &mut Matches, count: u64, watch: &Watch) -> Result<()> {
    SubtreeSizes::default().pass(matches, count, watch).map(drop)
}

/// A depth-first walk, some of whose nodes count.
pub(super) trait CountingWalk {
    fn next_node(&mut self) -> Option<Node>;
    fn skip_children(&mut self);
    /// Whether `node`, which must be the current node, counts.
    fn counts(&self, node: &Node) -> bool;
    /// The memo's key. Nodes of one shape must have equally many counted nodes in their subtrees.
    fn shape(&self, node: &Node) -> Shape;
}

#[derive(Clone, Copy, Debug, Default)]
struct Size {
    counted: u64,
    /// All nodes, counted or not. It may wrap, as it only decides what is worth remembering.
    nodes: u64,
}

/// A subtree that the walk has entered and not yet left.
struct OpenSubtree {
    depth: u32,
    shape: Shape,
    /// What the walk had passed when it entered.
    before: Size,
}

/// The memo of the size of a subtree by its shape.
#[derive(Debug, Default)]
pub(super) struct SubtreeSizes {
    memo: HashMap<Shape, Size>,
    /// The rounds of eviction so far. Each makes [`is_worth_keeping`] stricter.
    evictions: u32,
    nodes_visited: u64,
}

impl SubtreeSizes {
    /// Moves `walk` past `most` nodes that count, or to its end. Returns how many it passed.
    pub fn pass(&mut self, walk: &mut impl CountingWalk, most: u64, watch: &Watch) -> Result<u64> {
        let mut entered = Vec::<OpenSubtree>::new();
        let mut passed = Size::default();
        while passed.counted < most {
            let node = walk.next_node();
            let depth = node.map_or(0, |node| node.depth);
            let is_left = |open: &mut OpenSubtree| open.depth >= depth;
            while let Some(OpenSubtree { shape, before, .. }) = entered.pop_if(is_left) {
                let nodes = passed.nodes.wrapping_sub(before.nodes);
                self.remember(shape, Size { counted: passed.counted - before.counted, nodes });
            }
            let Some(node) = node else { break };
            let shape = walk.shape(&node);
            let size = match self.memo.get(&shape) {
                Some(&size) if size.counted <= most - passed.counted => {
                    walk.skip_children();
                    size
                }
                _ => {
                    entered.push(OpenSubtree { depth: node.depth, shape, before: passed });
                    Size { counted: walk.counts(&node).into(), nodes: 1 }
                }
            };
            passed.counted += size.counted;
            passed.nodes = passed.nodes.wrapping_add(size.nodes);
            self.nodes_visited += 1;
            if self.nodes_visited.is_multiple_of(NODES_PER_REPORT) {
                watch.report(self.nodes_visited, 0)?;
            }
        }
        Ok(passed.counted)
    }

    fn remember(&mut self, shape: Shape, size: Size) {
        if is_worth_keeping(shape, size, self.evictions) {
            self.memo.insert(shape, size);
        }
        while self.memo.len() > MOST_SHAPES {
            self.evictions += 1;
            self.memo.retain(|&shape, &mut size| is_worth_keeping(shape, size, self.evictions));
        }
    }
}

/// Whether a shape belongs in the memo after so many rounds of eviction. The first rounds each drop
/// every other link of the chains, since a walk down a chain soon meets a link that is left. Each
/// later round doubles the least size of a subtree that is kept.
fn is_worth_keeping(shape: Shape, size: Size, evictions: u32) -> bool {
    let thinnings = evictions.min(MOST_THINNINGS);
    size.nodes.unbounded_shr(evictions - thinnings) >= LEAST_NODES_KEPT
        && shape.place_in_chain().is_none_or(|place| place.trailing_zeros() >= thinnings)
}

/// All that decides what lies under a node: nodes of one shape have the same subtree, move for
/// move. It packs eight numbers of 16 bits, from the highest: the index of the top row, the spare
/// terms, the top row's three cells, and the three below them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shape(u128);

impl Shape {
    /// The shape of a kept node under which `spare_terms` may be added (`None`: up to the bound).
    /// Rows from `first_uniform_row` up are alike but for the bound. A lower row may have limits on
    /// copies, so a tip that includes one is not simplified.
    pub fn of(
        pruner: &Pruner,
        mut tip: Tip,
        spare_terms: Option<u32>,
        first_uniform_row: usize,
    ) -> Self {
        // With no bound, the height of a tip that lies wholly in the uniform rows does not matter.
        if pruner.region.ceiling.row_count().is_none() {
            tip.row = tip.row.min(first_uniform_row + 1);
        }
        if !pruner.region.distinct && tip.row > first_uniform_row {
            tip = usable_part(pruner, tip, spare_terms.unwrap_or(MAX_TERMS));
        }
        // The limit on terms keeps each of these within 16 bits.
        let numbers = [tip.row as u32, spare_terms.unwrap_or(0)];
        let numbers = numbers.into_iter().chain(tip.top).chain(tip.below);
        Self(numbers.fold(0, |packed, number| packed << 16 | u128::from(number)))
    }

    /// The shape's place in a *chain*, a long path of splits by Move 1, along which this number
    /// changes by 1 at each step. `None` if the shape is in no chain.
    fn place_in_chain(self) -> Option<u32> {
        let [spare_terms, wholes, halves, quarters] =
            [6, 5, 4, 3].map(|place| u32::from((self.0 >> (16 * place)) as u16));
        let place = if spare_terms > 0 { spare_terms } else { wholes + halves };
        is_splitting([wholes, halves, quarters]).then_some(place)
    }
}

/// Whether Move 1 has begun on a top row, whose cells count 1/k^b, its halves and its quarters.
/// From then on no move adds to it from the row below.
fn is_splitting([_, halves, quarters]: Row) -> bool {
    halves > 1 || quarters > 1
}

/// The tip without the terms that no expansion can reach.
fn usable_part(pruner: &Pruner, tip: Tip, spare_terms: u32) -> Tip {
    if !is_splitting(tip.top) {
        return Tip { below: pruner.moves.usable_part(tip.below, spare_terms), ..tip };
    }
    // Each cell of the top row can lose terms in three ways: to splits by Move 1, one to start a
    // new row, and the `usable` ones to moves that then add to that row. Move 1 never splits
    // column 2, and stops splitting column 0 once it has split column 1 (so `top[2]` ≥ 2).
    let splits = [if tip.top[2] < 2 { spare_terms } else { 0 }, spare_terms, 0];
    let usable = pruner.moves.usable_part(tip.top, spare_terms);
    let top = [0, 1, 2].map(|column| tip.top[column].min(splits[column] + 1 + usable[column]));
    Tip { top, below: EMPTY_ROW, ..tip }
}

impl CountingWalk for Matches {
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
        let first_uniform_row = self.guide.as_ref().map_or(0, |guide| guide.first_uniform_row());
        Shape::of(self.walk.pruner(), node.tip, spare_terms, first_uniform_row)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::K;
    use crate::methods::walk::matches::Walk;
    use crate::solve::Filter;

    #[test]
    fn counting_by_shapes_agrees_with_the_counter() {
        let levels = (3..=40).filter_map(|k| Some((K::new(k).ok()?, 14 + 3 * k / 2)));
        for (k, n) in levels.chain([201, 202, 203, 204].map(|k| (K::new(k).unwrap(), 230))) {
            let filter = Filter::new().k([k]).n([n - 3, n]);
            for filter in [filter.clone().under(3 * u64::from(k.get()).pow(2)), filter] {
                let walk = Walk::from_root(filter.region(k), n);
                let mut matches = Matches::new(walk, filter.ns.iter().copied().collect(), None);
                let passed =
                    SubtreeSizes::default().pass(&mut matches, u64::MAX, &Watch::default());
                let counted = crate::solve::count(&filter).unwrap();
                assert_eq!(counted, passed.unwrap().into(), "{filter:?}");
            }
        }
    }
}
