//! Counts the rows in each level (one last base k, n terms) of a catalogue, without making them.
//!
//! A build plans by these sizes, and `verify` compares a file with them. Most are counts of
//! solutions. But a distinct-only file of the family 2^a k^b also holds *linking ancestors*, which
//! repeat a term yet lead to a distinct solution, so there the nodes of the tree are counted.

use std::collections::{HashMap, VecDeque};

use num_bigint::BigUint;

use super::kind::Tree;
use crate::family::{Advised, Scope};
use crate::methods::constraints::Region;
use crate::methods::walk::Pruner;
use crate::paper::{Cell, EMPTY_ROW, Node, Tip};
use crate::runtime::Watch;
use crate::solution::Solution;
use crate::solve::Question;

#[derive(Clone, Debug)]
pub(crate) struct LevelSize {
    pub n: u32,
    /// The number of rows, linking ancestors included.
    pub rows: BigUint,
    /// The number of rows that repeat no term.
    pub distinct: BigUint,
    /// The cell of the largest denominator, where the level has linking ancestors.
    pub largest: Option<Cell>,
}

/// One value for each of n = 1, 2, …. The values may be computed only as they are read.
pub(crate) type ByLevel<T> = Box<dyn Iterator<Item = T>>;

impl Tree {
    /// The sizes of the levels up to `max_n`. `question` asks for all of the catalogue's scope.
    pub fn level_sizes(
        self,
        question: &Question,
        max_n: u32,
        watch: &Watch,
    ) -> Advised<ByLevel<LevelSize>> {
        let rows = self.row_counts(question, max_n, watch)?.zip(1..);
        let size = |((rows, largest), n), distinct| LevelSize { n, rows, distinct, largest };
        if question.scope.distinct && !self.has_linking_ancestors() {
            return Ok(Box::new(rows.map(move |level| size(level.clone(), level.0.0))));
        }
        let scope = Scope { distinct: true, ..question.scope.clone() };
        let distinct = Question::within(question.equation(), &scope, question.k())?;
        let sizes = rows.zip(distinct.counts_up_to(max_n, watch)?);
        Ok(Box::new(sizes.map(move |(level, distinct)| size(level, distinct))))
    }

    /// Like [`level_sizes`](Self::level_sizes), but yields only each level's `rows` and `largest`.
    pub(super) fn row_counts(
        self,
        question: &Question,
        max_n: u32,
        watch: &Watch,
    ) -> Advised<ByLevel<(BigUint, Option<Cell>)>> {
        if question.scope.distinct && self.has_linking_ancestors() {
            return Ok(Box::new(KeptNodeCounts::new(question.region(), max_n)));
        }
        Ok(Box::new(question.counts_up_to(max_n, watch)?.map(|rows| (rows, None))))
    }
}

/// Yields, for n = 1, 2, …, `max_n`, the number of nodes that a [`Pruner`] keeps and the cell of
/// their largest denominator. The count saturates at a number that no file could hold.
///
/// A node's *tip* is the top two rows of its array of multiplicities. Nodes with the same tip have
/// the same kept subtree, so they are counted together. Linking ancestors have few tips.
struct KeptNodeCounts {
    pruner: Pruner,
    max_n: u32,
    n: u32,
    /// For n + 1, n + 2, …: the number of nodes with each tip, from parents seen so far.
    later_levels: VecDeque<HashMap<Tip, u128>>,
}

impl KeptNodeCounts {
    fn new(region: Region, max_n: u32) -> Self {
        let pruner = Pruner::new(region);
        let root = Node::of(Solution::root(region.k).multiplicities(), 0);
        let first = pruner.keeps(&root).then_some((root.tip, 1)).into_iter().collect();
        Self { pruner, max_n, n: 0, later_levels: VecDeque::from([first]) }
    }
}

impl Iterator for KeptNodeCounts {
    type Item = (BigUint, Option<Cell>);

    fn next(&mut self) -> Option<Self::Item> {
        if self.n == self.max_n {
            return None;
        }
        self.n += 1;
        let k = self.pruner.region.k;
        let (mut total, mut largest) = (0u128, None);
        for (tip, count) in self.later_levels.pop_front().unwrap_or_default() {
            total = total.saturating_add(count);
            let cells = largest.into_iter().chain([tip.largest_cell(k)]);
            largest = cells.max_by_key(|cell: &Cell| cell.rank(k));
            let node = Node { tip, settled: EMPTY_ROW, n: self.n, depth: 0, move_id: None };
            for child in self.pruner.children(node, self.max_n) {
                let distance = (child.n - self.n) as usize;
                self.later_levels.resize_with(self.later_levels.len().max(distance), HashMap::new);
                let nodes = self.later_levels[distance - 1].entry(child.tip).or_default();
                *nodes = nodes.saturating_add(count);
            }
        }
        Some((total.into(), largest))
    }
}
