//! The matches of a filter, streamed from the walk.

use num_bigint::BigUint;

use super::counts::count;
use super::method::{computable, last_n};
use crate::advice::Advised;
use crate::progress::Watch;
use crate::walk::matches::Matches;
use crate::walk::pruned_walk::Walk;
use crate::walk::skip_ahead;
use crate::{Error, Filter, K, Record, Result, Shard};

/// The solutions that match a filter, made by the tree walk with no catalogue.
///
/// They come by k and then depth first, always in the same order, in constant memory.
#[derive(Clone, Debug)]
pub struct Solutions {
    /// With k left open: `remaining` has those.
    filter: Filter,
    /// Each k still to walk and its largest n, last first.
    remaining: Vec<(K, u32)>,
    current: Option<Matches>,
    max_n: u32,
    /// How many solutions a shard has still to give.
    left_in_shard: Option<u64>,
}

impl Solutions {
    /// Starts the walk. The filter must name k, and have finitely many matches.
    pub fn new(filter: &Filter) -> Result<Self> {
        Ok(Self::watched(filter, &Watch::default())?)
    }

    pub(crate) fn watched(filter: &Filter, watch: &Watch) -> Advised<Self> {
        let filter = &computable(filter)?;
        watch.check()?;
        let ks = filter.ks.iter().rev();
        let remaining: Vec<_> = ks.map(|&k| Ok((k, last_n(filter, k)?))).collect::<Advised<_>>()?;
        let max_n = remaining.iter().map(|&(_, max_n)| max_n).max().unwrap_or(0);
        Ok(Self {
            filter: filter.clone().k([]),
            remaining,
            current: None,
            max_n,
            left_in_shard: None,
        })
    }

    /// Starts the walk of one part. The parts differ in size by 1 at most, and in order they
    /// make up the whole, which must have fewer than 2^64 solutions.
    pub fn shard(filter: &Filter, shard: Shard) -> Result<Self> {
        Ok(Self::shard_watched(filter, shard, &Watch::default())?)
    }

    pub(crate) fn shard_watched(filter: &Filter, shard: Shard, watch: &Watch) -> Advised<Self> {
        let filter = &computable(filter)?;
        let mut solutions = Self::watched(filter, watch)?;
        let narrow = |number: BigUint| {
            u64::try_from(number).map_err(|_| {
                Error::Limit("the list is past the limit of 2^64 solutions for shards".into())
            })
        };
        let size_of = |&k: &K| count(&solutions.filter.clone().k([k]));
        let sizes: Vec<BigUint> = filter.ks.iter().map(size_of).collect::<Result<_>>()?;
        let part = shard.positions(&narrow(sizes.iter().sum())?.into());
        let mut to_skip = narrow(part.start)?;
        solutions.left_in_shard = Some(narrow(part.end)? - to_skip);
        for size in sizes {
            let Some(matches) = solutions.start_next_k() else { break };
            match to_skip.checked_sub(narrow(size)?) {
                Some(rest) => to_skip = rest,
                None => {
                    skip_ahead::skip(matches, to_skip);
                    break;
                }
            }
        }
        Ok(solutions)
    }

    /// The most terms that any of the solutions can have.
    pub(crate) fn max_n(&self) -> u32 {
        self.max_n
    }

    /// Like [`Iterator::next`], but lends the record instead of allocating a new one.
    pub fn advance(&mut self) -> Option<&Record> {
        self.advance_unplaced()
    }

    /// The same, but outside the paper's family the move and the depth are not worked out.
    pub(crate) fn advance_unplaced(&mut self) -> Option<&Record> {
        if let Some(left) = &mut self.left_in_shard {
            *left = left.checked_sub(1)?;
        }
        while !self.current.as_mut().is_some_and(Matches::advance) {
            self.start_next_k()?;
        }
        self.current.as_ref().map(|matches| matches.walk.record())
    }

    fn start_next_k(&mut self) -> Option<&mut Matches> {
        let (k, max_n) = self.remaining.pop()?;
        let walk = Walk::from_root(self.filter.region(k), max_n);
        Some(self.current.insert(Matches::new(walk, self.filter.ns.clone(), self.filter.trivial)))
    }
}

impl Iterator for Solutions {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        self.advance().cloned()
    }
}
