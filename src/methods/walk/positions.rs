//! Ranks the nodes of a tree of solutions within their *levels*, those with equally many terms n,
//! in the order of the depth-first walk. `tree/numbering.rs` turns the ranks into ids.
//!
//! A separate walk follows the solutions that it is asked about, and counts the nodes of each level
//! as it passes them. To a solution that is far ahead it *jumps*: it goes straight down from the
//! root, and `skipping.rs` counts the subtrees that it steps over.

use super::matches::Walk;
use super::pruner::Pruner;
use super::skipping::{CountingWalk, Shape, SubtreeSizes};
use crate::methods::constraints::Region;
use crate::paper::{Node, PendingNodes, Row, Tip};
use crate::runtime::{Result, Watch};
use crate::solution::Solution;

/// A jump costs about as much as visiting this many nodes for each term.
const JUMP_COST_PER_TERM: u32 = 32;

/// A node's level, and the number of that level's nodes that the walk meets before it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub n: u32,
    pub rank: u64,
}

/// Finds the positions of solutions of one region. No level up to `max_n` may have 2^63 nodes.
#[derive(Debug)]
pub(crate) struct Positions {
    /// A walk that has not started, from which each jump begins.
    at_root: Walk,
    walk: Walk,
    max_n: u32,
    /// By n: the nodes visited since the last jump began.
    visited: Vec<u64>,
    /// The current node and its ancestors, by depth, ranked among the visited nodes.
    path: Vec<Position>,
    /// The roots of the subtrees that the last jump stepped over.
    stepped_over: Vec<Node>,
    /// By n: the number of nodes in the subtrees of `stepped_over`, counted when first needed.
    unvisited: Vec<Option<u64>>,
    sizes: SubtreeSizes,
}

impl Positions {
    pub fn new(region: Region, max_n: u32) -> Self {
        let walk = Walk::from_root(region, max_n);
        Self {
            at_root: walk.clone(),
            walk,
            max_n,
            visited: vec![0; max_n as usize + 1],
            path: Vec::new(),
            stepped_over: Vec::new(),
            unvisited: vec![None; max_n as usize + 1],
            sizes: SubtreeSizes::default(),
        }
    }

    /// The positions of `solution` and of its parent, if any. Calls are quickest in the order of
    /// the walk. Panics if the region does not keep the solution.
    #[inline]
    pub fn find(
        &mut self,
        solution: &Solution,
        watch: &Watch,
    ) -> Result<(Position, Option<Position>)> {
        let is_kept = self.walk_to(solution) || self.jump_to(solution.multiplicities());
        assert!(is_kept, "only solutions of the region are numbered");
        let depth = self.path.len() - 1;
        let parent = depth.checked_sub(1).map(|above| self.in_level(self.path[above], watch));
        Ok((self.in_level(self.path[depth], watch)?, parent.transpose()?))
    }

    /// Walks on to `solution`. Returns false if that has not been met for the cost of a jump.
    #[inline]
    fn walk_to(&mut self, solution: &Solution) -> bool {
        let rows = solution.multiplicities();
        let tip = Tip::of(rows);
        for _ in 0..JUMP_COST_PER_TERM * self.max_n {
            let Some(node) = self.walk.advance() else { break };
            self.visit(&node);
            if node.tip == tip && self.walk.record().solution.multiplicities() == rows {
                return true;
            }
        }
        false
    }

    /// Restarts the walk and goes straight down to the array `rows`. False if that is pruned.
    fn jump_to(&mut self, rows: &[Row]) -> bool {
        let mut rows = rows.to_vec();
        let mut ancestors = vec![Tip::of(&rows)];
        while self.walk.pruner().moves.reduce(&mut rows).is_some() {
            ancestors.push(Tip::of(&rows));
        }
        self.walk.clone_from(&self.at_root);
        self.visited.fill(0);
        self.unvisited.fill(None);
        self.stepped_over.clear();
        while let Some(&wanted) = ancestors.last() {
            let Some(node) = self.walk.advance() else { return false };
            if node.tip == wanted {
                self.visit(&node);
                ancestors.pop();
            } else {
                self.stepped_over.push(node);
                self.walk.skip_children();
            }
        }
        true
    }

    #[inline]
    fn visit(&mut self, node: &Node) {
        let visited = &mut self.visited[node.n as usize];
        self.path.truncate(node.depth as usize);
        self.path.push(Position { n: node.n, rank: *visited });
        *visited += 1;
    }

    /// Turns a rank among the visited nodes into a rank in the whole level. This is right for an
    /// ancestor too: what was stepped over under it has more terms, so adds nothing to its level.
    #[inline]
    fn in_level(&mut self, Position { n, rank }: Position, watch: &Watch) -> Result<Position> {
        let unvisited = match self.unvisited[n as usize] {
            Some(unvisited) => unvisited,
            None => self.count_unvisited(n, watch)?,
        };
        Ok(Position { n, rank: rank + unvisited })
    }

    fn count_unvisited(&mut self, n: u32, watch: &Watch) -> Result<u64> {
        let pruner = self.walk.pruner();
        let count_under = |&top: &Node| {
            let mut level = LevelWalk { pruner, pending: PendingNodes::new(Some(top), n), n };
            self.sizes.pass(&mut level, u64::MAX, watch)
        };
        let count = self.stepped_over.iter().map(count_under).sum::<Result<u64>>()?;
        self.unvisited[n as usize] = Some(count);
        Ok(count)
    }
}

/// A walk that counts the kept nodes with exactly `n` terms.
struct LevelWalk<'a> {
    pruner: &'a Pruner,
    pending: PendingNodes,
    n: u32,
}

impl CountingWalk for LevelWalk<'_> {
    fn next_node(&mut self) -> Option<Node> {
        let Self { pruner, n, .. } = *self;
        let reaches = |node: &Node| pruner.keeps(node) && pruner.most_terms(node) >= n.into();
        self.pending.advance(&pruner.moves, reaches)
    }

    fn skip_children(&mut self) {
        self.pending.skip_children();
    }

    fn counts(&self, node: &Node) -> bool {
        node.n == self.n
    }

    fn shape(&self, node: &Node) -> Shape {
        Shape::of(self.pruner, node.tip, Some(self.n - node.n), 0)
    }
}
