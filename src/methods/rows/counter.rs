//! The counter's recurrence, which tallies the solutions for n = 1, 2, … in one pass.
//!
//! The denominators c q^b form an array, with a row for each b. With D the lcm of the c, a *unit*
//! of row b is 1/(D q^b). A *layer* is a state of the [`Layout`]: a cell whose term is w units. Let
//! f(layer, L, t) be the tally (such as the count) of the ways to finish with exactly t more terms
//! when the remainder is L units. With L multiplied by q on any transition into a new row:
//!
//! ```text
//! f(layer, L, t) = f(layer after a skip, L, t) + f(layer after a take, L − w, t − 1)
//! ```
//!
//! The tally for n is f(first layer, D, n), where D units make 1. Only the tables for the current t
//! are kept. Where a term repeats freely, taking it stays in its layer, so going from t − 1 to t
//! shifts the table by w and adds to it in place.

use std::collections::VecDeque;
use std::ops::Range;

use super::layout::{Layer, Layout, Transition};
use crate::family::Advised;
use crate::methods::tally::Tally;
use crate::runtime::{Reservation, Steps, Watch};

/// Yields the tally of the solutions for n = 1, 2, …, `max_n`.
#[derive(Debug)]
pub(crate) struct Counter<T> {
    pub(super) layout: Layout,
    max_n: u32,
    /// The current t.
    pub(super) terms: u32,
    /// For each layer, f at the current t, indexed by L. Past the end of a table there is no way.
    pub(super) tables: Vec<VecDeque<T>>,
    reservation: Reservation,
}

/// Estimates the bytes of the tables at t = `terms`, if counts grow by `bits` bits for each term.
/// The average entry is half as long as the longest.
pub(crate) fn bytes<T: Tally>(layout: &Layout, terms: u32, bits: f64) -> f64 {
    layout.entries(terms) * T::bytes(bits * f64::from(terms) / 2.0)
}

/// Estimates the work of updating an entry at t = `terms`: two steps, and one for each word.
pub(crate) fn steps_per_entry<T: Tally>(terms: u32) -> Steps {
    2.0 + T::bytes(terms.into()) / 8.0
}

/// The bits that a count is assumed to gain with each term. No count for Louwsma's 2^a k^b gains
/// more, and in other families the growth is measured every 64 terms.
pub(crate) const USUAL_BITS_PER_TERM: f64 = 2.0;

impl<T: Tally> Counter<T> {
    /// Starts at t = 0, where the only way is to end with a remainder of 0.
    pub fn new(layout: Layout, max_n: u32, watch: &Watch) -> Advised<Self> {
        let bytes = bytes::<T>(&layout, max_n, USUAL_BITS_PER_TERM);
        let reservation = watch.reserve(bytes, "counting")?;
        let table = |layer: &Layer| {
            let mut table = VecDeque::with_capacity(layout.length(layer, max_n as usize));
            table.push_back(if layer.may_end { T::finished() } else { T::default() });
            table
        };
        let tables = layout.layers.iter().map(table).collect();
        Ok(Self { tables, layout, max_n, terms: 0, reservation })
    }

    /// Returns the tally for the next n, or `None` past `max_n`. Unlike [`Iterator::next`], it
    /// reports progress, can be stopped, and keeps to the budget of memory.
    pub fn advance(&mut self, watch: &Watch) -> Advised<Option<T>> {
        // Both the tables and their numbers grow with t, so the work so far grows as t³.
        watch.report(u64::from(self.terms).pow(3), u64::from(self.max_n).pow(3))?;
        if watch.is_trial() {
            watch.spend(self.layout.entries(self.terms) * steps_per_entry::<T>(self.terms))?;
        }
        if self.terms % 64 == 63 && self.bits_per_term() > USUAL_BITS_PER_TERM {
            self.reservation.grow_to(bytes::<T>(&self.layout, self.max_n, self.bits_per_term()))?;
        }
        Ok(self.next())
    }

    /// Returns the tallies for all the n that are still to come.
    pub fn finish(&mut self, watch: &Watch) -> Advised<Vec<T>> {
        std::iter::from_fn(|| self.advance(watch).transpose()).collect()
    }

    /// Returns the bits of the largest count with L ≤ D, divided by t.
    pub(super) fn bits_per_term(&self) -> f64 {
        let entries = self.tables.iter().flat_map(|t| t.iter().take(self.layout.grid.whole + 1));
        entries.map(T::bits).max().unwrap_or(0) as f64 / f64::from(self.terms.max(1))
    }

    /// Moves every table from t − 1 to t.
    pub(super) fn add_a_term(&mut self) {
        self.terms += 1;
        self.take_terms();
        let longest = self.tables.iter().map(VecDeque::len).max().unwrap_or(0);
        for block in blocks::<T>(longest, self.layout.grid.q) {
            for layer in (0..self.tables.len()).rev() {
                self.add_skips(layer, block.clone());
            }
        }
    }

    /// Replaces each table by the recurrence's second summand: the ways that take the layer's term.
    fn take_terms(&mut self) {
        let Self { layout, tables, terms, .. } = self;
        // A take reads its own table or a later one, still at t − 1. Only one that wraps back to
        // the start of the repeating last row would read a table already replaced, so copy those.
        // Such a take is known by its positive `key_offset`.
        let takes = layout.layers.iter().filter_map(|layer| layer.take);
        let wrapping = takes.filter(|to| to.key_offset > 0);
        let old_tables = Vec::from_iter(wrapping.map(|to| (to.layer, tables[to.layer].clone())));
        for (index, layer) in layout.layers.iter().enumerate() {
            let mut table = std::mem::take(&mut tables[index]);
            let length = layout.length(layer, *terms as usize);
            // The new entry for L is the old one for L − w, and the first w entries have no way.
            let kept = length.saturating_sub(layer.units);
            match layer.take {
                Some(to) if to.layer == index => table.truncate(kept),
                Some(to) => {
                    let saved =
                        old_tables.iter().find(|copy| to.key_offset > 0 && copy.0 == to.layer);
                    let source = saved.map_or(&tables[to.layer], |(_, copy)| copy);
                    let entries = source.iter().step_by(to.scale).take(kept);
                    table.clear();
                    table.extend(entries.map(|ways| shifted(ways, to)));
                }
                None => table.clear(),
            }
            if T::SEES_TERMS {
                // This tally depends on which terms are taken, as a largest denominator does.
                table.iter_mut().for_each(|ways| ways.take(layer.key));
            }
            (0..length - kept).for_each(|_| table.push_front(T::default()));
            table.resize(length, T::default());
            tables[index] = table;
        }
    }

    /// Adds the recurrence's first summand, the ways that skip, for the L in `block`.
    fn add_skips(&mut self, layer: usize, block: Range<usize>) {
        let Some(to) = self.layout.layers[layer].skip else { return };
        let Ok([table, next]) = self.tables.get_disjoint_mut([layer, to.layer]) else { return };
        let end = block.end.min(table.len()).min(next.len().div_ceil(to.scale));
        for remainder in block.start..end {
            table[remainder].prefetch();
            next[remainder * to.scale].prefetch();
        }
        for remainder in block.start..end {
            let skips = &next[remainder * to.scale];
            if T::SEES_TERMS {
                table[remainder].merge(&shifted(skips, to));
            } else {
                table[remainder].merge(skips);
            }
        }
    }

    /// Returns the tally of the solutions with exactly t terms.
    pub(super) fn current(&self) -> T {
        self.tables[0].get(self.layout.grid.whole).cloned().unwrap_or_default()
    }
}

/// Cuts the positive L below `end` into blocks, highest first, each of which can be finished in all
/// layers before the next: L needs qL of the next row, which lies in an earlier block. A block of
/// big integers is short enough to stay in the cache from layer to layer.
pub(super) fn blocks<T>(mut end: usize, q: usize) -> impl Iterator<Item = Range<usize>> {
    let most = if std::mem::needs_drop::<T>() { 32 } else { usize::MAX };
    std::iter::from_fn(move || {
        let block = end.div_ceil(q).max(end.saturating_sub(most))..end;
        end = block.start;
        (!block.is_empty()).then_some(block)
    })
}

/// Returns `ways` with its keys as they are seen from before the transition.
fn shifted<T: Tally>(ways: &T, transition: Transition) -> T {
    let mut ways = ways.clone();
    ways.shift_keys(transition.key_offset);
    ways
}

impl<T: Tally> Iterator for Counter<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        (self.terms < self.max_n).then(|| {
            self.add_a_term();
            self.current()
        })
    }
}
