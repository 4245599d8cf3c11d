//! The size of each level of a distinct-only catalogue, linking ancestors included.

use std::collections::{HashMap, VecDeque};

use super::pruner::Pruner;
use crate::Solution;
use crate::paper::algorithm::Node;
use crate::paper::array::{Cell, EMPTY_ROW, Tip};
use crate::scope::region::Region;

/// The kept nodes with one n.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    /// Saturates at a number that no file could hold.
    pub nodes: u128,
    pub largest: Option<Cell>,
}

/// Yields a tally for n = 1, 2, …, `max_n`.
///
/// Nodes with the same tip have the same kept subtree, so they are counted together. That is
/// quick for distinct solutions, whose ancestors have few tips.
pub(crate) struct LevelTallies {
    pruner: Pruner,
    max_n: u32,
    n: u32,
    /// For n + 1, n + 2, …: the number of nodes with each tip, from parents seen so far.
    ahead: VecDeque<HashMap<Tip, u128>>,
}

impl LevelTallies {
    pub fn new(region: Region, max_n: u32) -> Self {
        let pruner = Pruner::new(region);
        let root = Node::of(Solution::root(region.k).multiplicities(), 0);
        let first = pruner.keeps(&root).then_some((root.tip, 1)).into_iter().collect();
        Self { pruner, max_n, n: 0, ahead: VecDeque::from([first]) }
    }
}

impl Iterator for LevelTallies {
    type Item = Tally;

    fn next(&mut self) -> Option<Tally> {
        if self.n == self.max_n {
            return None;
        }
        self.n += 1;
        let k = self.pruner.region.k;
        let mut tally = Tally::default();
        for (tip, count) in self.ahead.pop_front().unwrap_or_default() {
            tally.nodes = tally.nodes.saturating_add(count);
            let cells = tally.largest.into_iter().chain([tip.largest_cell(k)]);
            tally.largest = cells.max_by_key(|cell| cell.rank(k));
            let node = Node { tip, settled: EMPTY_ROW, n: self.n, depth: 0, move_id: None };
            for child in self.pruner.children(node, self.max_n) {
                let distance = (child.n - self.n) as usize;
                self.ahead.resize_with(self.ahead.len().max(distance), HashMap::new);
                let nodes = self.ahead[distance - 1].entry(child.tip).or_default();
                *nodes = nodes.saturating_add(count);
            }
        }
        Some(tally)
    }
}
