//! Sets up the walk of the tree of solutions in Louwsma's paper, for lists and drawn trees.
//!
//! If the question requires or forbids denominators, a [`Guide`] prunes the subtrees with no match.
//! A solution is an array whose row b counts the denominators k^b, 2k^b and 4k^b, so each named
//! denominator is a *cell*. A *move* to a child changes only the top two rows, the *tip*. So prune
//! if a lower cell is wrong, or if the sum of the tip cannot be split as the question asks.

use std::sync::Arc;

use super::question::Question;
use crate::family::K;
use crate::methods::constraints::{Conditions, Copies};
use crate::methods::rows::{Layout, Tables};
use crate::methods::useful_ns;
use crate::methods::walk::{Guide, Matches, Walk};
use crate::paper::{Cell, Node, term_count, units};
use crate::runtime::Watch;
use crate::solution::{Record, Solution};

/// Walks the matches of at most `max_n` terms at and under `start`, in the paper's family only.
pub(crate) fn walk(question: &Question, start: Record, max_n: u32, watch: &Watch) -> Matches {
    let conditions = question.product();
    let walk = Walk::from(start, question.region(), max_n);
    let mut matches = Matches::new(walk, question.ns.clone(), question.trivial);
    if conditions.names_a_denominator() {
        let ns = useful_ns(conditions, (1..=max_n).filter(|&n| question.admits_n(n)));
        matches.guide = Some(Arc::new(NamedCells::new(conditions, ns, watch)));
    }
    matches
}

/// The guide for a question that requires or forbids some denominators.
#[derive(Debug)]
struct NamedCells {
    k: K,
    /// The cell of each named denominator with its allowed copies, by ascending row.
    cells: Vec<(Cell, Copies)>,
    highest_required_row: usize,
    /// The numbers of terms that a match may have, ascending. Empty if nothing matches.
    ns: Vec<u32>,
    /// The counter's tables, which tell whether the rows from a given one up can make a given sum
    /// with so many terms. `None` if there is no room for them, and the walk then prunes less.
    tables: Option<Tables<bool>>,
}

impl NamedCells {
    fn new(conditions: &Conditions, mut ns: Vec<u32>, watch: &Watch) -> Self {
        let cell = |term| (Cell::of_term(&term), conditions.copies(&term));
        let mut cells = Vec::from_iter(conditions.named().map(cell));
        cells.sort_by_key(|(cell, _)| cell.row);
        let required = cells.iter().rfind(|(_, copies)| copies.least > 0);
        let highest_required_row = required.map_or(0, |(cell, _)| cell.row);
        // `can_fill` does not take the condition that some term uses k.
        let any_kind = conditions.of_any_kind();
        let layout = ns.last().and_then(|&n| Layout::new(&any_kind, Some(n)));
        let tables = layout.and_then(|layout| Tables::new(layout, &ns, "listing", watch).ok());
        // A whole solution sums to 1, which is 4 units of row 0.
        ns.retain(|&n| tables.as_ref().is_none_or(|tables| tables.can_fill(0, 4, n)));
        Self { k: conditions.bases.k(), cells, highest_required_row, ns, tables }
    }
}

impl Guide for NamedCells {
    fn may_lead_on(&self, node: &Node, solution: &Solution) -> bool {
        let (tip, k) = (node.tip, u64::from(self.k.get()));
        let Some(&max_n) = self.ns.last() else { return false };
        // Every named cell was already below the tip in an ancestor, and was checked there.
        if tip.row > self.first_uniform_row() {
            return true;
        }
        // The row under the top can still lose terms, and lower ones never change.
        let mut under_top = self.cells.iter().take_while(|(cell, _)| cell.row < tip.row);
        let cells_allow = under_top.all(|(cell, copies)| match solution.multiplicity(*cell) {
            count if cell.row + 1 == tip.row => count >= copies.least,
            count => copies.admits(count),
        });
        // No move that opens a row adds fewer terms than this.
        let terms_per_row = (k / 4).max(2) - 1;
        let rows_to_open = self.highest_required_row.saturating_sub(tip.row) as u64;
        if !cells_allow || u64::from(node.n) + rows_to_open * terms_per_row > max_n.into() {
            return false;
        }
        let Some((tables, row)) = self.tables.as_ref().zip(tip.row.checked_sub(1)) else {
            return true;
        };
        // The sum of the tip, in units of its lower row, must be made anew from that row up.
        let tip_units = (units(tip.below) + units(tip.top) / k) as usize;
        let terms_under_tip = node.n - (term_count(tip.below) + term_count(tip.top)) as u32;
        let ns = &self.ns[self.ns.partition_point(|&n| n < node.n)..];
        ns.iter().any(|n| tables.can_fill(row, tip_units, n - terms_under_tip))
    }

    fn admits(&self, solution: &Solution) -> bool {
        self.cells.iter().all(|(cell, copies)| copies.admits(solution.multiplicity(*cell)))
    }

    fn first_uniform_row(&self) -> usize {
        // A named cell can change until it is under the tip, which takes two more rows.
        self.cells.last().map_or(0, |(cell, _)| cell.row + 2)
    }
}
