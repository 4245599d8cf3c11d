//! The part of the tree that a region keeps.

use num_traits::ToPrimitive;

use super::distinct_ancestors::DistinctAncestors;
use crate::Solution;
use crate::paper::algorithm::Node;
use crate::paper::array::{Cell, repeats_a_term, term_count, units};
use crate::paper::moves::Moves;
use crate::scope::region::Region;

/// Keeps exactly the solutions of a region and their ancestors, whatever their n.
#[derive(Clone, Debug)]
pub(crate) struct Pruner {
    pub region: Region,
    pub moves: Moves,
    links: Option<DistinctAncestors>,
    /// By row b: how many copies of the largest denominator make 1/(4k^b), rounded up.
    /// Empty without a bound.
    terms_per_unit: Vec<u64>,
}

impl Pruner {
    pub fn new(region: Region) -> Self {
        let Region { k, distinct, ceiling } = region;
        let moves = Moves::new(k);
        let links = distinct.then(|| DistinctAncestors::new(k, &moves));
        let terms_per_unit = ceiling.descending(k).next().map_or(Vec::new(), |largest| {
            let copies = |row| match largest.row.checked_sub(row) {
                Some(row) if row < 64 => Cell { row, ..largest }.denominator(k).to_u64(),
                Some(_) => None,
                None => Some(1),
            };
            (0..=largest.row + 1).map(|row| copies(row).unwrap_or(u64::MAX).div_ceil(4)).collect()
        });
        Self { region, moves, links, terms_per_unit }
    }

    /// Whether to keep a node whose parent is kept.
    #[inline]
    pub fn keeps(&self, node: &Node) -> bool {
        let Region { k, ceiling, .. } = self.region;
        match &self.links {
            // The largest denominator never falls along an expansion.
            None => ceiling.admits(node.tip.largest_cell(k)),
            Some(links) => {
                !repeats_a_term(node.settled)
                    && links.nearest_distinct(node.tip).is_some_and(|cell| ceiling.admits(cell))
            }
        }
    }

    /// Whether to keep a solution of whose ancestors nothing is known.
    pub fn keeps_solution(&self, solution: &Solution) -> bool {
        let mut settled = solution.multiplicities().iter().rev().skip(2);
        !(self.region.distinct && settled.any(|&row| repeats_a_term(row)))
            && self.keeps(&Node::of(solution.multiplicities(), 0))
    }

    /// The kept children with at most `max_n` terms, in the order of the walk.
    #[inline]
    pub fn children(&self, node: Node, max_n: u32) -> impl DoubleEndedIterator<Item = Node> {
        node.children(&self.moves, max_n).filter(|child| self.keeps(child))
    }

    /// No solution of the region at or under `node` has more terms than this.
    #[inline]
    pub fn most_terms(&self, node: &Node) -> u64 {
        let tip = node.tip;
        let Some(&per_top_unit) = self.terms_per_unit.get(tip.row) else { return u64::MAX };
        let lower_row = tip.row.saturating_sub(1);
        let mut most = units(tip.top)
            .saturating_mul(per_top_unit)
            .saturating_add(units(tip.below).saturating_mul(self.terms_per_unit[lower_row]));
        if self.region.distinct {
            most = most.min(3 * (self.terms_per_unit.len() - lower_row) as u64);
        }
        most.saturating_add(u64::from(node.n) - term_count(tip.top) - term_count(tip.below))
    }
}
