//! The n that a question is about, where it names none.

use num_traits::ToPrimitive;

use super::conditions::conditions;
use super::filter::Filter;
use crate::advice::{Advised, Remedy};
use crate::counting::reach::{Reach, evident_reach, is_filled_past, reach_of};
use crate::limits::MAX_TERMS;
use crate::progress::Watch;
use crate::text::{excerpt, grouped};
use crate::{Error, K};

/// The largest n that a settled filter asks about for `k`.
pub(crate) fn last_n(filter: &Filter, k: K, watch: &Watch) -> Advised<u32> {
    if let Some(&n) = filter.ns.last() {
        return Ok(n);
    }
    let conditions = conditions(filter, k)?;
    let too_far = |how_far: String| {
        let limit = grouped(MAX_TERMS);
        Error::Limit(format!(
            "for k = {k} the solutions run {how_far}past the limit of {limit} terms"
        ))
        .advising([Remedy::NameN])
    };
    let reach = match evident_reach(&conditions) {
        Some(reach) => reach,
        None if !conditions.distinct && is_filled_past(&conditions, MAX_TERMS) => {
            return Err(too_far(String::new()));
        }
        None => reach_of(&conditions, watch)?,
    };
    match reach {
        Reach::UpTo(most) => most
            .to_u32()
            .filter(|&n| n <= MAX_TERMS)
            .ok_or_else(|| too_far(format!("to n = {}, ", excerpt(grouped(most))))),
        Reach::Endless => {
            let family = filter.asked_family();
            let subject =
                family.fixed_k().map_or(format!("k = {k}"), |_| format!("the family {family}"));
            Err(Error::Invalid(format!("{subject} has infinitely many such solutions"))
                .advising([Remedy::NameNOrBound]))
        }
    }
}

/// All the n that it asks about for `k`, ascending.
pub(super) fn asked_ns(filter: &Filter, k: K, watch: &Watch) -> Advised<Vec<u32>> {
    Ok((1..=last_n(filter, k, watch)?).filter(|&n| filter.admits_n(n)).collect())
}
