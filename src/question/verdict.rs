//! Whether a filter has matches with more terms than a catalogue holds.

use std::collections::HashMap;

use num_bigint::BigUint;
use num_traits::Zero;

use super::matcher::Matcher;
use crate::counting::reach::reach;
use crate::family::bases::Bases;
use crate::paper::array::{Cell, Tip, units};
use crate::walk::pruned_walk::Walk;
use crate::{Filter, K, Record, Solution};

/// A search gives up after this many nodes, to keep a query quick.
const SEARCH_BUDGET: usize = 200_000;

/// A depth-first search could fill one row for ever. So it is first held to top rows that are
/// worth at most these multiples of k, where most matches are.
const TOP_ROW_CAPS: [u64; 3] = [6, 24, u32::MAX as u64];

/// Whether there are matches past some n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Beyond {
    None,
    /// The search neither found one nor ruled them out.
    Unknown,
    Some,
}

/// Looks for matches for `k` with more than `held_n` terms. `ancestor` is the solution that the
/// filter's `below` names, which has at most `held_n` terms.
pub(crate) fn matches_beyond(
    filter: &Filter,
    k: K,
    held_n: u32,
    ancestor: Option<&Solution>,
) -> Beyond {
    let asked_n = filter.ns.last().copied();
    if asked_n.is_some_and(|n| n <= held_n) || ancestor.is_some_and(|ancestor| ancestor.k() != k) {
        return Beyond::None;
    }
    let region = filter.region(k);
    if !reach(region, filter.wants_nontrivial()).passes(held_n) {
        return Beyond::None;
    }
    if filter.is_plain() {
        let rest = filter.clone().k([k]).n(filter.ns.range(held_n + 1..).copied());
        return match asked_n.map(|_| crate::count(&rest)) {
            Some(Ok(count)) if count.is_zero() => Beyond::None,
            Some(Err(_)) => Beyond::Unknown,
            _ => Beyond::Some,
        };
    }
    let admitted =
        |denominator| Cell::of(k, denominator).filter(|&cell| region.ceiling.admits(cell));
    let Some(required) = filter
        .copies
        .iter()
        .filter(|(_, copies)| copies.least > 0)
        .map(|(d, _)| admitted(d.value()))
        .collect()
    else {
        return Beyond::None;
    };
    let search = Search {
        filter,
        matcher: Matcher::new(filter, &Bases::paper(k)),
        required,
        start: ancestor.cloned().unwrap_or(Solution::root(k)).into(),
        held_n,
    };
    let mut verdicts = TOP_ROW_CAPS.into_iter().map(|cap| search.run(cap * u64::from(k.get())));
    verdicts.find(|&verdict| verdict != Beyond::Unknown).unwrap_or(Beyond::Unknown)
}

struct Search<'a> {
    filter: &'a Filter,
    matcher: Matcher,
    /// The cells of the denominators that a match must contain.
    required: Vec<Cell>,
    start: Record,
    held_n: u32,
}

impl Search<'_> {
    /// Enters each tip once, unless it comes back with more terms.
    fn run(&self, most_top_units: u64) -> Beyond {
        let Self { filter, held_n, .. } = *self;
        let region = filter.region(self.start.solution.k());
        let asked_n = filter.ns.last().copied();
        let mut walk = Walk::from(self.start.clone(), region, asked_n.unwrap_or(u32::MAX));
        let expansions = walk.pruner().moves.expansions();
        if filter.move_id.is_some_and(|id| expansions.iter().all(|expansion| expansion.id() != id))
        {
            return Beyond::None;
        }
        // Without a bound, all rows well above the required cells are alike.
        let highest_required = self.required.iter().map(|cell| cell.row).max().unwrap_or(0);
        let last_special_row = region.ceiling.row_count().unwrap_or(highest_required + 2);
        let mut most_terms_seen = HashMap::<(Tip, Option<u32>), u32>::new();
        let mut if_none_found = Beyond::None;
        for _ in 0..SEARCH_BUDGET {
            let Some(node) = walk.advance() else { return if_none_found };
            let record = walk.record();
            if node.n > held_n && self.matcher.admits(record) {
                return Beyond::Some;
            }
            if walk.pruner().most_terms(&node) <= held_n.into()
                || !self.can_come_to_hold(&record.solution)
            {
                walk.skip_children();
            } else if units(node.tip.top) > most_top_units {
                if_none_found = Beyond::Unknown;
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
        Beyond::Unknown
    }

    /// False if no proper descendant has all the required terms: rows under the top never gain a
    /// term, and the tip must be worth as much as the required terms that it is to become.
    fn can_come_to_hold(&self, solution: &Solution) -> bool {
        let (k, tip) = (solution.k(), Tip::of(solution.multiplicities()));
        if self.required.iter().any(|&cell| cell.row < tip.row && solution.multiplicity(cell) == 0)
        {
            return false;
        }
        let live = || self.required.iter().filter(|cell| cell.row + 1 >= tip.row);
        let Some(finest_row) = live().map(|cell| cell.row.max(tip.row)).max() else { return true };
        let unit = |row: usize| Cell { row: finest_row - row, column: 0 }.denominator(k);
        let needed: BigUint = live().map(|cell| unit(cell.row) << (2 - cell.column)).sum();
        needed <= unit(tip.row) * (units(tip.top) + units(tip.below) * u64::from(k.get()))
    }
}
