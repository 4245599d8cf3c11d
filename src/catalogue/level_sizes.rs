//! How large each level must be, known without making it.

use num_bigint::BigUint;

use crate::math::cell::Cell;
use crate::math::census::Census;
use crate::math::compute::counts_by_n;
use crate::{Filter, K, Result, Scope};

#[derive(Clone, Debug)]
pub(super) struct LevelSize {
    pub n: u32,
    /// From the counter; in a distinct-only file, where ancestors add to it, from the census.
    pub rows: BigUint,
    /// From the counter.
    pub distinct: BigUint,
    /// The cell of the largest denominator, in a distinct-only file.
    pub largest: Option<Cell>,
}

/// The sizes for n = 1, 2, …, `max_n`, each worked out only when it is asked for.
pub(super) fn level_sizes(
    scope: &Scope,
    k: K,
    max_n: u32,
) -> Result<impl Iterator<Item = LevelSize> + use<>> {
    let filter = Filter::within(scope.clone());
    let mut census = scope.distinct.then(|| Census::new(scope.region(k), max_n));
    let mut all = counts_by_n(&filter, k, if scope.distinct { 0 } else { max_n })?;
    Ok(counts_by_n(&filter.distinct(), k, max_n)?.map(move |(n, distinct)| {
        let (rows, largest) = match census.as_mut().and_then(Iterator::next) {
            Some(tally) => (tally.nodes.into(), tally.largest),
            None => (all.next().unwrap_or_default().1, None),
        };
        LevelSize { n, rows, distinct, largest }
    }))
}
