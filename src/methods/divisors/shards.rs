//! Which blocks belong to one part of a count.
//!
//! Every part goes through the first few terms alike. The branches that these lead to are dealt
//! out, and a part enters only its own.
//!
//! Where nearly all the work is in the last three terms, one branch can hold a fifth of it. Then
//! the window of each branch with three terms to go is cut into stripes, and those are dealt out.

use std::ops::Range;

use super::branch::Branch;
use super::forecast::Forecast;
use crate::family::{Shard, factors};
use crate::methods::constraints::{Remainder, SetConditions};

/// The candidates in a stripe. Fewer would not pay for their sieve.
pub(super) const STRIPE: u64 = 1024;

/// So many whole branches for each part even out their sizes.
const BRANCHES_A_SHARD: f64 = 1024.0;

/// Stripes are dealt if all else is at most this share of the work.
const SLIGHT: f64 = 1.0 / 32.0;

/// The children that are passed over between two looks at the watch.
const LONGEST_PASS: usize = 1 << 14;

/// 2^64 over the golden ratio. Its multiples spread evenly, however they are picked.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Debug)]
pub(super) struct BlockShard {
    shard: Shard,
    /// The terms to go in the branches that are dealt. With three, their stripes are.
    terms: u32,
    /// The branches so far, which every part numbers alike.
    dealt: u64,
}

impl BlockShard {
    pub fn new(shard: Shard, forecast: &Forecast) -> Self {
        let enough = BRANCHES_A_SHARD * f64::from(shard.count());
        let is_even = forecast.steps - forecast.steps_of_pairs > SLIGHT * forecast.steps;
        let first_wide = forecast.branches.iter().find(|&&(_, count)| is_even && count >= enough);
        Self { shard, terms: first_wide.map_or(3, |&(terms, _)| terms.max(3)), dealt: 0 }
    }

    /// The candidates between two of its stripes, if stripes are dealt.
    pub fn gap(&self) -> Option<u64> {
        (self.terms == 3).then(|| u64::from(self.shard.count() - 1) * STRIPE)
    }

    pub fn is_for_children_of(&self, branch: &Branch) -> bool {
        branch.terms == self.terms + 1
    }

    /// The candidates before its first in a root's window, if it has any part in that root.
    pub fn offset_in(&mut self, root: &Branch) -> Option<u64> {
        let offset = if root.terms > self.terms { 0 } else { self.next_offset() };
        (offset == 0 || (root.terms, self.terms) == (3, 3)).then_some(offset)
    }

    /// Takes from a branch's indexes up to the next child that it may have a part in, and gives
    /// that one's index and offset. `None` says only that there was none for a while.
    pub fn next_child(
        &mut self,
        branch: &Branch,
        indexes: &mut Range<u64>,
        conditions: &SetConditions,
    ) -> Option<(u64, u64)> {
        if self.terms > 3 {
            let own = indexes.take(LONGEST_PASS).find(|_| self.next_offset() == 0);
            return own.map(|index| (index, 0));
        }
        // Making each child would take minutes at n = 9. But one that leaves r has its window
        // between 1/r and 3/r. The rests here are sums of positive terms, so rounding takes far
        // less from them than the margin.
        let first = conditions.candidates.get(indexes.start);
        let least_rest = branch.rest.minus(1, first, &factors(first));
        let least_rest = least_rest.as_ref().map_or(0.0, Remainder::approximately);
        let candidates = conditions.indexes().end;
        let may_reach = |&(index, offset): &(u64, u64)| {
            let x = conditions.candidates.get(index);
            let rest = least_rest + (x - first) as f64 / (x as f64 * first as f64);
            offset < candidates && (offset as f64 - 1.0) * rest < 2.001
        };
        indexes.take(LONGEST_PASS).map(|index| (index, self.next_offset())).find(may_reach)
    }

    #[inline]
    fn next_offset(&mut self) -> u64 {
        self.dealt += 1;
        self.shard.offset_from_hash(self.dealt.wrapping_mul(GOLDEN)) * STRIPE
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use num_traits::ToPrimitive;

    use super::*;
    use crate::family::{Family, Scope, Target};
    use crate::methods::divisors::blocks::Blocks;
    use crate::methods::divisors::forecast::forecast;
    use crate::methods::divisors::survey::DivisorSearch;
    use crate::methods::prime_powers;
    use crate::runtime::Watch;
    use crate::solve::Filter;

    /// The ways to write a rest as 1/y + 1/z with `least` ≤ y ≤ z, by trying every divisor.
    fn naive_pairs(rest: &Remainder, least: u64) -> u64 {
        let [u, v] = [&rest.numerator, &rest.denominator].map(|part| part.to_u128().unwrap());
        let mut divisors = vec![1];
        for &(prime, exponent) in &rest.factors {
            let times = |&d: &u128| d.checked_mul(prime.into()).filter(|&d| d <= v);
            for own in 0..divisors.len() {
                let multiples = std::iter::successors(times(&divisors[own]), times);
                divisors.extend(multiples.take(2 * exponent as usize));
            }
        }
        divisors.retain(|d| (v + d).is_multiple_of(u) && (v + d) / u >= least.into());
        divisors.len() as u64
    }

    /// One part of all integers: its count, and the same from a naive search of its blocks.
    fn both_counts(n: u32, shard: Shard) -> [u64; 2] {
        let (set, watch) = ("all".parse::<Family>().unwrap().set().unwrap(), Watch::default());
        let all = SetConditions::new(set, Target::default(), &Scope::default(), []).unwrap();
        let block_shard = BlockShard::new(shard, &forecast(&all, n, &watch).unwrap());
        let mut blocks = Blocks::new(Arc::new(all.clone()), vec![n], u64::MAX, Some(block_shard));
        let mut plain = 0;
        while !blocks.is_done() {
            for block in blocks.next_round(1e8, &watch).unwrap() {
                for x in block.indexes.map(|index| all.candidates.get(index)) {
                    plain += naive_pairs(&block.branch.rest.minus(1, x, &factors(x)).unwrap(), x);
                }
            }
        }
        let search =
            DivisorSearch::new(&all, &[n], &watch).unwrap().of_shard(shard, &watch).unwrap();
        [search.summaries(&watch).unwrap()[0].count, plain]
    }

    /// The total is that of OEIS A002966.
    #[test]
    fn each_part_has_what_a_plain_search_finds_in_its_blocks() {
        let parts = [1, 2, 3].map(|index| both_counts(7, Shard::new(index, 3).unwrap()));
        assert!(parts.iter().all(|[own, plain]| own == plain), "{parts:?}");
        assert_eq!(parts.iter().map(|[own, _]| own).sum::<u64>(), 294_314);
    }

    #[test]
    fn whole_branches_are_dealt_under_a_low_bound_and_add_up_to_the_sweep() {
        let (family, watch) = ("1..90".parse::<Family>().unwrap(), Watch::default());
        let filter = Filter::new().family(family).n([3, 9]).distinct();
        let set = family.set().unwrap();
        let all = SetConditions::new(set, Target::ONE, &filter.scope, []).unwrap();
        let part = |index| {
            let shard = Shard::new(index, 3).unwrap();
            assert!(BlockShard::new(shard, &forecast(&all, 9, &watch).unwrap()).terms > 3);
            let search = DivisorSearch::new(&all, &[3, 9], &watch).unwrap();
            search.of_shard(shard, &watch).unwrap().summaries(&watch).unwrap()
        };
        let total: u64 = (1..=3).flat_map(part).map(|summary| summary.count).sum();
        let by_sweep = prime_powers::diagram(&all, &watch).unwrap().counts_by_n(9, &watch).unwrap();
        assert_eq!(&by_sweep[2] + &by_sweep[8], total.into());
    }

    #[test]
    #[ignore = "takes minutes"]
    fn two_parts_at_n_9_have_what_a_plain_search_finds() {
        for index in [1_234_567_890, 3_141_592_653] {
            let [own, plain] = both_counts(9, Shard::new(index, 4_000_000_000).unwrap());
            println!("part {index}: {own}");
            assert!(own == plain && own > 0, "{index}: {own} against {plain}");
        }
    }
}
