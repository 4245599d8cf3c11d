//! The paper's walk for a filter, steered past the subtrees that named denominators rule out.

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

/// The matches of a question in the paper's family, from `start` down to `max_n` terms.
pub(crate) fn walk(question: &Question, start: Record, max_n: u32, watch: &Watch) -> Matches {
    let (walk, conditions) = (Walk::from(start, question.region(), max_n), question.product());
    let mut matches = Matches::new(walk, question.ns.clone(), question.trivial);
    if conditions.names_a_denominator() {
        let ns = useful_ns(conditions, (1..=max_n).filter(|&n| question.admits_n(n)));
        matches.guide = Some(Arc::new(NamedCells::new(conditions, ns, watch)));
    }
    matches
}

#[derive(Debug)]
struct NamedCells {
    k: K,
    /// By ascending row.
    cells: Vec<(Cell, Copies)>,
    highest_required_row: usize,
    /// Empty if nothing matches.
    ns: Vec<u32>,
    /// Whether the rows from any one up can be filled. Without room for it, the walk is slower.
    tables: Option<Tables<bool>>,
}

impl NamedCells {
    fn new(conditions: &Conditions, mut ns: Vec<u32>, watch: &Watch) -> Self {
        let mut cells = Vec::from_iter(
            conditions.named().map(|term| (Cell::of_term(&term), conditions.copies(&term))),
        );
        cells.sort_by_key(|(cell, _)| cell.row);
        let required = cells.iter().rfind(|(_, copies)| copies.least > 0);
        let highest_required_row = required.map_or(0, |(cell, _)| cell.row);
        let (k, any_kind) = (conditions.bases.k(), conditions.with_trivial());
        let layout = ns.last().and_then(|&n| Layout::new(&any_kind, Some(n)));
        let tables = layout.and_then(|layout| Tables::new(layout, &ns, "listing", watch).ok());
        ns.retain(|&n| tables.as_ref().is_none_or(|tables| tables.can_fill(0, 4, n)));
        Self { k, cells, highest_required_row, ns, tables }
    }
}

impl Guide for NamedCells {
    fn may_lead_on(&self, node: &Node, solution: &Solution) -> bool {
        let (tip, k) = (node.tip, u64::from(self.k.get()));
        let Some(&max_n) = self.ns.last() else { return false };
        if tip.row > self.first_like_row() {
            return true;
        }
        // The row under the top can still lose terms, and lower ones never change.
        let mut fixed = self.cells.iter().take_while(|(cell, _)| cell.row < tip.row);
        let is_right = fixed.all(|(cell, copies)| match solution.multiplicity(*cell) {
            count if cell.row + 1 == tip.row => count >= copies.least,
            count => copies.admits(count),
        });
        // No move that opens a row adds fewer terms than this.
        let terms_a_row = (k / 4).max(2) - 1;
        let rows_to_open = self.highest_required_row.saturating_sub(tip.row) as u64;
        if !is_right || u64::from(node.n) + rows_to_open * terms_a_row > max_n.into() {
            return false;
        }
        let Some((tables, row)) = self.tables.as_ref().zip(tip.row.checked_sub(1)) else {
            return true;
        };
        let worth = (units(tip.below) + units(tip.top) / k) as usize;
        let settled = node.n - (term_count(tip.below) + term_count(tip.top)) as u32;
        let ns = &self.ns[self.ns.partition_point(|&n| n < node.n)..];
        ns.iter().any(|n| tables.can_fill(row, worth, n - settled))
    }

    fn admits(&self, solution: &Solution) -> bool {
        self.cells.iter().all(|(cell, copies)| copies.admits(solution.multiplicity(*cell)))
    }

    fn first_like_row(&self) -> usize {
        self.cells.last().map_or(0, |(cell, _)| cell.row + 2)
    }
}
