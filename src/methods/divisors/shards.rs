//! Splits a count by the search by divisors into *shards*, which run apart and whose counts add up.
//!
//! Every shard walks the first few terms alike, and so numbers the branches at one depth alike. A
//! hash of that number deals each branch to a shard, and a shard enters only its own.
//!
//! Where nearly all the work is in the last three terms, one branch can hold a fifth of it. Then
//! the candidates for the third-last term are cut into *stripes*, which are dealt round robin.

use std::ops::Range;

use super::branch::Branch;
use super::forecast::Forecast;
use crate::family::{Shard, factors};
use crate::methods::constraints::{Remainder, SetConditions};

/// The number of candidates in a stripe. Fewer would not pay for their sieve.
pub(super) const STRIPE: u64 = 1024;

/// Whole branches are dealt at the first depth with this many for each shard, to even out sizes.
const BRANCHES_PER_SHARD: f64 = 1024.0;

/// Stripes are dealt if the work outside the last two terms is at most this share of the whole.
const NEGLIGIBLE_SHARE: f64 = 1.0 / 32.0;

/// The most children that are skipped between two checks of the watch.
const MOST_SKIPPED: usize = 1 << 14;

/// 2^64 over the golden ratio. Its multiples spread evenly, however they are picked.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// One shard's view of the deal. An *offset* is the number of candidates in a branch's window
/// before this shard's first stripe. A branch that is dealt whole goes to the shard with offset 0.
#[derive(Clone, Debug)]
pub(super) struct BlockShard {
    shard: Shard,
    /// The terms left in the branches that are dealt. If it is 3, their stripes are dealt.
    terms_left: u32,
    /// The number of branches dealt so far, to any shard.
    dealt: u64,
}

impl BlockShard {
    pub fn new(shard: Shard, forecast: &Forecast) -> Self {
        let enough = BRANCHES_PER_SHARD * f64::from(shard.count());
        let other_steps = forecast.steps - forecast.pair_steps;
        let first_wide = forecast.depths.iter().find(|depth| depth.branches >= enough);
        let dealt_depth = first_wide.filter(|_| other_steps > NEGLIGIBLE_SHARE * forecast.steps);
        Self { shard, terms_left: dealt_depth.map_or(3, |depth| depth.terms_left.max(3)), dealt: 0 }
    }

    /// Returns the number of candidates between two stripes of this shard, if stripes are dealt.
    pub fn gap(&self) -> Option<u64> {
        (self.terms_left == 3).then(|| u64::from(self.shard.count() - 1) * STRIPE)
    }

    /// Whether the children of `branch` are at the depth that is dealt.
    pub fn is_for_children_of(&self, branch: &Branch) -> bool {
        branch.terms_left == self.terms_left + 1
    }

    /// Returns this shard's offset in `root`, or `None` if the whole root goes to another shard.
    pub fn offset_in(&mut self, root: &Branch) -> Option<u64> {
        let offset = if root.terms_left > self.terms_left { 0 } else { self.next_offset() };
        // If stripes are dealt and the root has three terms left, every shard has a part of it.
        (offset == 0 || (root.terms_left, self.terms_left) == (3, 3)).then_some(offset)
    }

    /// Consumes `indexes` up to the next child of `branch` in which this shard may have work, and
    /// returns its index and offset. It gives up with `None` after [`MOST_SKIPPED`] children.
    pub fn next_child(
        &mut self,
        branch: &Branch,
        indexes: &mut Range<u64>,
        conditions: &SetConditions,
    ) -> Option<(u64, u64)> {
        if self.terms_left > 3 {
            let index = indexes.take(MOST_SKIPPED).find(|_| self.next_offset() == 0)?;
            return Some((index, 0));
        }
        // Making each child would take minutes at n = 9. But a child with the remainder r has its
        // window between 1/r and 3/r, so an offset above 2/r + 1 misses the window. For the child
        // that takes x, r is that of the child `first`, plus 1/`first` − 1/x. Neither summand is
        // negative, so the rounding error is far below the margin in 2.001.
        let first = conditions.candidates.get(indexes.start);
        let least_remainder = branch.remainder.minus(1, first, &factors(first));
        let least_remainder = least_remainder.as_ref().map_or(0.0, Remainder::approximately);
        let candidate_count = conditions.indexes().end;
        let may_reach = |&(index, offset): &(u64, u64)| {
            let x = conditions.candidates.get(index);
            let remainder = least_remainder + (x - first) as f64 / (x as f64 * first as f64);
            offset < candidate_count && (offset as f64 - 1.0) * remainder < 2.001
        };
        indexes.take(MOST_SKIPPED).map(|index| (index, self.next_offset())).find(may_reach)
    }

    /// Deals one more branch, and returns this shard's offset in it.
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
    use crate::methods::divisors::search::DivisorSearch;
    use crate::methods::prime_powers;
    use crate::runtime::Watch;
    use crate::solve::Filter;

    /// Counts the ways to write `remainder` as 1/y + 1/z with `least` ≤ y ≤ z, by brute force.
    fn naive_pairs(remainder: &Remainder, least: u64) -> u64 {
        let [u, v] =
            [&remainder.numerator, &remainder.denominator].map(|part| part.to_u128().unwrap());
        let mut divisors = vec![1];
        for &(prime, exponent) in &remainder.factors {
            let times = |&d: &u128| d.checked_mul(prime.into()).filter(|&d| d <= v);
            for index in 0..divisors.len() {
                let multiples = std::iter::successors(times(&divisors[index]), times);
                divisors.extend(multiples.take(2 * exponent as usize));
            }
        }
        divisors.retain(|d| (v + d).is_multiple_of(u) && (v + d) / u >= least.into());
        divisors.len() as u64
    }

    /// Counts one shard of all integers twice: by the real search, and naively over its blocks.
    fn both_counts(n: u32, shard: Shard) -> [u64; 2] {
        let (set, watch) = ("all".parse::<Family>().unwrap().set().unwrap(), Watch::default());
        let all = SetConditions::new(set, Target::default(), &Scope::default(), []).unwrap();
        let block_shard = BlockShard::new(shard, &forecast(&all, n, &watch).unwrap());
        let mut blocks = Blocks::new(Arc::new(all.clone()), vec![n], u64::MAX, Some(block_shard));
        let mut naive = 0;
        while !blocks.is_done() {
            for block in blocks.next_round(1e8, &watch).unwrap() {
                for x in block.indexes.map(|index| all.candidates.get(index)) {
                    let remainder = block.branch.remainder.minus(1, x, &factors(x));
                    naive += naive_pairs(&remainder.unwrap(), x);
                }
            }
        }
        let search =
            DivisorSearch::new(&all, &[n], &watch).unwrap().of_shard(shard, &watch).unwrap();
        [search.summaries(&watch).unwrap()[0].count, naive]
    }

    /// The total is that of OEIS A002966.
    #[test]
    fn each_part_has_what_a_plain_search_finds_in_its_blocks() {
        let parts = [1, 2, 3].map(|index| both_counts(7, Shard::new(index, 3).unwrap()));
        assert!(parts.iter().all(|[count, naive]| count == naive), "{parts:?}");
        assert_eq!(parts.iter().map(|[count, _]| count).sum::<u64>(), 294_314);
    }

    #[test]
    fn whole_branches_are_dealt_under_a_low_bound_and_add_up_to_the_sweep() {
        let (family, watch) = ("1..90".parse::<Family>().unwrap(), Watch::default());
        let filter = Filter::new().family(family).n([3, 9]).distinct();
        let set = family.set().unwrap();
        let all = SetConditions::new(set, Target::ONE, &filter.scope, []).unwrap();
        let part = |index| {
            let shard = Shard::new(index, 3).unwrap();
            assert!(BlockShard::new(shard, &forecast(&all, 9, &watch).unwrap()).terms_left > 3);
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
            let [count, naive] = both_counts(9, Shard::new(index, 4_000_000_000).unwrap());
            println!("part {index}: {count}");
            assert!(count == naive && count > 0, "{index}: {count} against {naive}");
        }
    }
}
