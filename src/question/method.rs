//! Whether a question can be answered with no file, and how far it goes.

use num_traits::ToPrimitive;

use super::filter::Filter;
use crate::advice::{Advised, Computation, Remedy};
use crate::counting::reach;
use crate::counting::reach::Reach;
use crate::limits::MAX_TERMS;
use crate::text::{excerpt, grouped};
use crate::{Error, Family, K};

/// The filter, settled, if it can be answered with no catalogue.
pub(crate) fn computable(filter: &Filter) -> Advised<Filter> {
    let filter = filter.settled(Family::default())?;
    if !filter.is_countable() {
        let why =
            "a condition on the move, on an ancestor or on what a file holds needs a catalogue";
        return Err(Error::Invalid(why.into()).advising([Remedy::UseCatalogue]));
    }
    if !filter.is_plain() || !filter.asked_family().is_paper() {
        let why = "other families and named denominators cannot be counted";
        return Err(Error::Invalid(why.into()).into());
    }
    if filter.ks.is_empty() {
        let why = "without a catalogue, k must be named";
        return Err(
            Error::Invalid(why.into()).advising([Remedy::NameK(filter.asked_family().least_k())])
        );
    }
    Ok(filter)
}

/// How a settled filter can be answered for these k with no catalogue, if it can.
pub(crate) fn computation(filter: &Filter, ks: Vec<K>) -> Option<Computation> {
    let mut is_count_only = false;
    let is_tree_only = filter.below.is_some();
    let filter =
        &computable(&Filter { below: None, ..filter.clone() }.k(ks.first().copied())).ok()?;
    for &k in &ks {
        match last_n(filter, k).map_err(Error::from) {
            Ok(_) => {}
            // A count, unlike a list, can sum over more n than the limit on terms.
            Err(Error::Limit(_)) if reach::units_for_total(filter.region(k)).is_ok() => {
                is_count_only = true
            }
            Err(_) => return None,
        }
    }
    Some(Computation {
        family: filter.asked_family(),
        ks,
        is_count_only,
        is_tree_only,
        total: None,
    })
}

/// The largest n that the question asks about for `k`.
pub(crate) fn last_n(filter: &Filter, k: K) -> Advised<u32> {
    if let Some(&n) = filter.ns.last() {
        return Ok(n);
    }
    match reach::reach(filter.region(k), filter.wants_nontrivial()) {
        Reach::UpTo(most) => most.to_u32().filter(|&n| n <= MAX_TERMS).ok_or_else(|| {
            Error::Limit(format!(
                "for k = {k} the solutions run to n = {}, past the limit of {} terms",
                excerpt(grouped(most)),
                grouped(MAX_TERMS)
            ))
            .advising([Remedy::NameN])
        }),
        Reach::Endless => {
            Err(Error::Invalid(format!("k = {k} has infinitely many such solutions"))
                .advising([Remedy::NameNOrBound]))
        }
    }
}
