//! The entry to the plan: the methods of [`Question`] that count, measure and list its matches.
//!
//! Each passes the question on to `products.rs` if its denominators are products of powers, or to
//! `sets.rs` if they are a set such as the odd numbers. Here n is the number of terms, and a
//! parameter `ns` must ascend, and takes the place of the n that the question names.

use std::ops::RangeInclusive;
use std::sync::Arc;

use num_bigint::BigUint;

use super::method::{Listing, Method};
use super::{products, sets};
use crate::family::{Advised, Shard};
use crate::methods::ranking::{RankedList, SortedList};
use crate::methods::{Rank, Tally, TermBound, useful_ns};
use crate::runtime::Watch;
use crate::solve::question::Denominators::{Product, Set};
use crate::solve::question::Question;

impl Question {
    /// Returns the largest n that the question names, or else the most terms in a match. Fails if
    /// the matches may have no end, or run past the limit on terms.
    pub fn last_n(&self, watch: &Watch) -> Advised<u32> {
        match (self.ns.last(), &self.denominators) {
            (Some(&n), _) => Ok(n),
            (None, Product(_)) => self.last_n_of_product(watch),
            (None, Set(conditions)) => sets::last_n(conditions, watch),
        }
    }

    /// Returns the n that the question names, or else every n up to [`last_n`](Self::last_n).
    pub(crate) fn asked_ns(&self, watch: &Watch) -> Advised<Vec<u32>> {
        Ok((1..=self.last_n(watch)?).filter(|&n| self.admits_n(n)).collect())
    }

    pub(crate) fn count(&self, watch: &Watch) -> Advised<BigUint> {
        let over_all_n = match &self.denominators {
            _ if !self.ns.is_empty() => None,
            Product(_) => self.count_of_product_over_all_n(watch)?,
            Set(conditions) => sets::count_over_all_n(conditions, watch)?,
        };
        let sum_by_n = || Ok(self.counts(&self.asked_ns(watch)?, watch)?.into_iter().sum());
        over_all_n.map_or_else(sum_by_n, Ok)
    }

    /// Returns the number of matches in one shard of the work, or `None` if the method cannot be
    /// split. That depends on the question alone, so all shards agree on it.
    pub(crate) fn count_of_shard(&self, shard: Shard, watch: &Watch) -> Advised<Option<BigUint>> {
        if self.ns.is_empty() && self.is_finite() {
            return Ok(None);
        }
        let ns = self.asked_ns(watch)?;
        let counts = match &self.denominators {
            Product(conditions) => products::counts_of_shard(conditions, &ns, shard, watch)?,
            Set(conditions) => sets::counts_of_shard(conditions, &ns, shard, watch)?,
        };
        Ok(counts.map(|counts| counts.into_iter().sum()))
    }

    pub(crate) fn counts(&self, ns: &[u32], watch: &Watch) -> Advised<Vec<BigUint>> {
        match &self.denominators {
            Product(conditions) => products::counts(conditions, ns, None, watch),
            Set(conditions) => sets::by_n(conditions, ns, Method::counts, watch),
        }
    }

    /// Returns, for each of `ns`, the least (if `LEAST`) or else the greatest value that the
    /// largest denominator of a match takes, or 0 where nothing matches.
    pub(crate) fn extremes<const LEAST: bool>(
        &self,
        ns: &[u32],
        watch: &Watch,
    ) -> Advised<Vec<BigUint>> {
        match &self.denominators {
            Product(conditions) => products::extremes::<LEAST>(conditions, ns, watch),
            Set(conditions) => sets::by_n(conditions, ns, Method::extremes::<LEAST>, watch),
        }
    }

    /// Returns the matches as a ranked list, and an upper bound on their numbers of terms.
    /// `purpose`, such as "listing", names the work if it is refused for lack of memory.
    pub(crate) fn ranked<T: Rank>(
        &self,
        purpose: &'static str,
        watch: &Watch,
    ) -> Advised<(Arc<dyn RankedList<T>>, u32)> {
        let Listing { method, ns, max_n } = self.listing::<T>(watch)?;
        Ok((method.ranked(self, &ns, purpose, watch)?, max_n))
    }

    /// Picks the method for a list. The type `T` of its counts affects what the counter would cost.
    fn listing<T: Tally>(&self, watch: &Watch) -> Advised<Listing> {
        match &self.denominators {
            Product(_) => self.listing_of_product::<T>(watch),
            Set(conditions) => sets::listing(conditions, &self.ns, self.order, watch),
        }
    }

    /// Returns the n in a range, less those at which it is evident that nothing matches.
    pub(crate) fn useful_ns(&self, ns: RangeInclusive<u32>) -> Vec<u32> {
        match &self.denominators {
            Product(conditions) => useful_ns(conditions, ns),
            Set(conditions) => conditions.useful_ns(ns),
        }
    }

    /// Whether one count over all n is worth trying, even if the n run too far for a list.
    pub(crate) fn may_be_summed(&self, watch: &Watch) -> bool {
        match &self.denominators {
            Product(_) => self.product_may_be_summed(watch),
            Set(conditions) => conditions.is_finite(),
        }
    }

    /// Returns the most terms in a match, whatever n the question names. Fails if that is unknown.
    pub(crate) fn term_bound(&self, watch: &Watch) -> Advised<TermBound> {
        match &self.denominators {
            Product(conditions) => products::term_bound(conditions, watch),
            Set(conditions) => sets::last_n(conditions, watch).map(|n| TermBound::UpTo(n.into())),
        }
    }

    /// Returns the matches with `ns` terms by id. The family must be a set, or the target not 1.
    pub fn sorted(&self, ns: &[u32], watch: &Watch) -> Advised<Arc<dyn SortedList>> {
        let listing = self.with_ns(ns).in_any_order().listing::<u64>(watch)?;
        listing.method.sorted(&listing.ns, watch)
    }
}
