//! Counts, extremes and lists of a question, passed on to the plan for a product or for a set.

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
    /// The largest n that it asks about.
    pub fn last_n(&self, watch: &Watch) -> Advised<u32> {
        match (self.ns.last(), &self.denominators) {
            (Some(&n), _) => Ok(n),
            (None, Product(_)) => self.last_n_of_product(watch),
            (None, Set(conditions)) => sets::last_n(conditions, watch),
        }
    }

    /// All the n that it asks about, ascending.
    pub(crate) fn asked_ns(&self, watch: &Watch) -> Advised<Vec<u32>> {
        Ok((1..=self.last_n(watch)?).filter(|&n| self.admits_n(n)).collect())
    }

    /// The number of its matches.
    pub(crate) fn count(&self, watch: &Watch) -> Advised<BigUint> {
        let over_all_n = match &self.denominators {
            _ if !self.ns.is_empty() => None,
            Product(_) => self.count_of_product_over_all_n(watch)?,
            Set(conditions) => sets::count_over_all_n(conditions, watch)?,
        };
        over_all_n
            .map_or_else(|| Ok(self.counts(&self.asked_ns(watch)?, watch)?.into_iter().sum()), Ok)
    }

    /// The number of matches in one part of the work, if its method can be split. Whether it can
    /// depends on the question alone.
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

    /// The count for each of some ascending n, whatever n it names.
    pub(crate) fn counts(&self, ns: &[u32], watch: &Watch) -> Advised<Vec<BigUint>> {
        match &self.denominators {
            Product(conditions) => products::counts(conditions, ns, None, watch),
            Set(conditions) => sets::by_n(conditions, ns, Method::counts, watch),
        }
    }

    /// The least or the greatest largest denominator for each of some ascending n.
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

    /// Its matches as a ranked list, and the most terms in one.
    pub(crate) fn ranked<T: Rank>(
        &self,
        purpose: &'static str,
        watch: &Watch,
    ) -> Advised<(Arc<dyn RankedList<T>>, u32)> {
        let Listing { method, ns, max_n } = self.listing::<T>(watch)?;
        Ok((method.ranked(self, &ns, purpose, watch)?, max_n))
    }

    /// Picks the method for a list that will be ranked by tallies of the kind `T`.
    fn listing<T: Tally>(&self, watch: &Watch) -> Advised<Listing> {
        match &self.denominators {
            Product(_) => self.listing_of_product::<T>(watch),
            Set(conditions) => sets::listing(conditions, &self.ns, self.order, watch),
        }
    }

    /// Some ascending n, without those at which it is evident that nothing matches.
    pub(crate) fn useful_ns(&self, ns: RangeInclusive<u32>) -> Vec<u32> {
        match &self.denominators {
            Product(conditions) => useful_ns(conditions, ns),
            Set(conditions) => conditions.useful_ns(ns),
        }
    }

    /// Whether a count over all n would be tried, though they are too many to list.
    pub(crate) fn may_be_summed(&self, watch: &Watch) -> bool {
        match &self.denominators {
            Product(_) => self.product_may_be_summed(watch),
            Set(conditions) => conditions.is_finite(),
        }
    }

    /// The most terms that a match has, whatever n it names. It fails where that is not known.
    pub(crate) fn term_bound(&self, watch: &Watch) -> Advised<TermBound> {
        match &self.denominators {
            Product(conditions) => products::term_bound(conditions, watch),
            Set(conditions) => sets::last_n(conditions, watch).map(|n| TermBound::UpTo(n.into())),
        }
    }

    /// Its plain matches with some ascending n, in the order of their ids.
    pub fn sorted(&self, ns: &[u32], watch: &Watch) -> Advised<Arc<dyn SortedList>> {
        let listing = self.with_ns(ns).in_any_order().listing::<u64>(watch)?;
        listing.method.sorted(&listing.ns, watch)
    }
}
