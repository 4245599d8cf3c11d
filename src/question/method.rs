//! Whether a question can be answered with no file, and how far it goes.

use num_traits::ToPrimitive;

use super::filter::Filter;
use crate::counting::reach;
use crate::counting::reach::Reach;
use crate::limits::MAX_TERMS;
use crate::text::{excerpt, grouped};
use crate::{Error, K, Result};

pub(crate) fn check_computable(filter: &Filter) -> Result<()> {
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
    match reach::reach(filter.region(k), filter.wants_nontrivial()) {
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
