//! Whether a filter has matches with more terms than a catalogue holds.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::cell::{Cell, units};
use super::extent::reach;
use super::node::{Node, Tip};
use super::walk::Walk;
use super::{Filter, K, Solution};

/// The search gives up after this many nodes, to keep a query quick.
const SEARCH_BUDGET: usize = 200_000;

/// Whether there are matches past some n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
    if asked_n.is_some_and(|n| n <= held_n)
        || ancestor.is_some_and(|ancestor| ancestor.k() != k)
        || !reach(filter.region(k), filter.wants_nontrivial()).passes(held_n)
    {
        return Beyond::None;
    }
    if asked_n.is_none() && filter.is_countable() {
        return Beyond::Some;
    }
    let required: Option<Vec<Cell>> =
        filter.contains.iter().map(|d| Cell::of(k, d.value())).collect();
    match required {
        Some(required) => {
            search(filter, &required, ancestor.cloned().unwrap_or(Solution::root(k)), held_n)
        }
        None => Beyond::None,
    }
}

/// A depth-first search that enters each tip once, unless it comes back with more terms.
fn search(filter: &Filter, required: &[Cell], start: Solution, held_n: u32) -> Beyond {
    let region = filter.region(start.k());
    let asked_n = filter.ns.last().copied();
    let mut walk = Walk::from(start.into(), region, asked_n.unwrap_or(u32::MAX));
    let expansions = walk.pruner().moves.expansions();
    if filter.move_id.is_some_and(|id| expansions.iter().all(|expansion| expansion.id() != id))
        || !required.iter().all(|&cell| region.ceiling.admits(cell))
    {
        return Beyond::None;
    }
    // Without a bound, all rows above the required cells are alike.
    let last_special_row = match region.ceiling.row_count() {
        Some(rows) => rows,
        None => required.iter().map(|cell| cell.row).max().unwrap_or(0) + 2,
    };
    let mut most_seen = HashMap::<(Tip, u32), u32>::new();
    for _ in 0..SEARCH_BUDGET {
        let Some(node) = walk.advance() else { return Beyond::None };
        let solution = &walk.record().solution;
        if node.n > held_n
            && filter.admits_n(node.n)
            && filter.admits_kind(solution)
            && filter.move_id.is_none_or(|id| node.move_id == Some(id))
            && required.iter().all(|&cell| solution.multiplicity(cell) > 0)
        {
            return Beyond::Some;
        }
        let tip = Tip { row: node.tip.row.min(last_special_row), ..node.tip };
        let progress = node.n.min(held_n + 1);
        let is_promising = walk.pruner().most_terms(&node) > held_n.into()
            && can_come_to_hold(solution, &node, required);
        // Where the filter names n, a different n is a different state.
        let seen = is_promising
            .then(|| most_seen.entry((tip, asked_n.map_or(0, |_| node.n))).or_default());
        match seen {
            Some(seen) if *seen < progress => *seen = progress,
            _ => walk.skip_children(),
        }
    }
    Beyond::Unknown
}

/// False if no descendant has all the required terms: rows under the top never gain a term, and
/// the tip must be worth as much as the required terms that it is to become.
fn can_come_to_hold(solution: &Solution, node: &Node, required: &[Cell]) -> bool {
    let (k, tip) = (solution.k(), node.tip);
    if required.iter().any(|&cell| cell.row < tip.row && solution.multiplicity(cell) == 0) {
        return false;
    }
    let live = || required.iter().filter(|cell| cell.row + 1 >= tip.row);
    let Some(finest_row) = live().map(|cell| cell.row.max(tip.row)).max() else { return true };
    let unit = |row: usize| Cell { row: finest_row - row, column: 0 }.denominator(k);
    let needed: BigUint = live().map(|cell| unit(cell.row) << (2 - cell.column)).sum();
    needed <= unit(tip.row) * (units(tip.top) + units(tip.below) * u64::from(k.get()))
}
