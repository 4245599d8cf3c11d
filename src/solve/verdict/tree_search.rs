//! Looks in the paper's tree for a match past some n, where counting cannot tell.

use std::collections::HashMap;

use num_bigint::BigUint;

use crate::family::Bases;
use crate::methods::walk::Walk;
use crate::paper::{Cell, Tip, units};
use crate::runtime::{Steps, Watch};
use crate::solution::{Record, Solution};
use crate::solve::filter::{Copies, Filter};
use crate::solve::matcher::Matcher;

/// A search gives up after this many nodes, so that the next one has its turn too.
const SEARCH_BUDGET: usize = 200_000;

const NODES_PER_CHECK: usize = 64;
const STEPS_A_NODE: Steps = 150.0;

/// A depth-first search could fill one row for ever. So it is first held to top rows that are
/// worth at most these multiples of k, where most matches are.
const TOP_ROW_CAPS: [u64; 3] = [6, 24, u32::MAX as u64];

/// Whether there is a match at or under `start` with more than `held_n` terms, if that is found out.
pub(super) fn search(filter: &Filter, start: Solution, held_n: u32, watch: &Watch) -> Option<bool> {
    let k = start.k();
    let named =
        filter.copies.iter().filter_map(|(x, &copies)| Some((Cell::of(k, x.value())?, copies)));
    let matcher = Matcher::new(filter, &Bases::paper(k));
    let search =
        TreeSearch { filter, matcher, named: named.collect(), start: start.into(), held_n, watch };
    TOP_ROW_CAPS.into_iter().find_map(|cap| search.run(cap * u64::from(k.get())))
}

struct TreeSearch<'a> {
    filter: &'a Filter,
    matcher: Matcher,
    /// The cells of the denominators that a match must have or lack.
    named: Vec<(Cell, Copies)>,
    start: Record,
    held_n: u32,
    watch: &'a Watch,
}

impl TreeSearch<'_> {
    /// Enters each tip once, unless it comes back with more terms.
    fn run(&self, most_top_units: u64) -> Option<bool> {
        let Self { filter, held_n, .. } = *self;
        let region = filter.region(self.start.solution.k());
        let asked_n = filter.ns.last().copied();
        let mut walk = Walk::from(self.start.clone(), region, asked_n.unwrap_or(u32::MAX));
        let expansions = walk.pruner().moves.expansions();
        if filter.move_id.is_some_and(|id| expansions.iter().all(|expansion| expansion.id() != id))
        {
            return Some(false);
        }
        // Without a bound, all rows well above the named cells are alike.
        let highest_named = self.named.iter().map(|(cell, _)| cell.row).max().unwrap_or(0);
        let last_special_row = region.ceiling.row_count().unwrap_or(highest_named + 2);
        let mut most_terms_seen = HashMap::<(Tip, Option<u32>), u32>::new();
        let mut if_none_found = Some(false);
        for step in 0..SEARCH_BUDGET {
            if step % NODES_PER_CHECK == 0 {
                self.watch.spend(NODES_PER_CHECK as Steps * STEPS_A_NODE).ok()?;
            }
            let Some(node) = walk.advance() else { return if_none_found };
            let record = walk.record();
            if node.n > held_n && self.matcher.admits(record) {
                return Some(true);
            }
            if walk.pruner().most_terms(&node) <= held_n.into()
                || !self.can_come_to_hold(&record.solution)
            {
                walk.skip_children();
            } else if units(node.tip.top) > most_top_units {
                if_none_found = None;
                walk.skip_children();
            } else {
                // Where the filter names n, each n is a state of its own.
                let state = (
                    Tip { row: node.tip.row.min(last_special_row), ..node.tip },
                    asked_n.and(Some(node.n)),
                );
                let (seen, terms) =
                    (most_terms_seen.entry(state).or_default(), node.n.min(held_n + 1));
                if *seen < terms { *seen = terms } else { walk.skip_children() }
            }
        }
        None
    }

    /// False if no proper descendant has the named terms as asked. Rows under the top never gain a
    /// term, rows under the tip never lose one, and the tip must be worth as much as the required
    /// terms that it is to become.
    fn can_come_to_hold(&self, solution: &Solution) -> bool {
        let (k, tip) = (solution.k(), Tip::of(solution.multiplicities()));
        let is_lost = |&(cell, copies): &(Cell, Copies)| {
            let count = solution.multiplicity(cell);
            (cell.row < tip.row && count < copies.least)
                || (cell.row + 1 < tip.row && count > copies.most)
        };
        if self.named.iter().any(is_lost) {
            return false;
        }
        let live = || {
            self.named.iter().filter(|(cell, copies)| copies.least > 0 && cell.row + 1 >= tip.row)
        };
        let Some(finest_row) = live().map(|(cell, _)| cell.row.max(tip.row)).max() else {
            return true;
        };
        let unit = |row: usize| Cell { row: finest_row - row, column: 0 }.denominator(k);
        let needed: BigUint =
            live().map(|(cell, copies)| (unit(cell.row) << (2 - cell.column)) * copies.least).sum();
        needed <= unit(tip.row) * (units(tip.top) + units(tip.below) * u64::from(k.get()))
    }
}
