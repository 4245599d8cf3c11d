//! Uniform random solutions: draw a rank below the count, then follow the counter's recurrence
//! to the solution of that rank.

use num_bigint::BigUint;
use num_traits::Zero;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::counter::{Counter, Layer, bytes_per_entry, check_table_size};
use crate::limits::check_n;
use crate::paper::array::EMPTY_ROW;
use crate::scope::region::Region;
use crate::{Error, K, Result, Scope, Solution};

/// The n at which the size of the counts is measured, to be scaled up to the n asked for.
const TRIAL_N: u32 = 256;

/// An endless stream of independent, exactly uniform solutions with one k and n.
///
/// The same seed gives the same stream on every machine.
///
/// ```
/// use unitfrac::{K, Sampler};
/// let solution = Sampler::new(K::new(3)?, 50, 2024)?.next().unwrap();
/// assert_eq!(solution.n(), 50);
/// # Ok::<(), unitfrac::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sampler {
    region: Region,
    /// The counter's tables for t = 0, 1, …, n.
    tables: Vec<Vec<Layer>>,
    count: BigUint,
    random: ChaCha8Rng,
}

impl Sampler {
    /// Draws from all solutions with `n` terms. Fails if there is none.
    pub fn new(k: K, n: u32, seed: u64) -> Result<Self> {
        Self::within(Scope::default().region(k), n, seed)
    }

    /// Draws from the distinct solutions with `n` terms. Fails if there is none.
    pub fn distinct(k: K, n: u32, seed: u64) -> Result<Self> {
        Self::within(Region { distinct: true, ..Scope::default().region(k) }, n, seed)
    }

    fn within(region: Region, n: u32, seed: u64) -> Result<Self> {
        K::new(region.k.get())?;
        let mut counter = Counter::new(region, check_n(n.into())?)?;
        let entries: f64 = (0..=n as usize).map(|terms| counter.entries(terms)).sum();
        let trial_bits =
            Counter::new(region, TRIAL_N.min(n))?.last().map_or(0, |count| count.bits());
        let bits = trial_bits as f64 * f64::from(n) / f64::from(TRIAL_N.min(n));
        check_table_size(entries * bytes_per_entry(bits), "sampling")?;

        let mut tables = vec![counter.layers.clone()];
        let mut count = BigUint::ZERO;
        while let Some(next) = counter.next() {
            tables.push(counter.layers.clone());
            count = next;
        }
        if count.is_zero() {
            let kind = if region.distinct { "distinct " } else { "" };
            let k = region.k;
            return Err(Error::NotASolution(format!("k = {k} has no {kind}solution with n = {n}")));
        }
        Ok(Self { region, tables, count, random: ChaCha8Rng::seed_from_u64(seed) })
    }

    /// Rejection keeps the draw exactly uniform.
    fn draw_rank(&mut self) -> BigUint {
        let bits = self.count.bits();
        let mut bytes = vec![0; bits.div_ceil(8) as usize];
        loop {
            self.random.fill_bytes(&mut bytes);
            let rank = BigUint::from_bytes_le(&bytes) >> (8 * bytes.len() as u64 - bits);
            if rank < self.count {
                return rank;
            }
        }
    }

    fn solution_of_rank(&self, mut rank: BigUint) -> Option<Solution> {
        let mut rows = vec![EMPTY_ROW];
        let (mut column, mut left, mut terms) = (0, 4usize, self.tables.len() - 1);
        while terms > 0 {
            let layers = &self.tables[terms];
            let (next, scale) = layers[column].next?;
            let skips = layers[next].ways.get(left.saturating_mul(scale));
            if skips.is_none_or(|skips| rank >= *skips) {
                rank -= skips.unwrap_or(&BigUint::ZERO);
                rows.last_mut()?[column] += 1;
                left -= layers[column].units;
                terms -= 1;
                if !self.region.distinct || terms == 0 {
                    continue;
                }
            }
            (column, left) = (next, left * scale);
            if column == 0 {
                rows.push(EMPTY_ROW);
            }
        }
        Some(Solution::of_rows(self.region.k, rows))
    }
}

impl Iterator for Sampler {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        let rank = self.draw_rank();
        self.solution_of_rank(rank)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::{Filter, Solutions};

    #[test]
    fn ranks_and_solutions_match_one_to_one() {
        for (k, n, distinct) in
            [(3, 8, false), (3, 11, true), (5, 9, false), (12, 13, false), (6, 8, true)]
        {
            let k = K::new(k).unwrap();
            let mut filter = Filter::new().k([k]).n([n]);
            filter.scope.distinct = distinct;
            let sampler = Sampler::within(filter.region(k), n, 0).unwrap();
            let ranks = 0..u32::try_from(&sampler.count).unwrap();
            let ranked: BTreeSet<_> =
                ranks.clone().map(|rank| sampler.solution_of_rank(rank.into()).unwrap()).collect();
            assert_eq!(ranked.len(), ranks.len());
            assert_eq!(ranked, Solutions::new(&filter).unwrap().map(|r| r.solution).collect());
        }
    }
}
