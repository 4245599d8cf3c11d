//! The count for one n, from both ends at once.
//!
//! The counter gives the ways to finish with t terms. Its recurrence, run the other way, gives the
//! ways to start with n − t, and the count is the sum of their products. Each half has shorter
//! numbers than the whole, so together they do less than half its work, and on two cores.

use std::collections::VecDeque;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::counter::{Counter, USUAL_BITS, blocks, steps_an_entry};
use super::layout::Layout;
use crate::family::Advised;
use crate::methods::tally::Tally;
use crate::runtime::{Reservation, Watch};

/// The share of the terms with which the ways to start cost as much as the ways to finish, as
/// measured for k = 3.
const STARTING_SHARE: f64 = 0.345;

/// For each layer, by the units left, the ways to come to it with the term just taken.
struct Starts<'a> {
    layout: &'a Layout,
    tables: Vec<VecDeque<BigUint>>,
    reservation: Reservation,
}

pub(crate) fn count(layout: &Layout, n: u32, watch: &Watch) -> Advised<BigUint> {
    let first = (f64::from(n) * STARTING_SHARE) as u32;
    let mut finishes = Counter::<BigUint>::new(layout.clone(), n - first, watch)?;
    let mut starts = Starts::new(layout, n, first, watch)?;
    let (started, finished) =
        rayon::join(|| starts.take(first, n, watch), || finishes.finish(watch));
    started.and(finished)?;
    let pairs = starts.tables.iter().zip(&finishes.tables).flat_map(|(a, b)| a.iter().zip(b));
    Ok(pairs.map(|(starts, finishes)| starts * finishes).sum())
}

impl<'a> Starts<'a> {
    fn new(layout: &'a Layout, n: u32, first: u32, watch: &Watch) -> Advised<Self> {
        let reservation = watch.reserve(bytes(layout, n, first, USUAL_BITS), "counting")?;
        let table = |layer| VecDeque::from(vec![BigUint::ZERO; layout.length(layer, n as usize)]);
        let mut tables = Vec::from_iter(layout.layers.iter().map(table));
        if let Some(start) = tables[0].get_mut(layout.grid.whole) {
            *start = BigUint::one();
        }
        Ok(Self { layout, tables, reservation })
    }

    /// Takes the first terms of `n`.
    fn take(&mut self, first: u32, n: u32, watch: &Watch) -> Advised<()> {
        for taken in 1..=first {
            watch.spend(self.layout.entries(n - taken) * steps_an_entry::<BigUint>(taken))?;
            self.skip_cells();
            self.take_a_term((n - taken) as usize);
            if taken.is_multiple_of(64) {
                let bits = self.tables.iter().flatten().map(BigUint::bits).max().unwrap_or(0);
                let bits = USUAL_BITS.max(bits as f64 / f64::from(taken));
                self.reservation.grow_to(bytes(self.layout, n, first, bits))?;
            }
        }
        Ok(())
    }

    fn skip_cells(&mut self) {
        let longest = self.tables.iter().map(VecDeque::len).max().unwrap_or(0);
        for block in
            Vec::from_iter(blocks::<BigUint>(longest, self.layout.grid.q)).into_iter().rev()
        {
            for (index, layer) in self.layout.layers.iter().enumerate() {
                let Some(to) = layer.skip else { continue };
                let Ok([own, next]) = self.tables.get_disjoint_mut([index, to.layer]) else {
                    continue;
                };
                let end = block.end.min(own.len()).min(next.len().div_ceil(to.scale));
                for left in block.start..end {
                    own[left].fetch();
                    next[left * to.scale].fetch();
                }
                for left in block.start..end {
                    next[left * to.scale].merge(&own[left]);
                }
            }
        }
    }

    fn take_a_term(&mut self, to_go: usize) {
        let mut moving = Vec::new();
        for (index, (layer, own)) in self.layout.layers.iter().zip(&mut self.tables).enumerate() {
            own.drain(..layer.units.min(own.len()));
            if layer.take.is_none_or(|to| to.layer != index) {
                moving.extend(layer.take.zip(Some(std::mem::take(own))));
            }
            own.resize(self.layout.length(layer, to_go), BigUint::ZERO);
        }
        for (to, table) in moving {
            for (own, ways) in self.tables[to.layer].iter_mut().step_by(to.scale).zip(table) {
                if own.is_zero() { *own = ways } else { *own += ways }
            }
        }
    }
}

/// The tables are longest at first, and their numbers at the end.
fn bytes(layout: &Layout, n: u32, first: u32, bits: f64) -> f64 {
    layout.entries(n) * size_of::<BigUint>() as f64
        + layout.entries(n - first) * BigUint::bytes(bits * f64::from(first))
}
