//! Prunes the tree of solutions in Louwsma's paper, on denominators 2^a k^b, to a *region*: one k,
//! any bound, and whether terms are distinct. The rule is part of the catalogue's file format.
//!
//! A node is an array whose row b has three *cells*, the numbers of terms 1/k^b, 1/(2k^b) and
//! 1/(4k^b). The last is the row's *unit*. A node that exceeds the bound is dropped, as no child
//! has a lower largest denominator. For distinct solutions, a node is kept if it leads to one
//! within the bound. A child differs only in the *tip*, the top two rows, so a table of tips tells
//! that. A node's `settled` is the row just under its tip, and *reducing* it gives its parent.

use std::collections::BTreeMap;

use num_traits::ToPrimitive;

use crate::family::K;
use crate::methods::constraints::Region;
use crate::paper::{Cell, Moves, Node, Row, Tip, repeats_a_term, term_count, units};
use crate::solution::Solution;

/// Keeps exactly the solutions of a region and their ancestors, whatever their n.
#[derive(Clone, Debug)]
pub(crate) struct Pruner {
    pub region: Region,
    pub moves: Moves,
    /// `None` unless the region has only distinct solutions.
    distinct_ancestors: Option<DistinctAncestors>,
    /// By row b: how many of the smallest allowed fraction cover 1/(4k^b). Empty with no bound.
    terms_per_unit: Vec<u64>,
}

impl Pruner {
    pub fn new(region: Region) -> Self {
        let Region { k, distinct, ceiling } = region;
        let moves = Moves::new(k);
        let distinct_ancestors = distinct.then(|| DistinctAncestors::new(k, &moves));
        let terms_per_unit = ceiling.descending(k).next().map_or(Vec::new(), |largest| {
            // The copies of the term in the cell `largest` that make 1/k^row, or 1 above its row.
            // `None` means overflow, which is certain for rows 64 apart.
            let copies = |row| match largest.row.checked_sub(row) {
                Some(row) if row < 64 => Cell { row, ..largest }.denominator(k).to_u64(),
                Some(_) => None,
                None => Some(1),
            };
            (0..=largest.row + 1).map(|row| copies(row).unwrap_or(u64::MAX).div_ceil(4)).collect()
        });
        Self { region, moves, distinct_ancestors, terms_per_unit }
    }

    /// Whether to keep a node whose parent is kept.
    #[inline]
    pub fn keeps(&self, node: &Node) -> bool {
        let Region { k, ceiling, .. } = self.region;
        match &self.distinct_ancestors {
            None => ceiling.admits(node.tip.largest_cell(k)),
            Some(ancestors) => {
                !repeats_a_term(node.settled)
                    && ancestors.least_largest(node.tip).is_some_and(|cell| ceiling.admits(cell))
            }
        }
    }

    /// Like [`keeps`](Self::keeps), for a solution whose parent is not known to be kept.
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

    /// An upper bound on n for the region's solutions at or under `node`; `u64::MAX` with no bound.
    /// At worst the whole tip turns into copies of the smallest allowed fraction.
    #[inline]
    pub fn most_terms(&self, node: &Node) -> u64 {
        let tip = node.tip;
        let Some(&per_top_unit) = self.terms_per_unit.get(tip.row) else { return u64::MAX };
        let lower_row = tip.row.saturating_sub(1);
        let mut most = units(tip.top)
            .saturating_mul(per_top_unit)
            .saturating_add(units(tip.below).saturating_mul(self.terms_per_unit[lower_row]));
        if self.region.distinct {
            // Distinct terms are at most three to a row.
            most = most.min(3 * (self.terms_per_unit.len() - lower_row) as u64);
        }
        most.saturating_add(u64::from(node.n) - term_count(tip.top) - term_count(tip.below))
    }
}

/// The tips that lead to a distinct solution, sorted by their [packed](pack_rows) form.
///
/// The subtree of a node depends on its tip alone. Reducing a distinct solution carries at most
/// three units (of 1/(4k^b)) into any row b, so its ancestors have only a few dozen different tips.
/// Reducing every distinct tip in turn finds them all.
///
/// With each tip is the least largest denominator among the distinct solutions that it leads to, as
/// a cell whose row is counted from the tip's lower row.
#[derive(Clone, Debug)]
struct DistinctAncestors(Vec<(u64, Cell)>);

impl DistinctAncestors {
    fn new(k: K, moves: &Moves) -> Self {
        // The eight rows with 0 or 1 in each cell. The first is empty, so it cannot be a top row.
        let distinct_rows = || (0..8).map(|bits| [bits & 1, bits >> 1 & 1, bits >> 2]);
        let tips = distinct_rows().flat_map(|b| distinct_rows().skip(1).map(move |t| (b, t)));
        let with_largest = |(below, top)| (below, top, Tip { row: 1, below, top }.largest_cell(k));
        let mut pending = Vec::from_iter(tips.map(with_largest));
        let mut least = BTreeMap::<u64, Cell>::new();
        while let Some((below, top, largest)) = pending.pop() {
            let Some(key) = pack_rows(below, top) else { continue };
            if least.get(&key).is_some_and(|known| known.rank(k) <= largest.rank(k)) {
                continue;
            }
            least.insert(key, largest);
            let mut rows = vec![below, top];
            moves.reduce(&mut rows);
            if let [below, top] = rows[..] {
                pending.push((below, top, largest));
            } else {
                // The top row is gone, and any distinct row may lie under the new one.
                let largest = Cell { row: largest.row + 1, ..largest };
                pending.extend(distinct_rows().map(|below| (below, rows[0], largest)));
            }
        }
        Self(least.into_iter().collect())
    }

    /// The least largest denominator of a distinct solution at or under a node with this tip, given
    /// that the rows below the tip repeat nothing. `None` if there is no such solution.
    #[inline]
    fn least_largest(&self, tip: Tip) -> Option<Cell> {
        let key = pack_rows(tip.below, tip.top)?;
        let (_, cell) = self.0[self.0.binary_search_by_key(&key, |&(key, _)| key).ok()?];
        Some(Cell { row: (tip.row + cell.row).checked_sub(1)?, ..cell })
    }
}

/// Packs a tip at 4 bits a cell. One that does not fit (`None`) leads to no distinct solution.
#[inline]
fn pack_rows(below: Row, top: Row) -> Option<u64> {
    let mut cells = below.into_iter().chain(top);
    cells.try_fold(0, |key, count| (count < 16).then_some(key << 4 | u64::from(count)))
}
