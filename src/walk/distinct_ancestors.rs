//! Which nodes lead to a distinct solution.
//!
//! The subtree of a node depends on its tip alone. Reducing a distinct solution carries at most
//! three units into any row, so its ancestors have only a few dozen different tips. Reducing
//! every distinct tip in turn finds them all.

use std::collections::BTreeMap;

use crate::K;
use crate::paper::array::{Cell, Row, Tip};
use crate::paper::moves::Moves;

/// For each tip that leads to a distinct solution, the least largest denominator among the
/// solutions that it leads to, as a cell whose row is counted from the tip's lower row.
#[derive(Clone, Debug)]
pub(crate) struct DistinctAncestors(Vec<(u64, Cell)>);

impl DistinctAncestors {
    pub fn new(k: K, moves: &Moves) -> Self {
        let distinct_rows = || (0..8).map(|bits| [bits & 1, bits >> 1 & 1, bits >> 2]);
        let mut pending = Vec::new();
        for (below, top) in
            distinct_rows().flat_map(|b| distinct_rows().skip(1).map(move |t| (b, t)))
        {
            pending.push((below, top, Tip { row: 1, below, top }.largest_cell(k)));
        }
        let mut least = BTreeMap::<u64, Cell>::new();
        while let Some((below, top, largest)) = pending.pop() {
            let Some(key) = key(below, top) else { continue };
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

    /// The least largest denominator of a distinct solution at or under a node with this tip,
    /// given that its lower rows repeat nothing.
    #[inline]
    pub fn nearest_distinct(&self, tip: Tip) -> Option<Cell> {
        let key = key(tip.below, tip.top)?;
        let (_, cell) = self.0[self.0.binary_search_by_key(&key, |&(key, _)| key).ok()?];
        Some(Cell { row: (tip.row + cell.row).checked_sub(1)?, ..cell })
    }
}

/// Packs two rows. No tip with a cell too large to pack leads to a distinct solution.
#[inline]
fn key(below: Row, top: Row) -> Option<u64> {
    let mut cells = below.into_iter().chain(top);
    cells.try_fold(0, |key, count| (count < 16).then_some(key << 4 | u64::from(count)))
}
