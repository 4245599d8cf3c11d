//! Tallies of the solutions by n, in one pass.
//!
//! Let f(layer, L, t) be the ways to finish with exactly t more terms when L units are left. With
//! w the units of the layer's term, and L multiplied by q on any step into a new row:
//!
//! ```text
//! f(layer, L, t) = f(layer after a skip, L, t) + f(layer after a take, L − w, t − 1)
//! ```
//!
//! The tally for n is f(first layer, D, n). Where a term repeats freely, taking it stays in its
//! layer, so going from t − 1 to t shifts the table by w and adds to it in place.

use std::collections::VecDeque;
use std::ops::Range;

use super::layout::{Layer, Layout, Step};
use crate::family::Advised;
use crate::methods::tally::Tally;
use crate::runtime::{Reservation, Steps, Watch};

/// Yields the tally of the solutions for n = 1, 2, …, `max_n`.
#[derive(Debug)]
pub(crate) struct Counter<T> {
    pub(super) layout: Layout,
    max_n: u32,
    pub(super) terms: u32,
    /// For each layer, f by L at the current t. It is zero past the end.
    pub(super) tables: Vec<VecDeque<T>>,
    reservation: Reservation,
}

/// What the tables take at `terms`, if the counts have `bits` bits for each term. The average
/// entry is half as long as the longest.
pub(crate) fn bytes<T: Tally>(layout: &Layout, terms: u32, bits: f64) -> f64 {
    layout.entries(terms) * T::bytes(bits * f64::from(terms) / 2.0)
}

/// The work on one entry of the tables at `terms`.
pub(crate) fn steps_an_entry<T: Tally>(terms: u32) -> Steps {
    2.0 + T::bytes(terms.into()) / 8.0
}

/// No count in the paper's family has more bits for each term. Others are measured on the way.
pub(crate) const USUAL_BITS: f64 = 2.0;

impl<T: Tally> Counter<T> {
    pub fn new(layout: Layout, max_n: u32, watch: &Watch) -> Advised<Self> {
        let reservation = watch.reserve(bytes::<T>(&layout, max_n, USUAL_BITS), "counting")?;
        let table = |layer: &Layer| {
            let mut table = VecDeque::with_capacity(layout.length(layer, max_n as usize));
            table.push_back(if layer.may_end { T::finished() } else { T::default() });
            table
        };
        Ok(Self {
            tables: layout.layers.iter().map(table).collect(),
            layout,
            max_n,
            terms: 0,
            reservation,
        })
    }

    /// Like [`Iterator::next`], but it reports, and keeps to the watch and the budget.
    pub fn advance(&mut self, watch: &Watch) -> Advised<Option<T>> {
        watch.report(u64::from(self.terms).pow(3), u64::from(self.max_n).pow(3))?;
        if watch.is_trial() {
            watch.spend(self.layout.entries(self.terms) * steps_an_entry::<T>(self.terms))?;
        }
        if self.terms % 64 == 63 && self.bits_a_term() > USUAL_BITS {
            self.reservation.grow_to(bytes::<T>(&self.layout, self.max_n, self.bits_a_term()))?;
        }
        Ok(self.next())
    }

    /// The tallies that are still to come.
    pub fn finish(&mut self, watch: &Watch) -> Advised<Vec<T>> {
        std::iter::from_fn(|| self.advance(watch).transpose()).collect()
    }

    /// The size of the largest count so far, for each term.
    pub(super) fn bits_a_term(&self) -> f64 {
        let lowest =
            self.tables.iter().flat_map(|table| table.iter().take(self.layout.grid.whole + 1));
        lowest.map(T::bits).max().unwrap_or(0) as f64 / f64::from(self.terms.max(1))
    }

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

    /// Turns each table into the ways that take the layer's term first.
    fn take_terms(&mut self) {
        let Self { layout, tables, terms, .. } = self;
        // The step round the ring reads a table that has been replaced by then.
        let wrapping =
            layout.layers.iter().filter_map(|layer| layer.take.filter(|to| to.raise > 0));
        let firsts = Vec::from_iter(wrapping.map(|to| (to.layer, tables[to.layer].clone())));
        for (index, layer) in layout.layers.iter().enumerate() {
            let (mut own, length) =
                (std::mem::take(&mut tables[index]), layout.length(layer, *terms as usize));
            let kept = length.saturating_sub(layer.units);
            match layer.take {
                Some(to) if to.layer == index => own.truncate(kept),
                Some(to) => {
                    let saved = firsts.iter().find(|first| to.raise > 0 && first.0 == to.layer);
                    let source = saved.map_or(&tables[to.layer], |first| &first.1);
                    own.clear();
                    own.extend(source.iter().step_by(to.scale).take(kept).map(|t| raised(t, to)));
                }
                None => own.clear(),
            }
            if T::SEES_TERMS {
                own.iter_mut().for_each(|ways| ways.take(layer.key));
            }
            (0..length - kept).for_each(|_| own.push_front(T::default()));
            own.resize(length, T::default());
            tables[index] = own;
        }
    }

    fn add_skips(&mut self, layer: usize, block: Range<usize>) {
        let Some(to) = self.layout.layers[layer].skip else { return };
        let Ok([own, next]) = self.tables.get_disjoint_mut([layer, to.layer]) else { return };
        let end = block.end.min(own.len()).min(next.len().div_ceil(to.scale));
        for left in block.start..end {
            own[left].fetch();
            next[left * to.scale].fetch();
        }
        for left in block.start..end {
            let skips = &next[left * to.scale];
            if T::SEES_TERMS {
                own[left].merge(&raised(skips, to));
            } else {
                own[left].merge(skips);
            }
        }
    }

    /// The tally of the solutions with as many terms as have been added.
    pub(super) fn current(&self) -> T {
        self.tables[0].get(self.layout.grid.whole).cloned().unwrap_or_default()
    }
}

/// Cuts the positive L below `end` into blocks, from the top, that can each be finished in all
/// layers at once: L needs qL of the next row, which lies in an earlier block. A block of long
/// numbers is short enough to stay in the cache from layer to layer.
pub(super) fn blocks<T>(mut end: usize, q: usize) -> impl Iterator<Item = Range<usize>> {
    let most = if std::mem::needs_drop::<T>() { 32 } else { usize::MAX };
    std::iter::from_fn(move || {
        let block = end.div_ceil(q).max(end.saturating_sub(most))..end;
        end = block.start;
        (!block.is_empty()).then_some(block)
    })
}

fn raised<T: Tally>(ways: &T, step: Step) -> T {
    let mut ways = ways.clone();
    ways.raise(step.raise);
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
