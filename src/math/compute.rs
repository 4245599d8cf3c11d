//! Counts and tables straight from the mathematics, with no catalogue.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rayon::prelude::*;

use super::counter::{Counter, bytes_per_entry, check_table_size};
use super::extent::{self, Reach};
use super::{CountTable, Filter, K};
use crate::limits::MAX_TERMS;
use crate::text::{excerpt, grouped};
use crate::{Error, Result};

/// The exact number of solutions that match, with no catalogue and no enumeration.
///
/// The filter must name k, and have finitely many matches.
pub fn count(filter: &Filter) -> Result<BigUint> {
    check_computable(filter)?;
    let for_k = |&k: &K| {
        if filter.ns.is_empty() && filter.region(k).ceiling.row_count().is_some() {
            let region = filter.region(k);
            let left_out = filter.wants_nontrivial().then(|| extent::total(region.trivial_part()));
            return Ok(extent::total(region)? - left_out.transpose()?.unwrap_or_default());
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
    check_computable(filter)?;
    let max_n = filter.ks.iter().try_fold(1, |most, &k| last_n(filter, k).map(|n| n.max(most)))?;
    let ns: Vec<u32> = (1..=max_n).filter(|&n| filter.admits_n(n)).collect();
    let cells = filter.ks.len() as f64 * ns.len() as f64;
    check_table_size(cells * bytes_per_entry(0.0), "listing the counts")?;
    let column = |&k: &K| {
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
    let counted_n = match extent::reach(region, false) {
        Reach::UpTo(most) => most.to_u32().map_or(max_n, |most| most.min(max_n)),
        Reach::Endless => max_n,
    };
    let mut all = Counter::new(region, counted_n)?;
    let mut left_out =
        Counter::new(region.trivial_part(), if filter.wants_nontrivial() { 4 } else { 0 })?;
    Ok((1..=max_n)
        .map(move |n| (n, all.next().unwrap_or_default() - left_out.next().unwrap_or_default())))
}

pub(super) fn check_computable(filter: &Filter) -> Result<()> {
    filter.validate()?;
    if !filter.is_countable() {
        return Err(Error::Invalid(
            "--contains, --move and --below need a catalogue; drop them or --compute".into(),
        ));
    }
    if filter.ks.is_empty() {
        return Err(Error::Invalid(
            "without a catalogue, k must be named: add -k, as in -k 3".into(),
        ));
    }
    Ok(())
}

/// The largest n that the question asks about for `k`.
pub(crate) fn last_n(filter: &Filter, k: K) -> Result<u32> {
    if let Some(&n) = filter.ns.last() {
        return Ok(n);
    }
    match extent::reach(filter.region(k), filter.wants_nontrivial()) {
        Reach::UpTo(most) => most.to_u32().filter(|&n| n <= MAX_TERMS).ok_or_else(|| {
            Error::Limit(format!(
                "for k = {k} the solutions run to n = {}, past the limit of {} terms; add -n",
                excerpt(grouped(most)),
                grouped(MAX_TERMS)
            ))
        }),
        Reach::Endless => Err(Error::Invalid(format!(
            "k = {k} has infinitely many such solutions; add -n, --under or --max-denominator"
        ))),
    }
}
