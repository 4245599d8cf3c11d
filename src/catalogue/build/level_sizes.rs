//! How large each level must be, known without making it.

use num_bigint::BigUint;

use crate::paper::array::Cell;
use crate::question::counts::counts_by_n;
use crate::walk::level_tally::LevelTallies;
use crate::{Filter, K, Result, Scope};

#[derive(Clone, Debug)]
pub(in crate::catalogue) struct LevelSize {
    pub n: u32,
    /// From the counter; in a distinct-only file, where ancestors add to it, from its tally.
    pub rows: BigUint,
    /// From the counter.
    pub distinct: BigUint,
    /// The cell of the largest denominator, in a distinct-only file.
    pub largest: Option<Cell>,
}

/// The sizes for n = 1, 2, …, `max_n`, each worked out only when it is asked for.
pub(in crate::catalogue) fn level_sizes(
    scope: &Scope,
    k: K,
    max_n: u32,
) -> Result<impl Iterator<Item = LevelSize> + use<>> {
    let filter = Filter::within(scope.clone());
    let mut tallies = scope.distinct.then(|| LevelTallies::new(scope.region(k), max_n));
    let mut all = counts_by_n(&filter, k, if scope.distinct { 0 } else { max_n })?;
    Ok(counts_by_n(&filter.distinct(), k, max_n)?.map(move |(n, distinct)| {
        let (rows, largest) = match tallies.as_mut().and_then(Iterator::next) {
            Some(tally) => (tally.nodes.into(), tally.largest),
            None => (all.next().unwrap_or_default().1, None),
        };
        LevelSize { n, rows, distinct, largest }
    }))
}
