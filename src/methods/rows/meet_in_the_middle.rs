//! Counts the solutions for one n by meeting in the middle.
//!
//! The [`Counter`] gives the ways to finish with t terms, from each layer of its automaton and each
//! remainder. The same recurrence, run forwards, gives the ways to arrive there with the first
//! n − t terms, and the count is the sum of the products. Each half has shorter numbers than the
//! whole, so together they do less than half its work, and on two cores.

use std::collections::VecDeque;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::counter::{Counter, USUAL_BITS_PER_TERM, blocks, steps_per_entry};
use super::layout::Layout;
use crate::family::Advised;
use crate::methods::tally::Tally;
use crate::runtime::{Reservation, Watch};

/// The forward half's share of the terms at which both halves cost the same, measured for 2^a 3^b.
const PREFIX_SHARE: f64 = 0.345;

/// The forward half of the count.
struct Prefixes<'a> {
    layout: &'a Layout,
    /// For each layer, indexed by remainder, the ways to arrive there by taking the latest term.
    tables: Vec<VecDeque<BigUint>>,
    reservation: Reservation,
}

pub(crate) fn count(layout: &Layout, n: u32, watch: &Watch) -> Advised<BigUint> {
    let prefix_len = (f64::from(n) * PREFIX_SHARE) as u32;
    let mut suffixes = Counter::<BigUint>::new(layout.clone(), n - prefix_len, watch)?;
    let mut prefixes = Prefixes::new(layout, n, prefix_len, watch)?;
    let (started, finished) =
        rayon::join(|| prefixes.take(prefix_len, n, watch), || suffixes.finish(watch));
    started.and(finished)?;
    let pairs = prefixes.tables.iter().zip(&suffixes.tables).flat_map(|(a, b)| a.iter().zip(b));
    Ok(pairs.map(|(prefixes, suffixes)| prefixes * suffixes).sum())
}

impl<'a> Prefixes<'a> {
    /// Starts with no terms taken, and reserves memory for the first `prefix_len` of `n`.
    fn new(layout: &'a Layout, n: u32, prefix_len: u32, watch: &Watch) -> Advised<Self> {
        let reservation =
            watch.reserve(bytes(layout, n, prefix_len, USUAL_BITS_PER_TERM), "counting")?;
        let table = |layer| VecDeque::from(vec![BigUint::ZERO; layout.length(layer, n as usize)]);
        let mut tables = Vec::from_iter(layout.layers.iter().map(table));
        if let Some(start) = tables[0].get_mut(layout.grid.whole) {
            *start = BigUint::one();
        }
        Ok(Self { layout, tables, reservation })
    }

    fn take(&mut self, prefix_len: u32, n: u32, watch: &Watch) -> Advised<()> {
        for taken in 1..=prefix_len {
            watch.spend(self.layout.entries(n - taken) * steps_per_entry::<BigUint>(taken))?;
            self.skip_cells();
            self.take_a_term((n - taken) as usize);
            // Now and then, measure how fast the counts grow, and reserve accordingly.
            if taken.is_multiple_of(64) {
                let bits = self.tables.iter().flatten().map(BigUint::bits).max().unwrap_or(0);
                let bits = USUAL_BITS_PER_TERM.max(bits as f64 / f64::from(taken));
                self.reservation.grow_to(bytes(self.layout, n, prefix_len, bits))?;
            }
        }
        Ok(())
    }

    /// Carries the ways along every run of skips, so that each layer has all that can take its term
    /// next. The order is the reverse of the counter's.
    fn skip_cells(&mut self) {
        let longest = self.tables.iter().map(VecDeque::len).max().unwrap_or(0);
        let blocks = Vec::from_iter(blocks::<BigUint>(longest, self.layout.grid.q));
        for block in blocks.into_iter().rev() {
            for (index, layer) in self.layout.layers.iter().enumerate() {
                let Some(to) = layer.skip else { continue };
                let Ok([table, next]) = self.tables.get_disjoint_mut([index, to.layer]) else {
                    continue;
                };
                let end = block.end.min(table.len()).min(next.len().div_ceil(to.scale));
                // Read the whole block first, so that its cache misses overlap.
                for remainder in block.start..end {
                    table[remainder].prefetch();
                    next[remainder * to.scale].prefetch();
                }
                for remainder in block.start..end {
                    next[remainder * to.scale].merge(&table[remainder]);
                }
            }
        }
    }

    /// Makes every way take its layer's term, after which `to_go` terms remain.
    fn take_a_term(&mut self, to_go: usize) {
        let mut moving = Vec::new();
        for (index, (layer, table)) in self.layout.layers.iter().zip(&mut self.tables).enumerate() {
            table.drain(..layer.units.min(table.len()));
            if layer.take.is_none_or(|to| to.layer != index) {
                moving.extend(layer.take.zip(Some(std::mem::take(table))));
            }
            table.resize(self.layout.length(layer, to_go), BigUint::ZERO);
        }
        for (to, table) in moving {
            for (sum, ways) in self.tables[to.layer].iter_mut().step_by(to.scale).zip(table) {
                if sum.is_zero() { *sum = ways } else { *sum += ways }
            }
        }
    }
}

/// Estimates the peak bytes of the forward half, if counts grow by `bits` bits for each term. The
/// tables are longest at first, and their numbers at the end.
fn bytes(layout: &Layout, n: u32, prefix_len: u32, bits: f64) -> f64 {
    layout.entries(n) * size_of::<BigUint>() as f64
        + layout.entries(n - prefix_len) * BigUint::bytes(bits * f64::from(prefix_len))
}
