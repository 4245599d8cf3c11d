//! Exact counts of solutions by n. It uses no moves, so it is an independent check of the tree.
//!
//! Fill an array a cell at a time, going up the rows. Let f(cell, L, t) be the number of ways
//! to finish with exactly t more terms, from this cell on, when L units of 1/(4k^b) are left.
//! With w the units of one term of the cell, and `skip` the same count for the next cell (with
//! L multiplied by k if that is in the next row):
//!
//! ```text
//! f(cell, L, t) = skip(L, t) + f(cell, L − w, t − 1)   when terms may repeat
//! f(cell, L, t) = skip(L, t) + skip(L − w, t − 1)      when they are distinct
//! ```
//!
//! The count for n is f(first cell, 4, n). Going from t − 1 to t shifts a cell's table by w and
//! adds to it in place, so one pass gives every n. Without a bound all rows are alike, and three
//! tables in a ring stand for all of them.

use std::collections::VecDeque;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::limits::MAX_TABLE_BYTES;
use crate::paper::array::{COLUMN_UNITS, Cell};
use crate::scope::region::{Ceiling, Region};
use crate::text::byte_size;
use crate::{Error, Result};

/// Distinct terms from row b on sum to less than 7k/(k − 1) ≤ 10.5 units of that row.
pub(crate) const MOST_DISTINCT_UNITS: usize = 10;

/// The table of one cell, or without a bound of one column.
#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub units: usize,
    /// The next layer, and what L is multiplied by on the way there.
    pub next: Option<(usize, usize)>,
    /// The largest L that is ever asked for.
    most_left: usize,
    /// f(cell, L, t) by L, for the current t. Zero past its end.
    pub ways: VecDeque<BigUint>,
}

impl Layer {
    /// The length of the table at `terms`: no term from this cell on is worth more than its own
    /// or the first of the next row.
    fn length(&self, terms: usize, k: usize) -> usize {
        (terms * self.units).max(terms * 4 / k).min(self.most_left) + 1
    }
}

/// Yields the number of solutions in a region for n = 1, 2, …, `max_n`.
#[derive(Clone, Debug)]
pub(crate) struct Counter {
    k: usize,
    distinct: bool,
    max_n: usize,
    terms: usize,
    pub(crate) layers: Vec<Layer>,
}

impl Counter {
    pub fn new(region: Region, max_n: u32) -> Result<Self> {
        let (k, max_n) = (region.k.get() as usize, max_n as usize);
        // Every row above row 0 takes a term or more, so a higher ceiling is never reached.
        let is_bounded = region.ceiling.row_count().is_some_and(|rows| rows <= max_n);
        let cells: Vec<Cell> = if is_bounded {
            region.ceiling.cells().collect()
        } else {
            Ceiling::NONE.cells().take(3).collect()
        };
        // L is 4 in row 0, and in a higher row starts as a multiple of k.
        let most_left =
            if region.distinct { MOST_DISTINCT_UNITS } else { (4 * max_n / k * k).max(4) };
        let layers = cells.iter().enumerate().map(|(index, cell)| {
            let next = match cells.get(index + 1) {
                Some(next) => Some((index + 1, if next.row > cell.row { k } else { 1 })),
                None => (!is_bounded).then_some((0, k)),
            };
            let whole = k.saturating_pow(cell.row as u32).saturating_mul(4);
            Layer {
                units: COLUMN_UNITS[cell.column],
                next,
                most_left: if is_bounded { most_left.min(whole) } else { most_left },
                ways: VecDeque::from([BigUint::one()]),
            }
        });
        let counter =
            Self { k, distinct: region.distinct, max_n, terms: 0, layers: layers.collect() };
        // A count has under two bits a term.
        check_table_size(counter.entries(max_n) * bytes_per_entry(2.0 * max_n as f64), "counting")?;
        Ok(counter)
    }

    /// How many numbers the tables hold at `terms`.
    pub(crate) fn entries(&self, terms: usize) -> f64 {
        self.layers.iter().map(|layer| layer.length(terms, self.k) as f64).sum()
    }

    fn skip(&self, layer: usize, left: usize) -> Option<&BigUint> {
        let (next, scale) = self.layers[layer].next?;
        self.layers[next].ways.get(left.checked_mul(scale)?).filter(|ways| !ways.is_zero())
    }

    /// The `skip` term at t − 1, which takes the place of a table when terms are distinct.
    fn skipping_table(&self, layer: usize) -> VecDeque<BigUint> {
        let at = |left| match left {
            0 if self.terms == 0 => BigUint::one(),
            _ => self.skip(layer, left).cloned().unwrap_or_default(),
        };
        (0..=MOST_DISTINCT_UNITS).map(at).collect()
    }

    fn add_a_term(&mut self) {
        if self.distinct {
            let tables: Vec<_> = (0..self.layers.len()).map(|j| self.skipping_table(j)).collect();
            self.layers.iter_mut().zip(tables).for_each(|(layer, table)| layer.ways = table);
        }
        self.terms += 1;
        for layer in &mut self.layers {
            (0..layer.units).for_each(|_| layer.ways.push_front(BigUint::ZERO));
            layer.ways.resize(layer.length(self.terms, self.k), BigUint::ZERO);
        }
        // In the ring, the last layer at L needs the first at kL. So finish L in bands from
        // the top, each of which needs only the bands above it.
        let mut band_end = self.layers.iter().map(|layer| layer.ways.len()).max().unwrap_or(0);
        while band_end > 1 {
            let band_start = band_end.div_ceil(self.k).max(1);
            for layer in (0..self.layers.len()).rev() {
                self.add_skips(layer, band_start..band_end);
            }
            band_end = band_start;
        }
    }

    fn add_skips(&mut self, layer: usize, band: std::ops::Range<usize>) {
        let Some((next, scale)) = self.layers[layer].next else { return };
        let Ok([own, next]) = self.layers.get_disjoint_mut([layer, next]) else { return };
        let skips = next.ways.iter().step_by(scale).skip(band.start);
        for (ways, skip) in own.ways.iter_mut().take(band.end).skip(band.start).zip(skips) {
            if !skip.is_zero() {
                *ways += skip;
            }
        }
    }
}

impl Iterator for Counter {
    type Item = BigUint;

    fn next(&mut self) -> Option<BigUint> {
        (self.terms < self.max_n).then(|| {
            self.add_a_term();
            self.layers.first().and_then(|first| first.ways.get(4)).cloned().unwrap_or_default()
        })
    }
}

/// What a table entry takes, where the largest has `bits` bits and the average half as many.
pub(crate) fn bytes_per_entry(bits: f64) -> f64 {
    (size_of::<BigUint>() + 16) as f64 + bits / 16.0
}

pub(crate) fn check_table_size(bytes: f64, purpose: &str) -> Result<()> {
    if bytes <= MAX_TABLE_BYTES as f64 {
        return Ok(());
    }
    Err(Error::Limit(format!(
        "{purpose} needs a table of about {}, past the limit of {} GB; ask for less",
        byte_size(bytes),
        MAX_TABLE_BYTES / 1_000_000_000
    )))
}
