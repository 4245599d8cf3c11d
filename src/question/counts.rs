//! Counts and tables straight from the mathematics, with no catalogue.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rayon::prelude::*;

use super::method::{computable, last_n};
use crate::advice::Advised;
use crate::counting::counter::{Counter, bytes_per_entry, check_table_size};
use crate::counting::reach;
use crate::counting::reach::Reach;
use crate::progress::Watch;
use crate::{CountTable, Filter, K, Result};

/// The exact number of solutions that match, with no catalogue and no enumeration.
///
/// The filter must name k, and have finitely many matches.
pub fn count(filter: &Filter) -> Result<BigUint> {
    Ok(count_watched(filter, &Watch::default())?)
}

pub(crate) fn count_watched(filter: &Filter, watch: &Watch) -> Advised<BigUint> {
    let filter = &computable(filter)?;
    let for_k = |&k: &K| {
        watch.check()?;
        if filter.ns.is_empty() && filter.region(k).ceiling.row_count().is_some() {
            let region = filter.region(k);
            let left_out = filter.wants_nontrivial().then(|| reach::total(region.trivial_part()));
            return Ok(reach::total(region)? - left_out.transpose()?.unwrap_or_default());
        }
        let counts = counts_by_n(filter, k, last_n(filter, k)?)?;
        Ok(counts.filter(|&(n, _)| filter.admits_n(n)).map(|(_, count)| count).sum::<BigUint>())
    };
    filter.ks.par_iter().map(for_k).sum()
}

/// The exact number of matches for each k and n, with no catalogue and one pass for each k.
///
/// The filter must name k, and have finitely many matches.
pub fn table(filter: &Filter) -> Result<CountTable> {
    Ok(table_watched(filter, &Watch::default())?)
}

pub(crate) fn table_watched(filter: &Filter, watch: &Watch) -> Advised<CountTable> {
    let filter = &computable(filter)?;
    let max_n = filter.ks.iter().try_fold(1, |most, &k| last_n(filter, k).map(|n| n.max(most)))?;
    let ns: Vec<u32> = (1..=max_n).filter(|&n| filter.admits_n(n)).collect();
    let cells = filter.ks.len() as f64 * ns.len() as f64;
    check_table_size(cells * bytes_per_entry(0.0), "listing the counts")?;
    let column = |&k: &K| {
        watch.check()?;
        let counts = counts_by_n(filter, k, max_n)?.filter(|&(n, _)| filter.admits_n(n));
        Ok(counts.map(|(_, count)| count).collect())
    };
    let columns: Vec<_> = filter.ks.par_iter().map(column).collect::<Result<_>>()?;
    let mut table = CountTable::new(filter.ks.iter().copied().collect(), ns);
    columns.into_iter().for_each(|counts| table.push_column(counts, true));
    Ok(table)
}

/// The matches for one k at n = 1, 2, …, `max_n`, whatever n the filter names.
pub(crate) fn counts_by_n(
    filter: &Filter,
    k: K,
    max_n: u32,
) -> Result<impl Iterator<Item = (u32, BigUint)> + use<>> {
    let region = filter.region(k);
    // Past the reach every count is 0, and the tables need not grow.
    let counted_n = match reach::reach(region, false) {
        Reach::UpTo(most) => most.to_u32().map_or(max_n, |most| most.min(max_n)),
        Reach::Endless => max_n,
    };
    let mut all = Counter::new(region, counted_n)?;
    let mut left_out =
        Counter::new(region.trivial_part(), if filter.wants_nontrivial() { 4 } else { 0 })?;
    Ok((1..=max_n)
        .map(move |n| (n, all.next().unwrap_or_default() - left_out.next().unwrap_or_default())))
}
