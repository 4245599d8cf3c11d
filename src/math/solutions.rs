//! The matches of a filter, streamed from the walk.

use super::compute::{check_computable, last_n};
use super::shard::{Dealer, Shard, Share};
use super::walk::Walk;
use super::{Filter, K, Record};
use crate::Result;

/// The solutions that match a filter, made by the tree walk with no catalogue.
///
/// They come by k and then depth first, always in the same order, in constant memory.
#[derive(Clone, Debug)]
pub struct Solutions {
    filter: Filter,
    shard: Option<Shard>,
    /// Each k still to walk and its largest n, last first.
    remaining: Vec<(K, u32)>,
    current: Option<(Walk, Option<Dealer>)>,
}

impl Solutions {
    /// Starts the walk. The filter must name k, and have finitely many matches.
    pub fn new(filter: &Filter) -> Result<Self> {
        check_computable(filter)?;
        let ks = filter.ks.iter().rev();
        let remaining = ks.map(|&k| Ok((k, last_n(filter, k)?))).collect::<Result<_>>()?;
        Ok(Self { filter: filter.clone(), shard: None, remaining, current: None })
    }

    /// Starts the walk of one part. The parts are disjoint, and together they are the whole.
    pub fn shard(filter: &Filter, shard: Shard) -> Result<Self> {
        Ok(Self { shard: Some(shard), ..Self::new(filter)? })
    }

    /// The most terms that a solution of a k not yet started can have.
    pub(crate) fn max_n(&self) -> u32 {
        self.remaining.iter().map(|&(_, max_n)| max_n).max().unwrap_or(0)
    }

    /// Like [`Iterator::next`], but lends the record instead of allocating a new one.
    pub fn advance(&mut self) -> Option<&Record> {
        while !self.advance_within_k() {
            let (k, max_n) = self.remaining.pop()?;
            let dealer = self.shard.map(|shard| Dealer::new(shard, &self.filter, k, max_n));
            self.current = Some((Walk::from_root(self.filter.region(k), max_n), dealer));
        }
        self.current.as_ref().map(|(walk, _)| walk.record())
    }

    fn advance_within_k(&mut self) -> bool {
        let Some((walk, dealer)) = &mut self.current else { return false };
        let least_n = self.filter.ns.first().copied().unwrap_or(1);
        while let Some(node) = walk.advance() {
            if node.n < least_n && walk.pruner().most_terms(&node) < least_n.into() {
                walk.skip_children();
                continue;
            }
            match dealer.as_mut().map_or(Share::Ours, |dealer| dealer.deal(&node)) {
                Share::TheirSubtree => walk.skip_children(),
                Share::TheirNode => {}
                Share::Ours => {
                    if self.filter.admits_n(node.n)
                        && self.filter.admits_kind(&walk.record().solution)
                    {
                        return true;
                    }
                }
            }
        }
        false
    }
}

impl Iterator for Solutions {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        self.advance().cloned()
    }
}
